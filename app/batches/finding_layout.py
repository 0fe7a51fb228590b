"""Finding a table's heading, and so its layout."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from app.batches.headings import STATED_LIMIT, heading_of, result_unit
from app.batches.labels import field_named, part_named
from app.batches.layout import COMPARISON, Layout, Parts, is_figure, is_result, name_in
from app.batches.subheadings import take_in_subheadings
from app.catalogue.index import Catalogue
from app.catalogue.spelling import squash
from app.files.rows import Row, cell_at, text_of

EXPECTED = (
    "A long table has headings such as Parameter and Result. A wide one has a column for each "
    "characteristic, such as Sulphur. One with a column for each sample must be transposed."
)


def find_layout(
    catalogue: Catalogue, head: Sequence[Row], columns: str | None, ignored: Collection[str]
) -> Layout | None:
    if columns:
        return _as_given(catalogue, head, columns, ignored)
    best: Layout | None = None
    for place, row in enumerate(head):
        layout = as_heading(catalogue, row, ignored)
        below = head[place + 1 :]
        if layout and layout.is_long:
            _settle_vague_columns(catalogue, layout, below)
            return layout
        has_results = layout and any(
            is_result(cell_at(cells, n)) for _, cells in below for n in layout.results
        )
        if layout and has_results and (not best or len(layout.known) > len(best.known)):
            best = layout
            take_in_subheadings(catalogue, layout, [*head[max(place - 1, 0) : place], *below[:5]])
    return best


def as_heading(catalogue: Catalogue, row: Row, ignored: Collection[str]) -> Layout | None:
    """The layout that a row would give, unless it is a line such as 'Sulphur, 0.52'."""
    number, cells = row
    if 2 * sum(map(is_figure, cells)) > len(cells):
        return None
    layout = _layout(catalogue, number, [text_of(cell) for cell in cells], ignored)
    return None if layout and len(layout.results) == 1 and any(map(is_result, cells)) else layout


def _settle_vague_columns(catalogue: Catalogue, layout: Layout, below: Sequence[Row]) -> None:
    """By what a long table's first rows hold: Specification may name the grade, and ID or Date only the line."""
    lines = [(name_in(catalogue, cells, layout.groups[0]), cells) for _, cells in below]
    lines = [(name, cells) for name, cells in lines if heading_of(catalogue, name)]
    names = {name for name, _ in lines}
    for column, heading in enumerate(layout.headings):
        texts = {text for _, cells in lines if (text := text_of(cell_at(cells, column)))}
        name = field_named(heading)
        names_grades = texts and all(map(catalogue.grade_names.mentioned, texts))
        tells_lines_apart = min(len(texts), len(names)) > 1 and len(lines) in (len(names), len(texts))
        if name == "specification" and names_grades and layout.skipped.get(column) == COMPARISON:
            layout.fields[column] = name
            del layout.skipped[column]
        elif name in ("id", "some_date") and tells_lines_apart and "sample" not in layout.fields.values():
            if len(texts) > 3 and texts == {str(n + 1) for n in range(len(texts))}:
                layout.fields.pop(column, None)  # it numbers the lines
            elif column in layout.fields:
                layout.doubtful_split = heading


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
    named = ["value" if result_unit(catalogue, each) else part_named(each) for each in headings]
    is_long = {"characteristic", "value"} <= set(named)
    parts: Parts = {}
    for column, text in enumerate(headings):
        part, name = named[column], field_named(text)
        if text == "-" or squash(text) in ignored:
            layout.skipped[column] = "You asked for it to be ignored."
        elif not is_long and STATED_LIMIT.search(text) and (heading := heading_of(catalogue, text)):
            layout.results[column] = heading
        elif (part == "limit" and (is_long or not name)) or (is_long and squash(text) in ("standard", "bdn")):
            layout.skipped[column] = COMPARISON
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
