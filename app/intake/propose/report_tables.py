"""The detectors for laboratory reports: what heads a table, and which rows are its results."""

from collections.abc import Sequence
from itertools import takewhile

from app.intake.grids import Cell, Row, cell_at, first_filled, quoted_row, text_at, text_of
from app.intake.labels import DATES, GRADES, NUMBERED, field_named, is_label
from app.intake.plan import ColumnPlan, Role, TablePlan, detected
from app.intake.propose.column_contents import settled
from app.intake.propose.column_roles import NOT_RESULTS, long_table, role_of, wide_table
from app.intake.propose.subheadings import (
    is_not_a_sample,
    stacked_headings,
    take_limits,
    take_subheadings,
    with_units,
)
from app.intake.propose.titles import topic_of
from app.intake.regions.rows import Topic
from app.intake.shapes import Group, Shape
from app.intake.vocabulary import FAILING, Kind, Vocabulary, is_figure, is_result
from app.platform.problems import invalid
from app.spelling.keys import squash

__all__ = ["ReportTables"]

_NEAR = 5
"""A name with a figure this few cells to its right begins a line, and heads no column."""
_BY_KIND: dict[Kind, Role] = {
    "name": "characteristic",
    "figure": "value",
    "word": "value",
    "unit": "unit",
    "method": "method",
    "limit": "limit",
    "opinion": "ignore",
    "blank": "ignore",
}
_BY_ITS_CELLS = detected("It has no heading, and was told by what it holds.")


