"""Which columns hold the delivery note's own density. It is no result, but a claim for a shortfall needs it."""

import re
from collections.abc import Iterable

from app.intake.labels import NOTE_DENSITY
from app.intake.plan import ColumnPlan, TablePlan
from app.intake.vocabulary import Vocabulary

__all__ = ["OF_THE_NOTE", "is_a_density", "mark_note_columns"]

OF_THE_NOTE = re.compile(
    r"\(?\b(?:B\.?D\.?[NR]\.?|delivery note|declared|advised|as per|per)\b\)?", re.IGNORECASE
)


def is_a_density(vocabulary: Vocabulary, label: str) -> bool:
    return vocabulary.ids(OF_THE_NOTE.sub("", label).strip(" :")) == {"density_15"}


def mark_note_columns(vocabulary: Vocabulary, tables: Iterable[TablePlan]) -> None:
    """Give such a column the `field` for it. In a long table, that holds for its line on density."""
    for table in tables:
        for column in table.columns:
            is_detected = column.why is not None and column.why.origin == "detected"
            if is_detected and column.field is None and _is_the_notes(vocabulary, table, column):
                column.field = NOTE_DENSITY


def _is_the_notes(vocabulary: Vocabulary, table: TablePlan, column: ColumnPlan) -> bool:
    is_beside = (
        table.purpose == "results" and column.role == "comparison" and OF_THE_NOTE.search(column.heading)
    )
    is_apart = table.purpose == "delivery_note" and column.role == "value"
    return bool(is_beside or is_apart) and (
        table.orientation != "wide" or is_a_density(vocabulary, column.heading)
    )
