"""The stored workflow. Each action locks its dispute, checks the turn, and appends its events."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import date
from functools import cache, partial
from typing import TypeVar

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.service import named_organisation
from app.catalogue.index import Catalogue
from app.disputes import actions, tokens, turns
from app.disputes.opening import Opening, opening, opening_from_record
from app.disputes.record import Happening, Member, Record
from app.disputes.schemas import (
    Action,
    Dispute,
    NewDispute,
    Nomination,
    OtherSide,
    Reinvitation,
    Remark,
    Status,
)
from app.disputes.store import Stored, visible_to
from app.disputes.tables import DisputeRow, InvitationRow, MemberRow
from app.disputes.views import PREFIX, happening_of, view_of
from app.engine.procedures.case import Role
from app.events import chain
from app.events.schemas import ChainCheck, Event
from app.events.tables import EventRow
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, conflict, invalid, not_found
from app.proficiency.trends import disclosed_record
from app.reports.service import link_dispute

T = TypeVar("T")
MOST_EVENTS = 200
"""For each member, so that none can use up another's. After this many it can only end the dispute."""
MOST_REINVITATIONS = 10


def open_dispute(
    session: Session, caller: Caller, catalogue: Catalogue, request: NewDispute, claim: str | None = None
) -> Dispute:
    return _begin(session, caller, opening(session, caller, catalogue, request, claim))


def propose_record(session: Session, caller: Caller, id: str, other: OtherSide) -> Dispute:
    """Open a real dispute on a one-sided record's terms. The record, if it is still open, is withdrawn."""
    old = Stored.load(session, caller, id, lock=True)
    if not old.record.one_sided:
        raise conflict("not_one_sided", "This dispute has a counterparty already.")
    other.require_named()
    dispute = _begin(session, caller, opening_from_record(session, caller, old.record, other))
    if not old.record.is_over:
        remark = Remark(note=f"It goes on as {dispute.id}.")
        old.add(caller.id, actions.withdraw(old.record, old.record.opener, remark))
    return dispute


def _begin(session: Session, caller: Caller, first: Opening) -> Dispute:
    if report := (first.event.private or {}).get("report"):
        link_dispute(session, caller, report, first.id)
    stored = Stored.begin(session, first.id, caller.id, first.event)
    if first.results:
        with suppress(Problem):  # too few to stand: the opener is then asked for results like anyone else
            stored.add(caller.id, actions.submit_results(stored.record, stored.record.opener, first.results))
    return _view(stored, caller, first.invitation)


def act(
    session: Session,
    caller: Caller,
    id: str,
    decide: Callable[[Record, Role, T], actions.Happenings],
    request: T,
) -> Dispute:
    """`decide` is one of the functions in `actions`, and has its action's name."""
    action: Action = decide.__name__  # type: ignore[assignment]
    stored, role = _take_turn(session, caller, id, action)
    stored.add(caller.id, decide(stored.record, role, request))
    return _view(stored, caller)


def _take_turn(session: Session, caller: Caller, id: str, action: Action) -> tuple[Stored, Role]:
    stored = Stored.load(session, caller, id, lock=True)
    role = stored.record.role_of(caller.id)
    if role is None:
        raise not_found("dispute")
    turns.require_turn(stored.record, role, action)
    if _is_spent(stored, caller) and action not in ("withdraw", "concede", "lapse"):
        raise conflict(
            "too_many_events", f"You have acted {MOST_EVENTS} times in this dispute, and can now only end it."
        )
    return stored, role


def _is_spent(stored: Stored, caller: Caller) -> bool:
    return sum(each.actor == caller.id for each in stored.events) >= MOST_EVENTS


def nominate_referee(session: Session, caller: Caller, id: str, nomination: Nomination) -> Dispute:
    if (nomination.organisation is None) == (nomination.invite is None):
        raise invalid("missing_field", "/organisation", "Give either `organisation` or `invite`.")
    stored, role = _take_turn(session, caller, id, "nominate_referee")
    assert role != "referee"
    issued = None
    if invite := nomination.invite:
        issued = tokens.issue(session, id, invite.email, stored.record.response_days)
        referee = Member(None, invite.name, issued.id, role)
    else:
        named = named_organisation(session, nomination.organisation or "", "/organisation")
        referee = Member(named.id, named.name)
    stored.add(caller.id, actions.nominate_referee(stored.record, role, referee))
    return _view(stored, caller, issued)


