"""How precise the tests behind a run of deliveries were, by the methods that their reports name."""

from collections.abc import Sequence
from decimal import Decimal
from math import sqrt
from statistics import fmean

from app.catalogue.index import Catalogue
from app.engine.precision import Band, Equation, Precision, Spread
from app.engine.records import Scatter, scatter_of
from app.engine.rounding import last_digit
from app.evaluations.answers import Finding
from app.evaluations.lookup import choices
from app.spelling.values import PLAIN
from app.suppliers.deliveries import Delivery

__all__ = ["half_step", "scatter_at_the_limit", "scatter_in"]


def scatter_in(catalogue: Catalogue, deliveries: Sequence[Delivery], level: float, is_one: bool) -> Scatter:
    """The mean of the tests' variances at a level. A test with no precision counts as exact, so that none is lost."""
    parts = []
    for each in deliveries:
        precision = _precision(catalogue, each.finding, each)
        scatter = scatter_of(precision.nearest(Decimal(repr(level))), is_one) if precision else None
        parts.append(scatter or scatter_at_the_limit(each.finding, is_one) or Scatter(0.0, 0.0))
    return Scatter(sqrt(fmean(e.varying**2 for e in parts)), sqrt(fmean(e.shared**2 for e in parts)))


def scatter_at_the_limit(finding: Finding, is_one: bool) -> Scatter | None:
    """By r and R at the nearer limit, as the plain probability of conformity takes them."""
    limits = [each for each in (finding.min, finding.max) if each and each.R]
    if not limits:
        return None
    nearer = min(limits, key=lambda each: abs(Decimal(each.limit) - Decimal(finding.value or 0)))
    r, R = Decimal(nearer.r) if nearer.r else None, Decimal(nearer.R1 or nearer.R or 0)
    return scatter_of(Spread(r, R, Band(Equation(R)), in_range=True), is_one)


def half_step(catalogue: Catalogue, deliveries: Sequence[Delivery], characteristic: str) -> float:
    """Half of the step in which a characteristic was reported: a difference below it may be only rounding."""
    steps = []
    for each in deliveries:
        finding = each.finding_on(characteristic)
        if finding and finding.value and PLAIN.fullmatch(finding.value):
            precision = _precision(catalogue, finding, each)
            resolution = precision.resolution if precision else None
            rounding = resolution.step if resolution and not resolution.figures else None
            steps.append(
                (precision.step if precision else None) or rounding or last_digit(Decimal(finding.value))
            )
    return float(min(steps, default=0)) / 2


def _precision(catalogue: Catalogue, finding: Finding, delivery: Delivery) -> Precision | None:
    method, fuel_type = finding.method, delivery.report.evaluation.fuel_type
    if method is None or method.id is None or finding.characteristic not in catalogue.characteristics:
        return None
    return choices(catalogue, finding.characteristic, method.name, None, fuel_type)[0].precision
