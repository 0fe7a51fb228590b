"""A batch's verdicts as a spreadsheet, and the templates for sending one."""

from collections.abc import Iterable
from decimal import Decimal

from app.batches.schemas import JudgedReport, RefusedReport
from app.evaluations.sheets import (
    HEADLINE_COLUMNS,
    VERDICT_COLUMNS,
    VERDICT_HEADINGS,
    headline_cells,
    verdict_cells,
)
from app.files.sheets import Cell, Sheet, number, toned

_LINES = (
    ("Viscosity at 50 °C", "mm²/s", "ISO 3104", "352.4", "401.2"),
    ("Density at 15 °C", "kg/m³", "ISO 12185", "989.7", "990.4"),
    ("Sulphur", "% m/m", "ISO 8754", "0.52", "0.47"),
    ("Flash point", "°C", "ISO 2719", ">70", "66.5"),
    ("Hydrogen sulphide", "mg/kg", "IP 570", "<0.60", "<0.60"),
    ("Acid number", "mg KOH/g", "ASTM D664", "0.4", "0.9"),
    ("Total sediment potential", "% m/m", "ISO 10307-2", "0.03", "0.02"),
    ("Carbon residue", "% m/m", "ISO 10370", "11.62", "9.81"),
    ("Pour point", "°C", "ISO 3016", "12", "-3"),
    ("Water", "% V/V", "ISO 3733", "0.15", "0.10"),
    ("Ash", "% m/m", "ISO 6245", "0.041", "0.035"),
    ("Vanadium", "mg/kg", "IP 501", "48", "61"),
    ("Sodium", "mg/kg", "IP 501", "22", "15"),
    ("Aluminium", "mg/kg", "IP 501", "16", "11"),
    ("Silicon", "mg/kg", "IP 501", "21", "14"),
    ("Calcium", "mg/kg", "IP 501", "9", "12"),
    ("Zinc", "mg/kg", "IP 501", "2", "3"),
    ("Phosphorus", "mg/kg", "IP 501", "<1", "2"),
)
"""Illustrative results of two samples."""
_LIMITS = {"Viscosity at 50 °C": "380.0 max", "Sulphur": "0.50 max", "Flash point": "60.0 min"}
_HEADINGS: list[Cell] = ["Parameter", "Result", "Unit", "Method", "Limit"]
_FOR_PEOPLE = {"sample": "Sample", "vessel": "Vessel", **VERDICT_HEADINGS, "specification": "Judged against"}
_PARTICULARS = ("Sample", "Vessel", "Bunker date", "Grade", "Sulphur area")
_SAMPLES = (
    ("S-001", "Example Trader", "2026-11-30", "ISO 8217:2017 RMG 380", "global"),
    ("S-002", "Example Carrier", "2026-12-14", "ISO 8217:2017 RMG 380", "global"),
)


def template(shape: str) -> Sheet:
    if shape == "wide":
        headings = [f"{name} ({unit})" for name, unit, *_ in _LINES]
        rows = [[*each, *(number(line[3 + n]) for line in _LINES)] for n, each in enumerate(_SAMPLES)]
        return Sheet("Wide template", [*_PARTICULARS, *headings], rows)
    if shape == "long":
        rows = [
            [*each, line[0], number(line[3 + n]), *line[1:3]]
            for n, each in enumerate(_SAMPLES)
            for line in _LINES
        ]
        return Sheet("Long template", [*_PARTICULARS, "Parameter", "Result", "Unit", "Method"], rows)
    if shape == "report":
        rows = [[line[0], number(line[3]), *line[1:3], _LIMITS.get(line[0])] for line in _LINES]
        ordered: list[list[Cell]] = [
            ["Grade", "ISO 8217:2017 RMG 380"],
            ["Sulphur grade", "0.50 % max"],
            _HEADINGS,
        ]
        return Sheet("Report template", ["Sample", "S-001", "", "", ""], [*ordered, *rows])
    results = [
        [f"L{n}", number(value), Decimal("2.4"), 2, "UVF"]
        for n, value in enumerate(("19.8", "20.9", "24.6", "<50"), 1)
    ]
    return Sheet(
        "Round template", ["Laboratory", "Value", "Uncertainty", "Coverage factor", "Technique"], results
    )


def verdict_sheet(reports: Iterable[JudgedReport | RefusedReport]) -> Sheet:
    return Sheet(
        "Verdicts",
        ["sample", "row", *VERDICT_COLUMNS, "unread", *HEADLINE_COLUMNS],
        map(_row, reports),
        _FOR_PEOPLE,
        ["vessel"],
    )


def _row(report: JudgedReport | RefusedReport) -> list[Cell]:
    if isinstance(report, JudgedReport):
        cells, headline = verdict_cells(report), headline_cells(report)
    else:
        said = {"verdict": "error", "summary": " ".join(each.detail for each in report.error.errors)}
        cells = [said.get(name) for name in VERDICT_COLUMNS]
        headline = [toned("Not judged", "bad"), None, None]
    return [
        report.sample,
        report.row,
        *cells,
        "; ".join(f"{each.place}: {each.text}" for each in report.unread),
        *headline,
        str(report.particulars.get("vessel") or "") or None,
    ]
