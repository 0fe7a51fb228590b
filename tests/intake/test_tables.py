"""Which figures of a file are the sample's results. What each case should give is read off the file."""

import pytest

from app.platform.problems import Problem
from tests.batches.support import ORDERED, xlsx
from tests.intake.support import answered, eml, pdf, rows, warned

MAIN = "Test,Unit,Result,Limit / Density,kg/m3,982.4,991.0 / Sulphur,%,0.49,0.50"
OWN = {"density_15": "982.4", "sulphur": "0.49"}


@pytest.mark.parametrize(
    "text",
    [
        f"Port,Singapore,Density,981.0 / Grade,RMG380:2017,Viscosity,350 / {MAIN}",
        f"BDN Density,975.0 / Sulphur as per BDN: 0.47 / {MAIN}",
        f"Delivery note figures / Test,Value / Viscosity,350 / Laboratory results / {MAIN}",
        f"{MAIN} / Previous test results / Total sediment potential,%,0.23,0.10",
        f"{MAIN} / Earlier bunkerings / Port,Date,Density,Sulphur / Fujairah,1-Dec-2025,950.0,0.67",
        f"{MAIN} / Previous bunkering / Port,Fujairah / Test,Unit,Result,Limit / Water,%,0.9,0.5",
        f"{MAIN} / Trend / Test,1 Dec 2025,3 Oct 2025 / Water,0.9,0.8",
        f"{MAIN} / Operational advice / Viscosity,12,cSt / Keep water below 0.2 % at the engine.",
        "Test,BDN,Previous,Result / Density,975.0,950.0,982.4 / Sulphur,0.47,0.67,0.49",
        "Test,Result,Test,Result / Density,982.4,Sulphur,0.49",
        "Test,Specification,,Result / ,Min,Max, / Density,,991.0,982.4 / Sulphur,,0.50,0.49",
        "Physical tests,Unit,Result / Density,kg/m3,982.4 / Chemical tests,Result,Unit / Sulphur,0.49,%",
        "Sample,Density / A,982.4 / Sample,Sulphur / A,0.49",
        f"{MAIN} / Test,Limit / Water,0.50 / Ash,0.100",
    ],
)
def test_only_the_samples_own_results_are_read(reader, text):
    assert reader.results(rows(text)) == [OWN]
    assert reader.one(rows(text), **ORDERED).verdict == "meets"


@pytest.mark.parametrize(
    "more",
    [
        "Previous results / Ash,%,0.5,0.1 / Additional tests / Vanadium,mg/kg,40, / Sodium,mg/kg,20,",
        "Elements / Vanadium,Sodium / 40,20",
        "Calculated values / Vanadium,40,mg/kg / Sodium,20,mg/kg",
    ],
)
def test_further_tests_belong_to_the_sample(reader, more):
    assert reader.results(rows(f"{MAIN} / {more}")) == [OWN | {"vanadium": "40", "sodium": "20"}]


@pytest.mark.parametrize(
    "text",
    [
        "Characteristics,Unit,Barge,Manifold / Sulphur,% m/m,0.49,0.57",
        "Sample,Barge,Manifold / Sulphur,0.49,0.57",
        "Test,Result, / ,Barge,Manifold / Sulphur,0.49,0.57",
        "Test,Tank 1,Tank 2 / Sample No,Barge,Manifold / Sulphur,0.49,0.57",
    ],
)
def test_a_column_for_each_sample_gives_a_report_for_each(reader, text):
    reports = reader.judged(rows(text), **ORDERED)
    assert [(each.sample, each.verdict) for each in reports] == [("Barge", "meets"), ("Manifold", "fails")]


def test_a_table_with_no_title_beside_the_results_is_asked_about(reader):
    content = rows(f"{MAIN} / Port,Viscosity,Sulphur / Fujairah,420.0,0.67")
    assert reader.one(content, **ORDERED).verdict == "undetermined"
    reading = reader.reviewed(content, **ORDERED)
    plan = answered(reading["plan"], reading["questions"][0], "not this sample's")
    assert reader.one(content, reading["plan"], **ORDERED).verdict == "undetermined"
    assert reader.one(content, plan, **ORDERED).verdict == "meets"


