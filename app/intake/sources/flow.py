"""Flowing text and its tables as rows: a table's as they stand, and one for each line of other text."""

from dataclasses import dataclass, field, replace

from app.intake.grids import MOST_COLUMNS, Cell, Grid, Row
from app.intake.sources.appearance import Omissions
from app.intake.sources.parts import Content, NotRead
from app.intake.sources.text import cleaned, lines_of
from app.platform.problems import Problem

__all__ = ["Flow"]

_MOST_CELLS, _MOST_DEPTH = 2_000_000, 100


@dataclass
class _Table:
    cells: list[Cell] = field(default_factory=list)
    above: list[Cell] = field(default_factory=list)
    left_out: list[NotRead] = field(default_factory=list)
    spans: tuple[int, int] | None = None
    """How many columns and rows the open cell covers. With 0 rows it continues the cell above."""
    from_above: dict[int, tuple[int, Cell]] = field(default_factory=dict)
    """By column: for how many more rows a cell above goes on, and its text."""
    is_layout: bool = False
    """Whether the open cell holds another table, and so only arranges the page."""


class Flow:
    """Takes a document's text, tables, rows and cells in their order, and gives its content."""

    def __init__(self, tabs_part_cells: bool = False) -> None:
        self.tables: list[_Table] = []
        self.is_aligned = self.row_is_hidden = False
        self._tabs_part_cells, self._number, self._cell_count = tabs_part_cells, 0, 0
        self._rows: list[Row] = []
        self._loose: set[int] = set()
        self._hidden: set[int] = set()
        self._text: list[str] = []
        self._pieces: list[str | NotRead] = []
        self._not_read = Omissions()

    def content(self) -> Content:
        while self.tables:
            self.end_table()
        self._end_lines()
        grid = Grid(lambda: iter(self._rows), loose=self._loose, hidden_rows=self._hidden)
        is_all_text = len(self._loose) == len(self._rows) or self.is_aligned
        return Content([grid], lines_of(self._text) if is_all_text else (), not_read=self._not_read)

    def write(self, piece: str | NotRead) -> None:
        """Add text, or something that stands here and is not read. Runs that are left out together are one."""
        last = self._pieces[-1] if self._pieces else ""
        is_removed = isinstance(piece, NotRead) and piece.kind in ("struck", "invisible")
        if (
            isinstance(piece, NotRead)
            and isinstance(last, NotRead)
            and is_removed
            and last.kind == piece.kind
        ):
            self._pieces[-1] = replace(last, text=last.text[:1000] + piece.text)
        elif piece:
            self._pieces.append(piece)

    def tab(self, has_stops: bool) -> None:
        """Move to the next column. Without tab stops, several tabs only reach the same one."""
        self.is_aligned = self.is_aligned or not self.tables
        if has_stops or self._pieces[-1:] != ["\t"]:
            self.write("\t")

    def add_hidden_row(self, text: str) -> int:
        self._add([cleaned(text)], [], is_loose=True, is_hidden=True)
        return self._number

    def begin_table(self) -> None:
        if len(self.tables) >= _MOST_DEPTH:
            raise Problem(413, "nested_too_deeply", f"The file has tables nested over {_MOST_DEPTH} deep.")
        if self.tables:
            self.tables[-1].is_layout = True
        self._end_lines()
        self.tables.append(_Table())

    def end_table(self) -> None:
        self.end_row()
        self.tables.pop()

    def begin_cell(self, columns: int, rows: int) -> None:
        self.end_cell()
        self._end_lines()
        self.tables[-1].spans = min(max(columns, 1), MOST_COLUMNS), min(rows, MOST_COLUMNS)

    def end_cell(self) -> None:
        table = self.tables[-1]
        spans, table.spans = table.spans, None
        text = "".join(piece for piece in self._pieces if isinstance(piece, str))
        is_across_the_page = spans and spans[0] > 1 and not table.cells and text.strip().count("\n") > 1
        if spans is None or table.is_layout or is_across_the_page:
            table.is_layout = False
            self._end_lines()
            return
        self._fill_from_above(table)
        column = len(table.cells)
        table.left_out += [
            replace(piece, column=column) for piece in self._pieces if isinstance(piece, NotRead)
        ]
        self._pieces = []
        cell = table.above[column] if spans[1] == 0 and column < len(table.above) else cleaned(text)
        for offset in range(spans[0]):
            if spans[1] > 1:
                table.from_above[len(table.cells)] = spans[1] - 1, "" if offset else cell
            table.cells.append("" if offset else cell)
        self._cell_count += spans[0]
        if self._cell_count > _MOST_CELLS or len(table.cells) > MOST_COLUMNS:
            detail = f"The file has over {_MOST_CELLS:,} cells or {MOST_COLUMNS} columns. Save it as CSV."
            raise Problem(413, "workbook_too_large", detail)

    def end_row(self) -> None:
        self.end_cell()
        table = self.tables[-1]
        if table.cells:
            self._fill_from_above(table)
            self._add(table.cells, table.left_out, is_hidden=self.row_is_hidden)
            if not self.row_is_hidden:
                self._text.append("    ".join(map(str, table.cells)))
        table.above, table.cells, table.left_out, self.row_is_hidden = table.cells, [], [], False

    def _fill_from_above(self, table: _Table) -> None:
        while above := table.from_above.pop(len(table.cells), None):
            if above[0] > 1:
                table.from_above[len(table.cells)] = above[0] - 1, above[1]
            table.cells.append(above[1])
            self._cell_count += 1

    def _end_lines(self) -> None:
        lines: list[tuple[list[str], list[NotRead]]] = [([], [])]
        for piece in self._pieces:
            if isinstance(piece, NotRead):
                lines[-1][1].append(piece)
            else:
                first, *others = piece.split("\n")
                lines[-1][0].append(first)
                lines += [([other], []) for other in others]
        self._pieces = []
        for words, left_out in lines:
            self._text.append(line := "".join(words))
            is_parted = self._tabs_part_cells and "\t" in line.strip()
            cells = line.split("\t", MOST_COLUMNS - 1) if is_parted else [line]
            self._add([cleaned(cell) for cell in cells], left_out, is_loose=not is_parted)

    def _add(
        self, cells: list[Cell], left_out: list[NotRead], is_loose: bool = False, is_hidden: bool = False
    ) -> None:
        """Add a row. One whose whole text was left out keeps its number, unless that text has a hidden row."""
        self._number += any(cells) or any(entry.text.strip() and not entry.row for entry in left_out)
        for entry in left_out:
            self._not_read.add(replace(entry, row=self._number if any(cells) else entry.row or self._number))
        if any(cells):
            self._rows.append((self._number, cells))
            if is_loose:
                self._loose.add(self._number)
            if is_hidden:
                self._hidden.add(self._number)
