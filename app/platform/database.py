"""Connections and transactions that behave alike on SQLite and PostgreSQL."""

import threading
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Annotated, Any

from fastapi import Depends, Request
from sqlalchemy import URL, Connection, bindparam, func, make_url, select
from sqlalchemy.exc import ArgumentError, InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlalchemy.orm import Session

from app.platform import postgresql, sqlite
from app.platform.postgresql import ReadOnlyError as ReadOnlyError
from app.platform.statements import run

OUTAGES = (OperationalError, InterfaceError, PoolTimeout)
"""What is raised while the database is away, swamped or read-only."""
_TURN = select(func.pg_advisory_xact_lock(bindparam("name")))


class DatabaseUrlError(ValueError):
    pass


class Database:
    def __init__(self, url: str, connections: int | None = None) -> None:
        """`connections` is the most that it opens to PostgreSQL."""
        self.url = _parse(url)
        self.is_sqlite = self.url.get_backend_name() == "sqlite"
        if self.is_sqlite and (fault := sqlite.why_unfit()):
            raise DatabaseUrlError(fault)
        self.engine = (
            sqlite.engine_for(self.url) if self.is_sqlite else postgresql.engine_for(self.url, connections)
        )
        self._writer = self.engine.execution_options(writes=True)
        self._reader = (
            self.engine
            if self.is_sqlite
            else self.engine.execution_options(isolation_level="REPEATABLE READ")
        )
        # SQLite has one writer. Queueing here is fair and quick; its own busy handler polls and starves.
        self._write_queue: AbstractContextManager[Any] = threading.Lock() if self.is_sqlite else nullcontext()

    def __str__(self) -> str:
        """Where the data is, with no password."""
        if self.is_sqlite:
            return f"SQLite file {self.url.database}"
        return self.url.difference_update_query(["password"]).render_as_string(hide_password=True)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        """One snapshot: every query in the block sees the same moment."""
        with Session(self._reader) as session:
            yield session

    @contextmanager
    def glancing(self) -> Iterator[Connection]:
        """For a single query, without the cost of a session."""
        with self.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """One transaction, committed when the block ends and rolled back if it raises."""
        with self._write_queue, Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    def close(self) -> None:
        self.engine.dispose()


def take_turn(session: Session, name: str) -> None:
    """Wait for any other transaction that took the same name. On SQLite every writer already does."""
    if session.get_bind().dialect.name == "postgresql":
        run(session.connection(), _TURN, {"name": zlib.crc32(name.encode())})


def _parse(text: str) -> URL:
    hint = "FUELVERDICT_DATABASE_URL must be sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME."
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise DatabaseUrlError(hint) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise DatabaseUrlError(hint)
    return sqlite.located(url, text)


async def _database(request: Request) -> Database:
    database: Database = request.app.state.database
    return database


Db = Annotated[Database, Depends(_database)]
