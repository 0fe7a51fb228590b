"""A table on its way in: numbered rows of cells, and the places in it."""

import pickle
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from tempfile import TemporaryFile
from typing import Annotated, Generic, TypeVar

from pydantic import Field

from app.engine.rounding import digits
from app.platform.problems import Fault

T = TypeVar("T")

Cell = str | float
"""Trimmed text, or a workbook's number. An empty cell is ''."""
Row = tuple[int, list[Cell]]
MOST_COLUMNS, MOST_LISTED = 500, 200
_STATISTIC = re.compile(
    r"(sub)?totals?|sum|averages?|avg|mean|median|count|n|range|r?sd|cv|std?dev|m(in|ax)(imum)?|outliers"
    r"|reproducibility|repeatability|variance|page"
)
_NAMES_A_SAMPLE = re.compile(
    r"sample\s+([^\W\d_]|[\w/.-]*\d[\w/.-]*)|tank\s+(?:no\W*)?\d.{0,12}", re.IGNORECASE
)
_BESIDE_A_STATISTIC = re.compile(
    r"grand|sub|robust|overall|rel(ative)?|st(d|and|andard)?|dev(iation)?|number|no|of|values?|results?"
    r"|assigned|reference|target|consensus"
)


@dataclass(frozen=True)
class Grid:
    """A sheet, or a text file split at one delimiter. Empty rows are left out."""

    sheet: str | None
    rows: Callable[[], Iterator[Row]]
    delimiter: str | None = None
    least_rows: int = 0
    """How many it has at least, where that can be told without reading them."""


@dataclass(frozen=True, slots=True)
class Unread:
    """A part of a file that was not used."""

    place: str
    text: str
    reason: str
    looks_like_result: Annotated[bool, Field(description="If so, its report cannot pass as complete.")] = (
        False
    )


def text_of(cell: Cell) -> str:
    """A number as a spreadsheet shows it at most: 15 figures, and so no binary noise."""
    return cell if isinstance(cell, str) else digits(Decimal(f"{cell:.15g}"))


def is_summary(label: str) -> bool:
    """Whether a row's label marks it as a total or a statistic of the rows above, or as a page's footer."""
    words = words_of(label)
    telling = [each for each in words if not _BESIDE_A_STATISTIC.fullmatch(each)]
    if telling:
        return all(map(_STATISTIC.fullmatch, telling)) or bool(
            re.fullmatch(r"(?i)(number|no\.?) of \w+", label)
        )
    return len(words) > 1 and not words.isdisjoint({"value", "dev", "deviation", "of"})


def sample_in_title(text: str) -> str | None:
    """The '2' of a line that says only 'Sample 2', or all of 'Tank 2 port'."""
    found = _NAMES_A_SAMPLE.fullmatch(text)
    return found[1] or found[0] if found else None


def words_of(label: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", label.lower()))


def quoted_row(cells: list[Cell]) -> str:
    return " | ".join(text_of(cell) for cell in cells if cell != "")[:200]


def place_of(row: int, column: int | None = None) -> str:
    """As a spreadsheet labels it. `column` counts from zero.

    >>> place_of(7, 27)
    'row 7, column AB'
    """
    if column is None:
        return f"row {row}"
    return f"row {row}, column {_letters(column)}"


@cache
def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def located(fault: Fault, place: str) -> Fault:
    """The same fault, saying where in the file it is, and which option would settle it."""
    is_of_a_result = fault.pointer.startswith("/results/") and "column" in place
    option = " Or give `decimal`: `point` or `comma`." * (fault.code == "ambiguous_number" and is_of_a_result)
    is_placed = fault.detail.startswith(("At row ", "Row "))
    return fault if is_placed else replace(fault, detail=f"At {place}: {fault.detail}{option}")


class Spool(Generic[T]):
    """Items kept on disk between two passes, so that memory does not grow with the file. Write, then read."""

    def __init__(self) -> None:
        self._file = TemporaryFile()  # noqa: SIM115 (closed with the spool)
        self._size = 0

    def __del__(self) -> None:
        self._file.close()

    def put(self, item: T) -> int:
        offset = self._size
        content = pickle.dumps(item)
        self._size += self._file.write(len(content).to_bytes(4) + content)
        return offset

    def get(self, offset: int) -> T:
        self._file.seek(offset)
        item: T = pickle.loads(self._file.read(int.from_bytes(self._file.read(4))))
        return item

    def __iter__(self) -> Iterator[T]:
        offset = 0
        while offset < self._size:
            item = self.get(offset)
            offset = self._file.tell()
            yield item


def first_filled(cells: list[Cell]) -> tuple[int, str]:
    """The column and text of a row's first cell that is not empty."""
    column = 0 if cells[0] != "" else next(n for n, cell in enumerate(cells) if cell != "")
    return column, text_of(cells[column])


def cell_at(cells: list[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""
