"""Near 0.5 % sulphur, R = 0.0812 (x + 0.15) is about 0.054, and AL for two laboratories is 0.522."""

import subprocess
import sys

import pytest

from harness.servers import OPERATOR_KEY, ROOT
from tests.disputes.support import TERMS, at_the_referee, opened, submit
from tests.support import codes, every_item, ok, refused, stored


def all_that_is_seen(client, path):
    return "".join(client.get(each).text for each in (path, f"{path}/events", "/v1/disputes", "/v1/events"))


def out_of_turn(response, expected):
    assert expected in refused(response, "out_of_turn", status=409)["detail"]


def test_the_example_script_plays_a_dispute_through_to_the_referee(server):
    script = [sys.executable, ROOT / "examples" / "dispute.py", server.url, OPERATOR_KEY]
    said = subprocess.check_output(script, text=True)
    assert "The fuel fails the specification" in said
    assert "is 0.555" in said


def test_the_terms_must_be_accepted_first_and_an_action_out_of_turn_changes_nothing(ours, theirs):
    path = opened(ours, counterparty=theirs.id)
    before = ok(theirs.get(path))
    assert (before["status"], before["your_turn"], before["your_actions"]) == (
        "proposed",
        True,
        ["accept", "decline"],
    )
    out_of_turn(ours.post(f"{path}/accept"), "The supplier must accept or decline")
    out_of_turn(submit(ours, path, "0.55"), "The supplier must accept or decline")
    assert ok(theirs.get(path)) == before
    assert ok(theirs.post(f"{path}/decline", json={"note": "Wrong method."}))["status"] == "declined"
    out_of_turn(theirs.post(f"{path}/accept"), "declined")


def test_results_are_sealed_until_both_are_in_and_a_correction_is_recorded(ours, theirs):
    path = opened(ours, theirs)
    ok(submit(ours, path, "0.5377"))
    mine = ok(submit(ours, path, "0.5433", laboratory="zq-lab"))
    assert (mine["rounds"][0]["recipient"]["values"], mine["waiting_for"]) == (["0.5433"], ["supplier"])
    assert not any(secret in all_that_is_seen(theirs, path) for secret in ("0.5377", "0.5433", "zq-lab"))
    assert [len(every_item(each, "/v1/disputes", waiting_for_me=True)) for each in (ours, theirs)] == [0, 1]

    decided = ok(submit(theirs, path, "0.4967"))
    assert (decided["status"], decided["verdict"], decided["assigned_value"]) == (
        "decided",
        "meets",
        "0.5200",
    )
    assert (decided["rounds"][0]["recipient"]["corrections"], codes(decided)[-1]) == (1, "statutory_limit")
    assert "0.5377" in theirs.get(f"{path}/events").text
    assert decided["latest_hash"] == ok(ours.get(path))["latest_hash"]
    assert [len(every_item(ours, "/v1/disputes", status=each)) for each in ("open", "decided")] == [0, 1]
    out_of_turn(submit(ours, path, "0.6"), "decided")


def test_a_late_correction_can_be_kept_from_landing_in_the_next_round(ours, theirs):
    path = opened(ours, theirs)
    ok(submit(ours, path, "0.58"))
    ok(submit(theirs, path, "0.47"))
    out_of_turn(submit(ours, path, "0.57", round=1), "Round 2 is open")


def test_nobody_submits_for_the_other_side_or_too_little(ours, theirs):
    path = opened(ours, theirs)
    refused(submit(ours, path, "0.6", side="supplier"), "not_your_side", "/side")
    refused(submit(ours, path, "0.50", "0.55"), "more_results_needed", "/values")
    refused(submit(ours, path, "5200"), "impossible_value", "/values/0")


