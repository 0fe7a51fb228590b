"""Events chained by hash, so that no record can be changed without it showing."""

import json
import secrets
from collections.abc import Collection, Sequence
from datetime import datetime
from hashlib import sha256

from sqlalchemy import bindparam, insert, select
from sqlalchemy.orm import Session

from app.events.schemas import ChainCheck, Event
from app.events.tables import DeliveryRow, EventRow, RecipientRow, WebhookRow
from app.events.types import is_wanted
from app.platform.database import take_turn
from app.platform.tables import Json, new_id, now

FIRST_HASH = "0" * 64
_LAST = (
    select(EventRow.sequence, EventRow.hash)
    .where(EventRow.subject == bindparam("subject"))
    .order_by(EventRow.sequence.desc())
    .limit(1)
)
_LISTENING = select(WebhookRow.id, WebhookRow.types).where(
    WebhookRow.organisation_id == bindparam("organisation"), WebhookRow.stopped_at.is_(None)
)
_ADD, _TELL = insert(EventRow).returning(EventRow.number), insert(RecipientRow)
_HASHED = ("subject", "sequence", "type", "actor", "data", "commitment", "previous_hash")


def append(
    session: Session,
    subject: str,
    type: str,
    actor: str,
    audience: Collection[str],
    data: Json,
    private: Json | None = None,
    at: datetime | None = None,
    is_first: bool = False,
) -> EventRow:
    """Add to a subject's chain and to the feeds and outboxes of the `audience`, who must all be free to see `data`.

    `is_first` spares a query, for a subject that has just been given its id.
    """
    session.flush()
    # Held until the commit, so events are numbered in the order that they become visible and a reader
    # who has seen one has seen all before it.
    take_turn(session, "events")
    connection = session.connection()
    last = None if is_first else connection.execute(_LAST, {"subject": subject}).first()
    # Without the salt, a sealed result could be found by hashing every likely figure.
    salted = private and private | {"salt": secrets.token_hex(16)}
    row = EventRow(
        subject=subject,
        sequence=last.sequence + 1 if last else 1,
        type=type,
        actor=actor,
        at=at or now(),
        data=data,
        private=salted or None,
        commitment=_digest(salted) if salted else None,
        previous_hash=last.hash if last else FIRST_HASH,
    )
    row.hash = _digest(_hashed(row))
    values = {name: getattr(row, name) for name in (*_HASHED, "at", "private", "hash")}
    row.number = connection.execute(_ADD, values).scalar_one()
    for each in set(audience):
        connection.execute(_TELL, {"organisation_id": each, "event_number": row.number})
        for id, types in connection.execute(_LISTENING, {"organisation": each}).all():
            if is_wanted(type, (types or "").split()):
                session.add(DeliveryRow(id=new_id("msg"), webhook_id=id, event_number=row.number))
    return row


def chains_of(session: Session, subjects: Collection[str]) -> dict[str, list[EventRow]]:
    chains: dict[str, list[EventRow]] = {subject: [] for subject in subjects}
    for row in session.scalars(
        select(EventRow).where(EventRow.subject.in_(subjects)).order_by(EventRow.sequence)
    ):
        chains[row.subject].append(row)
    return chains


def shown(row: EventRow, unsealed: bool = False) -> Event:
    return Event(**_hashed(row), hash=row.hash, private=row.private if unsealed else None)


def verify(chain: Sequence[EventRow], latest_hash: str, noted_hash: str | None = None) -> ChainCheck:
    """Recompute every hash. A hash noted earlier also catches a chain that was rewritten whole."""
    fault, previous = None, FIRST_HASH
    for sequence, row in enumerate(chain, start=1):
        commitment = _digest(row.private) if row.private else None
        expected = (sequence, previous, commitment, _digest(_hashed(row)))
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


def _hashed(row: EventRow) -> Json:
    return {name: getattr(row, name) for name in _HASHED} | {"at": row.at.strftime("%Y-%m-%dT%H:%M:%S.%fZ")}


def _digest(content: Json) -> str:
    return sha256(
        json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=False).encode()
    ).hexdigest()
