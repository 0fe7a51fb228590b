"""Each record of a file as a laboratory's entry in a round."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from app.intake.conventions import Numbers
from app.intake.extract.records import Record, Records, Table
from app.intake.extract.split_decimals import Fit
from app.intake.grids import Cell, Grid, cell_at, text_of
from app.intake.plan import ColumnPlan
from app.platform.problems import Fault, all_invalid, invalid, quoted
from app.spelling.keys import squash
from app.spelling.values import is_no_result, with_sign

__all__ = ["Entry", "entries_of", "units_in_headings"]

_FIGURES = ("value", "uncertainty", "coverage_factor")
_STATED_K = re.compile(r"\bk\s*=\s*([0-9]+(?:\.[0-9]+)?)", re.IGNORECASE)
_STANDARD = re.compile(r"^(standard|std\.?|1 ?s)$", re.IGNORECASE)
_WITH_A_UNIT = re.compile(r"([^a-zA-Z%°]*[0-9])\s*(?![eE][-+]?[0-9])([a-zA-Z%°].*)")
_UNTITLED = "untitled"


@dataclass(frozen=True, slots=True)
class Entry:
    """One laboratory's result as the fields of a request, and where each stands."""

    fields: dict[str, Any]
    row: int
    grid: Grid | None = None
    columns: dict[str, int] | None = None

    def where(self, field: str = "") -> str:
        return (
            self.grid.in_words(self.row, (self.columns or {}).get(field)) if self.grid else f"row {self.row}"
        )


def entries_of(records: Records) -> Iterator[Entry]:
    found = list(records)
    columns = {table: _columns(table) for table in records.tables}
    _refuse_split_decimals(found, columns)
    are_titled = len({_title(record) for record in found}) > 1
    sample: str | None = None
    for place, record in enumerate(found):
        table, (number, cells) = record.rows[0]
        own = columns[table]
        fields = _fields({name: cell_at(cells, each.column) for name, each in own.items()}, records.numbers)
        fields.setdefault("laboratory", f"L{place + 1:03}")
        is_continued = "sample" in own and place > 0 and record.section is found[place - 1].section
        sample = fields.get("sample", sample if is_continued else _title(record) if are_titled else None)
        if sample:
            fields["sample"] = sample
        if k := _STATED_K.search(_STANDARD.sub("k=1", _unit(own, "uncertainty"))):
            fields.setdefault("coverage_factor", k[1])
        yield Entry(fields, number, table.grid, {name: each.column for name, each in own.items()})


def units_in_headings(records: Records) -> list[str]:
    """What the headings of the figures say in brackets. An uncertainty that may be relative is refused."""
    units = []
    for own in (_columns(table) for table in records.tables if table.plan.purpose == "results"):
        unit = _unit(own, "uncertainty")
        if "rel" in unit.lower() or (unit == "%" and not _unit(own, "value")):
            heading = own["uncertainty"].heading
            detail = (
                f"{quoted(heading)} may be relative to each result. Give it in the results' own unit; "
                f"or, if it is in that already, `rename={heading}=Uncertainty`."
            )
            raise invalid("wrong_unit", "", detail)
        units += [text for text in (_unit(own, "value"), unit) if text and not _STATED_K.search(text)]
    return units


def _columns(table: Table) -> dict[str, ColumnPlan]:
    named = {each.field: each for each in table.plan.with_role("particular") if each.field}
    return named | dict(zip(["value"], table.plan.with_role("value"), strict=False))


def _unit(columns: dict[str, ColumnPlan], name: str) -> str:
    return (columns[name].unit or "") if name in columns else ""


def _title(record: Record) -> str:
    stated = record.section.particulars.get("sample") or record.section.particulars.get("id")
    return stated.text if stated else _UNTITLED


def _refuse_split_decimals(records: list[Record], columns: dict[Table, dict[str, ColumnPlan]]) -> None:
    def fit(table: Table, figures: list[int], _: list[Cell], column: int) -> Fit:
        counts = squash(table.shape.headings.get(column, "")) in ("n", "replicates", "repeats")
        if counts or table.shape.fields.get(column) in ("laboratory", "sample"):
            return "certain"
        return "usual" if column in figures else "odd"

    faults: list[Fault] = []
    for table, row in (record.rows[0] for record in records):
        figures = [each.column for name, each in columns[table].items() if _is_a_figure(name)]
        faults += filter(None, [table.split_decimals.fault_in(row, figures, partial(fit, table, figures))])
    if faults:
        raise all_invalid(faults)


def _is_a_figure(name: str) -> bool:
    return name in _FIGURES or name.startswith("conditions/")


def _fields(cells: dict[str, Cell], numbers: Numbers) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, cell in cells.items():
        text = numbers.settled(cell) if _is_a_figure(name) else text_of(cell)
        if name.startswith("conditions/") and not is_no_result(text):
            fields.setdefault("conditions", {})[name.removeprefix("conditions/")] = text
        elif name.startswith("answers/"):
            if text.strip(" -–—"):
                fields.setdefault("answers", {})[name.removeprefix("answers/")] = text
        elif name in ("value", "laboratory") or not is_no_result(text):
            fields[name] = text
    fields["value"] = with_sign(fields.get("value", ""), fields.pop("sign", ""), "")
    if found := _WITH_A_UNIT.fullmatch(fields["value"]):
        fields["value"], fields["unit_in_value"] = found[1], found[2]
    return fields
