"""Saving, finding and deleting an organisation's mappings."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.intake.mappings.schemas import Mapping, NewMapping
from app.intake.mappings.tables import MappingRow
from app.platform.database import take_turn
from app.platform.paging import Page, PageRequest
from app.platform.problems import conflict, invalid, not_found
from app.spelling.keys import slug

__all__ = ["delete_mapping", "get_mapping", "list_mappings", "list_versions", "mappings_of", "save_mapping"]

MOST_MAPPINGS = 200
"""For one organisation. Each file that it sends is held against them all."""


def save_mapping(session: Session, caller: Caller, request: NewMapping) -> Mapping:
    """Store a new mapping, or the next version of the one with the same name. No change makes no version."""
    id, plan = slug(request.name), request.plan.for_any_file()
    if id in ("", "none"):
        raise invalid("invalid_value", "/name", "A name needs a letter or a digit, and cannot be 'none'.")
    if not (plan.tables or plan.names or plan.ignore or plan.lines):
        raise invalid(
            "missing_field", "/plan/tables", "The plan has no headings or names by which to know a file."
        )
    take_turn(session, f"mappings {caller.id}")
    earlier, document = _versions(session, caller, id), plan.model_dump(mode="json", exclude_defaults=True)
    if earlier and earlier[-1].in_use:
        if (earlier[-1].plan, earlier[-1].name) == (document, request.name):
            return Mapping.model_validate(earlier[-1])
        earlier[-1].in_use = False
    elif len(mappings_of(session, caller)) >= MOST_MAPPINGS:
        raise conflict("too_many_entries", f"An organisation can hold {MOST_MAPPINGS} mappings.")
    row = MappingRow(
        organisation_id=caller.id, id=id, version=len(earlier) + 1, name=request.name, plan=document
    )
    session.add(row)
    session.flush()
    return Mapping.model_validate(row)


def mappings_of(session: Session, caller: Caller) -> list[Mapping]:
    """The newest version of each."""
    rows = session.scalars(select(MappingRow).filter_by(organisation_id=caller.id, in_use=True))
    return [Mapping.model_validate(row) for row in rows]


def list_mappings(session: Session, caller: Caller, paging: PageRequest) -> Page[Mapping]:
    items, cursor = paging.of_sorted(mappings_of(session, caller), key=lambda mapping: mapping.id)
    return Page[Mapping](items=items, next_cursor=cursor)


def get_mapping(session: Session, caller: Caller, name: str) -> Mapping:
    return Mapping.model_validate(_in_use(session, caller, name))


def list_versions(session: Session, caller: Caller, name: str, paging: PageRequest) -> Page[Mapping]:
    rows = _versions(session, caller, slug(name))
    if not rows:
        raise not_found("mapping")
    items, cursor = paging.of_listed(map(Mapping.model_validate, rows))
    return Page[Mapping](items=items, next_cursor=cursor)


def delete_mapping(session: Session, caller: Caller, name: str) -> Mapping:
    take_turn(session, f"mappings {caller.id}")
    row = _in_use(session, caller, name)
    row.in_use = False
    return Mapping.model_validate(row)


def _in_use(session: Session, caller: Caller, name: str) -> MappingRow:
    rows = _versions(session, caller, slug(name))
    if not rows or not rows[-1].in_use:
        raise not_found("mapping")
    return rows[-1]


def _versions(session: Session, caller: Caller, id: str) -> list[MappingRow]:
    query = select(MappingRow).filter_by(organisation_id=caller.id, id=id).order_by(MappingRow.version)
    return list(session.scalars(query))
