"""Storing, amending and finding an organisation's reports."""

import json
import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, insert, or_, select, update
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.entries import Kind
from app.catalogue.index import Catalogue
from app.catalogue.own_entries import mark_used
from app.catalogue.spelling import name_key
from app.contract_terms.service import saved_terms
from app.engine.notes import Caveat
from app.engine.verdict.unread import Transcript
from app.engine.zones import SEVERITY
from app.evaluations.answers import Evaluation
from app.evaluations.service import evaluate, under_terms
from app.platform.database import take_turn
from app.platform.paging import Page, PageRequest
from app.platform.problems import Problem, conflict, invalid, not_found
from app.platform.tables import Json, new_id, now
from app.reports.checklist import checklist
from app.reports.schemas import Amendment, NewReport, Report, ReportFilter, ReportSource
from app.reports.tables import ClaimedRow, ContentRow, ReportRow, TroubleRow

_NAMES = ("vessel", "supplier", "port")
_SEARCHED = (ReportRow.vessel_key, ReportRow.supplier_key, ReportRow.port_key, ReportRow.imo_number)


@dataclass(frozen=True, slots=True)
class Prepared:
    """A report as the rows to insert."""

    row: Json
    content: Json
    troubles: list[Json]
    own_entries: frozenset[tuple[Kind, str]]


def store_report(session: Session, caller: Caller, catalogue: Catalogue, request: NewReport) -> Report:
    report = _judged_under_terms(session, caller, catalogue, request)
    insert_reports(session, caller, [prepared(catalogue, report)])
    return report


def amend_report(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, request: Amendment
) -> Report:
    take_turn(session, f"report {id}")
    get_report(session, caller, id)
    report = _judged_under_terms(session, caller, catalogue, request, supersedes=id)
    still_current = update(ReportRow).where(ReportRow.id == id, ReportRow.superseded_by.is_(None))
    if session.scalar(still_current.values(superseded_by=report.id).returning(ReportRow.id)) is None:
        raise conflict(
            "already_superseded", "This report has been amended. Amend the one in its `superseded_by`."
        )
    insert_reports(session, caller, [prepared(catalogue, report)])
    session.execute(update(ClaimedRow).where(ClaimedRow.report_id == id).values(report_id=report.id))
    return report


def _judged_under_terms(
    session: Session, caller: Caller, catalogue: Catalogue, request: NewReport, supersedes: str | None = None
) -> Report:
    saved = saved_terms(session, caller)
    request, warnings = under_terms(
        catalogue, request, lambda: saved.applied(request.supplier, request.contract_terms)
    )
    report = judged(catalogue, request, supersedes)
    report.evaluation.warnings += warnings
    return report


def judged(
    catalogue: Catalogue,
    request: NewReport,
    supersedes: str | None = None,
    import_id: str | None = None,
    gaps: Sequence[Caveat] = (),
    transcript: Transcript | None = None,
    source: ReportSource | None = None,
) -> Report:
    """The report as it will be stored."""
    evaluation = evaluate(catalogue, request, gaps, transcript)
    return Report.model_construct(
        **dict(request),
        id=new_id("rep"),
        created_at=now(),
        supersedes=supersedes,
        superseded_by=None,
        import_id=import_id,
        evaluation=evaluation,
        iso_17025=checklist(catalogue, request),
        source=source,
    )


def prepared(catalogue: Catalogue, report: Report) -> Prepared:
    troubles = [
        {"report_id": report.id, "characteristic": finding.characteristic, "zone": finding.zone}
        for finding in report.evaluation.findings
        if finding.zone in ("grey", "beyond")
    ]
    content = {"report_id": report.id, "document": zlib.compress(report.model_dump_json().encode(), 1)}
    used = catalogue.own.intersection(_entries_used(report.evaluation)) if catalogue.own else catalogue.own
    return Prepared(_row(report), content, troubles, used)


def insert_reports(session: Session, caller: Caller, reports: Sequence[Prepared]) -> None:
    connection = session.connection()
    connection.execute(insert(ReportRow), [each.row | {"organisation_id": caller.id} for each in reports])
    connection.execute(insert(ContentRow), [each.content for each in reports])
    if troubles := [trouble for each in reports for trouble in each.troubles]:
        connection.execute(insert(TroubleRow), troubles)
    mark_used(session, caller, {entry for each in reports for entry in each.own_entries})


def _row(report: Report) -> Json:
    zones = [finding.zone for finding in report.evaluation.findings if finding.zone]
    names = {name: getattr(report, name) for name in _NAMES}
    return {
        "id": report.id,
        "import_id": report.import_id,
        "created_at": report.created_at,
        "day": report.delivery_date or report.date or report.created_at.date(),
        "supersedes": report.supersedes,
        "imo_number": report.imo_number,
        "verdict": report.evaluation.verdict,
        "quality_days": report.contract_terms and report.contract_terms.quality_days,
        "zone": max(zones, key=SEVERITY.__getitem__, default=None),
        **names,
        **{f"{name}_key": value and name_key(value) for name, value in names.items()},
    }


def _entries_used(evaluation: Evaluation) -> Iterator[tuple[Kind, str]]:
    if evaluation.specification:
        yield "specification", evaluation.specification.id
    yield from (("characteristic", aside.characteristic) for aside in evaluation.not_judged)
    for finding in evaluation.findings:
        for each in (finding, *finding.components):
            yield "characteristic", each.characteristic
            if each.method and each.method.id:
                yield "method", each.method.id


def get_report(session: Session, caller: Caller, id: str) -> Report:
    row = session.scalar(select(ReportRow).where(ReportRow.organisation_id == caller.id, ReportRow.id == id))
    if row is None:
        raise not_found("report")
    return _report(row)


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
    query = select(ReportRow).where(ReportRow.organisation_id == caller.id, ReportRow.id.in_(ids))
    return {row.id: _report(row) for row in session.scalars(query)}


def list_reports(session: Session, caller: Caller, wanted: ReportFilter, paging: PageRequest) -> Page[Report]:
    query = select(ReportRow).where(*conditions(caller, wanted))
    rows, cursor = paging.of_rows(session, query, ReportRow.day, ReportRow.number)
    return Page[Report](items=[_report(row) for row in rows], next_cursor=cursor)


def conditions(caller: Caller, wanted: ReportFilter) -> Iterator[ColumnElement[bool]]:
    yield ReportRow.organisation_id == caller.id
    for name in _NAMES:
        if value := getattr(wanted, name):
            yield getattr(ReportRow, f"{name}_key") == name_key(value)
    for word in (wanted.search or "").split()[:10]:
        yield or_(*(column.contains(name_key(word), autoescape=True) for column in _SEARCHED))
    if wanted.imo_number:
        yield ReportRow.imo_number == wanted.imo_number
    if wanted.import_id:
        yield ReportRow.import_id == wanted.import_id
    if wanted.verdict:
        yield ReportRow.verdict == wanted.verdict
    if wanted.from_date:
        yield ReportRow.day >= wanted.from_date
    if wanted.to_date:
        yield ReportRow.day <= wanted.to_date
    if not wanted.include_superseded:
        yield ReportRow.superseded_by.is_(None)


def _report(row: ReportRow) -> Report:
    return Report.model_validate(
        json.loads(zlib.decompress(row.content.document)) | {"superseded_by": row.superseded_by}
    )
