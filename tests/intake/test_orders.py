"""What was ordered, and the limits that a laboratory prints. Each expected limit is read off the file."""

import pytest

from tests.batches.support import ORDERED, xlsx
from tests.intake.support import eml, limit_on, rows, warned

GAS_OIL = "Test,Result / Sulphur,0.30"
DMA = "ISO 8217:2017 DMA"


@pytest.mark.parametrize(
    "said",
    [
        f"Grade,{DMA} / Sulphur grade,0.10% max",
        f"Grade,{DMA} / Product type,LSMGO",
        "Grade,DMA (ULSFO) / Specification,ISO 8217:2017",
        "Grade,MGO-DMA 0.1% ISO8217-2017",
        f"Grade,{DMA} VLSFO / Ordered sulphur,0.10",
        f"Grade,{DMA} / Sulphur,0.10% max",
        f"Grade,{DMA} / Max sulphur: 0.10%",
        f"Grade,{DMA} / Sulphur ordered,1000 ppm",
        f"Grade,{DMA} / Sulphur grade,LS .10",
        f"Grade,{DMA} / Product,ULSMGO",
        f"Grade,{DMA} / Remarks,Ordered as 0.10% max sulphur",
        f"LSMGO analysis / Grade,{DMA}",
        "The fuel was ordered as DMA to ISO 8217:2017 with a maximum sulphur content of 0.10%.",
    ],
)
def test_the_sulphur_that_was_ordered_is_the_limit(reader, said):
    report = reader.one(rows(f"{said} / {GAS_OIL}"))
    assert (report.verdict, limit_on(report, "sulphur")) == ("fails", "0.10")
    assert "sulphur_ordered" in warned(report)


def test_an_order_never_loosens_the_grade_or_the_law(reader):
    assert limit_on(reader.one(rows(f"Grade,{DMA} HSFO / {GAS_OIL}")), "sulphur") == "1.00"
    assert limit_on(reader.one(rows(f"Grade,RMG380:2017 HSFO / {GAS_OIL}"), **ORDERED), "sulphur") == "0.50"


def test_a_stated_sulphur_comes_before_the_querys_and_a_trade_name_only_tightens_it(reader):
    stated = reader.one(rows(f"Grade,{DMA} 0.50% / {GAS_OIL}"), limits="sulphur<=0.10")
    assert limit_on(stated, "sulphur") == "0.50"
    assert "option_overridden" in warned(stated)
    assert (
        limit_on(reader.one(rows(f"Grade,{DMA} VLSFO / {GAS_OIL}"), limits="sulphur<=0.20"), "sulphur")
        == "0.20"
    )


def test_advice_that_names_another_fuel_orders_nothing(reader):
    text = f"Grade,RMG380:2017 VLSFO / {GAS_OIL} / Advice / Change over to DMA 0.10% before an ECA."
    assert limit_on(reader.one(rows(text)), "sulphur") == "0.50"


@pytest.mark.parametrize(
    "content",
    [
        rows(f"Grade,DMA / {GAS_OIL} / Results are compared with ISO 8217:2010"),
        rows(f"ISO-F Grade(2010),DMA / {GAS_OIL}"),
        rows("Test,Result,ISO 8217:2010 DMA / Sulphur,0.30,1.50"),
        xlsx(Cover=[["Tested to ISO 8217 (2010)"], ["Grade", "DMA"]], Data=[["Sulphur"], [0.3]]),
    ],
    ids=["note", "label", "heading", "cover"],
)
def test_the_edition_counts_wherever_the_file_states_it(reader, content):
    assert reader.one(content).specification.name == "ISO 8217:2010 DMA"
    overridden = reader.one(content, edition="ISO 8217:2017")
    assert overridden.specification.name == "ISO 8217:2010 DMA"
    assert "option_overridden" in warned(overridden)


def test_a_result_past_the_printed_limit_never_passes_without_a_word(reader):
    report = reader.one(rows("Test,Result,Limit / Vanadium,200,150 max / Flash point,64.0,66"), **ORDERED)
    assert report.verdict == "meets"
    assert "vanadium and flash point" in report.summary
    assert "past_printed_limit" in warned(report)


def test_the_printed_sulphur_limit_serves_where_nothing_else_says_what_was_ordered(reader):
    assert reader.one(rows(f"Grade,{DMA} / Test,Result,Limit / Sulphur,0.30,0.10")).verdict == "fails"


