"""The stored workflow. Each action locks its dispute, checks the turn, and appends its events."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from typing import TypeVar

from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.service import named_organisation
from app.catalogue.index import Catalogue
from app.disputes import actions, turns
from app.disputes.opening import opening
from app.disputes.record import Happening, Member, Record
from app.disputes.schemas import Action, Dispute, NewDispute, Nomination, Status
from app.disputes.tables import DisputeRow, MemberRow
from app.disputes.views import PREFIX, happening_of, view_of
from app.engine.procedures.case import Role
from app.events import chain
from app.events.schemas import ChainCheck, Event
from app.events.tables import EventRow
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, conflict, not_found
from app.platform.tables import new_id
from app.proficiency.trends import disclosed_record

T = TypeVar("T")
MOST_EVENTS = 200
"""For each member, so that none can use up another's. After this many it can only end the dispute."""


def open_dispute(session: Session, caller: Caller, catalogue: Catalogue, request: NewDispute) -> Dispute:
    first = opening(session, caller, catalogue, request)
    record = Record([first.event])
    row = DisputeRow(id=new_id("dsp"), status=record.status, latest_hash="")
    session.add(row)
    events = [_append(session, caller, row, record, first.event)]
    if first.results:
        with suppress(Problem):  # too few to stand: the opener is then asked for results like anyone else
            events += _apply(
                session, caller, row, record, actions.submit_results(record, request.role, first.results)
            )
    _index(session, row, record)
    return _views(session, caller, [events])[0]


def act(
    session: Session,
    caller: Caller,
    id: str,
    decide: Callable[[Record, Role, T], actions.Happenings],
    request: T,
) -> Dispute:
    """`decide` is one of the functions in `actions`, and has its action's name."""
    row, events = _load(session, caller, id, lock=True)
    record = Record(map(happening_of, events))
    role = record.role_of(caller.id)
    if role is None:
        raise not_found("dispute")
    action: Action = decide.__name__  # type: ignore[assignment]
    turns.require_turn(record, role, action)
    if sum(each.actor == caller.id for each in events) >= MOST_EVENTS and action not in (
        "withdraw",
        "concede",
    ):
        raise conflict(
            "too_many_events", f"You have acted {MOST_EVENTS} times in this dispute, and can now only end it."
        )
    events += _apply(session, caller, row, record, decide(record, role, request))
    _index(session, row, record)
    return _views(session, caller, [events])[0]


def nominate_referee(session: Session, caller: Caller, id: str, nomination: Nomination) -> Dispute:
    def nominate_referee(record: Record, role: Role, _: None) -> actions.Happenings:
        referee = named_organisation(session, nomination.organisation, "/organisation")
        return actions.nominate_referee(record, role, Member(referee.id, referee.name))

    return act(session, caller, id, nominate_referee, None)


def get_dispute(session: Session, caller: Caller, id: str) -> Dispute:
    return _views(session, caller, [_load(session, caller, id)[1]])[0]


def list_disputes(
    session: Session, caller: Caller, status: Status | None, waiting_for_me: bool | None, paging: PageRequest
) -> Page[Dispute]:
    query = _visible(caller)
    if status:
        query = query.where(DisputeRow.status == status)
    if waiting_for_me is not None:
        query = query.where(MemberRow.waited_for == waiting_for_me)
    rows, cursor = paging.of_rows(session, query, DisputeRow.number)
    chains = chain.chains_of(session, [row.id for row in rows])
    return Page[Dispute](items=_views(session, caller, chains.values()), next_cursor=cursor)


def events_of(session: Session, caller: Caller, id: str) -> list[Event]:
    events = _load(session, caller, id)[1]
    record = Record(map(happening_of, events))
    role = record.role_of(caller.id)
    return [
        chain.shown(each, role is not None and record.may_read(role, happening_of(each))) for each in events
    ]


def verify_chain(session: Session, caller: Caller, id: str, noted_hash: str | None) -> ChainCheck:
    row, events = _load(session, caller, id)
    return chain.verify(events, row.latest_hash, noted_hash)


def _views(session: Session, caller: Caller, chains: Iterable[list[EventRow]]) -> list[Dispute]:
    views = [view_of(events, caller.id) for events in chains]
    record_of = cache(partial(disclosed_record, session, caller.id))
    for view in views:
        # Anyone can name a counterparty, so its record shows only once it has accepted the terms.
        for each in view.participants:
            if each.organisation and view.terms.characteristic and (each.confirmed or each.role == "referee"):
                each.track_record = record_of(each.organisation, view.terms.characteristic)
    return views


def _visible(caller: Caller) -> Select[DisputeRow]:
    return select(DisputeRow).join(MemberRow).where(MemberRow.organisation_id == caller.id)


def _load(session: Session, caller: Caller, id: str, lock: bool = False) -> tuple[DisputeRow, list[EventRow]]:
    """SQLite ignores the lock, since its writers already take turns."""
    query = _visible(caller).where(DisputeRow.id == id)
    row = session.scalar(query.with_for_update(of=DisputeRow) if lock else query)
    if row is None:
        raise not_found("dispute")
    return row, chain.chains_of(session, [id])[id]


def _apply(
    session: Session, caller: Caller, row: DisputeRow, record: Record, events: actions.Happenings
) -> list[EventRow]:
    appended = []
    for event in events:
        referee = record.members.get("referee")  # who is told if this is the event that it leaves by
        record.apply(event)
        appended.append(_append(session, caller, row, record, event, referee))
    return appended


def _append(
    session: Session,
    caller: Caller,
    row: DisputeRow,
    record: Record,
    event: Happening,
    also_told: Member | None = None,
) -> EventRow:
    """Each event says where it left the dispute, so that a portal knows whose turn it is without asking."""
    members = {member.id: role for role, member in record.members.items() if member.id}
    waited_for = sorted(id for id, role in members.items() if turns.is_turn_of(record, role))
    data = event.data | {"status": record.status, "waiting_for": waited_for}
    told = {*members, also_told.id} if also_told and also_told.id else members
    appended = chain.append(session, row.id, PREFIX + event.type, caller.id, told, data, event.private)
    row.status, row.latest_hash = record.status, appended.hash
    return appended


def _index(session: Session, row: DisputeRow, record: Record) -> None:
    session.execute(delete(MemberRow).where(MemberRow.dispute_number == row.number))
    session.add_all(
        MemberRow(
            organisation_id=member.id, dispute_number=row.number, waited_for=turns.is_turn_of(record, role)
        )
        for role, member in record.members.items()
        if member.id
    )
