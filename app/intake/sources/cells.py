"""A sheet's cells as they show, in xlsx and xls alike."""

import math
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Literal, NamedTuple

from app.intake.grids import MOST_COLUMNS, Cell, Row, text_of
from app.intake.sources.appearance import WHITE, Hiding, Omissions, blends_in, raised
from app.intake.sources.number_formats import can_hide, shown
from app.intake.sources.parts import NotRead
from app.intake.sources.text import cleaned
from app.platform.problems import Problem

__all__ = ["DAMAGED", "Font", "Merges", "Runs", "Stored", "Style", "check_sheets", "rows_of"]

DAMAGED = Problem(
    422,
    "unreadable_workbook",
    "The workbook cannot be opened: it is damaged, has a password, or is not xlsx or xls.",
)
_MOST_SHEETS = 200


class Font(NamedTuple):
    ink: str | None = None
    is_struck: bool = False
    is_raised: bool = False

    def hiding(self, paper: str | None) -> Hiding:
        return "struck" if self.is_struck else "invisible" if blends_in(self.ink, paper) else None


class Style:
    def __init__(self, font: Font, paper: str | None = WHITE, number_format: str = "") -> None:
        self.paper, self.number_format, self.hiding = paper, number_format, font.hiding(paper)
        self.font = font
        self.can_hide = bool(self.hiding) or can_hide(number_format)


Runs = list[tuple[str, Font | None]]
"""Rich text. A run with no font has its cell's."""
Stored = tuple[int, Iterable[tuple[int, object, Style]]]
"""A row's number, and the column, value and style of each of its cells."""
Merges = dict[tuple[int, int], int]
"""The last row of each merged cell, by its first row and its column."""


def check_sheets(count: int) -> None:
    if count > _MOST_SHEETS:
        raise Problem(413, "workbook_too_large", f"The workbook has over {_MOST_SHEETS} sheets.")


def rows_of(stored: Iterable[Stored], merges: Merges, left_out: Omissions | None = None) -> Iterator[Row]:
    """The rows that show anything. A cell that is merged downwards holds for each of its rows."""
    running: dict[int, tuple[int, Cell]] = {}
    for number, given in stored:
        filled: dict[int, Cell] = {}
        for column, value, style in given:
            cell, removed = _shown(value, style)
            for hiding, text in removed.items():
                if left_out is not None:
                    left_out.add(NotRead(hiding, text, row=number, column=column))
            if (number, column) in merges:
                running[column] = merges[number, column], cell
            if cell != "":
                filled[column] = cell
        if filled:
            filled |= {
                column: cell for column, (bottom, cell) in running.items() if number <= bottom and cell != ""
            }
            if max(filled) >= MOST_COLUMNS:
                raise Problem(413, "workbook_too_large", f"Row {number} has over {MOST_COLUMNS} columns.")
            yield number, [filled.get(column, "") for column in range(max(filled) + 1)]


def _shown(value: object, style: Style) -> tuple[Cell, dict[Literal["struck", "invisible"], str]]:
    """What a cell shows, and the text that it has besides."""
    removed: dict[Literal["struck", "invisible"], str] = {}
    hiding = style.hiding
    if isinstance(value, list):
        kept = []
        for text, font in value:
            text = raised(text) if (font or style.font).is_raised else text
            if text.strip() and (hidden := (font or style.font).hiding(style.paper)):
                removed[hidden] = removed.get(hidden, "") + text
            else:
                kept.append(text)
        value, hiding = "".join(kept), None
    if type(value) is not float or not math.isfinite(value):
        value = f"{value:%Y-%m-%d}" if isinstance(value, date) else cleaned(str(value))
    cell = shown(style.number_format, value)
    if hiding or (cell == "" and value != ""):
        return "", removed | {hiding or "invisible": text_of(value if cell == "" else cell)}
    return cell, removed
