"""Putting messages into the outbox, and taking them out for one worker at a time."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.accounts.service import account_of
from app.mail.tables import MailRow
from app.platform.clock import now
from app.platform.database import Database, take_turn

__all__ = ["Composer", "Message", "due", "hand_over", "queue", "settle"]

BACK_OFF = tuple(timedelta(seconds=each) for each in (5, 60, 300, 1800, 7200, 21_600, 86_400))
_TOO_LATE = timedelta(days=3)
_MOST_AT_ONCE = 50


@dataclass(frozen=True)
class Message:
    to: str
    title: str
    """The Subject header. It is in our own words: users' text goes only into the body."""
    body: str


Composer = Callable[[Session, MailRow, str], Message | None]
"""Writes a message, given the service's public URL. None if it is no longer true, or has nowhere to go."""


def queue(
    session: Session,
    *,
    caused_by: str,
    kind: str,
    subject: str,
    recipient: str,
    occasion: str = "",
    at: datetime | None = None,
) -> None:
    """Add a message in the caller's transaction, unless the same one was ever added."""
    identity = {"kind": kind, "subject": subject, "recipient": recipient, "occasion": occasion}
    if session.scalar(select(MailRow.number).filter_by(**identity)) is None:
        at = max(at or now(), now())
        session.add(
            MailRow(**identity, organisation_id=account_of(session, caused_by), due_at=at, next_attempt_at=at)
        )


def due(database: Database) -> list[int]:
    query = select(MailRow.number).where(MailRow.next_attempt_at <= now()).order_by(MailRow.number)
    with database.glancing() as connection:
        return list(connection.scalars(query.limit(_MOST_AT_ONCE)))


def hand_over(
    database: Database, number: int, composers: Mapping[str, Composer], url: str, limit: int
) -> Message | None:
    """Write a due message and mark it as sent, so that no crash can send it twice. `settle` corrects the mark."""
    with database.writing() as session:
        take_turn(session, "e-mail")
        row = session.get(MailRow, number)
        if row is None or row.next_attempt_at is None or row.next_attempt_at > now():
            return None
        row.next_attempt_at = None
        if now() - row.due_at > _TOO_LATE:
            row.status, row.detail = "failed", row.detail or "It could not be sent in time."
            return None
        if _sent_today(session, row.organisation_id) >= limit:
            row.next_attempt_at = now() + timedelta(hours=1)
            row.detail = f"It waits for your limit of {limit} messages a day."
            return None
        message = composers[row.kind](session, row, url)
        if message is None:
            row.status, row.detail = "dropped", "It was no longer needed, or had no address to go to."
            return None
        row.status, row.sent_at, row.detail = "sent", now(), "The mail server has not confirmed it."
        return message


def settle(database: Database, number: int, fault: str | None, may_retry: bool = False) -> None:
    """Record how an attempt ended. Only a message that surely did not go is tried again."""
    with database.writing() as session:
        row = session.get(MailRow, number)
        if row is None:
            return
        row.detail = fault
        if fault and may_retry and row.failures < len(BACK_OFF):
            row.status, row.sent_at, row.next_attempt_at = "pending", None, now() + BACK_OFF[row.failures]
            row.failures += 1
        elif fault:
            row.status = "failed"


def _sent_today(session: Session, organisation: str) -> int:
    recent = MailRow.organisation_id == organisation, MailRow.sent_at > now() - timedelta(days=1)
    return session.scalar(select(func.count()).where(*recent)) or 0
