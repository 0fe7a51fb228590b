"""The second pass: each report's rows put together as a draft."""

import re
from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import chain, repeat
from typing import Any, get_args

from pydantic import ValidationError

from app.batches.cross_checks import CrossChecks
from app.batches.drafts import UNKNOWN, Draft
from app.batches.headings import Heading, bare_unit, heading_of, result_unit, under_condition, with_unit
from app.batches.labels import DATES, FAILING, GRADES, OPINIONS, STAND_INS, are_repeats
from app.batches.layout import Parts, name_in
from app.batches.particulars import Stated, with_its_unit
from app.batches.survey import Survey
from app.catalogue.entries import FuelType
from app.catalogue.spelling import slug, squash
from app.engine.notes import Caveat, listed
from app.evaluations.lines import APPEARANCE_NAMES, RecurringResult
from app.evaluations.schemas import Result
from app.evaluations.values import is_no_result, with_sign
from app.files.rows import Cell, Row, Unread, cell_at, place_of, quoted_row, text_of
from app.platform.errors import InvalidValue
from app.platform.memory import remembered
from app.platform.problems import Fault, quoted

_CHOICES = ("party", "fuel_type", "season", "sulphur_area")
_choice = lru_cache(maxsize=64)(partial(slug, separator="_"))
_FUEL_TYPES = get_args(FuelType)
_MOST_CELLS_KEPT = 80_000
_DATE_ASSUMED = Caveat(
    "date_assumed", "The Date above the table was taken as the day of delivery. Label that Bunker date."
)
_GRADE_ASSUMED = Caveat(
    "grade_assumed", "Other reports in the file name a grade. This one does not, so yours was used."
)


