"""What a PDF shows and what it only holds, and how what was not read weighs on the verdict."""

import io

import pytest
from reportlab.pdfgen.canvas import Canvas

from app.intake.sources import pages
from tests.batches.support import ORDERED
from tests.intake.support import answered, eml, pdf, warned
from tests.intake.test_corpus import CORPUS

TABLE = [["Test", "Result"], ["Ash", "0.01"], ["Al+Si", "38"]]
TEXT = "Test      Result\nAsh       0.01\nAl+Si     {}\n"


def marked(before=lambda canvas: None, after=lambda canvas: None, **options):
    """The table, with Al+Si's figure at (200, 660), between two pieces of drawing."""
    canvas = Canvas(file := io.BytesIO(), **options)
    for down, (name, figure) in enumerate(TABLE):
        canvas.drawString(50, 700 - 20 * down, name)
        if down < 2:
            canvas.drawString(200, 700 - 20 * down, figure)
    before(canvas)
    canvas.drawString(200, 660, "38")
    after(canvas)
    canvas.save()
    return file.getvalue()


def box(canvas, grey, alpha=1, then=0):
    canvas.setFillGray(grey, alpha)
    canvas.rect(190, 655, 60, 17, stroke=0, fill=1)
    canvas.setFillGray(then, 1)


def painted_over(canvas):
    box(canvas, 1)
    canvas.drawString(200, 660, "78")


@pytest.mark.parametrize(
    ("drawing", "shown"),
    [
        ({"before": lambda canvas: box(canvas, 0.1, then=1)}, "38"),
        ({"after": lambda canvas: box(canvas, 0.5, alpha=0.3)}, "38"),
        ({"after": lambda canvas: canvas.line(200, 658, 215, 658)}, "38"),
        ({"after": painted_over}, "78"),
        ({"after": lambda canvas: box(canvas, 0)}, None),
        ({"before": lambda canvas: canvas.setFillGray(0, 0)}, None),
        ({"cropBox": (0, 670, 595, 842)}, None),
    ],
    ids=[
        "white on dark",
        "highlighted",
        "underlined",
        "painted over",
        "blacked out",
        "transparent",
        "cropped",
    ],
)
def test_a_figure_is_read_only_as_it_shows(reader, drawing, shown):
    [results] = reader.results(marked(**drawing))
    assert (results["ash"], results.get("aluminium_plus_silicon")) == ("0.01", shown)
    assert (reader.one(marked(**drawing), **ORDERED).verdict == "undetermined") == (shown is None)


@pytest.mark.parametrize(
    ("said", "verdict"), [("Should be 78", "undetermined"), ("Checked on 2 Dec 2026", "meets")]
)
def test_a_comment_leaves_the_verdict_open_only_if_it_has_a_figure(reader, said, verdict):
    content = marked(after=lambda canvas: canvas.textAnnotation(said, (230, 655, 250, 672)))
    assert reader.one(content, **ORDERED).verdict == verdict


def test_without_ocr_a_pasted_picture_could_hold_what_the_report_lacks(reader, monkeypatch):
    monkeypatch.setattr(pages, "find_spec", lambda name: None)
    report = reader.one((CORPUS / "as-seen" / "table-as-a-picture.pdf").read_bytes())
    assert (report.verdict, "not_read" in warned(report)) == ("undetermined", True)


@pytest.mark.parametrize(
    ("reply", "tabled", "verdict"),
    [
        ("Al+Si is 78 mg/kg on retest.", 38, "undetermined"),
        ("Al+Si is 38 mg/kg on retest.", 78, "undetermined"),
        ("Al+Si is 78 mg/kg, please advise.", 78, "fails"),
        ("For your file. Call 555 0100 before 12 May 2026.", 38, "meets"),
    ],
)
def test_a_reply_above_a_quoted_table_weighs_only_if_it_gives_another_figure(reader, reply, tabled, verdict):
    content = eml(f"{reply}\n\n-----Original Message-----\n{TEXT.format(tabled)}").as_bytes()
    assert reader.one(content, **ORDERED).verdict == verdict


def test_an_attachment_that_will_not_open_leaves_the_verdict_open_until_it_is_dismissed(reader):
    content = eml(report_pdf=pdf(TABLE), other_pdf=pdf(TABLE, encrypt="secret")).as_bytes()
    assert reader.one(content, **ORDERED).verdict == "undetermined"
    reading = reader.reviewed(content, **ORDERED)
    plan = answered(reading["plan"], reading["questions"][0], "no result")
    assert reader.one(content, plan, **ORDERED).verdict == "meets"
