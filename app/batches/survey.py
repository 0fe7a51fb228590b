"""The first pass over a table: which rows make which report, and how the file writes numbers and dates."""

import re
from array import array
from collections.abc import Collection

from app.batches.labels import DATES, IDENTIFYING
from app.batches.layout import Layout, is_figure
from app.batches.particulars import Blocks
from app.batches.row_kinds import RowKinds, names_a_result
from app.batches.schemas import BatchOptions
from app.catalogue.index import Catalogue
from app.catalogue.spelling import squash
from app.files.conventions import Dates, Numbers
from app.files.reading import Table
from app.files.rows import MOST_LISTED, Cell, Row, Spool, Unread, cell_at, place_of, quoted_row, text_of
from app.files.slips import Slips
from app.files.uploads import WITH_KEY, Allowance
from app.platform.problems import Problem, invalid

_MOST_ROWS_IN_A_REPORT = 400
_MOST_ROWS_IN_A_WIDE_SHEET = WITH_KEY.reports + 1000
"""A workbook is slow to read, so one with more is refused unread."""
_IN_FAHRENHEIT = re.compile(r"\bin\s+(?:°\s?F|deg\w*\.? F|Fahrenheit)\b", re.IGNORECASE)


class Survey:
    def __init__(
        self,
        catalogue: Catalogue,
        table: Table,
        layout: Layout,
        options: BatchOptions,
        ignored: Collection[str],
    ) -> None:
        self.catalogue, self.layout, self._table, self.ignored = catalogue, layout, table, ignored
        self.numbers, self.dates = Numbers(options.decimal), Dates(options.date_order)
        self.spool: Spool[Row] = Spool()
        self.blocks = Blocks()
        self.reports: dict[tuple[int, object], array[int]] = {}
        """The offsets in the spool of each report's rows, by its block and what tells it from the others."""
        self.unread: list[Unread] = []
        self.strays: list[Unread] = []
        """Results outside the table, which could belong to any report."""
        self.grades: set[str] = set()
        """Those that titles, headings and notes mention."""
        self.slips = Slips(table.delimiter, len(layout.headings), self.numbers)
        self._kinds = RowKinds(catalogue, layout, ignored)
        self._unlisted, self._tables = 0, 1
        self._other_heading: int | None = None
        self._date_columns = [column for column, name in layout.fields.items() if name in DATES]
        names = ("sample",) if "sample" in layout.fields.values() else IDENTIFYING
        self._identity = {column: "" for column, name in layout.fields.items() if name in names}

    def read(self, allowance: Allowance) -> None:
        layout, table = self.layout, self._table
        if not layout.is_long and table.least_rows > _MOST_ROWS_IN_A_WIDE_SHEET:
            raise allowance.too_many()
        for each in table.unread:
            (self.strays if each.looks_like_result else self.unread).append(each)
        for _, cells in table.elsewhere:
            self._note_grades(cells)
        self._list_columns()
        for row in table.rows:
            number = row[0]
            if number == layout.row:
                self.blocks.end_preamble()
            elif number in layout.other_rows:
                continue
            elif number > layout.row and self._kinds.is_data(row):
                self._add(row)
                if len(self.reports) > allowance.reports:
                    raise allowance.too_many()
            else:
                self._set_aside(row)
        self.blocks.finish(self._tables)
        for block in self.blocks.all:
            for name in block.keys() & DATES:
                self.dates.see(block[name].cell)
        self.unread += self.blocks.unread[:MOST_LISTED]
        if self._unlisted:
            self.unread.append(Unread("further rows", "", f"{self._unlisted} more rows hold no result."))

    def _list_columns(self) -> None:
        layout, known = self.layout, self.layout.known
        for column, text in enumerate(layout.headings):
            if text and (column in layout.skipped or column not in known):
                reason = layout.skipped.get(column, "The heading is not one that we know.")
                self.unread.append(Unread(place_of(layout.row, column), text[:200], reason))
                self._note_grades([text])

    def _note_grades(self, cells: list[Cell]) -> None:
        self.grades |= self.catalogue.grade_names.mentioned(" ".join(map(text_of, cells)))

    def _add(self, row: Row) -> None:
        layout, (number, cells) = self.layout, row
        if self._other_heading:
            raise _second_table(self._other_heading)
        if self.blocks.has_pending:
            self.blocks.settle()
        self.slips.see(cells)
        width = len(cells)
        self.numbers.see([cells[column] for column in layout.value_columns if column < width])
        for column in self._date_columns:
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
        heading = self._kinds.as_heading(row) if is_below else None
        if heading == "other units":
            raise _second_table(number)
        self._other_heading = number if heading == "other" else self._other_heading
        self._tables += heading is not None
        is_limits = is_below and any(map(is_figure, cells)) and self._kinds.is_labelled_as_no_sample(cells)
        left = cells if heading or is_limits else self.blocks.take(row)
        if not left:
            return
        self._note_grades(left)
        text = quoted_row(left)
        if len(self.strays) < MOST_LISTED and (
            reason := None if is_limits else self._why_it_matters(left, text)
        ):
            self.strays.append(Unread(place_of(number), text, reason, True))
        elif len(self.unread) < MOST_LISTED:
            self.unread.append(Unread(place_of(number), text, "It holds no result."))
        else:
            self._unlisted += 1

    def _why_it_matters(self, cells: list[Cell], text: str) -> str | None:
        if _IN_FAHRENHEIT.search(text) and squash(text) not in self.ignored:
            return "A unit is read only from a heading, a Unit column or the result itself."
        return "It is outside the table." if names_a_result(self.catalogue, cells, self.ignored) else None


def _second_table(row: int) -> Problem:
    detail = (
        f"Row {row} changes the headings or units. Put units just beneath the heading, "
        "and send each table as a file of its own."
    )
    return invalid("second_table", "", detail)
