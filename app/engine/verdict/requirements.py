"""Which limits hold for one delivery.

Of several limits on one side the strictest holds, the law's included [seen]. Where a fact is not known, every case
that it leaves open is kept [ours].
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from types import MappingProxyType
from typing import Any, get_args

from app.engine.margins import Side
from app.engine.memory import remembered
from app.engine.rounding import digits
from app.engine.verdict.contract import (
    APPEARANCE_WORDS,
    AREA_WORDS,
    Appearance,
    Condition,
    Constants,
    Contract,
    Delivery,
    FuelType,
    Limit,
    LimitKind,
    Lookup,
    Measured,
    ResultTest,
    Season,
    SulphurArea,
)
from app.engine.wording_units import OWN, WordingUnit
from app.engine.zones import Party

__all__ = ["Case", "Requirements", "Rule", "may_be_required", "may_hold", "requirements_of"]

Facts = Mapping[str | ResultTest, Any]
"""Season, appearance and sulphur area by name, and the truth of each condition on another result."""
_OPTIONS = {
    "season": get_args(Season),
    "appearance": get_args(Appearance),
    "sulphur_area": get_args(SulphurArea),
}


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    """The limits on one characteristic in one case, and all that is needed to give them margins."""

    lookup: Lookup
    characteristic: Measured
    limits: Mapping[Side, Decimal]
    """Empty where the law sets the figure, and the area is not known."""
    sources: Mapping[Side, str]
    methods: tuple[str, ...]
    constants: Constants | None
    note: str | None
    fuel_type: FuelType | None
    party: Party
    written_in: WordingUnit = OWN
    exclusive: frozenset[Side] = frozenset()


@dataclass(frozen=True, slots=True)
class _Figures:
    """A rule by value. The limits are text, since 0.5 and 0.50 differ in their last digit."""

    characteristic: str
    limits: tuple[tuple[Side, str], ...]
    methods: tuple[str, ...]
    constants: Constants | None
    note: str | None
    written_in: WordingUnit
    exclusive: frozenset[Side]


@dataclass(frozen=True, slots=True)
class Case:
    """One way that the unknown facts could be."""

    assumed: Facts
    rule: Rule | None
    required: bool
    """Whether the report must give this result."""

    def __str__(self) -> str:
        return ", ".join(_in_words(fact, state) for fact, state in self.assumed.items())


Cases = Mapping[str, tuple[Case, ...]]


@dataclass(frozen=True, slots=True, eq=False)
class Requirements:
    """Each characteristic's cases, by the kind of limit."""

    contract: Contract
    delivery: Delivery
    limits: Cases
    indicators: Cases
    notices: Cases
    to_report: Cases
    laws: tuple[Limit, ...]
    """Those in force on the day, in the delivery's area or else in any. The strictest first; none with a scrubber."""

    @property
    def lookup(self) -> Lookup:
        return self.contract.lookup


@remembered
def requirements_of(contract: Contract, delivery: Delivery) -> Requirements:
    """With a scrubber, only the contract's own sulphur limit holds [ours]."""
    limits = [*contract.limits, *(contract.laws if delivery.sulphur_area and not delivery.scrubber else ())]
    lifted = {law.characteristic for law in contract.laws} if delivery.scrubber else set()
    in_force = [
        limit
        for limit in limits
        if limit.in_force(delivery.day) and not (limit.kind == "statutory" and limit.characteristic in lifted)
    ]

    def of_kind(*kinds: LimitKind) -> Cases:
        groups: dict[str, list[Limit]] = {}
        for limit in (each for each in in_force if each.kind in kinds):
            groups.setdefault(limit.characteristic, []).append(limit)
        cases = {
            id: _distinct(tuple(_cases(contract.lookup, group, delivery))) for id, group in groups.items()
        }
        return MappingProxyType(cases)

    kinds = of_kind("limit", "statutory"), of_kind("indicator"), of_kind("notice"), of_kind("report")
    laws = [
        law
        for law in contract.laws
        if law.in_force(delivery.day)
        and not delivery.scrubber
        and (law.when is None or delivery.sulphur_area in (None, law.when.sulphur_area))
    ]
    return Requirements(contract, delivery, *kinds, tuple(sorted(laws, key=lambda law: law.figures["max"])))


def may_hold(cases: Sequence[Case]) -> bool:
    """Whether there may be a limit. One that only an unusual look calls for waits for that look."""
    return any(case.rule for case in cases if case.assumed.get("appearance") in (None, "clear_and_bright"))


def may_be_required(cases: Sequence[Case]) -> bool:
    """Whether a report should have this result."""
    return may_hold(cases) and any(case.required for case in cases)


