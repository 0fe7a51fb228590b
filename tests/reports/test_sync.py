"""What another system needs to keep in step: events, a short list, links and judging again."""

from tests.claims.support import claimed, days_ago
from tests.reports.support import held, imported, sheet
from tests.support import RMG_380, every_item, ok, refused, stored


def types(client, **query):
    return [each["type"] for each in every_item(client, "/v1/events", **query)]


def test_report_and_claim_events_come_only_when_asked_for_and_only_to_their_owner(ours, theirs):
    _, path = claimed(ours)
    ok(ours.post(f"{path}/notice", json={"date": days_ago(1)}))
    assert types(ours) == types(theirs, types="*") == []
    assert types(ours, types="report.*") == ["report.stored"]
    assert types(ours, types="claim.*") == ["claim.opened", "claim.notice_recorded"]
    assert (
        refused(ours.get("/v1/events?types=reports.*"), "unknown_event_type")["suggestions"][0] == "report.*"
    )


def test_a_webhook_gets_the_types_that_it_asks_for_and_one_event_for_an_import(ours):
    plain, asking = (
        ok(ours.post("/v1/webhooks", json={"url": "https://portal.example/"} | more), 201)["id"]
        for more in ({}, {"types": ["report.*"]})
    )
    imported(ours, sheet(*(f"Aurora,S{n},0.01" for n in range(600))))
    [delivery] = every_item(ours, f"/v1/webhooks/{asking}/deliveries")
    assert (delivery["event"]["type"], delivery["event"]["data"]["stored"]) == ("report.imported", 600)
    assert every_item(ours, f"/v1/webhooks/{plain}/deliveries") == []


def test_the_short_list_leads_with_the_law(ours):
    stored(ours, {"flash_point": {"value": "57", "method": "ISO 2719 B"}})
    [short] = held(ours)
    assert short["statutory"] == ["flash_point"]
    assert "SOLAS" in short["headline"]


def test_a_report_links_to_its_claim_and_disputes_through_an_amendment(ours, theirs):
    claim, path = claimed(ours)
    dispute = ok(
        ours.post(f"{path}/disputes", json={"characteristic": "water", "counterparty": theirs.id}), 201
    )
    again = ok(ours.post(f"/v1/reports/{claim['report']}/rejudge"), 201)
    assert (again["claim"], again["disputes"]) == (claim["id"], [dispute["id"]])


def test_judging_again_uses_todays_catalogue_and_keeps_the_earlier_verdict(ours):
    grade = {"name": "Fleet", "based_on": RMG_380}
    ok(ours.post("/v1/specifications", json=grade), 201)
    first = stored(ours, {"ash": "0.09"}, specification="Fleet")
    ok(
        ours.post("/v1/specifications", json=grade | {"limits": [{"characteristic": "ash", "max": "0.040"}]}),
        201,
    )
    again = ok(ours.post(f"/v1/reports/{first['id']}/rejudge"), 201)
    assert (again["evaluation"]["verdict"], again["supersedes"]) == ("fails", first["id"])
    assert ok(ours.get(f"/v1/reports/{first['id']}"))["evaluation"]["verdict"] == "meets"


def test_judging_again_keeps_what_the_file_left_in_doubt(ours):
    [item] = imported(ours, "Test,Result\nAsh,0.01\nWater,O.7")["items"]
    again = ok(ours.post(f"/v1/reports/{item['id']}/rejudge"), 201)
    assert item["verdict"] == again["evaluation"]["verdict"] == "undetermined"
