"""How one file writes its numbers and dates, judged from the cells that can be read only one way."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal

from app.files.rows import Cell, text_of
from app.platform.errors import InvalidValue
from app.platform.problems import quoted

DateOrder = Literal["dmy", "mdy"]

_EITHER = re.compile(r"(?<![0-9.,])([1-9][0-9]{0,2})([.,])([0-9]{3})(?![0-9.,])")
_DECIMAL_MARK = re.compile(r"[0-9]([.,])[0-9]+(?![0-9.,])")
_TIME = re.compile(r"[T, ]+(?:[0-9]{1,2}:[0-9]{2}.*|[0-9]{4} ?(?:hrs?|h|LT|UTC)\b.*)")
_YEAR_FIRST = re.compile(
    r"([0-9]{4})[-/. ]?([0-9]{2})[-/. ]?([0-9]{2})|([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})"
)
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_MONTHS = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)
_EXCEL_EPOCH = date(1899, 12, 30)


class Numbers:
    def __init__(self, decimal: Literal["point", "comma"] | None) -> None:
        self.given = decimal
        self._marks = {{"point": ".", "comma": ","}[decimal]} if decimal else set()

    def see(self, cells: Iterable[Cell]) -> None:
        text = " ".join([cell for cell in cells if isinstance(cell, str)])
        if not self.given and any(mark in text and mark not in self._marks for mark in ".,"):
            self._marks.update(_DECIMAL_MARK.findall(_EITHER.sub("", text)))

    @property
    def has_points(self) -> bool:
        return "." in self._marks

    def settled(self, cell: Cell) -> str:
        """'2,000' or '2.000' written plainly, if the file has shown which mark it uses."""
        if not isinstance(cell, str):
            return text_of(cell)
        if len(self._marks) != 1 or ("," not in cell and "." in self._marks):
            return cell
        return _EITHER.sub(self._plainly, cell)

    def all_settled(self, cells: list[Cell]) -> list[str]:
        if "," in self._marks:
            return list(map(self.settled, cells))
        return [cell if isinstance(cell, str) and "," not in cell else self.settled(cell) for cell in cells]

    def _plainly(self, found: re.Match[str]) -> str:
        """People type decimal points into any file, so 2.500 among commas is left open, in the form that is."""
        mark = "." if found[2] in self._marks else "," if found[2] == "." and not self.given else ""
        return found[1] + mark + found[3]


class Dates:
    def __init__(self, order: DateOrder | None) -> None:
        self._given = order
        self._orders: dict[bool, set[DateOrder]] = {True: set(), False: set()}
        """Of dates with dots, and of the others: one file can hold a form's and a typist's."""
        self.read = lru_cache(maxsize=4096)(self._read_cell)
        """Only once every date has been seen."""

    def see(self, cell: Cell) -> None:
        text = text_of(cell)
        if not text[:4].isdecimal() and (found := _YEAR_LAST.fullmatch(_TIME.sub("", text))):
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second):
                self._orders[found[2] == "."].add("dmy" if first > 12 else "mdy")

    def _read_cell(self, cell: Cell) -> date:
        text = _TIME.sub("", text_of(cell))
        try:
            return self._read(text)
        except InvalidValue:
            raise
        except (ValueError, OverflowError):
            raise InvalidValue(
                "invalid_date", f"{quoted(text)} is not a date. Write it as YYYY-MM-DD."
            ) from None

    def _read(self, text: str) -> date:
        if found := _YEAR_FIRST.fullmatch(text):
            return date(*(int(part) for part in found.groups() if part))
        if re.fullmatch(r"[3-6][0-9]{4}(\.[0-9]+)?", text):
            return _EXCEL_EPOCH + timedelta(int(text[:5]))
        if found := _YEAR_LAST.fullmatch(text):
            first, second = int(found[1]), int(found[3])
            day, month = (
                (first, second) if self._order(text, first, second, found[2]) == "dmy" else (second, first)
            )
            return date(_year(found[4]), month, day)
        words = re.findall(r"[a-z]{3,}", text.lower())
        [month] = [
            n for n, name in enumerate(_MONTHS, start=1) if any(name.startswith(word) for word in words)
        ]
        one, other = re.findall(r"[0-9]+", text)
        return date(_year(one), month, int(other)) if len(one) == 4 else date(_year(other), month, int(one))

    def _order(self, text: str, first: int, second: int, mark: str) -> DateOrder:
        orders = {self._given} if self._given else self._orders[mark == "."] or self._orders[True]
        if len(orders) == 1:
            return next(iter(orders))
        # Nobody puts the month first with dots.
        if first > 12 or first == second or (mark == "." and second <= 12):
            return "dmy"
        if second > 12:
            return "mdy"
        detail = f"In {quoted(text)} either number could be the month. Give `date_order`: `dmy` or `mdy`."
        raise InvalidValue("ambiguous_date", detail)


def _year(text: str) -> int:
    return int(text) + (0 if len(text) > 2 else 2000 if int(text) < 70 else 1900)
