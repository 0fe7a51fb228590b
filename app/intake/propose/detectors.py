"""What the walk through a file asks of the kind of table that it is looking for."""

from collections.abc import Sequence
from typing import Protocol

from app.intake.grids import Cell, Row
from app.intake.layout.rows import Tags
from app.intake.plan import TablePlan
from app.intake.shapes import Shape

__all__ = ["Detectors"]


class Detectors(Tags, Protocol):
    """There is one set for laboratory reports, and one for a round's results."""

    expected: str
    """What such a table looks like, for the refusal when there is none."""
    has_particulars: bool
    """Whether labels, titles and notes say anything beyond which sample a table is of."""

    def table_at(self, row: Row, above: Row | None, below: Sequence[Row]) -> TablePlan | None:
        """The table that this row heads, with all of its `heading_rows`."""

    def is_a_heading(self, cells: list[Cell]) -> bool:
        """Whether a row heads a table by its own words, whatever stands beneath it."""

    def table_with(self, headings: Sequence[str]) -> TablePlan | None:
        """The table that the caller's own headings make."""

    def table_without_heading(
        self, cells: list[Cell], beneath: Sequence[list[Cell]] = ()
    ) -> TablePlan | None:
        """The table that this row would be a line of, by what its cells and those in the same columns beneath hold."""

    def is_data(self, shape: Shape, cells: list[Cell]) -> bool: ...

    def take_further_heading(self, shape: Shape, row: Row) -> bool:
        """Take a row among the data, such as one of limits, into the table's heading. False if it is none."""

    def count_results(self, shape: Shape, cells: list[Cell]) -> int:
        """How many results of a data row are plainly understood."""
