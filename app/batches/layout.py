"""Finding a table's heading, its shape, and what each column holds."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from app.batches.headings import METHOD, Heading, bare_unit, heading_of, with_unit
from app.batches.labels import field_named, is_not_a_sample, part_named
from app.catalogue.index import Catalogue
from app.catalogue.spelling import squash
from app.evaluations.values import is_no_result, is_unfilterable, looks_like_figure
from app.files.rows import Cell, Row, cell_at, text_of

EXPECTED = (
    "A long table has headings such as Parameter and Result. A wide one has a column for each "
    "characteristic, such as Sulphur."
)
Parts = dict[str, list[int]]
"""The columns of a long table's characteristic, value, sign, unit and method."""


@dataclass
class Layout:
    """Columns are counted from zero."""

    row: int
    headings: list[str]
    other_rows: set[int] = field(default_factory=set)
    """A wide table's rows of units and of methods."""
    groups: list[Parts] = field(default_factory=list)
    """A long table has one, or several side by side."""
    results: dict[int, Heading] = field(default_factory=dict)
    """A wide table's columns."""
    companions: dict[tuple[int, str], int] = field(default_factory=dict)
    """The columns such as 'Sulphur unit', by the result's column and the part that they give."""
    fields: dict[int, str] = field(default_factory=dict)
    skipped: dict[int, str] = field(default_factory=dict)
    """Known not to hold results, each with the reason."""

    @property
    def is_long(self) -> bool:
        return not self.results

    @cached_property
    def value_columns(self) -> list[int]:
        return [*self.results, *(column for parts in self.groups for column in parts["value"])]

    def reads_like(self, other: "Layout") -> bool:
        """Whether a row gives the same results under either heading."""
        return all(
            getattr(self, each) == getattr(other, each)
            for each in ("groups", "results", "companions", "fields")
        )

    @property
    def known(self) -> set[int]:
        in_groups = (column for parts in self.groups for columns in parts.values() for column in columns)
        return {*in_groups, *self.results, *self.companions.values(), *self.fields, *self.skipped}


def is_figure(cell: Cell) -> bool:
    return not isinstance(cell, str) or looks_like_figure(cell)


def is_result(cell: Cell) -> bool:
    return cell != "" and (is_figure(cell) or is_no_result(text_of(cell)) or is_unfilterable(text_of(cell)))


def find_layout(
    catalogue: Catalogue, head: Sequence[Row], columns: str | None, ignored: Collection[str]
) -> Layout | None:
    if columns:
        return _as_given(catalogue, head, columns, ignored)
    best: Layout | None = None
    for place, row in enumerate(head):
        layout = as_heading(catalogue, row, ignored)
        if layout and layout.is_long:
            return layout
        below = head[place + 1 :]
        has_results = layout and any(
            is_result(cell_at(cells, n)) for _, cells in below for n in layout.results
        )
        if layout and has_results and (not best or len(layout.known) > len(best.known)):
            best = layout
            _take_in_units(catalogue, layout, [*head[max(place - 1, 0) : place], *below[:5]])
    return best


def as_heading(catalogue: Catalogue, row: Row, ignored: Collection[str]) -> Layout | None:
    """The layout that a row would give, unless it is a line such as 'Sulphur, 0.52'."""
    number, cells = row
    if 2 * sum(map(is_figure, cells)) > len(cells):
        return None
    layout = _layout(catalogue, number, [text_of(cell) for cell in cells], ignored)
    return None if layout and len(layout.results) == 1 and any(map(is_result, cells)) else layout


def _as_given(
    catalogue: Catalogue, head: Sequence[Row], columns: str, ignored: Collection[str]
) -> Layout | None:
    """The table starts at the first row with a result where the caller says that there is one."""
    layout = _layout(catalogue, 0, [each.strip() for each in columns.split(",")], ignored)
    for number, cells in head:
        if (
            layout
            and not field_named(text_of(cells[0]))
            and any(is_result(cell_at(cells, n)) for n in layout.value_columns)
        ):
            return replace(layout, row=number - 1)
    return None


def _layout(
    catalogue: Catalogue, number: int, headings: list[str], ignored: Collection[str]
) -> Layout | None:
    layout = Layout(number, headings)
    is_long = {"characteristic", "value"} <= {part_named(each) for each in headings}
    parts: Parts = {}
    for column, text in enumerate(headings):
        part, name = part_named(text), field_named(text)
        if text == "-" or squash(text) in ignored:
            layout.skipped[column] = "You asked for it to be ignored."
        elif part == "limit" or (is_long and squash(text) in ("specification", "standard", "bdn")):
            layout.skipped[column] = (
                "Limits and figures for comparison are not used: the specification's are."
            )
        elif is_long and part:
            if part == "characteristic" and {"characteristic", "value"} <= set(parts):
                layout.groups.append(parts)
                parts = {}
            parts.setdefault(part, []).append(column)
        elif name:
            layout.fields[column] = name
        elif not is_long and (heading := heading_of(catalogue, text)):
            layout.results[column] = heading
    layout.groups += [parts] if {"characteristic", "value"} <= set(parts) else []
    for column, text in enumerate(headings) if layout.results else ():
        _take_in_companion(catalogue, layout, column, text)
    return layout if layout.results or layout.groups else None


def _take_in_companion(catalogue: Catalogue, layout: Layout, column: int, text: str) -> None:
    """'Sulphur unit' belongs to the sulphur column, and a bare 'Unit' to the result on its left."""
    found = re.fullmatch(r"(.*?)[\W_]*(unit|method)s?\W*", text, re.IGNORECASE)
    if found is None or column in layout.known:
        return
    meant = catalogue.meanings(found[1]) if found[1] else None
    owners = [
        n
        for n, each in layout.results.items()
        if (catalogue.meanings(each.name) == meant if found[1] else n < column)
    ]
    if owners:
        layout.companions[max(owners), squash(found[2])] = column


def with_units_of(catalogue: Catalogue, layout: Layout, cells: list[Cell]) -> dict[int, Heading] | None:
    """A wide table's headings with a row of units taken in. None if it is not such a row."""
    texts = {column: bare_unit(text_of(cell_at(cells, column))) for column in layout.results}
    joined = {column: with_unit(catalogue, layout.results[column], text) for column, text in texts.items()}
    bare = [with_unit(catalogue, Heading(""), text).unit for text in texts.values() if text and text != "1"]
    has_unit = any(catalogue.units_named(each) for each in bare if each)
    return joined if has_unit and not any(looks_like_figure(each or "") for each in bare) else None


def _take_in_units(catalogue: Catalogue, layout: Layout, around: Sequence[Row]) -> None:
    """Rows of units and of methods, just above the heading or between it and the first sample."""
    for number, cells in around:
        texts = {column: text_of(cell_at(cells, column)) for column in layout.results}
        if joined := with_units_of(catalogue, layout, cells):
            layout.results = joined
        elif number > layout.row and any(METHOD.match(text) for text in texts.values()):
            layout.results = {
                n: each._replace(method=bare_unit(texts[n]) or each.method)
                for n, each in layout.results.items()
            }
        elif number < layout.row or is_not_a_sample(next(text_of(cell) for cell in cells if cell != "")):
            continue
        else:
            return
        layout.other_rows.add(number)
