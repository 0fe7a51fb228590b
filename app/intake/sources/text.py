"""Text files, in whatever encoding they were saved: CSV, TSV, pipe tables, plain text and NDJSON."""

import csv
import io
import os
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import IO, Any

from app.intake.grids import MOST_COLUMNS, Cell, Grid, Row, Split
from app.intake.sources.encodings import encoding_of
from app.intake.sources.parts import Content, Line, Phrase, unsupported
from app.platform.bodies import MAX_JSON_BYTES, MIB, parse_json
from app.platform.problems import Problem, invalid

__all__ = ["MOST_PLAIN_LINES", "TextFile", "cleaned", "lines_of"]

MOST_PLAIN_LINES = 5_000
"""A longer text is read only as CSV or TSV."""
_LONGEST_PLAIN_LINE, _LARGEST_HTML = 1000, 8 * MIB
_SPLITS: dict[str, Split] = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "pipe"}
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_INVISIBLE = " \t\r\n\u00a0\u2007\u202f\u200b\u200e\u200f\ufeff"
_END_OF_FILE = "\x1a"
_LOST_SIGN = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f](?= ?[.,]?[0-9])")
"""A control character before a figure, which may stand for a minus sign or a digit."""
_EXCEL_TEXT = re.compile(r'="(.*)"|\'([-+=<>0-9].*)')
_RULING = re.compile(r"(?=.*[-=_─═]{3})[-=_+|:*\s─-╬]+")
_PHRASE = re.compile(r"[^\s|│║]+(?: [^\s|│║]+)*")
_LEADER = re.compile(r"\.(?: ?\.){2,}|_{3,}")
_LETTER_WIDTH = 0.5
"""As a share of a line's height."""


class TextFile:
    def __init__(self, file: IO[bytes], encoding: str | None) -> None:
        self._file = file
        self.encoding, self.warnings = encoding_of(file, encoding)

    def lines(self) -> Iterator[str]:
        """With any line ends. A line of over a megabyte is refused before it is held in memory."""
        with self._opened() as text:
            for number, line in enumerate(iter(partial(text.readline, MAX_JSON_BYTES + 1), ""), start=1):
                if len(line) > MAX_JSON_BYTES:
                    raise invalid(
                        "line_too_long",
                        "",
                        f"Line {number} is over 1 MiB. Put each report on a line of its own.",
                    )
                if "\0" in line:
                    raise unsupported("This is not a kind of file that we read.")
                yield line

    def _opened(self) -> io.TextIOWrapper:
        copy = open(os.dup(self._file.fileno()), "rb")  # noqa: SIM115 (closed with its wrapper)
        text = io.TextIOWrapper(copy, self.encoding, errors="replace", newline="")
        text.seek(0)
        return text

    def start(self) -> str:
        with self._opened() as text:
            return text.read(1000).lstrip(_INVISIBLE)

    def whole(self) -> str:
        if self._size > _LARGEST_HTML:
            raise Problem(413, "body_too_large", "HTML can be at most 8 MiB. Save the table as CSV.")
        with self._opened() as text:
            return text.read()

    @property
    def _size(self) -> int:
        return os.fstat(self._file.fileno()).st_size

    def is_json(self) -> bool:
        return re.match(r"\{|\[\s*(\{|$)", self.start()) is not None

    def json_items(self) -> Iterator[tuple[int, Any]]:
        """Each line's value, or its Problem. A small file may also be one JSON object or list."""
        if self._size <= MAX_JSON_BYTES:
            whole = _parsed("".join(self.lines()))
            if not isinstance(whole, Problem):
                yield from enumerate(whole if isinstance(whole, list) else [whole], start=1)
                return
        for number, line in enumerate(self.lines(), start=1):
            if line.strip(_INVISIBLE + _END_OF_FILE):
                yield number, _parsed(line)

    def content(self) -> Content:
        """A grid for each delimiter that the file could have and, unless it declares one, its plain lines."""
        declared = _SEP_LINE.fullmatch(next(self.lines(), ""))
        delimiters = declared[1] if declared and declared[1] not in '"\r ' else _SPLITS
        grids = [
            Grid(partial(self._rows, each, bool(declared)), _SPLITS.get(each, "cells")) for each in delimiters
        ]
        return Content(grids, () if declared or self._size > MIB else lines_of(self.lines()))

    def _rows(self, delimiter: str, skip_first: bool) -> Iterator[Row]:
        lines = self.lines()
        if skip_first:
            next(lines)
        reader = csv.reader(chain(lines, ["\n"]), delimiter=delimiter, skipinitialspace=True)
        number = last_line = 0
        try:
            for number, raw in enumerate(reader, start=1):
                # An unclosed quote swallows the rows after it, which then sit inside one cell.
                if reader.line_num > last_line + 1 and any(_holds_rows(cell, delimiter) for cell in raw):
                    raise csv.Error("a quotation mark is never closed")
                if len(raw) > MOST_COLUMNS and any(raw[MOST_COLUMNS:]):
                    raise csv.Error(f"it has over {MOST_COLUMNS} columns")
                last_line = reader.line_num
                cells: list[Cell] = [cleaned(cell) for cell in raw[:MOST_COLUMNS]]
                if delimiter == "|":
                    is_ruling = _RULING.fullmatch("".join(raw))
                    cells = [] if is_ruling else [re.sub(r"^\*\*(.*)\*\*$", r"\1", str(e)) for e in cells]
                if any(cells):
                    yield number, cells
        except csv.Error as error:
            raise invalid(
                "malformed_csv", "", f"The table cannot be read from row {number or 1} on: {error}."
            ) from None


def lines_of(texts: Iterable[str]) -> list[Line]:
    """Plain text as lines of phrases, which two spaces, a tab or a row of dots part. Empty if it is too long."""
    given = list(islice(texts, MOST_PLAIN_LINES + 1))
    lines: list[Line] = []
    is_ruled_off = False
    for number, text in enumerate(given if len(given) <= MOST_PLAIN_LINES else (), start=1):
        if _RULING.fullmatch(text[:_LONGEST_PLAIN_LINE]):
            is_ruled_off = True
            continue
        spaced = _LOST_SIGN.sub("\ufffd", text).replace("\u00a0", " ").replace("\t", " \t").expandtabs()
        spaced = _LEADER.sub(lambda dots: " " * len(dots[0]), spaced)
        found = [(cleaned(each[0]), each.span()) for each in islice(_PHRASE.finditer(spaced), 100)]
        phrases = [Phrase(words, a * _LETTER_WIDTH, b * _LETTER_WIDTH) for words, (a, b) in found if words]
        if phrases:
            lines.append(Line(number, phrases, number, number + 1, is_ruled_off=is_ruled_off))
            is_ruled_off = False
    return lines


def _holds_rows(cell: str, delimiter: str) -> bool:
    return any(re.search(rf"{re.escape(delimiter)}\s*[<>-]?[0-9]", line) for line in cell.splitlines()[1:])


def cleaned(text: str) -> str:
    """Trimmed, on one line, and without the guards that keep a number as text in Excel."""
    text = text.strip(_INVISIBLE)
    if not text.isprintable():
        text = _LOST_SIGN.sub("\ufffd", text.replace("\u200b", "").replace("\ufeff", ""))
        text = " ".join(re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", text).split())
    if text[:1] in "='" and (guarded := _EXCEL_TEXT.fullmatch(text)):
        return guarded[1] or guarded[2] or ""
    return text


def _parsed(text: str) -> Any:
    try:
        return parse_json(text.strip(_INVISIBLE + _END_OF_FILE))
    except Problem as problem:
        return problem
