"""The paragraphs and tables that every writer prints, and their measurements."""

import re
from dataclasses import dataclass
from html import escape

from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFont

from harness.lab_reports.layouts import Layout

__all__ = ["INSET", "LEADING", "RUNNING_SIZE", "SUPERSCRIPT", "Block", "Grid", "Text"]
__all__ += ["fit", "font_name", "markup", "runs", "width_of"]

INSET = 5.0  # between a cell's side and its text
LEADING = 1.25
RUNNING_SIZE = 7
SUPERSCRIPT = 0.7
_NARROW_NAME = 9  # in font sizes
_SLACK = 2.0  # keeps rounding from wrapping a text that just fits
_RAISED = re.compile(r"\^\{(.*?)\}")

registerFont(TTFont("Vera", "Vera.ttf"))  # reportlab ships these two
registerFont(TTFont("Vera-Bold", "VeraBd.ttf"))


@dataclass(frozen=True)
class Text:
    text: str
    bold: bool = False
    scale: float = 1


@dataclass(frozen=True)
class Grid:
    """A table. A row of one cell names a section, and spans the table."""

    rows: list[list[str]]
    aligns: list[str]
    name_columns: tuple[int, ...] = ()  # only these may wrap
    headed: bool = True
    title: str = ""  # a table with a title stays on one page with it

    def is_bold(self, row: int) -> bool:
        return (self.headed and row == 0) or len(self.rows[row]) == 1

    def ruling(self, layout: Layout) -> str:
        return layout.ruling if self.headed or layout.ruling == "grid" else "none"

    def align(self, row: int, column: int, layout: Layout) -> str:
        if len(self.rows[row]) == 1:
            return "left"
        return layout.heading_align if self.headed and row == 0 else self.aligns[column]


Block = Text | Grid


def font_name(layout: Layout, bold: bool = False) -> str:
    return f"{layout.font}-Bold" if bold else layout.font.replace("Times", "Times-Roman")


def runs(text: str) -> list[tuple[str, bool]]:
    """Split a text into pieces, each with whether it is a superscript."""
    return [(piece, index % 2 == 1) for index, piece in enumerate(_RAISED.split(text)) if piece]


def markup(text: str) -> str:
    """Return a text as HTML, which platypus reads too."""
    return _RAISED.sub(r"<sup>\1</sup>", escape(text, quote=False))


def width_of(text: str, font: str, size: float) -> float:
    return sum(
        stringWidth(piece, font, size * (SUPERSCRIPT if raised else 1)) for piece, raised in runs(text)
    )


def fit(grid: Grid, layout: Layout) -> tuple[float, list[float]]:
    """Return a font size and column widths that fit the page. Names wrap first, and then the font shrinks."""
    size, narrow = layout.size, layout.narrow_names
    while sum(widths := _widths(grid, layout, size, narrow=narrow)) > layout.text_width:
        size, narrow = size - 0.25 if narrow else size, True
    spare = (layout.text_width - sum(widths)) / len(widths)
    spare = spare if layout.full_width else min(spare, size)
    if grid.headed and layout.ruling != "grid":
        # With no line between wide columns, a cell aligned unlike its heading seems to stand under the next.
        aligns = {layout.heading_align, layout.figure_align, layout.text_align}
        if len(aligns) > 1:
            spare = min(spare, size * (0.5 if {"left", "right"} <= aligns else 2))
    fixed = grid.name_columns if narrow else ()
    return size, [width + (0 if column in fixed else spare) for column, width in enumerate(widths)]


def _widths(grid: Grid, layout: Layout, size: float, *, narrow: bool) -> list[float]:
    widths = [0.0] * len(grid.aligns)
    for index, row in enumerate(grid.rows):
        font = font_name(layout, grid.is_bold(index))
        for column, cell in enumerate(row if len(row) > 1 else []):
            width = width_of(cell, font, size)
            if narrow and column in grid.name_columns and width > _NARROW_NAME * size:
                width = max(_NARROW_NAME * size, *(width_of(word, font, size) for word in cell.split()))
            widths[column] = max(widths[column], width + 2 * INSET + _SLACK)
    return widths
