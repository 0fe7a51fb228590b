"""The figures are illustrative. Expected limits are worked by hand as X + 0.59 R."""

import pytest

from harness.servers import OPERATOR_KEY, Server
from tests.support import RMG_380, enrol, evaluate, finding, judged, ok, refused, send, stored


def method(R="0.1", name="House XRF:2026", **changes):
    part = {"characteristic": "sulphur", "resolution": "0.01", "bands": [{"R": {"constant": R}}]} | changes
    return {"name": name, "source": "Illustrative.", "precision": [part]}


def contract(sulphur="0.47", **changes):
    limits = [{"characteristic": "sulphur", "max": sulphur}, {"characteristic": "Al+Si", "max": "40"}]
    return {"name": "Fleet 380", "based_on": RMG_380, "limits": limits} | changes


def add(client, collection, entry):
    return ok(client.post(f"/v1/{collection}", json=entry), 201)


def test_a_specification_starts_from_another_and_changes_a_few_limits(ours, theirs, api):
    add(ours, "specifications", contract())
    evaluation = evaluate(ours, {"sulphur": "0.45", "Al+Si": "49", "ash": "0.01"}, "fleet 380")
    limits = {each["characteristic"]: each["max"]["limit"] for each in evaluation["findings"]}
    assert limits == {"sulphur": "0.47", "ash": "0.100", "aluminium_plus_silicon": "40"}
    assert evaluation["verdict"] == "fails"
    for stranger in (theirs, api):
        assert (
            "Fleet 380"
            not in refused(send(stranger, {}, "fleet 380"), "unknown_specification")["suggestions"]
        )


@pytest.mark.parametrize(
    ("collection", "id"), [("methods", "iso-2719-2002"), ("specifications", "iso-8217-2017-dmb")]
)
def test_an_entry_can_be_sent_back_in_the_shape_that_get_returns(ours, collection, id):
    read = ok(ours.get(f"/v1/{collection}/{id}"))
    refused(ours.post(f"/v1/{collection}", json=read), "name_taken", "/name", 409)
    copy = add(ours, collection, read | {"name": "Our copy"})
    assert copy == read | {"name": "Our copy", "id": "our-copy", "scope": "own"}
    assert add(ours, collection, copy)["version"] == 1


def test_a_newer_edition_from_ones_own_copy_becomes_the_default(ours):
    add(ours, "methods", method(name="ISO 8754:2099"))
    grade = {"name": "ISO 8217:2024 RMG 380", "limits": [{"characteristic": "sulphur", "max": "0.50"}]}
    add(ours, "specifications", grade)
    found = judged(ours, "sulphur", "0.55", "RMG380 ISO 8217 (2024)")
    assert (found["method"]["name"], found["max"]["recipient_limit"]) == ("ISO 8754:2099", "0.56")


def test_an_own_characteristic_can_be_limited_under_a_condition(ours):
    add(ours, "characteristics", {"name": "Organic chlorides", "unit": "ppm", "aliases": ["OCl"]})
    limit = {"characteristic": "OCl", "max": "50", "precision": {"R": "10"}, "when": {"season": "winter"}}
    add(ours, "specifications", {"name": "Chlorides", "limits": [limit]})
    verdicts = [judged(ours, "OCl", value, "Chlorides", season="winter")["verdict"] for value in ("56", "57")]
    assert verdicts == ["meets", "fails"]
    changed = {"name": "Organic chlorides", "unit": "% m/m"}
    refused(ours.post("/v1/characteristics", json=changed), "wrong_unit", "/unit")
    refused(ours.delete("/v1/characteristics/organic_chlorides"), "in_use", status=409)


@pytest.mark.parametrize(
    ("changes", "code", "pointer"),
    [
        (
            {"bands": [{"to": 2, "R": {"constant": 1}}, {"from": 1, "R": {"constant": 1}}]},
            "overlapping_bands",
            "bands/1/from",
        ),
        ({"bands": [{"R": {"constant": 0}}]}, "invalid_precision", "bands/0/R"),
        (
            {"bands": [{"from": 1, "to": 5, "R": {"constant": 3, "factor": -1}}]},
            "invalid_precision",
            "bands/0/R",
        ),
        (
            {"bands": [{"to": 5, "R": {"constant": 1}, "r": {"factor": "0.25"}}]},
            "invalid_precision",
            "bands/0/r",
        ),
        ({"bands": [{"from": 2, "to": 1, "R": {"constant": 1}}]}, "invalid_band", "bands/0/from"),
        ({"unit": "cSt"}, "wrong_unit", "unit"),
        ({"resolution": None}, "invalid_resolution", "resolution"),
    ],
)
def test_a_method_that_makes_no_sense_is_refused(ours, changes, code, pointer):
    refused(ours.post("/v1/methods", json=method(**changes)), code, f"/precision/0/{pointer}")


