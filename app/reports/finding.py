"""Finding an organisation's reports. None is found while its import is hidden."""

from collections.abc import Collection, Iterator, Sequence

from sqlalchemy import ColumnElement, and_, or_, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.evaluations.headlines import headline_of
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, invalid, not_found
from app.platform.statements import unindexed
from app.platform.tables import Json
from app.reports.identity import LOOKED_UP
from app.reports.rows import NAMES, report_in
from app.reports.schemas import Report, ReportFilter, ReportSummary
from app.reports.tables import ClaimedRow, DisputedRow, HiddenImportRow, ReportRow
from app.spelling.keys import name_key

__all__ = [
    "conditions",
    "current_report",
    "get_report",
    "get_reports",
    "list_reports",
    "list_summaries",
    "owned_among",
    "owned_by",
    "reports_in",
    "row_of",
]

_SEARCHED = (*(getattr(ReportRow, f"{name}_key") for name in (*NAMES, *LOOKED_UP)), ReportRow.imo_number)
_NOT_HIDDEN = or_(ReportRow.import_id.is_(None), ReportRow.import_id.not_in(select(HiddenImportRow.id)))


def owned_by(caller: Caller) -> ColumnElement[bool]:
    return and_(ReportRow.organisation_id == caller.id, _NOT_HIDDEN)


def owned_among(caller: Caller, ids: Collection[str]) -> ColumnElement[bool]:
    return and_(ReportRow.id.in_(ids), unindexed(ReportRow.organisation_id) == caller.id, _NOT_HIDDEN)


def row_of(session: Session, caller: Caller, id: str) -> ReportRow:
    row = session.scalar(select(ReportRow).where(owned_by(caller), ReportRow.id == id))
    if row is None:
        raise not_found("report")
    return row


def get_report(session: Session, caller: Caller, id: str) -> Report:
    return reports_in(session, [row_of(session, caller, id)])[0]


def current_report(session: Session, caller: Caller, id: str, pointer: str) -> Report:
    """A report that a request names at `pointer`, and that has not been amended."""
    try:
        report = get_report(session, caller, id)
    except Problem as problem:
        raise problem.under(pointer) from None
    if report.superseded_by:
        raise invalid("superseded", pointer, f"This report was amended. Use {report.superseded_by}.")
    return report


def get_reports(session: Session, caller: Caller, ids: Collection[str]) -> dict[str, Report]:
    if not ids:
        return {}
    rows = session.scalars(select(ReportRow).where(owned_among(caller, ids))).all()
    return {report.id: report for report in reports_in(session, rows)}


def list_reports(session: Session, caller: Caller, wanted: ReportFilter, paging: PageRequest) -> Page[Report]:
    query = select(ReportRow).where(*conditions(caller, wanted))
    rows, cursor = paging.of_rows(session, query, ReportRow.day, ReportRow.number)
    return Page[Report](items=reports_in(session, rows), next_cursor=cursor)


def list_summaries(
    session: Session, caller: Caller, wanted: ReportFilter, paging: PageRequest
) -> Page[ReportSummary]:
    page = list_reports(session, caller, wanted, paging)
    return Page(items=[_summary(each) for each in page.items], next_cursor=page.next_cursor)


def _summary(report: Report) -> ReportSummary:
    evaluation = report.evaluation
    judged = {
        "delivery_date": report.day,
        "specification": evaluation.specification and evaluation.specification.name,
        "headline": headline_of(evaluation).words,
        "verdict": evaluation.verdict,
        "complete": evaluation.complete,
        "statutory": list(dict.fromkeys(each.characteristic for each in evaluation.statutory)),
        "summary": evaluation.summary,
    }
    return ReportSummary.model_validate(dict(report) | judged)


def conditions(caller: Caller, wanted: ReportFilter) -> Iterator[ColumnElement[bool]]:
    yield owned_by(caller)
    for name in (*NAMES, *LOOKED_UP):
        if value := getattr(wanted, name):
            yield getattr(ReportRow, f"{name}_key") == name_key(value)
    for word in (wanted.search or "").split()[:10]:
        yield or_(*(column.contains(name_key(word), autoescape=True) for column in _SEARCHED))
    for name in ("imo_number", "import_id", "external_id", "verdict"):
        if value := getattr(wanted, name):
            yield getattr(ReportRow, name) == value
    if wanted.from_date:
        yield ReportRow.day >= wanted.from_date
    if wanted.to_date:
        yield ReportRow.day <= wanted.to_date
    if not wanted.include_superseded:
        yield ReportRow.superseded_by.is_(None)


def reports_in(session: Session, rows: Sequence[ReportRow]) -> list[Report]:
    """With the claims and disputes that rest on them."""
    links: dict[str, Json] = {row.id: {"claim": None, "disputes": []} for row in rows}
    for claimed in session.scalars(select(ClaimedRow).where(ClaimedRow.report_id.in_(links))):
        links[claimed.report_id]["claim"] = claimed.claim_id
    disputed = select(DisputedRow).where(DisputedRow.report_id.in_(links)).order_by(DisputedRow.dispute_id)
    for each in session.scalars(disputed):
        links[each.report_id]["disputes"].append(each.dispute_id)
    return [report_in(row, links[row.id]) for row in rows]
