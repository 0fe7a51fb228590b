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
_Index = dict[tuple[str, str], list[_Held]]


@dataclass(frozen=True, slots=True)
class Match:
    outcome: Outcome
    held: _Held | None = None

    @property
    def is_of_an_earlier_version(self) -> bool:
        return self.outcome == "unchanged" and self.held is not None and self.held.superseded_by is not None


class Matcher:
    """Each held report answers for one row of the file, so two rows that are alike stay two reports."""

    def __init__(self, caller: Caller, on_change: OnChange) -> None:
        self._caller, self._on_change = caller, on_change
        self._answered: dict[str, Outcome] = {}
        """The held reports that a row has repeated or amended."""

    def match(self, session: Session, incoming: Sequence[tuple[Json, Json]]) -> list[Match]:
        """For each report, given as its keys and its metadata. Repeats come first, so that none is amended away."""
        held: _Index = defaultdict(list)
        for name in KEYS:
            if values := {keys[name] for keys, _ in incoming} - {None}:
                for row in session.execute(
                    _HELD.where(owned_by(self._caller), getattr(ReportRow, name).in_(values))
                ):
                    held[name, getattr(row, name)].append(row)
        repeats = [self._repeat(keys, metadata, held) for keys, metadata in incoming]
        return [
            repeat or self._other(keys, held) for repeat, (keys, _) in zip(repeats, incoming, strict=True)
        ]

    def _repeat(self, keys: Json, metadata: Json, held: _Index) -> Match | None:
        """An earlier version counts if no current one is alike: a preliminary report never undoes its final one."""
        alike = [
            row
            for row in held.get(("fingerprint", keys["fingerprint"]), ())
            if keys["external_id"] in (None, row.external_id) and metadata in ({}, row.own_data)
        ]
        for row in [row for row in alike if not row.superseded_by] or alike:
            if row.id not in self._answered:
                self._answered[row.id] = "unchanged"
                return Match("unchanged", row)
        return None

    def _other(self, keys: Json, held: _Index) -> Match:
        own_id = keys["external_id"]
        others = [row for row in held.get(("external_id", own_id), ()) if not row.superseded_by]
        if not others and self._on_change != "store":
            others = [
                row
                for row in held.get(("identity", keys["identity"]), ())
                if not (row.superseded_by or (own_id and row.external_id))
                and not (self._answered.get(row.id) == "unchanged" and row.fingerprint == keys["fingerprint"])
            ]
        if not others:
            return Match("stored")
        if self._on_change == "amend" and len(others) == 1 and others[0].id not in self._answered:
            self._answered[others[0].id] = "amended"
            return Match("amended", others[0])
        return Match("changed", others[0])