@pytest.mark.parametrize(
    ("printed", "low", "high"),
    [
        ("2.0 - 6.0", "2.0", "6.0"),
        ("125 to 180", "125", "180"),
        ("Max 6.0", None, "6.0"),
        ("2.0 min", "2.0", None),
        ("6.0 (max)", None, "6.0"),
        ("≤ 6.0", None, "6.0"),
        ("6.0", None, "6.0"),
        ("max 6.0 cSt", None, "6.0"),
        ("min 2.0 - 6.0", "2.0", "6.0"),
        ("2.0 min/6.0", "2.0", "6.0"),
        ("2.0 - 6.0 max", "2.0", "6.0"),
        (".90 min", "0.90", None),
    ],
)
def test_a_printed_limit_in_each_spelling(reader, printed, low, high):
    [finding] = reader.one(
        rows(f"Test,Result,Limit / Viscosity at 40 °C,4,{printed}"), limits_from="report"
    ).findings
    assert (finding.min and finding.min.limit, finding.max and finding.max.limit) == (low, high)


UNHELD = rows(
    "Grade,ISO 8217:2024 RMG 380 / Test,Result,Min,Max / Sulphur,0.40,,0.50 / Flash point,70,60, / "
    "Calcium,90,,30 / Zinc,2,,15 / Phosphorus,2,,15 / Cloud point,3,,To be reported / Water,,,0.50"
)


def test_an_edition_that_is_not_held_is_judged_by_the_printed_limits(reader):
    report = reader.one(UNHELD)
    assert report.summary == reader.one(UNHELD, limits_from="report").summary
    assert (report.verdict, report.not_tested) == ("meets", ["water"])  # high calcium alone is no used oil
    assert "printed by the laboratory" in report.summary
    assert "limits_from_report" in warned(report)


def test_a_printed_limit_that_cannot_be_read_leaves_the_verdict_open(reader):
    content = rows("Test,Result,Limit / Ash,0.01,0.1 / Water,0.9,see 5.2")
    assert reader.one(content, limits_from="report").verdict == "undetermined"


def test_a_date_that_can_be_read_two_ways_serves_where_the_limits_are_the_same(reader):
    report = reader.one(rows(f"Bunker date,03/04/2026 / {GAS_OIL}"), **ORDERED)
    assert "ambiguous_date" in warned(report)
    assert report.particulars["delivery_date"] is None


def test_a_sulphur_grade_that_cannot_be_read_leaves_the_verdict_open(reader):
    assert reader.one(rows(f"Grade,{DMA} / Sulphur grade,ECA / {GAS_OIL}")).verdict == "undetermined"
    assert (
        reader.one(rows(f"Grade,{DMA} / Sulphur grade,ECA / Test,Result / Sulphur,0.05")).verdict == "meets"
    )


@pytest.mark.parametrize(
    "content",
    [
        xlsx(Order=[["Grade", DMA], ["Sulphur grade", "0.10"]], Results=[["Grade", "Sulphur"], [DMA, 0.3]]),
        eml(f"Grade: {DMA} 0.10% max", report_csv=rows(f"Grade,{DMA} / {GAS_OIL}").encode()).as_bytes(),
        eml(subject="LSMGO results", report_csv=rows(f"Grade,{DMA} / {GAS_OIL}").encode()).as_bytes(),
    ],
    ids=["sheet", "body", "subject"],
)
def test_the_sulphur_ordered_on_a_cover_holds_for_the_same_fuel(reader, content):
    assert limit_on(reader.one(content), "sulphur") == "0.10"


def test_an_edition_under_its_own_label_is_never_replaced_by_the_querys(reader):
    [report] = reader.judged(rows(f"Grade,RMG 380 / Edition,2005 / {GAS_OIL}"), edition="ISO 8217:2017")
    assert report.error.code == "edition_not_held"


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ("Test,Result,Limit / Vanadium,200,max 0.015 %", "past_printed_limit"),
        ("Test,Result / Vanadium (max 150),200", "past_printed_limit"),
        ("Test,Result,Status / Vanadium,200,FAIL", "past_printed_limit"),
        ("Test,Result,Limit / Strong acid number,0.5,Nil", "past_printed_limit"),
        ("Test,Result,Limit / Vanadium,200,350 (150 by charter)", "unread_limit"),
        ("Test,Result,Limit / Pour point,3,Max - 6", "unread_limit"),
    ],
)
def test_whatever_the_laboratory_holds_against_a_result_is_told(reader, table, code):
    assert code in warned(reader.one(rows(table), **ORDERED))


