from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Json, Table, now

__all__ = ["MappingRow"]


class MappingRow(Table):
    """One version of a mapping. A deleted one is kept, since stored reports name it."""

    __tablename__ = "file_mappings"

    organisation_id: Mapped[str] = mapped_column(ForeignKey("organisations.id"), primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    version: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str]
    plan: Mapped[Json]
    created_at: Mapped[datetime] = mapped_column(default=now)
    in_use: Mapped[bool] = mapped_column(default=True)
    """True for the newest version of a mapping that has not been deleted."""
