"""Rows of placed text, and the grid that they make."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from app.intake.grids import MOST_COLUMNS, Box, Cell, Grid, Row, Split
from app.intake.plan import Role, TablePlan
from app.intake.sources.parts import Line, Phrase
from app.intake.vocabulary import Vocabulary

__all__ = ["Headings", "Piece", "TextRow", "Topic", "grid_of", "joined", "overlap", "piece_of"]

Topic = Literal["no_analysis", "history", "delivery_note", "limits", "advice", "doubtful", "results"]
"""What a title says stands beneath it."""


class Headings(Protocol):
    """What knows a table's heading when it sees one."""

    vocabulary: Vocabulary

    def role_of(self, text: str) -> Role | None: ...

    def table_headed(self, texts: Sequence[str]) -> TablePlan | None: ...

    def title_of(self, text: str) -> Topic | None: ...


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


def piece_of(phrase: Phrase, line: Line) -> Piece:
    return Piece(phrase.text, phrase.left, phrase.right, line.top, line.bottom)


def joined(pieces: Iterable[Piece | None]) -> Piece | None:
    """Pieces as one cell, in reading order. A word that was broken at a hyphen or a slash is made whole."""
    given = sorted(filter(None, pieces), key=lambda each: (each.top, each.left))
    if not given:
        return None
    text = given[0].text
    for piece in given[1:]:
        if piece.text == text:  # the same word in two languages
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


def grid_of(text_rows: Iterable[TextRow], split: Split, scanned_pages: frozenset[int]) -> Grid:
    rows: list[Row] = []
    loose, pages, boxes = set(), {}, {}
    for row in sorted(text_rows, key=lambda each: each.line.number):
        number, (width, height), pieces = row.line.number, row.line.page_size, row.cells[:MOST_COLUMNS]
        cells: list[Cell] = [piece.text if piece else "" for piece in pieces]
        rows += [(number, cells)] if any(cells) else []
        if row.is_loose:
            loose.add(number)
        if row.line.page:
            pages[number] = row.line.page
            for column, piece in enumerate(pieces):
                if piece:
                    sides = (
                        piece.left / width,
                        piece.top / height,
                        piece.right / width,
                        piece.bottom / height,
                    )
                    boxes[number, column] = Box(*(round(min(max(side, 0), 1), 4) for side in sides))
    return Grid(lambda: iter(rows), split, loose=loose, pages=pages, boxes=boxes, scanned_pages=scanned_pages)
