"""Writes a report as HTML, and has Chromium print it."""

import shutil

from playwright.sync_api import Page

from harness.lab_reports.blocks import INSET, LEADING, RUNNING_SIZE, SUPERSCRIPT, Grid, Text, fit, markup
from harness.lab_reports.layouts import MARGIN, Layout
from harness.lab_reports.reports import LabReport

__all__ = ["CHROMIUM", "chromium_pdf"]

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)

# Each has the widths of the font that the columns were measured in.
_FAMILIES = {"Helvetica": "Liberation Sans", "Times": "Liberation Serif", "Courier": "Liberation Mono"}
_FAMILIES |= {"Vera": "DejaVu Sans"}


def chromium_pdf(page: Page, report: LabReport) -> bytes:
    layout = report.layout
    body = "".join(
        _text(block) if isinstance(block, Text) else _table(block, layout) for block in report.blocks
    )
    page.set_content(f"""<!doctype html><meta charset="utf-8"><style>
        @page {{ size: {layout.page[0]}pt {layout.page[1]}pt; margin: {MARGIN}pt {MARGIN - 1}pt }}
        body {{ margin: 0; padding-top: {layout.letterhead}pt;
                font: {layout.size}pt/{LEADING} "{_FAMILIES[layout.font]}" }}
        p {{ margin: 0 0 6pt }}
        sup {{ font-size: {SUPERSCRIPT}em; line-height: 0 }}
        table {{ border-collapse: collapse; margin-bottom: 14pt }}
        tr, .whole {{ break-inside: avoid }}
        td {{ box-sizing: border-box; padding: {layout.padding}pt {INSET}pt;
              vertical-align: {layout.vertical_align} }}
        .grid td {{ border: 0.5pt solid }}
        .horizontal td {{ border-bottom: 0.5pt solid }}
        .zebra .shaded {{ background: #e4e4e4 }}
        </style>{body}""")
    running = f'<div style="font: {RUNNING_SIZE}pt sans-serif; margin: 6pt {MARGIN}pt">{{}}</div>'
    numbers = ' Page <span class="pageNumber"></span> of <span class="totalPages"></span>'
    return page.pdf(
        prefer_css_page_size=True,
        print_background=True,
        display_header_footer=layout.running_text,
        header_template=running.format(markup(report.header)),
        footer_template=running.format(markup(report.footer) + numbers),
    )


def _text(text: Text) -> str:
    bold = "font-weight: bold; break-after: avoid" if text.bold else ""
    return f'<p style="font-size: {text.scale}em; {bold}">{markup(text.text)}</p>'


def _table(grid: Grid, layout: Layout) -> str:
    size, widths = fit(grid, layout)
    rows = []
    for index, row in enumerate(grid.rows):
        cells = ""
        for column, cell in enumerate(row):
            extent = f'" colspan="{len(widths)}' if len(row) == 1 else f"width: {widths[column]}pt"
            cells += (
                f'<td style="text-align: {grid.align(index, column, layout)}; {extent}">{markup(cell)}</td>'
            )
        bold = "font-weight: bold; break-after: avoid" if grid.is_bold(index) else ""
        rows.append(f'<tr class="{"" if index % 2 else "shaded"}" style="{bold}">{cells}</tr>')
    if grid.headed and layout.repeat_heading:
        rows[0] = f"<thead>{rows[0]}</thead>"
    table = f'<table class="{grid.ruling(layout)}" style="font-size: {size}pt">{"".join(rows)}</table>'
    return f'<div class="whole">{_text(Text(grid.title, bold=True))}{table}</div>' if grid.title else table
