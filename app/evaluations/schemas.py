"""What a caller sends to have a laboratory's report judged."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, WithJsonSchema, model_validator

from app.catalogue.entries import FuelType
from app.catalogue.methods import ConstantPrecision
from app.catalogue.specifications import Appearance, Limits, Season, SulphurArea
from app.engine.rounding import digits
from app.engine.verdict.contract import SumMargin
from app.engine.zones import Party
from app.evaluations.particulars import Particulars
from app.platform.errors import InvalidValue
from app.platform.fields import Day, Model, Text, to_decimal
from app.spelling.values import read_appearance

MOST_LINES = 200


def _as_written(given: object) -> object:
    return given if isinstance(given, str) else digits(to_decimal(given))


Written = Annotated[
    str,
    StringConstraints(strip_whitespace=True, max_length=60, pattern=r"^[^\x00-\x1f\x7f]*$"),
    BeforeValidator(_as_written),
    WithJsonSchema({"anyOf": [{"type": "string", "maxLength": 60}, {"type": "number"}]}),
]
"""A result as the laboratory wrote it. A JSON number becomes its own digits."""


class Result(Model):
    """One line of a laboratory's report."""

    characteristic: Text = Field(description="Its id, or its name as on the report: `Density @ 15°C`, `MCR`.")
    value: Written | None = Field(None, description="As reported: `0.52`, `<0.01`, `>70`, `n/a`.")
    values: Annotated[tuple[Written, ...], Field(min_length=1, max_length=30)] | None = Field(
        None, description="In place of `value`: the same laboratory's repeats on the same sample."
    )
    unit: Text | None = Field(None, description="The characteristic's own unit if left out.")
    method: Text | None = Field(None, description="The test method. The specification's if left out.")
    precision: ConstantPrecision | None = Field(None, description="r and R, in place of the method's.")

    @model_validator(mode="after")
    def _has_a_value(self) -> Self:
        if (self.value is None) == (self.values is None):
            raise InvalidValue("invalid_value", "Give either `value` or `values`.", "/value")
        return self


class Circumstances(Model):
    """The facts of a delivery that limits can depend on."""

    fuel_type: FuelType | None = Field(None, description="Needed only where no grade says which it is.")
    season: Season | None = Field(None, description="The quality ordered, which sets the pour point.")
    sulphur_area: SulphurArea | None = Field(
        None, description="Where the fuel will be burnt. Brings in MARPOL's sulphur limit."
    )
    date: Day | None = Field(None, description="The day of delivery, for dated limits. Today if left out.")
    appearance: Annotated[Appearance, BeforeValidator(read_appearance)] | None = None
    party: Party = Field(
        "recipient",
        description="Whose result it is. A recipient's gets the testing margin; a supplier's none.",
    )
    aluminium_silicon_margin: SumMargin = Field(
        "simplified", description="`by_element` uses each element's R at its own measured value."
    )
    scrubber: bool = Field(False, description="The ship may lawfully burn fuel above MARPOL's sulphur limit.")


class BareRequest(Circumstances):
    """All of a request that its verdict depends on."""

    specification: Text | None = Field(None, description="The grade ordered, with its edition.")
    limits: Limits = Field((), description="The contract's limits. They add to the grade's or replace them.")
    results: Annotated[tuple[Result, ...], Field(max_length=MOST_LINES)]
    unknown_results: Literal["refuse", "set_aside"] = Field(
        "refuse", description="`set_aside` judges the rest of a report that has names we do not know."
    )

    @property
    def day(self) -> datetime.date | None:
        return self.date

    @model_validator(mode="after")
    def _has_something_to_meet(self) -> Self:
        if self.specification is None and not self.limits:
            raise InvalidValue("missing_field", "Give a `specification`, `limits` or both.", "/specification")
        return self


class EvaluationRequest(Particulars, BareRequest):
    """A laboratory's results, and what was ordered. The particulars are printed on its documents."""

    @property
    def day(self) -> datetime.date | None:
        return self.date or self.delivery_date

    @model_validator(mode="after")
    def _has_one_day_of_delivery(self) -> Self:
        if self.date and self.delivery_date and self.date != self.delivery_date:
            raise InvalidValue(
                "invalid_date", "`date` and `delivery_date` are the same day: give one.", "/date"
            )
        return self
