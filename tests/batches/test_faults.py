"""What is ambiguous is asked about, what is not understood is listed, and nothing is guessed."""

import io
import json
import zipfile

import openpyxl
import pytest

from tests.batches.support import ORDERED, batch, send, values, xlsx
from tests.support import codes, every_item, example, ok, refused


def fault(report):
    assert report["verdict"] is None
    return report["error"]["code"], report["error"]["detail"]


def test_one_bad_report_gets_its_own_error_and_the_rest_are_judged(api):
    first, second, third = batch(api, "Sample,Ash,Density\nA,0.01,989\nB,,0.989\nC,0.2,989")
    assert (first["verdict"], third["verdict"], second["sample"]) == ("meets", "fails", "B")
    assert fault(second)[1].startswith("At row 3, column C: Density at 15 °C 0.989 kg/m³ is not possible")


def test_ndjson_lines_keep_their_own_terms_and_their_own_errors(api):
    report = example("dma.json") | {"sample": "D1", "vessel": "Aurora"}
    first, second, third = batch(
        api, f'{json.dumps(report)}\n{{"results": \n\n{{"results": [], "colour": 1}}'
    )
    assert (first["sample"], first["specification"]["id"]) == ("D1", "iso-8217-2017-dma")
    assert (fault(second)[0], fault(third)[0], third["row"]) == ("malformed_json", "unknown_field", 4)


def test_a_comma_is_settled_by_the_file_or_by_an_option(api):
    content = "Viscosity;Ash\n2,000;{}"
    code, detail = fault(batch(api, content.format(""))[0])
    assert (code, "row 2, column A" in detail, "`decimal`" in detail) == ("ambiguous_number", True, True)
    read = [
        batch(api, content.format("0,01")),
        batch(api, content.format("0.01")),
        batch(api, content.format(""), decimal="comma"),
    ]
    assert [values(each[0])["viscosity_50"] for each in read] == ["2.000", "2000", "2.000"]


def test_a_date_is_settled_by_the_file_or_by_an_option(api):
    """The limit in an emission control area fell from 1.50 to 1.00 on 1 July 2010."""

    def limit(content, **query):
        return batch(api, content, sulphur_area="eca", **query)[0]["findings"][0]["max"]["limit"]

    content = "Date,Sulphur\n03/08/2010,0.9\n"
    code, detail = fault(batch(api, content)[0])
    assert (code, "row 2, column A" in detail, "`date_order`" in detail) == ("ambiguous_date", True, True)
    assert [
        limit(content + "25/08/2010,0.9"),
        limit(content + "08/25/2010,0.9"),
        limit(content, date_order="mdy"),
    ] == ["1.00", "1.50", "1.50"]


def test_a_grade_needs_its_edition_from_somewhere(api):
    content = "Grade,Ash\nRMG380,0.01\nRMK 500,0.01\nVLSFO,0.01\nISO 8217:2012 RME 180,0.01"
    same, other, trade, own = batch(api, content)
    assert [each["specification"]["id"] for each in (same, trade)] == ["iso-8217-2017-rmg-380"] * 2
    assert (other["verdict"], "grade_edition_assumed" in codes(other)) == ("meets", True)
    assert (own["specification"]["id"], "option_overridden" in codes(own)) == ("iso-8217-2012-rme-180", True)
    assert batch(api, content, edition="ISO 8217:2010")[1]["specification"]["id"] == "iso-8217-2010-rmk-500"


def test_the_query_gives_limits_and_a_fault_in_it_is_told_once(api):
    assert batch(api, "Sulphur\n0.49", limits="sulphur<=0.40; flash point>=62")[0]["verdict"] == "fails"
    refused(send(api, "Sulphur\n0.49", limits="sulphur=0.4"), "invalid_limit", "/query/limits")
    refused(
        send(api, "Sulphur\n0.49", specification="RMG 380"), "ambiguous_specification", "/query/specification"
    )


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text + "S-001,,,,,Chlorides,90,mg/kg,\n",
        lambda text: "Vanadium,900\n" + text,
        lambda text: text.replace("Method", "Method,Chlorides").replace("ISO 3104", "ISO 3104,90", 1),
    ],
    ids=["row", "above the table", "column"],
)
def test_an_unread_result_keeps_its_report_from_passing_as_complete(api, spoil):
    content = spoil(api.get("/v1/templates/long?format=csv").content.decode("utf-8-sig"))
    report = batch(api, content)[0]
    assert (report["complete"], "unread_result" in codes(report)) == (False, True)
    assert not report["summary"].startswith("The fuel meets")
    assert batch(api, content, ignore="Chlorides; Vanadium ")[0]["not_tested"] in ([], ["vanadium"])
    assert "unread_result" not in codes(batch(api, content, ignore="Chlorides; Vanadium ")[0])


