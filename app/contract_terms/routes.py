from typing import Annotated

from fastapi import Body, Depends

from app.accounts.access import MaybeWho, Who, keyed_router
from app.accounts.writes import Write
from app.contract_terms import service
from app.contract_terms.applying import SavedTerms
from app.contract_terms.schemas import NewContractTerms, SavedContractTerms
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import examples
from app.platform.paging import Page, Paging

__all__ = ["CallersTerms", "routes"]

routes = keyed_router("Claims", "/v1/contract-terms")

_NEW = examples(
    supplier=(
        "One supplier's terms",
        {"supplier": "Example Bunkers", "quality_days": 14, "quantity_days": 7, "procedure": "binding_test"},
    ),
    general=("Your general terms", {"edition": "ISO 8217:2017", "quality_days": 30, "response_days": 14}),
)


async def _callers_terms(database: Db, caller: MaybeWho) -> SavedTerms:
    return service.terms_on_demand(database, caller)


CallersTerms = Annotated[SavedTerms, Depends(_callers_terms)]


@routes.post("", status_code=201, summary="Save your contract terms")
def save_contract_terms(
    request: Annotated[NewContractTerms, Body(openapi_examples=_NEW)], write: Write
) -> SavedContractTerms:
    """They apply from now on, wherever a report names none. Saving for the same supplier again replaces them."""
    return write(service.save_terms, request)


@routes.get("", summary="List your contract terms")
def list_contract_terms(database: Db, caller: Who, paging: Paging) -> Page[SavedContractTerms]:
    """The general ones first."""
    with database.reading() as session:
        return service.list_terms(session, caller, paging)


@routes.get("/{id}", summary="Read one set of contract terms")
def get_contract_terms(id: Text, database: Db, caller: Who) -> SavedContractTerms:
    """What a supplier's terms leave out comes from your general ones."""
    with database.reading() as session:
        return service.get_terms(session, caller, id)


@routes.delete("/{id}", summary="Delete one set of contract terms")
def delete_contract_terms(id: Text, write: Write) -> SavedContractTerms:
    """Claims and disputes that were made under them do not change."""
    return write(service.delete_terms, id)
