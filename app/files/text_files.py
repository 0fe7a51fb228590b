"""CSV, TSV and NDJSON, in whatever encoding they were saved."""

import csv
import io
import os
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import IO, Any

from app.files.encodings import encoding_of
from app.files.rows import MOST_COLUMNS, Cell, Grid, Row
from app.platform.bodies import MAX_JSON_BYTES, parse_json
from app.platform.problems import Problem, invalid

_DELIMITERS = "\t;,|"
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_INVISIBLE = " \t\r\n\u00a0\u2007\u202f\u200b\u200e\u200f\ufeff\x1a"
_EXCEL_TEXT = re.compile(r'="(.*)"|\'([-+=<>0-9].*)')


class TextFile:
    def __init__(self, file: IO[bytes], encoding: str | None) -> None:
        self._file = file
        self.encoding, self.warnings = encoding_of(file, encoding)

    def lines(self) -> Iterator[str]:
        """With any line ends. A line of over a megabyte is refused before it is held in memory."""
        with io.TextIOWrapper(open(os.dup(self._file.fileno()), "rb"), self.encoding, newline="") as text:
            text.seek(0)
            for number, line in enumerate(iter(partial(text.readline, MAX_JSON_BYTES + 1), ""), start=1):
                if len(line) > MAX_JSON_BYTES:
                    raise invalid(
                        "line_too_long",
                        "",
                        f"Line {number} is over 1 MiB. Put each report on a line of its own.",
                    )
                if "\0" in line:
                    raise Problem(415, "unsupported_file", "This is not CSV, TSV, xlsx, xls or NDJSON.")
                yield line

    def is_json(self) -> bool:
        first = next((line.lstrip(_INVISIBLE) for line in self.lines() if line.strip(_INVISIBLE)), "")
        return re.match(r"\{|\[\s*(\{|$)", first) is not None

    def json_items(self) -> Iterator[tuple[int, Any]]:
        """Each line's value, or its Problem. A small file may also be one JSON object or list."""
        if os.fstat(self._file.fileno()).st_size <= MAX_JSON_BYTES:
            whole = _parsed("".join(self.lines()))
            if not isinstance(whole, Problem):
                yield from enumerate(whole if isinstance(whole, list) else [whole], start=1)
                return
        for number, line in enumerate(self.lines(), start=1):
            if line.strip(_INVISIBLE):
                yield number, _parsed(line)

    def grids(self) -> list[Grid]:
        """One for each delimiter that the file could have."""
        declared = _SEP_LINE.fullmatch(next(self.lines(), ""))
        delimiters = declared[1] if declared and declared[1] not in '"\r ' else _DELIMITERS
        return [Grid(None, partial(self._rows, each, bool(declared)), each) for each in delimiters]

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
                if any(cells):
                    yield number, cells
        except csv.Error as error:
            raise invalid(
                "malformed_csv", "", f"The table cannot be read from row {number or 1} on: {error}."
            ) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return any(re.search(rf"{re.escape(delimiter)}\s*[<>-]?[0-9]", line) for line in cell.splitlines()[1:])


def cleaned(text: str) -> str:
    """Trimmed, on one line, and without the guards that keep a number as text in Excel."""
    text = text.strip(_INVISIBLE)
    if not text.isprintable():
        text = " ".join(re.sub(r"[\x00-\x1f\x7f\u200b\ufeff]", " ", text).split())
    if text[:1] in "='" and (guarded := _EXCEL_TEXT.fullmatch(text)):
        return guarded[1] or guarded[2] or ""
    return text


def _parsed(text: str) -> Any:
    try:
        return parse_json(text.strip(_INVISIBLE))
    except Problem as problem:
        return problem
