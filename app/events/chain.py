"""Events chained by hash, so that no record can be changed without it showing."""

import json
import secrets
from collections.abc import Collection, Sequence
from datetime import datetime
from hashlib import sha256

from sqlalchemy import Connection, Text, bindparam, select
from sqlalchemy.orm import Session

from app.events.schemas import ChainCheck, Event
from app.events.tables import DeliveryRow, EventRow, RecipientRow, WebhookRow
from app.events.types import is_wanted
from app.platform.database import take_turn
from app.platform.statements import insert_of, run
from app.platform.tables import Json, new_id, now

FIRST_HASH = "0" * 64
_LAST = (
    select(EventRow.sequence, EventRow.hash)
    .where(EventRow.subject == bindparam("subject"))
    .order_by(EventRow.sequence.desc())
    .limit(1)
)
_LISTENING = select(WebhookRow.id, WebhookRow.types).where(
    WebhookRow.organisation_id == bindparam("organisation_id", type_=Text), WebhookRow.stopped_at.is_(None)
)
_HASHED = ("subject", "sequence", "type", "actor", "data", "commitment", "previous_hash")
_STORED = (*_HASHED, "at", "private", "hash")
_ADD = insert_of(EventRow, _STORED).returning(EventRow.number)
_TELL = insert_of(RecipientRow, ("organisation_id", "event_number")).returning(_LISTENING.exists())


def append(
    session: Session,
    subject: str,
    type: str,
    actor: str,
    audience: Collection[str],
    data: Json,
    private: Json | None = None,
    at: datetime | None = None,
) -> EventRow:
    """Add to a subject's chain and to the feeds and outboxes of the `audience`, who must all be free to see `data`."""
    connection = _take_turn(session)
    last = connection.execute(_LAST, {"subject": subject}).first()
    # Without the salt, a sealed result could be found by hashing every likely figure.
    salted = private | {"salt": secrets.token_hex(16)} if private else None
    event = _first_event(subject, type, actor, data) | {"at": at or now()}
    event |= {"sequence": last.sequence + 1, "previous_hash": last.hash} if last else {}
    event |= {"private": salted, "commitment": _digest(salted)} if salted else {}
    return EventRow(**_write(session, connection, event, audience))


def begin(session: Session, subject: str, type: str, actor: str, data: Json) -> None:
    """Start the chain of a new subject, for its actor alone. It costs less than `append`."""
    _write(session, _take_turn(session), _first_event(subject, type, actor, data), [actor])


def _take_turn(session: Session) -> Connection:
    """Held until the commit, so events are numbered in the order that they become visible.

    A reader who has seen one has then seen all before it.
    """
    session.flush()
    take_turn(session, "events")
    return session.connection()


def _first_event(subject: str, type: str, actor: str, data: Json) -> Json:
    given = {"subject": subject, "type": type, "actor": actor, "data": data, "at": now()}
    return given | {"sequence": 1, "previous_hash": FIRST_HASH, "private": None, "commitment": None}


def _write(session: Session, connection: Connection, event: Json, audience: Collection[str]) -> Json:
    """Store an event and queue its deliveries. Returns it with its hash and number."""
    event["hash"] = _digest(_hashed(event))
    number = event["number"] = run(connection, _ADD, event).scalar_one()
    for organisation in set(audience):
        told = {"organisation_id": organisation, "event_number": number}
        has_webhooks = run(connection, _TELL, told).scalar_one()
        for webhook in run(connection, _LISTENING, told).all() if has_webhooks else ():
            if is_wanted(event["type"], (webhook.types or "").split()):
                session.add(DeliveryRow(id=new_id("msg"), webhook_id=webhook.id, event_number=number))
    return event


def chains_of(session: Session, subjects: Collection[str]) -> dict[str, list[EventRow]]:
    chains: dict[str, list[EventRow]] = {subject: [] for subject in subjects}
    for row in session.scalars(
        select(EventRow).where(EventRow.subject.in_(subjects)).order_by(EventRow.sequence)
    ):
        chains[row.subject].append(row)
    return chains


def shown(row: EventRow, unsealed: bool = False) -> Event:
    return Event(**_hashed(_columns(row)), hash=row.hash, private=row.private if unsealed else None)


def verify(chain: Sequence[EventRow], latest_hash: str, noted_hash: str | None = None) -> ChainCheck:
    """Recompute every hash. A hash noted earlier also catches a chain that was rewritten whole."""
    fault, previous = None, FIRST_HASH
    for sequence, row in enumerate(chain, start=1):
        commitment = _digest(row.private) if row.private else None
        expected = (sequence, previous, commitment, _digest(_hashed(_columns(row))))
        if (row.sequence, row.previous_hash, row.commitment, row.hash) != expected:
            fault = fault or f"Event {sequence} is not as it was recorded."
        previous = row.hash
    if previous != latest_hash:
        fault = fault or "The chain does not end where it should: events are missing."
    if noted_hash and noted_hash not in {row.hash for row in chain}:
        fault = fault or "The hash that you noted is not in this chain."
    detail = fault or "Every event is as it was recorded."
    return ChainCheck(
        valid=fault is None, events=len(chain), latest_hash=previous if chain else None, detail=detail
    )


def _columns(row: EventRow) -> Json:
    return {name: getattr(row, name) for name in _STORED}


def _hashed(event: Json) -> Json:
    return {name: event[name] for name in _HASHED} | {"at": event["at"].strftime("%Y-%m-%dT%H:%M:%S.%fZ")}


def _digest(content: Json) -> str:
    return sha256(
        json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()
    ).hexdigest()
