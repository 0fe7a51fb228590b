"""What a round's analysis takes and answers."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.catalogue.methods import ConstantPrecision
from app.engine.interlaboratory.scores import Rating
from app.engine.notes import Caveat
from app.evaluations.answers import MethodUsed
from app.evaluations.schemas import Written
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Model, Number, PositiveNumber, Text
from app.platform.openapi import added_values
from app.proficiency.study_schemas import (
    HomogeneityCheck,
    HomogeneityStudy,
    ReferenceValue,
    ReferenceValueRequest,
    StabilityCheck,
    StabilityStudy,
)

MOST_RESULTS = 20_000
Censoring = Literal["exclude", "at_limit", "half_limit"]
RoundFuel = Annotated[
    Literal["distillate", "residual", "petrol"], Field(json_schema_extra=added_values("petrol"))
]


class Uncertain(Model):
    uncertainty: Number | None = Field(None, description="The expanded uncertainty U, as reported.")
    coverage_factor: PositiveNumber | None = Field(None, description="k. Without it, u = U / sqrt(3).")

    @model_validator(mode="after")
    def _is_not_negative(self) -> Self:
        if self.uncertainty is not None and self.uncertainty < 0:
            raise InvalidValue("invalid_number", "An uncertainty cannot be negative.", "/uncertainty")
        return self


class AssignedValue(Uncertain):
    value: Number


class Measurement(Uncertain):
    value: Written = Field(description="A number, a bound such as `<14`, or `n/a`.")
    technique: Text | None = None
    method: Text | None = Field(None, description="Checked against its range, if we hold it.")
    conditions: Annotated[dict[Text, Number], Field(max_length=30)] = Field(
        {}, description="As set, by name."
    )
    unit: Text | None = Field(None, description="Of the value and its uncertainty, if not the round's.")
    answers: Annotated[
        dict[Text, Text], Field(max_length=20, json_schema_extra={"additionalProperties": {"type": "string"}})
    ] = Field({}, description="To the round's `questions`, by name. Only the organiser sees them.")


class LaboratoryResult(Measurement):
    laboratory: Text


class Range(Model):
    """Both ends are included."""

    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise InvalidValue("min_above_max", "The minimum is above the maximum.", "/min")
        return self

    def holds(self, value: Decimal) -> bool:
        return (self.min is None or value >= self.min) and (self.max is None or value <= self.max)


class PermittedCondition(Range):
    name: Text


class RoundQuestion(Model):
    name: Text = Field(description="Short, since each result's `answers` and a file's heading go by it.")
    text: Text | None = Field(None, description="The question in full.")
    choices: Annotated[tuple[Text, ...], Field(max_length=30)] = Field(
        (), description="Any text if left out."
    )


class GrubbsOptions(Model):
    sides: int = Field(2, ge=1, le=2)
    alpha: float = Field(0.05, ge=0.0001, le=0.5)
    exclude: bool = Field(
        False, description="Leave the outliers out of the statistics. They are still scored."
    )


class Scoring(Model):
    """How one sample's results are scored."""

    characteristic: Text | None = None
    unit: Text | None = Field(None, description="Of every figure here. The characteristic's own if left out.")
    method: Text | None = Field(None, description="Its R / 2.8 is the default `sigma_pt`.")
    fuel_type: RoundFuel | None = None
    precision: ConstantPrecision | None = Field(
        None, description="R in the round's unit, in place of a method's."
    )
    assigned_value: AssignedValue | None = Field(None, description="The robust mean if left out.")
    sigma_pt: PositiveNumber | None = Field(
        None, description="Otherwise the method's R / 2.8, or the robust SD."
    )
    uncertainty_range: Range | None = Field(None, description="Where a plausible standard uncertainty lies.")
    censored: Censoring = Field(
        "exclude", description="How `<` and `>` results enter the statistics. They are never scored."
    )
    grubbs: GrubbsOptions = GrubbsOptions()
    bandwidth: PositiveNumber | None = Field(None, description="Of the density. 0.9 s* n^-0.2 if left out.")
    conditions: Annotated[tuple[PermittedCondition, ...], Field(max_length=30)] = ()
    methods: Annotated[tuple[Text, ...], Field(max_length=10)] = Field(
        (), description="In place of `method`, or beside it. The widest R of them all is used."
    )
    round_scores: bool = Field(
        True, description="Whether a score is rounded to one decimal before it is rated."
    )
    questions: Annotated[tuple[RoundQuestion, ...], Field(max_length=20)] = Field(
        (), description="Asked with each result. The scores are then given by answer."
    )
    homogeneity: HomogeneityStudy | None = None
    stability: StabilityStudy | None = None
    reference_value: ReferenceValueRequest | None = Field(
        None, description="In place of `assigned_value`. Parts that it leaves out come from the two studies."
    )

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        if self.assigned_value and self.reference_value:
            detail = "Give either `assigned_value` or `reference_value`."
            raise InvalidValue("conflicting_field", detail, "/reference_value")
        if self.methods and self.precision:
            raise InvalidValue("conflicting_field", "Give either `methods` or `precision`.", "/methods")
        if len({each.name.casefold() for each in self.questions}) < len(self.questions):
            raise InvalidValue("duplicate_field", "Each question needs a name of its own.", "/questions")
        return self


