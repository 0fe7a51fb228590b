import pytest

from harness.servers import OPERATOR_KEY, Server
from tests.claims.support import claimed
from tests.support import enrol, ok, refused, together
from tests.web.support import fields_of, secret_on, send, signed_in, words


def test_the_cookie_is_guarded_holds_no_key_and_opens_no_route(server, ours):
    with server.client() as client:
        form = fields_of(client.get("/sign-in"), "/sign-in") | {"key": ours.key}
        cookie = client.post("/sign-in", data=form).headers["set-cookie"]
        assert ("HttpOnly" in cookie, "SameSite=lax" in cookie, "Secure" in cookie) == (True, True, False)
        assert ours.key not in cookie
        refused(client.get("/v1/reports"), "key_required", status=401)
        form = fields_of(client.get("/sign-in"), "/sign-in") | {"key": ours.key}
        behind_tls = client.post("/sign-in", data=form, headers={"X-Forwarded-Proto": "https"})
        assert "Secure" in behind_tls.headers["set-cookie"]


def test_a_session_ends_with_its_key_or_on_signing_out(server, ours):
    key = ok(ours.post("/v1/organisations/me/keys", json={"name": "second"}), 201)
    first, second = signed_in(server, ours.key), signed_in(server, key["key"])
    ok(ours.delete(f"/v1/organisations/me/keys/{key['id']}"))
    assert (first.get("/reports").status_code, second.get("/reports").status_code) == (200, 303)
    cookie = {"Cookie": f"fuelverdict_session={first.cookies['fuelverdict_session']}"}
    send(first, first.get("/"), "/sign-out")
    assert first.get("/reports", headers=cookie).status_code == 303


def test_a_session_ends_after_fourteen_days(timed):
    client = signed_in(timed, enrol(timed, "Ours").key)
    timed.wait(days=15)
    assert client.get("/reports").url.path == "/sign-in"


@pytest.mark.parametrize(("wanted", "reached"), [("/claims", "/claims"), ("//elsewhere.example", "/")])
def test_signing_in_leads_only_to_a_page_of_ours(server, ours, wanted, reached):
    with server.client() as client:
        form = fields_of(client.get("/sign-in", params={"next": wanted}), "/sign-in")
        assert client.post("/sign-in", data=form | {"key": ours.key}).headers["location"] == reached


def test_a_wrong_key_is_refused_and_not_shown_again(server):
    with server.client() as client:
        page = send(client, client.get("/sign-in"), "/sign-in", {"key": "not-a-real-key"})
    assert (page.status_code, "not known" in page.text, "not-a-real-key" in page.text) == (401, True, False)


def test_a_double_click_stores_once_and_a_second_showing_stores_again(server, ours):
    client, (claim, path) = signed_in(server, ours.key), claimed(ours)
    page, cost = client.get(f"/claims/{claim['id']}"), {"description": "Fee", "amount": "100"}
    answers = together(*[lambda: send(client, page, "/costs", cost)] * 2)
    assert [each.status_code for each in answers] == [200, 200]
    assert len(ok(ours.get(path))["costs"]) == 1
    send(client, answers[0], "/costs", cost)
    assert len(ok(ours.get(path))["costs"]) == 2


def test_the_operator_adds_an_organisation_which_signs_in_and_saves_its_terms(server):
    operator = signed_in(server, OPERATOR_KEY)
    page = send(operator, operator.get("/organisations"), "/organisations", {"name": "New Shipping"})
    key = secret_on(page)
    assert key not in operator.get("/organisations").text
    client = signed_in(server, key)
    assert "Nothing is due" in words(client.get("/"))
    send(client, client.get("/settings"), "/settings/terms", {"quality_days": "21"})
    assert ok(server.client(key).get("/v1/contract-terms"))["items"][0]["quality_days"] == 21


def test_require_key_and_root_path_hold_for_the_pages(empty_url):
    with Server(database_url=empty_url, require_key="true", root_path="/fuel") as server:
        client = server.client()
        for path in ("/", "/check", "/limits"):
            assert client.get(path).headers["location"].startswith("/fuel/sign-in")
        page = client.get("/sign-in")
        assert 'href="/fuel/static/site.css"' in page.text
        assert "Path=/fuel" in page.headers["set-cookie"]
        assert [client.get(f"{each}/static/site.css").status_code for each in ("", "/fuel")] == [200, 200]
