"""ASTM D3244, as Innovhub SSI (2022) restates it: agree on an assigned value, then hold it against AL."""

from collections.abc import Sequence
from decimal import Decimal

from app.engine.acceptance import acceptance_limits, crossing
from app.engine.margins import nearer_bound, with_sign
from app.engine.notes import Caveat, listed
from app.engine.procedures.bounds import by_sides, by_the_referee, has_bounds
from app.engine.procedures.case import TIE, Assessment, Case, Mean, Stage, closer_pair, mean_of_means
from app.engine.rounding import digits, figure, shown

_SPAN_OF_THREE = Decimal("1.2")
_STAGES: tuple[Stage, ...] = ("test", "retest")


def settle(case: Case) -> Assessment:
    terms = case.terms
    limits = acceptance_limits(terms.limits, terms.precision, terms.probability, terms.laboratories or 2)
    case.deciding_limits = {each.side: each.acceptance for each in limits}
    for stage in _STAGES:
        pair = case.call_parties(stage)
        if has_bounds(pair):
            if outcome := by_sides(case, pair, terms.round_assigned_value):
                return outcome
        elif case.agree(*pair):
            return _on_the_mean(case, pair)

    three = (*pair, case.call_referee())
    if has_bounds(three):
        return by_the_referee(case, three[-1], terms.round_assigned_value)
    values = [each.value for each in three]
    lead = f"Together, {listed(map(str, three))} span"
    if case.compare(
        "span", lead, max(values) - min(values), "1.2 R", _SPAN_OF_THREE * case.spread_at(three).R
    ):
        return _on_the_mean(case, three)
    if closer := closer_pair(three):
        return _on_the_mean(case, closer[0])
    case.warn(TIE)
    return _accept(case, mean_of_means(three), 2, "the middle value, in place of the closer pair's mean")


def _on_the_mean(case: Case, means: Sequence[Mean]) -> Assessment:
    return _accept(case, mean_of_means(means), len(means), f"the mean of {listed(map(str, means))}")


def _accept(case: Case, mean: Decimal, laboratories: int, origin: str) -> Assessment:
    terms = case.terms
    laboratories = terms.laboratories or laboratories
    limits = acceptance_limits(
        terms.limits, terms.precision, terms.probability, laboratories, exclusive=terms.exclusive
    )
    value = (
        nearer_bound(mean, terms.limits, terms.precision).round(mean) if terms.round_assigned_value else mean
    )
    meets = all(each.holds(value) for each in limits)
    case.warn(*crossing(limits))
    if meets != all(each.holds(mean) for each in limits):
        case.warn(
            Caveat("rounding_decided", f"Rounding {figure(mean)} to {figure(value)} changed the verdict.")
        )

    for each in limits:
        case.warn(*terms.precision.caveats(terms.precision.nearest(each.limit)))
        explanation = (
            f"{figure(value)} is {'within' if each.holds(value) else 'past'} the acceptance limit of {each}, for the "
            f"{each.side}imum {with_sign(each.side, digits(each.limit), each.is_exclusive)} with R = {shown(each.R)}, "
            f"P = {terms.probability} and N = {laboratories}."
        )
        case.record("limit", figure(value), str(each), each.holds(value), explanation)
    deciding = [shown(each.acceptance) for each in limits if each.holds(value) == meets]
    stands = f"{'within' if meets else 'past'} the acceptance limit{'s' * (len(deciding) > 1)} of {listed(deciding)}"
    return case.decided(meets, figure(value), f"The assigned value, {origin}, is {figure(value)}: {stands}.")
