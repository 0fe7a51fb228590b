"""Which columns hold the delivery note's density and sulphur. Claims and a supplier's record need them."""

import re
from collections.abc import Iterable

from app.intake.plan import ColumnPlan, TablePlan
from app.intake.tags.labels import NOTE_DENSITY, NOTE_FIGURES
from app.intake.tags.vocabulary import Vocabulary

__all__ = ["OF_THE_NOTE", "mark_note_columns", "note_field"]

OF_THE_NOTE = re.compile(
    r"\(?\b(?:B\.?D\.?[NR]\.?|delivery note|declared|advised|as per|per|as stated|stated)\b\)?", re.IGNORECASE
)


def note_field(vocabulary: Vocabulary, label: str) -> str | None:
    """The field for the figure that a label such as 'BDN density' names, if we keep it."""
    ids = vocabulary.ids(OF_THE_NOTE.sub("", label).strip(" :"))
    return next((field for field, id in NOTE_FIGURES.items() if ids == {id}), None)


def mark_note_columns(vocabulary: Vocabulary, tables: Iterable[TablePlan]) -> None:
    """Give such a column its `field`. In a long table the density's marks the whole column as the note's."""
    for table in tables:
        for column in table.columns:
            is_detected = column.why is not None and column.why.origin == "detected"
            if is_detected and column.field is None and _is_the_notes(table, column):
                is_wide = table.orientation == "wide"
                column.field = note_field(vocabulary, column.heading) if is_wide else NOTE_DENSITY


def _is_the_notes(table: TablePlan, column: ColumnPlan) -> bool:
    headed_so = [each for each in table.with_role("comparison") if OF_THE_NOTE.search(each.heading)]
    if table.purpose == "delivery_note" and not headed_so:
        return column.role == "value"
    return table.purpose in ("results", "delivery_note") and column in headed_so