def test_whatever_else_was_not_used_is_listed(api):
    content = xlsx(
        Cover=[["Hello"]],
        Data=[["A title"], ["Test", "Result", "Max", "Analyst"], ["Ash", 0.01, 0.1, "AB"], ["A note"]],
    )
    listed = [(each["place"], each["text"]) for each in batch(api, content)[0]["unread"]]
    assert listed == [
        ("sheet 'Cover'", "Cover"),
        ("row 2, column C", "Max"),
        ("row 2, column D", "Analyst"),
        ("row 1", "A title"),
        ("row 4", "A note"),
    ]


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Sample,Water,Ash\nA,0,52,0\n", "extra_cells"),
        ("Sample,Water,Ash\nA,0,52,\nB,0.1,0.01", "extra_cells"),
        ("Sample,Vanadium (°C)\nA,5", "wrong_unit"),
        ("Test,Result,Unit\nAsh (mg/kg),5,%", "unknown_unit"),
        ("Sample,Ash,Ash\nA,0.01,0.2", "duplicate_characteristic"),
        ("Sample,Grade,Test,Result\nA,DMA,Ash,0.01\nA,DMB,Water,0.1", "conflicting_field"),
        ("Sample,Ash,Water\nA,#DIV/0!,\nB,0.01,0.1", "invalid_number"),
    ],
)
def test_a_report_that_could_be_misread_is_refused(api, content, code):
    assert fault(batch(api, content)[0])[0] == code


def test_a_percent_sign_in_a_heading_is_a_unit(api):
    assert values(batch(api, "Sample,V %\nA,0.04")[0]) == {"vanadium": "400"}


TABLE = [["Ash"], [0.01]]