def test_sheets_with_other_characteristics_are_one_report_and_a_history_sheet_is_left(reader):
    sheets = {"Main": [["Test", "Result"], ["Ash", 0.01]], "Metals": [["Test", "Result"], ["Vanadium", 40]]}
    content = xlsx(**sheets, History=[["Test", "Result"], ["Ash", 0.5]])
    assert reader.results(content) == [{"ash": "0.01", "vanadium": "40"}]


def test_each_page_of_a_pdf_keeps_its_own_particulars(reader):
    def page(sample, grade, sulphur):
        return [["Sample No.", sample, "Grade", grade], [], ["Test", "Result"], ["Sulphur", sulphur]]

    content = pdf(
        [["Vessel", "Aurora"], *page("1", "RMG380:2017 VLSFO", "0.45")], page("2", "DMA:2017 LSMGO", "0.45")
    )
    found = [(each.sample, each.particulars["vessel"], each.verdict) for each in reader.judged(content)]
    assert found == [("1", "Aurora", "meets"), ("2", "Aurora", "fails")]


def test_a_wrapped_name_is_never_read_by_its_first_line(reader):
    content = pdf([["Test", "Result"], ["Viscosity", "45.0"], ["at 70 °C"], ["Ash", "0.01"]])
    assert reader.results(content) == [{"ash": "0.01"}]


def test_a_lone_figure_that_may_be_the_limit_is_asked_about(reader):
    report = reader.one("Parameter Unit Result Limit\nAsh % 0.01 0.10\nWater % 0.50", **ORDERED)
    assert "result_or_limit" in warned(report)


def test_a_preliminary_report_says_so(reader):
    assert "preliminary_report" in warned(reader.one(rows(f"Interim report / {MAIN}"), **ORDERED))


@pytest.mark.parametrize("title", ["Bunker Quantity Survey", "Sludge Analysis Report"])
def test_what_is_no_analysis_of_a_fuel_gets_no_verdict(reader, title):
    with pytest.raises(Problem, match="no analysis"):
        reader.judged(rows(f"{title} / Vessel,Aurora / {MAIN}"), **ORDERED)


@pytest.mark.parametrize(
    "title",
    [
        "Fuel Analysis Report - BDN 20417 / Test,Unit,Result,Limit",
        "Aurora - Port Said - Test results",
        "Additional tests (not on BDN)",
        "Results relate only to the sample - BDN 20417",
    ],
)
def test_a_title_that_only_mentions_the_note_or_a_port_hides_no_result(reader, title):
    assert reader.one(rows(f"{MAIN} / {title} / Flash point,C,45,60"), **ORDERED).verdict == "fails"
    assert reader.one(rows(f"{title.partition(' / ')[0]} / {MAIN}"), **ORDERED).verdict == "meets"


@pytest.mark.parametrize(
    "title",
    [
        "Comments",
        "Previous bunkering / Ash,%,0.01,0.1 / Safety",
        "The previous bunkering gave the following results.",
        "Recommended at engine inlet:",
        "Fuel already on board",
        "Supplier COQ",
        "Singapore average",
        "Supplier,Acme / BDN No,123",
    ],
)
def test_rows_under_a_title_that_could_mean_either_are_asked_about(reader, title):
    content = rows(f"{MAIN} / {title} / Flash point,C,45,60")
    assert reader.results(content) == [OWN]
    assert reader.one(content, **ORDERED).verdict == "undetermined"