def reinvite(session: Session, caller: Caller, id: str, request: Reinvitation | None) -> Dispute:
    """Replace the caller's unused invitation with a new one."""
    stored, role = _take_turn(session, caller, id, "reinvite")
    if (
        sum(e.type == f"{PREFIX}reinvited" and e.actor == caller.id for e in stored.events)
        >= MOST_REINVITATIONS
    ):
        raise conflict("too_many_invitations", f"You have invited again {MOST_REINVITATIONS} times already.")
    seat = stored.record.empty_seat(role)
    assert seat
    old = session.get_one(InvitationRow, seat[1].invitation)
    email = request.email if request and "email" in request.model_fields_set else old.email
    issued = tokens.issue(session, id, email, stored.record.response_days)
    data = {"side": role, "role": seat[0], "replaces": old.id, "invitation": issued.id}
    stored.add(caller.id, [Happening("reinvited", data)])
    return _view(stored, caller, issued)


def record_notice(session: Session, caller: Caller, ids: Iterable[str], day: date | None) -> None:
    """Tell a claim's running disputes the day on which its notice was given."""
    for stored in [Stored.load(session, caller, id, lock=True) for id in ids]:
        record = stored.record
        if not record.is_over and record.paperwork.notice_date != day and not _is_spent(stored, caller):
            data = {"side": record.opener, "date": day and day.isoformat()}
            stored.add(caller.id, [Happening("notice_recorded", data)])


def get_dispute(session: Session, caller: Caller, id: str) -> Dispute:
    return _view(Stored.load(session, caller, id), caller)


def list_disputes(
    session: Session, caller: Caller, status: Status | None, waiting_for_me: bool | None, paging: PageRequest
) -> Page[Dispute]:
    query = visible_to(caller)
    if status:
        query = query.where(DisputeRow.status == status)
    if waiting_for_me is not None:
        query = query.where(MemberRow.waited_for == waiting_for_me)
    rows, cursor = paging.of_rows(session, query, DisputeRow.number)
    return Page[Dispute](items=disputes_named(session, caller, [row.id for row in rows]), next_cursor=cursor)


def disputes_named(session: Session, caller: Caller, ids: list[str]) -> list[Dispute]:
    """For ids that the caller is known to be a member of."""
    return _views(session, caller, chain.chains_of(session, ids).values())


def disputes_of_claims(session: Session, claims: Iterable[str]) -> list[DisputeRow]:
    return list(
        session.scalars(select(DisputeRow).where(DisputeRow.claim_id.in_(claims)).order_by(DisputeRow.number))
    )


def disputes_due(session: Session, caller: Caller) -> list[DisputeRow]:
    """Those that wait for the caller, and those with a deadline."""
    return list(
        session.scalars(
            visible_to(caller).where(or_(MemberRow.waited_for, DisputeRow.respond_by.is_not(None)))
        )
    )


def events_of(session: Session, caller: Caller, id: str) -> list[Event]:
    stored = Stored.load(session, caller, id)
    role = stored.record.role_of(caller.id)
    return [
        chain.shown(each, role is not None and stored.record.may_read(role, happening_of(each)))
        for each in stored.events
    ]


def verify_chain(session: Session, caller: Caller, id: str, noted_hash: str | None) -> ChainCheck:
    stored = Stored.load(session, caller, id)
    return chain.verify(stored.events, stored.row.latest_hash, noted_hash)


def _view(stored: Stored, caller: Caller, issued: tokens.Issued | None = None) -> Dispute:
    [view] = _views(stored.session, caller, [stored.events])
    view.invitation = issued.shown if issued else None
    return view


def _views(session: Session, caller: Caller, chains: Iterable[list[EventRow]]) -> list[Dispute]:
    views = [view_of(events, caller.id) for events in chains]
    record_of = cache(partial(disclosed_record, session, caller.id))
    for view in views:
        # Anyone can name a counterparty, so its record shows only once it has accepted the terms.
        for each in view.participants:
            if each.organisation and view.terms.characteristic and (each.confirmed or each.role == "referee"):
                each.track_record = record_of(each.organisation, view.terms.characteristic)
    return views
