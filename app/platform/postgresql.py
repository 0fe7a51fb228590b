"""Connecting to PostgreSQL so that the server's defaults, and a pooler in front of it, change nothing."""

import time
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, text
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import OperationalError

from app.platform.problems import Problem

__all__ = ["ReadOnlyError", "connections_for_each", "encoding_warning", "engine_for"]

_MOST_FOR_A_WORKER, _LEAST_FOR_A_WORKER, _FOR_ALL_WORKERS = 20, 2, 40
_PAUSE_SECONDS = 1
_UNLESS_GIVEN = {
    "client_encoding": "utf8",
    "connect_timeout": 2,
    "tcp_user_timeout": 3000,
    "keepalives_idle": 2,
    "keepalives_interval": 1,
}
_READ_ONLY, _UNTRANSLATABLE = "25006", "22P05"
_REMEDY = "The operator should move the data to a database whose encoding is UTF8."


class ReadOnlyError(OperationalError):
    """A write went to a standby, or to a database that has been made read-only."""


def connections_for_each(workers: int) -> int:
    """So that two replicas fit in PostgreSQL's default of 100."""
    return max(_LEAST_FOR_A_WORKER, min(_MOST_FOR_A_WORKER, _FOR_ALL_WORKERS // workers))


def engine_for(url: URL, connections: int | None) -> Engine:
    most = connections or _MOST_FOR_A_WORKER
    options = {name: value for name, value in _UNLESS_GIVEN.items() if name not in url.query}
    engine = create_engine(
        url,
        isolation_level="READ COMMITTED",  # a writer that has waited its turn must see what the last one wrote
        pool_size=most,
        max_overflow=0,
        pool_timeout=10,
        pool_pre_ping=True,
        hide_parameters=True,
        connect_args=options,
    )
    away_until = 0.0

    @event.listens_for(engine, "do_connect")
    def connect(dialect: Any, _: object, arguments: list[Any], options: dict[str, Any]) -> Any:
        """After a failure, refuse at once for a moment, so that requests do not queue up to wait in vain."""
        nonlocal away_until
        if time.monotonic() < away_until:
            raise dialect.loaded_dbapi.OperationalError("The database was away a moment ago.")
        try:
            return dialect.connect(*arguments, **options)
        except dialect.loaded_dbapi.OperationalError:
            away_until = time.monotonic() + _PAUSE_SECONDS
            raise

    event.listen(engine, "connect", _prepare_unless_pooled, insert=True)
    event.listen(engine, "handle_error", _named_cause, retval=True)
    return engine


def _prepare_unless_pooled(connection: Any, _: object) -> None:
    """A pooler does not keep prepared statements. It shows itself by giving out a process id of its own."""
    [process] = connection.execute("SELECT pg_backend_pid()", prepare=False).fetchone()
    connection.rollback()
    if process != connection.info.backend_pid:
        connection.prepare_threshold = None


def _named_cause(context: ExceptionContext) -> Exception | None:
    error = context.original_exception
    state = getattr(error, "sqlstate", None)
    if state == _READ_ONLY:
        context.is_disconnect = True  # a new connection may find the new primary
        return ReadOnlyError(None, None, error)
    if state == _UNTRANSLATABLE:
        detail = f"The database's encoding cannot hold a character in this request or its answer. {_REMEDY}"
        return Problem(422, "database_encoding", detail)
    return None


def encoding_warning(connection: Connection) -> str | None:
    """SQL_ASCII keeps any bytes as they come, and so holds UTF-8."""
    encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding in ("UTF8", "SQL_ASCII"):
        return None
    return f"The database's encoding is {encoding}, so text that it cannot hold is refused. {_REMEDY}"
