"""The columns of a table with a column for each test, by their headings."""

import re
from collections.abc import Sequence

from app.intake.plan import ColumnPlan, TablePlan
from app.intake.propose.long_tables import BY_ITS_HEADING, IGNORED, NOT_RESULTS, column_of
from app.intake.shapes import LIMIT_ROLES
from app.intake.tags.headings import role_of
from app.intake.tags.labels import field_named
from app.intake.tags.names import by_evidence
from app.intake.tags.vocabulary import Vocabulary
from app.spelling.names import STATED_LIMIT

__all__ = ["wide_table"]

_COMPANION = re.compile(r"(.*?)[\W_]*\b(unit|method|min|max|limit|spec)(?:s|imum)?\W*", re.IGNORECASE)
_SIDE_FIRST = re.compile(r"^(min|max)(?:imum|\.)? (.+)", re.IGNORECASE)


def wide_table(vocabulary: Vocabulary, headings: Sequence[str]) -> TablePlan | None:
    """None unless a heading names a test."""
    columns = [column_of(vocabulary, place, heading) for place, heading in enumerate(headings)]
    has_names = any(vocabulary.kind_of(heading) == "name" for heading in headings)
    for column in (each for each in columns if each.why != IGNORED):
        heading, limit = column.heading, STATED_LIMIT.search(column.heading)
        is_no_result = column.role in (*LIMIT_ROLES, "comparison") and not limit
        found = by_evidence(vocabulary.catalogue, heading, "", "") if has_names else None
        if field := field_named(heading):
            column.role, column.field, column.why = "particular", field, BY_ITS_HEADING
        elif is_no_result:
            column.role, column.why = "comparison", NOT_RESULTS
        elif line := vocabulary.line(heading) or (found and found[0]):
            column.role, column.why, column.group = "value", BY_ITS_HEADING, column.column
            column.characteristic, column.unit, column.method = line
            column.limit = limit[0].strip(" ,()[]") if limit else None
        else:
            column.role = "unknown"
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
