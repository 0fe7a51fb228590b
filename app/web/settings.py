"""An organisation's keys, contract terms and saved layouts; and, for the operator, the organisations."""

from fastapi import Response

from app.accounts import service
from app.accounts.keys import once_known_everywhere
from app.accounts.schemas import Contact, IssuedKey, NewKey, NewOrganisation
from app.contract_terms import service as terms
from app.contract_terms.schemas import NewContractTerms
from app.intake.mappings import service as mappings
from app.platform.paging import PageRequest
from app.web.routing import Pages
from app.web.visits import Visit

__all__ = ["operators_pages", "pages"]

pages, operators_pages = Pages("accounts"), Pages("operator")
_ALL = PageRequest(None, terms.MOST_SUPPLIERS)


@pages.get("/settings")
def settings_page(visit: Visit, **_: str) -> Response:
    saved = visit.read(terms.list_terms, _ALL).items
    return visit.page(
        "settings",
        organisation=visit.read(service.get_organisation, "me"),
        keys=visit.read(service.list_keys, "me", _ALL).items,
        terms=saved,
        edited=next((each for each in saved if each.id == visit.fields.get("terms")), NewContractTerms()),
        mappings=visit.read(mappings.mappings_of),
    )


@pages.post("/settings/contact", again=settings_page)
def set_contact(visit: Visit) -> Response:
    visit.write(service.set_contact, "me", visit.given(Contact))
    return visit.go_to("/settings", "Your address is saved.")


@pages.post("/settings/terms", again=settings_page)
def save_terms(visit: Visit) -> Response:
    visit.write(terms.save_terms, visit.given(NewContractTerms))
    return visit.go_to("/settings", "The terms are saved.")


@pages.post("/settings/terms/{id}/delete", again=settings_page)
def delete_terms(visit: Visit, id: str) -> Response:
    visit.write(terms.delete_terms, id)
    return visit.go_to("/settings", "The terms are deleted.")


@pages.post("/settings/mappings/{id}/delete", again=settings_page)
def delete_mapping(visit: Visit, id: str) -> Response:
    visit.write(mappings.delete_mapping, id)
    return visit.go_to("/settings", "The layout no longer applies.")


@pages.post("/settings/keys", again=settings_page)
def create_key(visit: Visit) -> Response:
    return _showing(
        visit, "/settings", visit.write(service.create_key, "me", visit.given(NewKey)), visit.who.name
    )


@pages.post("/settings/keys/{id}/revoke", again=settings_page)
def revoke_key(visit: Visit, id: str) -> Response:
    once_known_everywhere(visit.write(service.revoke_key, "me", id))
    return visit.go_to("/settings", "The key is revoked, and whoever used it is signed out.")


@operators_pages.get("/organisations")
def organisations_page(visit: Visit, **_: str) -> Response:
    with visit.database.reading() as session:
        return visit.page("organisations", organisations=service.list_organisations(session, visit.paging))


@operators_pages.post("/organisations", again=organisations_page)
def add_organisation(visit: Visit) -> Response:
    return give_key(visit, visit.write(service.create_organisation, visit.given(NewOrganisation)).id)


@operators_pages.post("/organisations/{id}/keys", again=organisations_page)
def give_key(visit: Visit, id: str) -> Response:
    key = visit.write(service.create_key, id, NewKey(name="From the operator"))
    return _showing(visit, "/organisations", key, visit.read(service.get_organisation, id).name)


def _showing(visit: Visit, path: str, key: IssuedKey, whose: str) -> Response:
    if key.key is None:
        return visit.go_to(path, "This was sent twice, and a key is shown only once. Make another.")
    return visit.go_to(path, f"This key signs in as {whose}. Keep it now: it is not shown again.", key.key)