@pytest.mark.parametrize(
    "content",
    [
        rows(f"{MAIN} / *** PREVIOUS BUNKERING *** / Ash,%,0.01,0.1"),
        rows(f"{MAIN} / Previous bunkering,Fujairah / Ash,%,0.01,0.1"),
        rows(f"{MAIN} / Specification limits / Test,Unit,Value / Ash,%,0.1"),
        *(
            xlsx(
                Results=[row.split(",") for row in MAIN.split(" / ")],
                **{name: [["Test", "Value"], ["Ash", 0.1]]},
            )
            for name in ("Limits", "BDN")
        ),
        eml(
            "Density: 982.4\nSulphur: 0.49\n\nOn 3 Jan 2026, the laboratory wrote:\n> Ash: 0.01 %"
        ).as_bytes(),
        "<table><tr><td>Test<td>Result<tr><td>Density<td>982.4<tr><td>Sulphur<td><s>0.70</s> 0.49</table>",
    ],
    ids=["decorated", "with its port", "limits", "sheet of limits", "note's sheet", "quoted", "struck out"],
)
def test_other_figures_are_no_results_wherever_they_stand(reader, content):
    assert reader.results(content) == [OWN]


def test_a_correction_in_an_e_mails_text_is_not_passed_over(reader):
    report = reader.one(
        eml("Corrected:\nSulphur: 0.79 %", report_csv=rows(MAIN).encode()).as_bytes(), **ORDERED
    )
    assert {"part_not_read", "unread_result"} <= set(warned(report))


@pytest.mark.parametrize("heading", ["Ship", "Onboard"])
def test_a_second_column_of_figures_is_one_question_that_can_be_closed(reader, heading):
    content = rows(f"Test,{heading},Result / Density,980.1,982.4 / Sulphur,0.45,0.49")
    reading = reader.reviewed(content, **ORDERED)
    [question] = reading["questions"]
    plan = answered(reading["plan"], question, "Leave it out")
    assert reader.reviewed(content, plan, **ORDERED)["questions"] == []
    assert reader.results(content, plan) == [OWN]


@pytest.mark.parametrize(
    "content",
    [
        "Bunker delivery note / Sulphur: 0.46 % / Test results / Sulphur: 0.52 % / Water: 0.1 %",
        "BDN: / Sulphur: 0.46 % / Density: 960 / Lab: / Sulphur: 0.52 % / Water: 0.1 %",
        "Source of data,B.D.N. / Sulphur,% m/m,0.46 / Test,Result / Sulphur,0.52 / Water,0.1",
        ",BDN,,Laboratory, / Sample,Sulphur,Density,Sulphur,Water / A,0.46,967,0.52,0.1",
        "BDN: / Test,Result,Limit / Sulphur,0.52,0.50 / Water,0.1,0.5",
        "Last bunker port,Fujairah / Test,Result / Sulphur,0.52 / Water,0.1",
    ],
)
def test_only_the_laboratorys_own_figures_are_results(reader, content):
    assert reader.results(rows(content)) == [{"sulphur": "0.52", "water": "0.1"}]
    assert reader.reviewed(rows(content), **ORDERED)["questions"] == []


@pytest.mark.parametrize("between", ["Previous sample ref,A0", "Recent test results"])
def test_a_further_test_beneath_a_word_of_history_is_asked_about(reader, between):
    report = reader.one(rows(f"Test,Unit,Result / Sulphur,%,0.45 / {between} / Al+Si,mg/kg,95"), **ORDERED)
    assert report.verdict == "undetermined"


def test_a_blank_delivery_note_field_never_swallows_results_unseen(reader):
    assert reader.results(rows(f"Vessel,Aurora / BDN, / {MAIN}")) == [OWN]
    assert reader.one(rows("Water: 0.1 % / BDN: / Sulphur: 0.72 %"), **ORDERED).verdict == "undetermined"


def test_a_delivery_notes_table_is_left_alone_even_with_limits(reader):
    content = f"Delivery note figures / Test,Result,Limit / Sulphur,0.40,0.50 / Laboratory results / {MAIN}"
    assert reader.results(rows(content)) == [OWN]
