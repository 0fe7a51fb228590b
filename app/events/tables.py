from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.platform.tables import Json, Serial, Table, now


class EventRow(Table):
    """Never updated, and deleted only when the one organisation that could see it is erased."""

    __tablename__ = "events"
    __table_args__ = (UniqueConstraint("subject", "sequence"),)

    number: Mapped[int] = mapped_column(Serial, primary_key=True)
    subject: Mapped[str]
    sequence: Mapped[int]
    type: Mapped[str]
    actor: Mapped[str]
    at: Mapped[datetime]
    data: Mapped[Json]
    private: Mapped[Json | None]
    commitment: Mapped[str | None]
    previous_hash: Mapped[str]
    hash: Mapped[str]


class RecipientRow(Table):
    """An event in an organisation's feed."""

    __tablename__ = "event_recipients"

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    event_number: Mapped[int] = mapped_column(
        Serial, ForeignKey("events.number"), primary_key=True, index=True
    )


class WebhookRow(Table):
    __tablename__ = "webhooks"

    id: Mapped[str] = mapped_column(primary_key=True)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), index=True)
    url: Mapped[str]
    secret: Mapped[str]
    """In the clear, since signing needs it."""
    created_at: Mapped[datetime] = mapped_column(default=now)
    leased_until: Mapped[datetime] = mapped_column(default=now)
    """Until then, one worker has the sole right to send to it, or its receiver has asked for a pause."""
    types: Mapped[str | None]
    """The patterns that it asked for, with spaces between."""
    stopped_at: Mapped[datetime | None]
    old_secret: Mapped[str | None]
    old_secret_until: Mapped[datetime | None]


class DeliveryRow(Table):
    """The outbox, and its log."""

    __tablename__ = "webhook_deliveries"
    __table_args__ = (UniqueConstraint("webhook_id", "event_number"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    webhook_id: Mapped[str] = mapped_column(ForeignKey("webhooks.id"))
    event_number: Mapped[int] = mapped_column(Serial, ForeignKey("events.number"), index=True)
    status: Mapped[str] = mapped_column(default="pending")
    failures: Mapped[int] = mapped_column(default=0)
    next_attempt_at: Mapped[datetime | None] = mapped_column(default=now, index=True)
    log: Mapped[Json] = mapped_column(default=lambda: {"attempts": []})
    event: Mapped[EventRow] = relationship(lazy="selectin")