def test_the_referee_is_neutral_agreed_and_blind(ours, theirs, organisation):
    referee, other = organisation("Referee"), organisation("Another laboratory")
    out_of_turn(ours.post(f"{opened(ours, theirs)}/referee", json={"organisation": referee.id}), "must test")
    path = at_the_referee(ours, theirs)
    refused(ours.post(f"{path}/referee", json={"organisation": theirs.id}), "referee_not_neutral")
    refused(ours.post(f"{path}/referee", json={"organisation": "org_x"}), "unknown_organisation")

    ok(ours.post(f"{path}/referee", json={"organisation": other.id}))
    out_of_turn(ours.post(f"{path}/referee/accept"), "The supplier must accept")
    out_of_turn(ours.post(f"{path}/referee", json={"organisation": referee.id}), "The supplier must accept")
    ok(theirs.post(f"{path}/referee", json={"organisation": referee.id}))
    assert referee.get(path).status_code == 404
    ok(ours.post(f"{path}/referee/accept"))
    ok(ours.post(f"{path}/settle", json={"note": "We measured 0.5622."}))

    assert (ok(referee.get(path))["your_turn"], other.get(path).status_code) == (True, 404)
    assert not any(
        each in all_that_is_seen(referee, path) for each in ("0.5611", "0.4711", "0.5622", "0.4822", "0.0545")
    )
    out_of_turn(submit(ours, path, "0.6"), "referee")
    decided = ok(submit(referee, path, "0.4900"))
    assert (decided["verdict"], decided["assigned_value"], decided["settlement"]) == ("meets", "0.4861", None)
    assert decided["rounds"][1]["recipient"]["values"] == ["0.5622"]


def test_a_referee_that_stands_down_loses_sight_of_the_dispute(ours, theirs, organisation):
    referee, path = organisation(), opened(ours, theirs, terms=TERMS | {"procedure": "binding_test"})
    ok(ours.post(f"{path}/referee", json={"organisation": referee.id}))
    ok(theirs.post(f"{path}/referee/accept"))
    ok(referee.post(f"{path}/referee/decline"))
    assert (referee.get(path).status_code, ok(ours.get(path))["waiting_for"]) == (
        404,
        ["supplier", "recipient"],
    )


def test_conceding_withdrawing_and_settling(ours, theirs):
    conceded = ok(theirs.post(f"{opened(ours, theirs)}/concede"))
    assert (conceded["status"], conceded["verdict"], conceded["next_step"]) == ("conceded", "fails", None)

    path = opened(ours, theirs)
    ok(submit(theirs, path, "0.4777"))
    out_of_turn(theirs.post(f"{path}/withdraw"), "You may")
    assert ok(ours.post(f"{path}/withdraw"))["status"] == "withdrawn"
    assert "0.4777" not in all_that_is_seen(ours, path)

    path = opened(ours, theirs)
    ok(ours.post(f"{path}/settle", json={"note": "Half each."}))
    assert ok(ours.post(f"{path}/settle", json={"note": "Half each."}))["status"] == "open"
    refused(theirs.post(f"{path}/settle"), "offer_has_a_note", status=409)
    declined = ok(theirs.post(f"{path}/settle/decline"))
    assert (declined["settlement"], "decline_settlement" in declined["your_actions"]) == (None, False)
    assert ok(theirs.post(f"{path}/settle", json={"note": "A third."}))["status"] == "open"
    settled = ok(ours.post(f"{path}/settle", json={"note": "A third."}))
    assert (settled["status"], settled["verdict"], settled["settlement"]["note"]) == (
        "settled",
        "undetermined",
        "A third.",
    )


def test_with_no_counterparty_the_opener_records_every_side(ours):
    path = opened(ours)
    for _ in range(2):
        ok(submit(ours, path, "0.56"))
        assert ok(submit(ours, path, "0.48", side="supplier"))["your_turn"]
    decided = ok(submit(ours, path, "0.55", side="referee"))
    assert (decided["verdict"], decided["one_sided"], codes(decided)[0]) == ("fails", True, "one_sided")


def test_the_terms_keep_the_methods_version_and_show_it_to_both(ours, theirs):
    def method(R):
        part = {"characteristic": "sulphur", "resolution": "0.01", "bands": [{"R": {"constant": R}}]}
        ok(
            ours.post("/v1/methods", json={"name": "House", "source": "Illustrative.", "precision": [part]}),
            201,
        )

    method("0.2")
    path = opened(ours, theirs, terms=TERMS | {"method": "House"})
    method("0.01")
    ok(submit(ours, path, "0.60"))
    decided = ok(submit(theirs, path, "0.45"))
    assert (decided["verdict"], decided["steps"][0]["bound"], decided["terms"]["method"]["version"]) == (
        "meets",
        "0.2",
        1,
    )
    refused(ours.delete("/v1/methods/house"), "in_use", status=409)


