"""Seeing how a file was read, correcting that, and keeping the correction and the file."""

import json

import pytest

from harness.servers import ROOT
from tests.batches.support import ORDERED, batch, xlsx
from tests.intake.support import answered, picture_of, rows
from tests.intake.test_orders import UNHELD
from tests.support import codes, every_item, ok, refused

REPORT = (ROOT / "examples" / "report.pdf").read_bytes()
UNKNOWN = rows("Parameter,Result,Unit / Zaehigkeit,490,cSt / Water,0.10,% v/v")


def form(client, path, content, plan=None, name="report", **query):
    data = {"plan": json.dumps(plan)} if plan else None
    return client.post(path, files={"file": (name, content)}, data=data, params=query)


def reading(client, content, **query):
    return ok(client.post("/v1/file-readings", content=content, params=ORDERED | query))


def test_a_question_is_answered_by_sending_the_file_with_the_plan_corrected(api):
    found = reading(api, UNKNOWN)
    [question] = found["questions"]
    assert question["place"]["row"] == 2
    assert found["reports"][0]["results"][0]["place"]["column"] == 1
    plan = answered(found["plan"], question, "viscosity_50")
    assert ok(form(api, "/v1/evaluations/batch", UNKNOWN, plan, **ORDERED))["verdict"] == "fails"
    assert ok(form(api, "/v1/file-readings", UNKNOWN, plan, **ORDERED))["questions"] == []


@pytest.mark.parametrize(
    "content", [REPORT, UNKNOWN, rows("Sample,Ash / Max,0.1 / A,0.01 / Vessel: B / C,0.2")]
)
def test_a_plan_that_comes_back_unchanged_changes_nothing(reader, content):
    first = reader.reviewed(content, **ORDERED)
    assert reader.reviewed(content, first["plan"], **ORDERED) == first


def test_a_column_a_figure_and_a_particular_can_be_corrected(reader):
    content = rows("Test,Result,Limit / Ash,0.100,0.01 / Water,0.50,0.l0")
    plan = reader.reviewed(content, **ORDERED)["plan"]
    plan["tables"][0]["columns"][1]["role"], plan["tables"][0]["columns"][2]["role"] = "limit", "value"
    plan["corrections"], plan["particulars"] = [{"row": 3, "column": 2, "text": "0.10"}], {"vessel": "Aurora"}
    assert reader.results(content, plan) == [{"ash": "0.01", "water": "0.10"}]
    assert reader.one(content, plan, **ORDERED).particulars["vessel"] == "Aurora"


def test_a_row_that_the_plan_leaves_out_is_reported(reader):
    content = rows("Test,Result / Ash,0.01 / Water,0.9")
    plan = reader.reviewed(content, **ORDERED)["plan"]
    plan["tables"][0]["rows"][0]["last"] = 2
    assert reader.one(content, plan, **ORDERED).verdict == "undetermined"


@pytest.mark.parametrize(
    ("content", "code", "label", "verdict"),
    [
        (rows("Grade,DMA / Sulphur / 1.2"), "ambiguous_specification", "2017", "fails"),
        (
            rows("Grade,RMG380:2017 / Test;Result / Viscosity;2,000").replace("Grade,", "Grade;"),
            "ambiguous_number",
            "2000",
            "fails",
        ),
        (
            xlsx(A=[["Grade", "Ash"], ["DMA:2017", 0.05]], B=[["Ash"], [0.01]]),
            "ambiguous_sheet",
            "Read A",
            "fails",
        ),
    ],
    ids=["edition", "number", "sheet"],
)
def test_what_would_refuse_a_report_is_a_question_with_options(reader, content, code, label, verdict):
    found = reader.reviewed(content)
    [question] = found["questions"]
    assert question["code"] == code
    assert reader.one(content, answered(found["plan"], question, label)).verdict == verdict


def test_a_bad_plan_or_form_is_refused_with_its_cause(api):
    refused(form(api, "/v1/file-readings", UNKNOWN, {"colour": 1}), "unknown_field", "/plan/colour")
    refused(api.post("/v1/file-readings", files={"report": b"x"}), "missing_field", "/file")
    broken = api.post("/v1/file-readings", content=b"x", headers={"Content-Type": "multipart/form-data"})
    refused(broken, "malformed_form", status=400)


UNKNOWN_WORDS = rows("Koe;Lukema;Mitta / Kenmennyiseg;0,57;%")
COLUMNS = [("Koe", "characteristic"), ("Lukema", "value"), ("Mitta", "unit")]
SAVED = {
    "names": {"Kenmennyiseg": "Sulphur"},
    "tables": [
        {
            "orientation": "long",
            "columns": [
                {"column": n, "heading": text, "role": role} for n, (text, role) in enumerate(COLUMNS)
            ],
        }
    ],
}


def test_a_mapping_applies_by_itself_whatever_the_order_of_the_columns(ours, theirs):
    saved = ok(ours.post("/v1/mappings", json={"name": "Example Labor", "plan": SAVED}), 201)
    moved = rows("Mitta;Koe;Lukema / %;Kenmennyiseg;0,57")
    assert [batch(ours, each)[0]["verdict"] for each in (UNKNOWN_WORDS, moved)] == ["fails", "fails"]
    assert reading(ours, moved)["mapping"] == {"id": saved["id"], "name": "Example Labor", "version": 1}
    assert "mapping_used" not in codes(batch(ours, rows("Test,Result / Ash,0.01"))[0])
    for client, query in ((theirs, {}), (ours, {"mapping": "none"})):
        refused(
            client.post("/v1/evaluations/batch", content=UNKNOWN_WORDS, params=ORDERED | query), "no_table"
        )


