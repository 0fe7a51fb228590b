"""Rows of placed text, and the grid that they make."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from app.intake.grids import MOST_COLUMNS, Box, Cell, Grid, Row, Split
from app.intake.plan import Role
from app.intake.sources.parts import Line, Phrase
from app.intake.tags.vocabulary import Vocabulary, is_a_temperature

__all__ = ["Piece", "Tags", "TextRow", "gap_between", "grid_of", "is_a_line", "joined", "overlap", "piece_of"]


class Tags(Protocol):
    """What the cells of a report, or of a round's table, could be."""

    vocabulary: Vocabulary

    def role_of(self, text: str) -> Role | None: ...


class Piece(NamedTuple):
    """A cell's text, which may be wrapped over several lines, and its extent."""

    text: str
    left: float
    right: float
    top: float
    bottom: float


@dataclass(slots=True)
class TextRow:
    line: Line
    """The one that gives the row its number."""
    cells: list[Piece | None]
    is_loose: bool = False
    begins_a_table: bool = False


def is_a_line(texts: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether cells hold a result: a figure after a test's name, or after any words with a unit or a method."""
    kinds = [vocabulary.kind_of(text) for text in texts if len(texts) > 2 or not is_a_temperature(text)]
    is_described = "unit" in kinds or "method" in kinds
    first = next(
        (n for n, kind in enumerate(kinds) if kind == "name" or (kind == "text" and is_described)), len(kinds)
    )
    return any(kind in ("figure", "word", "limit") for kind in kinds[first + 1 : first + 7])


def gap_between(above: Line, below: Line) -> float:
    """The white space between two lines, or between their ruled cells."""
    bottom = min((each.cell[3] for each in above.phrases if each.cell), default=above.bottom)
    return max((each.cell[1] for each in below.phrases if each.cell), default=below.top) - bottom


def piece_of(phrase: Phrase, line: Line) -> Piece:
    return Piece(phrase.text, phrase.left, phrase.right, line.top, line.bottom)


def joined(pieces: Iterable[Piece | None]) -> Piece | None:
    """Pieces as one cell, in reading order. A word that was broken at a hyphen or a slash is made whole."""
    given = sorted(filter(None, pieces), key=lambda each: (each.top, each.left))
    if not given:
        return None
    text = given[0].text
    for piece in given[1:]:
        if piece.text == text and piece.top != given[0].top:  # the same word in two languages
            continue
        text += piece.text if len(text) > 1 and text[-1] in "-/" and text[-2] != " " else f" {piece.text}"
    return Piece(
        text,
        min(each.left for each in given),
        max(each.right for each in given),
        given[0].top,
        max(each.bottom for each in given),
    )


class _Extent(Protocol):
    @property
    def left(self) -> float: ...
    @property
    def right(self) -> float: ...


def overlap(first: _Extent, second: _Extent) -> float:
    """How far two things share a stretch across the page. The gap between them, if negative."""
    return min(first.right, second.right) - max(first.left, second.left)


def grid_of(text_rows: Iterable[TextRow], split: Split) -> Grid:
    rows: list[Row] = []
    loose, starts, scanned, pages, boxes, spans = set[int](), set[int](), set[int](), {}, {}, {}
    for row in text_rows:
        number, (width, height), pieces = row.line.number, row.line.page_size, row.cells[:MOST_COLUMNS]
        cells: list[Cell] = [piece.text if piece else "" for piece in pieces]
        rows += [(number, cells)] if any(cells) else []
        for numbers, holds in (
            (loose, row.is_loose),
            (starts, row.begins_a_table),
            (scanned, row.line.is_scanned),
        ):
            numbers.update([number] if holds else [])
        if row.line.page:
            pages[number] = row.line.page
        for column, piece in ((n, each) for n, each in enumerate(pieces) if each):
            spans[number, column] = piece.left, piece.right
            if row.line.page:
                sides = piece.left / width, piece.top / height, piece.right / width, piece.bottom / height
                boxes[number, column] = Box(*(round(min(max(side, 0), 1), 4) for side in sides))
    return Grid(
        lambda: iter(rows),
        split,
        loose=loose,
        starts=starts,
        pages=pages,
        boxes=boxes,
        spans=spans,
        scanned_rows=scanned,
    )
