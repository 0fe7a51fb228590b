"""A line that cannot be used refuses nothing, and never lets a report pass that it could fail."""

import pytest

from tests.batches.support import ORDERED
from tests.intake.support import rows, warned


def verdict_with(reader, line, sulphur="0.40"):
    return reader.one(rows(f"Test,Result,Unit / Sulphur,{sulphur},% / {line}"), **ORDERED).verdict


@pytest.mark.parametrize(
    "line",
    [
        "Zaehigkeit,490,cSt",
        "Ash,#DIV/0!,%",
        "Ash,0.01,furlongs",
        "Density,0.989,kg/m3",
        "Al,see note,",
        "Ash,Fail,",
    ],
)
def test_an_unread_line_leaves_the_verdict_open_unless_something_fails(reader, line):
    assert verdict_with(reader, line) == "undetermined"
    assert verdict_with(reader, line, sulphur="0.90") == "fails"


@pytest.mark.parametrize(
    "line",
    [
        "Water,Nil,%",
        "Hydrogen sulphide,Not detected,",
        "Ash,Complies,",
        "Copper corrosion,1a,",
        "Iron,high,mg/kg",
        "Zaehigkeit,490,cSt / Viscosity,300,cSt",
    ],
)
def test_a_line_that_could_be_nothing_the_report_lacks_changes_no_verdict(reader, line):
    assert verdict_with(reader, line) == "meets"


@pytest.mark.parametrize(
    "twice", ["Sulphur,4012,mg/kg", "Flash point,150,°F / Flash point,65.5,°C", "Sulphur,0.40,% m/m"]
)
def test_a_result_that_is_given_twice_and_agrees_is_read_once(reader, twice):
    report = reader.one(rows(f"Test,Result,Unit / Sulphur,0.40,% / {twice}"), **ORDERED)
    assert report.verdict == "meets"
    assert "unread_result" not in warned(report)


def test_a_result_that_is_given_twice_and_differs_refuses_its_report(reader):
    [report] = reader.judged(rows("Test,Result,Unit / Sulphur,0.40,% / Sulphur,6000,mg/kg"), **ORDERED)
    assert report.error.code == "duplicate_characteristic"


def test_a_listed_result_with_words_after_it_never_drops_out_unseen(reader):
    report = reader.one("Sulphur: 0.72 % - above limit\nWater: 0.1 %", **ORDERED)
    assert report.verdict == "undetermined"
    assert "unread_result" in warned(report)


PASTED = "Grade: ISO 8217:2017 RMG 380\nDensity at 15 C 985.0 kg/m3\nFlash point 70 C\n{}\n"


@pytest.mark.parametrize(
    "line",
    [
        "Al+Sl 95 mg/kg",
        "Alumlnium + Silicon 95 mg/kg",
        "A1 + Si 95 mg/kg",
        "Asb 0.25 %",
        "Cat fynes total: 95 mg/kg",
        "Water O.9O % v/v",
    ],
)
def test_a_pasted_line_with_a_garbled_name_or_figure_keeps_the_report_from_meeting(reader, line):
    assert reader.one(PASTED.format(line)).verdict == "undetermined"


@pytest.mark.parametrize(
    "line",
    [
        "Storage tank 45 C",
        "Heat it to 40 C",
        "Page 1 of 2",
        "Confidence level 95 %",
        "Additive dosage 250 ppm",
        "VAT 20 %",
        "GST 9 %",
        "Sea 18 °C",
        "Use 135 °C",
        "Purifier efficiency 85 %",
        "Separator throughput 25 %",
        "Bottle fill level 80 %",
        "Keep cat fines within 15 mg/kg",
    ],
)
def test_a_pasted_note_with_a_figure_is_no_unread_result(reader, line):
    assert reader.one(PASTED.format(line)).verdict == "meets"


def test_a_limited_line_that_the_user_leaves_out_is_named_in_the_summary(reader):
    report = reader.one(PASTED.format("Water 0.9O % v/v"), {"ignore": ["Water"]})
    assert "left out whatever the file says of water" in report.summary