class ReportTables:
    expected = (
        "A report has a line for each result, under headings such as Parameter and Result; "
        "or a column for each characteristic, such as Sulphur."
    )
    has_particulars = True

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary

    def role_of(self, text: str) -> Role | None:
        return role_of(self.vocabulary.meant(text))

    def title_of(self, text: str) -> Topic | None:
        is_a_name = self.vocabulary.kind_of(text) != "text" or role_of(text) in ("characteristic", "method")
        return None if is_a_name or not text[:1].isupper() else topic_of(text)

    def table_headed(self, texts: Sequence[str]) -> TablePlan | None:
        texts = [self.vocabulary.meant(text) for text in texts]
        long, wide = long_table(self.vocabulary, texts), self._wide(texts)
        if long and (long.orientation == "long" or wide is None):
            return long
        return wide if wide and (len(wide.with_role("value")) > 1 or wide.fields) else long

    def table_with(self, headings: Sequence[str]) -> TablePlan | None:
        long = long_table(self.vocabulary, headings)
        is_whole = long and long.orientation == "long" and long.with_role("characteristic")
        return long if is_whole else wide_table(self.vocabulary, headings)

    def _wide(self, texts: Sequence[str]) -> TablePlan | None:
        """None for a line such as 'Sulphur, 0.52' or 'Aluminium, Al, mg/kg', whose names head nothing."""
        table = wide_table(self.vocabulary, texts)
        values = table.with_role("value") if table else []
        follows = [texts[column.column + 1] for column in values if column.column + 1 < len(texts)]
        near = [text for column in values for text in texts[column.column + 1 : column.column + _NEAR]]
        has_a_result = any(is_result(text) and text != "-" for text in (texts if len(values) == 1 else near))
        is_described = any(self.vocabulary.kind_of(text) in ("method", "word") for text in follows) or (
            len({self.vocabulary.ids(column.heading) for column in values}) == 1
            and any(self.vocabulary.kind_of(text) == "unit" for text in follows)
        )
        return None if has_a_result or is_described else table

    def table_at(self, row: Row, above: Row | None, below: Sequence[Row]) -> TablePlan | None:
        number, texts = row[0], [text_of(cell) for cell in row[1]]
        if table := self._long_at(number, texts, below):
            return table
        table = self._wide(texts) if 2 * sum(map(is_figure, texts)) <= len(texts) else None
        if table is None:
            return self._transposed_at(number, texts, below)
        own = list(takewhile(lambda each: not self._heads_a_long_table(each[1]), below))
        values = [column.column for column in table.with_role("value")]
        if not any(is_result(cell_at(cells, n)) for _, cells in own for n in values):
            return None
        if sum(map(bool, texts)) == 1 and self._is_in_a_list(above, below):
            return None
        table.heading_rows = [number]
        take_subheadings(self.vocabulary, table, above, own)
        following: list[Cell] = next((cells for n, cells in own if n not in table.heading_rows), [""])
        better = self._wide([text_of(cell) for cell in following])
        is_a_title = better and len(better.with_role("value", "particular")) > len(values) + len(table.fields)
        is_a_line = len(values) == 1 and self.vocabulary.line(text_at(following, values[0]))
        return None if is_a_title or is_a_line else table

    def _is_in_a_list(self, above: Row | None, below: Sequence[Row]) -> bool:
        """Whether a lone name is one of several, as in text that has each cell on a line of its own."""
        is_after_a_result = above is not None and self.vocabulary.kind_of(quoted_row(above[1])) not in (
            "text",
            "unit",
        )
        return is_after_a_result or any(
            self.vocabulary.kind_of(quoted_row(cells)) == "name" for _, cells in below
        )

    def _heads_a_long_table(self, cells: list[Cell]) -> bool:
        table = None if any(map(is_figure, cells)) else long_table(self.vocabulary, list(map(text_of, cells)))
        return table is not None and table.orientation == "long" and bool(table.with_role("characteristic"))

    def _long_at(self, number: int, texts: list[str], below: Sequence[Row]) -> TablePlan | None:
        table = long_table(self.vocabulary, texts)
        if table is None:
            return None
        table.heading_rows = [number]
        stacked = stacked_headings(texts, [text_of(cell) for cell in below[0][1]]) if below else None
        is_a_heading = stacked and not any(map(self.vocabulary.line, map(text_of, below[0][1])))
        if stacked and is_a_heading and (other := long_table(self.vocabulary, stacked)):
            table, other.heading_rows, below = other, [number, below[0][0]], below[1:]
        return settled(self.vocabulary, table, below)

    def _transposed_at(self, number: int, texts: list[str], below: Sequence[Row]) -> TablePlan | None:
        """A row such as 'Sample, A, B' heads a column for each sample, if the lines beneath fill them all."""
        named = [n for n, text in enumerate(texts) if text and not role_of(text)][1:]
        if (
            len(named) < 2
            or field_named(texts[0]) not in ("sample", "id")
            or any(field_named(texts[n]) for n in named)
        ):
            return None
        lines = [cells for _, cells in below if self.vocabulary.line(text_at(cells, 0))][:2]
        if not lines or not all(is_result(cell_at(cells, n)) for cells in lines for n in named):
            return None
        table = long_table(self.vocabulary, ["Parameter", *texts[1:]])
        if table:
            table.heading_rows, table.columns[0].heading = [number], texts[0]
        return table and settled(self.vocabulary, table, below)

    def table_without_heading(self, cells: list[Cell]) -> TablePlan | None:
        """Only a line with one figure for each name: of two bare figures, either could be the limit."""
        columns: list[ColumnPlan] = []
        group = -1
        for place, cell in enumerate(cells):
            text = text_of(cell)
            kind = self.vocabulary.kind_of(text.strip("() ") if text[:1] == "(" and len(text) > 4 else text)
            role = _BY_KIND.get(kind)
            group += role == "characteristic"
            if text and (role is None or group < 0 or self.vocabulary.is_ignored(text)):
                return None
            if text and role:
                why = detected(NOT_RESULTS) if role == "limit" else _BY_ITS_CELLS
                columns.append(ColumnPlan.model_construct(column=place, role=role, group=group, why=why))
        if [column.group for column in columns if column.role == "value"] != list(range(group + 1)):
            return None
        return TablePlan.model_construct(orientation="long", columns=columns)

    def is_data(self, shape: Shape, cells: list[Cell]) -> bool:
        start, first = first_filled(cells)
        label = field_named(first.partition(":")[0])
        if shape.is_wide:
            return self._is_a_sample(shape, cells, start, first, label)
        has_a_line = any(self._has_a_line(shape, group, cells, start, label) for group in shape.groups)
        return has_a_line and not self._is_heading(shape, cells)

    def _is_heading(self, shape: Shape, cells: list[Cell]) -> bool:
        if any(is_figure(cell_at(cells, column)) for column in shape.figures):
            return False
        table = self.table_headed([text_of(cell) for cell in cells])
        if table is None or table.orientation != "wide":
            return table is not None
        names = {self.vocabulary.ids(column.heading) for column in table.with_role("value")}
        return shape.is_wide or len(names) > len(shape.groups) or bool(table.fields)

    def _is_a_sample(
        self, shape: Shape, cells: list[Cell], start: int, first: str, label: str | None
    ) -> bool:
        if self.vocabulary.is_ignored(first) or is_not_a_sample(first, shape.fields.get(start) in GRADES):
            return False
        held = (column for column in shape.values if is_result(cell_at(cells, column)))
        if label in NUMBERED or ": " in first:
            return any(column > start + 1 or _is_measured(cells[column], label) for column in held)
        if next(held, None) is not None:
            return not (start not in shape.fields and self.table_without_heading(cells))
        values = [cell_at(cells, column) for column in shape.values]
        fills_the_row = 2 * sum(cell != "" for cell in cells) > shape.width > 1
        is_units = with_units(self.vocabulary, shape.table, cells) is not None
        return (
            fills_the_row
            and not (label or is_units)
            and _are_short(values)
            and not self._is_heading(shape, cells)
        )

    def _has_a_line(
        self, shape: Shape, group: Group, cells: list[Cell], start: int, label: str | None
    ) -> bool:
        name = group.name(cells, self.vocabulary)
        values = [cell_at(cells, each.column) for each in group["value"]]
        described = [text for role in ("unit", "method") if (text := group.text(cells, role))]
        if self.vocabulary.is_ignored(name) or not group["characteristic"]:
            return False
        if self.vocabulary.line(name):  # unless its figure stands elsewhere, as in a list with other columns
            is_elsewhere = not any(map(is_figure, values)) and any(map(is_figure, described))
            return not (is_elsewhere and self.table_without_heading(cells))
        if label and group["characteristic"][0].column - start < 2:
            return shape.table.orientation == "by_sample" and sum(cell != "" for cell in values) > 1
        if is_not_a_sample(name or text_of(cells[start])) or is_label(name):
            return False
        is_failed = any(squash(text_of(each)) in FAILING for each in values)
        return (
            is_failed
            or any(map(is_figure, values))
            or bool(described and ": " not in name and _are_short(values))
        )

    def take_further_heading(self, shape: Shape, row: Row) -> bool:
        if not shape.is_wide:
            return False
        names = with_units(self.vocabulary, shape.table, row[1])
        if names and names != [(e.characteristic, e.unit, e.method) for e in shape.table.with_role("value")]:
            detail = (
                f"Row {row[0]} changes the units beneath the results. Put units just beneath their heading."
            )
            raise invalid("second_table", "", detail)
        return names is not None or take_limits(self.vocabulary, shape.table, row[1])

    def count_results(self, shape: Shape, cells: list[Cell]) -> int:
        return sum(
            self.vocabulary.kind_of(text_at(cells, column.column)) in ("figure", "word")
            for group in shape.groups
            if shape.is_wide or self.vocabulary.line(group.name(cells, self.vocabulary))
            for column in group["value"]
        )


def _is_measured(cell: Cell, label: str | None) -> bool:
    """'IMO, 9074729' is a particular and 'Note: tested, 2 times' a note, but 'Seal, 0.52' is a sample."""
    text = text_of(cell)
    if label is None:
        return text[-1].isdigit()
    return (
        label not in ("quantity", *DATES) and not text.isdecimal() and is_figure(text) and text[-1].isdigit()
    )


def _are_short(values: list[Cell]) -> bool:
    """Such as 'ND' or 'see note', and not the pieces of a sentence that was split at its commas."""
    return any(values) and sum(text_of(cell).count(" ") for cell in values) <= len(values)
