"""A stored dispute while it is worked on: each event goes into its chain, its index and the outbox."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.disputes import notices, turns
from app.disputes.record import Happening, Member, Record
from app.disputes.tables import DisputeRow, MemberRow
from app.disputes.views import PREFIX, happening_of
from app.events import chain
from app.events.tables import EventRow
from app.platform.clock import now
from app.platform.problems import not_found

__all__ = ["Stored", "visible_to"]


def visible_to(caller: Caller) -> Select[DisputeRow]:
    return select(DisputeRow).join(MemberRow).where(MemberRow.organisation_id == caller.id)


@dataclass
class Stored:
    session: Session
    row: DisputeRow
    events: list[EventRow]

    @cached_property
    def record(self) -> Record:
        """Read only when it is asked for, so that a damaged chain can still be verified."""
        return Record(map(happening_of, self.events))

    @classmethod
    def begin(cls, session: Session, id: str, actor: str, opened: Happening) -> Self:
        opened = replace(opened, at=now())
        record = Record([opened])
        row = DisputeRow(id=id, status=record.status, latest_hash="", claim_id=record.claim)
        session.add(row)
        stored = cls(session, row, [])
        stored.record = record
        stored._append(actor, opened)
        stored.add(actor, ())
        return stored

    @classmethod
    def load(cls, session: Session, caller: Caller | None, id: str, lock: bool = False) -> Self:
        """With no caller, whoever may see it. SQLite ignores the lock, since its writers already take turns."""
        query = (visible_to(caller) if caller else select(DisputeRow)).where(DisputeRow.id == id)
        row = session.scalar(query.with_for_update(of=DisputeRow) if lock else query)
        if row is None:
            raise not_found("dispute")
        return cls(session, row, chain.chains_of(session, [id])[id])

    def add(self, actor: str, happenings: Iterable[Happening]) -> None:
        for event in happenings:
            referee = self.record.members.get("referee")  # who is told if this is the event that it leaves by
            timed = replace(event, at=now())
            self.record.apply(timed)
            self._append(actor, timed, referee)
        self._index()
        notices.queue_for(self.session, self.row.id, self.record, actor)

    def _append(self, actor: str, event: Happening, also_told: Member | None = None) -> None:
        """Each event says where it left the dispute, so that a portal knows whose turn it is without asking."""
        record, row = self.record, self.row
        members = {member.id: role for role, member in record.members.items() if member.id}
        waited_for = sorted(id for id, role in members.items() if turns.is_turn_of(record, role))
        row.respond_by = record.respond_by if turns.answerable(record) else None
        data = event.data | {"status": record.status, "waiting_for": waited_for}
        if row.respond_by:
            data["respond_by"] = row.respond_by.isoformat()
        told = {*members, also_told.id} if also_told and also_told.id else members
        self.events.append(
            chain.append(
                self.session, row.id, PREFIX + event.type, actor, told, data, event.private, event.at
            )
        )
        row.status, row.latest_hash = record.status, self.events[-1].hash

    def _index(self) -> None:
        number = self.row.number
        self.session.execute(delete(MemberRow).where(MemberRow.dispute_number == number))
        self.session.add_all(
            MemberRow(
                organisation_id=member.id,
                dispute_number=number,
                waited_for=turns.is_turn_of(self.record, role),
            )
            for role, member in self.record.members.items()
            if member.id
        )