def drafts_of(survey: Survey) -> Iterator[Draft]:
    layout, blocks, cross_checks = survey.layout, survey.blocks.all, CrossChecks(survey)
    names_grades = not GRADES.isdisjoint(chain(layout.fields.values(), *blocks))
    columns = {
        column: _Column(heading, _MOST_CELLS_KEPT // len(layout.results))
        for column, heading in layout.results.items()
    }
    for (block, _), offsets in survey.reports.items():
        rows = [survey.spool.get(offset) for offset in offsets]
        draft = Draft(rows[0][0], {"results": []}, unread=list(survey.strays), grades=survey.grades)
        stated: dict[str, Stated] = {}
        for row in rows:
            _take_fields(survey, draft, row, stated)
            for parts in layout.groups:
                _take_long_row(survey, draft, row, parts)
            if columns:
                _take_wide_row(survey, draft, row, columns)
        cross_checks.apply(draft, rows)
        particulars = blocks[block] | stated
        _take_particulars(survey, draft, particulars)
        if "some_date" in blocks[block] and "date" not in particulars:
            draft.warnings.append(_DATE_ASSUMED)
        if names_grades and GRADES.isdisjoint(draft.places):
            draft.warnings.append(_GRADE_ASSUMED)
        yield draft


def _take_fields(survey: Survey, draft: Draft, row: Row, stated: dict[str, Stated]) -> None:
    number, cells = row
    for column, name in survey.layout.fields.items():
        cell = cell_at(cells, column)
        if name == "quantity" and cell != "":
            cell = with_its_unit(survey.layout.headings[column], cell)
        if cell == "" or (name in stated and _same(name, stated[name].cell, cell)):
            continue
        if name == "seal_numbers" and name in stated:
            cell = stated[name].with_also(cell).cell
        elif name in stated and name not in ("tested_date", "id"):
            detail = f"The report has both {quoted(text_of(stated[name].cell))} and {quoted(text_of(cell))}."
            field = STAND_INS.get(name, name)
            draft.faults["" if name in ("vessel", "imo_number") else name] = Fault(
                f"/{field}", f"{detail} Correct one, or `ignore` it.", "conflicting_field"
            )
        stated[name] = Stated(cell, place_of(number, column))


def _same(name: str, first: Cell, second: Cell) -> bool:
    return first == second or (name not in DATES and squash(text_of(first)) == squash(text_of(second)))


def _take_particulars(survey: Survey, draft: Draft, stated: dict[str, Stated]) -> None:
    for name, each in stated.items():
        is_no_fuel_type = name == "fuel_type" and _choice(text_of(each.cell)) not in _FUEL_TYPES
        if is_no_fuel_type or STAND_INS.get(name) in stated:
            text = text_of(each.cell)
            draft.faults.pop(name, None)
            draft.grades = draft.grades | survey.catalogue.grade_names.mentioned(text)
            draft.unread.append(Unread(each.place, text[:200], "It is too vague to be used."))
        else:
            _take_field(survey, draft, STAND_INS.get(name, name), each)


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

    name = under_condition(survey.catalogue, name_in(survey.catalogue, cells, parts), part("condition"))
    heading, given = heading_of(survey.catalogue, name), _values_in(cells, parts, name)
    if heading is None or (part("value") and not given):
        if name or given:
            own = [cell_at(cells, column) for column in sorted(chain(*parts.values()))]
            reason = UNKNOWN if heading is None else "It gives no figure."
            draft.unread.append(Unread(place_of(number), quoted_row(own), reason, bool(given)))
        return
    column = next(iter(given), parts["value"][0])
    if len(given) > 1 and not are_repeats([headings[n] for n in given]):
        places = listed(f"{quoted(headings[n])} ({place_of(number, n)})" for n in given)
        detail = (
            f"There are results under {places}. Number the headings if they are repeats, as Result 1 and Result 2; "
            "otherwise skip all but one with `columns` or `ignore`."
        )
        draft.faults[""] = Fault("", detail, "ambiguous_column")
    sign_heading = headings[parts["sign"][0]] if "sign" in parts else ""
    values = [with_sign(survey.numbers.settled(cell), part("sign"), sign_heading) for cell in given.values()]
    unit = part("unit") or result_unit(survey.catalogue, headings[column]) or ""
    _take_result(survey, draft, heading, ";".join(values), unit, part("method"))
    draft.cells.append((number, column))


def _values_in(cells: list[Cell], parts: Parts, name: str) -> dict[int, Cell]:
    """A laboratory's Pass or Fail is left out. But a Fail with no figure must not be lost, nor an appearance's Pass."""
    filled = {column: cell for column in parts["value"] if (cell := cell_at(cells, column)) != ""}
    said = {column: squash(text_of(cell)) for column, cell in filled.items()}
    return {column: cell for column, cell in filled.items() if said[column] not in OPINIONS} or {
        column: cell
        for column, cell in filled.items()
        if said[column] in FAILING or squash(name) in APPEARANCE_NAMES
    }


class _Column(dict[str, Result | dict[str, Any]]):
    """The results that one column of a wide table has held, by their text."""

    def __init__(self, heading: Heading, most: int) -> None:
        self._heading, self._most = heading, most

    def __missing__(self, text: str) -> Result | dict[str, Any]:
        if len(self) >= self._most:
            self.clear()
        result = _result(self._heading, text, "")
        return result if ";" in text else self.setdefault(text, result)  # repeats seldom recur


def _take_wide_row(survey: Survey, draft: Draft, row: Row, columns: dict[int, _Column]) -> None:
    (number, cells), headings, companions = row, survey.layout.results, survey.layout.companions
    width, texts = len(cells), survey.numbers.all_settled(cells)
    filled = [column for column in columns if column < width and texts[column]]
    draft.cells += zip(repeat(number), filled)
    if not companions:
        draft.body["results"] += [columns[column][texts[column]] for column in filled]
        return
    for column in filled:
        unit, method = (
            text_of(cell_at(cells, companions.get((column, each), width))) for each in ("unit", "method")
        )
        _take_result(survey, draft, headings[column], texts[column], unit, method)


def _take_result(survey: Survey, draft: Draft, heading: Heading, text: str, unit: str, method: str) -> None:
    draft.body["results"].append(
        _shared_result(with_unit(survey.catalogue, heading, bare_unit(unit)), text, method)
    )


def _result(heading: Heading, text: str, method: str) -> Result | dict[str, Any]:
    """A faulty one is left for its report to refuse."""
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


_shared_result = remembered(_result)
"""The same cell comes again and again, so it is checked once."""
