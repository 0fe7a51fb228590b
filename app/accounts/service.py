"""Organisations and their keys. The operator manages all; an organisation, only its own."""

from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts import keys
from app.accounts.keys import Caller
from app.accounts.schemas import Contact, IssuedKey, Key, NewKey, NewOrganisation, Organisation
from app.accounts.tables import OPERATOR, KeyRow, OrganisationRow
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, invalid, not_found
from app.platform.tables import new_id, now


def create_organisation(session: Session, _: Caller, request: NewOrganisation) -> Organisation:
    row = OrganisationRow(id=new_id("org"), name=request.name, email=request.email)
    session.add(row)
    session.flush()
    return Organisation.model_validate(row)


def create_guest(
    session: Session, name: str, email: str | None, dispute: str, inviter: str
) -> tuple[Caller, str]:
    """An organisation that can see one dispute and nothing else, and its key."""
    row = OrganisationRow(
        id=new_id("org"), name=name, email=email, guest_of=dispute, host_id=account_of(session, inviter)
    )
    session.add(row)
    session.flush()
    return Caller(row.id, name, 0, False, dispute), keys.issue(session, row.id, "Guest")[1]


def account_of(session: Session, id: str) -> str:
    """The organisation itself, or a guest's host."""
    return session.get_one(OrganisationRow, id).host_id or id


def email_of(session: Session, id: str) -> str | None:
    return session.scalar(select(OrganisationRow.email).where(OrganisationRow.id == id))


def set_contact(session: Session, caller: Caller, id: str, contact: Contact) -> Organisation:
    row = session.get_one(OrganisationRow, get_organisation(session, caller, id).id)
    row.email = contact.email
    return Organisation.model_validate(row)


def list_organisations(session: Session, paging: PageRequest) -> Page[Organisation]:
    query = select(OrganisationRow).where(
        OrganisationRow.id != OPERATOR,
        OrganisationRow.guest_of.is_(None),
        OrganisationRow.erased_at.is_(None),
    )
    rows, cursor = paging.of_rows(session, query, OrganisationRow.created_at, OrganisationRow.id)
    return Page(items=[Organisation.model_validate(row) for row in rows], next_cursor=cursor)


def get_organisation(session: Session, caller: Caller, id: str) -> Organisation:
    id = caller.id if id == "me" else id
    row = session.get(OrganisationRow, id) if caller.is_operator or id == caller.id else None
    if row is None or row.erased_at:
        raise not_found("organisation")
    return Organisation.model_validate(row)


def named_organisation(session: Session, id: str, pointer: str) -> OrganisationRow:
    """Another organisation, by the id that it gave the caller."""
    row = session.get(OrganisationRow, id)
    if row is None or row.guest_of or row.erased_at:
        detail = "No organisation has this id. Ask them for it: they can read it at /v1/organisations/me."
        raise invalid("unknown_organisation", pointer, detail)
    return row


def names_of(session: Session, ids: Iterable[str | None]) -> dict[str, str]:
    rows = session.scalars(select(OrganisationRow).where(OrganisationRow.id.in_({id for id in ids if id})))
    return {row.id: row.name for row in rows}


def create_key(session: Session, caller: Caller, organisation_id: str, request: NewKey) -> IssuedKey:
    row, secret = keys.issue(
        session, _key_holder(session, caller, organisation_id), request.name, request.read_only
    )
    return IssuedKey(**dict(Key.model_validate(row)), key=secret)


def list_keys(session: Session, caller: Caller, organisation_id: str, paging: PageRequest) -> Page[Key]:
    query = select(KeyRow).where(
        KeyRow.organisation_id == get_organisation(session, caller, organisation_id).id
    )
    rows, cursor = paging.of_rows(session, query, KeyRow.created_at, KeyRow.id)
    return Page(items=[Key.model_validate(row) for row in rows], next_cursor=cursor)


def revoke_key(session: Session, caller: Caller, organisation_id: str, key_id: str) -> Key:
    holder = _key_holder(session, caller, organisation_id)
    row = session.get(KeyRow, key_id)
    if row is None or row.organisation_id != holder:
        raise not_found("key")
    row.revoked_at = row.revoked_at or now()
    return Key.model_validate(row)


def _key_holder(session: Session, caller: Caller, organisation_id: str) -> str:
    id = get_organisation(session, caller, organisation_id).id
    if id == OPERATOR:
        detail = "The operator has one key, which `fuelverdict replace-operator-key` replaces."
        raise Problem(409, "operator_key", f"{detail} Name an organisation by its id.")
    return id
