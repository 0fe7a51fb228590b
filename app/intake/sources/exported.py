"""The sheet of results in an export: a row for each result, read back exactly as it was written."""

import csv
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from pydantic import ValidationError

from app.files.sheets import Cell, number, unguarded
from app.intake.file_notes import FileNotes
from app.platform.bodies import parse_json
from app.platform.problems import Problem, invalid
from app.platform.tables import Json

__all__ = ["COLUMNS", "Exported", "is_export", "reports_in", "rows_of"]

_FIRST = "fuelverdict_report"
_OF_THE_REPORT = (
    *("external_id", "sample", "vessel", "imo_number", "port", "supplier", "delivery_date"),
    *("specification", "sulphur_area", "season", "party"),
)
_OF_THE_RESULT = ("characteristic", "value", "unit", "method")
COLUMNS = (_FIRST, *_OF_THE_REPORT, *_OF_THE_RESULT, "report_verdict", "result_details", "report_details")
"""The last two hold, as JSON, whatever has no column: a contract's limits, say, or a result's own precision."""


@dataclass(frozen=True, slots=True)
class Exported:
    body: Json
    notes: FileNotes


def rows_of(id: str, verdict: str, body: Json, notes: Json | None) -> Iterator[list[Cell]]:
    """`body` is the report as it would be sent."""
    details = _rest(body | ({"file_notes": notes} if notes else {}), (*_OF_THE_REPORT, "results"))
    for result in body["results"] or [{}]:
        value = result.get("value", "; ".join(result.get("values", ())))
        cells = result | {"value": figure if str(figure := number(value)) == value else value}
        shared, own = map(body.get, _OF_THE_REPORT), map(cells.get, _OF_THE_RESULT)
        yield [id, *shared, *own, verdict, _rest(result, _OF_THE_RESULT), details]
        details = None


def _rest(fields: Json, shown: Iterable[str]) -> str | None:
    rest = {name: value for name, value in fields.items() if name not in shown}
    return json.dumps(rest, ensure_ascii=False) if rest else None


def is_export(start: str) -> bool:
    return start.startswith(f"{_FIRST},")


def reports_in(lines: Iterable[str]) -> Iterator[tuple[int, Exported | Problem]]:
    """Each with the row that it starts on."""
    reader = csv.DictReader(lines, restval="")
    try:
        if tuple(reader.fieldnames or ())[1:] != COLUMNS[1:]:
            raise csv.Error("its columns have been changed")
        first = (reader.fieldnames or [""])[0]
        for _, group in groupby(enumerate(reader, start=2), key=lambda each: each[1][first]):
            numbers, rows = zip(*group, strict=True)
            yield numbers[0], _report(rows)
    except csv.Error as error:
        raise invalid("malformed_csv", "", f"This export's sheet cannot be read: {error}.") from None


def _report(rows: tuple[dict[str, str], ...]) -> Exported | Problem:
    try:
        body = _fields(rows[0], _OF_THE_REPORT, "report_details")
        results = [_fields(row, _OF_THE_RESULT, "result_details") for row in rows if row["characteristic"]]
        for each in results:
            value = each.pop("value", "")
            each |= {"values": value.split("; ")} if "values" in each else {"value": value}
        notes = FileNotes.of_json(body.pop("file_notes", {}))
    except (Problem, ValidationError, TypeError, AttributeError):
        return invalid("invalid_value", "", "Its details are not as they were exported.")
    return Exported(body | {"results": results}, notes)


def _fields(row: dict[str, str], names: Iterable[str], details: str) -> dict[str, Any]:
    return {**parse_json(row[details] or "{}"), **{name: unguarded(row[name]) for name in names if row[name]}}
