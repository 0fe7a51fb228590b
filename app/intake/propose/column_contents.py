"""Settling the columns of a long table that its heading leaves open, by what its first rows hold."""

import re
from collections.abc import Sequence

from app.intake.grids import Cell, Row, text_at
from app.intake.labels import NUMBERED, field_named, is_commentary, is_counter, is_label
from app.intake.plan import ColumnPlan, TablePlan, detected, taken_as
from app.intake.propose.column_roles import NOT_RESULTS, long_table, role_of
from app.intake.shapes import LIMIT_ROLES
from app.intake.vocabulary import Vocabulary, is_figure, is_result

__all__ = ["MAY_NUMBER_LINES", "ONLY_FIGURES", "settled"]

MAY_NUMBER_LINES = detected("It was taken to tell samples apart, but may only tell the lines apart.")
ONLY_FIGURES = detected("Its heading is not one that we know, but no other column holds the results.")
_FIRST_LINE_WITHIN = 6
"""Rows beneath a heading that is not certain, among which a known characteristic must stand."""
_DATE = re.compile(
    r"\b[0-9]{1,4}[-/. ](?:[0-9]{1,2}|[A-Za-z]{3,9})[-/. ][0-9]{2,4}\b|\b[A-Za-z]{3,9}[ -]20[0-9]{2}\b"
)
_SAYS_RESULT = re.compile(r"(?:test )?results?\b[\s,:-]*", re.IGNORECASE)


def settled(vocabulary: Vocabulary, table: TablePlan, below: Sequence[Row]) -> TablePlan | None:
    """The table with those columns' roles. None if the rows beneath show that it is no table."""
    rows = list(_own_rows(vocabulary, below))
    if not table.with_role("characteristic") and not _find_names(vocabulary, table, rows):
        return None
    names = [each.column for each in table.with_role("characteristic")]
    is_line = [any(vocabulary.line(text_at(cells, n)) for n in names) for cells in rows]
    lines = [cells for cells, known in zip(rows, is_line, strict=True) if known]
    for column in table.columns:
        _settle(vocabulary, table, column, lines, names)
    if table.orientation == "long":
        return table
    return _with_samples(vocabulary, table, lines) if any(is_line[:_FIRST_LINE_WITHIN]) else None


def _own_rows(vocabulary: Vocabulary, below: Sequence[Row]) -> list[list[Cell]]:
    """Those before the next heading."""
    rows: list[list[Cell]] = []
    for _, cells in below:
        other = None if any(map(is_figure, cells)) else long_table(vocabulary, [str(cell) for cell in cells])
        if other and other.with_role("characteristic") and len(other.with_role("unknown")) < len(cells) - 1:
            break
        rows.append(cells)
    return rows


def _find_names(vocabulary: Vocabulary, table: TablePlan, rows: list[list[Cell]]) -> bool:
    """Above the names there may be nothing, or the section's title."""
    for column in table.columns[:3]:
        is_free = column.role in ("unknown", "comparison") or column.field == "sample"
        if is_free and any(
            vocabulary.line(text_at(cells, column.column)) for cells in rows[:_FIRST_LINE_WITHIN]
        ):
            column.role, column.field, column.why = "characteristic", None, detected("It holds their names.")
            return True
    return False


def _settle(
    vocabulary: Vocabulary, table: TablePlan, column: ColumnPlan, lines: list[list[Cell]], names: list[int]
) -> None:
    texts = {text for cells in lines if (text := text_at(cells, column.column))}
    field, kinds = field_named(column.heading), {vocabulary.kind_of(text) for text in texts} - {"blank"}
    if (
        column.role == "limit"
        and field
        and texts
        and all(map(vocabulary.catalogue.grade_names.mentioned, texts))
    ):
        column.role, column.field, column.why = "particular", field, detected("It names the grade.")
    elif column.role in ("limit", "unknown") and kinds == {"method"} and not table.with_role("method"):
        column.role, column.why = "method", detected("It holds test methods.")
    elif column.role == "unknown" and 2 * sum(vocabulary.kind_of(text) == "limit" for text in texts) > len(
        texts
    ):
        column.role, column.why = "limit", detected(f"Its cells are marked as limits. {NOT_RESULTS}")
    elif column.role == "unknown" and table.orientation == "long" and _DATE.search(column.heading):
        column.role, column.why = "comparison", detected(f"It is headed by a date. {NOT_RESULTS}")
    elif (
        column.field and column.field not in NUMBERED and table.orientation == "long" and kinds == {"figure"}
    ):
        column.role, column.field, column.why = (
            "unknown",
            None,
            detected("It holds figures, but is no Result column."),
        )
    elif column.field in ("id", "some_date") and "sample" not in table.fields.values():
        characteristics = {text_at(cells, names[0]) for cells in lines}
        if min(len(texts), len(characteristics)) > 1 and len(lines) in (len(characteristics), len(texts)):
            if len(texts) > 3 and texts == {str(n + 1) for n in range(len(texts))}:
                column.role, column.field, column.why = "ignore", None, detected("It numbers the lines.")
            else:
                column.why = MAY_NUMBER_LINES


def _with_samples(vocabulary: Vocabulary, table: TablePlan, lines: list[list[Cell]]) -> TablePlan | None:
    """Each column of figures under a heading of its own is a sample. With none, it is a table of limits."""
    first_name = table.with_role("characteristic")[0].column
    figures = [
        column
        for column in table.columns[first_name + 1 :]
        if (column.role == "unknown" or column.field in ("sample", "vessel", "supplier"))
        and column.heading
        and not is_counter(column.heading)
        and (not is_commentary(column.heading) or re.search("[0-9]", column.heading))
        and any(is_figure(text_at(cells, column.column) or "-") for cells in lines)
        and 2 * sum(is_result(text_at(cells, column.column) or "-") for cells in lines) >= len(lines)
    ]
    for column in figures:
        rest = _SAYS_RESULT.sub("", column.heading).strip("()[] ")
        is_a_unit = vocabulary.is_unit(rest) and len(rest) > 1
        if not is_a_unit and re.search(r"[°%]|\w/[a-z]|\bppm\b", rest):
            return None  # a unit among words that we do not know
        column.role, column.field = "value", None
        if is_a_unit:
            column.unit, column.why = rest, detected("It is headed by the results' unit.")
        elif len(figures) == 1:
            column.sample, column.why = None if is_label(rest) else rest, ONLY_FIGURES
        else:
            column.sample, column.why = rest, detected("It holds figures, under a sample's name.")
    if len(figures) < 2:
        table.orientation = "long"
    if not figures:
        table.purpose, table.why = "limits", taken_as("limits", "it has no results.")
    has_limits = any(role_of(column.heading) in LIMIT_ROLES for column in table.columns)
    return table if figures or (has_limits and not table.with_role("unknown")) else None
