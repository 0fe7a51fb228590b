from datetime import datetime

from sqlalchemy import ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Json, Serial, Table

__all__ = ["ClaimRow"]


class ClaimRow(Table):
    __tablename__ = "claims"
    __table_args__ = (Index(None, "organisation_id", "status", "number"),)

    number: Mapped[int] = mapped_column(Serial, primary_key=True)
    id: Mapped[str] = mapped_column(unique=True)
    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"))
    status: Mapped[str]
    state: Mapped[Json]
    created_at: Mapped[datetime]
    updated_at: Mapped[datetime]
