"""What a table with no telling title is for, judged beside the other tables of its report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from app.intake.grids import Grid, Row, quoted_row
from app.intake.labels import DATES
from app.intake.plan import Question, RowAside, TablePlan, option
from app.intake.propose.titles import HOLDS_RESULTS, IN_DOUBT
from app.intake.shapes import Shape

__all__ = ["Found", "settle_purposes"]

_OF_ANOTHER_BUNKERING = {*DATES, "port", "supplier", "vessel"}


@dataclass(eq=False)
class Found:
    """A table, and what the walk has seen of it."""

    shape: Shape
    grid: Grid
    ids: set[str] = field(default_factory=set)
    """The characteristics that it has."""
    sections: set[int] = field(default_factory=set)
    first_rows: list[Row] = field(default_factory=list)
    count: int = 0
    understood: int = 0
    """How many results of its first rows are plainly understood."""

    @property
    def table(self) -> TablePlan:
        return self.shape.table

    def index_in(self, tables: Sequence[TablePlan]) -> int:
        return next(place for place, table in enumerate(tables) if table is self.table)

    @property
    def is_headed(self) -> bool:
        return any(self.shape.headings.values())

    @property
    def names_samples(self) -> bool:
        return self.table.orientation == "by_sample" or "sample" in self.shape.fields.values()


def settle_purposes(
    tables: Sequence[Found], asides: list[RowAside], planned: list[TablePlan]
) -> Iterator[Question]:
    """Mark the tables that add to another, and set aside, with a question, those that rival a report's own."""
    results = [each for each in tables if each.table.purpose == "results" and each.count]
    for found in tables:
        if (found.table.purpose, found.table.why) == ("history", IN_DOUBT) and found.count:
            yield _set_aside(found, found.index_in(planned), asides)
    for found in results:
        if found.table.why != HOLDS_RESULTS:
            continue
        beside = [
            e
            for e in results
            if e is not found and e.sections & found.sections and e.table.purpose == "results"
        ]
        rival = next((other for other in beside if _yields_to(found, other, tables)), None)
        above = [other for other in beside if tables.index(other) < tables.index(found)]
        if rival:
            yield _set_aside(found, found.index_in(planned), asides)
        elif found.shape.is_wide and above and all(found.ids.isdisjoint(other.ids) for other in above):
            found.table.extends = True


def _yields_to(found: Found, other: Found, tables: Sequence[Found]) -> bool:
    """Whether a table is likely to hold other figures than those of the report in the `other` table."""
    if found.names_samples and other.names_samples and not _is_dated(found):
        return False
    if found.shape.is_wide and not other.shape.is_wide:
        return not found.ids.isdisjoint(other.ids) or found.count > 1 or _is_dated(found)
    is_repeated = not found.ids.isdisjoint(other.ids) and not other.shape.is_wide
    if not found.is_headed:
        return is_repeated and other.is_headed
    is_later = tables.index(found) > tables.index(other)
    return is_repeated and is_later and found.table.orientation == "by_sample" and not other.names_samples


def _is_dated(found: Found) -> bool:
    return found.shape.is_wide and not _OF_ANOTHER_BUNKERING.isdisjoint(found.shape.fields.values())


def _set_aside(found: Found, index: int, asides: list[RowAside]) -> Question:
    table, grid, (number, _) = found.table, found.grid, found.first_rows[0]
    table.purpose, table.why = "history", IN_DOUBT
    detail = (
        f"Nothing says for certain whose figures stand from {grid.in_words(number)} on. "
        "They were taken as those of another sample or of the delivery note, and not used."
    )
    if found.shape.is_wide:
        names = quoted_row([column.heading for column in table.with_role("value")])
        asides.append(RowAside(grid.part, number, "result", names))
    else:
        asides += [RowAside(grid.part, row, "result", quoted_row(cells)) for row, cells in found.first_rows]
    options = (
        option("They are not this sample's results", "tables", index, "purpose", value="ignore"),
        option("They are results", "tables", index, "purpose", value="results"),
    )
    return Question("table_purpose", detail, grid.place(number), options)
