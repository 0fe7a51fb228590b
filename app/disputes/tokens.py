"""Making invitations. A token is 256 random bits, and only its hash is stored."""

import secrets
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy.orm import Session

from app.accounts.keys import digest_of
from app.disputes.schemas import Dispute, Invitation
from app.disputes.tables import InvitationRow
from app.platform.clock import now
from app.platform.site import Site
from app.platform.tables import new_id

__all__ = ["Issued", "issue", "link", "new_token", "with_link"]

_LEAST_DAYS = 30


@dataclass(frozen=True)
class Issued:
    id: str
    shown: Invitation
    """Without its `url`, which the route knows."""


def new_token() -> str:
    return f"fv_inv_{secrets.token_urlsafe(32)}"


def link(base_url: str, token: str) -> str:
    return f"{base_url}/join/{token}"


def issue(session: Session, dispute: str, email: str | None, response_days: int | None) -> Issued:
    """It lasts two turns at least, since a referee's must outlive the other party's answer."""
    token, expires_at = new_token(), now() + timedelta(max(_LEAST_DAYS, 2 * (response_days or 0)))
    id = new_id("inv")
    session.add(
        InvitationRow(id=id, dispute_id=dispute, email=email, digest=digest_of(token), expires_at=expires_at)
    )
    return Issued(id, Invitation(token=token, url=None, expires_at=expires_at, emailed=email is not None))


def with_link(dispute: Dispute, site: Site) -> Dispute:
    """The answer, with what its invitation takes from the deployment."""
    if (invitation := dispute.invitation) and invitation.token:
        invitation.url = link(site.url, invitation.token)
        invitation.emailed = invitation.emailed and site.sends_email
    return dispute
