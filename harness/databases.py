"""Databases that last as long as a block."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import psycopg
from sqlalchemy import make_url

POSTGRESQL = os.environ.get("FUELVERDICT_TEST_POSTGRESQL")
"""A server on which we may make and drop databases."""
BACKENDS = ("sqlite", "postgresql") if POSTGRESQL else ("sqlite",)


@contextmanager
def temporary_database(backend: str, encoding: str | None = None) -> Iterator[str]:
    """The URL of an empty database. `encoding` is for PostgreSQL."""
    if backend == "sqlite":
        with TemporaryDirectory() as folder:
            yield f"sqlite:///{folder}/fuelverdict.db"
        return
    if POSTGRESQL is None:
        raise RuntimeError("Set FUELVERDICT_TEST_POSTGRESQL to a PostgreSQL server's URL.")
    name = f"fuelverdict_test_{secrets.token_hex(6)}"
    with psycopg.connect(POSTGRESQL, autocommit=True) as server:
        options = f"ENCODING {encoding} LOCALE 'C' TEMPLATE template0" if encoding else ""
        server.execute(f"CREATE DATABASE {name} {options}")
        try:
            yield make_url(POSTGRESQL).set(database=name).render_as_string(hide_password=False)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")
