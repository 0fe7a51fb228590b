"""Writes a report with reportlab's flowing paragraphs and tables."""

from io import BytesIO
from typing import Any, Literal

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    KeepTogether,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from harness.lab_reports.blocks import INSET, LEADING, SUPERSCRIPT, Grid, Text, fit, font_name, markup
from harness.lab_reports.canvas import print_running_text
from harness.lab_reports.layouts import MARGIN, Layout
from harness.lab_reports.reports import LabReport

__all__ = ["platypus_pdf"]

_ALIGNMENTS: dict[str, Literal[0, 1, 2]] = {"left": 0, "center": 1, "right": 2}
_RULES: dict[str, list[tuple[Any, ...]]] = {
    "grid": [("GRID", (0, 0), (-1, -1), 0.5, "black")],
    "horizontal": [("LINEBELOW", (0, 0), (-1, -1), 0.5, "black")],
    "zebra": [("ROWBACKGROUNDS", (0, 0), (-1, -1), ["#e4e4e4", None])],
    "none": [],
}


def platypus_pdf(report: LabReport) -> bytes:
    layout, output = report.layout, BytesIO()
    story: list[Flowable] = [Spacer(0, layout.letterhead)]
    for block in report.blocks:
        if isinstance(block, Text):
            story.append(_text(block, layout))
        elif block.title:
            story.append(KeepTogether([_text(Text(block.title, bold=True), layout), _table(block, layout)]))
        else:
            story.append(_table(block, layout))
    frame = Frame(
        MARGIN, MARGIN, layout.text_width, layout.page[1] - 2 * MARGIN, leftPadding=0, rightPadding=0
    )
    template = PageTemplate(frames=[frame], onPage=lambda canvas, _: print_running_text(canvas, report))
    BaseDocTemplate(output, pagesize=layout.page, pageTemplates=[template], invariant=1).build(story)
    return output.getvalue()


def _paragraph(text: str, font: str, size: float, **style: Any) -> Paragraph:
    text = markup(text).replace("<sup>", f'<sup size="{size * SUPERSCRIPT}" rise="{size / 3}">')
    return Paragraph(text, ParagraphStyle("", fontName=font, fontSize=size, leading=size * LEADING, **style))


def _text(text: Text, layout: Layout) -> Paragraph:
    font = font_name(layout, text.bold)
    return _paragraph(
        text.text, font, layout.size * text.scale, spaceAfter=6, keepWithNext=text.bold and text.scale == 1
    )


def _table(grid: Grid, layout: Layout) -> Table:
    size, widths = fit(grid, layout)
    paddings = {"LEFT": INSET, "RIGHT": INSET, "TOP": layout.padding, "BOTTOM": layout.padding}
    style = [*_RULES[grid.ruling(layout)], ("VALIGN", (0, 0), (-1, -1), layout.vertical_align.upper())]
    style += [(f"{side}PADDING", (0, 0), (-1, -1), padding) for side, padding in paddings.items()]
    style += [("SPAN", (0, index), (-1, index)) for index, row in enumerate(grid.rows) if len(row) == 1]
    rows = []
    for index, row in enumerate(grid.rows):
        font = font_name(layout, grid.is_bold(index))
        aligns = [_ALIGNMENTS[grid.align(index, column, layout)] for column in range(len(row))]
        rows.append(
            [_paragraph(cell, font, size, alignment=align) for cell, align in zip(row, aligns, strict=True)]
        )
    repeated = int(grid.headed and layout.repeat_heading)
    return Table(rows, colWidths=widths, style=style, repeatRows=repeated, hAlign="LEFT", spaceAfter=14)
