"""A consistent copy of the database while the service runs, and putting one back."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from urllib.parse import quote, urlencode

from sqlalchemy import inspect

from app.platform.database import Database


class BackupError(Exception):
    pass


def back_up(database: Database, path: Path) -> None:
    if not _has_tables(database):
        raise BackupError(f"There is nothing to back up in {database}.")
    try:
        path.touch(0o600, exist_ok=False)
    except OSError as error:
        raise BackupError(f"Cannot make {path}: {error.strerror}.") from None
    try:
        if database.is_sqlite:
            _copy_sqlite(Path(database.url.database or ""), path)
        else:
            _run(database, "pg_dump", "--format=custom", f"--file={path}")
    except BaseException:
        path.unlink()
        raise


def restore(database: Database, path: Path) -> None:
    """Only into an empty database, so that nothing can be lost by it."""
    if _has_tables(database):
        raise BackupError(f"{database} is not empty. Name a new one in FUELVERDICT_DATABASE_URL.")
    if database.is_sqlite:
        database.close()
        is_whole = not Path(f"{path}-wal").exists()
        _copy_sqlite(path, Path(database.url.database or ""), is_at_rest=is_whole)
    else:
        _run(
            database,
            "pg_restore",
            "--single-transaction",
            "--no-owner",
            "--no-privileges",
            str(path.absolute()),
        )


def _has_tables(database: Database) -> bool:
    return bool(inspect(database.engine).get_table_names())


def _copy_sqlite(source: Path, target: Path, is_at_rest: bool = False) -> None:
    """A source at rest is read without making any file beside it, so its folder may be read-only."""
    address = source.absolute().as_uri() + "?immutable=1" * is_at_rest
    try:
        with (
            closing(sqlite3.connect(address, uri=True)) as original,
            closing(sqlite3.connect(target)) as copy,
        ):
            original.execute("SELECT 1 FROM alembic_version")
            original.backup(copy)
    except sqlite3.Error as error:
        raise BackupError(f"Cannot copy {source} as a fuelverdict SQLite database: {error}.") from None


def _run(database: Database, program: str, *arguments: str) -> None:
    """The password goes by the environment, where other users of the machine cannot read it."""
    url = database.url
    password = url.password or url.normalized_query.get("password", ("",))[0]
    options = url.difference_update_query(["password"]).normalized_query
    address = str(url._replace(drivername="postgresql", password=None).set(query={}))
    address += (
        f"?{urlencode(options, doseq=True, quote_via=quote)}" if options else ""
    )  # libpq reads no + as a space
    environment = os.environ | ({"PGPASSWORD": password} if password else {})
    try:
        run = subprocess.run(
            [program, f"--dbname={address}", *arguments], env=environment, capture_output=True, text=True
        )
    except FileNotFoundError:
        raise BackupError(f"{program} is not installed. It comes with PostgreSQL's client tools.") from None
    if run.returncode:
        raise BackupError(run.stderr.strip())
