"""Finishing by hand a document that was not read, or not wholly. Al+Si fails ISO 8217's RMG 380 above 72 (CIMAC)."""

import pytest

from app.platform.problems import Problem
from tests.batches.support import ORDERED
from tests.intake.support import eml, limit_on, pdf, rows, warned

UNKNOWN = rows("Koe;Lukema / Xa;0,9 / Xb;95")


def test_a_file_with_no_table_shows_its_rows_and_a_plan_can_point_to_one(reader):
    reading = reader.reviewed(UNKNOWN, **ORDERED)
    assert [each["cells"] for each in reading["rows"]] == [["Koe", "Lukema"], ["Xa", "0,9"], ["Xb", "95"]]
    columns = [{"column": 0, "role": "characteristic"}, {"column": 1, "role": "value"}]
    plan = reading["plan"] | {
        "tables": [{"orientation": "long", "columns": columns, "rows": [{"first": 2, "last": 3}]}],
        "lines": [{"name": "Xa", "characteristic": "water"}, {"name": "Xb", "characteristic": "Al+Si"}],
    }
    assert reader.results(UNKNOWN, plan) == [{"water": "0,9", "aluminium_plus_silicon": "95"}]


def test_a_plan_gives_a_lines_unit_and_method(reader):
    plan = {"lines": [{"name": "Sulphur", "unit": "mg/kg", "method": "ISO 14596"}]}
    [finding] = reader.one(rows("Test,Result / Sulphur,4000"), plan, **ORDERED).findings
    assert (float(finding.value), finding.method.name[:9]) == (0.4, "ISO 14596")


def test_an_added_result_settles_a_line_that_was_not_read_and_is_told(reader):
    content = rows("Test,Result / Ash,0.01 / Al+Si,see overleaf")
    assert reader.one(content, **ORDERED).verdict == "undetermined"
    report = reader.one(content, {"results": [{"characteristic": "Al+Si", "value": "40"}]}, **ORDERED)
    assert (report.verdict, "unread_result" in warned(report)) == ("meets", False)
    assert "The user gave these results" in report.summary


def test_a_note_of_which_nothing_can_be_read_is_typed_in(reader):
    blank = pdf([])
    plan = reader.reviewed(blank)["plan"] | {
        "documents": [{"kind": "delivery_note"}],
        "particulars": {"vessel": "Aurora", "quantity": "640.25 MT", "delivery_density": "960.5"},
        "results": [{"characteristic": "Flash point", "value": "54"}],
    }
    note = reader.one(blank, plan)
    assert (note.verdict, note.document_kind) == ("fails", "delivery_note")
    assert note.delivery == {"tonnes": "640.25", "density": "960.5"}


@pytest.mark.parametrize(
    ("result", "code"),
    [
        ({"characteristic": "Zaehigkeit"}, "unknown_characteristic"),
        ({"characteristic": "ash", "report": 1}, "invalid_value"),
    ],
)
def test_an_added_result_that_fits_nothing_is_refused(reader, result, code):
    with pytest.raises(Problem) as raised:
        reader.judged("Ash\n0.01", {"results": [result | {"value": "1"}]}, **ORDERED)
    assert raised.value.code == code


def test_what_was_ordered_stands_in_the_plan_and_can_be_changed_there(reader):
    content = rows("Grade,DMA:2017 LSMGO / Test,Result / Sulphur,0.30")
    plan = reader.reviewed(content)["plan"]
    [order] = plan["orders"]
    assert (order["specification"], order["sulphur"], order["why"]["code"]) == (
        "ISO 8217:2017 DMA",
        "0.10",
        "named",
    )
    order |= {"specification": "ISO 8217:2010 DMB", "sulphur": "0.50"}
    report = reader.one(content, plan)
    assert (report.specification.name, limit_on(report, "sulphur")) == ("ISO 8217:2010 DMB", "0.50")


def test_a_plan_of_release_0_2_0_whose_reasons_have_no_codes_is_still_in_doubt(reader):
    content = rows("Test,Lukema / Ash,0.01")
    plan = {
        name: value for name, value in reader.reviewed(content, **ORDERED)["plan"].items() if name == "tables"
    }
    reason = "Its heading is not one that we know, but no other column holds the results."
    plan["tables"][0]["columns"][1]["why"] = {"origin": "detected", "reason": reason}
    assert "results_assumed" in warned(reader.one(content, plan, **ORDERED))


def test_what_was_detected_follows_a_correction_to_the_plan_that_was_given(reader):
    content = rows("Grade,ISO 8217:2017 RMG 380 / Test,Result / Viscosity,300")
    correction = {"row": 1, "column": 1, "text": "ISO 8217:2017 RMG 180"}
    plan = reader.reviewed(content)["plan"]
    assert [reader.one(content, plan | {"corrections": e}).verdict for e in ([], [correction])] == [
        "meets",
        "fails",
    ]


def test_a_plan_sent_back_unchanged_keeps_the_doubt_about_an_attachment(reader):
    mail = eml(report_csv=b"Test,Result\nWater,0.10", amended_pdf=b"%PDF-1.4 broken").as_bytes()
    assert reader.one(mail, reader.reviewed(mail, **ORDERED)["plan"], **ORDERED).verdict == "undetermined"
