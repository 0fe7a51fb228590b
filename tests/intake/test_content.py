"""Lines, columns and particulars that are known by what they hold. What each case should give is read off the file."""

import pytest

from tests.batches.support import ORDERED
from tests.intake.support import eml, rows, warned

ASH = {"ash": "0.01"}


def read(reader, line):
    return reader.results(rows(f"Test;Method;Unit;Result / Ash;ISO 6245;%;0.01 / {line}"))[0]


@pytest.mark.parametrize(
    ("line", "id"),
    [
        ("Schwefelgehalt;;;0.4", "sulphur"),
        ("Температура вспышки;;;70", "flash_point"),
        ("Sulphur, Max;;;0.4", "sulphur"),
        ("Kinematic Viscosity at 50°C (122°F);;;300", "viscosity_50"),
        ("Total acidity;;;0.3", "acid_number"),
        ("Kenmennyiseg;ISO 8754;% m/m;0.4", "sulphur"),
        ("Sitkeys 50 °C;ISO 3104;cSt;300", "viscosity_50"),
        ("Zine;IP 501;mg/kg;2", "zinc"),
        ("Water, as found on receipt;;% V/V;0.1", "water"),
        ("CCR;ASTM D189;%;12", "carbon_residue"),
    ],
)
def test_a_line_is_known_by_its_name_or_by_two_of_its_name_method_and_unit(reader, line, id):
    assert read(reader, line) == ASH | {id: line.rpartition(";")[2]}


@pytest.mark.parametrize(
    "line",
    [
        "Kenmennyiseg;ISO 8754;;0.4",
        "Kenmennyiseg;ISO 8754;°C;0.4",
        "Sitkeys;ISO 3104;cSt;300",
        "Sitkeys 70 °C;ISO 3104;cSt;30",
        "Kupari;IP 501;mg/kg;2",
        "Mercaptan sulphur;;%;0.4",
        "Sulphated ash;;%;0.4",
        "Nickel + vanadium;IP 501;mg/kg;420",
        "Al + Si (purified);IP 501;mg/kg;12",
        "Water soluble salts;;%;0.4",
        "Sulphur by rapid kit;ISO 3733;%;0.4",
    ],
)
def test_a_line_with_too_little_evidence_or_a_contradiction_is_not_read(reader, line):
    assert read(reader, line) == ASH


def test_a_line_known_by_evidence_says_so_and_yields_to_one_known_by_name(reader):
    table = "Test;Method;Unit;Result / Kenmennyiseg;ISO 8754;% m/m;0.40"
    assert "known_by_evidence" in warned(reader.one(rows(table), **ORDERED))
    [line] = reader.reviewed(rows(table), **ORDERED)["plan"]["lines"]
    assert (line["characteristic"], line["why"]["code"]) == ("Sulphur", "evidence")
    both = reader.one(rows(f"{table} / Sulphur;;%;0.90"), **ORDERED)
    assert (both.verdict, "unread_result" in warned(both)) == ("fails", True)


@pytest.mark.parametrize(
    ("written", "value"),
    [("Minus 12", "-12"), ("12 ± 3", "12"), ("12 °C (54 °F)", "12"), ("36 (FAIL)", "36")],
)
def test_a_value_in_another_spelling(reader, written, value):
    [finding] = reader.one(rows(f"Test;Result / Pour point;{written}"), **ORDERED).findings
    assert finding.value == value


@pytest.mark.parametrize("written", ["Could not be filtered", "Filter blocked", "Does not filter"])
def test_any_way_of_saying_that_a_sample_did_not_filter_fails_it(reader, written):
    assert reader.one(rows(f"Test;Result / TSP;{written}"), **ORDERED).verdict == "fails"


def test_the_results_are_the_column_that_is_no_count_method_or_limit(reader):
    content = rows(
        "Nro;Koe;Tapa;Raja;Luku / 1;Density;4052;991.0;970.2 / 2;Sulphur;4294;0.50;0.44 / 3;Water;95;0.50;0.15 / "
        "4;Ash;482;0.100;0.03 / 5;Flash point;93;60;82"
    )
    expected = {"density_15": "970.2", "sulphur": "0.44", "water": "0.15", "ash": "0.03", "flash_point": "82"}
    assert reader.results(content) == [expected]
    assert reader.reviewed(content, **ORDERED)["questions"] == []


