"""Saving, listing and deleting an organisation's contract terms."""

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.contract_terms.applying import NONE_SAVED, SavedTerms
from app.contract_terms.schemas import NewContractTerms, SavedContractTerms
from app.contract_terms.tables import TermsRow
from app.platform.clock import now
from app.platform.database import Database, take_turn
from app.platform.paging import Page, PageRequest
from app.platform.problems import conflict, not_found
from app.platform.tables import new_id
from app.spelling.keys import name_key

__all__ = ["delete_terms", "get_terms", "list_terms", "save_terms", "saved_terms", "terms_on_demand"]

MOST_SUPPLIERS = 1000


def save_terms(session: Session, caller: Caller, request: NewContractTerms) -> SavedContractTerms:
    """Terms for the same supplier are replaced whole."""
    take_turn(session, f"terms {caller.id}")
    key = name_key(request.supplier or "")
    row = session.scalar(_own(caller).where(TermsRow.supplier_key == key))
    if row is None:
        if (session.scalar(select(func.count()).select_from(_own(caller).subquery())) or 0) >= MOST_SUPPLIERS:
            raise conflict("too_many_terms", f"You have terms for {MOST_SUPPLIERS} suppliers. Delete some.")
        row = TermsRow(id=new_id("trm"), organisation_id=caller.id, supplier_key=key)
        session.add(row)
    row.terms, row.updated_at = request.model_dump(mode="json"), now()
    return _shown(row)


def list_terms(session: Session, caller: Caller, paging: PageRequest) -> Page[SavedContractTerms]:
    rows, cursor = paging.of_listed(session.scalars(_own(caller).order_by(TermsRow.supplier_key)))
    return Page(items=[_shown(row) for row in rows], next_cursor=cursor)


def get_terms(session: Session, caller: Caller, id: str) -> SavedContractTerms:
    return _shown(_row(session, caller, id))


def delete_terms(session: Session, caller: Caller, id: str) -> SavedContractTerms:
    row = _row(session, caller, id)
    session.delete(row)
    return _shown(row)


def saved_terms(session: Session, caller: Caller) -> SavedTerms:
    """For use while the session is open."""
    return SavedTerms(lambda: [_shown(row) for row in session.scalars(_own(caller))])


def terms_on_demand(database: Database, caller: Caller | None) -> SavedTerms:
    """For a calculation, which asks the database only if it turns out to need them."""
    if caller is None:
        return NONE_SAVED

    def load() -> list[SavedContractTerms]:
        with database.reading() as session:
            return [_shown(row) for row in session.scalars(_own(caller))]

    return SavedTerms(load)


def _own(caller: Caller) -> Select[TermsRow]:
    return select(TermsRow).where(TermsRow.organisation_id == caller.id)


def _row(session: Session, caller: Caller, id: str) -> TermsRow:
    row = session.scalar(_own(caller).where(TermsRow.id == id))
    if row is None:
        raise not_found("set of contract terms")
    return row


def _shown(row: TermsRow) -> SavedContractTerms:
    return SavedContractTerms(**row.terms, id=row.id, updated_at=row.updated_at)
