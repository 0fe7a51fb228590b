"""Results that are known only within bounds, such as '<0.01' or '>70'."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from app.engine.margins import Side
from app.engine.rounding import digits

INFINITY = Decimal("Infinity")


@dataclass(frozen=True, slots=True)
class Span:
    """Every value from `low` to `high`. An end is infinite where the laboratory gave none."""

    low: Decimal
    high: Decimal
    strict: bool = False
    """Whether the finite end is left out, as in '<' against '≤'."""

    def __str__(self) -> str:
        if not self.low.is_finite() and not self.high.is_finite():
            return "unbounded"
        if not self.low.is_finite():
            return f"{'<' if self.strict else '≤'}{digits(self.high)}"
        if not self.high.is_finite():
            return f"{'>' if self.strict else '≥'}{digits(self.low)}"
        return f"{digits(self.low)} to {digits(self.high)}"


Value = Decimal | Span


def as_span(value: Value) -> Span:
    return value if isinstance(value, Span) else Span(value, value)


def may_be_past(value: Value, side: Side, limit: Decimal) -> bool:
    low, high = (value.low, value.high) if isinstance(value, Span) else (value, value)
    return high > limit if side == "max" else low < limit


def is_surely_past(value: Value, side: Side, limit: Decimal) -> bool:
    span = as_span(value)
    gap = span.low - limit if side == "max" else limit - span.high
    return gap > 0 or (gap == 0 and span.strict)


def covering(values: Sequence[Value]) -> Span:
    """The narrowest span that holds all the values, for repeats that cannot be averaged."""
    spans = [as_span(value) for value in values]
    if len(set(spans)) == 1:
        return spans[0]
    return Span(min(span.low for span in spans), max(span.high for span in spans))


def add_amounts(first: Value, second: Value) -> Value:
    """The sum of two amounts, neither of which can be negative: 5 and '<1' give 5 to 6."""
    if isinstance(first, Decimal) and isinstance(second, Decimal):
        return first + second
    a, b = as_span(first), as_span(second)
    low = max(a.low, Decimal(0)) + max(b.low, Decimal(0))
    high = a.high + b.high
    return Span(-INFINITY, high, a.strict or b.strict) if not low and high.is_finite() else Span(low, high)
