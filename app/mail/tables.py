from datetime import datetime

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Serial, Table, now

__all__ = ["MailRow"]


class MailRow(Table):
    """The outbox, and its log. It holds no address and no text: a message is written as it is sent."""

    __tablename__ = "emails"
    __table_args__ = (
        UniqueConstraint("subject", "kind", "recipient", "occasion"),
        Index(None, "organisation_id", "sent_at"),
    )

    number: Mapped[int] = mapped_column(Serial, primary_key=True)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"))
    """Whose daily limit it counts against."""
    kind: Mapped[str]
    subject: Mapped[str]
    """The id of the dispute or claim."""
    recipient: Mapped[str]
    """The id of an organisation or an invitation."""
    occasion: Mapped[str]
    """What tells it from other messages of its kind, such as the deadline that it is about."""
    status: Mapped[str] = mapped_column(default="pending")
    detail: Mapped[str | None]
    failures: Mapped[int] = mapped_column(default=0)
    due_at: Mapped[datetime] = mapped_column(default=now)
    next_attempt_at: Mapped[datetime | None] = mapped_column(index=True)
    sent_at: Mapped[datetime | None]
