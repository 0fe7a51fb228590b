"""Word files give the rows that a reader sees, and list the rest."""

import io

import docx
import pytest
from docx.oxml.parser import parse_xml
from docx.shared import Cm

from app.platform.problems import Problem
from tests.intake.opened import cells, left_out, parts, picture, unzipped, zipped

NAMESPACES = (
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" '
    'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
)


def saved(document):
    document.save(file := io.BytesIO())
    return file.getvalue()


def read(xml):
    document = docx.Document()
    document.element.body[:0] = list(parse_xml(f"<w:body {NAMESPACES}>{xml}</w:body>"))
    return parts(saved(document))[0]


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def result(runs, properties=""):
    cell = f"<w:tc><w:tcPr>{properties}</w:tcPr><w:p>{runs}</w:p></w:tc>"
    return read(f"<w:tbl><w:tr><w:tc><w:p>{run('Iron')}</w:p></w:tc>{cell}</w:tr></w:tbl>")


def test_paragraphs_and_tables_come_in_order_between_the_page_header_and_footer():
    document = docx.Document()
    document.sections[0].header.paragraphs[0].text = "Laboratory"
    document.sections[0].footer.paragraphs[0].text = "End"
    document.add_paragraph("Ash\t\t0.01")
    table = document.add_table(3, 3)
    table.cell(0, 0).merge(table.cell(0, 1)).text = "Test"
    table.cell(1, 0).merge(table.cell(2, 0)).text = "Metals"
    for row, text in enumerate(["Result", "27", "9"]):
        table.cell(row, 2).text = text
    inner = document.add_table(1, 1).cell(0, 0).add_table(1, 2)
    inner.cell(0, 0).text, inner.cell(0, 1).text = "Zinc", "2"
    assert cells(parts(saved(document))[0]) == [
        ["Laboratory"],
        ["Ash", "0.01"],
        ["Test", "", "Result"],
        ["Metals", "", "27"],
        ["Metals", "", "9"],
        ["Zinc", "2"],
        ["End"],
    ]


def test_a_text_box_is_read_once_and_a_content_control_in_its_place():
    box = f"<w:txbxContent><w:p>{run('In a box')}</w:p></w:txbxContent>"
    both = f"<mc:AlternateContent><mc:Choice>{box}</mc:Choice><mc:Fallback>{box}</mc:Fallback></mc:AlternateContent>"
    xml = f"<w:p><w:r>{both}</w:r>{run('Port:')}<w:sdt><w:sdtContent>{run('Santos')}</w:sdtContent></w:sdt></w:p>"
    assert cells(read(xml)) == [["Port:Santos"], ["In a box"]]


@pytest.mark.parametrize(
    ("removed", "kind"),
    [
        ("<w:del><w:r><w:delText>3</w:delText></w:r><w:r><w:delText>8</w:delText></w:r></w:del>", "struck"),
        (run("38", "<w:strike/>"), "struck"),
        (run("38", "<w:vanish/>"), "invisible"),
        (run("38", '<w:color w:val="FFFFFF"/>'), "invisible"),
    ],
)
def test_what_is_deleted_or_unseen_is_listed_and_what_is_inserted_is_read(removed, kind):
    part = result(f"{removed}<w:ins>{run('78')}</w:ins>")
    assert (cells(part), left_out(part)) == ([["Iron", "78"]], [(kind, "38", 1, 1)])


@pytest.mark.parametrize(
    ("runs", "shading", "text"),
    [
        (run("38") + run("2", '<w:vertAlign w:val="superscript"/>'), "", "38²"),
        (run("38") + run("2", '<w:position w:val="6"/>'), "", "38²"),
        (run("38", '<w:strike w:val="0"/>'), "", "38"),
        (run("38", '<w:color w:val="FFFFFF"/>'), '<w:shd w:val="clear" w:fill="003366"/>', "38"),
        ("<w:r><w:noBreakHyphen/></w:r>" + run("6"), "", "-6"),
        ('<w:r><w:sym w:font="Symbol" w:char="F02D"/></w:r>' + run("6"), "", "-6"),
    ],
)
def test_a_figure_is_read_as_it_shows(runs, shading, text):
    assert cells(result(runs, shading)) == [["Iron", text]]


def test_comments_and_large_pictures_are_listed():
    document = docx.Document()
    document.add_comment(document.add_paragraph("Iron 38").runs, "Should be 78")
    for width in (3, 15):
        document.add_picture(io.BytesIO(picture(60, 30)), Cm(width))
    assert left_out(parts(saved(document))[0]) == [
        ("comment", "Should be 78", 1, None),
        ("picture", "", 1, None),
    ]


@pytest.mark.parametrize(
    ("start", "cause"),
    [(b" " * 5000 + b'<!DOCTYPE d [<!ENTITY e "x">]>', "XML entities"), (b" " * (33 << 20), "32 MiB")],
    ids=["entities", "size"],
)
def test_a_word_file_has_a_workbooks_guards(start, cause):
    members = unzipped(saved(docx.Document()))
    members["word/document.xml"] = members["word/document.xml"].replace(
        b"<w:document", start + b"<w:document"
    )
    with pytest.raises(Problem, match=cause):
        parts(zipped(members))
