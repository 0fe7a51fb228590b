from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from app.platform.tables import Table

__all__ = ["SessionRow"]


class SessionRow(Table):
    """A browser that is signed in. It acts with its key, and so ends when that is revoked."""

    __tablename__ = "page_sessions"

    digest: Mapped[str] = mapped_column(primary_key=True)
    """Of the cookie."""
    key_digest: Mapped[str]
    expires_at: Mapped[datetime] = mapped_column(index=True)
