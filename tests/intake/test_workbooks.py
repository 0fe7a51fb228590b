"""Workbooks and HTML give what the eye sees, and list the rest."""

import io
import re

import pytest
import xlsxwriter
import xlwt

from app.intake.sources.text import cleaned, lines_of
from app.platform.problems import Problem
from tests.batches.support import xls, xlsx
from tests.intake.opened import cells, left_out, parts, picture, unzipped, zipped


def written(write):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "Iron")
        write(sheet, book.add_format)
    return file.getvalue()


def prefixed(content):
    members, path = unzipped(content), "xl/worksheets/sheet1.xml"
    members[path] = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", members[path]).replace(b"xmlns=", b"xmlns:x=")
    return zipped(members)


LOOKS = {
    "raised": (lambda s, f: s.write_rich_string("B1", "38", f({"font_script": 1}), "2"), ["38²"], None),
    "struck run": (
        lambda s, f: s.write_rich_string("B1", f({"font_strikeout": 1}), "38", " 78"),
        ["78"],
        "struck",
    ),
    "white run": (
        lambda s, f: s.write_rich_string("B1", "7", f({"color": "white"}), "38"),
        ["7"],
        "invisible",
    ),
    "struck": (lambda s, f: s.write("B1", 38, f({"font_strikeout": 1})), [], "struck"),
    "white": (lambda s, f: s.write("B1", 38, f({"color": "white"})), [], "invisible"),
    "white on blue": (lambda s, f: s.write("B1", 38, f({"color": "white", "bg_color": "blue"})), [38], None),
    "no format": (lambda s, f: s.write("B1", 38, f({"num_format": ";;;"})), [], "invisible"),
    "comment": (lambda s, f: s.write_comment("B1", "38"), [], "comment"),
    "text box": (lambda s, f: s.insert_textbox("B1", "38"), [], "comment"),
}


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize("rewrite", [bytes, prefixed])
def test_an_xlsx_cell_is_read_as_it_shows(look, rewrite):
    write, shown, kind = LOOKS[look]
    [sheet] = parts(rewrite(written(write)))
    assert (cells(sheet), left_out(sheet)) == ([["Iron", *shown]], [(kind, "38", 1, 1)] if kind else [])


def test_an_xls_cell_is_read_as_it_shows():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    sheet.write_rich_text(0, 0, ["38", ("2", xlwt.easyfont("escapement superscript"))])
    sheet.write(0, 1, 5, xlwt.easyxf("font: struck_out on"))
    sheet.write(0, 2, 6, xlwt.easyxf("font: colour white"))
    sheet.write(0, 3, 7, xlwt.easyxf("font: colour white; pattern: pattern solid, fore_colour blue"))
    book.save(file := io.BytesIO())
    [part] = parts(file.getvalue())
    assert cells(part) == [["38²", "", "", 7]]
    assert left_out(part) == [("struck", "5", 1, 1), ("invisible", "6", 1, 2)]


@pytest.mark.parametrize("workbook", [xlsx, xls])
@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (0, '0;-0;"not tested"', "not tested"),
        (0.504, '0.00;-0.00;"not tested"', 0.504),
        (0, '_(* #,##0_);_(* (#,##0);_(* "-"??_);_(@_)', "-"),
        (-6, "0;-0", -6),
        (-6, "0_);[Red](0)", -6),
        (-6, '0" °C";-0" °C"', "-6 °C"),
        (-0.1, '0.0;"<"0.0', "<0.1"),
        (6, '"-"0', -6),
        (0, '[<1]"<1";0', "<1"),
        (999, '[=999]"n/a; see note";0', "n/a; see note"),
        (0.5, '"max "0.00', "max 0.5"),
        (0.0052, "0.00%", "0.52%"),
        (1500, "0.0,", 1.5),
        (0.00012, "0.0E+00", 0.00012),
        (38, "@", 38),
    ],
)
def test_a_number_format_is_followed(workbook, value, number_format, shown):
    assert cells(parts(workbook(Data=[[(value, number_format)]]))[0]) == [[shown]]


