"""Making a claim from a stored report, and keeping it up to date. Each change is an event in its chain."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from typing import TypeVar

from pydantic import BaseModel
from sqlalchemy import Select, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.claims import reminders
from app.claims.assessing import assess, lateness
from app.claims.schemas import (
    Claim,
    ClaimAssessment,
    ClaimDetails,
    ClaimStatus,
    Cost,
    LinkedDispute,
    NewClaim,
    NewCost,
    NoticeGiven,
    Outcome,
    SuppliersAnswer,
)
from app.claims.state import State, view_of
from app.claims.tables import ClaimRow
from app.contract_terms.applying import SavedTerms
from app.contract_terms.service import saved_terms
from app.disputes import service as disputes
from app.evaluations.answers import Evaluation
from app.evaluations.schemas import EvaluationRequest
from app.evaluations.service import evaluate_under_terms
from app.events import chain
from app.events.schemas import Event
from app.platform.clock import now, today
from app.platform.paging import Page, PageRequest
from app.platform.problems import conflict, invalid, not_found
from app.platform.tables import Json, new_id
from app.reports.schemas import NewReport, Report
from app.reports.service import current_report, get_report, hold_reports
from app.reports.tables import ClaimedRow

__all__ = [
    "add_cost",
    "amend_claim",
    "assess_claim",
    "assess_judged",
    "claim_on",
    "events_of",
    "get_claim",
    "list_claims",
    "open_claim",
    "open_claims",
    "record_answer",
    "record_notice",
    "record_outcome",
    "remove_cost",
]

M = TypeVar("M", bound=BaseModel)
MOST_COSTS = 50


def assess_claim(catalogue: Catalogue, request: NewReport, saved: SavedTerms) -> ClaimAssessment:
    request, evaluation = evaluate_under_terms(catalogue, request, saved)
    assessment = assess_judged(catalogue, request, evaluation, saved)
    assessment.warnings += evaluation.warnings
    return assessment


def assess_judged(
    catalogue: Catalogue, request: EvaluationRequest, evaluation: Evaluation, saved: SavedTerms
) -> ClaimAssessment:
    """For a report that has its evaluation already."""
    assessment = assess(
        catalogue, request, evaluation, saved.applied(request.supplier, request.contract_terms)
    )
    if any(each.supported is not False and each.characteristics for each in assessment.heads):
        assessment.warnings[:0] = lateness(assessment.heads, None)
    return assessment


def open_claim(session: Session, caller: Caller, catalogue: Catalogue, request: NewClaim) -> Claim:
    hold_reports(session, caller.id)
    report = current_report(session, caller, request.report, "/report")
    if existing := claim_on(session, report.id):
        raise conflict("already_claimed", f"This report has a claim already: {existing}.", "/report")
    given = ClaimDetails(**{name: getattr(request, name) for name in ClaimDetails.model_fields})
    state = _worked_out(session, caller, catalogue, report, given)
    for place, cost in enumerate(request.costs):
        _add(state, cost, f"/costs/{place}")
    row = ClaimRow(id=new_id("clm"), organisation_id=caller.id, created_at=now())
    claimed = ClaimedRow(claim_id=row.id, report_id=report.id)
    _save(session, row, claimed, state, "opened", request.model_dump(mode="json", exclude_unset=True))
    return get_claim(session, caller, row.id)


def amend_claim(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, changes: ClaimDetails
) -> Claim:
    """Work the heads out again, from the report's latest amendment and today's saved terms."""
    with _changing(session, caller, id, "amended", changes) as state:
        _require_open(state)
        report = get_report(session, caller, session.get_one(ClaimedRow, id).report_id)
        new = _worked_out(session, caller, catalogue, report, _over(state.given, changes, keeps_nulls=True))
        has_money = state.costs or (state.answer and state.answer.offered)
        if has_money and new.currency != state.currency and (new.currency or new.assessment.heads[0].amount):
            detail = f"This claim has amounts in {state.currency}, and money is never converted."
            raise invalid(
                "other_currency", "/delivery/currency", f"{detail} Give the price in {state.currency}."
            )
        state.report, state.given, state.details, state.assessment = (
            report.id,
            new.given,
            new.details,
            new.assessment,
        )
        state.currency = state.currency if has_money else new.currency
    return get_claim(session, caller, id)


def add_cost(session: Session, caller: Caller, id: str, cost: NewCost) -> Claim:
    with _changing(session, caller, id, "cost_added", cost) as state:
        _require_open(state)
        _add(state, cost, "")
    return get_claim(session, caller, id)


def remove_cost(session: Session, caller: Caller, id: str, cost_id: str) -> Claim:
    cost = next((each for each in get_claim(session, caller, id).costs if each.id == cost_id), None)
    if cost is None:
        raise not_found("cost")
    with _changing(session, caller, id, "cost_removed", cost) as state:
        _require_open(state)
        state.costs = [each for each in state.costs if each != cost]
    return get_claim(session, caller, id)


def record_notice(session: Session, caller: Caller, id: str, notice: NoticeGiven) -> Claim:
    with _changing(session, caller, id, "notice_recorded", notice) as state:
        state.notice_date = notice.date and _past_day(state, notice.date)
        running = [each.id for each in disputes.disputes_of_claims(session, [id])]
        disputes.record_notice(session, caller, running, state.notice_date)
    return get_claim(session, caller, id)


def record_answer(session: Session, caller: Caller, id: str, answer: SuppliersAnswer) -> Claim:
    with _changing(session, caller, id, "answer_recorded", answer) as state:
        currency = _in_currency(state, answer.offered, answer.currency, "")
        state.answer = answer.model_copy(update={"date": _past_day(state, answer.date), "currency": currency})
    return get_claim(session, caller, id)


def record_outcome(session: Session, caller: Caller, id: str, outcome: Outcome) -> Claim:
    with _changing(session, caller, id, "closed", outcome) as state:
        if outcome.result == "paid" and outcome.recovered is None:
            raise invalid("missing_field", "/recovered", "Give the amount that was paid.")
        currency = _in_currency(state, outcome.recovered, outcome.currency, "")
        state.outcome = outcome.model_copy(
            update={"date": _past_day(state, outcome.date), "currency": currency}
        )
    return get_claim(session, caller, id)


def get_claim(session: Session, caller: Caller, id: str) -> Claim:
    return _views(session, caller, [_row(session, caller, id)])[0]


def list_claims(
    session: Session, caller: Caller, status: ClaimStatus | None, paging: PageRequest
) -> Page[Claim]:
    query = _own(caller).where(ClaimRow.status == status) if status else _own(caller)
    rows, cursor = paging.of_rows(session, query, ClaimRow.number)
    return Page(items=_views(session, caller, rows), next_cursor=cursor)


def open_claims(session: Session, caller: Caller) -> list[Claim]:
    return _views(session, caller, session.scalars(_own(caller).where(ClaimRow.status != "closed")).all())


def claim_on(session: Session, report: str) -> str | None:
    return session.scalar(select(ClaimedRow.claim_id).where(ClaimedRow.report_id == report))


def events_of(session: Session, caller: Caller, id: str) -> list[Event]:
    return [
        chain.shown(each, unsealed=True)
        for each in chain.chains_of(session, [_row(session, caller, id).id])[id]
    ]


def _worked_out(
    session: Session, caller: Caller, catalogue: Catalogue, report: Report, given: ClaimDetails
) -> State:
    shared = {
        name: getattr(report, name) for name in ClaimDetails.model_fields.keys() & Report.model_fields.keys()
    }
    details = _over(ClaimDetails(**shared | {"delivery_date": report.delivery_date or report.date}), given)
    terms = saved_terms(session, caller).applied(details.supplier, details.contract_terms)
    as_claimed = report.model_copy(update={name: getattr(details, name) for name in shared})
    assessment = assess(catalogue, as_claimed, report.evaluation, terms)
    assessment.warnings += terms.warnings("response_days")
    details = details.model_copy(update={"contract_terms": terms.terms})
    return State(
        report=report.id, given=given, details=details, assessment=assessment, currency=assessment.currency
    )


def _over(base: M, changes: M, keeps_nulls: bool = False) -> M:
    """`base` with the changes, field by field. With `keeps_nulls`, a null that was sent clears its field."""
    merged = {}
    for name, new in changes:
        old = getattr(base, name)
        if isinstance(new, BaseModel) and old is not None:
            merged[name] = _over(old, new, keeps_nulls)
        elif new is not None or (keeps_nulls and name in changes.model_fields_set):
            merged[name] = new
    return base.model_copy(update=merged)


def _add(state: State, cost: NewCost, pointer: str) -> None:
    if len(state.costs) >= MOST_COSTS:
        raise conflict("too_many_costs", f"A claim holds {MOST_COSTS} costs. Put some of them together.")
    _in_currency(state, cost.amount, cost.currency, pointer)
    state.costs.append(Cost(id=new_id("cst"), description=cost.description, amount=f"{cost.amount:f}"))


def _in_currency(state: State, amount: Decimal | None, currency: str | None, pointer: str) -> str | None:
    """The claim's currency, which the first amount sets if the claim has no money in it yet."""
    if not amount:
        return state.currency
    if state.currency is None:
        if state.details.delivery and state.details.delivery.price_per_tonne:
            detail = "The price has no currency yet. Amend the claim with `delivery.currency` first."
            raise invalid("missing_field", f"{pointer}/currency", detail)
        if currency is None:
            raise invalid(
                "missing_field", f"{pointer}/currency", "Give the currency: the claim has none yet."
            )
        state.currency = currency
    if currency not in (None, state.currency):
        detail = f"This claim is in {state.currency}, and money is never converted. Give the amount in that."
        raise invalid("other_currency", f"{pointer}/currency", detail)
    return state.currency


