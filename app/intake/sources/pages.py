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
from app.intake.sources.parts import Content, Line, NotRead, Phrase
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
    "It is a scan or a picture, and this server cannot read those. Its operator can add that with "
    "`pip install '.[ocr]'`. Or ask the laboratory for its original PDF."
)
_Json = dict[str, Any]
_NOTHING_DRAWN: _Json = {"walls": [], "rules": [], "cells": [], "not_read": []}


class Budget:
    """What is left for one request, however many PDFs and pictures are attached to it."""

    def __init__(self) -> None:
        self.seconds: float = bounds.MOST_SECONDS
        self.pages, self.scanned_pages = bounds.MOST_PAGES, bounds.MOST_SCANNED_PAGES


def read_pdf(file: IO[bytes], budget: Budget) -> Content:
    pages = _run("pdf_text", file, budget, [str(budget.pages)])
    budget.pages -= len(pages)
    pictured = [page for page in pages if page["is_picture"] or page["pictures"]]
    try:
        scans = _read_scans(file, budget, [page["number"] for page in pictured]) if pictured else []
    except Problem as problem:
        if all(page["is_picture"] and not page["beneath"] for page in pages):
            raise
        for page in pictured:
            _without_a_scan(page, problem.detail)
    else:
        for page, scan in zip(pictured, scans, strict=True):
            page |= (
                _NOTHING_DRAWN | scan | {"is_scan": True}
                if page["is_picture"]
                else _with_pictures(page, scan)
            )
    return replace(_content(pages), draw=_drawer("pdf", file, budget, pages))


def read_picture(file: IO[bytes], budget: Budget) -> Content:
    pages = [_NOTHING_DRAWN | page | {"is_scan": True} for page in _read_scans(file, budget, [])]
    return replace(_content(pages), draw=_drawer("picture", file, budget, pages))


def _without_a_scan(page: _Json, cause: str) -> None:
    """Fall back on the reading that a scanner has laid beneath its picture. With none, the picture is not read."""
    if page["is_picture"] and len(page["beneath"]) > len(page["phrases"]):
        page |= {"phrases": page["beneath"], "is_scan": True}
    else:
        page["cause"] = cause
        page["not_read"].append(["picture", "", 0, 0, 0, 0])


def _with_pictures(page: _Json, scan: _Json) -> _Json:
    """The text of a page's pasted pictures. That of a table joins the page's, and any other is only listed."""
    scale, phrases, not_read = page["width"] / scan["width"], list(page["phrases"]), list(page["not_read"])
    scanned = []
    for left, top, right, bottom in page["pictures"]:
        inside = [
            [text, *box]
            for text, *box in ([each[0], *(side * scale for side in each[1:])] for each in scan["phrases"])
            if left <= (box[0] + box[2]) / 2 <= right and top <= (box[1] + box[3]) / 2 <= bottom
        ]
        rows = [[each[0] for each in group] for group in _in_lines(inside)]
        if sum(row[0][:2].isalpha() and any(e[-1:].isdigit() for e in row[1:]) for row in rows) > 1:
            phrases += inside
            scanned.append((top, bottom))
        else:
            not_read += [["picture", " ".join(row), 0, 0, 0, 0] for row in rows]
    return {"phrases": phrases, "not_read": not_read, "scanned": scanned}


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


def _content(pages: list[_Json]) -> Content:
    lines: list[Line] = []
    not_read: list[NotRead] = []
    for page in pages:
        own = list(_lines_of(page, len(lines)))
        lines += own
        for kind, text, _, top, _, bottom in page["not_read"]:
            row = next((each.number for each in own if top <= (each.top + each.bottom) / 2 <= bottom), 0)
            not_read.append(NotRead(kind, cleaned(text), page.get("cause", ""), row, None, page["number"]))
    if len(lines) > _MOST_LINES or sum(len(line.phrases) for line in lines) > _MOST_PHRASES:
        raise Problem(*bounds.TOO_COMPLEX)
    return Content(lines=lines, not_read=not_read)


def _in_lines(phrases: list[list[Any]]) -> list[list[list[Any]]]:
    """Phrases, each [text, left, top, right, bottom], gathered into lines from the top and ordered from the left."""
    groups: list[list[Any]] = []
    for phrase in sorted(phrases, key=lambda each: each[2] + each[4]):
        _, _, top, _, bottom = phrase
        last = groups[-1][-1] if groups else None
        size = min(bottom - top, last[4] - last[2]) if last else 0
        if last and (top + bottom - last[2] - last[4]) / 2 < _SAME_LINE * size:
            groups[-1].append(phrase)
        else:
            groups.append([phrase])
    return [sorted(group, key=lambda each: each[1]) for group in groups]


def _lines_of(page: _Json, lines_before: int) -> Iterator[Line]:
    """A page's lines. Each of its ruling lines is [at, from, to], and each ruled cell [left, top, right, bottom]."""
    rules, above = sorted(page["rules"]), 0.0
    for number, group in enumerate(_in_lines(page["phrases"]), start=lines_before + 1):
        top, bottom = (sorted(each[side] for each in group)[len(group) // 2] for side in (2, 4))
        middle = (top + bottom) / 2
        cells = [tuple(cell) for cell in page["cells"] if cell[1] < middle < cell[3]]
        phrases = [
            Phrase(words, left, right, next((e for e in cells if e[0] <= (left + right) / 2 <= e[2]), None))
            for text, left, _, right, _ in group
            if (words := cleaned(text.translate(_LIGATURES)))
        ] or [Phrase("-", 0, 0)]
        between = rules[bisect_left(rules, [above]) : bisect_left(rules, [middle])]
        yield Line(
            number,
            phrases,
            top,
            max(bottom, top + 1),
            page["number"],
            (page["width"], page["height"]),
            walls=tuple(sorted({at for at, start, end in page["walls"] if start < middle < end})),
            is_ruled_off=any(start <= phrases[0].left + 1 < end for _, start, end in between),
            is_scanned="is_scan" in page or any(a <= middle <= b for a, b in page.get("scanned", ())),
        )
        above = middle