def test_a_mapping_asks_again_when_a_heading_changes(ours):
    ok(ours.post("/v1/mappings", json={"name": "Example Labor", "plan": SAVED}), 201)
    questions = reading(ours, UNKNOWN_WORDS.replace("Lukema", "Ennen"))["questions"]
    assert questions[0]["code"] == "mapping_changed"


def test_a_mapping_is_not_laid_on_another_layout_that_shares_some_of_its_headings(ours):
    plan = reading(ours, rows("Parameter,Unit,Method,Result,Specification / Ash,%,ISO 6245,0.01,0.1"))["plan"]
    ok(ours.post("/v1/mappings", json={"name": "One laboratory", "plan": plan}), 201)
    assert reading(ours, rows("Test,Unit,Method,Result,Max / Ash,%,ISO 6245,0.01,0.1"))["mapping"] is None


def test_a_mapping_is_versioned_and_a_stored_report_names_the_version(ours):
    plan = reading(ours, UNKNOWN)["plan"] | {"names": {"Zaehigkeit": "Viscosity at 50 °C"}, "confirmed": True}
    versions = [
        ok(ours.post("/v1/mappings", json={"name": "Lab", "plan": each}), 201)
        for each in (plan, plan, plan | {"ignore": ["Farbe"]})
    ]
    assert [each["version"] for each in versions] == [1, 1, 2]
    assert not versions[0]["plan"]["confirmed"]
    ok(ours.post("/v1/reports/import", content=UNKNOWN + "\nAsh,0.01,%", params=ORDERED), 201)
    [report] = every_item(ours, "/v1/reports")
    assert (report["evaluation"]["verdict"], report["source"]["mapping"]["version"]) == ("fails", 2)
    ok(ours.delete("/v1/mappings/lab"))
    assert every_item(ours, "/v1/mappings") == []
    assert len(every_item(ours, "/v1/mappings/lab/versions")) == 2


def test_a_stored_report_keeps_its_file_if_that_held_few(ours):
    id = ok(form(ours, "/v1/reports/import", REPORT, name="C:\\Lab\\EX 1130.pdf"), 201)["items"][0]["id"]
    download = ours.get(f"/v1/reports/{id}/file")
    assert download.content == REPORT
    assert download.headers["content-disposition"] == 'attachment; filename="ex-1130.pdf"'
    many = ok(ours.post("/v1/reports/import", content="Ash\n" + "0.01\n" * 21, params=ORDERED), 201)
    refused(ours.get(f"/v1/reports/{many['items'][0]['id']}/file"), "no_file", status=404)


def test_a_scan_is_stored_only_once_it_is_confirmed(ours):
    scan = picture_of(REPORT)
    refused(form(ours, "/v1/reports/import", scan), "unconfirmed_scan")
    id = ok(form(ours, "/v1/reports/import", scan, {"confirmed": True}), 201)["items"][0]["id"]
    report = ok(ours.get(f"/v1/reports/{id}"))
    assert report["source"]["scanned"]
    assert report["evaluation"]["complete"]


def test_a_confirmation_holds_only_for_its_own_file(reader):
    plan = reader.reviewed(UNKNOWN, **ORDERED)["plan"] | {"confirmed": True}
    assert not reader.reviewed(UNKNOWN + "\nAsh,0.01,%", plan, **ORDERED)["plan"]["confirmed"]


def test_one_call_saves_the_printed_limits_and_they_judge_the_next_report(ours):
    saved = ok(ours.post("/v1/specifications/from-report", content=UNHELD), 201)
    assert (saved["name"], saved["fuel_type"]) == ("ISO 8217:2024 RMG 380", "residual")
    report = ok(
        ours.post("/v1/evaluations/batch", content=rows("Grade,RMG380:2024 / Test,Result / Water,0.9"))
    )
    assert (report["specification"]["id"], report["verdict"]) == (saved["id"], "fails")
    assert "limits_from_report" in codes(report)


def saved_from(client, content, **changes):
    ok(
        client.post("/v1/mappings", json={"name": "Lab", "plan": reading(client, content)["plan"] | changes}),
        201,
    )


def test_a_mapping_keeps_no_purpose_that_only_a_title_gave(ours):
    text = rows("Test,Result / Ash,0.01 / {} / Test,Unit,Value / Al+Si,mg/kg,95")
    saved_from(ours, text.format("Previous bunkering"))
    assert batch(ours, text.format("Additional tests"))[0]["verdict"] == "fails"


def test_a_mapping_keeps_no_unit_that_only_another_row_gave(ours):
    saved_from(ours, rows("Sample,Sulphur / ,mg/kg / A,4000"))
    assert batch(ours, rows("Sample,Sulphur / B,1.8"))[0]["verdict"] == "fails"


def test_a_mapping_is_not_applied_to_another_laboratorys_file(ours):
    text = rows("Laboratory,{} / Test,Result / Ash,0.01 / Sulphur,2.0")
    saved_from(ours, text.format("Lab A"), ignore=["Sulphur"])
    assert [batch(ours, text.format(name))[0]["verdict"] for name in ("Lab A", "Lab B")] == ["meets", "fails"]
