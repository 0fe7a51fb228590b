"""The detectors for laboratory reports: what heads a table, and which rows are its results."""

from collections.abc import Sequence
from itertools import takewhile

from app.intake.grids import Cell, Row, cell_at, first_filled, quoted_row, text_at, text_of
from app.intake.layout.rows import is_a_line
from app.intake.plan import ColumnPlan, Role, TablePlan
from app.intake.propose.long_tables import NOT_RESULTS, line_in, long_table
from app.intake.propose.subheadings import (
    is_not_a_sample,
    stacked_headings,
    take_limits,
    take_subheadings,
    with_units,
)
from app.intake.propose.wide_tables import wide_table
from app.intake.reasons import detected
from app.intake.shapes import LIMIT_ROLES, Group, Shape
from app.intake.tags.headings import role_of
from app.intake.tags.labels import DATES, GRADES, NUMBERED, field_named, is_label
from app.intake.tags.vocabulary import Kind, Vocabulary, is_figure, is_result
from app.intake.tags.words import FAILING
from app.platform.problems import invalid
from app.spelling.keys import squash

__all__ = ["ReportTables"]

_NEAR = 5
"""A name with a figure this few cells to its right begins a line, and heads no column."""
_FIRST_LINE_WITHIN = 6
"""Rows beneath a heading that has no Result, among which a known test must stand."""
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
_BY_ITS_CELLS = detected("contents", "It has no heading, and was told by what it holds.")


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

    def is_a_heading(self, cells: list[Cell]) -> bool:
        texts = [text_of(cell) for cell in cells]
        roles = set(map(self.role_of, texts))
        if any(self.vocabulary.kind_of(text) == "method" and not self.role_of(text) for text in texts):
            return False
        describes = len(roles & {"unit", "method", *LIMIT_ROLES})
        has_its_words = ("characteristic" in roles and len(roles) > 1) or describes + ("value" in roles) > 1
        return (
            has_its_words and not self.vocabulary.are_a_line(texts) and not is_a_line(texts, self.vocabulary)
        )

    def table_with(self, headings: Sequence[str]) -> TablePlan | None:
        long = long_table(self.vocabulary, headings, ())
        return long if long and long.with_role("value") else wide_table(self.vocabulary, headings)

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
        own = list(takewhile(lambda each: not self._heads_results(each[1]), below))
        table = self._wide(texts) if 2 * sum(map(is_figure, texts)) <= len(texts) else None
        if (table is None or self._heads_results(row[1])) and (long := self._long_at(number, texts, below)):
            return long
        if table is None:
            return None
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

    def _heads_results(self, cells: list[Cell]) -> bool:
        roles = {self.role_of(text_of(cell)) for cell in cells}
        return {"characteristic", "value"} <= roles and not any(map(is_figure, cells))

    def _long_at(self, number: int, texts: list[str], below: Sequence[Row]) -> TablePlan | None:
        """A row heads a long table by its own words, or by standing just above the lines of one."""
        vocabulary, rows = self.vocabulary, [number]
        if sum(map(bool, texts)) < 2 or vocabulary.are_a_line(texts) or is_a_line(texts, vocabulary):
            return None
        has_its_words, first = self.is_a_heading(list(texts)), next(filter(None, texts))
        beneath = [text_of(cell) for cell in below[0][1]] if below else []
        stacked = stacked_headings(texts, beneath) if beneath and has_its_words else None
        if stacked and not any(map(vocabulary.line, beneath)):
            texts, rows, below = stacked, [number, below[0][0]], below[1:]
        own = [cells for _, cells in takewhile(lambda each: not self.is_a_heading(each[1]), below)]
        lines = [line_in(vocabulary, cells) is not None for cells in own[:_FIRST_LINE_WITHIN]]
        if not has_its_words:
            named = [text for text in texts[texts.index(first) + 1 :] if text]
            is_of_samples = field_named(first) in ("sample", "id", "some_date") and len(named) > 1
            is_a_form = (
                any(map(field_named, named))
                if is_of_samples
                else any(
                    is_label(e.partition(":")[0]) and not role_of(e) and field_named(e) != "laboratory"
                    for e in texts
                )
            )
            if (
                is_a_form
                or not any(lines[: 1 + is_of_samples])
                or max(len(each.split()) for each in texts) > 8
            ):
                return None
            texts = texts + [""] * (max(map(len, own)) - len(texts))
        table = long_table(vocabulary, texts, own)
        if table is None or not (any(lines) or self._heads_results(list(texts))):
            return None
        table.heading_rows = rows
        is_headed = has_its_words or sum(lines) > 3 or all(each.heading for each in table.with_role("value"))
        return table if is_headed and (has_its_words or table.with_role("value")) else None

    def table_without_heading(
        self, cells: list[Cell], beneath: Sequence[list[Cell]] = ()
    ) -> TablePlan | None:
        """Lines in the same columns are told together. A lone one needs, for each name, one figure that is no limit."""
        if beneath and (table := long_table(self.vocabulary, (), [cells, *beneath])):
            return (
                table
                if line_in(self.vocabulary, cells) or is_a_line(list(map(text_of, cells)), self.vocabulary)
                else None
            )
        columns: list[ColumnPlan] = []
        group = -1
        for place, cell in enumerate(cells):
            text = text_of(cell)
            kind = self.vocabulary.kind_of(text.strip("() ") if text[:1] == "(" and len(text) > 4 else text)
            is_named = kind == "text" and (line_in(self.vocabulary, cells) or [None])[0] == place
            role = "characteristic" if is_named else _BY_KIND.get(kind)
            group += role == "characteristic"
            if text and (role is None or group < 0 or self.vocabulary.is_ignored(text)):
                return None
            if text and role:
                why = NOT_RESULTS if role == "limit" else _BY_ITS_CELLS
                columns.append(ColumnPlan.model_construct(column=place, role=role, group=group, why=why))
        figures, ids = (
            [each for each in columns if each.role == "value"],
            (line_in(self.vocabulary, cells) or (0, frozenset[str]()))[1],
        )
        usual = [
            each for each in figures if self.vocabulary.is_a_usual_limit(ids, text_at(cells, each.column))
        ]
        if (
            not group
            and len(figures) == 2
            and len(usual) == 1
            and any(each.role == "unit" or each.role == "ignore" for each in columns)
        ):
            usual[0].role, usual[0].why = "limit", NOT_RESULTS
        if [column.group for column in columns if column.role == "value"] != list(range(group + 1)):
            return None
        return TablePlan.model_construct(orientation="long", columns=columns)

    def is_data(self, shape: Shape, cells: list[Cell]) -> bool:
        start, first = first_filled(cells)
        label = field_named(first.partition(":")[0])
        if shape.is_wide:
            return self._is_a_sample(shape, cells, start, first, label)
        if sum(map(is_figure, cells[shape.width :])) > 1 and len(self.vocabulary.ids(first)) != 1:
            return False  # a heating table's run of viscosities or temperatures
        has_a_line = any(self._has_a_line(shape, group, cells, start, label) for group in shape.groups)
        return has_a_line and not self._is_heading(shape, cells)

    def _is_heading(self, shape: Shape, cells: list[Cell]) -> bool:
        if any(is_figure(text := text_at(cells, n)) or text[:1].isdigit() for n in shape.figures):
            return False
        table = self._wide([text_of(cell) for cell in cells])
        if (
            table is None
            or self._heads_results(cells)
            or not (len(table.with_role("value")) > 1 or table.fields)
        ):
            return self.is_a_heading(cells) and not any(
                self.vocabulary.kind_of(text_of(e)) == "name" for e in cells[:1]
            )
        names = {self.vocabulary.ids(column.heading) for column in table.with_role("value")}
        return shape.is_wide or len(names) > len(shape.groups) or bool(table.fields)

    def _is_a_sample(
        self, shape: Shape, cells: list[Cell], start: int, first: str, label: str | None
    ) -> bool:
        if self.vocabulary.is_ignored(first) or is_not_a_sample(first, shape.fields.get(start) in GRADES):
            return False
        if first == "-" and all(cell in ("", "-") for cell in cells):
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
        if label == "quantity" and self.vocabulary.is_unit(group.text(cells, "unit")):
            return True  # no quantity is in a test's unit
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
            if shape.is_wide
            or self.vocabulary.line(group.name(cells, self.vocabulary))
            or line_in(self.vocabulary, cells)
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