@pytest.mark.parametrize(
    ("content", "status", "code"),
    [
        (b"", 422, "empty_file"),
        (b"Colour,Smell\nblack,bad", 422, "no_table"),
        (b"Test,Result\n", 422, "no_reports"),
        (b'Sample,Ash\nA,0.01\n"B,0.01\nC,0.9\n', 422, "malformed_csv"),
        (b"Sample,Ash\n\x81,0.01", 422, "unknown_encoding"),
        (b"%PDF-1.7", 415, "unsupported_file"),
        (b"PK\x03\x04 broken", 422, "unreadable_workbook"),
        (xlsx(One=TABLE, Two=TABLE), 422, "ambiguous_sheet"),
        (b"Ash\n" + b"0.01\n" * 1001, 413, "too_many_reports"),
        (b" " * (8 * 1024 * 1024 + 1), 413, "body_too_large"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_its_cause(api, content, status, code):
    refused(send(api, content), code, status=status)


def test_the_options_that_those_refusals_name_settle_them(api, ours):
    assert len(batch(api, xlsx(One=TABLE, Two=[*TABLE, [0.02]]), sheet="two")) == 2
    assert batch(api, "Sample,Ash\nŁódź,0.01".encode("cp1250"), encoding="cp1250")[0]["sample"] == "Łódź"
    assert len(batch(ours, "Ash\n" + "0.01\n" * 1001)) == 1001


def test_a_workbook_is_measured_before_it_is_unpacked(api):
    file = io.BytesIO(xlsx(Data=TABLE))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet9.xml", b" " * (33 << 20))
    refused(send(api, file.getvalue()), "workbook_too_large", status=413)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Sample,Sulphur\nMARPOL,0.48\nVessel,0.90\nSupplier,0.49", ["0.48", "0.90", "0.49"]),
        ("Party,Sample,Test,Result\nRecipient,A,Sulphur,0.48\nSupplier,B,Sulphur,0.9", ["0.48", "0.90"]),
        ("Sample,Sulphur\nSpecification,0.50\nA,0.4\nStd dev,0.1\nISO 8217 limit,0.5\nIMO,9074729", ["0.40"]),
        ("Sample,Sulphur\nA,0.4\nNote: by ISO 8754, 2 repeats", ["0.40"]),
        ("Sample,Flash point\nMin,140\nUnit,°F\nA,100", ["38.0"]),
        (",°F\nSample,Flash point\nA,100", ["38.0"]),
        ("Test,Result,\nFlash point,100,°F", ["38.0"]),
        ("Test,Result,Unit of Measurement\nFlash point,100,°F", ["38.0"]),
        (xlsx(Data=[["Flash point"], [(100, '0" °F"')]]), ["38.0"]),
        ("Sample,Viscosity\n,cSt @ 50°C\nA,300", ["300.0"]),
        ("Test,Qualifier,Result\nFlash point,<,60", ["<60"]),
        ("Test No,Test Description,Value,Result,ISO 8217 Limit\n1,Sulphur,0.48,Pass,0.50", ["0.48"]),
        ("Parameter,Result,Parameter,Result\nVanadium,40,Sodium,42", ["40", "42"]),
        ("Sample;Sulphur;Acid number\nA;0,08;1.250", ["0.08", "1.2"]),
        ("Product,Fuel Type,Grade,Sulphur\nVLSFO,VLSFO,ISO 8217:2017 RMG 380,0.4", ["0.40"]),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_what_could_be_mistaken_for_something_else_is_read_rightly(api, content, expected):
    reports = batch(api, content)
    assert [value for each in reports for value in values(each).values()] == expected
    assert not any("unread_result" in codes(each) for each in reports)


@pytest.mark.parametrize(
    ("content", "last"),
    [
        (
            "Sample,Sulphur,Water\nA,0.48,0.10\n\nSample,Water,Sulphur\nB,0.10,0.90",
            {"sulphur": "0.90", "water": "0.10"},
        ),
        ("Sample,Flash point\n,°C\nA,70\nSample,Flash point\n,°F\nB,100", {"flash_point": "38.0"}),
        (
            "Test,Result,Limit\nAsh,0.01,0.1\nTest,Limit,Result\nWater,0.5,0.9",
            {"ash": "0.010", "water": "0.90"},
        ),
    ],
)
def test_a_second_table_is_read_under_its_own_heading(api, content, last):
    assert values(batch(api, content)[-1]) == last


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Test,Flag,Result\nFlash point,<,60", "unread_qualifier"),
        ("Test,Value,Result\nSulphur,0.48,0.49", "ambiguous_column"),
        ("Sample;Sulphur;Viscosity\nA;0,08;\nB;;2.500", "ambiguous_number"),
        ("Sample,Sulphur\nA,0.4\nB,0.9?", "invalid_number"),
    ],
)
def test_what_would_change_a_result_is_never_passed_over(api, content, code):
    assert fault(batch(api, content)[-1])[0] == code


def test_a_files_grade_is_never_silently_replaced_by_the_querys(api):
    book, file, grade = openpyxl.Workbook(), io.BytesIO(), "ISO 8217:2017 RME 180"
    for row in (["Sample", "Grade", "Viscosity"], ["A", grade, 175], ["B", None, 300]):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save(file)
    stacked = (
        f"Grade,{grade}\nSample No,1\nTest,Result\nViscosity,170\nSample No,2\nTest,Result\nViscosity,300"
    )
    line = json.dumps({"grade": grade, "results": [{"characteristic": "viscosity_50", "value": 300}]})
    assert [batch(api, each)[-1]["verdict"] for each in (file.getvalue(), stacked, line)] == ["fails"] * 3
    assert "grade_assumed" in codes(batch(api, f"Grade,Viscosity\n{grade},175\n,300")[1])

    book.active["C3"] = "=1+1"
    book.save(file := io.BytesIO())
    assert "C3" in refused(send(api, file.getvalue()), "unsaved_formula")["detail"]


def test_results_on_another_sheet_keep_a_report_from_passing_as_complete(api):
    assert "unread_result" in codes(
        batch(api, xlsx(Main=TABLE, Metals=[["Element", "mg/kg"], ["Vanadium", 900]]))[0]
    )


def test_particulars_land_on_their_own_report_and_field(ours):
    sample = "Sample No,{0}\nTest,Result,BDN\nAsh,0.01,0.02\nWater,0.1,0.2\nSeal No,{0}{0}\n\n"
    content = (
        "Supplier,,Barge,Nordic\nDate,2026-12-01\nBunker Date,2019-11-01\n"
        + sample.format(1)
        + sample.format(2)
    )
    ok(ours.post("/v1/reports/import", content=content, params=ORDERED), 201)
    found = [
        (e["sample"], e["seal_numbers"], e["supplier"], e["delivery_date"])
        for e in every_item(ours, "/v1/reports")
    ]
    assert found == [("2", ["22"], None, "2019-11-01"), ("1", ["11"], None, "2019-11-01")]


@pytest.mark.parametrize(
    "content",
    [
        "Test,Result,Limit\nSulphur,0,92",
        "Test,Result,Limit\nViscosity,412,5",
        "Test,Result,Limit\nDensity,989.7,991\nWater,0,92",
        "Test,Result,Method\nDensity,989.7,ISO 12185\nSulphur,<0,92",
        "Sample,Ash,Vanadium\nA,0.01,40\nB,0,095",
        "Sample,Viscosity,Vanadium\nA,350,2,40\nB,412,5",
        "Sulphur,Sample\n0,92",
    ],
)
def test_a_decimal_comma_that_slips_into_an_empty_column_is_asked_about(api, content):
    code, detail = fault(batch(api, content)[-1])
    assert (code, "`decimal=point`" in detail, "column" in detail) == ("extra_cells", True, True)
    assert "error" not in batch(api, content, decimal="point")[-1]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Test,Result,Limit\nViscosity,375,380\nPour point,0,30\nH2S,0,2", ["375.0", "0.00", "0"]),
        ("Test,Result,Limit\nAsh,0.01,0.1\nFlash point,65,62", ["65.0", "0.010"]),
        ("Sample,Viscosity,Vanadium\nA,375,40", ["375.0", "40"]),
        ("Sample,Vanadium,Sodium,Ash\nA,40,20,0,01\nB,40,20,0.01", ["0.010", "40", "20"]),
        ("Vanadium,Sample\n40,007", ["40"]),
    ],
)
def test_whole_numbers_side_by_side_are_not_taken_for_a_slip(api, content, expected):
    assert list(values(batch(api, content)[-1]).values()) == expected


