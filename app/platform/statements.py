"""Running at little cost the statements that store and find reports."""

from collections.abc import Sequence
from functools import cache
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    CursorResult,
    Dialect,
    Insert,
    LargeBinary,
    bindparam,
    cast,
    func,
    insert,
    select,
)
from sqlalchemy.dialects.postgresql import ARRAY
from sqlalchemy.orm import QueryableAttribute
from sqlalchemy.sql import ClauseElement

from app.platform.tables import Json, Table

__all__ = ["insert_of", "insert_rows", "run", "unindexed"]


def run(connection: Connection, statement: ClauseElement, *rows: Json) -> CursorResult[Any]:
    """Run a constant statement for each of the `rows`, with less work than `execute` does.

    Its SQL is made once. No default of a table's class is applied, and what it returns is not converted.
    """
    sql, positions, converters = _compiled(statement, connection.dialect)
    values: list[Any] = [
        {name: convert(row[name]) if convert else row[name] for name, convert in converters.items()}
        for row in rows
    ]
    if positions:
        values = [tuple([row[name] for name in positions]) for row in values]
    return connection.exec_driver_sql(sql, values)


@cache
def _compiled(statement: ClauseElement, dialect: Dialect) -> tuple[str, Sequence[str] | None, Json]:
    compiled: Any = statement.compile(dialect=dialect)
    converters = {
        name: bound.type.dialect_impl(dialect).bind_processor(dialect)
        for bound, name in compiled.bind_names.items()
    }
    sql = str(compiled)
    for bound, name in compiled.bind_names.items():
        if isinstance(bound.type, ARRAY) and isinstance(bound.type.item_type, LargeBinary):
            sql = sql.replace(f"%({name})s", f"%({name})b")  # or psycopg would spell out every byte as text
    return sql, compiled.positiontup, converters


@cache
def insert_of(table: type[Table], columns: tuple[str, ...]) -> Insert:
    """An insert that takes these columns as parameters of the same names."""
    return insert(table).values({name: bindparam(name) for name in columns}).inline()


def insert_rows(connection: Connection, table: type[Table], rows: Sequence[Json]) -> None:
    """Insert rows that all have the same columns."""
    if len(rows) > 1 and connection.dialect.name == "postgresql":
        arrays = {name: [row[name] for row in rows] for name in rows[0]}
        run(connection, _insert_of_arrays(table, tuple(arrays)), arrays)
    elif rows:
        run(connection, insert_of(table, tuple(rows[0])), *rows)


@cache
def _insert_of_arrays(table: type[Table], columns: tuple[str, ...]) -> Insert:
    """One statement for all the rows, where PostgreSQL would otherwise parse one for each."""
    types = {name: ARRAY(table.__table__.c[name].type, dimensions=1) for name in columns}
    arrays = (func.unnest(cast(bindparam(name, type_=kind), kind)) for name, kind in types.items())
    return insert(table).from_select(columns, select(*arrays)).inline()


def unindexed(column: QueryableAttribute[Any]) -> ColumnElement[str]:
    """A text column as an expression, which no index serves.

    For a column that many rows share. SQLite prefers its index to looking up a list of values, and reads them all.
    """
    return column.concat("")
