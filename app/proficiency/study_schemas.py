"""What the studies of a test material take and answer: homogeneity, stability and a reference value."""

from decimal import Decimal
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from app.engine.notes import Caveat
from app.engine.rounding import digits
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Model, Number, PositiveNumber, Text
from app.platform.problems import quoted

__all__ = [
    "Contribution",
    "HomogeneityCheck",
    "HomogeneityRequest",
    "HomogeneityStudy",
    "ReferenceValue",
    "ReferenceValueRequest",
    "StabilityCheck",
    "StabilityPoint",
    "StabilityStudy",
    "TestedItem",
    "Trend",
]


def _not_negative(number: Decimal) -> Decimal:
    if number < 0:
        raise InvalidValue("invalid_number", f"This cannot be negative, and {digits(number)} is.")
    return number


NotNegative = Annotated[Number, AfterValidator(_not_negative)]
_Label = Annotated[
    Text, BeforeValidator(lambda given: str(given) if type(given) in (int, Decimal) else given)
]
_Place = Annotated[int, Field(ge=0, le=10**9)]


class TestedItem(Model):
    item: _Label = Field(description="Its name or number, such as a bottle's.")
    values: Annotated[tuple[Number, ...], Field(min_length=1, max_length=20)]
    filled: _Place | None = Field(
        None,
        description="Its place in the order of filling. Otherwise the items' numbers, or their order here.",
    )
    tested: Annotated[tuple[_Place, ...], Field(max_length=20)] = Field(
        (), description="Each value's place in the order of testing, to look for a drift in the instrument."
    )


class HomogeneityStudy(Model):
    """Items drawn from the batch at random, each tested at least twice in one laboratory."""

    items: Annotated[tuple[TestedItem, ...], Field(max_length=500)]

    @model_validator(mode="after")
    def _can_be_analysed(self) -> Self:
        if len(self.items) < 2:
            raise InvalidValue("too_few_results", "Give at least two items. Ten are usual.", "/items")
        if all(len(item.values) < 2 for item in self.items):
            detail = "Test each item at least twice, so that the test's scatter can be told from the items'."
            raise InvalidValue("too_few_results", detail, "/items")
        seen = set()
        has_filled = any(item.filled is not None for item in self.items)
        has_tested = any(item.tested for item in self.items)
        for place, item in enumerate(self.items):
            if item.item.casefold() in seen:
                detail = f"{quoted(item.item)} stands twice. Give all its results in one `values`."
                raise InvalidValue("duplicate_sample", detail, f"/items/{place}/item")
            seen.add(item.item.casefold())
            if has_filled and item.filled is None:
                raise InvalidValue(
                    "missing_field", "Give this for every item, or none.", f"/items/{place}/filled"
                )
            if has_tested and len(item.tested) != len(item.values):
                detail = "Give one place for each value of every item, or none."
                raise InvalidValue("missing_field", detail, f"/items/{place}/tested")
        return self


class HomogeneityRequest(HomogeneityStudy):
    sigma_pt: PositiveNumber = Field(description="The standard deviation that the round is scored by.")


class Trend(Answer):
    slope: float = Field(description="For each place in the order.")
    standard_error: float
    significant: bool = Field(description="At 95 %.")


class HomogeneityCheck(Answer):
    sufficient: bool | None = Field(
        description="Whether `between_item_sd` is at most `criterion`. Null in a round that has no sigma_pt."
    )
    explanation: str
    between_item_sd: float
    within_item_sd: float
    criterion: float | None = Field(description="0.3 sigma_pt.")
    standard_uncertainty: float = Field(
        description="For a reference value: `between_item_sd`, or what the test's scatter could hide if that is more."
    )
    mean: float
    items: int
    results: int
    outlying_means: list[str] | None = Field(
        description="By Grubbs' test at 5 %. Null with under three items."
    )
    outlying_spreads: list[str] | None = Field(
        description="By Cochran's test at 1 %. Null unless each item has the same number of results."
    )
    normality_p_value: float | None = Field(description="Of the items' means, by Shapiro and Wilk's test.")
    filling_trend: Trend | None
    testing_trend: Trend | None
    warnings: list[Caveat]


class StabilityPoint(Model):
    day: NotNegative = Field(description="Days in storage.")
    value: Number


class StabilityStudy(Model):
    results: Annotated[tuple[StabilityPoint, ...], Field(max_length=2000)]
    shelf_life_days: PositiveNumber

    @model_validator(mode="after")
    def _has_a_slope(self) -> Self:
        if len(self.results) < 3 or len({float(each.day) for each in self.results}) < 2:
            raise InvalidValue(
                "too_few_results", "Give at least three results, on at least two days.", "/results"
            )
        return self


class StabilityCheck(Answer):
    significant: bool = Field(description="Whether the slope differs from zero at 95 %.")
    explanation: str
    slope: float = Field(description="The change in a day.")
    slope_standard_error: float
    standard_uncertainty: float = Field(description="The shelf life times the slope's standard error.")
    change_over_shelf_life: float
    intercept: float
    shelf_life_days: float
    results: int
    warnings: list[Caveat]


class ReferenceValueRequest(Model):
    """A value, with the standard uncertainties of its parts in the same unit."""

    value: Number
    characterisation: NotNegative = Field(description="Of measuring the value.")
    homogeneity: NotNegative | None = Field(None, description="In a round, its own study's if left out.")
    stability: NotNegative | None = Field(None, description="Left out if it is negligible.")


class Contribution(Answer):
    source: str
    standard_uncertainty: float
    share: float | None = Field(description="Of the variance.")


class ReferenceValue(Answer):
    value: str
    uncertainty: float = Field(
        description="Expanded. It is not rounded; `explanation` has it as it is quoted."
    )
    coverage_factor: int
    standard_uncertainty: float
    explanation: str
    contributions: list[Contribution]
    warnings: list[Caveat]
