from typing import Annotated

from fastapi import Body, Path
from fastapi.responses import PlainTextResponse

from app.accounts import service
from app.accounts.access import OPERATOR_ONLY, Who, guest_router, keyed_router, open_router
from app.accounts.keys import once_known_everywhere
from app.accounts.schemas import Contact, IssuedKey, Key, NewKey, NewOrganisation, Organisation
from app.accounts.writes import Write
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.metrics import exposition
from app.platform.openapi import examples, prefilled
from app.platform.paging import Page, Paging

routes = keyed_router("Organisations and keys")
guest_routes = guest_router("Organisations and keys")

# Open, so that the operator is still recognised while the database is away.
operator_routes = open_router("Operations", prefix="")

OrganisationId = Annotated[Text, Path(description="Its id, or `me`.", openapi_examples=prefilled("me"))]
_ORGANISATION = examples(manager=("A ship manager", {"name": "Example Ship Management"}))
_CONTACT = examples(desk=("A shared mailbox", {"email": "claims@example.com"}))
_KEY = examples(system=("A key for a system", {"name": "Fleet system", "read_only": False}))


@routes.post("/organisations", status_code=201, dependencies=OPERATOR_ONLY, summary="Add an organisation")
def create_organisation(
    request: Annotated[NewOrganisation, Body(openapi_examples=_ORGANISATION)], write: Write
) -> Organisation:
    """For the operator. Give it a key next."""
    return write(service.create_organisation, request)


@routes.get("/organisations", dependencies=OPERATOR_ONLY, summary="List organisations")
def list_organisations(database: Db, paging: Paging) -> Page[Organisation]:
    """For the operator."""
    with database.reading() as session:
        return service.list_organisations(session, paging)


@guest_routes.get("/organisations/{id}", summary="Read an organisation")
def get_organisation(id: OrganisationId, database: Db, caller: Who) -> Organisation:
    """`me` tells you whose key you hold."""
    with database.reading() as session:
        return service.get_organisation(session, caller, id)


@guest_routes.post("/organisations/{id}/contact", summary="Set your e-mail address")
def set_contact(
    id: OrganisationId, contact: Annotated[Contact, Body(openapi_examples=_CONTACT)], write: Write
) -> Organisation:
    """If the operator has set up e-mail, you are told there when it is your turn, and before a deadline."""
    return write(service.set_contact, id, contact)


@routes.post("/organisations/{id}/keys", status_code=201, summary="Make a key")
def create_key(
    id: OrganisationId, request: Annotated[NewKey, Body(openapi_examples=_KEY)], write: Write
) -> IssuedKey:
    """The secret is in `key`. Keep it now: only its hash is stored."""
    return write(service.create_key, id, request)


@routes.get("/organisations/{id}/keys", summary="List keys")
def list_keys(id: OrganisationId, database: Db, caller: Who, paging: Paging) -> Page[Key]:
    """Revoked keys too, and never a secret."""
    with database.reading() as session:
        return service.list_keys(session, caller, id, paging)


@routes.delete("/organisations/{id}/keys/{key_id}", summary="Revoke a key")
def revoke_key(id: OrganisationId, key_id: Text, write: Write) -> Key:
    """It stops working at once, on every worker."""
    return once_known_everywhere(write(service.revoke_key, id, key_id))


@operator_routes.get(
    "/metrics", dependencies=OPERATOR_ONLY, response_class=PlainTextResponse, summary="Prometheus metrics"
)
def get_metrics() -> PlainTextResponse:
    """For the operator. They cover every worker of this replica."""
    return PlainTextResponse(exposition(), media_type="text/plain; version=0.0.4")
