"""Telling a row of results from the titles, limits, notes and further headings around it."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from app.batches.finding_layout import as_heading
from app.batches.headings import heading_of
from app.batches.labels import DATES, FAILING, GRADES, NUMBERED, field_named, is_not_a_sample
from app.batches.layout import Layout, Parts, is_figure, is_result, name_in
from app.batches.subheadings import with_units_of
from app.catalogue.index import Catalogue
from app.catalogue.spelling import squash
from app.files.rows import Cell, Row, cell_at, first_filled, text_of


def names_a_result(catalogue: Catalogue, cells: list[Cell], ignored: Collection[str]) -> bool:
    """Whether a row outside the table has a characteristic and a figure."""
    pieces = [piece.strip() for cell in cells[:12] for piece in text_of(cell).split(":", 1)]
    return any(map(is_figure, pieces)) and any(
        squash(each) not in ignored and heading_of(catalogue, each) for each in pieces
    )


@dataclass(frozen=True)
class RowKinds:
    catalogue: Catalogue
    layout: Layout
    ignored: Collection[str]

    def is_data(self, row: Row) -> bool:
        layout, cells = self.layout, row[1]
        start, first = first_filled(cells)
        label = field_named(first.partition(":")[0])
        if layout.is_long:
            has_a_line = any(self._has_a_line(cells, parts, start, label) for parts in layout.groups)
            return has_a_line and not self.as_heading(row)
        if (self.ignored and squash(first) in self.ignored) or self.is_labelled_as_no_sample(cells):
            return False
        held = (column for column in layout.value_columns if is_result(cell_at(cells, column)))
        if label in NUMBERED or ": " in first:
            return any(column > start + 1 or _is_measured(cells[column], label) for column in held)
        if next(held, None) is not None:
            return True
        values = [cell_at(cells, column) for column in layout.value_columns]
        fills_the_row = 2 * sum(cell != "" for cell in cells) > len(layout.headings) > 1
        return fills_the_row and not label and _are_short_answers(values) and not self.as_heading(row)

    def is_labelled_as_no_sample(self, cells: list[Cell]) -> bool:
        """As limits, units or totals. In the column for it, 'ISO 8217:2017 RMG 380' is only a sample's grade."""
        start, first = first_filled(cells)
        return is_not_a_sample(first, self.layout.fields.get(start) in GRADES)

    def _has_a_line(self, cells: list[Cell], parts: Parts, start: int, label: str | None) -> bool:
        name, values = (
            name_in(self.catalogue, cells, parts),
            [cell_at(cells, each) for each in parts["value"]],
        )
        if squash(name) in self.ignored:
            return False
        if heading_of(self.catalogue, name):
            return True
        if (label and parts["characteristic"][0] - start < 2) or is_not_a_sample(
            name or text_of(cells[start])
        ):
            return False
        described = any(cell_at(cells, n) != "" for part in ("unit", "method") for n in parts.get(part, ()))
        is_failed = any(squash(text_of(each)) in FAILING for each in values)
        return (
            is_failed
            or any(map(is_figure, values))
            or (described and ": " not in name and _are_short_answers(values))
        )

    def as_heading(self, row: Row) -> Literal["same", "other", "other units"] | None:
        """Whether it heads a table, and if so whether rows would be read alike under it and under the first."""
        layout, cells = self.layout, row[1]
        if any(is_figure(cell_at(cells, column)) for column in layout.value_columns):
            return None
        other = as_heading(self.catalogue, row, self.ignored)
        if other and (
            other.is_long or (not layout.is_long and len(other.known) >= min(2, len(layout.known)))
        ):
            return (
                "same"
                if _spelt(other.headings) == _spelt(layout.headings) or other.reads_like(layout)
                else "other"
            )
        joined = with_units_of(self.catalogue, layout, cells)
        return None if joined is None else "same" if joined == layout.results else "other units"


def _is_measured(cell: Cell, label: str | None) -> bool:
    """'IMO, 9074729' is a particular and 'Note: tested, 2 times' a note, but 'Seal, 0.52' is a sample."""
    text = text_of(cell)
    if label is None:
        return text[-1].isdigit()
    return (
        label not in ("quantity", *DATES) and not text.isdecimal() and is_figure(text) and text[-1].isdigit()
    )


def _are_short_answers(values: list[Cell]) -> bool:
    """Such as 'ND' or '0.9*', and not the pieces of a sentence that was split at its commas."""
    return any(values) and sum(text_of(cell).count(" ") for cell in values) <= len(values)


def _spelt(headings: list[str]) -> list[tuple[int, str]]:
    return [(column, text.casefold()) for column, text in enumerate(headings) if text]
