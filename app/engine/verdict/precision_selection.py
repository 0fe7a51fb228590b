"""Which precision gives a limit its margins.

Constants given with the result come first, then those in the contract, then a precision propagated from other
results, then the method named, and last the specification's first method [ours].
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from app.engine.conformity import Criterion, criterion
from app.engine.margins import Bound
from app.engine.memory import remembered
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.rounding import Resolution, digits, last_digit, shown
from app.engine.verdict.contract import Choice, Constants
from app.engine.verdict.findings import LimitUsed, MethodUsed
from app.engine.verdict.requirements import Rule
from app.engine.wording_units import OWN, WordingUnit

__all__ = [
    "Margins",
    "choices_for",
    "limit_used",
    "margins_of",
    "no_precision",
    "to_the_limits_digit",
    "with_constants",
]

_LONGEST_NAME = 80


@dataclass(frozen=True, slots=True)
class Margins:
    """A rule's limits with their margins, ready to hold results against."""

    criterion: Criterion
    min: LimitUsed | None
    max: LimitUsed | None
    caveats: tuple[Caveat, ...]


@remembered
def choices_for(
    rule: Rule, method: str | None, precision: Constants | Precision | None
) -> tuple[Choice, ...]:
    """The precision for a result under a rule. Several if the fuel's type or the method is left open."""
    default = rule.methods[0] if rule.methods else None
    options = rule.lookup.choices(rule.characteristic.id, method, default, rule.fuel_type)
    given = precision if isinstance(precision, Constants) else rule.constants or precision
    if isinstance(given, Constants):
        return (with_constants(given, options[0]),)
    return (Choice(given, MethodUsed(given.method, "calculated")),) if given else options


def with_constants(given: Constants, choice: Choice) -> Choice:
    """The caller's r and R in place of a method's, which still says how results are rounded."""
    precision, method = given.precision(choice.precision), choice.method
    return Choice(
        precision,
        MethodUsed(method.name if method else precision.method, "given"),
        is_lenient=choice.is_lenient,
    )


def to_the_limits_digit(precision: Precision, limits: Iterable[Decimal], unit: WordingUnit) -> Precision:
    """A limit written in another unit, as 500 ppm of sulphur, sets the resolution where it is finer [ours]."""
    finest, own = min(limits, key=last_digit, default=None), precision.resolution
    if unit is OWN or unit.offset or finest is None or own is None:
        return precision
    step = last_digit(finest)
    is_finer = step < (last_digit(own.round(finest)) if own.figures else own.step)
    return replace(precision, resolution=Resolution(step)) if is_finer else precision


@remembered
def margins_of(rule: Rule, choice: Choice, results: int) -> Margins:
    own, unit = rule.characteristic, rule.written_in
    precision = choice.precision and to_the_limits_digit(choice.precision, rule.limits.values(), unit)
    prepared = criterion(
        own.name, own.symbol, rule.limits, precision, rule.party, results, unit, rule.exclusive
    )
    used = {each.side: limit_used(each, rule.sources[each.side]) for each in prepared.bounds}
    return Margins(prepared, used.get("min"), used.get("max"), no_precision(choice))


def no_precision(choice: Choice) -> tuple[Caveat, ...]:
    if choice.precision:
        return ()
    name = choice.method.name if choice.method else ""
    cause = (
        f"We hold no precision for this by '{name if len(name) <= _LONGEST_NAME else name[:77] + '...'}'"
        if name
        else "No method with a precision is known for this, or for what it is calculated from"
    )
    return (Caveat("no_precision", f"{cause}, so the limit has no testing margin here."),)


def limit_used(bound: Bound, source: str) -> LimitUsed:
    margins = bound.margins
    if margins is None:
        return LimitUsed(digits(bound.limit), source, exclusive=bound.is_exclusive)
    spread = margins.spread
    return LimitUsed(
        limit=digits(bound.limit),
        source=source,
        recipient_limit=digits(margins.recipient),
        supplier_guidance_limit=digits(margins.guidance),
        r=None if spread.r is None else shown(spread.r),
        R=shown(spread.R),
        R1=shown(margins.R1),
        equation=f"R = {spread.band.R}",
        provenance=spread.band.provenance,
        exclusive=bound.is_exclusive,
    )
