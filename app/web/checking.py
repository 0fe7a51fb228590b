"""From a file, pasted text or typed results to the verdict, and on to its documents or a claim."""

from collections import Counter, deque
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any

from fastapi import Response

from app.accounts.access import require_writing
from app.batches.schemas import JudgedReport, RefusedReport
from app.batches.service import Batch, judge_batch, judge_one
from app.batches.sheets import verdict_sheet
from app.claims.schemas import ClaimAssessment, ClaimDetails, NewClaim
from app.claims.service import assess_judged, claim_on, open_claim
from app.engine.notes import counted
from app.evaluations.answers import Evaluation
from app.evaluations.delivered import DeliveredFuel
from app.evaluations.documents import evaluation_download
from app.evaluations.headlines import Headline, headline_of
from app.evaluations.particulars import Particulars
from app.evaluations.schemas import BareRequest
from app.files.downloads import sheet_download
from app.platform.errors import checked
from app.platform.fields import Model
from app.platform.problems import Problem, invalid
from app.reports import imports
from app.reports.schemas import Import, NewReport, OnChange
from app.reports.service import store_report
from app.web.carried import batch_of, terms_for, upload_of
from app.web.routing import Pages, allowance_of
from app.web.typed import USUAL_NAMES, is_typed, judge_typed
from app.web.verdicts import grades_in, shown
from app.web.visits import Visit

__all__ = ["keyed_pages", "pages", "start_page", "verdict_page"]

pages, keyed_pages = Pages("open"), Pages("accounts")
_MOST_LISTED = 1000
_WORST_FIRST = ("bad", "doubt", "good")
_FOR_THE_REVIEW = ("no_table", "no_reports", "ambiguous_sheet")
"""Refusals of a file that opens, and so can be finished by hand."""
_STORED = "The report is stored."


class _Storing(Model):
    on_change: OnChange = "flag"


@dataclass(frozen=True)
class _Row:
    """One of many reports."""

    index: int
    sample: str
    vessel: object
    headline: Headline
    summary: str


@pages.get("/check")
def start_page(visit: Visit) -> Response:
    return visit.page(
        "check",
        grades=grades_in(visit.catalogue),
        names=sorted(each.name for each in visit.catalogue.characteristics.values()),
        usual_names=USUAL_NAMES,
        most_bytes=allowance_of(visit).size,
    )


def _as_it_was(visit: Visit) -> Response:
    """After a refusal: the verdict if there is one, or else the start."""
    with suppress(Problem):
        return verdict_page(visit)
    return start_page(visit)


@pages.post("/check", again=start_page, takes_a_file=True)
def verdict_page(visit: Visit) -> Response:
    if is_typed(visit):
        return _one(visit, *judge_typed(visit))
    try:
        batch = batch_of(visit, upload_of(visit))
    except Problem as problem:
        if problem.code not in _FOR_THE_REVIEW:
            raise
        visit.refusal = problem
        return visit.page("not_judged", grades=grades_in(visit.catalogue), count=1)
    if batch.count > 1 and not visit.fields.get("index"):
        return _many(visit, batch)
    report, request = judge_one(batch, _index(visit, batch))
    if isinstance(report, RefusedReport):
        visit.refusal = Problem(422, report.error.code, report.error.detail, report.error.errors)
        return visit.page("not_judged", grades=grades_in(visit.catalogue), count=batch.count)
    return _one(visit, _with_particulars(report, request), report, batch.count)


def _index(visit: Visit, batch: Batch) -> int:
    text = visit.fields.get("index") or "0"
    if not (text.isdecimal() and len(text) < 9 and int(text) < batch.count):
        raise invalid("invalid_value", "/index", "The file has no such report.")
    return int(text)


def _with_particulars(report: JudgedReport, request: BareRequest | None) -> NewReport:
    """Unchecked, as a batch gives them: a mistyped IMO number does not hold up a verdict."""
    assert request
    given: dict[str, Any] = {
        name: text for name, text in report.particulars.items() if name in Particulars.model_fields and text
    }
    given["delivery_date"] = None
    with suppress(ValueError, Problem):
        given["delivery_date"] = date.fromisoformat(str(report.particulars["delivery_date"]))
    with suppress(Problem):
        given["delivery"] = checked(DeliveredFuel, report.delivery or {})
    return NewReport.model_construct(**dict(request) | given)


