"""A file's rows, gathered into one record for each sample or laboratory."""

from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from app.files.spool import Spool
from app.files.uploads import Allowance
from app.intake.conventions import Numbers
from app.intake.extract.split_decimals import SplitDecimals
from app.intake.grids import Grid, Row, Unread, quoted_row, text_at
from app.intake.plan import AsideKind, Plan, Purpose, Section, TablePlan
from app.intake.shapes import RowIndex, Shape
from app.intake.tags.labels import IDENTIFYING
from app.platform.problems import Problem

__all__ = ["Record", "Records", "Table"]

_MOST_ROWS_IN_A_REPORT, _MOST_LISTED = 400, 200
_UNITS_IN_A_NOTE = (
    "A unit is read only from a heading, a Unit column or the result itself. Set each column's `unit` in the plan, "
    "or correct the results, and then list this note in `ignore`."
)
_REASONS: dict[Purpose | AsideKind, str] = {
    "result": "It is outside the table.",
    "units": _UNITS_IN_A_NOTE,
    "remark": "It quotes a figure, but results are read only from tables.",
    "note": "It holds no result.",
    "history": "It is of an earlier bunkering or of another sample.",
    "delivery_note": "It is the delivery note's figure, and no result.",
    "advice": "It is advice, and no result.",
    "no_analysis": "It is of a quantity survey or a sludge report, and no analysis of the fuel.",
    "ignore": "You asked for it to be ignored.",
}


@dataclass(eq=False)
class Table:
    """A planned table in its grid."""

    shape: Shape
    grid: Grid
    split_decimals: SplitDecimals
    identity: dict[int, str]
    """The columns that tell one report from the next, each with the text that it last had."""
    seen: Counter[object] = field(default_factory=Counter)

    @property
    def plan(self) -> TablePlan:
        return self.shape.table


@dataclass(slots=True)
class Record:
    section: Section
    sample: str | None
    """Its column's, where each sample has one."""
    rows: list[tuple[Table, Row]]
    limits: list[tuple[Table, Row]]
    """The rows of its section's tables of limits."""
    of_the_note: list[tuple[Table, Row]]
    """And those of its section's tables of the delivery note's figures."""
    grid: Grid
    first_row: int


