"""Telling a report that is held already from a new one and from a changed one."""

import json

import pytest

from tests.reports.support import held, imported, sheet, tally
from tests.support import RMG_380, codes, every_item, lines, ok, refused, stored, together

REPORT = {"specification": RMG_380, "results": lines({"ash": "0.01"})}


def test_an_external_id_is_unique_in_its_organisation_and_follows_amendments(ours, theirs):
    first = stored(ours, external_id="F-1", metadata={"voyage": "17"})
    stored(theirs, external_id="F-1")
    again = ours.post("/v1/reports", json=REPORT | {"external_id": "F-1"})
    assert first["id"] in refused(again, "duplicate_external_id", "/external_id", 409)["detail"]
    amended = ok(ours.post(f"/v1/reports/{first['id']}/amend", json=REPORT), 201)
    assert [(e["id"], e["metadata"]) for e in held(ours, external_id="F-1")] == [
        (amended["id"], {"voyage": "17"})
    ]


def test_of_eight_that_arrive_together_with_one_external_id_one_is_stored(ours):
    answers = together(*[lambda: ours.post("/v1/reports", json=REPORT | {"external_id": "F-1"})] * 8)
    assert sorted(each.status_code for each in answers) == [201] + [409] * 7


@pytest.mark.parametrize("name", ["sample", "report_number", "delivery_note"])
def test_a_report_is_found_by_each_of_its_numbers(ours, name):
    stored(ours, **{name: "AB-2"})
    report = stored(ours, **{name: "AB-1"})
    assert [each["id"] for each in held(ours, **{name: "ab-1"})] == [report["id"]]
    assert [each["id"] for each in held(ours, search="AB-1")] == [report["id"]]


def test_200_reports_and_then_the_same_and_one_more_make_201(ours):
    rows = [f"Vessel {n},S{n},0.01" for n in range(201)]
    assert tally(imported(ours, sheet(*rows[:200]))) == {"stored": 200}
    assert tally(imported(ours, sheet(*rows))) == {"stored": 1, "unchanged": 200}
    assert len(held(ours)) == 201


def test_rows_with_no_identity_are_told_apart_by_their_number(ours):
    imported(ours, "Ash\n0.01\n0.01")
    assert tally(imported(ours, "Ash\n0.01\n0.01\n0.01")) == {"stored": 1, "unchanged": 2}


def test_a_final_report_is_flagged_then_taken_as_an_amendment_and_the_preliminary_does_not_undo_it(ours):
    [preliminary] = imported(ours, sheet("Aurora,S1,0.01"))["items"]
    flagged = imported(ours, sheet("Aurora,S1,0.20"))
    assert (tally(flagged), flagged["flagged"][0]["differs_from"]) == ({"changed": 1}, preliminary["id"])
    assert "changed_reports" in codes(flagged)
    assert tally(imported(ours, sheet("Aurora,S1,0.20"), on_change="amend")) == {"amended": 1}
    assert tally(imported(ours, sheet("Aurora,S1,0.01", ""), on_change="amend")) == {"unchanged": 1}
    assert [(each["verdict"], each["supersedes"]) for each in held(ours)] == [("fails", preliminary["id"])]


def test_the_same_sample_number_on_another_vessel_is_another_report(ours):
    imported(ours, sheet("Aurora,S1,0.01"))
    assert tally(imported(ours, sheet("Borealis,S1,0.20"))) == {"stored": 1}


def test_a_file_gives_external_ids_and_may_not_repeat_one(ours):
    heading = "External ID,Ash"
    imported(ours, sheet("F-1,0.01", heading=heading))
    assert tally(imported(ours, sheet("F-1,0.02", "F-2,0.01", heading=heading))) == {
        "stored": 1,
        "changed": 1,
    }
    twice = sheet("F-3,0.01", "F-3,0.02", heading=heading)
    refused(
        ours.post("/v1/reports/import", content=twice, params={"specification": RMG_380}),
        "duplicate_external_id",
    )