@pytest.mark.parametrize(
    ("limit", "code"),
    [
        ({"characteristic": "viscosity_50", "min": "400"}, "min_above_max"),
        ({"characteristic": "ash", "max": "1", "unit": "cSt"}, "wrong_unit"),
        ({"characteristic": "ash", "max": "1", "kind": "indicator"}, "invalid_combination"),
    ],
)
def test_a_specification_that_makes_no_sense_is_refused(ours, limit, code):
    refused(ours.post("/v1/specifications", json=contract(limits=[limit])), code)


def test_an_entry_in_use_can_be_retired_but_not_deleted(ours):
    add(ours, "specifications", contract())
    ok(ours.delete("/v1/specifications/fleet-380"))
    assert ours.get("/v1/specifications/fleet-380").status_code == 404

    add(ours, "specifications", contract())
    report = stored(ours, specification="Fleet 380")
    refused(ours.delete("/v1/specifications/fleet-380"), "in_use", status=409)
    assert ok(ours.post("/v1/specifications/fleet-380/retire"))["retired"]
    refused(send(ours, {}, "Fleet 380"), "retired")
    assert ok(ours.get("/v1/specifications/fleet-380"))["retired"]
    assert ok(ours.get(f"/v1/reports/{report['id']}")) == report
    assert add(ours, "specifications", contract())["version"] == 2
    assert evaluate(ours, {}, "Fleet 380")["specification"]["version"] == 2


def test_a_built_in_entry_cannot_be_changed(ours, operator):
    for client in (ours, operator):
        refused(client.post("/v1/methods/iso-8754-2003/retire"), "not_yours", status=403)


def test_a_stored_report_outlives_new_versions_and_a_restart_while_every_worker_moves_on(empty_url):
    results = {"sulphur": {"value": "0.52", "method": "House XRF:2026"}}
    with Server(database_url=empty_url) as one, Server(database_url=empty_url) as other:
        ours = enrol(one, "Ours")
        elsewhere = other.client(ours.key)
        add(ours, "methods", method("0.1"))
        add(ours, "specifications", contract("0.47"))
        path = f"/v1/reports/{stored(elsewhere, results, specification='Fleet 380')['id']}"
        before = ours.get(path)
        assert finding(ok(before)["evaluation"], "sulphur")["max"]["recipient_limit"] == "0.53"

        assert add(ours, "methods", method("0.05"))["version"] == 2
        assert add(ours, "specifications", contract("0.45"))["version"] == 2
        [found] = evaluate(elsewhere, results, "Fleet 380")["findings"]
        assert (found["max"]["recipient_limit"], found["method"]["version"]) == ("0.48", 2)
        assert [each["version"] for each in ok(ours.get("/v1/methods/house-xrf-2026/versions"))["items"]] == [
            1,
            2,
        ]
    with Server(database_url=empty_url) as restarted:
        assert restarted.client(ours.key).get(path).content == before.content


def test_what_the_operator_publishes_reaches_everyone_on_every_worker(empty_url):
    with Server(database_url=empty_url) as one, Server(database_url=empty_url) as other:
        operator, stranger, ours = one.client(OPERATOR_KEY), other.client(), enrol(other, "Ours")
        add(operator, "methods", method())
        limits = [{"characteristic": "sulphur", "max": "0.47", "method": "House XRF:2026"}]
        add(operator, "specifications", contract(limits=limits))
        refused(send(ours, {}, "Fleet 380"), "unknown_specification")
        refused(operator.post("/v1/specifications/fleet-380/publish"), "rests_on_unpublished", status=409)
        ok(operator.post("/v1/methods/house-xrf-2026/publish"))
        assert ok(operator.post("/v1/specifications/fleet-380/publish"))["scope"] == "published"

        add(operator, "methods", method("0.05"))  # not published, so nobody else sees it
        for client in (stranger, ours):
            assert judged(client, "sulphur", "0.5", "Fleet 380")["max"]["recipient_limit"] == "0.53"
            assert len(ok(client.get("/v1/methods/house-xrf-2026/versions"))["items"]) == 1
        refused(ours.delete("/v1/methods/house-xrf-2026"), "not_yours", status=403)
        refused(operator.delete("/v1/specifications/fleet-380"), "in_use", status=409)


def test_a_name_that_differs_only_in_punctuation_replaces_nothing(ours):
    limits = [{"characteristic": "ash", "max": "0.1"}]
    ok(ours.post("/v1/specifications", json={"name": "Fleet A+", "limits": limits}), 201)
    refused(
        ours.post("/v1/specifications", json={"name": "Fleet A-", "limits": limits}), "name_taken", status=409
    )
