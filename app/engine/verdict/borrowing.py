"""A recipient's result that is past a limit for which no precision is held.

R is borrowed from the grade's own method, or else from the nearest band. Past X + 3 R the result fails, since it
would fail by a method five times less precise (5 × 0.59 R). Short of that it stays undetermined [ours].
"""

from collections.abc import Iterator
from decimal import Decimal

from app.engine.conformity import Criterion, Judgement
from app.engine.margins import Bound
from app.engine.notes import Caveat
from app.engine.precision import Precision, Spread
from app.engine.rounding import significant
from app.engine.spans import Span, Value, is_surely_past
from app.engine.verdict.contract import Choice
from app.engine.verdict.requirements import Rule

__all__ = ["with_borrowed_precision"]

_FAR = 3


def with_borrowed_precision(
    judgement: Judgement, value: Value, rule: Rule, choice: Choice, criterion: Criterion
) -> Judgement:
    past = (e for e in criterion.bounds if e.margins is None and is_surely_past(value, e.side, e.limit))
    bound = next(past, None)
    lender = bound and _lender(rule, choice, bound)
    if not bound or not lender:
        return judgement
    (precision, spread), unit = lender, criterion.worded_in
    reach = significant(_FAR * spread.R, 3)
    far = bound.limit + reach if bound.side == "max" else bound.limit - reach
    borrowed = f"R = {unit.say_gap(spread.R)} borrowed from {precision.method}"
    if not is_surely_past(value, bound.side, far):
        remark = f" With {borrowed}, only a result past {unit.say(far.normalize())} would fail."
        return judgement._replace(explanation=judgement.explanation + remark)
    said = unit.say(value if isinstance(value, Span) else Decimal(judgement.value))
    explanation = (
        f"{criterion.name} {said}{criterion.unit} is far {'above' if bound.side == 'max' else 'below'} the limit "
        f"of {unit.say(bound.limit)}: by more than 3 R, with {borrowed}. It would fail even by a method five "
        "times less precise, so there is a claim."
    )
    caveat = Caveat("borrowed_precision", f"This verdict rests on {borrowed}.")
    caveats = (*judgement.caveats, caveat, *precision.caveats(spread))
    return judgement._replace(verdict="fails", explanation=explanation, caveats=caveats)


def _lender(rule: Rule, choice: Choice, bound: Bound) -> tuple[Precision, Spread] | None:
    """Of the first method that covers the limit, or else of the first that is held at all, the widest R."""
    spreads = [
        max(((each, each.nearest(bound.limit)) for each in options), key=lambda pair: pair[1].R)
        for options in _held(rule, choice)
        if options
    ]
    usable = [pair for pair in spreads if pair[1].R > 0]
    return next((pair for pair in usable if pair[1].in_range), next(iter(usable), None))


def _held(rule: Rule, choice: Choice) -> Iterator[list[Precision]]:
    for method in rule.methods:
        options = rule.lookup.choices(rule.characteristic.id, None, method, rule.fuel_type)
        yield [each.precision for each in options if each.precision]
    yield [choice.precision] if choice.precision else []
