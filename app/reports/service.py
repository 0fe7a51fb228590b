"""Storing a report, amending it and judging it again."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.contract_terms.applying import SavedTerms
from app.contract_terms.service import saved_terms
from app.engine.notes import Caveat
from app.engine.verdict.unread import Transcript
from app.evaluations.answers import Evaluation
from app.evaluations.service import evaluate, evaluate_under_terms
from app.events import chain
from app.intake.file_notes import FileNotes
from app.platform.database import take_turn
from app.platform.problems import conflict, quoted
from app.platform.tables import Json, new_id, now
from app.reports.checklist import checklist
from app.reports.finding import (
    conditions,
    current_report,
    get_report,
    get_reports,
    list_reports,
    owned_by,
    row_of,
)
from app.reports.rows import Prepared, insert_reports, prepared
from app.reports.schemas import Amendment, NewReport, Report
from app.reports.tables import ClaimedRow, DisputedRow, ReportRow

__all__ = [
    "LINKS",
    "Prepared",
    "Ready",
    "amend_report",
    "as_stored",
    "conditions",
    "current_report",
    "get_report",
    "get_reports",
    "hold_reports",
    "insert_reports",
    "judged",
    "link_dispute",
    "list_reports",
    "notes_on",
    "prepared",
    "ready_to_store",
    "rejudge_report",
    "store_ready",
    "store_report",
    "tell",
]

LINKS: tuple[type[ClaimedRow | DisputedRow], ...] = (ClaimedRow, DisputedRow)
_UNSET: Json = dict.fromkeys(
    ("amendment_reason", "supersedes", "superseded_by", "import_id", "source", "claim")
)


def hold_reports(session: Session, organisation: str) -> None:
    """Until the commit, nothing else takes an `external_id`, or amends, deletes or builds on one of its reports."""
    take_turn(session, f"reports {organisation}")


@dataclass(frozen=True, slots=True)
class Ready:
    """A report that has been judged and encoded, and needs only a transaction."""

    caller: Caller
    report: Report
    rows: Prepared


def store_report(session: Session, caller: Caller, catalogue: Catalogue, request: NewReport) -> Report:
    ready = ready_to_store(caller, catalogue, request, saved_terms(session, caller))
    store_ready(session, [ready])
    return ready.report


def ready_to_store(caller: Caller, catalogue: Catalogue, request: NewReport, saved: SavedTerms) -> Ready:
    report = as_stored(catalogue, *evaluate_under_terms(catalogue, request, saved))
    return Ready(caller, report, prepared(catalogue, report))


def store_ready(session: Session, group: Sequence[Ready]) -> None:
    """Store reports with their events. Locks are taken in a fixed order, so that no two writers deadlock."""
    for organisation in sorted({ready.caller.id for ready in group if ready.report.external_id}):
        hold_reports(session, organisation)
    for ready in sorted(group, key=lambda ready: ready.caller.id):
        _require_free_id(session, ready.caller, ready.report)
        insert_reports(session, ready.caller, [ready.rows])
    for ready in group:
        _announce(session, ready.caller, "stored", ready.report)


def amend_report(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, request: Amendment
) -> Report:
    old = _to_amend(session, caller, id)
    kept = {name: getattr(old, name) for name in {"external_id", "metadata"} - request.model_fields_set}
    request, evaluation = evaluate_under_terms(
        catalogue, request.model_copy(update=kept), saved_terms(session, caller)
    )
    return _supersede(session, caller, catalogue, as_stored(catalogue, request, evaluation, supersedes=id))


def rejudge_report(session: Session, caller: Caller, catalogue: Catalogue, id: str) -> Report:
    """The same results under today's rules and catalogue. What its file left in doubt is still in doubt."""
    old = _to_amend(session, caller, id)
    notes = notes_on(row_of(session, caller, id), old)
    request = Amendment.model_construct(**{name: getattr(old, name) for name in NewReport.model_fields})
    evaluation = evaluate(catalogue, request, notes.gaps, notes.transcript)
    evaluation.warnings += notes.warnings
    evaluation.summary += notes.afterword
    reason = (
        f"Judged again by the rules of {now():%Y-%m-%d}. The verdict had been '{old.evaluation.verdict}'."
    )
    report = as_stored(
        catalogue, request, evaluation, supersedes=id, source=old.source, amendment_reason=reason
    )
    return _supersede(session, caller, catalogue, report, notes)


