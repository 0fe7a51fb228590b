"""What is due: failed reports with no claim, notices, answers and turns in disputes."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.claims.assessing import ASSUMED_DAYS, assess, days_after
from app.claims.rulings import is_ended_by
from app.claims.schemas import WorkItem, WorkKind
from app.claims.service import open_claims
from app.contract_terms.applying import SavedTerms
from app.contract_terms.service import saved_terms
from app.disputes.service import disputes_due, disputes_named
from app.engine.notes import in_sentence, listed
from app.platform.clock import now, today
from app.platform.paging import Page, PageRequest
from app.reports.finding import get_reports, owned_by
from app.reports.tables import ClaimedRow, ReportRow

__all__ = ["worklist"]

_STALE = timedelta(days=30)
"""A report this far past its time bar goes to the end, so that imported history does not bury today's work."""
_READ_IN_FULL = 200
"""The reports whose heads are worked out before the list is sorted. The rest are placed by quality's time bar."""


def worklist(session: Session, caller: Caller, catalogue: Catalogue, paging: PageRequest) -> Page[WorkItem]:
    saved = saved_terms(session, caller)
    reports = sorted(_unclaimed(session, caller, saved), key=_urgency)
    _read_in_full(session, caller, catalogue, saved, [e for e in reports[:_READ_IN_FULL] if not _is_stale(e)])
    everything = sorted([*reports, *_claims(session, caller), *_disputes(session, caller)], key=_urgency)
    items, cursor = paging.of_listed(everything)
    _read_in_full(session, caller, catalogue, saved, [each for each in items if not each.summary])
    return Page(items=items, next_cursor=cursor)


def _is_stale(item: WorkItem) -> bool:
    return item.kind == "unclaimed_report" and item.due is not None and item.due < today() - _STALE


def _urgency(item: WorkItem) -> tuple[bool, int, str]:
    day = (item.due or date.max).toordinal()
    return _is_stale(item), -day if _is_stale(item) else day, item.id


def _is_past(day: date | None) -> bool:
    return day is not None and day < today()


def _unclaimed(session: Session, caller: Caller, saved: SavedTerms) -> Iterator[WorkItem]:
    query = (
        select(ReportRow.id, ReportRow.day, ReportRow.quality_days, ReportRow.vessel, ReportRow.supplier)
        .outerjoin(ClaimedRow)
        .where(owned_by(caller), ReportRow.verdict == "fails")
        .where(ReportRow.superseded_by.is_(None), ClaimedRow.claim_id.is_(None))
    )
    rows = session.execute(query).all()
    bars = {name: saved.applied(name).terms.quality_days for name in {row.supplier for row in rows}}
    for id, day, days, vessel, supplier in rows:
        due = days_after(day, days or bars[supplier] or ASSUMED_DAYS["quality_days"])
        yield WorkItem(
            kind="unclaimed_report",
            id=id,
            report=id,
            due=due,
            overdue=False,
            summary="",
            vessel=vessel,
            supplier=supplier,
        )


def _read_in_full(
    session: Session, caller: Caller, catalogue: Catalogue, saved: SavedTerms, items: Sequence[WorkItem]
) -> None:
    reports = get_reports(session, caller, [each.id for each in items])
    for item in items:
        report = reports[item.id]
        terms = saved.applied(report.supplier, report.contract_terms)
        assessment = assess(catalogue, report, report.evaluation, terms)
        item.due, item.overdue = assessment.notice_deadline, _is_past(assessment.notice_deadline)
        failing = listed(in_sentence(e.name) for e in report.evaluation.findings if e.verdict == "fails")
        is_assumed = any(each.code == "time_bar_assumed" for each in assessment.warnings)
        timing = (
            " The time bar is assumed." * is_assumed if item.due else " Its day of delivery is not known."
        )
        item.summary = f"Fails on {failing}, and has no claim yet.{timing}"


def _claims(session: Session, caller: Caller) -> Iterator[WorkItem]:
    kind: WorkKind
    for claim in open_claims(session, caller):
        if claim.status == "draft" and not is_ended_by(claim.disputes, claim.heads):
            kind, due = "notice_due", claim.notice_deadline
        elif any(each.is_running for each in claim.disputes):
            continue
        elif claim.answer or claim.disputes:
            kind, due = "outcome_due", None
        else:
            kind, due = "answer_due", claim.answer_by
        yield WorkItem(
            kind=kind,
            id=claim.id,
            report=claim.report,
            claim=claim.id,
            due=due,
            overdue=_is_past(due),
            summary=claim.explanation,
            vessel=claim.vessel,
            supplier=claim.supplier,
        )


def _disputes(session: Session, caller: Caller) -> Iterator[WorkItem]:
    for dispute in disputes_named(session, caller, [row.id for row in disputes_due(session, caller)]):
        can_lapse = "lapse" in dispute.your_actions
        asked = dispute.time_request
        is_asked = asked and asked.asked_by != dispute.your_role and "extend" in dispute.your_actions
        request = " You can agree to that." if is_asked else ""
        if dispute.your_turn or can_lapse or request:
            yield WorkItem(
                kind="dispute_overdue" if can_lapse else "dispute_turn",
                id=dispute.id,
                report=dispute.report,
                claim=dispute.claim,
                dispute=dispute.id,
                due=dispute.respond_by.date() if dispute.respond_by else None,
                overdue=dispute.respond_by is not None and dispute.respond_by <= now(),
                summary=f"{dispute.terms.name}: {dispute.explanation}{request}",
                vessel=dispute.paperwork.vessel,
                supplier=next(each.name for each in dispute.participants if each.role == "supplier"),
            )
