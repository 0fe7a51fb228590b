"""The e-mail of a dispute: invitations, "your turn" and reminders. None holds a result or a party's note."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from sqlalchemy.orm import Session

from app.accounts.keys import digest_of
from app.accounts.service import email_of
from app.disputes import tokens, turns
from app.disputes.record import Record
from app.disputes.tables import InvitationRow
from app.disputes.views import about, happening_of
from app.engine.procedures.case import Role
from app.events import chain
from app.mail.outbox import Composer, Message, queue
from app.mail.tables import MailRow
from app.platform.clock import now

__all__ = ["COMPOSERS", "queue_for"]

_WARNING = timedelta(days=2)


def queue_for(session: Session, id: str, record: Record, actor: str) -> None:
    """Queue what the dispute's present state calls for. The outbox passes over what it has had already."""
    if record.one_sided or record.is_over:
        return
    for role, member in record.members.items():
        wanted: list[tuple[str, str, datetime | None]] = []
        if member.id is None:
            assert member.invitation
            if not session.get_one(InvitationRow, member.invitation).email:
                continue
            wanted.append(("invitation", "", None))
        elif member.id != actor and role in turns.waiting_for(record) and email_of(session, member.id):
            wanted.append(("your_turn", _turn(record, role), None))
        if record.respond_by and record.response_days and role in turns.answerable(record):
            at = record.respond_by - min(_WARNING, timedelta(record.response_days) / 2)
            wanted.append(("reminder", record.respond_by.isoformat(), at))
        # Once the terms are accepted, no party can silence another's e-mail by using up its own limit.
        sender = member.id if member.id and record.accepted else actor
        for kind, occasion, when in wanted:
            recipient = member.id or member.invitation or ""
            queue(
                session,
                caused_by=sender,
                kind=kind,
                subject=id,
                recipient=recipient,
                occasion=occasion,
                at=when,
            )


def _turn(record: Record, role: Role) -> str:
    return f"{record.turn}" if role in turns.owing(record) else f"{record.turn}, an offer"


def _record(session: Session, id: str) -> Record:
    return Record(map(happening_of, chain.chains_of(session, [id])[id]))


def _open_invitation(
    session: Session, row: MailRow, record: Record
) -> tuple[InvitationRow, list[str]] | None:
    """The invitation that a message is to, if it can still be used, and the lines that say what it is."""
    invitation = session.get(InvitationRow, row.recipient)
    seats = [(role, e) for role, e in record.members.items() if e.invitation == row.recipient and not e.id]
    is_live = seats and not record.is_over and row.recipient not in record.revoked
    if not (is_live and invitation and invitation.email and invitation.expires_at > now()):
        return None
    [(role, member)] = seats
    assert member.invited_by
    lead = f"{record.members[member.invited_by].name} invites {member.name} to a dispute, as the {role}."
    return invitation, [lead, *_facts(record), ""]


def _invitation(session: Session, row: MailRow, url: str) -> Message | None:
    if not (found := _open_invitation(session, row, _record(session, row.subject))):
        return None
    (invitation, lines), token = found, tokens.new_token()
    invitation.mailed_digest = digest_of(token)
    lines += [
        "Open this link to read more, and to join. You need no account.",
        tokens.link(url, token),
        "",
        f"It works once, until {turns.moment(invitation.expires_at)}. It replaces any that we sent before.",
    ]
    title = f"You are invited to a fuel quality dispute ({row.subject})"
    return Message(invitation.email or "", title, "\n".join(lines))


def _your_turn(session: Session, row: MailRow, url: str) -> Message | None:
    record = _record(session, row.subject)
    role = record.role_of(row.recipient)
    if role is None or role not in turns.waiting_for(record) or row.occasion != _turn(record, role):
        return None
    task = turns.task_of(record, role) if role in turns.owing(record) else "answer the other party's proposal"
    return _to_member(session, row, url, record, "Your turn in a fuel quality dispute", f"Please {task}.")


def _reminder(session: Session, row: MailRow, url: str) -> Message | None:
    record = _record(session, row.subject)
    if not record.respond_by or record.respond_by.isoformat() != row.occasion or record.respond_by <= now():
        return None
    title = "Reminder: a deadline in a fuel quality dispute"
    if (role := record.role_of(row.recipient)) and role in turns.answerable(record):
        lead = f"Please {turns.task_of(record, role)}. After the deadline, the record can name you as in default."
        return _to_member(session, row, url, record, title, lead)
    if not (found := _open_invitation(session, row, record)):
        return None
    # A new link would end the one that was sent, even if this message then failed to go.
    invitation, lines = found
    lines.append(
        "To join, open the link in our earlier message. If you lack it, ask whoever invited you for another."
    )
    return Message(invitation.email or "", f"{title} ({row.subject})", "\n".join(lines))


def _to_member(
    session: Session, row: MailRow, url: str, record: Record, title: str, lead: str
) -> Message | None:
    address = email_of(session, row.recipient)
    lines = [lead, *_facts(record), "", f"{url}/disputes/{row.subject}"]
    return Message(address, f"{title} ({row.subject})", "\n".join(lines)) if address else None


def _facts(record: Record) -> list[str]:
    facts = {
        "About": about(record),
        "Vessel": record.paperwork.vessel,
        "Supplier": record.members["supplier"].name,
        "Recipient": record.members["recipient"].name,
        "Deadline": record.respond_by and turns.moment(record.respond_by),
    }
    return ["", *(f"{label}: {value}" for label, value in facts.items() if value)]


COMPOSERS: Mapping[str, Composer] = {
    "invitation": _invitation,
    "your_turn": _your_turn,
    "reminder": _reminder,
}
