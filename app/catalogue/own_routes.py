"""The same routes for each kind of entry that an organisation can add."""

import time
from typing import Annotated, Any

from fastapi import Body, Path, Request

from app.accounts.access import OPERATOR_ONLY, MaybeWho, keyed_router, open_router
from app.accounts.keys import once_known_everywhere
from app.accounts.writes import Write
from app.catalogue import examples, own_entries, service
from app.catalogue.characteristics import Characteristic, CharacteristicDraft
from app.catalogue.entries import Draft, Entry
from app.catalogue.library import REFRESH_SECONDS, CallersCatalogue, Library
from app.catalogue.methods import Method, MethodDraft
from app.catalogue.specifications import Specification, SpecificationDraft
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import prefilled
from app.platform.paging import Page, Paging

routes = keyed_router("Your own catalogue")
version_routes = open_router("Catalogue")


def _add_routes(
    draft: type[Draft], entry: type[Entry], offered: dict[str, Any], built_in: str, own: str
) -> None:
    kind, path = draft.kind, f"/{draft.kind}s"
    AnyId = Annotated[Text, Path(description="Its id or name.", openapi_examples=prefilled(built_in))]
    OwnId = Annotated[Text, Path(description="Its id or name.", openapi_examples=prefilled(own))]

    @routes.post(
        path, name=f"add_{kind}", summary=f"Add or change a {kind}", response_model=entry, status_code=201
    )
    def add(
        request: Annotated[draft, Body(openapi_examples=offered)],  # type: ignore[valid-type]
        write: Write,
        catalogue: CallersCatalogue,
    ) -> Entry:
        """Only you see it. Sending the same name again makes a new version; stored reports keep the old."""
        return _once_seen_everywhere(write(own_entries.add_version, catalogue, request))

    @routes.post(
        f"{path}/{{id}}/retire", name=f"retire_{kind}", summary=f"Retire a {kind}", response_model=entry
    )
    def retire(id: OwnId, write: Write, catalogue: CallersCatalogue) -> Entry:
        """It can still be read, but not used for anything new. A new version brings it back."""
        return _once_seen_everywhere(write(own_entries.retire, catalogue, kind, id))

    @routes.delete(
        f"{path}/{{id}}", name=f"delete_{kind}", summary=f"Delete an unused {kind}", response_model=entry
    )
    def delete(id: OwnId, write: Write, catalogue: CallersCatalogue) -> Entry:
        """Refused once anything rests on it: retire it then."""
        return _once_seen_everywhere(write(own_entries.delete, catalogue, kind, id))

    @routes.post(
        f"{path}/{{id}}/publish",
        name=f"publish_{kind}",
        summary=f"Publish a {kind} to everyone",
        response_model=entry,
        dependencies=OPERATOR_ONLY,
    )
    def publish(id: OwnId, write: Write, catalogue: CallersCatalogue, request: Request) -> Entry:
        """For the operator, on an entry of its own. A later version stays private until it is published."""
        library: Library = request.app.state.library
        return _once_seen_everywhere(write(own_entries.publish, catalogue, library.public, kind, id))

    @version_routes.get(
        f"{path}/{{id}}/versions",
        name=f"list_{kind}_versions",
        summary=f"List a {kind}'s versions",
        response_model=Page[entry],  # type: ignore[valid-type]
    )
    def versions(
        id: AnyId, database: Db, caller: MaybeWho, catalogue: CallersCatalogue, paging: Paging
    ) -> Any:
        """Oldest first. A stored verdict names the versions that it used."""
        with database.reading() as session:
            found = service.versions_of(session, caller, service.find_entry(catalogue, kind, id))
        items, cursor = paging.of_listed(found)
        return {"items": items, "next_cursor": cursor}


def _once_seen_everywhere(entry: Entry) -> Entry:
    """For a published entry, every worker must also look again on behalf of callers with no key."""
    if entry.scope == "published":
        time.sleep(3 * REFRESH_SECONDS)
    return once_known_everywhere(entry)


_add_routes(
    SpecificationDraft, Specification, examples.SPECIFICATIONS, "iso-8217-2017-rmg-380", "fleet-rmg-380"
)
_add_routes(MethodDraft, Method, examples.METHODS, "iso-8754-2003", "example-xrf-2026")
_add_routes(CharacteristicDraft, Characteristic, examples.CHARACTERISTICS, "sulphur", "styrene")
