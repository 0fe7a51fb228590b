"""Turning one line of a report into values in the catalogue's terms, or refusing it with the cause."""

from dataclasses import dataclass, replace
from decimal import Decimal

from app.catalogue.characteristics import Characteristic, Unit
from app.catalogue.index import Catalogue
from app.catalogue.methods import ConstantPrecision
from app.engine.memory import remembered
from app.engine.notes import Caveat
from app.engine.rounding import digits
from app.engine.spans import Value
from app.engine.verdict.results import Reading
from app.evaluations.contracts import Vocabulary
from app.evaluations.lookup import lookup_in
from app.evaluations.schemas import Result
from app.platform.errors import InvalidValue
from app.platform.problems import invalid, quoted
from app.spelling.keys import squash
from app.spelling.names import APPEARANCE_NAMES, LineName, line_name, with_unit
from app.spelling.values import PLAIN, is_no_result, is_unfilterable, plainly, read_figure

_NO_METHOD = ("calc", "calculated", "calculation", "bycalculation")


@dataclass(frozen=True, slots=True, eq=False)
class Subject:
    """What a line's name and unit stand for."""

    catalogue: Catalogue
    id: str
    characteristic: Characteristic
    variant: int | None
    unit: Unit
    own_unit: Unit
    stated_unit: str | None
    caveats: tuple[Caveat, ...]
    method: str | None
    """One that is part of the name, as in 'Sulphur, ISO 8754'."""


Line = tuple[Subject | None, Reading | None]
"""It has no subject if it gives the sample's appearance, and no reading if it holds no result."""


def read_line(vocabulary: Vocabulary, result: Result) -> Line:
    subject, value = subject_of(vocabulary, result.characteristic, result.unit), result.value
    if subject is None:
        return None, None
    method = result.method or subject.method
    if value is None or result.precision:
        return subject, _reading(subject, result.values or value or "", method, result.precision)
    return subject, _shared_reading(subject, value, method)


@remembered
def subject_of(vocabulary: Vocabulary, name: str, unit: str | None) -> Subject | None:
    """What a line's name and unit stand for. None for the line that gives the sample's appearance."""
    catalogue = vocabulary.catalogue
    named = None if catalogue.meanings(name) else line_name(catalogue, name)
    name, unit, method = with_unit(catalogue, named or LineName(name), unit)
    if squash(name) in APPEARANCE_NAMES:
        return None
    meaning = catalogue.meaning(name, "/characteristic", vocabulary.limited)
    characteristic = meaning.characteristic
    caveats: tuple[Caveat, ...] = ()
    if len(catalogue.meanings(name)) > 1:
        detail = f"{quoted(name)} was taken as {characteristic.name}, which the specification limits."
        caveats = (Caveat("characteristic_assumed", detail),)
    if other := _meant_by_the_unit(vocabulary, characteristic, unit):
        detail = f"{quoted(name)} in {unit} was taken as {other.name}."
        caveats = (Caveat("characteristic_assumed", detail),)
        return _shared_subject(catalogue, other.id, None, unit, caveats, method)
    return _shared_subject(catalogue, characteristic.id, meaning.variant, unit, caveats, method)


def _meant_by_the_unit(
    vocabulary: Vocabulary, named: Characteristic, unit: str | None
) -> Characteristic | None:
    """'Water' in mg/kg is water by mass."""
    catalogue = vocabulary.catalogue
    other = catalogue.characteristics.get(named.in_other_units or "")
    if other is None or unit is None:
        return None
    quantities = {each.quantity for each in catalogue.units_named(unit)}
    return other if quantities == {catalogue.units[other.unit].quantity} else None


@remembered
def _shared_subject(
    catalogue: Catalogue,
    id: str,
    variant: int | None,
    unit: str | None,
    caveats: tuple[Caveat, ...],
    method: str | None,
) -> Subject:
    """One object for all the spellings and contracts that come to the same."""
    characteristic = catalogue.characteristics[id]
    given, own = catalogue.unit(unit, characteristic, "/unit"), catalogue.units[characteristic.unit]
    return Subject(catalogue, id, characteristic, variant, given, own, unit, caveats, method)


@remembered
def _shared_reading(subject: Subject, text: str, method: str | None) -> Reading | None:
    """Methods report in fixed steps, so the same few thousand lines come again and again."""
    reading = _reading(subject, text, method, None)
    return reading and replace(reading, recurs=True)


def _reading(
    subject: Subject,
    written: str | tuple[str, ...],
    method: str | None,
    precision: ConstantPrecision | None,
) -> Reading | None:
    """None for a line that holds no result."""
    characteristic = subject.characteristic
    texts = (
        {"/value": written}
        if isinstance(written, str)
        else {f"/values/{n}": each for n, each in enumerate(written)}
    )
    text = "; ".join(texts.values())
    if method and (is_no_result(method) or squash(method) in _NO_METHOD):
        method = None
    measured = lookup_in(subject.catalogue).characteristics[subject.id]
    constants = precision.converted(subject.unit, subject.own_unit).compiled() if precision else None
    if characteristic.unfilterable_fails and any(map(is_unfilterable, texts.values())):
        return Reading(measured, (), text, method)
    values = tuple(
        [value for pointer, each in texts.items() if (value := _value(subject, each, pointer)) is not None]
    )
    if precision and not subject.stated_unit and any(map(_states_a_unit, texts.values())):
        raise invalid(
            "missing_field", "/unit", "Give the unit in `unit`, so that it holds for `precision` too."
        )
    reported = f"{text} {subject.stated_unit}" if subject.stated_unit else text
    return Reading(measured, values, reported, method, constants, caveats=subject.caveats) if values else None


def _states_a_unit(text: str) -> bool:
    return not is_no_result(text) and read_figure(plainly(text)).unit is not None


def _value(subject: Subject, text: str, pointer: str) -> Value | None:
    if PLAIN.fullmatch(text):
        return _possible(subject, subject.unit, Decimal(text), pointer)
    if is_no_result(text):
        return None
    try:
        figure = read_figure(plainly(text))
    except InvalidValue as error:
        raise invalid(error.code, pointer, str(error)) from None
    characteristic, unit = subject.characteristic, subject.unit
    if figure.unit:
        unit = subject.catalogue.unit(figure.unit, characteristic, pointer)
        if subject.stated_unit and unit is not subject.unit:
            raise invalid(
                "wrong_unit", pointer, f"The value is in {unit.id}, but `unit` says {subject.unit.id}."
            )
    likely = [
        each for each in figure.numbers if characteristic.is_possible(unit.convert(each, subject.own_unit))
    ]
    if len(likely) > 1:
        detail = (
            f"{quoted(text)} could be {digits(likely[0])} or {digits(likely[1])}. Write it as one of those."
        )
        raise invalid("ambiguous_number", pointer, detail)
    return figure.value(_possible(subject, unit, (likely or figure.numbers)[0], pointer))


def _possible(subject: Subject, unit: Unit, number: Decimal, pointer: str) -> Decimal:
    """The number in the characteristic's unit, if a sample could have it."""
    value = number if unit is subject.own_unit else unit.restate(number, subject.own_unit)
    if not subject.characteristic.is_possible(value):
        raise subject.catalogue.impossible(number, unit, subject.characteristic, pointer)
    return value
