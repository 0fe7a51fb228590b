"""Results that go into the calculation of another, and the precision that they pass on to it."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import get_args

from app.engine.memory import remembered
from app.engine.notes import Caveat
from app.engine.precision import Precision, Provenance, Spread, constant_precision
from app.engine.rounding import Resolution
from app.engine.spans import Value, covering
from app.engine.verdict.contract import Constants, FuelType, Lookup
from app.engine.verdict.requirements import Requirements
from app.engine.verdict.results import Reading, combine_repeats, precision_of, value_of, written

__all__ = ["WHOLE", "Input", "bare_input", "input_of", "propagated"]

WHOLE = Resolution(Decimal(1))
_BEST_CHECKED_FIRST: tuple[Provenance, ...] = get_args(Provenance)


@dataclass(frozen=True, slots=True, eq=False)
class Input:
    """Compared by identity, since 0.5 and 0.50 are equal as numbers."""

    id: str
    value: Value | None
    text: str | None
    results: int
    remark: str
    spread: Spread | None
    """At the value, if that is a number and its method is held."""
    caveats: tuple[Caveat, ...]
    is_reported: bool

    @property
    def number(self) -> Decimal:
        assert isinstance(self.value, Decimal)
        return self.value


def input_of(
    requirements: Requirements,
    id: str,
    reading: Reading | None,
    method: str | None = None,
    part_of: str | None = None,
) -> Input:
    """A result as an input. Without a reading, the specification's maximum stands in for the sake of a margin.

    `method` serves if the reading names none. Repeats of an element whose own precision is not held are
    screened with that of the sum that it is `part_of`.
    """
    rule = cases[0].rule if (cases := requirements.limits.get(id)) else None
    lookup, is_reported = requirements.lookup, reading is not None
    if reading is None:
        maximum = rule.limits.get("max") if rule else None
        if maximum is None:
            return Input(id, None, None, 1, "", None, (), False)
        reading = Reading(lookup.characteristics[id], (maximum,), None)
    defaults, constants = (rule.methods, rule.constants) if rule else (reading.characteristic.methods, None)
    work_out = _remembered if reading.recurs else _input
    fuel_type = requirements.delivery.fuel_type
    return work_out(lookup, reading, defaults, constants, method, part_of, fuel_type, is_reported)


def _input(
    lookup: Lookup,
    reading: Reading,
    defaults: tuple[str, ...],
    constants: Constants | None,
    method: str | None,
    part_of: str | None,
    fuel_type: FuelType | None,
    is_reported: bool,
) -> Input:
    id = reading.characteristic.id
    if method and not reading.method:
        reading = replace(reading, method=method)
    if constants and not reading.precision:
        reading = replace(reading, precision=constants)
    precision = precision_of(lookup, reading, defaults, fuel_type)
    of_the_sum = lookup.choices(part_of, reading.method, None, fuel_type)[0].precision if part_of else None
    value, results, remark, caveats = combine_repeats(reading, precision or of_the_sum)
    if value is None and part_of:  # a sum can allow for all of the repeats
        detail = f"The repeats of {id} disagree, so all are allowed for. The laboratory should check them."
        value, caveats = covering(reading.values), (*caveats, Caveat("repeats_disagree", detail))
    spread = precision.nearest(value) if precision and isinstance(value, Decimal) else None
    return Input(id, value, written(value), results, remark, spread, caveats, is_reported)


_remembered = remembered(_input)


def bare_input(requirements: Requirements, id: str, reading: Reading | None) -> Input:
    """An input to a figure that has no margin, and so needs only its value."""
    if reading is None or not reading.values:
        return Input(id, None, None, 1, "", None, (), False)
    value = value_of(requirements.lookup, requirements.delivery.fuel_type, reading)
    return Input(id, value, None, 1, "", None, (), True)


def propagated(name: str, R: float, first: Spread, second: Spread) -> Precision:
    """A precision calculated from two others, which is as doubtful as the more doubtful of them."""
    both = first.band.provenance, second.band.provenance
    weakest = "unconfirmed" if "unconfirmed" in both else max(both, key=_BEST_CHECKED_FIRST.index)
    return constant_precision(name, f"{R:.3g}", None, WHOLE, weakest)