def test_two_imports_that_overlap_at_the_same_moment_store_each_report_once(ours):
    rows = [f"Aurora,S{n},0.01" for n in range(1200)]
    files = [sheet(*rows[:1100]), sheet(*rows[100:])]
    query = {"specification": RMG_380}
    answers = together(*(lambda e=e: ours.post("/v1/reports/import", content=e, params=query) for e in files))
    for content, answer in zip(files, answers, strict=True):
        if not answer.is_success:
            refused(answer, "import_interrupted", status=409)
            ok(ours.post("/v1/reports/import", content=content, params=query), 201)
    assert ok(ours.get("/v1/quality-summary?by=vessel"))["items"][0]["reports"] == 1200


def test_a_refused_report_fails_none_that_arrive_with_it(ours):
    def post(id):
        body = {"specification": RMG_380, "results": lines({"ash": "0.01"}), "external_id": id}
        return lambda: ours.post("/v1/reports", json=body).status_code

    statuses = together(*(post(f"fleet-{n % 12}") for n in range(24)))
    assert sorted(statuses) == [201] * 12 + [409] * 12
    assert len(every_item(ours, "/v1/report-summaries")) == 12
    assert len(every_item(ours, "/v1/events", types="report.*")) == 12


@pytest.mark.parametrize("rows", [("0.20", "0.01"), ("0.01", "0.20")])
def test_a_held_report_that_the_file_repeats_is_never_amended_by_another_of_its_rows(ours, rows):
    imported(ours, sheet("Aurora,S1,0.20"))
    done = imported(ours, sheet(*(f"Aurora,S1,{ash}" for ash in rows)), on_change="amend")
    assert tally(done) == {"unchanged": 1, "changed": 1}
    assert [each["verdict"] for each in held(ours)] == ["fails"]


def test_a_row_that_repeats_an_earlier_version_is_flagged(ours):
    imported(ours, sheet("Aurora,S1,0.20"))
    [final] = imported(ours, sheet("Aurora,S1,0.01"), on_change="amend")["items"]
    again = imported(ours, sheet("Aurora,S1,0.20", ""), on_change="amend")
    assert (codes(again)[0], again["flagged"][0]["differs_from"]) == ("earlier_versions", final["id"])


def test_a_new_line_that_cannot_be_read_is_a_change(ours):
    imported(ours, sheet("Aurora,S1,0.01"))
    assert tally(imported(ours, sheet("Aurora,S1,0.01,0.9x", heading="Vessel,Sample,Ash,Water"))) == {
        "changed": 1
    }


def test_an_amendment_by_import_keeps_what_the_file_does_not_say_of_the_delivery(ours):
    stored(ours, external_id="F-1", supplier="Harbour Oil", delivery={"price_per_tonne": "560"})
    imported(ours, sheet("F-1,0.20,900 MT", heading="External ID,Ash,Quantity"), on_change="amend")
    [report] = every_item(ours, "/v1/reports")
    delivery = report["delivery"]
    assert (report["supplier"], delivery["price_per_tonne"], delivery["tonnes"]) == (
        "Harbour Oil",
        "560",
        "900",
    )


def test_a_new_volume_replaces_the_old_tonnes(ours):
    stored(ours, external_id="F-1", delivery={"tonnes": "1200"}, delivery_date="2026-11-30")
    imported(ours, sheet("F-1,0.20,800 m3", heading="External ID,Ash,Quantity"), on_change="amend")
    [report] = every_item(ours, "/v1/reports")
    assert (report["delivery"]["tonnes"], report["delivery"]["volume"]) == (None, "800")
    assert report["delivery_date"] == "2026-11-30"


def test_a_new_temperature_alone_keeps_the_old_tonnes(ours):
    stored(ours, external_id="F-1", delivery={"tonnes": "1200"})
    again = {"external_id": "F-1", "delivery": {"temperature": "0"}, "results": lines({"ash": "0.20"})}
    imported(ours, json.dumps(again) + "\n", on_change="amend")
    [report] = every_item(ours, "/v1/reports")
    assert (report["delivery"]["tonnes"], report["delivery"]["temperature"]) == ("1200", "0")


def test_a_file_that_skipped_a_report_can_come_again_once_that_is_deleted(ours):
    [first] = imported(ours, sheet("Aurora,S1,0.01"))["items"]
    both = sheet("Aurora,S1,0.01", "Aurora,S2,0.01")
    imported(ours, both)
    assert ours.delete(f"/v1/reports/{first['id']}").status_code == 204
    assert tally(imported(ours, both)) == {"stored": 1, "unchanged": 1}