class Records:
    """Made by one pass over the file, which counts the records. Iterating then reads them back one by one."""

    def __init__(self, plan: Plan, grids: list[Grid], allowance: Allowance | None) -> None:
        self.numbers, self._plan, self._allowance = Numbers(plan), plan, allowance
        self.tables: list[Table] = []
        self.unread: list[Unread] = []
        self._order = {grid.part: place for place, grid in enumerate(grids)}
        sections = [each for each in plan.sections or () if each.part in self._order]
        self._sections = [Section("", 0), *sorted(sections, key=self._start_of)]
        self._starts = [self._start_of(section) for section in self._sections[1:]]
        self._spool = Spool[tuple[int, Row]]()
        self._offsets: dict[tuple[int, object, str | None], array[int]] = {}
        self._beside: dict[tuple[Purpose, int], list[tuple[Table, Row]]] = {}
        self._are_joined = any(table.extends for table in plan.tables)
        self._seen = Counter[object]()
        for grid in grids:
            self._read(grid)
        self._grids, used = {grid.part: grid for grid in grids}, {section for section, _, _ in self._offsets}
        for place, section in enumerate(self._sections[1:], start=1):
            document = plan.document_at(section.part, section.first_row)
            is_a_note = document is not None and document.kind == "delivery_note"
            if place not in used and (section.results or is_a_note or (plan.results and not self._offsets)):
                self._offsets[place, None, None] = array("Q")
        if len(used) < len({section for section, _, _ in self._offsets}):
            self._offsets = dict(sorted(self._offsets.items(), key=lambda each: each[0][0]))

    def _start_of(self, section: Section) -> tuple[int, int]:
        return self._order[section.part], section.first_row

    def __len__(self) -> int:
        return len(self._offsets)

    def __iter__(self) -> Iterator[Record]:
        for (section, _, sample), offsets in self._offsets.items():
            rows = [(self.tables[table], row) for table, row in map(self._spool.get, offsets)]
            limits, of_the_note = (
                self._beside.get(("limits", section)),
                self._beside.get(("delivery_note", section)),
            )
            own = self._sections[section]
            grid, first = (
                (rows[0][0].grid, rows[0][1][0]) if rows else (self._grids[own.part], own.first_row or 1)
            )
            yield Record(own, sample, rows, limits or [], of_the_note or [], grid, first)

    def _read(self, grid: Grid) -> None:
        shapes = [Shape(table) for table in self._plan.tables if table.part == grid.part]
        numbers = {shape: len(self.tables) + place for place, shape in enumerate(shapes)}
        self.tables += [self._table(shape, grid) for shape in shapes]
        self.unread += [each for shape in shapes for each in _columns_not_read(shape, grid)]
        index, order, listed = RowIndex(shapes, grid.part), self._order[grid.part], len(self.unread)
        for row in grid.rows():
            if shape := index.shape_of(row[0]):
                self._add(numbers[shape], row, bisect_right(self._starts, (order, row[0])))
        for aside in (each for each in self._plan.asides if each.part == grid.part):
            self.unread.append(
                grid.unread(
                    aside.row,
                    None,
                    aside.text,
                    aside.kind,
                    _REASONS[aside.kind],
                    aside.kind in ("result", "units"),
                )
            )
        self.unread[listed:] = sorted(self.unread[listed:], key=lambda each: each.at.row if each.at else 0)

    def _table(self, shape: Shape, grid: Grid) -> Table:
        names = ("sample",) if "sample" in shape.fields.values() else () if shape.is_wide else IDENTIFYING
        identity = {column: "" for column, name in shape.fields.items() if name in names}
        is_headed = any(shape.headings.values())
        split_decimals = SplitDecimals(grid, shape.width if is_headed else 0, self.numbers)
        return Table(shape, grid, split_decimals, identity, Counter() if shape.table.extends else self._seen)

    def _add(self, number: int, row: Row, section: int) -> None:
        table = self.tables[number]
        purpose = table.plan.purpose
        if purpose in ("limits", "delivery_note"):
            beside = self._beside.setdefault((purpose, section), [])
            beside += [(table, row)] if len(beside) < _MOST_ROWS_IN_A_REPORT else []
        if purpose != "results":
            if purpose != "limits" and len(self.unread) < 2 * _MOST_LISTED:
                self.unread.append(
                    table.grid.unread(row[0], None, quoted_row(row[1]), purpose, _REASONS[purpose])
                )
        else:
            table.split_decimals.see(row[1])
            offset, identity = self._spool.put((number, row)), self._identity(table, row, section)
            for sample in _samples_in(table.shape):
                self._keep(self._offsets.setdefault((section, identity, sample), array("Q")), offset, row[0])

    def _keep(self, offsets: "array[int]", offset: int, row: int) -> None:
        offsets.append(offset)
        if len(offsets) > _MOST_ROWS_IN_A_REPORT:
            detail = f"One report has over {_MOST_ROWS_IN_A_REPORT} rows by row {row}. Add a Sample column."
            raise Problem(413, "report_too_long", detail)
        if self._allowance and len(self._offsets) > self._allowance.reports:
            raise self._allowance.too_many()

    def _identity(self, table: Table, row: Row, section: int) -> object:
        """What a row shares with the others of its report. In a long table, a blank cell is the one above it."""
        if table.shape.is_wide and not self._are_joined:
            return len(self._offsets)
        for column, above in table.identity.items():
            table.identity[column] = text_at(row[1], column) or ("" if table.shape.is_wide else above)
        names = tuple(table.identity.values())
        if not table.shape.is_wide:
            return names, 1
        table.seen[section, names] += 1  # a row joins the one with the same name and turn in the table above
        return names, table.seen[section, names]


def _samples_in(shape: Shape) -> list[str | None]:
    if shape.table.orientation != "by_sample":
        return [None]
    return list(dict.fromkeys(each.sample or each.heading for each in shape.table.with_role("value")))


def _columns_not_read(shape: Shape, grid: Grid) -> Iterator[Unread]:
    table = shape.table
    for column in table.with_role("unknown", "ignore", "comparison", "limit", "min", "max"):
        if column.heading and table.purpose == "results":
            reason = column.why.reason if column.why and column.why.reason else "The plan does not use it."
            yield grid.unread(
                table.heading_rows[0] if table.heading_rows else 0,
                column.column,
                column.heading,
                column.role,
                reason,
            )
