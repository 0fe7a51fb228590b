from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Json, Serial, Table


class RoundRow(Table):
    __tablename__ = "rounds"

    number: Mapped[int] = mapped_column(Serial, primary_key=True)
    id: Mapped[str] = mapped_column(unique=True)
    organiser_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), index=True)
    programme_key: Mapped[str]
    deadline: Mapped[datetime]
    published_at: Mapped[datetime | None]
    definition: Mapped[Json]
    cancelled_at: Mapped[datetime | None]
    latest_hash: Mapped[str | None]
    """Where its chain must end."""


class LaboratoryRow(Table):
    __tablename__ = "round_laboratories"
    __table_args__ = (UniqueConstraint("organisation_id", "round_id"),)

    round_id: Mapped[str] = mapped_column(ForeignKey("rounds.id"), primary_key=True)
    code: Mapped[str] = mapped_column(primary_key=True)
    organisation_id: Mapped[str | None] = mapped_column(ForeignKey("organisations.id"))
    name: Mapped[str]
    results: Mapped[Json]
    """By sample."""
    scores: Mapped[Json | None]
    """z by sample, once published."""


class AnalysisRow(Table):
    """One sample's analysis, as it was published."""

    __tablename__ = "round_analyses"

    round_id: Mapped[str] = mapped_column(ForeignKey("rounds.id"), primary_key=True)
    sample: Mapped[str] = mapped_column(primary_key=True)
    trend: Mapped[Json]
    document: Mapped[str] = mapped_column(deferred=True)


class DisclosureRow(Table):
    """A laboratory's consent to show its record in disputes."""

    __tablename__ = "disclosures"

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    characteristic: Mapped[str] = mapped_column(primary_key=True)
