"""ISO 4259:2006 in a dispute. Rounded means are held against the bare limit, with no margin."""

from collections.abc import Sequence
from decimal import Decimal

from app.engine.margins import Bound, nearer_bound, with_sign
from app.engine.notes import Caveat, capitalised, listed
from app.engine.procedures.bounds import by_sides, by_the_referee, has_bounds
from app.engine.procedures.case import TIE, Assessment, Case, Mean, closer_pair, exact, mean_of_means
from app.engine.repeats import mean_of
from app.engine.rounding import digits, figure

_LEAST_RESULTS = 3
"""Acceptable results from each laboratory, after the first test [seen]."""
_AGREEMENT = Decimal("0.84")
"""Two means of a retest agree if they differ by at most this share of R2 [recalled]."""


def settle(case: Case) -> Assessment:
    pair = case.call_parties("test")
    if min(each.results for each in pair) < _LEAST_RESULTS:
        # Those who bring three each are past the first step, and a rejected repeat must not ease their test.
        is_first_step = min(each.brought for each in pair) < _LEAST_RESULTS
        if outcome := _between_the_parties(case, pair, Decimal(1) if is_first_step else None):
            return outcome
        pair = case.call_parties("retest", _LEAST_RESULTS)
    if outcome := _between_the_parties(case, pair, _AGREEMENT):
        return outcome
    pair = case.call_parties("correlation", _LEAST_RESULTS)
    if outcome := _between_the_parties(case, pair, _AGREEMENT):
        return outcome
    return _with_the_referee(case, (*pair, case.call_referee(_LEAST_RESULTS)))


def _between_the_parties(case: Case, pair: tuple[Mean, Mean], factor: Decimal | None) -> Assessment | None:
    """Laboratories on opposite sides of the limit can settle that the fuel meets, but never that it fails."""
    if has_bounds(pair):
        return by_sides(case, pair, rounds=True)
    inside = [_inside(case, each.value, f"The {each.role}'s value") for each in pair]
    mean = mean_of_means(pair)
    assigned = digits(_bound(case, mean).round(mean))
    if all(inside):
        return case.decided(True, assigned, "Both laboratories find it within the limit.")
    if not any(inside) and len({_bound(case, each.value).side for each in pair}) == 1:
        return case.decided(False, assigned, "Both laboratories find it past the limit.")
    if factor and case.agree(*pair, factor) and _inside(case, mean, "Their mean"):
        return case.decided(
            True, assigned, f"The laboratories agree, and their mean, {assigned}, is within the limit."
        )
    return None


def _with_the_referee(case: Case, three: Sequence[Mean]) -> Assessment:
    if has_bounds(three):
        return by_the_referee(case, three[-1], rounds=True)
    low, middle, high = sorted(three, key=lambda each: each.value)
    closer = closer_pair(three)
    candidates = [closer] if closer else [([low, middle], high), ([middle, high], low)]
    agreeing = [_is_within_R3(case, *each) for each in candidates]
    if all(agreeing):
        deciding, origin = list(three), "The mean of all three laboratories"
    elif closer:
        deciding, origin = closer[0], f"The mean of {listed(map(str, closer[0]))}"
    else:
        deciding, origin = [middle], "The middle value"
        case.warn(TIE)
    mean = mean_of_means(deciding)
    meets, assigned = _inside(case, mean, origin), digits(_bound(case, mean).round(mean))
    return case.decided(
        meets, assigned, f"{origin} is {assigned}: {'within' if meets else 'past'} the limit."
    )


def _is_within_R3(case: Case, others: Sequence[Mean], divergent: Mean) -> bool:
    """R3 = sqrt(R1²/2 + R4²/(2N)), with R4 = sqrt(R² - (r²/N)(N - Σ 1/k)) for the other N laboratories."""
    spread, n = case.spread_at((*others, divergent)), len(others)
    R1 = spread.reproducibility_of_mean(divergent.results)
    R4 = spread.reduced(1 - mean_of([Decimal(1) / each.results for each in others]))
    lead = (
        f"{capitalised(str(divergent))} is the most divergent. It differs from the mean of the other two by"
    )
    gap = abs(divergent.value - mean_of_means(others))
    return case.compare("divergence", lead, gap, "R3", (R1**2 / 2 + R4**2 / (2 * n)).sqrt())


def _bound(case: Case, value: Decimal) -> Bound:
    return nearer_bound(value, case.terms.limits, case.terms.precision, exclusive=case.terms.exclusive)


def _inside(case: Case, value: Decimal, subject: str) -> bool:
    value = exact(value)
    bound = _bound(case, value)
    rounded = bound.round(value)
    inside = bound.holds(rounded)
    stands, limit = (
        "within" if inside else "past",
        with_sign(bound.side, digits(bound.limit), bound.is_exclusive),
    )
    if inside != bound.holds(value):
        detail = f"{figure(value)} is {stands} the limit only because it rounds to {digits(rounded)}."
        case.warn(Caveat("rounding_decided", detail))
    explanation = f"{subject}, {digits(rounded)}, is {stands} the limit of {limit}."
    case.record("limit", digits(rounded), digits(bound.limit), inside, explanation)
    return inside
