"""A laboratory's results in a dispute: figures, bounds such as '>70', or a sample that would not filter."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema

from app.engine.procedures.case import UNFILTERABLE, said
from app.engine.spans import Span, Value
from app.evaluations.terms import FixedTerms
from app.platform.errors import InvalidValue
from app.platform.fields import to_decimal
from app.platform.problems import invalid
from app.spelling.values import is_unfilterable, plainly, read_figure

__all__ = ["Values", "check_results", "read_value"]

_LONGEST = 60


def read_value(given: object) -> Value:
    if isinstance(given, Span):
        return given
    try:
        return to_decimal(given)
    except InvalidValue:
        if not isinstance(given, str) or len(given) > _LONGEST:
            raise
        if is_unfilterable(given):
            return UNFILTERABLE
        figure = read_figure(plainly(given))
        if not figure.sign or figure.unit or len(figure.numbers) > 1:
            raise
        return figure.value(figure.numbers[0])


_SCHEMA = {"anyOf": [{"type": "string"}, {"type": "number"}], "examples": ["0.52", ">70", "unfilterable"]}
_Result = Annotated[
    Value, PlainValidator(read_value), PlainSerializer(said, str, when_used="json"), WithJsonSchema(_SCHEMA)
]
Values = Annotated[tuple[_Result, ...], Field(max_length=30)]


def check_results(terms: FixedTerms, values: tuple[Value, ...], pointer: str) -> None:
    for place, value in enumerate(values):
        if value == UNFILTERABLE and not (terms.unfilterable_fails and terms.max is not None):
            raise invalid("invalid_number", f"{pointer}/{place}", "Only a sediment test can fail to filter.")
        ends = (value,) if isinstance(value, Decimal) else (value.low, value.high)
        for end in filter(Decimal.is_finite, ends):
            terms.check_result(end, f"{pointer}/{place}")
