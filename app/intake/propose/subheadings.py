"""The further rows of a heading: units, methods, limits, or Result and Limit beneath each name."""

import re
from collections.abc import Sequence

from app.intake.grids import Cell, Row, first_filled, text_at, text_of
from app.intake.plan import ColumnPlan, TablePlan
from app.intake.propose.long_tables import NOT_RESULTS
from app.intake.reasons import detected
from app.intake.shapes import LIMIT_ROLES
from app.intake.tags.headings import is_summary, role_of, topic_of
from app.intake.tags.vocabulary import Vocabulary, is_figure, is_limit
from app.intake.tags.words import FILES
from app.spelling.glossary import english_words
from app.spelling.names import AT_A_TEMPERATURE, METHOD, LineName, bare_unit, with_unit
from app.spelling.values import looks_like_figure

__all__ = ["is_not_a_sample", "stacked_headings", "take_limits", "take_subheadings", "with_units"]

_MOST_SUBHEADINGS = 5
_SAYS_LIMIT = frozenset(FILES["headings"]["limit"].split()) | {"min", "max"}
_FROM_ANOTHER_ROW = detected(
    "from_another_row", "By its heading, with the unit or method from another row of it."
)
_BESIDE_A_LIMIT = re.compile(r"lower|upper|value|customer|contract|charter|iso|f|(d[mf]|rm)[a-z]")
_ENDS_AS_A_LIMIT = re.compile(
    r"(?<!\b(?:in|of|to).)(?<!thin.)(?<!over.)\b(limits?|requirements?)\W*$", re.IGNORECASE
)
_MAY_LABEL = re.compile(r"[a-z]{2}|^n$", re.IGNORECASE)
"""Quickly passes over a code such as S1042."""


def _labels_limits(label: str, may_be_a_grade: bool = False) -> bool:
    words = english_words(label)
    says_so = not _SAYS_LIMIT.isdisjoint(words) or (not may_be_a_grade and "8217" in label)
    is_all = says_so and all(word in _SAYS_LIMIT or _BESIDE_A_LIMIT.fullmatch(word) for word in words)
    return is_all or bool(_ENDS_AS_A_LIMIT.search(label))


def is_not_a_sample(label: str, may_be_a_grade: bool = False) -> bool:
    """Whether a row's label marks it as limits, units or totals. 'Cape Max' and 'Off-spec retest' are samples."""
    if not _MAY_LABEL.search(label):
        return False
    return (
        _labels_limits(label, may_be_a_grade)
        or is_summary(label)
        or role_of(label) in ("unit", "method")
        or topic_of(label) == "delivery_note"
    )


def stacked_headings(upper: Sequence[str], lower: Sequence[str]) -> list[str] | None:
    """A long table's two heading rows as one, as where Min and Max stand beneath Specification."""
    own = [text for n, text in enumerate(lower) if text and text != (upper[n] if n < len(upper) else "")]
    if len(own) < 2 or any(map(is_figure, own)) or (lower[0] and lower[0] != upper[0]):
        return None
    headings, spanning = [], ""
    for place in range(max(len(upper), len(lower))):
        above, beneath = (row[place] if place < len(row) else "" for row in (upper, lower))
        spanning = above or spanning
        is_under_results = role_of(spanning) == "value" and not role_of(beneath)
        headings.append(
            above if beneath in ("", above) else beneath if is_under_results else f"{spanning} {beneath}"
        )
    return headings


def take_subheadings(
    vocabulary: Vocabulary, table: TablePlan, above: Row | None, below: Sequence[Row]
) -> None:
    """Take in the rows just above a wide heading, and between it and the first sample."""
    if above and (_take_units(vocabulary, table, above[1]) or _take_owners(table, above[1])):
        table.heading_rows.insert(0, above[0])
    for number, cells in below[:_MOST_SUBHEADINGS]:
        takers = (_take_units, _take_methods, _take_parts, _take_rest_of_names, take_limits)
        if any(take(vocabulary, table, cells) for take in takers):
            table.heading_rows.append(number)
        elif not is_not_a_sample(first_filled(cells)[1]):
            return


def _take_owners(table: TablePlan, cells: list[Cell]) -> bool:
    """BDN and Laboratory above the names, each spanning the columns up to the next as a merged cell does."""
    owners = {place: text_of(cell) for place, cell in enumerate(cells) if cell != ""}
    values = table.with_role("value")
    others = [
        column
        for column in values
        if (starts := [place for place in owners if place <= column.column])
        and topic_of(owners[starts[-1]]) in ("delivery_note", "history", "limits")
    ]
    if len(others) in (0, len(values)):
        return False
    for column in others:
        column.role, column.why = "comparison", NOT_RESULTS
    return True


