"""The particulars of one record, as the fields of a request."""

import re
from functools import lru_cache, partial
from typing import get_args

from app.catalogue.entries import FuelType
from app.engine.notes import Caveat
from app.intake.conventions import Dates
from app.intake.extract.drafts import Draft, Stated, located
from app.intake.extract.records import Record, Table
from app.intake.grids import Grid, Row, text_at
from app.intake.plan import Plan
from app.intake.questions import Question, option
from app.intake.tags.labels import (
    DATES,
    FIELDS,
    GRADES,
    MENTIONED,
    OF_THE_DELIVERY,
    PRELIMINARY,
    STAND_INS,
    field_named,
    with_its_imo_number,
    with_its_unit,
)
from app.platform.errors import InvalidValue
from app.platform.problems import Fault, invalid, nearest_names, quoted
from app.spelling.keys import slug, squash
from app.spelling.values import is_no_result

__all__ = ["Particulars"]

_CHOICES = ("party", "fuel_type", "season", "sulphur_area")
_OF_THE_ORDER = ("product", "sulphur_ordered", MENTIONED, PRELIMINARY)
"""These say what to judge by, and are no fields of a request."""
_choice = lru_cache(maxsize=64)(partial(slug, separator="_"))
_SEASON = re.compile(r"\b(winter|summer)\b", re.IGNORECASE)
_MOST_SEALS = 20
_SCRUBBER_STATED = Caveat(
    "scrubber_stated",
    "The file says that the ship has a scrubber, so MARPOL's sulphur limit was not applied.",
)
_DATE_ASSUMED = Caveat(
    "date_assumed", "The date above the table was taken as the day of delivery. Label that Bunker date."
)


class Particulars:
    def __init__(self, plan: Plan, grids: list[Grid]) -> None:
        self._grids = {grid.part: grid for grid in grids}
        self._dates = Dates(plan.date_order, plan.dotted_date_order)
        self._own = {_field(label): Stated(text) for label, text in plan.particulars.items()}

    def take(self, draft: Draft, record: Record) -> None:
        """The caller's own come first, then those in the record's rows, then those around its table."""
        for table, row in record.rows:
            self._take_columns(draft, table, row)
        around = {
            name: Stated(each.text, self._grids.get(each.part), each.row, each.column)
            for name, each in record.section.particulars.items()
            if name in FIELDS and each.text
        }
        if (
            "vessel" in around and (named := with_its_imo_number(around["vessel"].text))[1]
        ):  # as 0.2.0's plans have it
            around = {"imo_number": around["vessel"]._replace(text=named[1])} | around
            around["vessel"] = around["vessel"]._replace(text=named[0])
        for table, _ in record.rows[:1] if record.sample else ():
            own = (e.particulars for e in table.plan.with_role("value") if e.sample == record.sample)
            around |= {
                name: Stated(text, table.grid)
                for each in own
                for name, text in each.items()
                if name in FIELDS
            }
        if sample := record.sample or _named_by_its_column(record):
            around = (
                around | {"sample": Stated(sample)} if record.sample else {"sample": Stated(sample)} | around
            )
        draft.stated = stated = around | draft.stated | self._own
        grades = (stated[name] for name in GRADES & stated.keys())
        if season := next(
            (e._replace(text=found[0]) for e in grades if (found := _SEASON.search(e.text))), None
        ):
            stated.setdefault("season", season)
        if (
            "some_date" in around and draft.transcript.kind == "certificate"
        ):  # it is of the tank, before delivery
            del stated["some_date"]
        elif "some_date" in around and "date" not in stated:
            draft.warnings.append(_DATE_ASSUMED)
        if PRELIMINARY in stated:
            detail = f"The report is marked {quoted(stated[PRELIMINARY].text)}. Its figures may yet change."
            draft.warnings.append(Caveat("preliminary_report", detail))
        for name, each in list(stated.items()):
            self._take_field(draft, name, each)

    def _take_columns(self, draft: Draft, table: Table, row: Row) -> None:
        (number, cells), stated = row, draft.stated
        for column, name in table.shape.fields.items():
            text = text_at(cells, column)
            text = with_its_unit(table.shape.headings[column], text) if name == "quantity" else text
            if not text or name not in FIELDS or (name in stated and _same(name, stated[name].text, text)):
                continue
            if name == "seal_numbers" and name in stated:
                text = f"{stated[name].text}; {text}"
            elif name in stated and name not in ("tested_date", "id", *self._own):
                detail = f"The report has both {quoted(stated[name].text)} and {quoted(text)}."
                fault = Fault(
                    f"/{STAND_INS.get(name, name)}",
                    f"{detail} Correct one, or `ignore` it.",
                    "conflicting_field",
                )
                spoils = "" if name in ("vessel", "imo_number") else name
                draft.faults[spoils] = located(fault, table.grid.in_words(number, column))
            stated[name] = Stated(text, table.grid, number, column)
            if name == "vessel" and (named := with_its_imo_number(text))[1]:
                stated[name] = Stated(named[0], table.grid, number, column)
                stated.setdefault("imo_number", Stated(named[1], table.grid, number, column))

    def _take_field(self, draft: Draft, name: str, stated: Stated) -> None:
        text, field = stated.text, STAND_INS.get(name, name)
        if is_no_result(text):
            del draft.stated[name]
        elif (
            name in _OF_THE_ORDER
            or name in OF_THE_DELIVERY
            or (name == "fuel_type" and _choice(text) not in get_args(FuelType))
        ):
            draft.faults.pop(name, None)
        elif field != name and field in draft.stated:
            draft.faults.pop(name, None)
            if stated.grid:
                draft.unread.append(
                    stated.grid.unread(
                        stated.row, stated.column, text, "too_vague", "It is too vague to be used."
                    )
                )
        elif field in DATES:
            draft.stated[field] = stated
            self._take_date(draft, field, stated)
        elif field == "seal_numbers":
            draft.body[field] = list(dict.fromkeys(filter(None, map(str.strip, re.split("[;,]", text)))))[
                :_MOST_SEALS
            ]
        elif field == "scrubber":
            if squash(text) in ("yes", "y", "true", "fitted"):
                draft.body[field] = True
                draft.warnings.append(_SCRUBBER_STATED)
        else:
            draft.stated[field] = stated
            draft.body[field] = _choice(text) if field in _CHOICES else text

    def _take_date(self, draft: Draft, field: str, stated: Stated) -> None:
        try:
            draft.body[field] = self._dates.read(stated.text)
        except InvalidValue as error:
            fault = Fault(f"/{field}", str(error), error.code)
            draft.faults[field] = located(fault, stated.where) if stated.where else fault
            orders = (
                option("Day first", "date_order", value="dmy"),
                option("Month first", "date_order", value="mdy"),
            )
            options = orders if error.code == "ambiguous_date" else ()
            draft.questions.append(Question(error.code, str(error), stated.place, options))


def _field(label: str) -> str:
    name = label if label in FIELDS else field_named(label)
    if name is None:
        detail, known = f"{quoted(label)} is not a particular.", {each: each for each in FIELDS}
        raise invalid("unknown_field", "/plan/particulars", detail, nearest_names(label, known))
    return name


def _named_by_its_column(record: Record) -> str | None:
    """A lone column of results may be headed by its sample's name."""
    long = (table.plan for table, _ in record.rows[:1] if not table.shape.is_wide)
    return next((each.sample for table in long for each in table.with_role("value") if each.sample), None)


def _same(name: str, first: str, second: str) -> bool:
    return first == second or (name not in DATES and squash(first) == squash(second))
