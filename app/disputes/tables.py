"""An index over the events, which are the record itself, and the secrets of invitations."""

from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Serial, Table


class DisputeRow(Table):
    __tablename__ = "disputes"

    number: Mapped[int] = mapped_column(Serial, primary_key=True)
    id: Mapped[str] = mapped_column(unique=True)
    status: Mapped[str]
    latest_hash: Mapped[str]
    respond_by: Mapped[datetime | None]
    claim_id: Mapped[str | None] = mapped_column(index=True)


class MemberRow(Table):
    """An organisation that may see a dispute."""

    __tablename__ = "dispute_members"
    __table_args__ = (Index(None, "dispute_number"),)

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    dispute_number: Mapped[int] = mapped_column(Serial, ForeignKey("disputes.number"), primary_key=True)
    waited_for: Mapped[bool]


class InvitationRow(Table):
    """Whether an invitation is still open is the record's to say: only its expiry is here."""

    __tablename__ = "invitations"

    id: Mapped[str] = mapped_column(primary_key=True)
    dispute_id: Mapped[str] = mapped_column(index=True)
    email: Mapped[str | None]
    digest: Mapped[str] = mapped_column(unique=True)
    """Of the token that the inviter was given."""
    mailed_digest: Mapped[str | None] = mapped_column(unique=True)
    """Of the token that was e-mailed. It is made as the message is sent, so no token waits in the outbox."""
    expires_at: Mapped[datetime]
