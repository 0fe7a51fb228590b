"""Field types shared by every request."""

import re
from datetime import date
from decimal import Decimal
from typing import Annotated, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    PlainSerializer,
    PlainValidator,
    StringConstraints,
    WithJsonSchema,
)

from app.engine.rounding import digits
from app.platform.errors import InvalidValue
from app.platform.problems import quoted

NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,3})?")
_COMMA_NUMBER = re.compile(r"[+-]?(?:0,[0-9]+|[0-9]+,(?:[0-9]{1,2}|[0-9]{4,}))")
_MOST_WHOLE_DIGITS, _MOST_DECIMALS = 9, 24


class Model(BaseModel):
    """A request or catalogue entry: unknown fields are refused, and nothing changes once read."""

    model_config = ConfigDict(extra="forbid", frozen=True, serialize_by_alias=True)


class Answer(BaseModel):
    """A response, which can be read straight from a row."""

    model_config = ConfigDict(from_attributes=True)

    def without_secrets(self) -> Self:
        """The answer as it may be kept for a retry."""
        return self


def bounded(number: Decimal) -> Decimal:
    """The number, if it is finite and of a size that a laboratory could report."""
    if not number.is_finite():
        raise InvalidValue("invalid_number", f"{number} is not a number that can be judged.")
    if number.adjusted() >= _MOST_WHOLE_DIGITS or int(number.as_tuple().exponent) < -_MOST_DECIMALS:
        detail = (
            f"A number has at most {_MOST_WHOLE_DIGITS} digits before the point and {_MOST_DECIMALS} after."
        )
        raise InvalidValue("invalid_number", detail)
    return number or abs(number)


def to_decimal(given: object) -> Decimal:
    """A JSON number or a string of digits, exactly. A decimal comma is read where it can only be one."""
    if isinstance(given, str):
        text = given.strip().replace("−", "-")
        if NUMBER.fullmatch(text) or _COMMA_NUMBER.fullmatch(text):
            return bounded(Decimal(text.replace(",", ".")))
        detail = f"{quoted(given)} is not a plain number. Write it like 0.50, with no thousands separator."
        raise InvalidValue("invalid_number", detail)
    if isinstance(given, Decimal | int | float) and not isinstance(given, bool):
        return bounded(Decimal(str(given)))
    raise InvalidValue("invalid_number", 'Expected a number, or a string such as "0.50".')


def _positive(number: Decimal) -> Decimal:
    if number <= 0:
        raise InvalidValue("invalid_number", f"This must be above zero, and {digits(number)} is not.")
    return number


def _iso_date(given: object) -> object:
    if isinstance(given, date) or (isinstance(given, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", given)):
        return given
    raise InvalidValue("invalid_date", "Write the date as YYYY-MM-DD: 03/04/2026 could be March or April.")


Number = Annotated[
    Decimal,
    PlainValidator(to_decimal),
    PlainSerializer(digits, return_type=str, when_used="json"),
    WithJsonSchema(
        {"anyOf": [{"type": "string", "pattern": r"^-?[0-9]{1,9}(\.[0-9]{1,24})?$"}, {"type": "number"}]}
    ),
]
PositiveNumber = Annotated[Number, AfterValidator(_positive)]
Day = Annotated[date, BeforeValidator(_iso_date)]

Text = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]*$"),
]
"""One line, such as a name."""
Prose = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=2000, pattern=r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f]*$"
    ),
]
"""A paragraph or a few."""


def _address(given: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_%+'-]+(\.[A-Za-z0-9_%+'-]+)*@[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)+", given):
        raise InvalidValue("invalid_email", "Give one plain address, such as claims@example.com.")
    return given


Email = Annotated[Text, AfterValidator(_address)]
