"""What a table with no telling title is for, judged beside the other tables of its report."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from app.intake.grids import Grid, Row, quoted_row
from app.intake.plan import RowAside, TablePlan, taken_as
from app.intake.propose.long_tables import NOT_RESULTS, is_a_methods_number
from app.intake.propose.note_figures import OF_THE_NOTE
from app.intake.propose.titles import IN_DOUBT
from app.intake.questions import Question, option
from app.intake.reasons import code_of
from app.intake.shapes import Shape
from app.intake.tags.headings import role_of
from app.intake.tags.labels import DATES
from app.intake.tags.vocabulary import Vocabulary

__all__ = ["Found", "settle_purposes"]

_OF_ANOTHER_BUNKERING = {*DATES, "port", "supplier", "vessel"}
_ON_A_NOTE = {"density_15", "viscosity_50", "viscosity_40", "sulphur", "flash_point", "water", "pour_point"}


@dataclass(eq=False)
class Found:
    """A table, and what the walk has seen of it."""

    shape: Shape
    grid: Grid
    figures: dict[str, str] = field(default_factory=dict)
    """The characteristics that it has, each with its first result."""
    sections: set[int] = field(default_factory=set)
    first_rows: list[Row] = field(default_factory=list)
    count: int = 0
    understood: int = 0
    """How many results of its first rows are plainly understood."""

    @property
    def table(self) -> TablePlan:
        return self.shape.table

    @property
    def ids(self) -> set[str]:
        return set(self.figures)

    def index_in(self, tables: Sequence[TablePlan]) -> int:
        return next(place for place, table in enumerate(tables) if table is self.table)

    @property
    def is_headed(self) -> bool:
        return any(self.shape.headings.values())

    @property
    def names_samples(self) -> bool:
        return self.table.orientation == "by_sample" or "sample" in self.shape.fields.values()


def settle_purposes(
    vocabulary: Vocabulary, tables: Sequence[Found], asides: list[RowAside], planned: list[TablePlan]
) -> Iterator[Question]:
    """Mark the tables that add to another, and set aside, with a question, those that rival a report's own."""
    _as_a_specification(vocabulary, [e for e in tables if e.table.purpose == "results" and not e.is_headed])
    results = [each for each in tables if each.table.purpose == "results" and each.count]
    for found in tables:
        is_in_doubt = (found.table.purpose, code_of(found.table.why)) == ("history", "in_doubt")
        if is_in_doubt and found.count and not any(_is_beside(found, other) for other in results):
            yield _set_aside(found, found.index_in(planned), asides)
    for found in results:
        if code_of(found.table.why) != "holds_results":
            continue
        beside = [
            e
            for e in results
            if e is not found and e.sections & found.sections and e.table.purpose == "results"
        ]
        rival = next((other for other in beside if _yields_to(found, other, tables)), None)
        above = [other for other in beside if tables.index(other) < tables.index(found)]
        if any(_is_beside(found, other) for other in beside):
            continue
        if rival:
            yield _set_aside(found, found.index_in(planned), asides)
        elif found.shape.is_wide and above and all(found.ids.isdisjoint(other.ids) for other in above):
            found.table.extends = True


def _as_a_specification(vocabulary: Vocabulary, lists: Sequence[Found]) -> None:
    """Lists with no heading hold no results, if nearly all of their figures are grades' limits or methods' numbers."""
    figures = [(text, frozenset([id])) for found in lists for id, text in found.figures.items()]
    others = sum(vocabulary.is_a_usual_limit(ids, text) for text, ids in figures)
    numbers = sum(is_a_methods_number(vocabulary, *each) for each in figures)
    for found in (
        lists if others >= max(0.85 * len(figures), 6) or numbers >= max(0.7 * len(figures), 3) else ()
    ):
        found.table.purpose = "limits"
        found.table.why = taken_as(
            "limits", "only_limits", "its figures are limits, or the numbers of methods."
        )
        for column in found.table.with_role("value"):
            column.role, column.why = "ignore", NOT_RESULTS


def _is_beside(found: Found, other: Found) -> bool:
    """Give a small table its purpose if it only repeats the `other`, compares it with the note, or is on heating."""
    table, own = found.table, found.ids
    is_less = 0 < len(own) < len(other.ids)
    if not is_less or other.names_samples or other.shape.is_wide:
        return False
    if all("viscosity" in id for id in own) and any(
        "temp" in each.heading.lower() or role_of(each.heading) == "condition" for each in table.columns
    ):
        table.purpose, table.why = (
            "advice",
            taken_as("advice", "heating", "it gives viscosities at temperatures."),
        )
    elif (
        not found.shape.is_wide
        and own <= other.ids
        and any(OF_THE_NOTE.search(each.heading) for each in table.with_role("comparison"))
    ):
        table.purpose, table.why = (
            "delivery_note",
            taken_as("delivery_note", "comparison", "it compares results with the note."),
        )
        for column in table.with_role("value"):
            column.role, column.why = "comparison", NOT_RESULTS
    elif (
        found.shape.is_wide
        and found.count == 1
        and all(_digits(found.figures[id]) == _digits(other.figures[id]) for id in own & other.ids)
        and len(own & other.ids) > len(own - other.ids)
    ):
        table.purpose, table.why = (
            "advice",
            taken_as("advice", "summary", "it repeats figures of the main table."),
        )
    return code_of(table.why) in ("heating", "comparison", "summary")


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text.partition(" ")[0]))


def _yields_to(found: Found, other: Found, tables: Sequence[Found]) -> bool:
    """Whether a table is likely to hold other figures than those of the report in the `other` table."""
    if found.names_samples and other.names_samples and not _is_dated(found):
        return False
    if found.shape.is_wide and not other.shape.is_wide:
        return not found.ids.isdisjoint(other.ids) or found.count > 1 or _is_dated(found)
    is_repeated = not found.ids.isdisjoint(other.ids) and not other.shape.is_wide
    if found.ids <= _ON_A_NOTE and len(found.ids) < len(other.ids) > 5:
        return is_repeated
    if not found.is_headed:
        return is_repeated and other.is_headed and len(found.ids) <= len(other.ids)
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
