"""Which of one laboratory's repeated results may be averaged (ISO 4259:2006, repeatability conditions)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from app.engine.notes import Caveat, listed
from app.engine.precision import Precision
from app.engine.rounding import digits, shown


@dataclass(frozen=True, slots=True)
class Screening:
    """Repeats after screening. `mean` is None when no two of them agree."""

    mean: Decimal | None
    accepted: tuple[Decimal, ...]
    rejected: tuple[Decimal, ...]
    explanation: str
    caveats: tuple[Caveat, ...] = ()


def mean_of(values: Sequence[Decimal]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)


def screen(results: Sequence[Decimal], precision: Precision | None) -> Screening:
    """Drop the most divergent of k results while it is further than r sqrt(k / (2(k - 1))) from the rest.

    For two results that bound is r itself, and neither can be blamed. r is taken at the results' mean.
    When the highest and the lowest are equally divergent both go, so that order never matters;
    but a middle result that agrees with neither cannot stand alone.
    """
    kept = sorted(results)
    if len(kept) == 1:
        return Screening(kept[0], (kept[0],), (), "")
    if precision is None:
        detail = "With no precision to check them against, the repeats were averaged as given."
        return _averaged(kept, [], [Caveat("repeats_not_screened", detail)])

    rejected: list[Decimal] = []
    caveats: list[Caveat] = []
    while (k := len(kept)) > 1 and kept[-1] - kept[0] > (precision.step or -1):
        total = sum(kept, Decimal(0))
        spread = precision.nearest(total / k)
        r = spread.R if spread.r is None else spread.r
        if spread.r is None and not rejected:
            detail = f"No repeatability is held for {precision.method}, so the repeats were checked with R."
            caveats.append(Caveat("repeatability_unknown", detail))
        # Each is (k - 1) times a distance from the mean of the rest: no division, so ties are exact.
        low, high = total - k * kept[0], k * kept[-1] - total
        if 2 * max(low, high) ** 2 <= r**2 * k * (k - 1):
            break
        if not spread.in_range and not rejected:
            caveats.append(precision.borrowed_repeatability("repeats"))
        if k == 2 or (k == 3 and low == high and kept[1] - kept[0] > r):
            explanation = (
                f"The results {listed(map(digits, kept))} are {shown(kept[1] - kept[0])} apart, "
                f"more than the {shown(r, 4)} that {precision.method} allows between repeats. "
                "Have the laboratory obtain at least three more results."
            )
            return Screening(None, (), (*rejected, *kept), explanation, tuple(caveats))
        if high >= low:
            rejected.append(kept.pop())
        if low >= high:
            rejected.append(kept.pop(0))
        if low == high:
            detail = "The highest and lowest repeats were equally divergent, so the middle decides."
            caveats.append(Caveat("tie", detail))

    if len(rejected) >= 2:
        detail = f"{len(rejected)} repeats were rejected. The laboratory should check its procedure."
        caveats.append(Caveat("repeats_rejected", detail))
    return _averaged(kept, rejected, caveats)


def _averaged(kept: list[Decimal], rejected: list[Decimal], caveats: list[Caveat]) -> Screening:
    explanation = f"This is the mean of {len(kept)} results" if len(kept) > 1 else "This is the middle result"
    if rejected:
        explanation += f", after rejecting {listed(map(digits, sorted(rejected)))} as divergent"
    return Screening(mean_of(kept), tuple(kept), tuple(sorted(rejected)), explanation + ".", tuple(caveats))
