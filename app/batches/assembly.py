"""The second pass: each report's rows put together as a draft."""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import chain, repeat
from typing import Any, get_args

from pydantic import ValidationError

from app.batches.cross_checks import CrossChecks
from app.batches.drafts import UNKNOWN, Draft
from app.batches.headings import Heading, bare_unit, heading_of, with_unit
from app.batches.labels import DATES, OPINIONS, STAND_INS
from app.batches.layout import Parts
from app.batches.particulars import Stated
from app.batches.survey import Survey
from app.catalogue.entries import FuelType
from app.catalogue.spelling import slug, squash
from app.engine.notes import Caveat
from app.evaluations.lines import RecurringResult
from app.evaluations.schemas import Result
from app.evaluations.values import is_no_result
from app.files.rows import Cell, Row, Unread, cell_at, place_of, quoted_row, text_of
from app.platform.errors import InvalidValue
from app.platform.memory import remembered
from app.platform.problems import Fault, quoted

_CHOICES = ("party", "fuel_type", "season", "sulphur_area")
_choice = lru_cache(maxsize=64)(partial(slug, separator="_"))
_FUEL_TYPES = get_args(FuelType)
_GRADE = frozenset({"grade", "specification", "product"})
_GRADE_ASSUMED = Caveat(
    "grade_assumed", "Other reports in the file name a grade. This one does not, so yours was used."
)


def drafts_of(survey: Survey) -> Iterator[Draft]:
    layout, blocks, cross_checks = survey.layout, survey.blocks.all, CrossChecks(survey)
    names_grades = not _GRADE.isdisjoint(chain(layout.fields.values(), *blocks))
    for (block, _), offsets in survey.reports.items():
        rows = [survey.spool.get(offset) for offset in offsets]
        draft = Draft(rows[0][0], {"results": []}, unread=list(survey.strays))
        stated: dict[str, Stated] = {}
        for row in rows:
            _take_fields(survey, draft, row, stated)
            for parts in layout.groups:
                _take_long_row(survey, draft, row, parts)
            _take_wide_row(survey, draft, row)
        cross_checks.apply(draft, rows)
        stated = blocks[block] | stated
        for name, each in stated.items():
            if STAND_INS.get(name) in stated or (
                name == "fuel_type" and _choice(text_of(each.cell)) not in _FUEL_TYPES
            ):
                draft.faults.pop(name, None)
                draft.unread.append(
                    Unread(each.place, text_of(each.cell)[:200], "It is too vague to be used.")
                )
            else:
                _take_field(survey, draft, STAND_INS.get(name, name), each)
        if names_grades and _GRADE.isdisjoint(draft.places):
            draft.warnings.append(_GRADE_ASSUMED)
        yield draft


def _take_fields(survey: Survey, draft: Draft, row: Row, stated: dict[str, Stated]) -> None:
    number, cells = row
    for column, name in survey.layout.fields.items():
        cell = cell_at(cells, column)
        if cell == "" or (name in stated and _same(name, stated[name].cell, cell)):
            continue
        if name == "seal_numbers" and name in stated:
            cell = stated[name].with_also(cell).cell
        elif name in stated and name not in ("tested_date", "id"):
            detail = f"The report has both {quoted(text_of(stated[name].cell))} and {quoted(text_of(cell))}."
            field = STAND_INS.get(name, name)
            draft.faults[name] = Fault(
                f"/{field}", f"{detail} Correct one, or `ignore` it.", "conflicting_field"
            )
        stated[name] = Stated(cell, place_of(number, column))


def _same(name: str, first: Cell, second: Cell) -> bool:
    return first == second or (name not in DATES and squash(text_of(first)) == squash(text_of(second)))


def _take_field(survey: Survey, draft: Draft, name: str, stated: Stated) -> None:
    text = text_of(stated.cell)
    if is_no_result(text):
        return
    draft.places[name] = stated.place
    if name in DATES:
        try:
            draft.body[name] = survey.dates.read(stated.cell)
        except InvalidValue as error:
            draft.faults[name] = Fault(f"/{name}", str(error), error.code)
    elif name == "seal_numbers":
        draft.body[name] = list(dict.fromkeys(filter(None, map(str.strip, re.split("[;,]", text)))))
    else:
        draft.body[name] = _choice(text) if name in _CHOICES else text


def _take_long_row(survey: Survey, draft: Draft, row: Row, parts: Parts) -> None:
    (number, cells), headings = row, survey.layout.headings

    def part(name: str) -> str:
        return next((text for column in parts.get(name, ()) if (text := text_of(cell_at(cells, column)))), "")

    given = {
        n: cell
        for n in parts["value"]
        if (cell := cell_at(cells, n)) != "" and squash(text_of(cell)) not in OPINIONS
    }
    heading = heading_of(survey.catalogue, part("characteristic"))
    if heading is None:
        if part("characteristic") or given:
            own = [cell_at(cells, column) for column in sorted(chain(*parts.values()))]
            draft.unread.append(Unread(place_of(number), quoted_row(own), UNKNOWN, bool(part("value"))))
        return
    column = next(iter(given), parts["value"][0])
    if len({squash(headings[n]).rstrip("0123456789") for n in given}) > 1:
        draft.faults[""] = Fault(
            "", f"Row {number} has results in two unlike columns. `ignore` one.", "ambiguous_column"
        )
    sign = part("sign").strip("=") and part("sign")
    values = [f"{sign}{survey.numbers.settled(cell)}" for cell in given.values()]
    _take_result(survey, draft, heading, ";".join(values), part("unit"), part("method"))
    draft.cells.append((number, column))


def _take_wide_row(survey: Survey, draft: Draft, row: Row) -> None:
    (number, cells), headings, companions = row, survey.layout.results, survey.layout.companions
    width, texts = len(cells), survey.numbers.all_settled(cells)
    filled = [column for column in headings if column < width and texts[column]]
    draft.cells += zip(repeat(number), filled)
    if not companions:
        draft.body["results"] += [_result(headings[n], texts[n], "") for n in filled]
        return
    for column in filled:
        unit, method = (
            text_of(cell_at(cells, companions.get((column, each), width))) for each in ("unit", "method")
        )
        _take_result(survey, draft, headings[column], texts[column], unit, method)


def _take_result(survey: Survey, draft: Draft, heading: Heading, text: str, unit: str, method: str) -> None:
    draft.body["results"].append(_result(with_unit(survey.catalogue, heading, bare_unit(unit)), text, method))


@remembered
def _result(heading: Heading, text: str, method: str) -> Result | dict[str, Any]:
    """The same cell comes again and again, so it is checked once. A faulty one is left for its report to refuse."""
    given = {
        "characteristic": heading.name,
        "values" if ";" in text else "value": text.split(";") if ";" in text else text,
        "unit": heading.unit,
        "method": heading.method if is_no_result(method) else method,
    }
    try:
        return RecurringResult.model_validate(given)
    except ValidationError:
        return given
