"""Applying the tables of a mapping, or of a plan without rows, by the text of their headings."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.intake.plan import ColumnPlan, Purpose, TablePlan
from app.intake.reasons import Why, code_of
from app.intake.tags.vocabulary import Vocabulary
from app.spelling.keys import squash

__all__ = ["Bindings", "Bound"]

_MOSTLY = 0.5
"""A row is a given table's heading, changed, if it has more than this share of that table's headings."""


@dataclass(frozen=True)
class Bound:
    given: TablePlan
    gone: list[str]
    new: list[str]
    """The headings that only the given table has, and those that only the file has."""


class Bindings:
    def __init__(self, vocabulary: Vocabulary, tables: Sequence[TablePlan], why: Why) -> None:
        self._vocabulary, self._why = vocabulary, why
        self._tables = [(table, self._keys([each.heading for each in table.columns])) for table in tables]

    def _keys(self, headings: Sequence[str]) -> dict[str, str]:
        return {key: text for text in headings if (key := squash(self._vocabulary.meant(text)))}

    def match(self, texts: Sequence[str]) -> Bound | None:
        """The given table whose headings these mostly are, in any order."""
        keys = self._keys(texts) if self._tables else {}
        scores = [
            (len(own.keys() & keys.keys()) / len(own.keys() | keys.keys()), place)
            for place, (_, own) in enumerate(self._tables)
            if len(own.keys() & keys.keys()) > _MOSTLY * len(own) >= _MOSTLY * len(keys) / 2
        ]
        if not scores:
            return None
        table, own = self._tables[max(scores, key=lambda each: each[0])[1]]
        return Bound(table, [own[k] for k in own if k not in keys], [keys[k] for k in keys if k not in own])

    def table(self, texts: Sequence[str], bound: Bound, proposed: TablePlan | None) -> TablePlan:
        """The given roles under this file's headings. A column that it leaves `unknown` keeps what was proposed."""
        given: dict[str, list[ColumnPlan]] = {}
        for column in bound.given.columns:
            given.setdefault(squash(self._vocabulary.meant(column.heading)), []).append(column)
        is_alike = proposed is not None and proposed.orientation == bound.given.orientation
        own = {column.column: column for column in proposed.columns} if proposed and is_alike else {}
        columns = []
        for place, text in enumerate(texts):
            fallback = own.get(place) or ColumnPlan(column=place, heading=text[:500], role="unknown")
            same = given.get(squash(self._vocabulary.meant(text)), [])
            column = same.pop(0) if same else fallback
            if column.role == "unknown" or column is fallback:
                columns.append(fallback)
            else:
                # What this file's own further heading rows say comes before what another file's said.
                names = (
                    ("characteristic", "unit", "method")
                    if code_of(fallback.why) == "from_another_row"
                    else ()
                )
                seen = {name: getattr(fallback, name) for name in (*names, "limit")}
                changes = {"column": place, "heading": text[:500], "why": self._why} | seen
                columns.append(column.model_copy(update=changes))
        if bound.given.orientation == "wide":
            _regroup(columns, {each.column for each in own.values() if each in columns})
        return bound.given.model_copy(
            update={
                "columns": columns,
                "purpose": "results",
                "why": None,
                "extends": False,
                "heading_rows": [],
            }
        )

    def purpose_of(self, bound: Bound) -> tuple[Purpose, Why] | None:
        """The purpose that a person chose for every table with these headings. With none, titles decide."""
        headings = self._keys([each.heading for each in bound.given.columns])
        purposes = {table.purpose for table, own in self._tables if own.keys() == headings.keys()}
        return (
            (bound.given.purpose, self._why)
            if bound.given.has_a_chosen_purpose and len(purposes) == 1
            else None
        )


def _regroup(columns: list[ColumnPlan], proposed: set[int]) -> None:
    """Keep a new column's group apart from the given ones, whose numbers come from another file."""
    for column in columns:
        if column.column in proposed:
            column.group += 1000
