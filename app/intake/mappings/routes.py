from typing import Annotated

from fastapi import Body, Depends

from app.accounts.access import MaybeWho, Who, keyed_router
from app.accounts.writes import Write
from app.intake.mappings import service
from app.intake.mappings.schemas import Mapping, NewMapping
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import examples
from app.platform.paging import Page, Paging

__all__ = ["CallersMappings", "routes"]

routes = keyed_router("Reading a file")

_COLUMNS = [
    {"column": 0, "heading": "Prüfung", "role": "characteristic"},
    {"column": 1, "heading": "Wert", "role": "value"},
]
_PLAN = {"names": {"Schwefel": "Sulphur"}, "tables": [{"orientation": "long", "columns": _COLUMNS}]}
_NEW = examples(mapping=("A laboratory that reports in German", {"name": "Example Labor", "plan": _PLAN}))


def _callers_mappings(database: Db, caller: MaybeWho) -> list[Mapping]:
    if caller is None:
        return []
    with database.reading() as session:
        return service.mappings_of(session, caller)


CallersMappings = Annotated[list[Mapping], Depends(_callers_mappings)]


@routes.post("/mappings", status_code=201, summary="Save a laboratory's plan")
def save_mapping(request: Annotated[NewMapping, Body(openapi_examples=_NEW)], write: Write) -> Mapping:
    """From then on it applies by itself to your files with the same headings, in any order."""
    return write(service.save_mapping, request)


@routes.get("/mappings", summary="List your mappings")
def list_mappings(database: Db, caller: Who, paging: Paging) -> Page[Mapping]:
    with database.reading() as session:
        return service.list_mappings(session, caller, paging)


@routes.get("/mappings/{id}", summary="Read a mapping")
def get_mapping(id: Text, database: Db, caller: Who) -> Mapping:
    with database.reading() as session:
        return service.get_mapping(session, caller, id)


@routes.get("/mappings/{id}/versions", summary="List a mapping's versions")
def list_mapping_versions(id: Text, database: Db, caller: Who, paging: Paging) -> Page[Mapping]:
    """Oldest first. A stored report names the version that read it."""
    with database.reading() as session:
        return service.list_versions(session, caller, id, paging)


@routes.delete("/mappings/{id}", summary="Delete a mapping")
def delete_mapping(id: Text, write: Write) -> Mapping:
    """It no longer applies. Its versions stay readable."""
    return write(service.delete_mapping, id)
