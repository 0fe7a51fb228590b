"""The first pass over a table: which rows make which report, and how the file writes numbers and dates."""

from array import array
from collections.abc import Collection

from app.batches.headings import heading_of
from app.batches.labels import DATES, IDENTIFYING, NUMBERED, field_named, is_not_a_sample
from app.batches.layout import Layout, Parts, as_heading, is_figure, is_result, with_units_of
from app.batches.particulars import Blocks, particulars_in
from app.batches.schemas import BatchOptions
from app.catalogue.index import Catalogue
from app.catalogue.spelling import squash
from app.files.conventions import Dates, Numbers
from app.files.reading import Table
from app.files.rows import (
    MOST_LISTED,
    Cell,
    Row,
    Spool,
    Unread,
    cell_at,
    place_of,
    quoted_row,
    text_of,
)
from app.files.slips import Slips
from app.files.uploads import Allowance
from app.platform.problems import Problem, invalid

_MOST_ROWS_IN_A_REPORT = 400


def names_a_result(catalogue: Catalogue, cells: list[Cell], ignored: Collection[str]) -> bool:
    """Whether a row outside the table has a characteristic and a figure."""
    pieces = [piece.strip() for cell in cells[:12] for piece in text_of(cell).split(":", 1)]
    return any(map(is_figure, pieces)) and any(
        squash(each) not in ignored and heading_of(catalogue, each) for each in pieces
    )


