"""What every source comes to: numbered rows of cells, and the places in them."""

from collections.abc import Callable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Annotated, Literal

from pydantic import Field

from app.engine.rounding import digits
from app.platform.problems import quoted

__all__ = [
    "MOST_COLUMNS",
    "Box",
    "Cell",
    "Grid",
    "Place",
    "Row",
    "Split",
    "Unread",
    "cell_at",
    "first_filled",
    "quoted_row",
    "text_at",
    "text_of",
]

Cell = str | float
"""Trimmed text, or a workbook's number. An empty cell is ''."""
Row = tuple[int, list[Cell]]
Split = Literal["cells", "tab", "semicolon", "comma", "pipe", "aligned", "words"]
MOST_COLUMNS = 500


@dataclass(frozen=True, slots=True)
class Box:
    """A rectangle on a page, in shares of the page's width and height from its top left."""

    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True, slots=True)
class Place:
    """Where something stands in a file."""

    part: Annotated[str, Field(description="The sheet or attachment. Empty in a file of one part.")]
    row: Annotated[int, Field(description="From 1. In a PDF or a scan, the line of text through all pages.")]
    column: Annotated[int | None, Field(description="From 0.")] = None
    page: int | None = None
    box: Box | None = None


@dataclass(frozen=True, slots=True)
class Unread:
    """A part of a file that was not used."""

    place: str
    text: str
    reason: str
    looks_like_result: Annotated[bool, Field(description="If so, its report cannot pass as complete.")] = (
        False
    )
    at: Annotated[Place | None, Field(description="`place`, for programs.")] = None
    code: Annotated[str, Field(description="`reason`, for programs.")] = ""


@dataclass(frozen=True, eq=False)
class Grid:
    """One part of a file, split into cells in one way. Empty rows are left out."""

    rows: Callable[[], Iterator[Row]]
    split: Split = "cells"
    part: str = ""
    names_its_part: bool = False
    """Whether places in words must say which part they are in."""
    loose: Set[int] = frozenset()
    """The rows whose cells do not stand in the columns of the table above them."""
    replaced: Mapping[tuple[int, int], str] = field(default_factory=dict, kw_only=True)
    """By row and column, what the file has where a plan corrects it. It is filled as the rows are read."""
    corrected: Mapping[tuple[int, int], str] = field(default_factory=dict, kw_only=True)
    """And what the plan has there."""
    pages: Mapping[int, int] = field(default_factory=dict)
    boxes: Mapping[tuple[int, int], Box] = field(default_factory=dict)
    spans: Mapping[tuple[int, int], tuple[float, float]] = field(default_factory=dict)
    """From where to where each cell of placed text reaches, across its line."""
    starts: Set[int] = frozenset()
    """The rows at which placed text goes into other columns."""
    scanned_rows: Set[int] = frozenset()
    hidden_rows: Set[int] = frozenset()
    hidden_columns: Set[int] = frozenset()
    least_rows: int = 0
    """How many it has at least, where that can be told without reading them."""

    def place(self, row: int, column: int | None = None) -> Place:
        box = None if column is None else self.boxes.get((row, column))
        return Place(self.part, row, column, self.pages.get(row), box)

    def beneath(self, row: int, column: int, below: Row) -> int | None:
        """The column of the filled cell of a later row that stands under this one."""
        left, right = self.spans.get((row, column), (column, column + 1))
        spans = {
            n: self.spans.get((below[0], n), (n, n + 1)) for n, cell in enumerate(below[1]) if cell != ""
        }
        shared = {n: min(right, end) - max(left, start) for n, (start, end) in spans.items()}
        return max((n for n in shared if shared[n] > 0), key=shared.__getitem__, default=None)

    def in_words(self, row: int, column: int | None = None) -> str:
        """A place as a person would look for it: 'row 7, column AB' or 'page 2, line 31'."""
        if page := self.pages.get(row):
            where = f"page {page}, line {row}"
        else:
            where = f"row {row}" if column is None else f"row {row}, column {_letters(column)}"
        return f"{quoted(self.part)}, {where}" if self.names_its_part else where

    def unread(
        self, row: int, column: int | None, text: str, code: str, reason: str, is_result: bool = False
    ) -> Unread:
        return Unread(
            self.in_words(row, column), text[:200], reason, is_result, self.place(row, column), code
        )


@cache
def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def text_of(cell: Cell) -> str:
    """A cell as text. A number has at most the 15 figures that a spreadsheet shows, and so no binary noise."""
    return cell if isinstance(cell, str) else digits(Decimal(f"{cell:.15g}"))


def cell_at(cells: list[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def text_at(cells: list[Cell], column: int) -> str:
    return text_of(cells[column]) if column < len(cells) else ""


def first_filled(cells: list[Cell]) -> tuple[int, str]:
    """The column and text of a row's first cell that is not empty."""
    column = 0 if cells[0] != "" else next(n for n, cell in enumerate(cells) if cell != "")
    return column, text_of(cells[column])


def quoted_row(cells: list[Cell]) -> str:
    return " | ".join(text_of(cell) for cell in cells if cell != "")[:200]
