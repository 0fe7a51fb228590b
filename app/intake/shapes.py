"""A planned table, arranged for reading its rows."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

from app.intake.grids import Cell, text_at
from app.intake.plan import ColumnPlan, Role, TablePlan
from app.intake.tags.labels import NOTE_FIGURES
from app.intake.tags.vocabulary import Vocabulary

__all__ = ["LIMIT_ROLES", "Group", "RowIndex", "Shape"]

LIMIT_ROLES: tuple[Role, ...] = ("limit", "min", "max")
_OF_A_LINE = {"characteristic", "value", "sign", "unit", "method", "condition", *LIMIT_ROLES}


@dataclass(slots=True)
class Group:
    """The columns that make one line of a row."""

    by_role: dict[Role, list[ColumnPlan]] = field(default_factory=dict)

    def __getitem__(self, role: Role) -> list[ColumnPlan]:
        return self.by_role.get(role, [])

    def text(self, cells: list[Cell], role: Role) -> str:
        """The first filled cell with this role."""
        return next((text for each in self[role] if (text := text_at(cells, each.column))), "")

    def name(self, cells: list[Cell], vocabulary: Vocabulary) -> str:
        """What the line is a result of. Beside Parameter, a column headed Test may only number the rows."""
        names = [text_at(cells, each.column) for each in self["characteristic"]]
        return next(filter(vocabulary.line, names), "") or max(names, key=len, default="")

    @property
    def columns(self) -> list[int]:
        return sorted(each.column for columns in self.by_role.values() for each in columns)


class Shape:
    def __init__(self, table: TablePlan) -> None:
        self.table, self.is_wide, self.fields = table, table.orientation == "wide", table.fields
        groups: dict[int, Group] = {}
        for column in table.columns:
            if column.role in _OF_A_LINE:
                groups.setdefault(column.group, Group()).by_role.setdefault(column.role, []).append(column)
        self.groups = list(groups.values())
        self.values = [each.column for each in table.with_role("value")]
        self.figures = self.values or [each.column for each in table.with_role(*LIMIT_ROLES)]
        """The columns that make a row a line: its results, or in a table of limits those."""
        self.of_the_note = [e for e in table.columns if e.field in NOTE_FIGURES and e.role != "particular"]
        self.headings = {each.column: each.heading for each in table.columns}
        self.known = {each.column for each in table.columns if each.role != "unknown"}
        self.width = max(self.headings, default=-1) + 1


class RowIndex:
    """Finds the table that a row of one part belongs to."""

    def __init__(self, shapes: Iterable[Shape], part: str) -> None:
        own = [shape for shape in shapes if shape.table.part == part]
        ranges = [(each.first, each.last, shape) for shape in own for each in shape.table.rows or ()]
        self._ranges = sorted(ranges, key=lambda each: each[0])
        self._firsts = [first for first, _, _ in self._ranges]
        self.heading_rows = {row for shape in own for row in shape.table.heading_rows}

    def shape_of(self, row: int) -> Shape | None:
        place = bisect_right(self._firsts, row) - 1
        is_inside = place >= 0 and row <= self._ranges[place][1] and row not in self.heading_rows
        return self._ranges[place][2] if is_inside else None
