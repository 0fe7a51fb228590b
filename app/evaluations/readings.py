"""Turning a report's lines into values in the catalogue's terms, or refusing them with the cause."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache

from app.catalogue.characteristics import Characteristic, Unit
from app.catalogue.index import Catalogue
from app.catalogue.methods import ConstantPrecision
from app.catalogue.specifications import Appearance
from app.catalogue.spelling import squash
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.rounding import Resolution, digits
from app.engine.spans import Value
from app.evaluations.answers import Aside, Finding
from app.evaluations.contracts import Contract
from app.evaluations.requirements import Rule
from app.evaluations.schemas import Result
from app.evaluations.values import PLAIN, is_no_result, is_unfilterable, read_appearance, read_figure
from app.platform.errors import InvalidValue
from app.platform.memory import remembered
from app.platform.problems import Fault, Problem, all_invalid, invalid, quoted

APPEARANCE_NAMES = ("appearance", "visualappearance")
_NO_METHOD = ("calc", "calculated", "calculation", "bycalculation")


@dataclass(frozen=True, slots=True, eq=False)
class Reading:
    """One characteristic's results, in its own unit. Hashed by identity."""

    characteristic: Characteristic
    values: tuple[Value, ...]
    """Empty for a sample that would not filter."""
    reported: str | None
    method: str | None = None
    precision: ConstantPrecision | Precision | None = None
    """The caller's constants, or a precision propagated from other results."""
    averaged: int = 1
    """How many repeats stand behind a calculated value."""
    remark: str = ""
    caveats: tuple[Caveat, ...] = ()
    resolution: Resolution | None = None
    """How a calculated value is rounded where no precision says."""
    judged: dict[Rule, Finding] = field(default_factory=dict, init=False)
    """Its finding under each rule so far, since every report with the same line gets this same object."""


@dataclass(slots=True)
class Report:
    """All that a report says."""

    appearance: Appearance | None
    readings: dict[str, Reading] = field(default_factory=dict)
    asides: list[Aside] = field(default_factory=list)


@dataclass(frozen=True, slots=True, eq=False)
class _Heading:
    """What a line's name and unit stand for."""

    catalogue: Catalogue
    characteristic: Characteristic
    variant: int | None
    unit: Unit
    own_unit: Unit
    stated_unit: str | None
    caveats: tuple[Caveat, ...]


def read_report(contract: Contract, results: Sequence[Result], appearance: Appearance | None) -> Report:
    """Read every line. All the faults found are refused together."""
    report = Report(appearance)
    variants: dict[str, list[int | None]] = {}
    faults: list[Fault] = []
    for place, result in enumerate(results):
        try:
            heading = _heading(contract, result.characteristic, result.unit)
            if heading is None:
                _read_appearance(contract, report, result)
                continue
            id = heading.characteristic.id
            if id in variants:
                _check_other_variant(heading, variants[id])
            if result.value is None or result.precision:
                reading = _reading(
                    heading, result.values or result.value or "", result.method, result.precision
                )
            else:
                reading = _shared_reading(heading, result.value, result.method)
        except Problem as problem:
            faults += problem.under(f"/results/{place}").errors
            continue
        if reading is None:
            report.asides.append(_aside(heading, result))
        elif id in variants:
            _keep_deciding_variant(report, reading, heading.variant, variants[id])
        else:
            report.readings[id], variants[id] = reading, [heading.variant]
    if faults:
        raise all_invalid(faults)
    return report


@remembered
def _heading(contract: Contract, name: str, unit: str | None) -> _Heading | None:
    """None for the line that gives the sample's appearance."""
    if squash(name) in APPEARANCE_NAMES:
        return None
    catalogue = contract.catalogue
    meaning = catalogue.meaning(name, "/characteristic", contract.characteristics)
    characteristic = meaning.characteristic
    caveats: tuple[Caveat, ...] = ()
    if len(catalogue.meanings(name)) > 1:
        detail = f"{quoted(name)} was taken as {characteristic.name}, which the specification limits."
        caveats = (Caveat("characteristic_assumed", detail),)
    if other := _meant_by_the_unit(contract, characteristic, unit):
        detail = f"{quoted(name)} in {unit} was taken as {other.name}."
        return _shared_heading(catalogue, other.id, None, unit, (Caveat("characteristic_assumed", detail),))
    return _shared_heading(catalogue, characteristic.id, meaning.variant, unit, caveats)


def _meant_by_the_unit(contract: Contract, named: Characteristic, unit: str | None) -> Characteristic | None:
    """'Water' in mg/kg is water by mass. But not where it would pass for a result that is limited by volume."""
    catalogue = contract.catalogue
    other = catalogue.characteristics.get(named.in_other_units or "")
    if other is None or unit is None or named.id in contract.characteristics:
        return None
    quantities = {each.quantity for each in catalogue.units_named(unit)}
    return other if quantities == {catalogue.units[other.unit].quantity} else None


@lru_cache(maxsize=4096)
def _shared_heading(
    catalogue: Catalogue, id: str, variant: int | None, unit: str | None, caveats: tuple[Caveat, ...]
) -> _Heading:
    """One object for all the spellings and contracts that come to the same."""
    characteristic = catalogue.characteristics[id]
    given, own = catalogue.unit(unit, characteristic, "/unit"), catalogue.units[characteristic.unit]
    return _Heading(catalogue, characteristic, variant, given, own, unit, caveats)


