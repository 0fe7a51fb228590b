"""Using an invitation: looking at it, which uses nothing up, and joining by it."""

from dataclasses import dataclass

from sqlalchemy import or_, select
from sqlalchemy.orm import Session

from app.accounts.access import require_writing
from app.accounts.keys import Caller, digest_of
from app.accounts.service import create_guest
from app.disputes.record import Happening, Member
from app.disputes.schemas import Admission, InvitationPreview
from app.disputes.store import Stored
from app.disputes.tables import InvitationRow
from app.disputes.views import about
from app.engine.procedures.case import Role
from app.platform.clock import now
from app.platform.problems import Problem, conflict

__all__ = ["preview", "redeem"]


@dataclass(frozen=True)
class _Offer:
    """An invitation that is still open."""

    dispute: Stored
    row: InvitationRow
    role: Role
    seat: Member
    inviter: Member


def preview(session: Session, token: str) -> InvitationPreview:
    offer = _offer(session, token, lock=False)
    record = offer.dispute.record
    return InvitationPreview(
        role=offer.role,
        name=offer.seat.name or "",
        invited_by=offer.inviter.name or "",
        about=about(record),
        vessel=record.paperwork.vessel,
        expires_at=offer.row.expires_at,
        respond_by=record.respond_by if offer.seat in record.members.values() else None,
    )


def redeem(session: Session, caller: Caller | None, token: str) -> Admission:
    """An account joins as itself. Anyone else, another dispute's guest included, becomes a new guest."""
    offer = _offer(session, token, lock=True)
    dispute, row, key = offer.dispute, offer.row, None
    if caller and caller.id in {member.id for _, member in dispute.record.seats()}:
        detail = (
            f"You are in this dispute already. Pass the link on to {offer.seat.name}: it is still unused."
        )
        raise conflict("already_in_dispute", detail)
    if caller is None or caller.guest_of:
        caller, key = create_guest(
            session, offer.seat.name or "", row.email, row.dispute_id, offer.inviter.id or ""
        )
    require_writing(caller)
    is_mailed = row.email and digest_of(token) == row.mailed_digest
    data = {
        "side": offer.role,
        "invitation": row.id,
        "invited_as": offer.seat.name,
        "organisation": caller.id,
        "name": caller.name,
        "is_guest": key is not None,
        "mailed_to_domain": row.email.rpartition("@")[2] if row.email and is_mailed else None,
    }
    dispute.add(caller.id, [Happening("joined", data)])
    told = [f"You have joined as the {offer.role}."]
    if key:
        told.append("Keep the key: it is shown only now, and opens this dispute and nothing else.")
    if dispute.record.role_of(caller.id) is None:
        told.append("You will see the dispute once the other party has accepted you.")
    return Admission(
        key=key, dispute=row.dispute_id, role=offer.role, organisation=caller.id, explanation=" ".join(told)
    )


def _offer(session: Session, token: str, lock: bool) -> _Offer:
    digest = digest_of(token)
    row = session.scalar(
        select(InvitationRow).where(
            or_(InvitationRow.digest == digest, InvitationRow.mailed_digest == digest)
        )
    )
    if row is None:
        detail = "This is no invitation that we know. Check that the link is whole, and is the latest one."
        raise Problem(401, "invalid_invitation", detail, headers={"WWW-Authenticate": "Bearer"})
    dispute = Stored.load(session, None, row.dispute_id, lock)
    record = dispute.record
    seats = [(role, member) for role, member in record.seats() if member.invitation == row.id]
    if row.id in record.joinings:
        raise Problem(410, "invitation_used", "This link has been used. Sign in with the key that it gave.")
    if record.is_over:
        raise Problem(
            410, "invitation_closed", "The dispute is over. Ask whoever invited you for its dossier."
        )
    if not seats or row.id in record.revoked:
        raise Problem(410, "invitation_revoked", "This link was withdrawn, or replaced by a newer one.")
    if row.expires_at <= now():
        raise Problem(
            410, "invitation_expired", "This link has expired. Ask whoever invited you for another."
        )
    [(role, seat)] = seats
    assert seat.invited_by
    return _Offer(dispute, row, role, seat, record.members[seat.invited_by])