@pytest.mark.parametrize("rewrite", [bytes, prefixed])
@pytest.mark.parametrize("formula", ["=41+37", '=IF(A1>1,"<1","OK")', '=IF(A1="","",A1)', '=LEN("OK")'])
def test_an_uncalculated_formula_that_could_be_a_figure_is_refused(rewrite, formula):
    with pytest.raises(Problem, match="B1 was never calculated"):
        cells(parts(rewrite(xlsx(Data=[[1, formula]])))[0])


def test_an_uncalculated_formula_that_yields_words_is_an_empty_cell():
    formula = '=IF(AND(A1<=2,A1>0),"OK",IF(A1>9,"OFF SPEC",""))'
    assert cells(parts(xlsx(Data=[[1, formula]]))[0]) == [[1]]


def test_a_large_picture_is_listed_and_a_logo_is_not():
    def write(sheet, _):
        for place, size in (("A2", (120, 60)), ("B5", (600, 300))):
            sheet.insert_image(place, "a.png", {"image_data": io.BytesIO(picture(*size))})

    assert left_out(parts(written(write))[0]) == [("picture", "", 5, 1)]


def test_a_threaded_comment_is_listed_once():
    members = unzipped(written(lambda sheet, _: sheet.write_comment("B1", "[Threaded comment]")))
    path = "xl/worksheets/_rels/sheet1.xml.rels"
    relation = b'<Relationship Id="t" Type="urn:office/threadedComment" Target="../t.xml"/></Relationships>'
    members[path] = members[path].replace(b"</Relationships>", relation)
    members["xl/t.xml"] = (
        '<all xmlns="urn:t"><threadedComment ref="B1"><text>78</text></threadedComment></all>'
    )
    assert left_out(parts(zipped(members))[0]) == [("comment", "78", 1, 1)]


def test_the_list_is_bounded():
    assert len(left_out(parts(xlsx(Data=[[(1, ";;;")]] * 300))[0])) == 200


@pytest.mark.parametrize(
    ("cell", "shown", "kind"),
    [
        ('<td>38<span style="vertical-align: super">2</span>', "38²", None),
        ('<td><font color="#FFF">38</font>', "", "invisible"),
        ('<td bgcolor="navy"><span style="color:white">38</span>', "38", None),
        ('<td class="old">38', "", "struck"),
        ('<td class="wide">38', "38", None),
    ],
)
def test_an_html_cell_is_read_as_it_shows(cell, shown, kind):
    style = "<style>.old {text-decoration: line-through} @media print {.a {color: red} .wide {display: none}}</style>"
    [part] = parts(f"{style}<table><tr><td>Iron{cell}<td>mg/kg</table>")
    assert (cells(part), left_out(part)) == ([["Iron", shown, "mg/kg"]], [(kind, "38", 1, 1)] if kind else [])


def test_struck_html_keeps_its_hidden_row():
    [part] = parts("<table><tr><td>Iron<td><s>38</s> 78<tr hidden><td>Zinc<td>2</table>")
    assert list(part.content.grids[0].rows()) == [(1, ["38"]), (2, ["Iron", "78"]), (3, ["Zinc", "2"])]
    assert part.content.grids[0].hidden_rows == {1, 3}
    assert left_out(part)[:2] == [("struck", "38", 2, 1), ("invisible", "Zinc", 3, 0)]


@pytest.mark.parametrize("control", "\x02\x1a\x1e\x85\x96")
def test_a_control_character_never_makes_another_figure(control):
    assert cleaned(f"{control}15") == lines_of([f"{control}15"])[0].text == "\ufffd15"
    assert cells(parts(xlsx(Data=[[f"1{control}234"]]))[0]) == [["1\ufffd234"]]