def notes_on(row: ReportRow, report: Report) -> FileNotes:
    """Release 0.1.0 kept none, and its one kind of gap is among the warnings."""
    if row.content.file_notes:
        return FileNotes.of_json(row.content.file_notes)
    is_from_0_1_0 = report.import_id and not report.source
    return FileNotes([e for e in report.evaluation.warnings if is_from_0_1_0 and e.code == "unread_result"])


def link_dispute(session: Session, caller: Caller, report: str, dispute: str) -> None:
    """Record that a dispute rests on a report, or on its latest amendment."""
    hold_reports(session, caller.id)
    while later := row_of(session, caller, report).superseded_by:
        report = later
    session.add(DisputedRow(dispute_id=dispute, report_id=report))


def judged(
    catalogue: Catalogue,
    request: NewReport,
    supersedes: str | None = None,
    import_id: str | None = None,
    gaps: Sequence[Caveat] = (),
    transcript: Transcript | None = None,
) -> Report:
    """The report as it will be stored."""
    evaluation = evaluate(catalogue, request, gaps, transcript)
    return as_stored(catalogue, request, evaluation, supersedes=supersedes, import_id=import_id)


def as_stored(catalogue: Catalogue, request: NewReport, evaluation: Evaluation, **fields: Any) -> Report:
    """With a new id. `fields` are further ones of a `Report`."""
    made: Json = {
        "id": new_id("rep"),
        "created_at": now(),
        "iso_17025": checklist(catalogue, request, evaluation),
    }
    values: Json = _UNSET | vars(request) | made | {"disputes": [], "evaluation": evaluation} | fields
    return Report.model_construct(**values)


def tell(
    session: Session, caller: Caller, subject: str, type: str, data: Json, is_first: bool = False
) -> None:
    """An event for the report's owner alone. `is_first` is for a subject that has just been given its id."""
    if is_first:
        chain.begin(session, subject, f"report.{type}", caller.id, data)
    else:
        chain.append(session, subject, f"report.{type}", caller.id, [caller.id], data)


def _announce(session: Session, caller: Caller, type: str, report: Report) -> None:
    evaluation = report.evaluation
    data = {
        "external_id": report.external_id,
        "supersedes": report.supersedes,
        "verdict": evaluation.verdict,
        "complete": evaluation.complete,
        "statutory": bool(evaluation.statutory),
    }
    tell(session, caller, report.id, type, data, is_first=True)


def _to_amend(session: Session, caller: Caller, id: str) -> Report:
    hold_reports(session, caller.id)
    old = get_report(session, caller, id)
    if old.superseded_by:
        raise conflict(
            "already_superseded", "This report has been amended. Amend the one in its `superseded_by`."
        )
    return old


def _supersede(
    session: Session, caller: Caller, catalogue: Catalogue, report: Report, notes: FileNotes | None = None
) -> Report:
    session.execute(
        update(ReportRow).where(ReportRow.id == report.supersedes).values(superseded_by=report.id)
    )
    _require_free_id(session, caller, report)
    insert_reports(session, caller, [prepared(catalogue, report, notes)])
    for link in LINKS:
        session.execute(update(link).where(link.report_id == report.supersedes).values(report_id=report.id))
    _announce(session, caller, "amended", report)
    return get_report(session, caller, report.id)


def _require_free_id(session: Session, caller: Caller, report: Report) -> None:
    """Call it under `hold_reports`."""
    if report.external_id is None:
        return
    current = select(ReportRow.id).where(owned_by(caller), ReportRow.superseded_by.is_(None))
    if holder := session.scalar(current.where(ReportRow.external_id == report.external_id)):
        detail = f"Your report {holder} has the external id {quoted(report.external_id)}. Amend it, or use another."
        raise conflict("duplicate_external_id", detail, "/external_id")
