"""Choosing the precision for a limit, and working out its margins once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from app.catalogue.characteristics import Characteristic
from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.catalogue.methods import ConstantPrecision
from app.catalogue.spelling import methods_listed
from app.engine.conformity import Criterion, criterion
from app.engine.margins import Bound
from app.engine.notes import Caveat, listed
from app.engine.precision import Precision
from app.engine.rounding import digits, shown
from app.evaluations.answers import Basis, LimitUsed, MethodUsed
from app.evaluations.requirements import Rule
from app.platform.problems import invalid, quoted

_MOST_RIVALS = 4


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """A precision, and how it came to be chosen."""

    precision: Precision | None
    method: MethodUsed | None
    fuel_type: FuelType | None = None
    """Set where the precision goes by a type of fuel that was not given."""
    rival: str | None = None
    """Its name, where it is one of several methods named together."""

    @property
    def case(self) -> str:
        """In words, what sets it apart from the other choices."""
        parts = (self.rival and f"by {self.rival}", self.fuel_type and f"as a {self.fuel_type} fuel")
        return " ".join(filter(None, parts))


@dataclass(frozen=True, slots=True)
class Yardstick:
    """A rule with its margins, ready to hold results against."""

    criterion: Criterion
    choice: Choice
    min: LimitUsed | None
    max: LimitUsed | None
    caveats: tuple[Caveat, ...]


@lru_cache(maxsize=8192)
def choices(
    catalogue: Catalogue,
    characteristic: str,
    named: str | None,
    default: str | None,
    fuel_type: FuelType | None,
) -> tuple[Choice, ...]:
    """The precision of the method named, or else of the default. One for each that is left open."""
    name = named or default
    if name is None:
        return (Choice(None, None),)
    match = catalogue.method_names.match(name, characteristic)
    if match is None and 1 < len(rivals := methods_listed(name)) <= _MOST_RIVALS:
        return tuple(
            replace(choice, rival=rival)
            for rival in rivals
            for choice in choices(catalogue, characteristic, rival, None, fuel_type)
        )
    options: Mapping[FuelType | None, Precision] = match.options(fuel_type) if match else {}
    if not match or not options:
        return (Choice(None, MethodUsed(name, "not_held")),)
    basis: Basis = match.how if named else "default"
    used = MethodUsed(match.method.name, basis, match.method.id, match.method.version)
    return tuple(Choice(precision, used, assumed) for assumed, precision in options.items())


def held_choice(
    catalogue: Catalogue,
    characteristic: Characteristic,
    named: str | None,
    defaults: Sequence[str],
    fuel_type: FuelType | None,
    pointer: str,
) -> Choice:
    """The one precision for a calculation that means nothing without it, or a refusal that says what to give."""
    if named is None and not defaults:
        raise invalid(
            "missing_field", f"{pointer}/method", f"Name the method that measures {characteristic.id}."
        )
    match = catalogue.method(named or defaults[0], characteristic, f"{pointer}/method")
    options = choices(catalogue, characteristic.id, named, match.method.id, fuel_type)
    if len(options) > 1 or options[0].precision is None:
        held = listed([f"`{each}`" for each in match.precisions], "or")
        detail = f"The precision of {match.method.name} depends on the fuel. Give `fuel_type`: {held}."
        raise invalid("fuel_type_needed", f"{pointer}/fuel_type", detail)
    return options[0]


@lru_cache(maxsize=16384)
def yardsticks(
    rule: Rule, method: str | None, precision: ConstantPrecision | Precision | None
) -> tuple[Yardstick, ...]:
    """For a single result. A precision that was given or propagated comes before any method's."""
    default = rule.methods[0] if rule.methods else None
    options = choices(rule.catalogue, rule.characteristic.id, method, default, rule.fuel_type)
    given = precision if isinstance(precision, ConstantPrecision) else rule.precision or precision
    if isinstance(given, ConstantPrecision):
        options = (with_constants(given, options[0]),)
    elif given:
        options = (Choice(given, MethodUsed(given.method, "calculated")),)
    return tuple(yardstick(rule, choice, 1) for choice in options)


def with_constants(given: ConstantPrecision, choice: Choice) -> Choice:
    """The caller's r and R in place of a method's, which still says how results are rounded."""
    compiled, method = given.compiled(choice.precision), choice.method
    return Choice(compiled, MethodUsed(method.name if method else compiled.method, "given"))


@lru_cache(maxsize=16384)
def yardstick(rule: Rule, choice: Choice, results: int) -> Yardstick:
    characteristic = rule.characteristic
    unit = rule.catalogue.units[characteristic.unit].display
    prepared = criterion(characteristic.name, unit, rule.limits, choice.precision, rule.party, results)
    used = {each.side: limit_used(each, rule.sources[each.side]) for each in prepared.bounds}
    return Yardstick(prepared, choice, used.get("min"), used.get("max"), no_precision(choice))


def no_precision(choice: Choice) -> tuple[Caveat, ...]:
    if choice.precision:
        return ()
    cause = (
        f"We hold no precision for this by {quoted(choice.method.name)}"
        if choice.method
        else "No method with a precision is known for this, or for what it is calculated from"
    )
    return (Caveat("no_precision", f"{cause}, so the limit has no testing margin here."),)


def limit_used(bound: Bound, source: str) -> LimitUsed:
    margins = bound.margins
    if margins is None:
        return LimitUsed(digits(bound.limit), source)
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
    )
