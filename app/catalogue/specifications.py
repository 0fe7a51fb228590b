"""Specifications and regulations: limits, and the conditions that they apply under."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app.catalogue.entries import Draft, Entry, FuelType, Names, absent
from app.catalogue.methods import ConstantPrecision
from app.engine.margins import Side
from app.engine.rounding import digits
from app.engine.verdict import contract as engine
from app.engine.verdict.contract import Appearance as Appearance
from app.engine.verdict.contract import LimitKind as LimitKind
from app.engine.verdict.contract import Season as Season
from app.engine.verdict.contract import SulphurArea as SulphurArea
from app.platform.errors import InvalidValue
from app.platform.fields import Day, Model, Number, Prose, Text


class ResultTest(Model):
    """A condition on another result of the same report, in that characteristic's unit."""

    characteristic: Text
    below: Number | None = None
    above: Number | None = None

    @model_validator(mode="after")
    def _has_one_threshold(self) -> Self:
        if (self.below is None) == (self.above is None):
            raise InvalidValue("invalid_condition", "Give either `below` or `above`.")
        return self


class Condition(Model):
    """When a limit holds. Every part that is given must be true."""

    season: Season | None = None
    appearance: Annotated[tuple[Appearance, ...], Field(max_length=3)] = Field(
        (), description="Any of these."
    )
    sulphur_area: SulphurArea | None = None
    from_date: Day | None = None
    before_date: Day | None = None
    result: ResultTest | None = None

    @model_validator(mode="after")
    def _dates_are_in_order(self) -> Self:
        if self.from_date and self.before_date and self.from_date >= self.before_date:
            raise InvalidValue("invalid_condition", "`from_date` must be earlier than `before_date`.")
        return self

    def compiled(self) -> engine.Condition:
        result = engine.ResultTest(**dict(self.result)) if self.result else None
        return engine.Condition(
            self.season, self.appearance, self.sulphur_area, self.from_date, self.before_date, result
        )

    def __str__(self) -> str:
        return str(self.compiled())


class Exclusions(Model):
    """For a model with `min` and `max`: either may leave out its own value, also when written as `<12.5`."""

    min_exclusive: bool | None = Field(
        None, exclude_if=absent, description="Whether a result of exactly `min` is past the limit."
    )
    max_exclusive: bool | None = Field(
        None, exclude_if=absent, description="The same for `max`. Writing it as `<12.5` sets this."
    )

    @model_validator(mode="before")
    @classmethod
    def _read_signs(cls, given: object) -> object:
        for side, sign in (("min", ">"), ("max", "<")):
            if isinstance(given, dict) and isinstance(text := given.get(side), str) and text.startswith(sign):
                is_exclusive = not text.startswith(f"{sign}=")
                given = given | {side: text.lstrip(f"{sign}="), f"{side}_exclusive": is_exclusive or None}
        return given

    @model_validator(mode="after")
    def _excludes_a_figure(self) -> Self:
        for side in self.exclusive_sides():
            if getattr(self, "min", None) == getattr(self, "max", None) is not None:
                raise InvalidValue("invalid_limit", "These limits leave no value between them.", f"/{side}")
            if getattr(self, side) is None:
                raise InvalidValue(
                    "invalid_limit", f"Give the `{side}` that this excludes.", f"/{side}_exclusive"
                )
        return self

    def exclusive_sides(self) -> frozenset[Side]:
        flags: dict[Side, bool | None] = {"min": self.min_exclusive, "max": self.max_exclusive}
        return frozenset(side for side, is_exclusive in flags.items() if is_exclusive)


class Limit(Exclusions):
    """A minimum, a maximum or both, on one characteristic."""

    characteristic: Text
    min: Number | None = None
    max: Number | None = None
    unit: Text | None = Field(None, description="The characteristic's own unit if left out.")
    written_in: Text | None = Field(
        None,
        exclude_if=absent,
        description="Set by the service, to the unit that a limit was given in before it was converted.",
    )
    methods: Names = Field((), description="The methods that the specification names; the first is assumed.")
    method: Text | None = Field(None, exclude_if=absent, description="Short for `methods` with one entry.")
    precision: ConstantPrecision | None = Field(
        None, description="Agreed r and R, used in place of a method's."
    )
    kind: LimitKind = Field(
        "limit",
        description="`statutory`: the law sets the figure. `indicator`: counts only in a combination. "
        "`report`: must be reported, with no limit. `notice`: worth a warning, but fails nothing.",
    )
    when: Condition | None = Field(None, description="The limit holds only then.")
    required_when: Condition | None = Field(
        None, description="The limit always holds, but the test may be left out at other times."
    )
    note: Prose | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        has_figure = self.min is not None or self.max is not None
        if self.kind in ("statutory", "report"):
            if has_figure:
                raise InvalidValue(
                    "invalid_limit", f"A `{self.kind}` entry takes no `min` or `max`.", "/kind"
                )
        elif not has_figure:
            raise InvalidValue("invalid_limit", "Give a `min`, a `max` or both.")
        if self.min is not None and self.max is not None and self.min > self.max:
            detail = f"The minimum {digits(self.min)} is above the maximum {digits(self.max)}."
            raise InvalidValue("min_above_max", detail, "/min")
        return self

    def in_force(self, day: date) -> bool:
        return self.when is None or self.when.compiled().covers(day)


Limits = Annotated[tuple[Limit, ...], Field(max_length=100)]


class Combination(Model):
    """A fault that is present only when several indicators are past their limits together."""

    id: Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,59}$")]
    name: Text
    all_of: Annotated[
        tuple[Annotated[tuple[Text, ...], Field(min_length=1, max_length=10)], ...],
        Field(min_length=1, max_length=10),
    ] = Field(description="Groups of characteristics. The fault needs one from every group.")


class SpecificationDraft(Draft):
    kind = "specification"

    name: Text = Field(description="For a standard's grade: `STANDARD:EDITION GRADE`.")
    based_on: Text | None = Field(
        None, description="A specification to start from. Its limits are copied, and `limits` change them."
    )
    fuel_type: FuelType | None = None
    source: Prose | None = Field(None, description="Where the limits were taken from.")
    provenance: Literal["seen", "recalled", "user_supplied"] = Field(
        "user_supplied", description="`seen` in a public restatement, or `recalled` and not confirmed."
    )
    from_report: bool | None = Field(
        None,
        description="Whether the limits are those printed on one laboratory report. Answers then say so.",
    )
    clear_and_bright: bool | None = Field(None, description="Whether the sample must be clear and bright.")
    limits: Limits = ()
    combinations: Annotated[tuple[Combination, ...], Field(max_length=10)] = ()
    note: Prose | None = None


class Specification(Entry, SpecificationDraft):
    """One grade of one edition, or a contract's own limits."""


class RegulationDraft(Draft):
    kind = "regulation"

    source: Prose
    limits: Limits


class Regulation(Entry, RegulationDraft):
    """Statutory limits, by area and date."""
