"""Reports as laboratories lay them out. A slash parts the rows, and what each should give is read off the file."""

import pytest

from tests.batches.support import ORDERED, batch, send, values, xls, xlsx
from tests.support import codes, every_item, ok, refused

DMA = "ISO 8217:2017 DMA"


def rows(text):
    return text.replace(" / ", "\n")


def read(api, text, **query):
    return [(each["sample"], *values(each).values()) for each in batch(api, rows(text), **query)]


def imported(client, text):
    ok(client.post("/v1/reports/import", content=rows(text), params=ORDERED), 201)
    return every_item(client, "/v1/reports")[-1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Vessel,Sample,Ash / Cape Max,S9,0.5 / Aurora,off-spec,0.2",
            [("S9", "0.500"), ("off-spec", "0.200")],
        ),
        ("Sample,Ash / Seal,0.2 / Tank: 1P,0.9 / IMO,9074729", [("Seal", "0.200"), ("Tank: 1P", "0.900")]),
        ("Sample,Ash / Specs,0.1 / Requirement,0.1 / ISO 8217 RMG 380,0.1 / A,0.2", [("A", "0.200")]),
        ("Grade,Ash / ISO 8217:2017 RMG 380,0.2 / RMG 380 limit,0.1", [(None, "0.200")]),
        (
            "Sample,Sulphur % m/m (max 0.50),Flash point (60 min),Ash max / A,0.9,55,0.1",
            [("A", "0.90", "55.0")],
        ),
        ("ID,Parameter,Result / 1,Al,50 / 2,Si,50 / 3,V,40 / 4,Na,20", [(None, "40", "20", "100")]),
        ("Sample,Sulphur,Sulphur limit 2020,Ash / Within spec,,0.50,0.2", [("Within spec", "0.200")]),
        (
            "Sample,Barge / Test,Result / Ash,0.1 / Sample,Tank / Ash,0.2",
            [("Barge", "0.100"), ("Tank", "0.200")],
        ),
        ("Test,Qualifier,Result / Pour point,-,36", [(None, "36")]),
        ("Test,Operator,Result / Ash,1,0.01 / Water,JS,0.1", [(None, "0.10", "0.010")]),
        ("Test,Result,Limit / Sulphur,0.45,0.50 / Iron,0,50 / Vanadium,120,300", [(None, "0.45", "120")]),
        (
            "Test,Result,Conditions,Tested by / Density,985.0,Proc 2,A / Ash,0.01,,B",
            [(None, "985.0", "0.010")],
        ),
        ("Parameter;Result (in °F) / Flash point;130", [(None, "54.5")]),
        ("ID,Test,Result / A,Ash,0.1 / A,Water,0.1 / B,Ash,0.2", [("A", "0.10", "0.100"), ("B", "0.200")]),
        ("Parameter,Result (mg/kg) / Sulphur,4000", [(None, "0.40")]),
        ("Test,Parameter,Result / 1,Sulphur (1),0.4 / 2,Ash*,0.01", [(None, "0.40", "0.010")]),
        ("Parameter,Value,Result / Sulphur,0.4,On spec / Page,1", [(None, "0.40")]),
        (
            "Test,Result,Specs,Uncertainty,LOQ,ISO 8217:2017 RMG 380 / Ash,0.01,0.1,0.002,0.001,0.1",
            [(None, "0.010")],
        ),
        ("Test,Condition,Result / Viscosity,at 50 °C,300 / Ash,775 °C,0.01", [(None, "300.0", "0.010")]),
        ("Sample,Sulphur,,Water / ,Limit,Result,Result,Limit / A,0.5,0.9,0.1,0.5", [("A", "0.90", "0.10")]),
        ("Sample,Total sediment,Ash / ,Potential, / A,0.05,0.01", [("A", "0.05", "0.010")]),
        (
            "Test,Result / Tank 1P / Ash,0.1 / Tank 2S / Water,0.2",
            [("Tank 1P", "0.100"), ("Tank 2S", "0.20")],
        ),
        ("Sample,Viscosity / ,@ 50°C / ,cSt / A,300", [("A", "300.0")]),
        ("Sample,Flash point / Test method,PMCC / Unit,°F / A,100", [("A", "38.0")]),
        (
            "Sample 1 / Test,Result / Ash,0.1 / Sample 2 / Test,Result / Ash,0.2",
            [("1", "0.100"), ("2", "0.200")],
        ),
    ],
)
def test_an_ordinary_layout_is_read_whole(api, text, expected):
    assert read(api, text) == expected
    assert not any("was not understood" in each["summary"] for each in batch(api, rows(text)))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Test,Result,Date / Al,50,2026-03-01 / Si,50,2026-03-02", "several_samples_assumed"),
        ("ID,Test,Result / 1001,Calcium,60 / 1002,Zinc,30", "several_samples_assumed"),
        ("All temperatures in °F / Sample,Flash point / A,130", "unread_result"),
        ("Test,Condition,Result / Density,at 22 °C,985 / Ash,,0.01", "unread_result"),
        ("Test,Result / Ash,0.01 / Compatibility,Fail", "unread_result"),
        ("Analysis of DMA / Test,Result / Ash,0.05", "other_grade_mentioned"),
        ("Sample,Fuel type,Ash / A,DMA,0.05", "other_grade_mentioned"),
        ("Sample,Bought as,Ash / A,RMK 500,0.05", "other_grade_mentioned"),
    ],
)
def test_what_may_change_the_verdict_and_was_not_read_keeps_a_report_from_passing(api, text, code):
    report = batch(api, rows(text))[0]
    assert (code in codes(report), "was not understood" in report["summary"]) == (True, True)