def test_of_two_grades_limits_the_ordered_ones_count(reader):
    content = rows("Grade,RMG 380 / Test,Result,RMG 180,RMG 380 / Viscosity,350.0,180.0,380.0")
    assert reader.one(content, limits_from="report").verdict == "meets"


def test_a_printed_appearance_that_is_not_met_never_passes(reader):
    content = rows("Test,Result,Limit / Ash,0.005,0.010 / Appearance,Hazy,Clear and bright")
    assert reader.one(content, limits_from="report").verdict == "undetermined"


def with_a_printed_limit(sulphur, limit="0.50 max"):
    return f"Grade,ISO 8217:2017 RMG 380 / Test,Unit,Result,Limit / Sulphur,% m/m,{sulphur},{limit}"


@pytest.mark.parametrize(
    "remark",
    [
        "Sulphur: 0.72 % off spec",
        "Sulphur 0.72% exceeds max",
        "Do not mix with HSFO.",
        "DO NOT MIX WITH HSFO",
        "Switch to ULSFO before entering the ECA",
        "ULSFO results to follow.",
        "Sulphur limit: 0.10 % in ECA",
        "Note: max 0.10% sulphur inside ECAs",
        "Sulphur max 3.50% with scrubber",
    ],
)
def test_a_remark_about_sulphur_orders_nothing(reader, remark):
    assert limit_on(reader.one(rows(f"{with_a_printed_limit(0.72)} / {remark}")), "sulphur") == "0.50"
    unprinted = reader.one(rows(f"Grade,{DMA} / {remark} / {GAS_OIL}"))
    assert "sulphur_ordered" not in warned(unprinted)


def test_a_printed_sulphur_limit_comes_before_a_title_unless_it_is_the_grades_own(reader):
    assert limit_on(reader.one(rows(f"HSFO analysis / {with_a_printed_limit(0.72)}")), "sulphur") == "0.50"
    of_the_grade = f"LSMGO analysis / Grade,{DMA} / Test,Result,Limit / Sulphur,0.30,1.00"
    assert limit_on(reader.one(rows(of_the_grade)), "sulphur") == "0.10"


@pytest.mark.parametrize("said", ["Statutory", "Very low", ">0.10% <=0.50%"])
def test_a_sulphur_grade_that_cannot_be_read_is_settled_by_the_printed_limit(reader, said):
    assert reader.one(rows(f"Sulphur grade,{said} / {with_a_printed_limit(0.45)}")).verdict == "meets"


def test_sulphur_ordered_above_a_figure_is_not_limited_to_it(reader):
    content = rows(f"Sulphur grade,>0.50% / {with_a_printed_limit(2.8, '3.50 max')}")
    assert limit_on(reader.one(content), "sulphur") == "3.50"


@pytest.mark.parametrize(
    "content",
    [
        with_a_printed_limit(0.72, "0.50 max (a)"),
        with_a_printed_limit(0.72, "0.50 (1)"),
        "Grade,Max Sulphur (%),Sulphur (%),Density / ISO 8217:2017 RMG 380,0.50,0.72,967",
        "Grade: ISO 8217:2017 RMG 380 / Sulphur (max 0.50): 0.72 % / Water: 0.1 %",
    ],
)
def test_a_printed_sulphur_limit_counts_wherever_it_stands(reader, content):
    report = reader.one(rows(content))
    assert (report.verdict, limit_on(report, "sulphur")) == ("fails", "0.50")


def test_a_title_still_orders_the_sulphur_where_the_printed_limit_does_not_serve(reader):
    content = f"LSMGO analysis report / Grade,{DMA} / Test,Result,Limit / Sulphur,0.30,0.10"
    assert reader.one(rows(content), sulphur_area="global").verdict == "fails"
    title = "Fuel analysis report for VLSFO bunkered at Singapore on 30 November 2026"
    assert limit_on(reader.one(rows(f"{title} / Grade,RMG380:2017 / {GAS_OIL}")), "sulphur") == "0.50"
