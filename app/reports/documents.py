"""Stored reports as a spreadsheet, and one report's particulars for its PDF."""

from collections.abc import Iterator

from app.accounts.keys import Caller
from app.evaluations.sheets import (
    HEADLINE_COLUMNS,
    VERDICT_COLUMNS,
    VERDICT_HEADINGS,
    headline_cells,
    verdict_cells,
)
from app.files.sheets import Cell, Sheet
from app.platform.database import Database
from app.platform.paging import PageRequest, page_request
from app.reports.schemas import Report, ReportFilter
from app.reports.service import list_reports

_LISTED = ("sample", "vessel", "imo_number", "port", "supplier", "delivery_date")
_FOR_PEOPLE = {
    "delivery_date": "Delivered",
    "vessel": "Vessel",
    "port": "Port",
    "supplier": "Supplier",
    "sample": "Sample",
}


def particulars_of(report: Report) -> list[tuple[str, object]]:
    return [
        *report.labelled(),
        ("Supersedes", report.supersedes),
        ("Superseded by", report.superseded_by),
        ("Judged on", f"{report.created_at:%Y-%m-%d}"),
    ]


def report_sheet(database: Database, caller: Caller, wanted: ReportFilter) -> Sheet:
    """Every page. No connection is held while the client reads."""

    def rows() -> Iterator[list[Cell]]:
        paging: PageRequest | None = page_request(None, 200)
        while paging:
            with database.reading() as session:
                page = list_reports(session, caller, wanted, paging)
            for report in page.items:
                particulars = [str(value) if (value := getattr(report, name)) else None for name in _LISTED]
                yield [
                    *particulars,
                    *verdict_cells(report.evaluation),
                    report.id,
                    *headline_cells(report.evaluation),
                ]
            paging = page_request(page.next_cursor, 200) if page.next_cursor else None

    return Sheet(
        "Reports",
        [*_LISTED, *VERDICT_COLUMNS, "id", *HEADLINE_COLUMNS],
        rows(),
        _FOR_PEOPLE | VERDICT_HEADINGS,
    )
