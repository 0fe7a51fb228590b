"""Results that are only bounds, such as '>70', and samples that did not filter.

They cannot be averaged, so each laboratory counts by its side of the limit. Laboratories on one side decide. On
opposite sides they go on to the procedure's next step, and at the last the referee's side decides [ours].
"""

from collections.abc import Sequence

from app.engine.margins import nearer_bound
from app.engine.notes import capitalised, listed
from app.engine.procedures.case import Assessment, Case, Mean, exact, said
from app.engine.rounding import shown

__all__ = ["by_sides", "by_the_referee", "has_bounds"]


def has_bounds(means: Sequence[Mean]) -> bool:
    return any(each.bound for each in means)


def by_sides(case: Case, means: Sequence[Mean], rounds: bool) -> Assessment | None:
    """None if they stand on opposite sides. A procedure that `rounds` does so to a figure first."""
    sides = {_inside(case, each, rounds) for each in means}
    return _decided(case, means, sides.pop()) if len(sides) == 1 else None


def by_the_referee(case: Case, referee: Mean, rounds: bool) -> Assessment:
    return _decided(case, [referee], _inside(case, referee, rounds))


def _decided(case: Case, means: Sequence[Mean], meets: bool) -> Assessment:
    stand = f"{'is' if len(means) == 1 else 'are'} {'within' if meets else 'past'} {_limits(case)}"
    reason = f"{capitalised(listed(map(str, means)))} {stand}. Not every result is a figure, so no value is assigned."
    return case.decided(meets, None, reason)


def _inside(case: Case, mean: Mean, rounds: bool) -> bool:
    value, terms = mean.bound or exact(mean.value), case.terms
    if rounds and not mean.bound:
        value = nearer_bound(mean.value, terms.limits, terms.precision).round(exact(mean.value))
    inside, limits = case.holds(value), listed(map(shown, case.deciding_limits.values()))
    explanation = f"{capitalised(str(mean))} is {'within' if inside else 'past'} {_limits(case)}."
    case.record("limit", said(value), limits, inside, explanation)
    return inside


def _limits(case: Case) -> str:
    kind = "limit" if case.deciding_limits == case.terms.limits else "acceptance limit"
    return f"the {kind} of {listed(map(shown, case.deciding_limits.values()))}"
