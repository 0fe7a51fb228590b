"""Walks the pages' routes, so that a new page is covered the day that it is added."""

import pytest

from app.web.site import PAGES
from tests.claims.support import claimed
from tests.disputes.support import invited, joined
from tests.support import ok
from tests.web.support import fields_of, signed_in

SECRET = "zq-confidential"
NO_SESSION = ("/sign-in", "/sign-out", "/join/{token}")


@pytest.fixture
def walk(ours):
    """Asks for every page with the ids of our own records, and gives each route with its answer."""
    claim, path = claimed(ours, vessel=SECRET, supplier=SECRET)
    [cost] = ok(ours.post(f"{path}/costs", json={"description": SECRET, "amount": 1}))["costs"]
    ids = {
        "/reports/": claim["report"],
        "/claims/": claim["id"],
        "/disputes/": invited(ours, paperwork={"vessel": SECRET})[0]["id"],
        "/settings/terms/": ok(ours.post("/v1/contract-terms", json={"supplier": SECRET}), 201)["id"],
        "/settings/mappings/": ok(
            ours.post("/v1/mappings", json={"name": SECRET, "plan": {"names": {"Nass": "water"}}}), 201
        )["id"],
        "/settings/keys/": ok(ours.post("/v1/organisations/me/keys", json={"name": SECRET}), 201)["id"],
        "/organisations/": ours.id,
    }

    def pages(client, form=None, **options):
        token = fields_of(client.get("/sign-in"), "/sign-in")["csrf"]
        for route in PAGES:
            if route.path not in NO_SESSION:
                id = ids.get(route.path.partition("{")[0])
                path = route.path.format(id=id, cost_id=cost["id"], action="withdraw")
                if "POST" in route.methods:
                    yield route, client.post(path, data={"csrf": token} | (form or {}), **options)
                else:
                    yield route, client.get(path)

    pages.state = lambda: [
        ok(ours.get(f"/v1/{each}"))
        for each in ("reports", "claims", "disputes", "contract-terms", "mappings", "organisations/me/keys")
    ]
    return pages


def test_a_visitor_gets_only_the_open_pages_and_each_has_the_policy(server, walk):
    for route, page in walk(server.client()):
        assert SECRET not in page.text, route.path
        assert "default-src 'none'" in page.headers["content-security-policy"], route.path
        if route.access not in ("anyone", "open"):
            assert page.headers["location"].startswith("/sign-in"), route.path


def test_another_organisation_finds_and_changes_nothing_of_ours(server, theirs, walk):
    before = walk.state()
    for route, page in walk(signed_in(server, theirs.key)):
        assert SECRET not in page.text, route.path
        assert page.status_code < 500, route.path
        if "{id}" in route.path or route.access == "operator":
            assert page.status_code in (403, 404), route.path
    assert walk.state() == before


def test_a_guest_finds_nothing_but_its_own_dispute(server, ours, walk):
    guest = joined(server, invited(ours)[0])
    for route, page in walk(signed_in(server, guest.headers["authorization"].split()[1])):
        assert SECRET not in page.text, route.path
        if route.access in ("accounts", "operator"):
            assert page.status_code == 403, route.path


def test_a_read_only_key_sees_the_pages_and_changes_nothing(server, ours, walk):
    key = ok(ours.post("/v1/organisations/me/keys", json={"name": "reader", "read_only": True}), 201)["key"]
    before, form = (
        walk.state(),
        {"name": "x", "description": "x", "amount": "1", "result": "paid", "example": "1"},
    )
    for route, page in walk(signed_in(server, key), form):
        if "GET" in route.methods and route.access != "operator":
            assert page.status_code == 200, route.path
        elif route.access not in ("anyone", "open"):
            assert page.status_code in (403, 422), route.path
    assert walk.state() == before


@pytest.mark.parametrize(
    ("form", "headers"),
    [
        ({"csrf": "another"}, {}),
        ({}, {"Sec-Fetch-Site": "cross-site"}),
        ({}, {"Origin": "https://other.example"}),
    ],
)
def test_no_form_is_taken_from_another_site(server, ours, walk, form, headers):
    before = walk.state()
    for route, page in walk(signed_in(server, ours.key), form, headers=headers):
        assert "POST" not in route.methods or page.status_code == 403, route.path
    assert walk.state() == before


def test_an_empty_form_is_never_our_own_error(server, ours, walk):
    for route, page in walk(signed_in(server, ours.key)):
        assert page.status_code < 500, route.path
