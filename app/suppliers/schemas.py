"""What a blend target and a supplier's record take and answer."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.engine.notes import Caveat
from app.engine.records import Signal
from app.engine.zones import Verdict, Zone
from app.evaluations.terms import FixedTerms, Terms
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Day, Model, Number, Text

__all__ = [
    "BlendRequest",
    "BlendTarget",
    "DeliveryPoint",
    "NoteLean",
    "ProcessEstimate",
    "RecordQuery",
    "ReportsWanted",
    "RiskPoint",
    "SupplierRecord",
    "TargetRisks",
]


def _not_negative(number: Decimal) -> Decimal:
    if number < 0:
        raise InvalidValue("invalid_number", "A standard deviation cannot be negative.")
    return number


class ReportsWanted(Model):
    """Which of your stored reports to use."""

    supplier: Text | None = None
    port: Text | None = None
    from_date: Day | None = Field(None, description="Delivered on or after.")
    to_date: Day | None = Field(None, description="Delivered on or before.")


class BlendRequest(Terms):
    process_sd: Annotated[Number, AfterValidator(_not_negative)] | None = Field(
        None,
        description="How much your batches' true values vary about their target, as a standard deviation. "
        "With a key, leave it out to have it estimated from your stored reports.",
    )
    claim_risk: float = Field(
        0.05, ge=0.000001, le=0.5, description="The share of deliveries on which you can accept a claim."
    )
    reports: ReportsWanted | None = Field(
        None, description="To narrow those that `process_sd` is estimated from."
    )


class TargetRisks(Answer):
    """The chances for one batch that is blended to a target."""

    claim: float = Field(description="That one result of the recipient's supports a claim.")
    truly_past_limit: float
    own_test_fails: float = Field(description="That one result of your own is past the limit.")
    marpol_fails: float | None = Field(
        description="That its MARPOL sample fails verification. Only for sulphur."
    )


class RiskPoint(TargetRisks):
    target: str


class ProcessEstimate(Answer):
    """How `process_sd` was found."""

    product: str
    deliveries: int
    mean: float
    results_sd: float
    test_sd: float = Field(description="Its square is taken out, but at least half of `results_sd` stays.")
    process_sd_upper: float = Field(description="What it is below with 95 % confidence.")


class BlendTarget(Answer):
    target_min: str | None = Field(
        description="Blend to at least this. Null with no minimum, or if none will do."
    )
    target_max: str | None = Field(description="Blend to at most this. It is never past the limit.")
    explanation: str
    at_target_min: TargetRisks | None
    at_target_max: TargetRisks | None
    claim_risk: float
    process_sd: float
    estimate: ProcessEstimate | None = Field(description="Null if you gave `process_sd`.")
    marpol_limit: str | None = Field(description="The one that `marpol_fails` is for.")
    warnings: list[Caveat]
    terms: FixedTerms
    curve: list[RiskPoint] = Field(description="The risks against the target.")


class RecordQuery(ReportsWanted):
    supplier: Text | None = Field(None, description="As your reports name it.", examples=["Example Bunkers"])
    report: Text | None = Field(
        None, description="In place of `supplier`: the record behind this report of yours."
    )
    product: Text | None = Field(
        None, description="One of the answer's `products`. Otherwise that of `report`, or the commonest."
    )


class DeliveryPoint(Answer):
    report: str = Field(description="Its id. Of several on one delivery note, the latest.")
    date: date
    vessel: str | None
    port: str | None
    value: str
    verdict: Verdict = Field(description="As it was given. The record never changes it.")
    zone: Zone | None
    probability_of_conformity: float | None = Field(description="Given this result alone.")
    probability_given_record: float | None = Field(
        description="Given the other deliveries too. Null with fewer than ten others, or if this is unlike them."
    )
    signal: Signal | None


class NoteLean(Answer):
    """The delivery notes' figure less the laboratory's, over the deliveries that have both."""

    characteristic: Literal["density_15", "sulphur"]
    deliveries: int
    leans: Literal["high", "low", "neither"] | None = Field(
        description="At 95 %. Null with too few deliveries."
    )
    mean_difference: float | None
    half_width: float | None = Field(description="Of its 95 % confidence interval.")
    explanation: str


class SupplierRecord(Answer):
    supplier: str
    characteristic: str
    name: str
    unit: str
    product: str | None = Field(description="The grade and limits that these deliveries share.")
    explanation: str
    deliveries: int
    mean: float | None
    standard_deviation: float | None
    process_sd: float | None = Field(description="With the test's own variance taken out.")
    lower_control_limit: float | None
    upper_control_limit: float | None
    steady: bool | None = Field(
        description="No `signal`, and no `failed_without_figure`. Null with fewer than ten."
    )
    min: str | None
    max: str | None
    delivery_notes: list[NoteLean]
    this_report: DeliveryPoint | None = Field(description="If you gave `report`.")
    failed_without_figure: int = Field(
        description="Results such as `>1.0`, which failed and cannot be charted."
    )
    products: dict[str, int] = Field(
        description="How many deliveries each has. Only one is charted at a time."
    )
    warnings: list[Caveat]
    points: list[DeliveryPoint] = Field(description="Oldest first.")
