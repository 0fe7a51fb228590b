"""Walks the OpenAPI document, so that a new route is covered the day that it is added."""

import pytest

from harness.servers import Server
from tests.disputes.support import invited, joined, submit
from tests.operations import operations
from tests.support import RMG_380, enrol, ok, refused, stored

SECRET = "zq-confidential"
OPERATORS = {"create_organisation", "list_organisations", "get_metrics", "erase_organisation"} | {
    f"publish_{kind}" for kind in ("method", "specification", "characteristic")
}
NEED_A_SECRET_OR_AN_ID = {"open_claim", "preview_invitation", "redeem_invitation"}


@pytest.fixture
def owned(ours, api):
    """One of everything that an organisation can own, by the collection that it is in."""
    by_id = {each.id: each for each in operations(api)}

    def add(operation, **changes):
        body = by_id[operation].bodies()[0]["json"] | changes
        return ok(by_id[operation].call(ours, {"json": body}), 201)["id"]

    webhook = add("create_webhook", url=f"https://portal.example/{SECRET}")
    dispute = add("open_dispute", counterparty_name=SECRET)
    [delivery] = ok(ours.get(f"/v1/webhooks/{webhook}/deliveries"))["items"]
    claim = add("open_claim", report=stored(ours, {"water": "1.2"})["id"], vessel=SECRET)
    [cost] = ok(ours.post(f"/v1/claims/{claim}/costs", json={"description": SECRET, "amount": 1}))["costs"]
    return {
        "claims": {"id": claim, "cost_id": cost["id"]},
        "contract-terms": {"id": add("save_contract_terms", supplier=SECRET)},
        "webhooks": {"id": webhook, "delivery_id": delivery["id"]},
        "organisations": {"id": ours.id, "key_id": add("create_key", name=SECRET)},
        "characteristics": {"id": add("add_characteristic", note=SECRET)},
        "methods": {"id": add("add_method", title=SECRET)},
        "specifications": {"id": add("add_specification", note=SECRET)},
        "disputes": {"id": dispute},
        "rounds": {"id": add("open_round", name=SECRET)},
        "disclosures": {"characteristic": add("disclose_record")},
        "mappings": {"id": add("save_mapping", name=SECRET)},
        "imports": {
            "id": ok(ours.post("/v1/reports/import", content=f"Grade,Ash\n{RMG_380},0.02"), 201)["id"]
        },
        "reports": {"id": stored(ours, vessel=SECRET, supplier=SECRET)["id"]},
    }


def ids_for(operation, owned):
    collection = operation.path.split("/")[2] if operation.placeholders else None
    return {} if collection in (None, "templates") else owned[collection]


def test_only_calculations_and_the_catalogue_are_open(api):
    open_to_all = {
        each.path.split("/")[2] for each in operations(api) if not each.needs_key and "/v1/" in each.path
    }
    assert open_to_all == {
        *("evaluations", "limits", "acceptance-limits", "specification-checks", "sulphur-verifications"),
        *("dispute-assessments", "round-analyses", "templates", "file-readings"),
        *("claim-assessments", "invitations"),
        *("blend-targets", "homogeneity-checks", "stability-checks", "reference-values"),
        *("characteristics", "methods", "regulations", "specifications", "units"),
    }


def test_no_key_is_refused_wherever_one_is_needed(api, owned):
    for each in operations(api):
        response = each.call(api, **ids_for(each, owned))
        assert SECRET not in response.text, each.id
        if each.needs_key:
            refused(response, "key_required", status=401)
            assert response.headers["www-authenticate"] == "Bearer"


def test_a_revoked_key_is_refused_everywhere(server, api, ours, owned):
    key = ok(ours.post("/v1/organisations/me/keys", json={"name": "to revoke"}), 201)
    with server.client(key["key"]) as revoked:
        ok(revoked.get("/v1/reports"))
        ok(ours.delete(f"/v1/organisations/me/keys/{key['id']}"))
        for each in operations(api):
            if each.path.startswith("/v1/"):
                refused(each.call(revoked, **ids_for(each, owned)), "invalid_key", status=401)


