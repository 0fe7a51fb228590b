from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Table, now

OPERATOR = "operator"
"""The id of the organisation that runs the deployment."""


class OrganisationRow(Table):
    __tablename__ = "organisations"

    id: Mapped[str] = mapped_column(primary_key=True)
    name: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)
    catalogue_revision: Mapped[int] = mapped_column(default=0)
    """Raised whenever the catalogue that it sees changes, so that every worker knows to reload."""
    email: Mapped[str | None]
    guest_of: Mapped[str | None]
    """For a guest, the one dispute that it may see."""
    host_id: Mapped[str | None]
    """For a guest, the account that answers for the e-mail that it causes."""
    erased_at: Mapped[datetime | None]
    """The row itself stays, for the records that it shares with others."""


class KeyRow(Table):
    __tablename__ = "keys"

    id: Mapped[str] = mapped_column(primary_key=True)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), index=True)
    name: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    read_only: Mapped[bool]
    created_at: Mapped[datetime] = mapped_column(default=now)
    revoked_at: Mapped[datetime | None]


class AnswerRow(Table):
    """The first answer to a request that carried an Idempotency-Key."""

    __tablename__ = "idempotent_answers"
    __table_args__ = (Index(None, "organisation_id", "created_at"),)

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    fingerprint: Mapped[str]
    body: Mapped[str]
    """Empty once its subject has been deleted."""
    subject: Mapped[str | None] = mapped_column(index=True)
    """The answer's `id`."""
    created_at: Mapped[datetime] = mapped_column(default=now)
