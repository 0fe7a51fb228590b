"""What a run of deliveries says of a supplier: its spread, whether it is steady, and what to expect of the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import erfc, fsum, sqrt
from typing import Literal

from app.engine.margins import Side
from app.engine.precision import R_IN_SIGMAS, Spread

__all__ = [
    "LEAST_DELIVERIES",
    "Control",
    "Scatter",
    "Signal",
    "control_of",
    "mean_and_variance",
    "probability_given_record",
    "process_sd",
    "scatter_of",
]

Signal = Literal["above_control_limit", "below_control_limit", "run"]
LEAST_DELIVERIES = 10
"""Fewer say too little of a spread: with ten it is known only to about a quarter of itself [ours]."""
_RANGE_IN_SIGMAS, _LONG_RUN, _SIGMAS = 1.128, 8, 3


@dataclass(frozen=True, slots=True)
class Scatter:
    """A test's standard deviation, in two parts."""

    varying: float
    """What differs from one result of the record to the next."""
    shared: float
    """What all of them have in common, and so cannot be seen in the record or averaged away."""


def scatter_of(spread: Spread, is_one_laboratory: bool) -> Scatter:
    """Several laboratories' results vary by R / 2.77. One's vary by r / 2.77, and share its bias [ours]."""
    whole = float(spread.R / R_IN_SIGMAS)
    if not is_one_laboratory:
        return Scatter(whole, 0.0)
    varying = min(whole, float((spread.r or 0) / R_IN_SIGMAS))
    return Scatter(varying, sqrt(whole**2 - varying**2))


def mean_and_variance(values: Sequence[float]) -> tuple[float, float]:
    """Of at least two values, with n - 1."""
    if min(values) == max(values):
        return values[0], 0.0
    mean = fsum(values) / len(values)
    return mean, fsum((value - mean) ** 2 for value in values) / (len(values) - 1)


def process_sd(variance: float, test: Scatter) -> float:
    """Return the batches' own standard deviation: the root of the results' variance less the test's.

    It is at least half of the results' own [ours]. Results that vary hardly more than the test should are more
    likely from a test that scatters less than its R says, than from batches that do not vary.

    >>> process_sd(25.0, Scatter(4.0, 0.0)), process_sd(16.0, Scatter(4.0, 0.0))
    (3.0, 2.0)
    """
    return sqrt(max(variance - test.varying**2, variance / 4))


@dataclass(frozen=True, slots=True)
class Control:
    centre: float
    lower: float
    upper: float
    signals: tuple[Signal | None, ...]
    """For each value."""


def control_of(values: Sequence[float], least_sigma: float = 0.0) -> Control:
    """Return Shewhart's chart of individual values [recalled].

    Its limits are the mean ± 3 σ, with σ the mean moving range / 1.128, or `least_sigma` if results that are
    rounded to a coarse step make that smaller. The eighth value in a row on one side of the mean signals a run.
    """
    centre, _ = mean_and_variance(values)
    moving_range = fsum(abs(second - first) for first, second in pairwise(values)) / (len(values) - 1)
    reach = _SIGMAS * max(moving_range / _RANGE_IN_SIGMAS, least_sigma)
    signals: list[Signal | None] = []
    run, last = 0, 0.0
    for value in values:
        offset = value - centre
        run, last = run + 1 if offset * last > 0 else 1, offset
        if abs(offset) > reach:
            signals.append("above_control_limit" if offset > 0 else "below_control_limit")
        else:
            signals.append("run" if run >= _LONG_RUN and abs(offset) > least_sigma else None)
    return Control(centre, centre - reach, centre + reach, tuple(signals))


def probability_given_record(
    result: float,
    others: Sequence[float],
    limits: Mapping[Side, float],
    test: Scatter,
    least_sigma: float = 0.0,
) -> float | None:
    """Return the probability that the true value is within the limits, given the result and the `others` [ours].

    The others give a normal prior, as in JCGM 106: their mean, and the batches' variance plus that of the mean.
    The result moves it by the share prior / (prior + test). At most half of their variance is put down to the test.
    Whatever of the test's variance they do not show is taken as a bias that they all share, and is added back.
    None with too few others; or for a result over 3 σ from them, which is evidence that this batch is of another kind.
    """
    if len(others) < LEAST_DELIVERIES:
        return None
    mean, variance = mean_and_variance(others)
    variance = max(variance, least_sigma**2)
    if abs(result - mean) > _SIGMAS * sqrt(variance):
        return None
    noise = min(test.varying**2, variance / 2)
    prior, bias = variance - noise + variance / len(others), test.varying**2 - noise + test.shared**2
    share = prior / (prior + noise) if noise else 1.0
    centre, sd = mean + share * (result - mean), sqrt(share * noise + bias)
    outside = fsum(
        erfc((limit - centre if side == "max" else centre - limit) / sd / sqrt(2)) / 2
        for side, limit in limits.items()
    )
    return max(0.0, 1 - outside)
