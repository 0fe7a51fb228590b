"""What is stored of a claim, and how that reads today."""

from collections.abc import Sequence
from datetime import date

from pydantic import BaseModel

from app.claims.assessing import days_after, in_money, lateness, next_deadline, summary_of, total_of
from app.claims.rulings import heads_after, is_ended_by, next_after, rulings, told
from app.claims.schemas import (
    Claim,
    ClaimAssessment,
    ClaimDetails,
    ClaimStatus,
    Cost,
    LinkedDispute,
    Outcome,
    SuppliersAnswer,
)
from app.claims.tables import ClaimRow
from app.contract_terms.schemas import ContractTerms
from app.engine.notes import Caveat
from app.evaluations.delivered import DeliveredFuel
from app.platform.clock import today

__all__ = ["RESPONSE_DAYS", "State", "view_of"]

RESPONSE_DAYS = 14
"""For the supplier's answer, and for each turn of a dispute, where the contract gives none [ours]."""


class State(BaseModel):
    report: str
    given: ClaimDetails
    """What the user gave with the claim."""
    details: ClaimDetails
    """The same over the report's particulars and the saved terms."""
    assessment: ClaimAssessment
    currency: str | None = None
    costs: list[Cost] = []
    notice_date: date | None = None
    answer: SuppliersAnswer | None = None
    outcome: Outcome | None = None

    @property
    def status(self) -> ClaimStatus:
        if self.outcome or self.answer:
            return "closed" if self.outcome else "answered"
        return "notified" if self.notice_date else "draft"

    @property
    def total(self) -> str | None:
        return total_of(self.assessment.heads, (each.amount for each in self.costs))

    @property
    def priced(self) -> str:
        """The total, without any head that has no price yet."""
        heads = [each for each in self.assessment.heads if each.amount]
        return total_of(heads, (each.amount for each in self.costs)) or "0.00"

    @property
    def terms(self) -> ContractTerms:
        return self.details.contract_terms or ContractTerms()

    @property
    def answer_by(self) -> date | None:
        return days_after(self.notice_date, self.terms.response_days or RESPONSE_DAYS)


def view_of(row: ClaimRow, current_report: str, disputes: Sequence[LinkedDispute]) -> Claim:
    state = State.model_validate(row.state)
    if rulings(disputes):
        heads = list(heads_after(state.assessment.heads, disputes))
        summary = " ".join([*map(told, rulings(disputes).values()), summary_of(heads, state.currency)])
        state.assessment = state.assessment.model_copy(update={"heads": heads, "summary": summary})
    assessment, details = state.assessment, state.details
    is_timed = state.notice_date or state.status == "draft"
    warnings = [*(lateness(assessment.heads, state.notice_date) if is_timed else ()), *assessment.warnings]
    if current_report != state.report:
        detail = (
            f"The report was amended after this claim was made. Amend the claim to rest on {current_report}."
        )
        warnings.insert(0, Caveat("report_amended", detail))
    stands = {
        "currency": state.currency,
        "total": state.total,
        "notice_deadline": next_deadline(assessment.heads),
        "warnings": warnings,
        "seal_numbers": details.seal_numbers or (),
        "delivery": details.delivery or DeliveredFuel(),
        "contract_terms": state.terms,
    }
    return Claim(
        **dict(assessment) | dict(details) | stands,
        **{
            name: getattr(state, name)
            for name in ("report", "costs", "notice_date", "answer_by", "answer", "outcome")
        },
        id=row.id,
        status=state.status,
        explanation=_standing(state, disputes),
        disputes=list(disputes),
        created_at=row.created_at,
        updated_at=row.updated_at,
    )


def _standing(state: State, disputes: Sequence[LinkedDispute]) -> str:
    running = [each for each in disputes if each.is_running]
    if outcome := state.outcome:
        got = (
            f" {in_money(str(outcome.recovered), state.currency)} was recovered." if outcome.recovered else ""
        )
        what = "The fuel was replaced" if outcome.result == "replaced" else f"The claim was {outcome.result}"
        left = "".join(f" {told(each)} Closing the claim did not end it." for each in running)
        return f"{what} on {outcome.date}.{got}{left}"
    if disputes and state.status != "draft":
        return " ".join([*map(told, disputes), *([] if running else [next_after(disputes)])])
    if is_ended_by(disputes, state.assessment.heads):
        return " ".join([*map(told, disputes), next_after(disputes)])
    return " ".join([*map(told, disputes), _next_step(state)])


def _next_step(state: State) -> str:
    if answer := state.answer:
        said = (
            "asked for a test"
            if answer.position == "wants_a_test"
            else f"{answer.position.replace('_', ' ')} it"
        )
        offer = f", and offered {in_money(str(answer.offered), state.currency)}" if answer.offered else ""
        return f"On {answer.date} the supplier {said}{offer}. Record the outcome, or open a dispute."
    if state.notice_date:
        tense = "was" if state.answer_by and state.answer_by < today() else "is"
        return f"Notice was given on {state.notice_date}. The supplier's answer {tense} due by {state.answer_by}."
    deadline = next_deadline(state.assessment.heads)
    if deadline and deadline < today():
        return f"Notice was due by {deadline}. Send the letter now, and record the day that you did."
    return f"Send the letter{f' by {deadline}' if deadline else ''}, and record the day that you did."
