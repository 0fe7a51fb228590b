from datetime import datetime

from sqlalchemy import ForeignKey, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Json, Table

__all__ = ["TermsRow"]


class TermsRow(Table):
    __tablename__ = "contract_terms"
    __table_args__ = (UniqueConstraint("organisation_id", "supplier_key"),)

    id: Mapped[str] = mapped_column(primary_key=True)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"))
    supplier_key: Mapped[str]
    """Empty for the general terms."""
    terms: Mapped[Json]
    updated_at: Mapped[datetime]
