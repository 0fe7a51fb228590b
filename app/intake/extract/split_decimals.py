"""Rows that have slipped: in a file with commas between its cells, an unquoted 0,52 becomes two cells."""

import re
from collections.abc import Callable, Iterable
from typing import Literal, cast

from app.intake.conventions import Numbers
from app.intake.grids import MOST_COLUMNS, Cell, Grid, Row, text_of
from app.platform.problems import Fault

__all__ = ["Fit", "SplitDecimals"]

Fit = Literal["certain", "usual", "odd"]
"""How well a bare whole number suits the column that it stands in."""

_WHOLE = re.compile(r"[<>≤≥]?=?\s*[-−+]?[0-9]+")
_ZERO = re.compile(r"0(?:(?<![0-9.]0),[0-9]|(?<=,0)[0-9])")
_FIGURE = re.compile(r"[<>]?\s*-?[0-9][0-9.,]*")


class SplitDecimals:
    """Show it every row of results, and then ask it about each."""

    def __init__(self, grid: Grid, width: int, numbers: Numbers) -> None:
        """`width` is the heading's, or 0 if there is none."""
        self._grid, self._width, self._has_points = grid, width or MOST_COLUMNS, numbers.mark == "."
        self._is_delimited = grid.split not in ("cells", "aligned", "words")
        self._may_split = grid.split == "comma" and not (numbers.is_stated and self._has_points)
        self._narrowest, self._overflows = MOST_COLUMNS, False

    def see(self, cells: list[Cell]) -> None:
        self._narrowest = min(self._narrowest, len(cells))
        self._overflows = self._overflows or any(text_of(cell).isdecimal() for cell in cells[self._width :])

    def fault_in(
        self, row: Row, columns: Iterable[int], fit: Callable[[list[Cell], int], Fit]
    ) -> Fault | None:
        """`columns` hold results, and `fit` is asked about the cell to the right of one."""
        number, cells = row
        if (extra := cells[self._width :]) and (
            any(_FIGURE.fullmatch(text_of(cell)) for cell in extra)
            or (self._is_delimited and len(cells) > self._narrowest)
        ):
            return Fault(
                "", f"Row {number} has more cells than the heading. Quote any decimal commas.", "extra_cells"
            )
        if not self._may_split or (self._is_orderly and not _ZERO.search(",".join(cast(list[str], cells)))):
            return None
        for column in columns:
            if column + 1 < len(cells) and (decimals := str(cells[column + 1])).isdecimal():
                whole = str(cells[column])
                if _WHOLE.fullmatch(whole) and self._is_split(whole, decimals, fit(cells, column + 1)):
                    detail = (
                        f"At {self._grid.in_words(number, column)}: {whole},{decimals} may be one number or two cells. "
                        "Quote it if it is one. If the file has no decimal commas, give `decimal=point`."
                    )
                    return Fault("", detail, "extra_cells")
        return None

    @property
    def _is_orderly(self) -> bool:
        """In such a file only a zero can be a sign of a slip, which saves looking at each cell."""
        return self._has_points and not self._overflows

    def _is_split(self, whole: str, decimals: str, fit: Fit) -> bool:
        """Any two of the weaker signs are enough. '412,5' under two headings that both suit it is two results."""
        if fit == "certain":
            return False
        signs = (fit == "odd", self._overflows, not self._has_points, whole.lstrip("<>≤≥= ") == "0")
        return sum(signs) >= 2 or (decimals[0] == "0" and len(decimals) > 1)
