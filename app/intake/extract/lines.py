"""The lines of one record: each result with its name, unit, method and printed limits."""

import re
from functools import cache

from app.engine.notes import listed
from app.intake.conventions import Numbers
from app.intake.extract.drafts import Draft, Line, Printed, Stated
from app.intake.extract.records import Table
from app.intake.grids import Cell, Grid, Row, cell_at, quoted_row, text_at, text_of
from app.intake.plan import ColumnPlan, StatedResult
from app.intake.reasons import code_of
from app.intake.shapes import LIMIT_ROLES, Group
from app.intake.tags.labels import field_named, with_its_unit
from app.intake.tags.vocabulary import Vocabulary
from app.intake.tags.words import FAILING, OPINIONS
from app.platform.problems import Fault, quoted
from app.spelling.keys import squash
from app.spelling.names import APPEARANCE_NAMES, STATED_LIMIT, LineName, bare_unit, with_unit
from app.spelling.values import gives_no_figure, is_no_result, with_sign

__all__ = ["UNKNOWN", "Lines"]

UNKNOWN = "It is not a characteristic that we know. Say what it is in `rename`, or list it in `ignore`."
_DEGREES = re.compile(r"(?:^(?=[0-9.]+$)|(?<![0-9.])(?=[0-9.]+\s*(?:[°º℃]|deg|[CF]\b)))[0-9]+", re.IGNORECASE)
_Printed = tuple[Printed, ...]
_GUESSED = ("evidence", "stands_in")


