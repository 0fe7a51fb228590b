"""Whether the items of a test material are alike: a one-way analysis of variance, and checks on its data."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import fsum, sqrt
from statistics import mean, variance

from scipy.special import fdtri

__all__ = ["SUFFICIENT_SHARE", "Spreads", "cochran_outlier", "normality_p_value", "spreads_of"]

SUFFICIENT_SHARE = 0.3
"""The items are alike enough if their standard deviation is at most this share of σ_pt [recalled]."""
Items = Sequence[Sequence[float]]


@dataclass(frozen=True, slots=True)
class Spreads:
    mean: float
    within: float
    """s_w, the standard deviation of results on one item."""
    between: float
    """s_s, that of the items themselves."""
    hidden: float
    """The largest s_s that the test's own scatter could hide."""


def spreads_of(items: Items) -> Spreads:
    """Split the scatter of g items, each tested m times, into that within and between items [recalled].

    s_w² is the mean variance within an item, and s_s² = max(0, s_x² - s_w² / m), where s_x is the standard deviation
    of the items' means. With unequal numbers of results n_i, the mean squares are weighted, and
    m = (N - Σ n_i² / N) / (g - 1). What could be hidden is sqrt(s_w² / m) × (2 / (N - g))^¼, as in ISO Guide 35.
    It needs two items, and one with two results.

    >>> spreads_of([[9.0, 11.0], [13.0, 15.0]]).between ** 2  # doctest: +NUMBER
    7.000
    """
    count, total = len(items), sum(map(len, items))
    grand = mean(value for item in items for value in item)
    within = fsum((len(item) - 1) * variance(item) for item in items if len(item) > 1) / (total - count)
    between = fsum(len(item) * (mean(item) - grand) ** 2 for item in items) / (count - 1)
    m = (total - sum(len(item) ** 2 for item in items) / total) / (count - 1)
    hidden = sqrt(within / m) * (2 / (total - count)) ** 0.25
    return Spreads(grand, sqrt(within), sqrt(max(0.0, (between - within) / m)), hidden)


def cochran_outlier(items: Items, alpha: float = 0.01) -> int | None:
    """Return the place of an item whose results scatter far more than the others' do, if there is one [recalled].

    Cochran's test: the largest variance, as a share of their sum, against 1 / (1 + (g - 1) / F), with F at
    1 - alpha / g. Every item must have the same number of results, and at least two.
    """
    variances, count, degrees = [variance(item) for item in items], len(items), len(items[0]) - 1
    critical = 1 / (1 + (count - 1) / float(fdtri(degrees, degrees * (count - 1), 1 - alpha / count)))
    return variances.index(max(variances)) if max(variances) > critical * fsum(variances) else None


def normality_p_value(values: Sequence[float]) -> float | None:
    """Return the p-value of Shapiro and Wilk's test, or None with fewer than three values or no spread."""
    from scipy.stats import shapiro  # here, since it takes a second to load

    low, high = min(values), max(values)
    if len(values) < 3 or low == high:
        return None
    return float(shapiro([(value - low) / (high - low) for value in values]).pvalue)
