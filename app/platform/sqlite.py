"""Finding, making and connecting to a SQLite file."""

import sqlite3
import stat
import time
from contextlib import suppress
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, create_engine, event

__all__ = ["engine_for", "located", "why_unfit"]

_BUSY_SECONDS = 30
_OLDEST = (3, 35)
"""The first with RETURNING."""


def why_unfit() -> str | None:
    if sqlite3.sqlite_version_info >= _OLDEST:
        return None
    found = ".".join(map(str, sqlite3.sqlite_version_info))
    return f"This Python has SQLite {found}, and 3.35 or later is needed. Use a newer Python, or PostgreSQL."


def located(url: URL, text: str) -> URL:
    """The URL with its path taken literally, where that names a real folder with `%` or `?` in it.

    A database that already stands where the URL's own rules put it stays in use.
    """
    literal = Path(text.partition(":///")[2])
    if not ({"%", "?"} & set(str(literal.parent)) and literal.parent.is_dir()):
        return url
    if Path(url.database or "").is_file() and not literal.exists():
        return url
    return URL.create(url.drivername, database=str(literal))


def engine_for(url: URL) -> Engine:
    if "uri" not in url.query:
        _keep_private(Path(url.database or ""))
    engine = create_engine(url, hide_parameters=True, connect_args={"timeout": _BUSY_SECONDS})

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        connection.isolation_level = None  # we begin transactions ourselves, so that DDL is inside them
        _use_write_ahead_log(connection)
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA cache_size = -16000")  # KiB; with the default, a large import thrashes

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine


def _keep_private(path: Path) -> None:
    """A new file is its owner's alone. One that is there already keeps what its group may do."""
    with suppress(OSError):
        path.touch(0o600, exist_ok=False)
    for file in (Path(f"{path}{suffix}") for suffix in ("", "-wal", "-shm")):
        with suppress(OSError):
            if file.is_file():
                file.chmod(stat.S_IMODE(file.stat().st_mode) & ~stat.S_IRWXO)


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """Switching a new file to WAL ignores the busy timeout, so workers that start together must retry."""
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
        except sqlite3.OperationalError as error:
            if "locked" not in str(error) or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
        else:
            return
