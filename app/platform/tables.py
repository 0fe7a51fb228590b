"""The base of every table, and column types that round-trip on both databases."""

import secrets
from datetime import UTC, datetime
from typing import Any, ClassVar

from sqlalchemy import JSON, BigInteger, DateTime, Dialect, Integer, MetaData, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase

from app.platform.clock import now as now
from app.platform.clock import today as today

Json = dict[str, Any]
Serial = BigInteger().with_variant(Integer, "sqlite")


def new_id(prefix: str) -> str:
    """Random, so that it tells nothing of how many there are and cannot be guessed."""
    return f"{prefix}_{secrets.token_hex(12)}"


class UtcTime(TypeDecorator[datetime]):
    """SQLite drops time zones, so times are stored as UTC and labelled again on the way out."""

    impl = DateTime
    cache_ok = True

    @property
    def python_type(self) -> type:
        return datetime

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


class Table(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        datetime: UtcTime,
        Json: JSON(none_as_null=True),
    }
