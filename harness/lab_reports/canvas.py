"""Writes a report by placing each piece of text on a reportlab canvas."""

from collections.abc import Iterable
from io import BytesIO

from reportlab.pdfgen.canvas import Canvas

from harness.lab_reports.blocks import (
    INSET,
    LEADING,
    RUNNING_SIZE,
    SUPERSCRIPT,
    Block,
    Grid,
    Text,
    fit,
    font_name,
    runs,
    width_of,
)
from harness.lab_reports.layouts import MARGIN, Layout
from harness.lab_reports.reports import LabReport

__all__ = ["canvas_pdf", "print_running_text"]

# How much of a cell's spare room comes before its text.
_SHARES = {"left": 0.0, "top": 0.0, "center": 0.5, "middle": 0.5, "right": 1.0, "bottom": 1.0}


def print_running_text(canvas: Canvas, report: LabReport | None) -> None:
    """Print the page's header and footer, if the report has them."""
    if report and report.layout.running_text:
        width, height = report.layout.page
        canvas.setFont(font_name(report.layout), RUNNING_SIZE)
        canvas.drawString(MARGIN, height - MARGIN / 2, report.header)
        canvas.drawString(MARGIN, MARGIN / 2, report.footer)
        canvas.drawRightString(width - MARGIN, MARGIN / 2, f"Page {canvas.getPageNumber()}")


def canvas_pdf(parts: Iterable[Iterable[Block]], layout: Layout, report: LabReport | None = None) -> bytes:
    """Return a PDF in which each part starts a page. The header and the footer are the report's."""
    output = BytesIO()
    pen = _Pen(Canvas(output, pagesize=layout.page, invariant=1), layout, report)
    for blocks in parts:
        pen.y -= layout.letterhead
        for block in blocks:
            if isinstance(block, Text):
                pen.text(block)
            else:
                pen.table(block)
        pen.end_page()
    pen.canvas.save()
    return output.getvalue()


def _wrap(text: str, font: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and width_of(f"{lines[-1]} {word}", font, size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


class _Pen:
    """A canvas, and how far down its page the writing has come."""

    def __init__(self, canvas: Canvas, layout: Layout, report: LabReport | None) -> None:
        self.canvas, self.layout, self.report = canvas, layout, report
        self.y = layout.page[1] - MARGIN

    def end_page(self) -> None:
        print_running_text(self.canvas, self.report)
        self.canvas.showPage()
        self.y = self.layout.page[1] - MARGIN

    def make_room(self, height: float) -> bool:
        """Start a new page unless the height fits on this one, and return whether one was started."""
        if full := self.y - height < MARGIN:
            self.end_page()
        return full

    def line(self, text: str, x: float, top: float, font: str, size: float) -> None:
        for piece, raised in runs(text):
            piece_size = size * SUPERSCRIPT if raised else size
            self.canvas.setFont(font, piece_size)
            self.canvas.drawString(x, top - size * (0.62 if raised else 0.95), piece)
            x += width_of(piece, font, piece_size)

    def text(self, text: Text) -> None:
        font, size = font_name(self.layout, text.bold), self.layout.size * text.scale
        for line in _wrap(text.text, font, size, self.layout.text_width):
            self.make_room(size * LEADING * (3 if text.bold else 1))
            self.line(line, MARGIN, self.y, font, size)
            self.y -= size * LEADING
        self.y -= 6

    def table(self, grid: Grid) -> None:
        layout = self.layout
        size, widths = fit(grid, layout)
        spans = [widths if len(row) > 1 else [sum(widths)] for row in grid.rows]
        fonts = [font_name(layout, grid.is_bold(index)) for index in range(len(grid.rows))]
        rows = [
            [_wrap(cell, font, size, width - 2 * INSET) for cell, width in zip(row, span, strict=True)]
            for row, span, font in zip(grid.rows, spans, fonts, strict=True)
        ]
        heights = [max(map(len, row)) * size * LEADING + 2 * layout.padding for row in rows]

        def print_row(index: int) -> None:
            x, height = MARGIN, heights[index]
            self.rule(grid.ruling(layout), spans[index], height, shaded=index % 2 == 0)
            for column, (lines, width) in enumerate(zip(rows[index], spans[index], strict=True)):
                spare_height = height - 2 * layout.padding - len(lines) * size * LEADING
                top = self.y - layout.padding - spare_height * _SHARES[layout.vertical_align]
                for number, line in enumerate(lines):
                    spare_width = width - 2 * INSET - width_of(line, fonts[index], size)
                    left = x + INSET + spare_width * _SHARES[grid.align(index, column, layout)]
                    self.line(line, left, top - number * size * LEADING, fonts[index], size)
                x += width
            self.y -= height

        if grid.title:
            self.make_room(sum(heights) + 3 * layout.size)
            self.text(Text(grid.title, bold=True))
        for index in range(len(rows)):
            height = sum(heights[index : index + (2 if grid.is_bold(index) else 1)])
            if self.make_room(height) and index and grid.headed and layout.repeat_heading:
                print_row(0)
            print_row(index)
        self.y -= 14

    def rule(self, ruling: str, widths: list[float], height: float, *, shaded: bool) -> None:
        """Draw the lines or the shading of the next row."""
        canvas, bottom = self.canvas, self.y - height
        canvas.setLineWidth(0.5)
        if ruling == "grid":
            for column, width in enumerate(widths):
                canvas.rect(MARGIN + sum(widths[:column]), bottom, width, height)
        elif ruling == "horizontal":
            canvas.line(MARGIN, bottom, MARGIN + sum(widths), bottom)
        elif ruling == "zebra" and shaded:
            canvas.setFillGray(0.9)
            canvas.rect(MARGIN, bottom, sum(widths), height, stroke=0, fill=1)
            canvas.setFillGray(0)
