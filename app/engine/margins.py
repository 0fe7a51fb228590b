"""The testing margins of ISO 4259 around one specification limit."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from app.engine.memory import remembered
from app.engine.precision import R_IN_SIGMAS, Precision, Spread
from app.engine.rounding import Resolution, digits, last_digit

Side = Literal["min", "max"]

CONFIDENCE_FACTOR = Decimal("0.59")
"""The one-sided 95 % boundary, as a share of R (CIMAC Guideline 02/2016, section 4)."""


@dataclass(frozen=True, slots=True)
class Margins:
    """The limits that stand either side of a specification limit, rounded as the method reports."""

    spread: Spread
    R1: Decimal
    sigma: float
    guidance: Decimal
    recipient: Decimal


@dataclass(frozen=True, slots=True)
class Bound:
    """One specification limit. It has no margins where no precision is held at that level."""

    side: Side
    limit: Decimal
    resolution: Resolution | None
    margins: Margins | None
    is_exclusive: bool = False
    """Whether the limit's own value is past it, as in '< 12.5'. The margins stay where they are [source]."""

    def holds(self, value: Decimal) -> bool:
        """Whether a value is within the bare limit."""
        if value == self.limit:
            return not self.is_exclusive
        return value < self.limit if self.side == "max" else value > self.limit

    def round(self, value: Decimal) -> Decimal:
        return self.resolution.round(value) if self.resolution else value


def bound(
    side: Side, limit: Decimal, precision: Precision | None, results: int = 1, is_exclusive: bool = False
) -> Bound:
    """A limit X with the recipient's limit X + 0.59 R1 and the guidance limit X - 0.59 R1.

    A minimum mirrors them. R is taken at the limit, and R1 allows for the number of results averaged.
    """
    # Keyed by the limit's text: 0.5 and 0.50 are equal as numbers, but differ in their last digit.
    return _bound(side, digits(limit), precision, results, is_exclusive)


@remembered
def _bound(side: Side, written: str, precision: Precision | None, results: int, is_exclusive: bool) -> Bound:
    limit = Decimal(written)
    if precision is None:
        return Bound(side, limit, None, None, is_exclusive)
    resolution = (precision.resolution or Resolution(last_digit(limit))).for_limit(limit)
    spread = precision.at(limit)
    if spread is None:
        return Bound(side, limit, resolution, None, is_exclusive)
    R1 = spread.reproducibility_of_mean(results)
    outward = CONFIDENCE_FACTOR * R1 if side == "max" else -CONFIDENCE_FACTOR * R1
    guidance, recipient = resolution.round(limit - outward), resolution.round(limit + outward)
    margins = Margins(spread, R1, float(R1 / R_IN_SIGMAS), guidance, recipient)
    return Bound(side, limit, resolution, margins, is_exclusive)


def nearer_bound(
    value: Decimal,
    limits: Mapping[Side, Decimal],
    precision: Precision,
    results: int = 1,
    exclusive: Collection[Side] = (),
) -> Bound:
    """Of a minimum and a maximum, the one that a value is further past, or else nearer to."""
    side = max(limits, key=lambda side: value - limits[side] if side == "max" else limits[side] - value)
    return bound(side, limits[side], precision, results, side in exclusive)


def with_sign(side: Side, figure: str, is_exclusive: bool | None) -> str:
    """A limit as it is written.

    >>> with_sign("max", "12.5", True), with_sign("min", "9.3", False)
    ('<12.5', '9.3')
    """
    return f"{'<' if side == 'max' else '>'}{figure}" if is_exclusive else figure