def _cases(lookup: Lookup, limits: Sequence[Limit], delivery: Delivery) -> Iterator[Case]:
    conditions = [each for limit in limits for each in (limit.when, limit.required_when) if each]
    known: Facts = {fact: getattr(delivery, fact) for fact in _OPTIONS}
    unknown: dict[str | ResultTest, tuple[Any, ...]] = {
        fact: options
        for fact, options in _OPTIONS.items()
        if known[fact] is None and any(getattr(each, fact) for each in conditions)
    }
    unknown |= {each.result: (True, False) for each in conditions if each.result}

    cases: list[tuple[Facts, _Figures | None, bool]] = []
    sources: dict[_Figures | None, dict[Side, dict[str, None]]] = {}
    for states in product(*unknown.values()):
        assumed = dict(zip(unknown, states, strict=True))
        facts = {**known, **assumed}
        holding = [limit for limit in limits if _holds(limit.when, facts, delivery)]
        found, origins = _strictest(holding) if holding else (None, {})
        # Cases with the same figures, such as a pour point that both seasons share, get one rule.
        for side, origin in origins.items():
            sources.setdefault(found, {}).setdefault(side, {})[origin] = None
        is_required = any(_holds(each.required_when, facts, delivery) for each in holding)
        cases.append((MappingProxyType(assumed), found, is_required))
    rules = {
        found: _rule(
            lookup,
            found,
            tuple((side, "; ".join(each)) for side, each in sources.get(found, {}).items()),
            delivery.fuel_type,
            delivery.party,
        )
        for found in dict.fromkeys(found for _, found, _ in cases)
        if found
    }
    return (Case(assumed, rules[found] if found else None, required) for assumed, found, required in cases)


def _distinct(cases: tuple[Case, ...]) -> tuple[Case, ...]:
    """The cases, or just one if nothing turns on the unknown facts."""
    first = cases[0]
    alike = all((case.rule, case.required) == (first.rule, first.required) for case in cases)
    return (Case(MappingProxyType({}), first.rule, first.required),) if alike else cases


def _strictest(holding: Sequence[Limit]) -> tuple[_Figures, dict[Side, str]]:
    """Of several limits on one side, the strictest, and where it comes from."""
    limits: dict[Side, Decimal] = {}
    sources: dict[Side, str] = {}
    units: dict[Side, WordingUnit] = {}
    for limit in holding:
        for side, figure in limit.figures.items():
            if side not in limits or (figure < limits[side] if side == "max" else figure > limits[side]):
                limits[side], units[side] = figure, limit.written_in
                sources[side] = f"{limit.source}, {limit.when}" if limit.when else limit.source
    if "max" not in limits and any(limit.kind == "statutory" for limit in holding):
        limits = {}  # a minimum alone must not pass for the whole requirement
    found = _Figures(
        characteristic=holding[0].characteristic,
        limits=tuple((side, digits(figure)) for side, figure in limits.items()),
        methods=next((limit.methods for limit in holding if limit.methods), ()),
        constants=next((limit.constants for limit in holding if limit.constants), None),
        note=next((limit.note for limit in holding if limit.note), None),
        written_in=next((unit for unit in units.values() if unit is not OWN), OWN),
        exclusive=frozenset(
            side for limit in holding for side in limit.exclusive if limit.figures[side] == limits.get(side)
        ),
    )
    return found, sources


@remembered
def _rule(
    lookup: Lookup,
    found: _Figures,
    sources: tuple[tuple[Side, str], ...],
    fuel_type: FuelType | None,
    party: Party,
) -> Rule:
    """Grades that share a limit share one Rule, and so whatever is remembered of it."""
    characteristic = lookup.characteristics[found.characteristic]
    return Rule(
        lookup=lookup,
        characteristic=characteristic,
        limits=MappingProxyType({side: Decimal(text) for side, text in found.limits}),
        sources=MappingProxyType(dict(sources)),
        methods=found.methods or characteristic.methods,
        constants=found.constants,
        note=found.note,
        fuel_type=fuel_type,
        party=party,
        written_in=found.written_in,
        exclusive=found.exclusive,
    )


def _holds(condition: Condition | None, facts: Facts, delivery: Delivery) -> bool:
    return condition is None or (
        condition.covers(delivery.day)
        and condition.season in (None, facts["season"])
        and condition.sulphur_area in (None, facts["sulphur_area"])
        and (not condition.appearance or facts["appearance"] in condition.appearance)
        and (condition.result is None or facts[condition.result])
    )


def _in_words(fact: str | ResultTest, state: Any) -> str:
    if isinstance(fact, ResultTest):
        return f"{'if' if state else 'unless'} {fact}"
    if fact == "appearance":
        return f"if the sample is {APPEARANCE_WORDS[state]}"
    return AREA_WORDS[state] if fact == "sulphur_area" else f"in {state}"
