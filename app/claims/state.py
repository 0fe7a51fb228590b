"""What is stored of a claim, and how that reads today."""

from collections.abc import Iterator, Sequence
from datetime import date

from pydantic import BaseModel

from app.claims.assessing import days_after, in_money, live, next_deadline, total_of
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
from app.engine.notes import Caveat, listed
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
    assessment, details = state.assessment, state.details
    warnings = [*_lateness(state), *assessment.warnings]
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
        explanation=_standing(state),
        disputes=list(disputes),
        created_at=row.created_at,
        updated_at=row.updated_at,
    )


def _lateness(state: State) -> Iterator[Caveat]:
    if state.notice_date is None and state.status != "draft":
        return
    day = state.notice_date or today()
    late = [e for e in live(state.assessment.heads) if e.notice_deadline and e.notice_deadline < day]
    if late:
        lead = (
            f"Notice was given on {day}, after"
            if state.notice_date
            else "No notice is recorded, and it is past"
        )
        deadlines = listed(
            f"{e.notice_deadline} for {e.kind}" + " (assumed)" * e.notice_days_assumed for e in late
        )
        yield Caveat("late_notice", f"{lead} the deadline of {deadlines}. That part may be time-barred.")


def _standing(state: State) -> str:
    if outcome := state.outcome:
        got = (
            f" {in_money(str(outcome.recovered), state.currency)} was recovered." if outcome.recovered else ""
        )
        what = "The fuel was replaced" if outcome.result == "replaced" else f"The claim was {outcome.result}"
        return f"{what} on {outcome.date}.{got}"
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
