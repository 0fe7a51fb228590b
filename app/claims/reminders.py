"""The e-mail that says a claim's notice is falling due."""

from collections.abc import Mapping
from datetime import UTC, datetime, time, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.service import email_of
from app.claims.assessing import live
from app.claims.state import State
from app.claims.tables import ClaimRow
from app.mail.outbox import Composer, Message, queue
from app.mail.tables import MailRow
from app.platform.clock import today

__all__ = ["COMPOSERS", "queue_for"]

_WARNING = timedelta(days=3)


def queue_for(session: Session, row: ClaimRow, state: State) -> None:
    owner = row.organisation_id
    for deadline in _deadlines(state):
        at = datetime.combine(datetime.fromisoformat(deadline), time(6), UTC) - _WARNING
        queue(
            session,
            caused_by=owner,
            kind="notice_due",
            subject=row.id,
            recipient=owner,
            occasion=deadline,
            at=at,
        )


def _deadlines(state: State) -> set[str]:
    days = [each.notice_deadline for each in live(state.assessment.heads)] if state.status == "draft" else []
    return {day.isoformat() for day in days if day and day >= today()}


def _notice_due(session: Session, row: MailRow, url: str) -> Message | None:
    stored = session.scalar(select(ClaimRow.state).where(ClaimRow.id == row.subject))
    state, address = State.model_validate(stored) if stored else None, email_of(session, row.recipient)
    if not (state and address and row.occasion in _deadlines(state)):
        return None
    facts = {"Vessel": state.details.vessel, "Supplier": state.details.supplier}
    lines = [
        f"Notice of a claim is due by {row.occasion}, and none is recorded. After that it may be time-barred.",
        "",
        *(f"{label}: {value}" for label, value in facts.items() if value),
        f"{url}/claims/{row.subject}",
    ]
    return Message(address, f"Reminder: notice of a claim is due by {row.occasion}", "\n".join(lines))


COMPOSERS: Mapping[str, Composer] = {"notice_due": _notice_due}
