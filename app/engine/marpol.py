"""Verifying a fuel's sulphur under MARPOL Annex VI, as in force since 1 April 2022."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from app.engine.margins import CONFIDENCE_FACTOR
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.procedures.case import NotCalledFor
from app.engine.rounding import Resolution, digits, shown
from app.engine.zones import Verdict

Sample = Literal["delivered", "in_use", "onboard"]
NextStep = Literal["test", "retest", "investigate"]

_TWO_DECIMALS = Resolution(Decimal("0.01"))
_WAITING: tuple[tuple[NextStep, str], ...] = (
    ("test", "The laboratory must test two subsamples."),
    ("retest", "The pair is not valid. The laboratory must test two new subsamples."),
    (
        "investigate",
        "No pair is valid. The laboratory must find and put right the cause before it tests again.",
    ),
)


@dataclass(frozen=True, slots=True)
class PairCheck:
    """Two subsamples are valid if they differ by no more than r at their mean."""

    results: tuple[str, ...]
    difference: str
    r: str
    valid: bool


@dataclass(frozen=True, slots=True)
class Verification:
    verdict: Verdict
    next_step: NextStep | None
    mean: str | None
    threshold: str
    explanation: str
    pairs: tuple[PairCheck, ...]
    caveats: tuple[Caveat, ...]


def verify(
    sample: Sample, limit: Decimal, pairs: Sequence[Sequence[Decimal]], precision: Precision
) -> Verification:
    """The first valid pair's mean, to two decimals, against the limit; after delivery, the limit + 0.59 R."""
    threshold = limit
    caveats: list[Caveat] = []
    if sample != "delivered":
        at_limit = precision.nearest(limit)
        threshold = _TWO_DECIMALS.for_limit(limit).round(limit + CONFIDENCE_FACTOR * at_limit.R)
        caveats += precision.caveats(at_limit)

    checks: list[PairCheck] = []
    for first, second in pairs:
        if checks and checks[-1].valid:
            raise NotCalledFor(
                len(checks), f"Pair {len(checks)} is valid and decides, so no more are called for."
            )
        spread = precision.nearest((first + second) / 2)
        gap, r = abs(first - second), spread.R if spread.r is None else spread.r
        checks.append(PairCheck((digits(first), digits(second)), digits(gap), shown(r), gap <= r))
        caveats += precision.caveats(spread)
        if not spread.in_range:
            caveats.append(precision.borrowed_repeatability("results"))

    working = tuple(checks), tuple(dict.fromkeys(caveats))
    if not checks or not checks[-1].valid:
        step, explanation = _WAITING[min(len(checks), 2)]
        return Verification("undetermined", step, None, digits(threshold), explanation, *working)

    unrounded = (pairs[-1][0] + pairs[-1][1]) / 2
    mean = _TWO_DECIMALS.round(unrounded)
    meets = mean <= threshold
    if meets != (unrounded <= threshold):
        detail = (
            f"Rounding {digits(unrounded)} to {digits(mean)} changed the verdict. We round halves to even; "
            "we have not found the convention's own rule, and an authority may round them up."
        )
        caveats.append(Caveat("rounding_decided", detail))
    if len(checks) > 2:
        detail = "Two pairs were invalid. This one counts only if their cause was found and put right first."
        caveats.append(Caveat("investigation_needed", detail))
    allowed = (
        "a delivered sample gets no margin"
        if sample == "delivered"
        else f"the limit of {digits(limit)} + 0.59 R"
    )
    explanation = (
        f"The mean, {digits(mean)} % m/m, {'does not exceed' if meets else 'exceeds'} {digits(threshold)} "
        f"({allowed}). The sample {'meets' if meets else 'fails'} MARPOL Annex VI."
    )
    verdict: Verdict = "meets" if meets else "fails"
    return Verification(
        verdict, None, digits(mean), digits(threshold), explanation, working[0], tuple(dict.fromkeys(caveats))
    )
