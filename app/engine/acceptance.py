"""Acceptance limits for an agreed risk (ASTM D3244), and the width that a specification needs (ISO 4259)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import sqrt
from statistics import NormalDist

from app.engine.margins import Side
from app.engine.notes import Caveat
from app.engine.precision import R_IN_SIGMAS, Precision
from app.engine.rounding import digits, shown, significant

_NORMAL = NormalDist()


@dataclass(frozen=True, slots=True)
class AcceptanceLimit:
    side: Side
    limit: Decimal
    R: Decimal
    sigma: float
    """Of the mean of the laboratories' results."""
    acceptance: Decimal
    is_exclusive: bool = False
    """Whether the specification leaves out the limit's own value, as in '< 12.5'."""

    @property
    def is_strict(self) -> bool:
        """Whether a mean of exactly AL fails. It does only where AL is itself an exclusive limit [ours]."""
        return self.is_exclusive and self.acceptance == self.limit

    def holds(self, value: Decimal) -> bool:
        if value == self.acceptance:
            return not self.is_strict
        return value < self.acceptance if self.side == "max" else value > self.acceptance

    def __str__(self) -> str:
        return digits(significant(self.acceptance, 8))


def acceptance_limits(
    limits: Mapping[Side, Decimal],
    precision: Precision,
    probability: float,
    laboratories: int,
    results: int = 1,
    exclusive: Collection[Side] = (),
) -> tuple[AcceptanceLimit, ...]:
    """AL = S + D σ / sqrt(N), with σ = R / 2.77 at the limit S and D the normal quantile of the probability.

    That is the probability of accepting a product whose true value is S. A minimum mirrors it.
    Where each laboratory gives the mean of several `results`, R1 stands for R [source].
    """
    found = []
    for side, limit in limits.items():
        spread = precision.nearest(limit)
        sigma = float(spread.reproducibility_of_mean(results) / R_IN_SIGMAS) / sqrt(laboratories)
        outward = Decimal(f"{_NORMAL.inv_cdf(probability) * sigma:.15g}")
        acceptance = limit + outward if side == "max" else limit - outward
        found.append(AcceptanceLimit(side, limit, spread.R, sigma, acceptance, side in exclusive))
    return tuple(found)


def crossing(limits: Sequence[AcceptanceLimit]) -> tuple[Caveat, ...]:
    at = {each.side: each for each in limits}
    if len(at) < 2 or at["min"].acceptance <= at["max"].acceptance:
        return ()
    detail = (
        f"The acceptance limits cross: the lower, {at['min']}, is above the upper, {at['max']}, so no result "
        "can be accepted. Widen the specification, raise the probability of acceptance, or use more "
        "laboratories or a more precise method."
    )
    return (Caveat("limits_cross", detail),)


def chance_of_acceptance(true_value: float, limits: Sequence[AcceptanceLimit]) -> float:
    """The operating characteristic. Each limit keeps its own σ, so the curve passes through P there."""
    rejected = 0.0
    for each in limits:
        past = (true_value - float(each.acceptance)) / each.sigma
        rejected += _NORMAL.cdf(past if each.side == "max" else -past)
    return max(0.0, 1 - rejected)


def curve_levels(limits: Sequence[AcceptanceLimit], steps: int = 20) -> list[Decimal]:
    """True values that show the whole of the curve's fall at each limit, the limit among them."""
    levels = {each.limit for each in limits}
    for each in limits:
        reach = (Decimal(4 * each.sigma * step / steps) for step in range(-steps, steps + 1))
        levels |= {significant(each.acceptance + offset, 7) for offset in reach}
    return sorted(levels)


@dataclass(frozen=True, slots=True)
class Width:
    """Both figures are None for a single limit with nothing to bound it on the other side."""

    adequate: bool
    width: Decimal | None
    required: Decimal | None
    explanation: str


def width_of(limits: Mapping[Side, Decimal], precision: Precision, natural_bound: Decimal | None) -> Width:
    """Two limits need 2 R(max) + 2 R(min) between them. One needs 2 R to its natural bound, 0 or 100 %."""
    ends = list(limits.values())
    required = sum((2 * precision.nearest(limit).R for limit in ends), Decimal(0))
    if len(ends) == 2:
        width, between, rule = abs(ends[0] - ends[1]), "between the limits", "2 R(max) + 2 R(min)"
    elif natural_bound is not None:
        width, between, rule = abs(ends[0] - natural_bound), f"from the limit to {natural_bound}", "2 R"
    else:
        return Width(True, None, None, "One limit with no natural bound leaves room for any method.")
    adequate = width >= required
    verdict = "wide enough" if adequate else "too narrow"
    explanation = (
        f"The specification is {verdict} for {precision.method}: there is {digits(width)} {between}, "
        f"and it needs {rule} = {shown(required, 3)}."
    )
    return Width(adequate, width, required, explanation)
