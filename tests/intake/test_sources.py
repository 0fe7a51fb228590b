"""One report in each kind of file. What it should give is read off the file."""

import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
from PIL import Image

from app.intake.sources import pages
from app.intake.sources.drawing import pictures_of
from app.platform.problems import Problem
from harness.servers import ROOT
from tests.batches.support import ORDERED, xlsx
from tests.intake.support import eml, msg, pdf, picture_of, warned

TABLE = [
    ["Test", "Unit", "Limit", "Result"],
    ["Density @ 15°C", "kg/m³", "991.0", "971.2"],
    ["Iron", "mg/kg", "", "27"],
    ["Sulphur", "% m/m", "0.50", "0.57"],
]
EXPECTED = {"density_15": "971.2", "iron": "27", "sulphur": "0.57"}
ALIGNED = "\n".join("".join(cell.ljust(18) for cell in row) for row in TABLE)
HTML = "<table>" + "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) for row in TABLE) + "</table>"
CSV = "\n".join(map(",".join, TABLE))
FORMS = {
    "PDF": lambda: pdf(TABLE),
    "PDF over two pages": lambda: pdf([*TABLE[:2], [], [], ["Page 1 of 2"]], TABLE[2:]),
    "PDF with its heading repeated": lambda: pdf(TABLE[:2], [TABLE[0], *TABLE[2:]]),
    "PDF on its side": lambda: pdf(TABLE, turned=True),
    "PDF with a footnote mark": lambda: pdf([*TABLE[:3], [*TABLE[3][:3], ("0.57", "1")]]),
    "aligned text": lambda: ALIGNED,
    "copied text": lambda: "\n".join(" ".join(filter(None, row)) for row in TABLE),
    "a cell to a line": lambda: "\n".join(cell for row in TABLE for cell in row if cell),
    "a list": lambda: (
        "Dear Sirs,\n- Density @ 15°C: 971.2 kg/m3\n- Iron = 27 ppm\n- Sulphur ..... 0.57 % (max 0.50)"
    ),
    "pipes": lambda: "\n".join(f"| {' | '.join(row)} |" for row in [TABLE[0], ["---"] * 4, *TABLE[1:]]),
    "HTML": lambda: f"<html><style>td {{}}</style><table><tr><td>Report<td>{HTML}</table>",
    "HTML with preformatted text": lambda: f"<html><pre>{ALIGNED}</pre>",
    "e-mail body": lambda: eml(ALIGNED).as_bytes(),
    "quoted e-mail body": lambda: eml("> " + ALIGNED.replace("\n", "\n> ")).as_bytes(),
    "e-mail in HTML": lambda: eml(html=HTML).as_bytes(),
    "attached PDF": lambda: eml("Sulphur: 0.57 %", report_pdf=pdf(TABLE), terms_txt=b"Our terms").as_bytes(),
    "attached workbook": lambda: eml(report_xlsx=xlsx(Results=TABLE)).as_bytes(),
    "forwarded e-mail": lambda: eml(inner=eml(report_csv=CSV.encode())).as_bytes(),
    "Outlook body": lambda: msg(ALIGNED),
    "Outlook attachment": lambda: msg("See the report.", "report.pdf", pdf(TABLE)),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_report_reads_the_same_from_every_source(reader, form):
    [results] = reader.results(FORMS[form]())
    assert {id: value.rstrip("¹") for id, value in results.items()} == EXPECTED
    report = reader.one(FORMS[form](), **ORDERED)
    assert (report.verdict, report.findings[-1].value) == ("fails", "0.57")
    assert "unread_result" not in warned(report)


@pytest.mark.parametrize("name", ["report.pdf", "report.html"])
def test_the_example_is_judged_with_no_options(reader, name):
    """Al+Si of 78 is past the CIMAC table's recipient's limit of 72."""
    report = reader.one((ROOT / "examples" / name).read_bytes())
    assert [each.characteristic for each in report.findings if each.verdict == "fails"] == [
        "aluminium_plus_silicon"
    ]
    assert report.complete
    assert report.particulars["vessel"] == "Example Trader"
    assert report.particulars["imo_number"] == "9074729"
    assert report.particulars["delivery_date"] == "2026-11-30"


def test_a_value_on_a_page_has_its_box(reader):
    place = reader.reviewed(pdf([["Title"]], TABLE), **ORDERED)["reports"][0]["results"][0]["place"]
    assert place["page"] == 2
    assert place["box"]["left"] == pytest.approx((40 + 3 * 190) / 842, abs=0.002)


@pytest.mark.parametrize(("format", "degrees"), [("PDF", 1.5), ("JPEG", 90)])
def test_a_scan_is_judged_but_never_complete(reader, format, degrees):
    report = reader.one(picture_of((ROOT / "examples" / "report.pdf").read_bytes(), format, degrees))
    assert (report.verdict, report.complete, report.not_tested) == ("fails", False, [])
    assert "read_from_scan" in warned(report)
    assert "read from a scan" in report.summary


def test_without_the_extra_a_scan_is_refused_with_how_to_get_it(reader, monkeypatch):
    monkeypatch.setattr(pages, "find_spec", lambda name: None)
    with pytest.raises(Problem, match=r"\[ocr\]"):
        reader.judged(picture_of(pdf(TABLE), "PDF"))


def test_an_attachment_that_cannot_be_opened_is_never_passed_over(reader):
    locked = pdf(TABLE, encrypt="secret")
    assert "part_not_read" in warned(reader.one(eml(ALIGNED, other_pdf=locked).as_bytes(), **ORDERED))
    with pytest.raises(Problem, match=r"other\.pdf.*password"):
        reader.judged(eml(other_pdf=locked).as_bytes())


def test_one_stray_byte_leaves_a_file_in_utf_8(reader):
    content = "Vessel,Żeglarz\nNote,".encode() + b"\x92\n" + CSV.encode()
    assert reader.one(content, **ORDERED).particulars["vessel"] == "Żeglarz"


def test_a_formula_that_was_never_calculated_is_refused(reader):
    with pytest.raises(Problem, match="B2 was never calculated"):
        reader.judged(xlsx(Data=[["Test", "Result"], ["Sulphur", "=0.36*2"]]), **ORDERED)


def test_a_line_break_in_a_workbooks_heading_is_a_space(reader):
    assert reader.results(xlsx(Data=[["Sample", "Sulphur\r\n(% m/m)"], ["A", 0.62]])) == [{"sulphur": "0.62"}]


def hiding(hide):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet("Data")
        for number, row in enumerate([["Test", "Result", "Result"], ["Sulphur", 0.4, 0.62], ["Ash", 0.2]]):
            sheet.write_row(number, 0, row)
        hide(book, sheet)
    return file.getvalue()


def test_what_is_hidden_is_not_used_and_is_told_of(reader):
    def column_and_sheet(book, sheet):
        sheet.set_column(1, 1, options={"hidden": True})
        book.add_worksheet("Old").hide()

    report = reader.one(hiding(column_and_sheet), **ORDERED)
    assert [each.value for each in report.findings] == ["0.62"]
    assert warned(report).count("hidden_not_used") == 2


def test_a_hidden_result_leaves_the_verdict_open_until_the_plan_says_to_read_it(reader):
    def column_and_row(_, sheet):
        sheet.set_column(2, 2, options={"hidden": True})
        sheet.set_row(2, options={"hidden": True})

    content = hiding(column_and_row)
    assert reader.one(content, **ORDERED).verdict == "undetermined"
    assert reader.one(content, {"use_hidden": True}, columns="test,result,-", **ORDERED).verdict == "fails"


def test_strict_open_xml_is_named(reader):
    openpyxl.Workbook().save(plain := io.BytesIO())
    source, file = zipfile.ZipFile(plain), io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name in source.namelist():
            old, new = b"schemas.openxmlformats.org/spreadsheetml/2006", b"purl.oclc.org/ooxml/spreadsheetml"
            archive.writestr(name, source.read(name).replace(old, new))
    with pytest.raises(Problem, match="Strict Open XML"):
        reader.judged(file.getvalue())


@pytest.mark.parametrize(("mode", "format", "white"), [("I;16", "PNG", 65535), ("F", "TIFF", 1.0)])
def test_a_scan_in_deep_greys_keeps_its_shades(mode, format, white):
    """A fifth of white is 255 / 5 = 51."""
    picture = Image.new(mode, (2, 1), white)
    picture.putpixel((0, 0), type(white)(white / 5))
    picture.save(file := io.BytesIO(), format)
    [(_, read)] = pictures_of(file.getvalue(), [], 1, 100)
    assert [read.getpixel((x, 0))[0] for x in (0, 1)] == pytest.approx([51, 255], abs=1)
