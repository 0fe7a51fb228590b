"""A straight line through some results, and whether their mean is more than chance. Importing this loads scipy."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, sqrt
from statistics import mean, stdev

from scipy.special import stdtrit

__all__ = ["Estimate", "Line", "line_through", "mean_of"]

_NOISE = 1e-13
"""The share of a value below which a residual comes only from binary arithmetic."""


@dataclass(frozen=True, slots=True)
class Estimate:
    """A figure with its standard error."""

    value: float
    standard_error: float
    degrees_of_freedom: int

    @property
    def half_width(self) -> float:
        """Of its 95 % confidence interval, by Student's t."""
        return float(stdtrit(self.degrees_of_freedom, 0.975)) * self.standard_error

    @property
    def is_significant(self) -> bool:
        """Whether that interval leaves out zero."""
        return abs(self.value) > self.half_width


@dataclass(frozen=True, slots=True)
class Line:
    slope: Estimate
    intercept: float


def line_through(xs: Sequence[float], ys: Sequence[float]) -> Line | None:
    """Return the least-squares line, or None with fewer than three points or only one x.

    The slope's standard error is sqrt(Σ residual² / (n - 2) / Σ (x - mean x)²).

    >>> line_through([0, 1, 2], [1.0, 3.0, 5.0]).slope.value
    2.0
    """
    if len(xs) < 3 or min(xs) == max(xs):
        return None
    middle_x, middle_y = mean(xs), mean(ys)
    points = [(x - middle_x, y - middle_y) for x, y in zip(xs, ys, strict=True)]
    squares = fsum(x * x for x, _ in points)
    slope = fsum(x * y for x, y in points) / squares
    scatter = sqrt(fsum((y - slope * x) ** 2 for x, y in points) / (len(points) - 2))
    error = scatter / sqrt(squares) if scatter > _NOISE * max(map(abs, ys)) else 0.0
    return Line(Estimate(slope, error, len(points) - 2), middle_y - slope * middle_x)


def mean_of(values: Sequence[float]) -> Estimate:
    """Return the mean of at least two values, with the standard error s / sqrt(n)."""
    return Estimate(mean(values), stdev(values) / sqrt(len(values)), len(values) - 1)