class Survey:
    def __init__(
        self,
        catalogue: Catalogue,
        table: Table,
        layout: Layout,
        options: BatchOptions,
        ignored: Collection[str],
    ) -> None:
        self.catalogue, self.layout, self._table, self._ignored = catalogue, layout, table, ignored
        self.numbers, self.dates = Numbers(options.decimal), Dates(options.date_order)
        self.spool: Spool[Row] = Spool()
        self.blocks = Blocks()
        self.reports: dict[tuple[int, object], array[int]] = {}
        """The offsets in the spool of each report's rows, by its block and what tells it from the others."""
        self.unread: list[Unread] = []
        self.strays: list[Unread] = []
        """Results outside the table, which could belong to any report."""
        self.slips = Slips(table.delimiter, len(layout.headings), self.numbers)
        self._unlisted = 0
        self._other_heading: int | None = None
        names = ("sample",) if "sample" in layout.fields.values() else IDENTIFYING
        self._identity = {column: "" for column, name in layout.fields.items() if name in names}

    def read(self, allowance: Allowance) -> None:
        layout, table = self.layout, self._table
        for each in table.unread:
            (self.strays if each.looks_like_result else self.unread).append(each)
        self._list_columns()
        for row in table.rows:
            number = row[0]
            if number == layout.row or number in layout.other_rows:
                continue
            if number > layout.row and self._is_data(row):
                self._add(row)
                if len(self.reports) > allowance.reports:
                    raise allowance.too_many()
            else:
                self._set_aside(row)
        self.blocks.settle(at_end=True)
        self.unread += self.blocks.unread[:MOST_LISTED]
        if self._unlisted:
            self.unread.append(Unread("further rows", "", f"{self._unlisted} more rows hold no result."))

    def _list_columns(self) -> None:
        layout, known = self.layout, self.layout.known
        for column, text in enumerate(layout.headings):
            if text and (column in layout.skipped or column not in known):
                reason = layout.skipped.get(column, "The heading is not one that we know.")
                self.unread.append(Unread(place_of(layout.row, column), text[:200], reason))

    def _is_data(self, row: Row) -> bool:
        layout, cells = self.layout, row[1]
        start, first = next((column, text_of(cell)) for column, cell in enumerate(cells) if cell != "")
        label = field_named(first.partition(":")[0])
        if layout.is_long:
            return any(
                self._has_a_line(cells, parts, start, label) for parts in layout.groups
            ) and not self._heads_a_table(row)
        if first[:1].isalpha() and (squash(first) in self._ignored or is_not_a_sample(first)):
            return False
        held = (column for column in layout.value_columns if is_result(cell_at(cells, column)))
        if (
            label in NUMBERED or ": " in first
        ):  # 'IMO, 9074729' is a particular, but a sample may be named Vessel
            return any(column > start + 1 for column in held)
        if any(True for _ in held):
            return True
        values = [cell_at(cells, column) for column in layout.value_columns]
        fills_the_row = 2 * sum(cell != "" for cell in cells) > len(layout.headings) > 1
        return fills_the_row and not label and _are_short_answers(values) and not self._heads_a_table(row)

    def _has_a_line(self, cells: list[Cell], parts: Parts, start: int, label: str | None) -> bool:
        column, values = parts["characteristic"][0], [cell_at(cells, each) for each in parts["value"]]
        name = text_of(cell_at(cells, column))
        if squash(name) in self._ignored:
            return False
        if heading_of(self.catalogue, name):
            return True
        if (label and column - start < 2) or (not name and is_not_a_sample(text_of(cells[start]))):
            return False
        described = any(cell_at(cells, n) != "" for part in ("unit", "method") for n in parts.get(part, ()))
        return any(map(is_figure, values)) or (described and ": " not in name and _are_short_answers(values))

    def _heads_a_table(self, row: Row) -> bool:
        """Also notes the row if the rows beneath it would be misread under the first heading."""
        layout, (number, cells) = self.layout, row
        if any(is_figure(cell_at(cells, column)) for column in layout.value_columns):
            return False
        other, joined = (
            as_heading(self.catalogue, row, self._ignored),
            with_units_of(self.catalogue, layout, cells),
        )
        if other and (
            other.is_long or (not layout.is_long and len(other.known) >= min(2, len(layout.known)))
        ):
            if _spelt(other.headings) != _spelt(layout.headings) and not other.reads_like(layout):
                self._other_heading = number
            return True
        if joined and joined != layout.results:
            self._other_heading = number
        return joined is not None

    def _add(self, row: Row) -> None:
        layout, (number, cells) = self.layout, row
        if self._other_heading:
            detail = f"Row {self._other_heading} changes the headings or units. Send each table as a file of its own."
            raise invalid("second_table", "", detail)
        if self.blocks.pending:
            self.blocks.settle()
        self.slips.see(cells)
        self.numbers.see([cells[column] for column in layout.value_columns if column < len(cells)])
        for column, name in layout.fields.items():
            if name in DATES:
                self.dates.see(cell_at(cells, column))
        key = (len(self.blocks.all) - 1, self._key(cells) if layout.is_long else number)
        rows = self.reports.setdefault(key, array("Q"))
        rows.append(self.spool.put(row))
        if len(rows) > _MOST_ROWS_IN_A_REPORT:
            detail = (
                f"One report has over {_MOST_ROWS_IN_A_REPORT} rows by row {number}. Add a Sample column."
            )
            raise Problem(413, "report_too_long", detail)

    def _key(self, cells: list[Cell]) -> object:
        """A blank cell is the one above it."""
        for column, above in self._identity.items():
            self._identity[column] = text_of(cell_at(cells, column)) or above
        return tuple(self._identity.values())

    def _set_aside(self, row: Row) -> None:
        number, cells = row
        is_below = number > self.layout.row
        is_heading = is_below and self._heads_a_table(row)
        is_limits = (
            is_below
            and any(map(is_figure, cells))
            and is_not_a_sample(next(text_of(c) for c in cells if c != ""))
        )
        found, left = ([], cells) if is_heading or is_limits else particulars_in(row)
        self.blocks.pending += found
        for name, stated in found:
            if name in DATES:
                self.dates.see(stated.cell)
        if not left:
            return
        if (
            len(self.strays) < MOST_LISTED
            and not is_limits
            and names_a_result(self.catalogue, left, self._ignored)
        ):
            self.strays.append(Unread(place_of(number), quoted_row(left), "It is outside the table.", True))
        elif len(self.unread) < MOST_LISTED:
            self.unread.append(Unread(place_of(number), quoted_row(left), "It holds no result."))
        else:
            self._unlisted += 1


def _are_short_answers(values: list[Cell]) -> bool:
    """Such as 'ND' or '0.9*', and not the pieces of a sentence that was split at its commas."""
    return any(values) and sum(text_of(cell).count(" ") for cell in values) <= len(values)


def _spelt(headings: list[str]) -> list[tuple[int, str]]:
    return [(column, text.casefold()) for column, text in enumerate(headings) if text]
