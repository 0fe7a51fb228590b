import datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.contract_terms.schemas import ContractTerms
from app.disputes.schemas import OtherSide, Status
from app.engine.notes import Caveat
from app.engine.procedures.case import Procedure
from app.engine.zones import Verdict
from app.evaluations.delivered import Currency, DeliveredFuel
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Day, Model, Number, Prose, Text

__all__ = [
    "Claim",
    "ClaimAssessment",
    "ClaimDetails",
    "ClaimDispute",
    "ClaimStatus",
    "Cost",
    "Head",
    "HeadKind",
    "LinkedDispute",
    "NewClaim",
    "NewCost",
    "NoticeGiven",
    "Outcome",
    "SuppliersAnswer",
    "WorkItem",
    "WorkKind",
]

HeadKind = Literal["quality", "density", "water"]
WorkKind = Literal[
    "unclaimed_report", "notice_due", "answer_due", "outcome_due", "dispute_turn", "dispute_overdue"
]
ClaimStatus = Literal["draft", "notified", "answered", "closed"]


def _money(amount: Decimal) -> Decimal:
    if amount < 0 or amount != round(amount, 2):
        raise InvalidValue("invalid_number", "An amount is zero or more, with at most two decimals.")
    return round(amount, 2)


Money = Annotated[Number, AfterValidator(_money)]
_IN_ITS_CURRENCY = "The claim's if left out. Money is never converted."


class Head(Answer):
    """One ground of a claim."""

    kind: HeadKind
    supported: bool | None = Field(
        description="Whether the evidence supports it. Null if we cannot know yet."
    )
    tonnes: str | None = None
    amount: str | None = Field(
        None, description="For quality, the value of the fuel concerned: it is no loss."
    )
    notice_deadline: datetime.date | None = Field(None, description="The last day to give notice.")
    notice_days: int
    notice_days_assumed: bool
    explanation: str
    working: str = Field("", description="The part of `explanation` that is fit for a letter.")
    characteristics: list[str] = Field([], description="The findings that it rests on.")
    missing: list[str] = Field([], description="The fields that would settle it, or price it.")
    grey: list[str] = Field(
        [], description="Results past a limit but within the margin. They still need notice."
    )


class ClaimAssessment(Answer):
    summary: str
    verdict: Verdict = Field(description="The report's.")
    heads: list[Head]
    currency: str | None
    total: str | None = Field(description="The supported losses, and any costs. Null while one has no price.")
    notice_deadline: datetime.date | None = Field(description="The next of those that matter.")
    warnings: list[Caveat]


class ClaimDetails(Model):
    """What a claim needs and its report may lack. Each stands in for the report's own."""

    supplier: Text | None = None
    vessel: Text | None = None
    port: Text | None = None
    delivery_date: Day | None = None
    delivery_note: Text | None = None
    seal_numbers: Annotated[tuple[Text, ...], Field(max_length=20)] | None = Field(
        None, description="Of the sample that was tested."
    )
    delivery: DeliveredFuel | None = Field(None, description="Field by field.")
    contract_terms: ContractTerms | None = Field(None, description="Field by field.")
    further_request: Prose | None = Field(None, description="Added to what the letter asks for.")


class NewCost(Model):
    description: Text = Field(description="Such as debunkering, or the laboratory's fee.")
    amount: Money
    currency: Currency | None = Field(None, description=_IN_ITS_CURRENCY)


class Cost(Answer):
    id: str
    description: str
    amount: str


class NewClaim(ClaimDetails):
    report: Text = Field(description="The id of one of your stored reports.")
    costs: Annotated[tuple[NewCost, ...], Field(max_length=50)] = ()


class NoticeGiven(Model):
    date: Day | None = Field(
        description="The day that you gave notice. Null takes back one recorded by mistake."
    )


class SuppliersAnswer(Model):
    position: Literal["accepted", "partly_accepted", "rejected", "wants_a_test"]
    date: Day | None = Field(None, description="Today if left out.")
    offered: Money | None = None
    currency: Currency | None = Field(None, description=_IN_ITS_CURRENCY)
    note: Prose | None = None


class Outcome(Model):
    result: Literal["paid", "settled", "replaced", "rejected", "dropped"]
    recovered: Money | None = Field(None, description="In cash or as a credit.")
    currency: Currency | None = Field(None, description=_IN_ITS_CURRENCY)
    date: Day | None = Field(None, description="Today if left out.")
    note: Prose | None = None


class ClaimDispute(OtherSide):
    characteristic: Text
    procedure: Procedure | None = Field(
        None, description="If left out, the contract's; else ISO 4259 for an ISO 8217 grade."
    )
    delivery_note_seals: Annotated[tuple[Text, ...], Field(max_length=20)] = ()
    binding_sample: Text | None = Field(None, description="The sample that the contract makes binding.")


class LinkedDispute(Answer):
    id: str
    status: Status
    characteristic: str | None
    name: str = Field(description="The characteristic's.")
    verdict: Verdict
    settlement: str | None = Field(None, description="The terms, if the parties settled.")

    @property
    def is_running(self) -> bool:
        return self.status in ("proposed", "open")


class Claim(ClaimAssessment):
    id: str
    report: str = Field(description="The report that its heads were worked out from.")
    status: ClaimStatus
    explanation: str = Field(description="Where it stands, and what to do next.")
    supplier: str | None
    vessel: str | None
    port: str | None
    delivery_date: datetime.date | None
    delivery_note: str | None
    seal_numbers: list[str]
    delivery: DeliveredFuel
    contract_terms: ContractTerms = Field(description="With the saved ones that applied.")
    further_request: str | None
    costs: list[Cost]
    notice_date: datetime.date | None
    answer_by: datetime.date | None = Field(
        description="Once notice is given: when the supplier's answer is due."
    )
    answer: SuppliersAnswer | None
    outcome: Outcome | None
    disputes: list[LinkedDispute]
    created_at: datetime.datetime
    updated_at: datetime.datetime


class WorkItem(Answer):
    """One thing to do."""

    kind: WorkKind
    id: str = Field(description="Of the report, claim or dispute to act on.")
    report: str | None = None
    claim: str | None = None
    dispute: str | None = None
    due: datetime.date | None = Field(
        description="Null with no deadline, or no day of delivery to count from."
    )
    overdue: bool
    summary: str
    vessel: str | None
    supplier: str | None
