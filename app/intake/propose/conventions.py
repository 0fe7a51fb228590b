"""How a file writes its numbers and dates, judged from the cells that can be read only one way."""

import re
from collections.abc import Iterable, Set
from datetime import date

from app.intake.conventions import EITHER_MARK, TIME, YEAR_LAST, days_of
from app.intake.grids import Cell
from app.intake.plan import DateOrder, DecimalMark, Plan
from app.intake.reasons import detected

__all__ = ["Conventions"]

_DECIMAL_MARK = re.compile(r"[0-9]([.,])[0-9]+(?![0-9.,])")
_MARKS: dict[str, DecimalMark] = {".": "point", ",": "comma"}
_MOST_IN_A_DOCUMENT = 8


class Conventions:
    def __init__(self) -> None:
        self._marks: set[str] = set()
        self._orders: dict[bool, set[DateOrder]] = {True: set(), False: set()}
        """Of dates with dots, and of the others: one file can hold a form's and a typist's."""
        self._open: set[str] = set()
        """The first few dates that can be read either way."""
        self._plain: set[date] = set()
        """And those whose month is written out, or whose year comes first."""

    def see_figures(self, cells: Iterable[Cell]) -> None:
        text = " ".join([cell for cell in cells if isinstance(cell, str)])
        if any(mark in text and mark not in self._marks for mark in _MARKS):
            self._marks.update(_DECIMAL_MARK.findall(EITHER_MARK.sub("", text)))

    def see_date(self, text: str) -> None:
        if not text[:4].isdecimal() and (found := YEAR_LAST.fullmatch(TIME.sub("", text))):
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second):
                self._orders[found[2] == "."].add("dmy" if first > 12 else "mdy")
            elif len(self._open) <= _MOST_IN_A_DOCUMENT:
                self._open.add(text)
        elif text and len(self._plain) <= _MOST_IN_A_DOCUMENT:
            self._plain.update(days_of(text))

    def _by_nearness(self) -> set[DateOrder]:
        """One document's dates lie within days of each other, and read the wrong way round they lie months apart."""
        days = list(filter(None, map(days_of, self._open))) if len(self._open) <= _MOST_IN_A_DOCUMENT else []
        orders: tuple[DateOrder, ...] = ("dmy", "mdy")
        found: set[DateOrder] = set()
        for beside in ([], *([[day, day]] for day in self._plain)) if days else ():
            spans = [(max(each) - min(each)).days for each in zip(*days, *beside, strict=True)]
            found |= {orders[spans.index(min(spans))]} if min(spans) < 12 and max(spans) > 27 else set()
        return found

    def write_into(self, plan: Plan, is_one_report: bool) -> None:
        """What the caller states stands. A mapping's choice stands only where the file itself shows none."""
        dotted, other = self._orders[True], self._orders[False]
        seen: dict[str, Set[str]] = {
            "decimal": {_MARKS[mark] for mark in self._marks},
            "date_order": other or dotted or (self._by_nearness() if is_one_report else set()),
            "dotted_date_order": dotted or {"dmy"},  # nobody puts the month first with dots
        }
        if plan.is_stated("date_order"):
            plan.dotted_date_order = plan.date_order
            plan.reasons.pop("dotted_date_order", None)
        for name, choices in seen.items():
            given, why = getattr(plan, name), plan.reasons.get(name)
            was_corrected = given and why and why.origin == "detected" and choices != {given}
            is_outdated = why and why.origin == "mapping" and choices != {given}
            if was_corrected:
                del plan.reasons[name]
            elif len(choices) == 1 and (is_outdated or not plan.is_stated(name)):
                setattr(plan, name, *choices)
                plan.reasons[name] = detected("plain_cells", "By the cells that can be read only one way.")
