"""What a supplier should blend to, given how much its batches vary and that no test is exact [ours]."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import erfc, hypot, sqrt
from statistics import NormalDist

from app.engine.margins import Bound, Side
from app.engine.precision import R_IN_SIGMAS, Precision
from app.engine.rounding import Resolution

__all__ = ["Edge", "chance_past", "claim_edge", "marpol_edge", "own_test_edge", "targets_for", "true_edge"]

_HAIR = Decimal("1e-18")
_MARPOL_STEP = Decimal("0.01")
_STEPS = 100


@dataclass(frozen=True, slots=True)
class Edge:
    """The unrounded value past which something happens, and the standard deviation of what is held against it."""

    side: Side
    at: float
    sd: float

    @property
    def outward(self) -> int:
        return 1 if self.side == "max" else -1


def claim_edge(bound: Bound, process_sd: float) -> Edge:
    """A claim follows when the recipient's rounded result passes Y: at Y + step / 2, with sqrt(process_sd² + σ²)."""
    assert bound.margins
    at = _halfway_to_the_next(bound.margins.recipient, bound.resolution, upward=bound.side == "max")
    return Edge(bound.side, at, hypot(process_sd, bound.margins.sigma))


def own_test_edge(bound: Bound, process_sd: float) -> Edge:
    """The supplier's own rounded result gets no margin. It fails past X, or at X if the limit excludes it."""
    assert bound.margins
    at = _halfway_to_the_next(
        bound.limit, bound.resolution, upward=(bound.side == "max") != bound.is_exclusive
    )
    return Edge(bound.side, at, hypot(process_sd, bound.margins.sigma))


def true_edge(bound: Bound, process_sd: float) -> Edge:
    return Edge(bound.side, float(bound.limit), process_sd)


def marpol_edge(limit: Decimal, precision: Precision, process_sd: float) -> Edge:
    """MARPOL's delivered sample fails when the mean of two results, to two decimals, is past the limit [seen]."""
    sigma = float(precision.nearest(limit).reproducibility_of_mean(2) / R_IN_SIGMAS)
    return Edge("max", float(limit + _MARPOL_STEP / 2), hypot(process_sd, sigma))


def chance_past(edges: Sequence[Edge], target: float) -> float:
    """Return the probability of passing one of the edges, for batches that are normal about the target.

    On an edge it is a half even with no spread, since any real spread would make it so.

    >>> round(chance_past([Edge("max", 0.535, 0.02)], 0.495), 4)
    0.0228
    """
    chance = 0.0
    for edge in edges:
        room = edge.outward * (edge.at - target)
        chance += erfc(room / edge.sd / sqrt(2)) / 2 if edge.sd else (room < 0) + (room == 0) / 2
    return min(chance, 1.0)


def targets_for(edges: Sequence[Edge], risk: float) -> dict[Side, float]:
    """Return, for each limit, the target nearest to it whose chance of a claim is at most `risk`.

    For one limit that is Y + step / 2 - z(1 - risk) × sqrt(process_sd² + σ²). With two, a claim on the other side
    counts as well, and the answer is empty if no target is safe enough.
    """
    z = NormalDist().inv_cdf(1 - risk)
    alone = {edge.side: edge.at - edge.outward * z * edge.sd for edge in edges}
    if len(edges) == 1:
        return alone
    safest = _lowest_point(lambda target: chance_past(edges, target), *sorted(edge.at for edge in edges))
    if chance_past(edges, safest) > risk:
        return {}
    return {
        side: _last_where(lambda target: chance_past(edges, target) <= risk, safest, unsafe)
        for side, unsafe in alone.items()
    }


def _halfway_to_the_next(value: Decimal, resolution: Resolution | None, upward: bool) -> float:
    """Where a result stops being rounded to `value`. With significant figures, the step changes at a power of ten."""
    assert resolution
    step = resolution.step
    if resolution.figures:
        beside = value + _HAIR if upward else value - _HAIR
        step = Decimal(1).scaleb(beside.adjusted() - resolution.figures + 1)
    return float(value + step / 2 if upward else value - step / 2)


def _lowest_point(function: Callable[[float], float], low: float, high: float) -> float:
    for _ in range(_STEPS):
        left, right = low + (high - low) / 3, high - (high - low) / 3
        at_left, at_right = function(left), function(right)
        low, high = (left if at_left >= at_right else low), (right if at_left <= at_right else high)
    return (low + high) / 2


def _last_where(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    for _ in range(_STEPS):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
    return inside