def _one(visit: Visit, request: NewReport, evaluation: Evaluation, count: int = 1) -> Response:
    return visit.page(
        "verdict",
        verdict=shown(visit.catalogue, evaluation, request.labelled()),
        report=request,
        assessment=_worth(visit, request, evaluation),
        unread=evaluation.unread if isinstance(evaluation, JudgedReport) else (),
        is_typed=is_typed(visit),
        count=count,
        grades=grades_in(visit.catalogue),
    )


def _worth(visit: Visit, request: NewReport, evaluation: Evaluation) -> ClaimAssessment | None:
    """With the figures that were typed over the file's. A fault in them leaves the verdict standing."""
    stated = request.delivery.model_dump(exclude_none=True) if request.delivery else {}
    try:
        details = checked(ClaimDetails, {"delivery": stated | _delivery_typed(visit)})
    except Problem as problem:
        visit.refusal = problem
        return None
    return assess_judged(
        visit.catalogue,
        request.model_copy(update={"delivery": details.delivery}),
        evaluation,
        terms_for(visit),
    )


def _delivery_typed(visit: Visit) -> dict[str, object]:
    return {
        name.removeprefix("delivery."): text
        for name, text in visit.fields.items()
        if name.startswith("delivery.") and text.strip()
    }


def _many(visit: Visit, batch: Batch) -> Response:
    rows = []
    for index, report in enumerate(judge_batch(batch)):
        if isinstance(report, JudgedReport):
            headline, summary = headline_of(report), report.summary
        else:
            headline, summary = Headline("Not judged", "bad"), report.error.detail
        rows.append(
            _Row(
                index,
                report.sample or f"Row {report.row}",
                report.particulars.get("vessel"),
                headline,
                summary,
            )
        )
    rows.sort(key=lambda row: _WORST_FIRST.index(row.headline.tone))
    return visit.page(
        "many",
        rows=rows[:_MOST_LISTED],
        count=batch.count,
        tally=Counter(row.headline.words for row in rows),
        grades=grades_in(visit.catalogue),
    )


@pages.post("/check/download", again=_as_it_was, takes_a_file=True)
def download(visit: Visit) -> Response:
    if is_typed(visit):
        request, evaluation = judge_typed(visit)
        return evaluation_download(visit.catalogue, evaluation, "pdf", request.labelled())
    batch = batch_of(visit, upload_of(visit))
    if (format := visit.fields.get("format")) in ("csv", "xlsx"):
        return sheet_download(verdict_sheet(judge_batch(batch)), format)
    report, bare = judge_one(batch, _index(visit, batch))
    if isinstance(report, RefusedReport):
        raise Problem(422, report.error.code, report.error.detail, report.error.errors)
    return evaluation_download(visit.catalogue, report, "pdf", _with_particulars(report, bare).labelled())


@keyed_pages.post("/check/store", again=_as_it_was, takes_a_file=True)
def store(visit: Visit) -> Response:
    """With `claim`, a single report's claim is made too."""
    delivery = checked(ClaimDetails, {"delivery": _delivery_typed(visit)}).delivery
    if is_typed(visit):
        report, said = visit.write(store_report, visit.catalogue, judge_typed(visit)[0]).id, _STORED
    else:
        done = _imported(visit)
        if done.changed:
            return visit.page("changed", done=done)
        if done.reports > 1:
            said = f"Stored: {counted(done.stored + done.amended, 'report')}."
            if done.unchanged:
                return visit.go_to("/reports", f"{said} You held {done.unchanged:,} already.")
            return visit.go_to(f"/reports?import_id={done.id}", said)
        report, said = str(done.items[0].id), "You hold this report already." if done.unchanged else _STORED
    if "claim" not in visit.fields:
        return visit.go_to(f"/reports/{report}", said)
    with visit.database.reading() as session:
        claim = claim_on(session, report)
    if claim:
        return visit.go_to(f"/claims/{claim}", f"{said} This is its claim.")
    claim = visit.write(open_claim, visit.catalogue, NewClaim(report=report, delivery=delivery)).id
    return visit.go_to(f"/claims/{claim}", f"{said} Its claim is ready, and nothing has been sent.")


def _imported(visit: Visit) -> Import:
    require_writing(visit.who)
    upload, on_change = upload_of(visit), visit.given(_Storing).on_change
    importing = imports.Importing(
        visit.database, visit.who, batch_of(visit, upload), upload, on_change=on_change
    )
    with importing.or_nothing():
        deque(importing.check(), maxlen=0)
        return visit.write(imports.store_import, importing, may_repeat=True)