def _past_day(state: State, day: date | None) -> date:
    """Tomorrow is allowed, since it is today east of Greenwich."""
    day, delivered = day or today(), state.details.delivery_date
    if day > today() + timedelta(1):
        raise invalid("invalid_date", "/date", f"{day} is still to come. Record it once it has happened.")
    if delivered and day < delivered:
        raise invalid("invalid_date", "/date", f"{day} is before the delivery, on {delivered}.")
    return day


def _require_open(state: State) -> None:
    if state.outcome:
        raise conflict(
            "claim_closed", "This claim is closed. Only its dates, answer and outcome can be corrected."
        )


@contextmanager
def _changing(session: Session, caller: Caller, id: str, event: str, request: BaseModel) -> Iterator[State]:
    # Before the events' lock, in the order of an amendment that moves the claim.
    hold_reports(session, caller.id)
    row = _row(session, caller, id, lock=True)
    state = State.model_validate(row.state)
    yield state
    given = request.model_dump(mode="json", exclude_unset=True)
    _save(session, row, session.get_one(ClaimedRow, id), state, event, given)


def _save(
    session: Session, row: ClaimRow, claimed: ClaimedRow, state: State, event: str, given: Json
) -> None:
    row.state, row.status, row.updated_at = state.model_dump(mode="json"), state.status, now()
    recovered = state.outcome.recovered if state.outcome else None
    was_made = state.notice_date or state.answer or recovered
    claimed.currency, claimed.recovered = state.currency, f"{recovered or 0:.2f}"
    claimed.claimed = state.priced if was_made else "0.00"
    session.add_all([row, claimed])
    data = {"report": state.report, "status": state.status, "total": state.total, "currency": state.currency}
    chain.append(session, row.id, f"claim.{event}", row.organisation_id, [row.organisation_id], data, given)
    reminders.queue_for(session, row, state)