@remembered
def _shared_reading(heading: _Heading, text: str, method: str | None) -> Reading | None:
    """Methods report in fixed steps, so the same few thousand lines come again and again."""
    return _reading(heading, text, method, None)


def _reading(
    heading: _Heading,
    written: str | tuple[str, ...],
    method: str | None,
    precision: ConstantPrecision | None,
) -> Reading | None:
    """None for a line that holds no result."""
    characteristic = heading.characteristic
    texts = (
        {"/value": written}
        if isinstance(written, str)
        else {f"/values/{n}": each for n, each in enumerate(written)}
    )
    text = "; ".join(texts.values())
    if method and (is_no_result(method) or squash(method) in _NO_METHOD):
        method = None
    if precision:
        precision = precision.converted(heading.unit, heading.own_unit)
    if characteristic.unfilterable_fails and any(map(is_unfilterable, texts.values())):
        return Reading(characteristic, (), text, method)
    values = tuple(
        [value for pointer, each in texts.items() if (value := _value(heading, each, pointer)) is not None]
    )
    if precision and not heading.stated_unit and any(map(_states_a_unit, texts.values())):
        raise invalid(
            "missing_field", "/unit", "Give the unit in `unit`, so that it holds for `precision` too."
        )
    reported = f"{text} {heading.stated_unit}" if heading.stated_unit else text
    return (
        Reading(characteristic, values, reported, method, precision, 1, "", heading.caveats)
        if values
        else None
    )


def _states_a_unit(text: str) -> bool:
    return not is_no_result(text) and read_figure(text).unit is not None


def _value(heading: _Heading, text: str, pointer: str) -> Value | None:
    if PLAIN.fullmatch(text):
        return _possible(heading, heading.unit, Decimal(text), pointer)
    if is_no_result(text):
        return None
    try:
        figure = read_figure(text)
    except InvalidValue as error:
        raise invalid(error.code, pointer, str(error)) from None
    characteristic, unit = heading.characteristic, heading.unit
    if figure.unit:
        unit = heading.catalogue.unit(figure.unit, characteristic, pointer)
        if heading.stated_unit and unit is not heading.unit:
            raise invalid(
                "wrong_unit", pointer, f"The value is in {unit.id}, but `unit` says {heading.unit.id}."
            )
    likely = [
        each for each in figure.numbers if characteristic.is_possible(unit.convert(each, heading.own_unit))
    ]
    if len(likely) > 1:
        detail = (
            f"{quoted(text)} could be {digits(likely[0])} or {digits(likely[1])}. Write it as one of those."
        )
        raise invalid("ambiguous_number", pointer, detail)
    return figure.value(_possible(heading, unit, (likely or figure.numbers)[0], pointer))


def _possible(heading: _Heading, unit: Unit, number: Decimal, pointer: str) -> Decimal:
    """The number in the characteristic's unit, if a sample could have it."""
    value = number if unit is heading.own_unit else unit.restate(number, heading.own_unit)
    if not heading.characteristic.is_possible(value):
        raise heading.catalogue.impossible(number, unit, heading.characteristic, pointer)
    return value


def _read_appearance(contract: Contract, report: Report, result: Result) -> None:
    if result.value is not None and is_no_result(result.value):
        return
    try:
        appearance = read_appearance(result.value)
    except InvalidValue as error:
        if contract.turns_on_appearance:
            raise invalid(error.code, "/value", str(error)) from None
        report.asides.append(appearance_aside(result.value))
        return
    if report.appearance not in (None, appearance):
        raise invalid("duplicate_characteristic", "/value", "The appearance is given twice, differently.")
    report.appearance = appearance


def appearance_aside(reported: str | None) -> Aside:
    return Aside(
        "appearance", "Appearance", reported, "no_limit", "The specification asks nothing of this appearance."
    )


def _check_other_variant(heading: _Heading, earlier: list[int | None]) -> None:
    if heading.variant is None or heading.variant in earlier or None in earlier:
        detail = f"{heading.characteristic.name} is given twice. Put one laboratory's repeats in `values`."
        raise invalid("duplicate_characteristic", "/characteristic", detail)


def _keep_deciding_variant(
    report: Report, reading: Reading, variant: int | None, seen: list[int | None]
) -> None:
    """Of two procedures for one characteristic the first in the catalogue decides, unless only the other clogs."""
    characteristic = reading.characteristic
    rivals = [(min(each or 0 for each in seen), report.readings[characteristic.id]), (variant or 0, reading)]
    (first, deciding), (second, other) = sorted(rivals, key=lambda rival: (bool(rival[1].values), rival[0]))
    seen.append(variant)
    names = [each.name for each in characteristic.variants]
    remark = f"This is the {names[first]} result, which decides; {names[second]} gave {other.reported}."
    report.readings[characteristic.id] = replace(deciding, remark=remark)
    name, detail = f"{characteristic.name} ({names[second]})", f"The {names[first]} result decides."
    report.asides.append(Aside(characteristic.id, name, other.reported, "superseded", detail))


def _aside(heading: _Heading, result: Result) -> Aside:
    characteristic = heading.characteristic
    return Aside(characteristic.id, characteristic.name, result.value, "no_result", "No result was reported.")
