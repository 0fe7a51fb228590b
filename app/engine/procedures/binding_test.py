"""The route of most supply contracts: one agreed laboratory tests the retained sample, and that is final."""

from app.engine.conformity import criterion, judge
from app.engine.margins import bound as bound_of
from app.engine.margins import nearer_bound, with_sign
from app.engine.procedures.bounds import by_the_referee
from app.engine.procedures.case import Assessment, Case, exact
from app.engine.rounding import digits, shown
from app.engine.zones import Party


def settle(case: Case) -> Assessment:
    terms = case.terms
    bounds = [bound_of(side, limit, terms.precision) for side, limit in terms.limits.items()]
    case.deciding_limits = {
        e.side: e.margins.recipient if e.margins and terms.with_margin else e.limit for e in bounds
    }
    mean = case.call_referee()
    if mean.bound:
        return by_the_referee(case, mean, rounds=True)
    value = exact(mean.value)
    # A supplier's result is one that gets no margin.
    party: Party = "recipient" if terms.with_margin else "supplier"
    judgement = judge(
        value,
        criterion(
            terms.name,
            terms.unit,
            terms.limits,
            terms.precision,
            party,
            mean.results,
            exclusive=terms.exclusive,
        ),
    )
    case.warn(*(each for each in judgement.caveats if terms.with_margin or each.code == "rounding_decided"))

    bound = nearer_bound(value, terms.limits, terms.precision, mean.results)
    margins = bound.margins if terms.with_margin else None
    against = digits(margins.recipient if margins else bound.limit)
    if margins:
        limit = (
            f"the recipient's limit of {against} (limit {digits(bound.limit)}, R1 = {shown(margins.R1, 3)})"
        )
    else:
        written = with_sign(bound.side, against, bound.side in terms.exclusive)
        limit = f"the limit of {written}, on which the terms allow no margin"
    meets = judgement.verdict == "meets"
    reason = f"The referee's {judgement.value} is {'within' if meets else 'past'} {limit}."
    case.record("limit", judgement.value, against, meets, reason)
    return case.decided(meets, judgement.value, reason)
