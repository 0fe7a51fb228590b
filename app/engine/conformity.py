"""Does one laboratory's result meet a specification's limits? ISO 4259:2006, clause 9."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from decimal import Decimal
from math import erfc, sqrt
from types import MappingProxyType
from typing import NamedTuple

from app.engine import sentences
from app.engine.margins import Bound, Side, bound
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.rounding import Resolution, digits, figure, last_digit
from app.engine.spans import Span, Value
from app.engine.wording_units import OWN, WordingUnit
from app.engine.zones import SEVERITY, VERDICTS, ZONES, Party, Standing, Verdict, Zone, standing_of

_ROOT_2 = sqrt(2)
_HAIR = Decimal("1e-18")
"""Finer than any resolution: the distance from the end of '<a' to a value that it allows."""


@dataclass(frozen=True, slots=True)
class Criterion:
    """All that can be worked out before the result is known: limits, margins and wording."""

    name: str
    unit: str
    """As it follows a number in a sentence, with its space."""
    bounds: tuple[Bound, ...]
    verdicts: Mapping[Standing, Verdict]
    reasoning: Mapping[tuple[Side, Standing], str]
    caveats: tuple[Caveat, ...]
    worded_in: WordingUnit = OWN


class Judgement(NamedTuple):
    """A verdict on one characteristic. `value` is the result as it was compared."""

    verdict: Verdict
    zone: Zone | None
    value: str
    probability: float | None
    explanation: str
    caveats: tuple[Caveat, ...]


def criterion(
    name: str,
    unit: str,
    limits: Mapping[Side, Decimal],
    precision: Precision | None,
    party: Party,
    results: int = 1,
    worded_in: WordingUnit = OWN,
    exclusive: Collection[Side] = (),
) -> Criterion:
    """Prepare to judge the mean of `results` results against a minimum, a maximum or both."""
    bounds = tuple(
        bound(side, limit, precision, results, side in exclusive) for side, limit in limits.items()
    )
    method = precision.method if precision else ""
    reasoning = {
        (each.side, standing): sentences.reasoning(each, standing, party, method, results, worded_in)
        for each in bounds
        for standing in SEVERITY
        if (standing in ZONES) == (each.margins is not None)
    }
    caveats = dict.fromkeys(caveat for each in bounds for caveat in caveats_of(each, precision))
    unit = worded_in.symbol or unit
    return Criterion(
        name,
        f" {unit}" if unit else "",
        bounds,
        MappingProxyType(VERDICTS[party]),
        MappingProxyType(reasoning),
        tuple(caveats),
        worded_in,
    )


def caveats_of(limit: Bound, precision: Precision | None) -> tuple[Caveat, ...]:
    """Why a limit's margins are missing or doubtful."""
    if precision is None:
        return ()
    if limit.margins:
        return precision.caveats(limit.margins.spread)
    detail = (
        f"The limit of {digits(limit.limit)} is outside the range for which we hold the precision of "
        f"{precision.method} ({precision.range_text()}), so no margin can be given."
    )
    return (Caveat("no_precision", detail),)


def judge(value: Value, criterion: Criterion, usual: Resolution | None = None) -> Judgement:
    """Round the result as the method reports, or else as is `usual`, and find its zone against the nearer limit."""
    if isinstance(value, Span):
        return _judge_span(value, criterion)

    bounds = criterion.bounds
    nearer = bounds[0] if len(bounds) == 1 else _deciding(value, bounds)
    rounded = usual.round(value) if usual and not nearer.resolution else nearer.round(value)
    standing = standing_of(rounded, nearer)
    verdict = criterion.verdicts[standing]
    written = figure(rounded)

    caveats = criterion.caveats
    if rounded != value and criterion.verdicts[standing_of(value, nearer)] != verdict:
        detail = f"Rounding the result to {written}, as the method reports it, changed the verdict."
        caveats = (*caveats, Caveat("rounding_decided", detail))

    said = written if criterion.worded_in is OWN else criterion.worded_in.say(rounded)
    explanation = f"{criterion.name} {said}{criterion.unit} {criterion.reasoning[nearer.side, standing]}"
    probability = probability_of_conformity(value, bounds)
    return Judgement(verdict, ZONES.get(standing), written, probability, explanation, caveats)


def probability_of_conformity(value: Decimal, bounds: tuple[Bound, ...]) -> float | None:
    """The normal probability that the true value is within the limits, with σ = R1 / 2.77 and no prior."""
    outside = 0.0
    for each in bounds:
        if each.margins is None:
            return None
        inside_by = float(each.limit - value if each.side == "max" else value - each.limit)
        outside += erfc(inside_by / each.margins.sigma / _ROOT_2) / 2
    return 1 - outside if outside < 1 else 0.0


def _deciding(value: Decimal, bounds: tuple[Bound, ...]) -> Bound:
    """Of two limits, the one that the value stands worse against, or else the nearer."""
    return max(
        bounds, key=lambda each: (SEVERITY[standing_of(each.round(value), each)], -abs(value - each.limit))
    )


def _judge_span(span: Span, criterion: Criterion) -> Judgement:
    """Decide only if every value in the span gives the same verdict.

    The zone given is the one that the verdict is sure of: the worst where it meets, the best where it fails.
    """
    best, worst = [], []
    for each in criterion.bounds:
        low, high = (
            _allowed(end, inward, span.strict, each) for end, inward in ((span.low, 1), (span.high, -1))
        )
        good, bad = (low, high) if each.side == "max" else (high, low)
        best.append((standing_of(good, each), each))
        worst.append((standing_of(bad, each), each))
    at_best, at_worst = (max(ends, key=lambda end: SEVERITY[end[0]]) for ends in (best, worst))

    verdict = criterion.verdicts[at_best[0]]
    subject = f"{criterion.name} {criterion.worded_in.say(span)}{criterion.unit}"
    if verdict != criterion.verdicts[at_worst[0]]:
        explanation = f"{subject} {sentences.inconclusive(at_worst[1], criterion.worded_in)}"
        return Judgement("undetermined", None, str(span), None, explanation, criterion.caveats)
    standing, nearer = at_worst if verdict == "meets" else at_best
    if standing != at_best[0] and standing in ("marginal", "grey"):
        subject += ", taken at its worst,"
    explanation = f"{subject} {criterion.reasoning[nearer.side, standing]}"
    return Judgement(verdict, ZONES.get(standing), str(span), None, explanation, criterion.caveats)


def _allowed(end: Decimal, inward: int, is_left_out: bool, bound: Bound) -> Decimal:
    """The reported value nearest to a span's end. '<60' allows 59.5, and nothing that is reported as 60."""
    rounded = bound.round(end + inward * _HAIR if is_left_out else end)
    if not (is_left_out and rounded == end and end.is_finite() and bound.resolution):
        return rounded
    return end + inward * (last_digit(rounded) if bound.resolution.figures else bound.resolution.step)
