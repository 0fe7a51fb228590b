"""Figures in a report's prose, and figures that its user changed. Limits are ISO 8217:2017's for RMG 380."""

import pytest

from app.evaluations.headlines import headline_of
from tests.batches.support import ORDERED
from tests.intake.support import answered, rows, warned

TABLE = rows("Test,Result,Unit / Sulphur,0.48,% m/m / Ash,0.05,% m/m / Flash point,70,°C") + "\n\n"


@pytest.mark.parametrize(
    "remark",
    [
        "Sulphur (retest) was 0.68 %",
        "On retest the flash point was 52 °C.",
        "Ash was found to be 0.15 %. Please call.",
    ],
)
def test_a_remark_that_contradicts_the_table_is_in_the_headline_and_the_summary(reader, remark):
    report = reader.one(TABLE + remark, **ORDERED)
    assert headline_of(report).words == "Meets by its table, but a remark says otherwise"
    assert remark in report.summary


@pytest.mark.parametrize("remark", ["Aluminium + Silicon was 95 mg/kg", "Cat fines came back at 95 ppm"])
def test_a_report_does_not_meet_if_only_a_remark_gives_a_failing_figure(reader, remark):
    assert reader.one(TABLE + remark, **ORDERED).verdict == "undetermined"


@pytest.mark.parametrize(
    "remark",
    [
        "Sulphur was 0.48 % which is close to the limit.",
        "Cat fines came back at 25 ppm",
        "At the previous bunkering sulphur was 0.68 %.",
        "Heat to a viscosity of 15 cSt.",
        "If water is 1.0 % drain the tanks.",
    ],
)
def test_a_remark_within_the_limits_or_on_something_else_raises_no_doubt(reader, remark):
    report = reader.one(TABLE + remark, **ORDERED)
    assert report.verdict == "meets"
    assert "figure_in_a_remark" not in warned(report)


def test_the_user_can_say_that_a_remark_is_no_result(reader):
    content = TABLE + "Cat fines came back at 95 ppm"
    reading = reader.reviewed(content, **ORDERED)
    plan = answered(reading["plan"], reading["questions"][0], "no result")
    assert reader.one(content, plan, **ORDERED).verdict == "meets"


def test_a_figure_that_the_user_changed_is_told_with_what_the_file_has(reader):
    plan = {"corrections": [{"row": 3, "column": 1, "text": "0.05"}, {"row": 2, "column": 1, "text": "0.48"}]}
    report = reader.one(TABLE.replace("0.05", "0.15"), plan, **ORDERED)
    assert headline_of(report).words == "Meets, with figures that the user changed"
    assert report.summary.endswith("The user changed what was read from the file: Ash from '0.15' to '0.05'.")


@pytest.mark.parametrize("more", ["", "B,0.47,0.04\n"], ids=["one report", "two reports"])
def test_a_retest_set_out_as_a_line_is_an_unread_result_in_any_file(reader, more):
    content = f"Sample,Sulphur,Ash\nA,0.48,0.05\n{more}\nSulphur (retest) 0.68 %"
    report = reader.judged(content, **ORDERED)[0]
    assert (report.verdict, report.complete) == ("undetermined", False)
    assert "unread_result" in warned(report)
