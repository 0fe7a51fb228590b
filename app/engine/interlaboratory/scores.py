"""A laboratory's scores against an assigned value (IMEP-22; ISO 13528)."""

from dataclasses import dataclass
from decimal import Decimal
from math import hypot
from typing import Literal

Rating = Literal["satisfactory", "questionable", "unsatisfactory"]

R_IN_SIGMAS = 2.8
"""As IMEP-22 rounds it."""
_ROOT_3 = Decimal(3).sqrt()


@dataclass(frozen=True, slots=True)
class Reference:
    """What a result is scored against. Whatever is None leaves out the scores that need it."""

    value: float | None
    sigma: float | None
    standard_uncertainty: float | None
    expanded_uncertainty: float | None


@dataclass(frozen=True, slots=True)
class Scores:
    z: float | None = None
    z_prime: float | None = None
    zeta: float | None = None
    en: float | None = None


def standard_uncertainty(expanded: Decimal, coverage_factor: Decimal | None) -> Decimal:
    """u = U / k. With no k, U is taken as the half-width of a rectangular distribution."""
    return expanded / (coverage_factor or _ROOT_3)


def scores_of(value: float, standard: float | None, expanded: float | None, reference: Reference) -> Scores:
    """The deviation over σ_pt (z); σ_pt and u_X (z'); u and u_X (zeta); U and U_X (En), each in quadrature."""
    if reference.value is None:
        return Scores()
    deviation = value - reference.value

    def over(first: float | None, second: float | None) -> float | None:
        scale = None if first is None or second is None else hypot(first, second)
        return deviation / scale if scale else None

    return Scores(
        over(reference.sigma, 0),
        over(reference.sigma, reference.standard_uncertainty),
        over(standard, reference.standard_uncertainty),
        over(expanded, reference.expanded_uncertainty),
    )


def to_one_decimal(score: float) -> float:
    """Halves go to even, as they stand in decimal and not in binary.

    >>> to_one_decimal(2.0500000000000003), to_one_decimal(2.051)
    (2.0, 2.1)
    """
    return round(Decimal(f"{score:.9f}").scaleb(1)) / 10


def rating(
    score: float | None, satisfactory: int = 2, questionable: int = 3, rounded: bool = True
) -> Rating | None:
    """Rate a score as it is printed, to one decimal [source]; or unrounded [seen]. For En, both bounds are 1.

    >>> rating(-3.045), rating(-3.045, rounded=False)
    ('questionable', 'unsatisfactory')
    """
    if score is None:
        return None
    size = abs(to_one_decimal(score) if rounded else round(score, 9))
    if size <= satisfactory:
        return "satisfactory"
    return "questionable" if size <= questionable else "unsatisfactory"
