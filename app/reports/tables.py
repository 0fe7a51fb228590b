from datetime import date, datetime

from sqlalchemy import ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.platform.tables import Json, Serial, Table, now


def _where_given(column: str, *order: str) -> Index:
    given = text(f"{column} IS NOT NULL")
    return Index(None, "organisation_id", column, *order, sqlite_where=given, postgresql_where=given)


class ReportRow(Table):
    """What lists and summaries need. Each filter has an index in the order of the list."""

    __tablename__ = "reports"
    __table_args__ = (
        Index(None, "organisation_id", "day", "number"),
        *(
            Index(None, "organisation_id", column, "day", "number")
            for column in ("vessel_key", "imo_number", "supplier_key", "port_key", "verdict", "import_id")
        ),
        *(
            _where_given(column, "day", "number")
            for column in ("external_id", "sample_key", "report_number_key", "delivery_note_key")
        ),
        *map(_where_given, ("identity", "fingerprint", "file_digest")),
    )

    number: Mapped[int] = mapped_column(Serial, primary_key=True)
    id: Mapped[str] = mapped_column(unique=True)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"))
    created_at: Mapped[datetime]
    day: Mapped[date]
    """Of delivery, or else of storing."""
    supersedes: Mapped[str | None]
    superseded_by: Mapped[str | None]
    import_id: Mapped[str | None]
    vessel: Mapped[str | None]
    vessel_key: Mapped[str | None]
    imo_number: Mapped[str | None]
    supplier: Mapped[str | None]
    supplier_key: Mapped[str | None]
    port: Mapped[str | None]
    port_key: Mapped[str | None]
    verdict: Mapped[str]
    zone: Mapped[str | None]
    quality_days: Mapped[int | None]
    """The time bar in the report's own contract terms."""
    external_id: Mapped[str | None]
    """Unique among an organisation's current reports, which `hold_reports` sees to."""
    sample_key: Mapped[str | None]
    report_number_key: Mapped[str | None]
    delivery_note_key: Mapped[str | None]
    identity: Mapped[str | None]
    fingerprint: Mapped[str | None]
    """Both are described in `identity.py`."""
    own_data: Mapped[Json | None]
    """Its `metadata`."""
    file_digest: Mapped[str | None]
    """Of its original file, if that was kept."""
    content: Mapped["ContentRow"] = relationship(lazy="selectin")


class ContentRow(Table):
    """The report and its evaluation, as zlib-compressed JSON. Apart from the rest, so that scans stay narrow."""

    __tablename__ = "report_contents"

    report_id: Mapped[str] = mapped_column(ForeignKey("reports.id"), primary_key=True)
    document: Mapped[bytes]
    file_notes: Mapped[Json | None]


class TroubleRow(Table):
    """A finding that is grey or beyond."""

    __tablename__ = "report_troubles"

    report_id: Mapped[str] = mapped_column(ForeignKey("reports.id"), primary_key=True)
    characteristic: Mapped[str] = mapped_column(primary_key=True)
    zone: Mapped[str]


class ClaimedRow(Table):
    """What the claim on a report comes to. `claims` keeps it up to date, and it follows the report's amendments."""

    __tablename__ = "report_claims"

    claim_id: Mapped[str] = mapped_column(primary_key=True)
    report_id: Mapped[str] = mapped_column(ForeignKey("reports.id"), unique=True)
    currency: Mapped[str | None]
    claimed: Mapped[str]
    recovered: Mapped[str]
    """Decimals as text, since SQLite has no exact type for them."""


class DisputedRow(Table):
    """A dispute that rests on a report. Like a claim, it follows the report's amendments."""

    __tablename__ = "report_disputes"

    dispute_id: Mapped[str] = mapped_column(primary_key=True)
    report_id: Mapped[str] = mapped_column(ForeignKey("reports.id"), index=True)


class HiddenImportRow(Table):
    """An import whose reports nobody sees: it is still being stored, or it is being taken away."""

    __tablename__ = "hidden_imports"

    id: Mapped[str] = mapped_column(primary_key=True)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"))
    held_until: Mapped[datetime | None]
    """Its importer renews this. Once it is null, the reports are swept away."""


class ImportRow(Table):
    """A file that has been stored, by its SHA-256."""

    __tablename__ = "report_imports"

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[str]
    created_at: Mapped[datetime] = mapped_column(default=now)


class FileRow(Table):
    """The file that some reports were read from, by its SHA-256."""

    __tablename__ = "report_files"

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    digest: Mapped[str] = mapped_column(primary_key=True)
    content: Mapped[bytes]
