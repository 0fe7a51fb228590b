"""Neither party can mislead, spy on or wear down the other."""

import pytest

from tests.disputes.support import at_the_referee, opened, submit
from tests.support import codes, every_item, ok, refused, stored


def test_the_counterparty_is_told_that_a_method_is_the_openers_own(ours, theirs):
    band = {"from": "0.01", "to": "5", "R": {"constant": "0.9"}, "provenance": "published"}
    precision = [{"characteristic": "sulphur", "resolution": "0.01", "bands": [band]}]
    ok(ours.post("/v1/methods", json={"name": "ISO 8754:2099", "source": "x", "precision": precision}), 201)
    seen = ok(theirs.get(opened(ours, theirs, terms={"characteristic": "sulphur", "max": "0.50"})))
    assert ("openers_own_entry" in codes(seen), seen["terms"]["bands"][0]["provenance"]) == (
        True,
        "user_supplied",
    )


@pytest.mark.parametrize(
    ("name", "reports"),
    [
        ("Al+Si", [{"Al": "30", "Si": "38"}, {"Al": "50", "Si": "60"}]),
        ("CCAI", [{"density": "990", "viscosity": "60"}, {"density": "991", "viscosity": "20"}]),
    ],
)
def test_the_terms_say_nothing_of_the_sealed_results(ours, theirs, name, reports):
    ids = [stored(ours, each, aluminium_silicon_margin="by_element")["id"] for each in reports]
    paths = [opened(ours, theirs, terms=None, finding={"report": id, "characteristic": name}) for id in ids]
    first, second = (ok(theirs.get(path)) for path in paths)
    assert (first["rounds"][0]["recipient"]["sealed"], first["terms"]) == (True, second["terms"])


def test_the_opener_is_told_when_its_reports_results_were_not_entered(ours, theirs):
    finding = {"report": stored(ours)["id"], "characteristic": "ash"}
    path = opened(ours, theirs, terms=None, finding=finding, role="supplier")
    assert ["results_not_taken_over" in codes(ok(each.get(path))) for each in (ours, theirs)] == [True, False]
    assert "results_not_taken_over" not in codes(ok(submit(ours, path, "0.01")))


def test_a_party_accepts_only_the_referee_that_it_names(ours, theirs, organisation):
    path, first, second = at_the_referee(ours, theirs), organisation(), organisation()
    ok(ours.post(f"{path}/referee", json={"organisation": second.id}))
    refused(
        theirs.post(f"{path}/referee/accept", json={"organisation": first.id}), "other_nominee", status=409
    )
    ok(theirs.post(f"{path}/referee/accept", json={"organisation": second.id}))


def test_a_referee_hears_that_it_has_left(ours, theirs, organisation):
    path, first, second = at_the_referee(ours, theirs), organisation(), organisation()
    for each in (first, second):
        ok(ours.post(f"{path}/referee", json={"organisation": each.id}))
        ok(theirs.post(f"{path}/referee/accept"))
    ok(ours.post(f"{path}/referee", json={"organisation": first.id}))
    ok(second.post(f"{path}/referee/decline"))
    for each in (first, second):
        assert each.id not in every_item(each, "/v1/events")[-1]["data"]["waiting_for"]


def test_one_party_cannot_use_up_the_others_turns(ours, theirs):
    path = opened(ours, theirs)
    while (response := submit(theirs, path, "0.50")).is_success:
        pass
    refused(response, "too_many_events", status=409)
    assert ok(submit(ours, path, "0.52"))["status"] == "decided"


def test_an_action_that_takes_no_body_refuses_one(ours, theirs):
    path = opened(ours, counterparty=theirs.id)
    refused(theirs.post(f"{path}/accept", json={"if": "the price is right"}), "unknown_field")
    ok(theirs.post(f"{path}/accept", json={}))


def test_a_referee_named_like_a_partys_laboratory_is_warned_of(ours, theirs):
    path = opened(ours, theirs)
    for _ in range(2):
        ok(submit(ours, path, "0.56"))
        ok(submit(theirs, path, "0.47", laboratory="Harbour Testing"))
    ok(theirs.post(f"{path}/referee", json={"invite": {"name": "HARBOUR TESTING"}}))
    assert "referee_not_independent" in codes(ok(ours.get(path)))
