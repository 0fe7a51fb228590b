"""The role of each column of a report's table, from its heading alone."""

import re
from collections.abc import Sequence
from functools import lru_cache

from app.intake.labels import field_named
from app.intake.plan import ColumnPlan, Role, TablePlan, Why, detected
from app.intake.shapes import LIMIT_ROLES
from app.intake.vocabulary import WORDS, Vocabulary, by_spelling, is_limit, words_of
from app.spelling.keys import english_half, squash
from app.spelling.names import STATED_LIMIT
from app.spelling.orders import read_order

__all__ = ["BY_ITS_HEADING", "IGNORED", "NOT_RESULTS", "long_table", "role_of", "wide_table"]

NOT_RESULTS = "Limits and figures for comparison are not results."
IGNORED = Why("caller", "You asked for it to be ignored.")
_ROLES: dict[str, Role] = by_spelling("headings")  # type: ignore[assignment]
_TELLING = {name: frozenset(WORDS[name].split()) for name in ("comparison", "limit", "min", "max")}
_LONGEST_HEADING = 8
"""Words. More make a sentence."""
_RESULT_IN_A_UNIT = re.compile(r"([^(\[]+)[(\[](?:in )?(.+)[)\]]")
_COMPANION = re.compile(r"(.*?)[\W_]*\b(unit|method|min|max|limit|spec)(?:s|imum)?\W*", re.IGNORECASE)
_SIDE_FIRST = re.compile(r"^(min|max)(?:imum|\.)? (.+)", re.IGNORECASE)
BY_ITS_HEADING = detected("By its heading.")


@lru_cache(maxsize=4096)
def role_of(heading: str) -> Role | None:
    """The part of a line that a long table's column holds. 'Result 2' is a repeat."""
    key, words = squash(heading), words_of(heading)
    if role := _ROLES.get(re.sub(r"(?<=result)[0-9]$|(?<=value)[0-9]$", "", key)):
        return role
    if len(words) > _LONGEST_HEADING or (is_limit(heading) and re.search("[0-9]", heading)):
        return None
    if (english := english_half(heading)) and (role := role_of(english)):
        return role
    said = {name for name, telling in _TELLING.items() if not words.isdisjoint(telling)}
    order = read_order(heading)
    if "comparison" in said or heading.startswith("±"):
        return "comparison"
    if len(sides := said & {"min", "max"}) == 1:
        return "min" if "min" in sides else "max"
    names_a_grade = "iso8217" in key or (order.grades and not order.has_other_words)
    return "limit" if said or key == "standard" or names_a_grade else None


def _unit_of_result(vocabulary: Vocabulary, heading: str) -> str | None:
    """The unit of 'Result (mg/kg)'."""
    found = _RESULT_IN_A_UNIT.fullmatch(heading)
    return found[2] if found and role_of(found[1]) == "value" and vocabulary.is_unit(found[2]) else None


def _column(place: int, heading: str, role: Role, why: Why = BY_ITS_HEADING) -> ColumnPlan:
    return ColumnPlan.model_construct(column=place, heading=heading[:500], role=role, why=why)


def _particular_or_unknown(place: int, heading: str) -> ColumnPlan:
    field = field_named(heading)
    column = _column(place, heading, "particular" if field else "unknown")
    column.field = field
    column.why = column.why if field else detected("The heading is not one that we know.")
    return column


def long_table(vocabulary: Vocabulary, headings: Sequence[str]) -> TablePlan | None:
    """A table with a row for each characteristic. With no Result column, it may have one for each sample."""
    if vocabulary.are_a_line(headings):
        return None
    columns: list[ColumnPlan] = []
    group, roles = 0, set[Role]()
    for place, heading in enumerate(headings):
        unit = _unit_of_result(vocabulary, heading)
        role = "value" if unit else role_of(heading)
        if role == "characteristic" and {"characteristic", "value"} <= roles:
            group, roles = group + 1, set()  # another half of the page
        if heading == "-" or vocabulary.is_ignored(heading):
            column = _column(place, heading, "ignore", IGNORED)
        elif role is None or (role == "comparison" and field_named(heading) and squash(heading) != "bdn"):
            column = _particular_or_unknown(place, heading)
        else:
            is_no_result = role in (*LIMIT_ROLES, "comparison")
            column = _column(place, heading, role, detected(NOT_RESULTS) if is_no_result else BY_ITS_HEADING)
            roles.add(role)
        column.group, column.unit = group, unit
        columns.append(column)

    found = {column.role for column in columns}
    describes = len(found & {"unit", "method", *LIMIT_ROLES})
    if "value" in found and ("characteristic" in found or describes):
        values = [squash(column.heading) for column in columns if column.role == "value" and not column.group]
        are_repeats = (
            len(set(values)) == len(values) > 1 and len({re.sub("[0-9]", "", e) for e in values}) == 1
        )
        return TablePlan.model_construct(orientation="long", columns=columns, repeats=are_repeats)
    if "value" not in found and len(columns) > 1 and ("characteristic" in found or describes > 1):
        return TablePlan.model_construct(orientation="by_sample", columns=columns)
    return None


def wide_table(vocabulary: Vocabulary, headings: Sequence[str]) -> TablePlan | None:
    """A table with a column for each characteristic."""
    columns: list[ColumnPlan] = []
    for place, heading in enumerate(headings):
        line = None if field_named(heading) else vocabulary.line(heading)
        if heading == "-" or vocabulary.is_ignored(heading):
            column = _column(place, heading, "ignore", IGNORED)
        elif line:
            column, limit = _column(place, heading, "value"), STATED_LIMIT.search(heading)
            column.group, column.limit = place, limit[0].strip(" ,()[]") if limit else None
            column.characteristic, column.unit, column.method = line
        elif role_of(heading) in (*LIMIT_ROLES, "comparison") and not field_named(heading):
            column = _column(place, heading, "comparison", detected(NOT_RESULTS))
        else:
            column = _particular_or_unknown(place, heading)
        columns.append(column)
    values = [column for column in columns if column.role == "value"]
    for column in columns if values else ():
        if column.role in ("unknown", "comparison"):
            _join_to_its_result(vocabulary, column, values)
    return TablePlan.model_construct(orientation="wide", columns=columns) if values else None


def _join_to_its_result(vocabulary: Vocabulary, column: ColumnPlan, values: list[ColumnPlan]) -> None:
    """'Sulphur unit' belongs to the sulphur column, and a bare 'Unit' to the result on its left."""
    found = _COMPANION.fullmatch(_SIDE_FIRST.sub(r"\2 \1", column.heading.replace("_", " ")))
    if found is None:
        return
    meant = vocabulary.ids(found[1])
    owners = [
        each
        for each in values
        if (
            meant and vocabulary.ids(each.characteristic or "") == meant
            if found[1]
            else each.column < column.column
        )
    ]
    if owners and (role := role_of(found[2])):
        column.role, column.group = role, owners[-1].group
        column.why = column.why if role in LIMIT_ROLES else BY_ITS_HEADING
