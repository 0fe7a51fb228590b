"""Results that go into the calculation of another, and the precision that they pass on to it."""

from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import get_args

from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.engine.notes import Caveat
from app.engine.precision import Precision, Provenance, Spread, constant_precision
from app.engine.rounding import Resolution
from app.engine.spans import Value
from app.evaluations.findings import precision_of, settled, written
from app.evaluations.lines import Reading
from app.evaluations.requirements import Requirements, Rule
from app.evaluations.yardsticks import choices
from app.platform.memory import remembered, shared

WHOLE = Resolution(Decimal(1))
_BEST_CHECKED_FIRST: tuple[Provenance, ...] = get_args(Provenance)


@shared
class Input:
    """Hashed by identity."""

    id: str
    value: Value | None
    text: str | None
    results: int
    remark: str
    spread: Spread | None
    """At the value, if that is a number and its method is held."""
    caveats: tuple[Caveat, ...]


def input_of(
    requirements: Requirements,
    id: str,
    reading: Reading | None,
    method: str | None = None,
    part_of: str | None = None,
) -> Input:
    """Without a reading, the specification's maximum stands in, so that a margin can still be given.

    `method` serves if the reading names none. Repeats of an element whose own precision is not held are
    screened with that of the sum that it is `part_of`.
    """
    rule = cases[0].rule if (cases := requirements.limits.get(id)) else None
    return _input(requirements.contract.catalogue, id, rule, reading, method, part_of, requirements.fuel_type)


@remembered
def _input(
    catalogue: Catalogue,
    id: str,
    rule: Rule | None,
    reading: Reading | None,
    method: str | None,
    part_of: str | None,
    fuel_type: FuelType | None,
) -> Input:
    characteristic = catalogue.characteristics[id]
    if reading is None:
        maximum = rule.limits.get("max") if rule else None
        if maximum is None:
            return Input(id, None, None, 1, "", None, ())
        reading = Reading(characteristic, (maximum,), None)
    if method and not reading.method:
        reading = replace(reading, method=method)
    if rule and rule.precision and not reading.precision:
        reading = replace(reading, precision=rule.precision)
    precision = precision_of(catalogue, reading, rule.methods if rule else characteristic.methods, fuel_type)
    of_the_sum = (
        choices(catalogue, part_of, reading.method, None, fuel_type)[0].precision if part_of else None
    )
    value, results, remark, caveats = settled(reading, precision or of_the_sum)
    spread = precision.nearest(value) if precision and isinstance(value, Decimal) else None
    return Input(id, value, written(value), results, remark, spread, caveats)


def propagated(name: str, R: float, first: Spread, second: Spread) -> Precision:
    return _propagated(name, f"{R:.3g}", first.band.provenance, second.band.provenance)


@lru_cache(maxsize=1024)
def _propagated(name: str, R: str, *both: Provenance) -> Precision:
    """A precision calculated from two others is as doubtful as the more doubtful of them."""
    weakest = "unconfirmed" if "unconfirmed" in both else max(both, key=_BEST_CHECKED_FIRST.index)
    return constant_precision(name, R, None, WHOLE, weakest)
