"""Exchanging a key for a session, whose cookie opens the pages and no route of the API."""

import secrets
from datetime import timedelta

from sqlalchemy import bindparam, delete, select

from app.accounts.keys import digest_of
from app.platform.clock import now
from app.platform.database import Database
from app.web.tables import SessionRow

__all__ = ["ACCOUNTS_LAST", "GUESTS_LAST", "begin", "end", "key_digest_of"]

ACCOUNTS_LAST = timedelta(days=14)
GUESTS_LAST = timedelta(days=180)
"""A dispute takes weeks, and a guest may not have kept its key."""
_KEY = select(SessionRow.key_digest).where(
    SessionRow.digest == bindparam("digest"), SessionRow.expires_at > bindparam("now")
)


def begin(database: Database, key: str, lasts: timedelta) -> str:
    """The cookie's secret."""
    secret = secrets.token_urlsafe(32)
    with database.writing() as session:
        session.execute(delete(SessionRow).where(SessionRow.expires_at <= now()))
        session.add(SessionRow(digest=digest_of(secret), key_digest=digest_of(key), expires_at=now() + lasts))
    return secret


def key_digest_of(database: Database, secret: str) -> str | None:
    with database.glancing() as connection:
        return connection.scalar(_KEY, {"digest": digest_of(secret), "now": now()})


def end(database: Database, secret: str) -> None:
    with database.writing() as session:
        session.execute(delete(SessionRow).where(SessionRow.digest == digest_of(secret)))