def test_a_read_only_key_reads_and_calculates_but_never_writes(server, api, ours, owned):
    key = ok(ours.post("/v1/organisations/me/keys", json={"name": "reader", "read_only": True}), 201)
    with server.client(key["key"]) as reader:
        for each in operations(api):
            response = each.call(reader, **ids_for(each, owned))
            if each.needs_key and each.method != "GET":
                refused(response, "read_only_key", status=403)
            else:
                assert response.status_code == each.call(ours, **ids_for(each, owned)).status_code, each.id


def test_another_organisation_finds_nothing_of_ours(api, theirs, owned):
    # Those that name an id go first, before the walk has made entries of the same name for them.
    for each in sorted(operations(api), key=lambda each: not each.placeholders):
        ids = ids_for(each, owned)
        response = each.call(theirs, **ids)
        assert SECRET not in response.text, each.id
        if each.id in OPERATORS:
            refused(response, "operator_only", status=403)
        elif ids:
            assert response.status_code == 404, each.id
            absent = each.call(theirs, **dict.fromkeys(ids, "no-such-id"))
            assert response.json()["code"] == absent.json()["code"], each.id


def test_a_guest_finds_its_one_dispute_under_seal_and_nothing_else_of_its_host(server, api, ours, owned):
    dispute, path = invited(ours)
    guest = joined(server, dispute)
    ok(guest.post(f"{path}/accept"))
    ok(submit(ours, path, "0.5611", laboratory=SECRET))
    opened_to_it = set()
    for each in sorted(operations(api), key=lambda each: each.method != "GET"):
        ids = ids_for(each, owned)
        response = each.call(guest, **ids)
        assert SECRET not in response.text, each.id
        if each.needs_key and response.status_code != 403:
            opened_to_it.add(each.path.split("/")[2])
            assert response.status_code == (404 if ids else 200), each.id
        if each.path.startswith("/v1/disputes/") and each.method == "GET":
            seen = each.call(guest, id=dispute["id"])
            assert (seen.status_code, SECRET in seen.text, "0.5611" in seen.text) == (200, False, False), (
                each.id
            )
    assert opened_to_it == {"disputes", "events", "organisations", "worklist"}
    refused(guest.post("/v1/organisations/me/keys", json={"name": "more"}), "guest_key", status=403)


def test_the_operator_reads_no_organisations_records(api, operator, owned):
    for each in operations(api):
        if each.method == "GET" and not each.path.startswith("/v1/organisations"):
            assert SECRET not in each.call(operator, **ids_for(each, owned)).text, each.id


def test_every_example_that_needs_no_stored_id_succeeds(api, ours, operator):
    tried = 0
    for each in operations(api):
        rests_on_stored = set(each.placeholders) - set(each.prefilled("path"))
        if (
            rests_on_stored
            or each.id in NEED_A_SECRET_OR_AN_ID
            or each.id.startswith(("publish_", "retire_", "delete_"))
        ):
            continue
        for body in each.bodies():
            response = each.call(operator if each.id in OPERATORS else ours if each.needs_key else api, body)
            assert response.is_success, (each.id, response.text)
            tried += 1
    assert tried > 25


def test_every_post_that_stores_takes_an_idempotency_key(api):
    for each in operations(api):
        if each.needs_key and each.method == "POST":
            assert "Idempotency-Key" in [parameter["name"] for parameter in each.spec["parameters"]], each.id


def test_require_key_closes_the_open_routes(empty_url):
    with Server(database_url=empty_url, require_key="true") as server, server.client() as stranger:
        for each in operations(stranger):
            response = each.call(stranger, **dict.fromkeys(each.placeholders, "x"))
            assert response.status_code == (200 if each.path in ("/health", "/ready") else 401), each.id
        host = enrol(server, "With a key")
        ok(host.get("/v1/units"))
        refused(joined(server, invited(host)[0]).get("/v1/units"), "guest_key", status=403)
