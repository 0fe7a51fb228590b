"""Catalogue entries to and from their rows."""

from collections.abc import Iterable

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from app.catalogue.characteristics import Characteristic, Unit
from app.catalogue.entries import STAMP_FIELDS, Draft, Entry
from app.catalogue.methods import Method
from app.catalogue.specifications import Regulation, Specification
from app.catalogue.tables import BUILT_IN, EntryRow
from app.platform.tables import Json
from app.spelling.keys import slug

_TYPES: dict[str, type[Entry]] = {
    each.kind: each for each in (Unit, Characteristic, Method, Specification, Regulation)
}


def id_of(draft: Draft) -> str:
    if draft.kind == "unit":
        return draft.name
    if draft.kind == "characteristic":
        return draft.id or slug(draft.name, "_")
    return slug(draft.name)


def document_of(draft: Draft) -> Json:
    return draft.model_dump(mode="json", exclude=set(STAMP_FIELDS), exclude_none=True)


def entry_of(row: EntryRow) -> Entry:
    scope = "built_in" if row.owner == BUILT_IN else "published" if row.published else "own"
    stamp = {"id": row.id, "version": row.version, "scope": scope, "retired": bool(row.retired)}
    return _TYPES[row.kind].model_validate(row.document | stamp)


def rows_where(session: Session, *conditions: ColumnElement[bool]) -> list[EntryRow]:
    """Oldest version first."""
    return list(session.scalars(select(EntryRow).where(*conditions).order_by(EntryRow.version, EntryRow.id)))


def latest(rows: Iterable[EntryRow]) -> dict[tuple[str, str], EntryRow]:
    """The newest version of each entry, by kind and id."""
    return {(row.kind, row.id): row for row in rows}