@pytest.mark.parametrize(
    "more",
    [
        "Comparison with the delivery note / ,BDN,Laboratory,Difference / Density,983.0,982.4,-0.6",
        "Viscosity (cSt),Temperature (°C) / 10,140 / 15,125",
        "Viscosity,10,12,15,20 / Temperature,140,132,125,115",
        "Wax appearance temperature,°C,51 / Copper,mg/kg,2",
    ],
)
def test_a_comparison_a_heating_table_or_another_test_leaves_no_doubt(reader, more):
    content = rows(
        f"Test,Unit,Result / Density,kg/m3,982.4 / Viscosity,cSt,300 / Ash,%,0.01 /  / Notes / {more}"
    )
    report = reader.one(content, **ORDERED)
    assert (report.verdict, "was not understood" in report.summary) == ("meets", False)


@pytest.mark.parametrize(
    ("said", "field", "expected"),
    [
        ("Vessel;Hull 1234560", "vessel", "Hull 1234560"),
        ('Vessel;M.V. "Example Trader" (IMO 9074729)', "vessel", "Example Trader"),
        ("Port;RMG 380", "port", None),
        ("Supplier;not advised", "supplier", None),
        ("Supplier;Chief Engineer", "supplier", None),
        ("Place & Date of Supply;Yokohama, January 28, 2026", "port", "Yokohama"),
        ("Fecha de suministro;26 de marzo de 2026", "delivery_date", "2026-03-26"),
    ],
)
def test_a_particular_is_right_or_blank(reader, said, field, expected):
    assert reader.one(rows(f"{said} / Test;Result / Ash;0.01"), **ORDERED).particulars[field] == expected


def test_a_particular_in_the_plan_is_taken_as_written(reader):
    report = reader.one("Test,Result\nAsh,0.01", {"particulars": {"vessel": "M/V Hull (1234560)"}}, **ORDERED)
    assert (report.particulars["vessel"], report.particulars["imo_number"]) == ("M/V Hull (1234560)", None)


@pytest.mark.parametrize(
    "table",
    [
        "Test,Result,Re-test 20 Mar 2026 / Ash,0.01,0.01 / Water,0.10,0.92",
        "Test,Unit,Result / Water,%,0.10 / Water (re-test),%,0.92",
    ],
)
def test_a_retest_past_the_limit_keeps_the_verdict_open(reader, table):
    assert reader.one(rows(table), **ORDERED).verdict == "undetermined"


@pytest.mark.parametrize(
    ("said", "verdict"),
    [
        ("Water is 0.92, not 0.10.", "undetermined"),
        ("The flash point should be 52 °C.", "undetermined"),
        ("Revised ETA is 0600 on the 18th.", "meets"),
        ("Please use the correct PO 4471.", "meets"),
    ],
)
def test_a_covering_letter_weighs_only_where_it_gives_a_test_another_figure(reader, said, verdict):
    mail = eml(said, report_csv=rows("Test,Result / Water,0.10 / Flash point,70").encode())
    assert reader.one(mail.as_bytes(), **ORDERED).verdict == verdict


@pytest.mark.parametrize(
    ("above", "days", "verdicts"),
    [
        (",This sample,Previous", ("15 Mar 2026", "02 Feb 2026"), ["meets"]),
        (",This sample,Previous", ("15 Mar 2026", "14 Mar 2026"), ["meets", "fails"]),
        ("Last port,Antwerp", ("15 Mar 2026", "02 Feb 2026"), ["meets", "fails"]),
    ],
)
def test_a_dated_column_is_of_an_earlier_bunkering_only_where_the_words_and_the_days_agree(
    reader, above, days, verdicts
):
    content = rows(f"{above} / Test,Busan {days[0]},Colombo {days[1]} / Ash,0.01,0.01 / Water,0.10,0.92")
    assert [each.verdict for each in reader.judged(content, **ORDERED)] == verdicts
