"""Which of a file's reports the organisation holds already."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.platform.tables import Json
from app.reports.finding import owned_by
from app.reports.schemas import OnChange, Outcome
from app.reports.tables import ReportRow

__all__ = ["KEYS", "Match", "Matcher"]

KEYS = ("external_id", "identity", "fingerprint")
_HELD = select(
    ReportRow.id, ReportRow.superseded_by, ReportRow.own_data, *(getattr(ReportRow, e) for e in KEYS)
)
_Held = Row[*tuple[Any, ...]]


@dataclass(frozen=True, slots=True)
class Match:
    outcome: Outcome
    held: _Held | None = None


class Matcher:
    """Each held report answers for one row of the file, so two rows that are alike stay two reports."""

    def __init__(self, caller: Caller, on_change: OnChange) -> None:
        self._caller, self._on_change = caller, on_change
        self._repeated: set[str] = set()
        self._amended: set[str] = set()

    def match(self, session: Session, incoming: Sequence[tuple[Json, Json]]) -> list[Match]:
        """For each report, given as its keys and its metadata."""
        held: dict[tuple[str, str], list[_Held]] = defaultdict(list)
        for name in KEYS:
            if values := {keys[name] for keys, _ in incoming} - {None}:
                for row in session.execute(
                    _HELD.where(owned_by(self._caller), getattr(ReportRow, name).in_(values))
                ):
                    held[name, getattr(row, name)].append(row)
        return [self._one(keys, metadata, held) for keys, metadata in incoming]

    def _one(self, keys: Json, metadata: Json, held: dict[tuple[str, str], list[_Held]]) -> Match:
        """An earlier version counts as held: a preliminary report that comes again does not undo its final one."""
        own_id = keys["external_id"]
        by_id, by_identity, alike = (held.get((name, keys[name]), ()) for name in KEYS)
        for row in sorted(alike, key=lambda row: row.superseded_by is not None):
            is_same = own_id in (None, row.external_id) and metadata in ({}, row.own_data)
            if is_same and row.id not in self._repeated:
                self._repeated.add(row.id)
                return Match("unchanged", row)
        others = [row for row in by_id if not row.superseded_by]
        if not others and self._on_change != "store":
            others = [
                row
                for row in by_identity
                if not (row.superseded_by or (own_id and row.external_id))
                and not (row.id in self._repeated and row.fingerprint == keys["fingerprint"])
            ]
        if not others:
            return Match("stored")
        if self._on_change == "amend" and len(others) == 1 and others[0].id not in self._amended:
            self._amended.add(others[0].id)
            return Match("amended", others[0])
        return Match("changed", others[0])
