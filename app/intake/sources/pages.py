"""A PDF or a picture as lines of placed text. The work is done in a short-lived process, within bounds."""

import json
import os
import subprocess
import sys
import threading
import time
import unicodedata
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from importlib.util import find_spec
from typing import IO, Any

from app.intake.sources import page_bounds as bounds
from app.intake.sources.parts import Content, Line, Phrase
from app.intake.sources.text import cleaned
from app.platform.problems import Problem

__all__ = ["Budget", "read_pdf", "read_picture"]

_AT_ONCE = {
    "pdf_text": threading.Semaphore(2),
    "ocr": threading.Semaphore(1),
    "drawing": threading.Semaphore(2),
}
_MOST_LINES, _MOST_PHRASES = 10_000, 60_000
_SAME_LINE = 0.3
"""Phrases are on one line if their middles differ by less than this share of the type's size."""
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB05)}
_NO_OCR = (
    "It is a scan or a photograph, and this server cannot read those. Its operator can add that with "
    "`make run EXTRAS=ocr` or `pip install '.[ocr]'`. Or ask the laboratory for its original PDF."
)
_Json = dict[str, Any]


class Budget:
    """What is left for one request, however many PDFs and pictures are attached to it."""

    def __init__(self) -> None:
        self.seconds: float = bounds.MOST_SECONDS
        self.pages, self.scanned_pages = bounds.MOST_PAGES, bounds.MOST_SCANNED_PAGES


def read_pdf(file: IO[bytes], budget: Budget) -> Content:
    pages = _run("pdf_text", file, budget, [str(budget.pages)])
    budget.pages -= len(pages)
    pictured = [page["number"] for page in pages if page["is_picture"]]
    unread: list[tuple[int, str]] = []
    if pictured:
        try:
            scans = {page["number"]: page for page in _read_scans(file, budget, pictured)}
            pages = [scans.get(page["number"], page) for page in pages]
        except Problem as problem:
            if len(pictured) == len(pages):
                raise
            unread = [(number, problem.detail) for number in pictured]
    return replace(_content(pages, unread), draw=_drawer("pdf", file, budget, pages))


def read_picture(file: IO[bytes], budget: Budget) -> Content:
    pages = _read_scans(file, budget, [])
    return replace(_content(pages, []), draw=_drawer("picture", file, budget, pages))


def _drawer(
    kind: str, file: IO[bytes], budget: Budget, pages: list[_Json]
) -> Callable[[Sequence[int]], list[_Json]]:
    turns = {page["number"]: page["turned"] for page in pages}
    return lambda numbers: _run("drawing", file, budget, [kind, json.dumps({n: turns[n] for n in numbers})])


def _read_scans(file: IO[bytes], budget: Budget, numbers: list[int]) -> list[_Json]:
    if not (find_spec("rapidocr") and find_spec("onnxruntime")):
        raise Problem(415, "unsupported_file", _NO_OCR)
    pages = _run("ocr", file, budget, [str(each) for each in (budget.scanned_pages, *numbers)])
    budget.scanned_pages -= len(pages)
    return pages


def _run(worker: str, file: IO[bytes], budget: Budget, arguments: list[str]) -> list[_Json]:
    """The worker reads the file from its standard input, and answers with pages or a refusal."""
    command = [sys.executable, "-P", "-m", f"{__package__}.{worker}", *arguments]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("FUELVERDICT_")}
    environment |= {
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "OPENBLAS_NUM_THREADS": "1",
    }
    with _AT_ONCE[worker]:
        started = time.monotonic()
        os.lseek(file.fileno(), 0, os.SEEK_SET)
        try:
            run = subprocess.run(
                command, stdin=file, capture_output=True, env=environment, timeout=max(budget.seconds, 0)
            )
        except subprocess.TimeoutExpired:
            raise Problem(*bounds.TOO_COMPLEX) from None
        finally:
            budget.seconds -= time.monotonic() - started
    if run.returncode:  # killed at one of its bounds
        raise Problem(*bounds.TOO_COMPLEX)
    answer = json.loads(run.stdout)
    if "refusal" in answer:
        raise Problem(*answer["refusal"])
    pages: list[_Json] = answer["pages"]
    return pages


def _content(pages: list[_Json], unread: list[tuple[int, str]]) -> Content:
    lines: list[Line] = []
    for page in pages:
        lines += _lines_of(page, len(lines))
    if len(lines) > _MOST_LINES or sum(len(line.phrases) for line in lines) > _MOST_PHRASES:
        raise Problem(*bounds.TOO_COMPLEX)
    if not lines:
        cause = unread[0][1] if unread else "The file has no text on any page."
        raise Problem(422, "no_table", f"No table was found. {cause}")
    scanned = frozenset(page["number"] for page in pages if page["is_scan"])
    return Content(lines=lines, scanned_pages=scanned, unread_pages=unread)


def _lines_of(page: _Json, lines_before: int) -> Iterator[Line]:
    """Each phrase is [text, left, top, right, bottom], and each ruling line [at, from, to]."""
    groups: list[list[Any]] = []
    for phrase in sorted(page["phrases"], key=lambda each: each[2] + each[4]):
        _, _, top, _, bottom = phrase
        last = groups[-1][-1] if groups else None
        size = min(bottom - top, last[4] - last[2]) if last else 0
        if last and (top + bottom - last[2] - last[4]) / 2 < _SAME_LINE * size:
            groups[-1].append(phrase)
        else:
            groups.append([phrase])
    rules, above = sorted(page["rules"]), 0.0
    for number, group in enumerate(groups, start=lines_before + 1):
        top, bottom = (sorted(each[side] for each in group)[len(group) // 2] for side in (2, 4))
        middle = (top + bottom) / 2
        phrases = [
            Phrase(cleaned(each[0].translate(_LIGATURES)), each[1], each[3])
            for each in sorted(group, key=lambda e: e[1])
        ]
        between = rules[bisect_left(rules, [above]) : bisect_left(rules, [middle])]
        yield Line(
            number,
            [each for each in phrases if each.text] or [Phrase("-", 0, 0)],
            top,
            max(bottom, top + 1),
            page["number"],
            (page["width"], page["height"]),
            walls=tuple(sorted({at for at, start, end in page["walls"] if start < middle < end})),
            is_ruled_off=any(start <= phrases[0].left + 1 < end for _, start, end in between),
        )
        above = middle