def test_a_dispute_opens_from_a_reports_finding(ours, theirs):
    results = {"Viscosity": ["401.37", "402.13"], "ash": "0.01"}
    report = stored(ours, results, vessel="Aurora", delivery_date="2026-01-10")["id"]
    source = {"report": report, "characteristic": "viscosity_50", "procedure": "iso_4259"}
    path = opened(ours, theirs, terms=None, finding=source)
    mine = ok(ours.get(path))
    assert (mine["terms"]["max"], mine["paperwork"]["vessel"], mine["report"]) == ("380.0", "Aurora", report)
    assert mine["rounds"][0]["recipient"]["values"] == ["401.37", "402.13"]
    assert not any(secret in all_that_is_seen(theirs, path) for secret in ("401.37", "401.8", report))
    assert ok(submit(theirs, path, "390"))["verdict"] == "fails"
    refused(
        theirs.post("/v1/disputes", json={"finding": source, "role": "supplier"}), "not_found", status=404
    )


def test_paperwork_faults_are_warnings(ours):
    paperwork = {
        "delivery_date": "2026-01-10",
        "notice_days": 7,
        "delivery_note_seals": ["A-1"],
        "binding_sample": "Barge",
    }
    on_time = ok(ours.get(opened(ours, paperwork=paperwork | {"notice_date": "2026-01-17"})))
    assert (on_time["notice_deadline"], codes(on_time)) == ("2026-01-17", ["one_sided"])

    path = opened(ours, paperwork=paperwork | {"notice_date": "2026-01-18"})
    sound = submit(ours, path, "0.5", seal_number="a1", sample="barge", accredited=True, method="EN ISO 8754")
    assert codes(ok(sound)) == ["one_sided", "late_notice"]
    faulty = submit(ours, path, "0.5", seal_number="B-2", sample="Ship", accredited=False, method="ISO 14596")
    assert codes(ok(faulty))[2:] == [
        *("seal_not_on_delivery_note", "not_binding_sample", "not_accredited"),
        *("not_reference_method", "not_agreed_method"),
    ]


@pytest.mark.parametrize(
    ("name", "line", "options"),
    [
        ("flash_point", {"value": "57", "method": "ISO 2719 A"}, {}),
        (
            "sulphur",
            {"value": "0.54", "method": "ISO 8754", "precision": {"R": "0.05"}},
            {"limits": [{"characteristic": "S", "max": "0.5"}]},
        ),
    ],
)
def test_a_dispute_keeps_the_precision_and_resolution_of_its_finding(ours, name, line, options):
    report = stored(ours, {name: line}, **options)
    path = opened(
        ours,
        terms=None,
        finding={"report": report["id"], "characteristic": name, "procedure": "binding_test"},
    )
    assert ok(submit(ours, path, line["value"]))["verdict"] == report["evaluation"]["verdict"] == "fails"


@pytest.mark.parametrize(("grade", "name"), [("DMA", "pour_point"), ("RMG 380", "calcium")])
def test_a_finding_without_one_limit_of_its_own_opens_no_dispute(ours, grade, name):
    report = stored(ours, {name: "40"}, specification=f"ISO 8217:2017 {grade}")["id"]
    body = {"role": "recipient", "finding": {"report": report, "characteristic": name}}
    refused(ours.post("/v1/disputes", json=body), "no_such_finding")


def test_the_day_of_delivery_sets_a_disputes_statutory_limit(ours):
    terms = {"specification": "ISO 8217:2017 RMG 380", "characteristic": "sulphur", "sulphur_area": "global"}
    assert (
        ok(ours.get(opened(ours, terms=terms, paperwork={"delivery_date": "2019-06-01"})))["terms"]["max"]
        == "3.50"
    )