@pytest.mark.parametrize("heading", ["Probe", "No"])
def test_samples_under_an_unknown_heading_are_never_merged_silently(api, heading):
    content = f"{heading},Test,Result\n1,Ash,0.01\n1,Water,0.1\n2,Sulphur,0.4"
    [merged] = batch(api, content)
    assert (merged["complete"], "one_sample_assumed" in codes(merged)) == (False, True)
    assert f"`rename={heading}=Sample`" in fault(batch(api, content + "\n2,Ash,0.02")[0])[1]
    assert [each["sample"] for each in batch(api, content, rename=f"{heading.upper()} = Sample")] == [
        "1",
        "2",
    ]


def test_a_column_that_counts_or_comments_raises_no_doubt_about_the_sample(api):
    content = "No,Category,Test,Result,Outcome\n1,Physical,Density,989.7,Pass\n2,Metals,Vanadium,900,Fail"
    assert "one_sample_assumed" not in codes(batch(api, content)[0])


def test_rename_says_what_a_files_own_words_mean(api):
    [report] = batch(api, "Prüfung;Wert\nSchwefel;0,52", rename="Prüfung=Test; Wert=Result; Schwefel=Sulphur")
    assert values(report) == {"sulphur": "0.52"}
    refused(send(api, "Ash\n0.01", rename="Probe"), "invalid_value", "/query/rename")


def test_a_second_heading_that_reads_the_same_columns_continues_the_table(api):
    content = "Test,Result,Limit\nAsh,0.01,0.1\n\nParameter,Value\nWater,0.1"
    assert values(batch(api, content)[0]) == {"ash": "0.010", "water": "0.10"}


def test_a_wide_sheet_that_is_far_too_long_is_refused_before_it_is_read(ours):
    """Its last row is broken, which would be the refusal if the rows had been read."""
    source, file = zipfile.ZipFile(io.BytesIO(xlsx(Data=TABLE))), io.BytesIO()
    rows = b'<row><c t="inlineStr"><is><t>note</t></is></c></row>' * 101_001 + b"<broken"
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b"</sheetData>", rows))
    refused(send(ours, file.getvalue()), "too_many_reports", status=413)