def with_units(vocabulary: Vocabulary, table: TablePlan, cells: list[Cell]) -> list[LineName] | None:
    """Each result column's name with a row of units or temperatures taken in. None if it is not such a row."""
    catalogue, values = vocabulary.catalogue, table.with_role("value")
    texts = [bare_unit(text_at(cells, column.column)) for column in values]
    given = [text for text in texts if text and text != "1"]
    bare = [with_unit(catalogue, LineName(""), text).unit or "" for text in given]
    has_unit = any(map(catalogue.units_named, filter(None, bare))) or any(
        map(AT_A_TEMPERATURE.fullmatch, given)
    )
    if not has_unit or any(map(looks_like_figure, bare)):
        return None
    return [with_unit(catalogue, _name(column), text) for column, text in zip(values, texts, strict=True)]


def _name(column: ColumnPlan) -> LineName:
    return LineName(column.characteristic or "", column.unit, column.method)


def _take_units(vocabulary: Vocabulary, table: TablePlan, cells: list[Cell]) -> bool:
    names = with_units(vocabulary, table, cells)
    for column, name in zip(table.with_role("value"), names or (), strict=False):
        column.characteristic, column.unit, column.method = name
        column.why = _FROM_ANOTHER_ROW
    return names is not None


def _take_methods(_: Vocabulary, table: TablePlan, cells: list[Cell]) -> bool:
    values = table.with_role("value")
    if not any(METHOD.match(text_at(cells, column.column)) for column in values):
        return False
    for column in values:
        column.method = bare_unit(text_at(cells, column.column)) or column.method
        column.why = _FROM_ANOTHER_ROW
    return True


def _take_rest_of_names(vocabulary: Vocabulary, table: TablePlan, cells: list[Cell]) -> bool:
    """As 'Existent' beneath 'Total sediment'. A name that comes to nothing known is never read by its first half."""
    rest = [(column, text) for column in table.with_role("value") if (text := text_at(cells, column.column))]
    makes_a_name = any(
        vocabulary.catalogue.meanings(f"{column.characteristic} {text}") for column, text in rest
    )
    if not makes_a_name or any(text[-1].isdigit() or not text.strip("-–—") for _, text in rest):
        return False
    for column, text in rest:
        column.characteristic = (
            f"{column.characteristic} {text}"[:500] if bare_unit(text) else column.characteristic
        )
    return True


def _take_parts(_: Vocabulary, table: TablePlan, cells: list[Cell]) -> bool:
    """Result and Limit beneath each name, which spans the columns up to the next as a merged cell does."""
    roles = [role_of(text_of(cell)) for cell in cells]
    if "value" not in roles or any(map(is_figure, cells)):
        return False
    columns = table.columns
    columns += [ColumnPlan(column=n, role="unknown") for n in range(len(columns), len(roles))]
    starts = [column.column for column in columns if column.heading]
    for start, end in zip(starts, [*starts[1:], len(roles)], strict=True):
        named, span = columns[start].model_copy(), range(start, min(end, len(roles)))
        if named.role == "value" and [roles[n] for n in span].count("value") == 1:
            for n in span:
                is_no_result = roles[n] in (*LIMIT_ROLES, "comparison")
                why = NOT_RESULTS if is_no_result else named.why
                own = {"column": n, "heading": columns[n].heading, "role": roles[n] or "unknown", "why": why}
                columns[n] = named.model_copy(update=own)
    return True


def take_limits(_: Vocabulary, table: TablePlan, cells: list[Cell]) -> bool:
    """Take a row that is labelled as limits as the printed limits of a wide table's columns."""
    start, label = first_filled(cells)
    if not _labels_limits(label, table.fields.get(start) is not None):
        return False
    side = role_of(label) if role_of(label) in ("min", "max") else ""
    for column in table.with_role("value"):
        text = text_at(cells, column.column)
        if column.column != start and text and (is_figure(text) or is_limit(text)):
            printed = f"{side} {text}".strip() if is_figure(text) else text
            if printed not in (column.limit or ""):
                column.limit = "; ".join(filter(None, (column.limit, printed)))[:500]
    return True