def test_a_cover_sheet_that_names_another_grade_is_noticed(api):
    reports = [batch(api, xlsx(Cover=[[title]], Data=[["Ash"], [0.05]]))[0] for title in ("DMA", "RMG380")]
    assert ["other_grade_mentioned" in codes(each) for each in reports] == [True, False]


@pytest.mark.parametrize(
    "text",
    [
        f"Test,Result,Specification / Ash,0.05,{DMA}",
        f"Spec:,{DMA} / Test,Result / Ash,0.05",
        f"Vessel:,Aurora,Grade:,{DMA},Sampling point:,Barge / Test,Result / Ash,0.05",
        f"Grade:,{DMA},Port:,,Supplier: / Test,Result / Ash,0.05",
        f"Vessel,,Port,,Supplier / Grade: {DMA} / Test,Result / Ash,0.05",
        f"ISO Grade,Ash / {DMA},0.05",
        f"Vessel,Voyage,Grade / Aurora,12,{DMA} / Test,Result / Ash,0.05",
        f"Grade,{DMA} / Test,Result / Ash,0.005 / Appearance,Fail",
    ],
)
def test_a_fuel_that_fails_the_files_own_grade_fails(api, text):
    [report] = batch(api, rows(text))
    assert (report["specification"]["name"], report["verdict"]) == (DMA, "fails")


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("Sample,Vessel,Test,Result / S1,A,Sulphur,0.4 / ,B,Water,0.9", "conflicting_field", "'A' and 'B'"),
        ("Test,Result,Result / Sulphur,0.47,0.55", "ambiguous_column", "column C"),
        ("Test,Result / Ash,Fail", "invalid_number", "row 2, column B"),
        ("Test,Result / Ash,0.1 / Ash,0.2", "duplicate_characteristic", "Sample column"),
    ],
)
def test_a_report_that_has_two_readings_gets_neither(api, text, code, said):
    error = batch(api, rows(text))[0]["error"]
    assert (error["code"], said in error["detail"]) == (code, True)


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Flash point / A,130 / Unit,°F",
        "Test,Result / Sulphur,0.45 / Sample No,A / Test,Result / Water,0.9 / Sample No,B",
    ],
)
def test_units_or_samples_named_beneath_their_results_are_refused(api, text):
    refused(send(api, rows(text)), "second_table")


def test_a_result_heading_with_words_that_we_do_not_know_is_not_read(api):
    refused(send(api, rows("Parameter;Result (°F, PMCC) / Flash point;130")), "no_table")


def test_what_stands_above_the_heading_holds_for_every_vessel(api):
    text = "Sulphur area,eca / Sample,Sulphur / Vessel: A / S1,0.4 / Vessel: B / S2,0.4"
    assert [each["verdict"] for each in batch(api, rows(text))] == ["fails", "fails"]


@pytest.mark.parametrize("workbook", [xlsx, xls])
def test_a_conditional_number_format_does_not_turn_a_figure_into_a_bound(api, workbook):
    shown_as = '[>70]">70";0.0'
    reports = batch(api, workbook(Data=[["Flash point"], [(55, shown_as)], [(80, shown_as)]]))
    assert [values(each)["flash_point"] for each in reports] == ["55.0", "80.0"]


@pytest.mark.parametrize(
    ("text", "field", "expected"),
    [
        ("Test,Result / Ash,0.05 / Date:,2026-03-25,Approved by:,J Tan", "delivery_date", None),
        ("Seal No,A123,Seal condition,Intact / Ash / 0.05", "seal_numbers", ["A123"]),
        ("Quantity (m3),850 / Ash / 0.05", "quantity", "850 m3"),
        ("Quantity (MT),Ash / 850,0.05", "quantity", "850 MT"),
        ("Bunker date,Received date,Ash / 03.04.2026,04/15/2026,0.05", "delivery_date", "2026-04-03"),
        ("Bunker date,Ash / 12-Mar-2026 1430 hrs,0.05", "delivery_date", "2026-03-12"),
        ("Vessel,Voyage,Port,Terminal / Aurora,12,Singapore,Vopak / Ash / 0.05", "port", "Singapore"),
    ],
)
def test_a_particular_is_stored_as_it_was_meant(ours, text, field, expected):
    assert imported(ours, text)[field] == expected


def test_a_bare_date_above_the_table_is_taken_with_a_warning(api):
    assert "date_assumed" in codes(batch(api, rows("Date,2026-03-20 / Test,Result / Ash,0.01"))[0])


def test_a_unit_in_brackets_is_reported_without_them(api):
    assert batch(api, "Sulphur (% m/m)\n0.4")[0]["findings"][0]["reported"] == "0.4 % m/m"
