"""Turns reports into PDFs."""

from contextlib import ExitStack
from functools import cached_property
from typing import Self

from playwright.sync_api import Page, sync_playwright

from harness.lab_reports.canvas import canvas_pdf
from harness.lab_reports.chromium import CHROMIUM, chromium_pdf
from harness.lab_reports.layouts import Layout
from harness.lab_reports.platypus import platypus_pdf
from harness.lab_reports.reports import LabReport, ordinary_page

__all__ = ["Printer", "long_pdf"]


class Printer:
    """Prints each report with its layout's writer. Chromium starts when first needed, with no network."""

    def __init__(self) -> None:
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        vars(self).pop("_page", None)
        self._cleanup.close()

    def pdf(self, report: LabReport) -> bytes:
        if report.layout.writer == "chromium":
            return chromium_pdf(self._page, report)
        if report.layout.canvas:
            return canvas_pdf([report.blocks], report.layout, report)
        return platypus_pdf(report)

    @cached_property
    def _page(self) -> Page:
        if CHROMIUM is None:
            raise RuntimeError("Chromium is not installed")
        playwright = self._cleanup.enter_context(sync_playwright())
        no_network = "--host-resolver-rules=MAP * ~NOTFOUND"
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[no_network])
        self._cleanup.callback(browser.close)
        return browser.new_page(offline=True)


def long_pdf(pages: int) -> bytes:
    """Return a PDF with another sample's report on each page. The same length gives the same bytes."""
    if pages < 1:
        raise ValueError("A PDF has at least one page")
    return canvas_pdf(map(ordinary_page, range(1, pages + 1)), Layout())