class AnalysisRequest(Scoring):
    results: Annotated[tuple[LaboratoryResult, ...], Field(min_length=1, max_length=MOST_RESULTS)]


class Score(Answer):
    """One laboratory's result and scores. A score is null where what it needs is missing."""

    laboratory: str
    value: str | None
    scored: bool = Field(description="False for a bound, or for no result.")
    uncertainty: str | None
    coverage_factor: str | None
    technique: str | None
    standard_uncertainty: float | None
    uncertainty_in_range: bool | None
    z: float | None = None
    z_prime: float | None = None
    zeta: float | None = None
    en: float | None = None
    z_rating: Rating | None = None
    z_prime_rating: Rating | None = None
    zeta_rating: Rating | None = None
    en_rating: Rating | None = None
    explanation: str = ""
    warnings: list[Caveat]
    reported: str | None = Field(
        None, description="As it was sent, if `value` was converted to the round's unit."
    )
    answers: dict[str, str] = Field({}, description="To the round's questions.")


class Counts(Answer):
    satisfactory: int
    questionable: int
    unsatisfactory: int


class Shares(Answer):
    satisfactory: float | None
    questionable: float | None
    unsatisfactory: float | None


class Summary(Answer):
    z: Counts
    z_prime: Counts
    zeta: Counts
    en: Counts
    uncertainty_in_range: int
    satisfactory_z_and_zeta: int
    satisfactory_on_all_three: int = Field(description="z, zeta and the uncertainty check.")


class RatingShares(Answer):
    """Of the laboratories that have each score."""

    z: Shares
    z_prime: Shares
    zeta: Shares
    en: Shares


class Location(Answer):
    """Robust figures need three results."""

    n: int = Field(description="Results that entered the statistics.")
    mean: float | None
    standard_deviation: float | None
    robust_mean: float | None
    robust_standard_deviation: float | None


class TechniqueStatistics(Location):
    technique: str


class GrubbsResult(Answer):
    critical_value: float | None
    limit: float | None = Field(description="The critical value times the SD, in the first pass.")
    outliers: list[str] = Field(description="From every pass.")
    sides: int
    alpha: float
    exclude: bool = Field(False, description="Whether they were left out of the other statistics.")


class DensityPoint(Answer):
    value: float
    density: float


class Assigned(Answer):
    value: float
    standard_uncertainty: float | None
    expanded_uncertainty: float | None
    source: Literal["reference", "robust_mean"]


class Reproducibility(Answer):
    round: float | None = Field(description="2.8 s*.")
    method: float | None = Field(description="The method's R at the assigned value.")
    ratio: float | None
    explanation: str | None


class MethodCompared(Answer):
    method: MethodUsed
    R: float | None = Field(description="At the assigned value. Null outside the method's range.")


class Consensus(Answer):
    """The laboratories' robust mean against the reference value."""

    difference: float
    standard_uncertainty: float = Field(description="Of the difference.")
    agrees: bool | None = Field(
        description="Within twice that. Null if the reference value has no uncertainty."
    )
    explanation: str


class AnswerGroup(Answer):
    """The scored laboratories that gave one answer to one question."""

    question: str
    answer: str | None = Field(description="Null for those that gave none.")
    laboratories: int
    z: Counts
    share_satisfactory: float | None
    median_z: float | None
    median: float


class Statistics(Location):
    """What the results say, whatever they are scored against."""

    median: float | None
    mean_deviation: float | None = Field(description="The mean distance from the mean.")
    beyond_one_sd: int | None
    share_beyond_one_sd: float | None
    grubbs: GrubbsResult
    density_mode: float | None
    bandwidth: float | None
    techniques: list[TechniqueStatistics]
    density: list[DensityPoint]
    variance: float | None = Field(None, description="The square of `standard_deviation`.")

    @model_validator(mode="after")
    def _with_variance(self) -> Self:
        self.variance = None if self.standard_deviation is None else self.standard_deviation**2
        return self


class Analysis(Statistics):
    characteristic: str | None
    unit: str | None
    method: MethodUsed | None
    assigned_value: Assigned | None
    sigma_pt: float | None
    sigma_pt_source: Literal["given", "method", "robust"] | None
    reproducibility: Reproducibility
    summary: Summary
    shares: RatingShares
    warnings: list[Caveat]
    scores: list[Score]
    round_scores: bool = True
    methods: list[MethodCompared] = Field([], description="Where there were several. `method` is the widest.")
    consensus: Consensus | None = None
    homogeneity: HomogeneityCheck | None = None
    stability: StabilityCheck | None = None
    reference_value: ReferenceValue | None = None
    by_answer: list[AnswerGroup] = Field([], description="In a stored round, for the organiser alone.")