def _own(caller: Caller) -> Select[ClaimRow]:
    return select(ClaimRow).where(ClaimRow.organisation_id == caller.id)


def _row(session: Session, caller: Caller, id: str, lock: bool = False) -> ClaimRow:
    query = _own(caller).where(ClaimRow.id == id)
    row = session.scalar(query.with_for_update() if lock else query)
    if row is None:
        raise not_found("claim")
    return row


def _views(session: Session, caller: Caller, rows: Sequence[ClaimRow]) -> list[Claim]:
    ids = [row.id for row in rows]
    reports = {
        e.claim_id: e.report_id
        for e in session.scalars(select(ClaimedRow).where(ClaimedRow.claim_id.in_(ids)))
    }
    linked: dict[str | None, list[LinkedDispute]] = {id: [] for id in ids}
    for each in disputes.disputes_named(
        session, caller, [e.id for e in disputes.disputes_of_claims(session, ids)]
    ):
        terms = each.terms
        linked[each.claim].append(
            LinkedDispute(
                id=each.id,
                status=each.status,
                verdict=each.verdict,
                characteristic=terms.characteristic,
                name=terms.name,
                settlement=each.settlement.note if each.settlement and each.status == "settled" else None,
            )
        )
    return [view_of(row, reports[row.id], linked[row.id]) for row in rows]