class Lines:
    def __init__(self, vocabulary: Vocabulary, numbers: Numbers) -> None:
        self._vocabulary, self._catalogue, self._settled = vocabulary, vocabulary.catalogue, numbers.settled
        self._wide_columns = cache(self._wide_columns_of)

    def take(self, draft: Draft, table: Table, row: Row, sample: str | None) -> None:
        if table.shape.is_wide:
            self._take_wide(draft, table, row)
        else:
            for group in table.shape.groups:
                self._take_long(draft, table, group, row, sample)

    def take_stated(self, draft: Draft, grid: Grid, stated: StatedResult) -> None:
        """A result that the plan gives as it stands in the file. A correction of its cell comes first."""
        if not self._vocabulary.is_ignored(stated.name):
            named = self._vocabulary.line(stated.name) or LineName(stated.name)
            name = self._as_planned(stated.name, LineName(named.name, stated.unit, stated.method))
            text = grid.corrected.get((stated.row, stated.column), stated.value)
            draft.lines.append(Line(name, self._settled(text), grid, stated.row, stated.column))

    def _as_planned(self, said: str, name: LineName) -> LineName:
        planned = self._vocabulary.planned(said)
        return (
            LineName(name.name, planned.unit or name.unit, planned.method or name.method) if planned else name
        )

    def _wide_columns_of(self, table: Table) -> list[tuple[int, LineName, _Printed, Group | None]]:
        """For each result: its column, its name, its heading's limits, and its group if it has more columns."""
        columns = []
        for group in table.shape.groups:
            for column in group["value"]:
                said = column.characteristic or column.heading
                name = self._vocabulary.line(said) or LineName(said)
                name = with_unit(
                    self._catalogue, name._replace(method=column.method or name.method), column.unit
                )
                name = self._as_planned(said, self._as_planned(column.heading, name))
                printed: _Printed = tuple(
                    Printed("limit", each) for each in (column.limit or "").split("; ") if each
                )
                columns.append((column.column, name, printed, group if len(group.columns) > 1 else None))
        return columns

    def _take_wide(self, draft: Draft, table: Table, row: Row) -> None:
        (number, cells), grid, settled, lines = row, table.grid, self._settled, draft.lines
        width = len(cells)
        for column, name, printed, group in self._wide_columns(table):
            if column < width and (cell := cells[column]) != "":
                if group:
                    name, printed = self._described(name, group, cells), printed + self._printed(group, cells)
                lines.append(Line(name, settled(cell), grid, number, column, printed))

    def _described(self, name: LineName, group: Group, cells: list[Cell]) -> LineName:
        method = group.text(cells, "method")
        name = name if is_no_result(method) else name._replace(method=method)
        return with_unit(self._catalogue, name, bare_unit(group.text(cells, "unit")))

    def _printed(self, group: Group, cells: list[Cell], sample: str | None = None) -> _Printed:
        columns = ((role, e) for role in LIMIT_ROLES for e in group[role] if e.sample in (None, sample))
        found = (
            Printed(role, self._settled(cell_at(cells, each.column)), each.heading) for role, each in columns
        )
        return tuple(each for each in found if each.text)

    def _take_long(self, draft: Draft, table: Table, group: Group, row: Row, sample: str | None) -> None:
        (number, cells), grid = row, table.grid
        said = self._under_condition(group.name(cells, self._vocabulary), group.text(cells, "condition"))
        own = [each for each in group["value"] if sample in (None, each.sample or each.heading)]
        name, values = self._vocabulary.line(said), _values_in(cells, own, said)
        planned = self._vocabulary.planned(said)
        if self._vocabulary.is_ignored(said):
            return
        if sample and not name and (label := field_named(said)):
            for column, cell in values:
                draft.stated[label] = Stated(with_its_unit(said, text_of(cell)), grid, number, column.column)
            return
        if name is None or not values:
            if name and (printed := self._printed(group, cells, sample)):
                draft.limits.append(Line(self._described(name, group, cells), "", grid, number, 0, printed))
            if (said or values) and table.plan.purpose == "results":
                text = quoted_row([cell_at(cells, column) for column in group.columns])
                is_result = any(not _says_nothing(text_of(cell)) for _, cell in values)
                code, reason = ("no_figure", "It gives no figure.") if name else ("unknown_name", UNKNOWN)
                if planned and planned.why and code_of(planned.why) == "other_test":
                    code, reason, is_result = "other_test", planned.why.reason, False
                draft.unread.append(grid.unread(number, None, text, code, reason, is_result))
            return
        column = values[0][0]
        if len(values) > 1 and not table.plan.repeats:
            places = listed(
                f"{quoted(each.heading)} ({grid.in_words(number, each.column)})" for each, _ in values
            )
            detail = (
                f"There are results under {places}. Number the headings if they are repeats, as Result 1 and "
                "Result 2; otherwise skip all but one with `columns` or `ignore`."
            )
            draft.faults[""] = Fault("", detail, "ambiguous_column")
        sign, sign_heading = group.text(cells, "sign"), next((each.heading for each in group["sign"]), "")
        text = ";".join(with_sign(self._settled(cell), sign, sign_heading) for _, cell in values)
        name = self._described(name._replace(method=column.method or name.method), group, cells)
        name = name if group.text(cells, "unit") else with_unit(self._catalogue, name, column.unit)
        if (
            name.unit and " (" in name.unit and not self._catalogue.units_named(name.unit)
        ):  # as '85 (185)' in '°C (°F)'
            name, text = name._replace(unit=name.unit.partition(" (")[0]), text.partition(" (")[0]
        printed = self._printed(group, cells, sample)
        if beside_it := self._vocabulary.limit_after(text, self._vocabulary.ids(said)):
            text, printed = text.rpartition(" (")[0].strip(), (*printed, Printed("limit", beside_it))
        if in_its_name := STATED_LIMIT.search(said):
            printed += (Printed("limit", in_its_name[0].strip(" ,()[]")),)
        beside = (text_at(cells, each.column) for each in table.plan.columns if each.group == column.group)
        if not sample and any(squash(each) in FAILING for each in beside):
            printed += (Printed("ignore", "fails"),)
        name, is_by_evidence = (
            self._as_planned(said, name),
            bool(planned and code_of(planned.why) in _GUESSED),
        )
        own_name = "" if name.name in said else said
        draft.lines.append(Line(name, text, grid, number, column.column, printed, own_name, is_by_evidence))

    def _under_condition(self, name: str, condition: str) -> str:
        """A name with the temperature from a column beside it, if the characteristic depends on one."""
        degrees, line = _DEGREES.findall(condition)[:1], self._vocabulary.line(name)
        if not degrees or line is None or degrees[0] in line.name:
            return name
        depends = any("°C" in each.characteristic.name for each in self._catalogue.meanings(line.name))
        return f"{line.name} {condition} {line.unit or ''}".strip() if depends else name


def _says_nothing(text: str) -> bool:
    return is_no_result(text) or gives_no_figure(text)


def _values_in(cells: list[Cell], columns: list[ColumnPlan], name: str) -> list[tuple[ColumnPlan, Cell]]:
    """The filled result cells, without a laboratory's Pass or Fail beside them.

    A Fail with no figure must not be lost, nor an appearance's Pass.
    """
    filled = [(column, cell) for column in columns if (cell := cell_at(cells, column.column)) != ""]
    said = [squash(text_of(cell)) for _, cell in filled]
    return [each for each, word in zip(filled, said, strict=True) if word not in OPINIONS] or [
        each
        for each, word in zip(filled, said, strict=True)
        if word in FAILING or gives_no_figure(word) or squash(name) in APPEARANCE_NAMES
    ]
