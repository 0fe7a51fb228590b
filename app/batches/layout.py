"""A table's shape, and what each of its columns holds."""

from dataclasses import dataclass, field
from functools import cached_property

from app.batches.headings import Heading, heading_of
from app.catalogue.index import Catalogue
from app.evaluations.values import is_no_result, is_unfilterable, looks_like_figure
from app.files.rows import Cell, cell_at, text_of

COMPARISON = "Limits and figures for comparison are not used: the specification's are."
Parts = dict[str, list[int]]
"""The columns of a long table's characteristic, value, sign, unit, method and condition."""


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
    doubtful_split: str | None = None
    """The heading of a column that parts a long table into samples, but may only tell its lines apart."""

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


def name_in(catalogue: Catalogue, cells: list[Cell], parts: Parts) -> str:
    """What a long table's row is a result of. Beside Parameter, a column headed Test may only number the rows."""
    names = [text_of(cell_at(cells, column)) for column in parts["characteristic"]]
    known = (each for each in names if heading_of(catalogue, each))
    return names[0] if len(names) == 1 else next(known, max(names, key=len))
