"""Seeded laboratory reports as PDFs, with the truth about each, for measuring the file reader.

Nothing here imports the application. The reports are made up: none copies a real laboratory's layout.
"""

from harness.lab_reports.chromium import CHROMIUM
from harness.lab_reports.layouts import Layout
from harness.lab_reports.printer import Printer, long_pdf
from harness.lab_reports.reports import LabReport, draw
from harness.lab_reports.samples import Sample

__all__ = ["CHROMIUM", "LabReport", "Layout", "Printer", "Sample", "draw", "long_pdf"]
