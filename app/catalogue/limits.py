"""Putting limits in the catalogue's terms, and laying a contract's limits over a grade's."""

from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from itertools import product
from typing import Protocol

from app.catalogue.characteristics import Characteristic, Unit
from app.catalogue.index import Catalogue
from app.catalogue.specifications import Condition, Limit, Specification
from app.engine.margins import Side
from app.engine.notes import Caveat
from app.engine.rounding import digits, last_digit
from app.engine.spans import may_be_past
from app.engine.wording_units import WordingUnit
from app.platform.problems import invalid
from app.spelling.orders import read_order

_MOST_RESULT_TESTS = 3
"""For one characteristic. Each doubles the cases to judge when the result that it tests is missing."""


class Limited(Protocol):
    @property
    def min(self) -> Decimal | None: ...
    @property
    def max(self) -> Decimal | None: ...


def figures(limit: Limited) -> dict[Side, Decimal]:
    sides: dict[Side, Decimal | None] = {"min": limit.min, "max": limit.max}
    return {side: value for side, value in sides.items() if value is not None}


def in_own_unit(
    catalogue: Catalogue, value: Decimal, unit: Unit, characteristic: Characteristic, pointer: str
) -> Decimal:
    """A limit in the characteristic's unit, refused if no sample could reach it."""
    own = catalogue.units[characteristic.unit]
    converted = unit.restate(value, own)
    if not characteristic.is_possible(converted):
        raise catalogue.impossible(value, unit, characteristic, pointer)
    if converted is value or unit.offset != own.offset:
        return converted
    # Its last digit can set the resolution, so 10 mg/kg must become 0.0010 %, not 0.001.
    return converted.quantize(
        last_digit(unit.convert(last_digit(value), own).normalize()), context=Context(prec=60)
    )


def canonical(catalogue: Catalogue, limits: Sequence[Limit], pointer: str) -> list[Limit]:
    """Limits with catalogue ids and units. The same limit twice is refused."""
    result = [_canonical(catalogue, limit, f"{pointer}/{place}") for place, limit in enumerate(limits)]
    seen: set[object] = set()
    for place, limit in enumerate(result):
        for side in figures(limit) or [None]:
            if (key := (limit.characteristic, limit.kind, limit.when, side)) in seen:
                detail = f"The {side or 'entry'} for {limit.characteristic} is given twice."
                raise invalid("duplicate_characteristic", f"{pointer}/{place}/characteristic", detail)
            seen.add(key)
    return result


def _canonical(catalogue: Catalogue, limit: Limit, pointer: str) -> Limit:
    characteristic = catalogue.characteristic(limit.characteristic, f"{pointer}/characteristic")
    unit = catalogue.unit(limit.unit, characteristic, f"{pointer}/unit")
    written_in = catalogue.unit(limit.written_in or limit.unit, characteristic, f"{pointer}/written_in")
    converted: dict[str, Decimal] = {
        side: in_own_unit(catalogue, value, unit, characteristic, f"{pointer}/{side}")
        for side, value in figures(limit).items()
    }
    changes = {
        "characteristic": characteristic.id,
        "unit": characteristic.unit,
        "written_in": written_in.id if written_in.id != characteristic.unit else None,
        "method": None,
        "methods": (limit.method, *limit.methods) if limit.method else limit.methods,
        "precision": limit.precision
        and limit.precision.converted(unit, catalogue.units[characteristic.unit]),
        "when": _condition(catalogue, limit.when, f"{pointer}/when"),
        "required_when": _condition(catalogue, limit.required_when, f"{pointer}/required_when"),
    }
    return limit.model_copy(update={**changes, **converted})


def _condition(catalogue: Catalogue, condition: Condition | None, pointer: str) -> Condition | None:
    if condition is None or condition.result is None:
        return None if condition == Condition() else condition
    tested = catalogue.characteristic(condition.result.characteristic, f"{pointer}/result/characteristic")
    result = condition.result.model_copy(update={"characteristic": tested.id})
    return condition.model_copy(update={"result": result})


def ordered_sulphur(grade: Specification | None, figure: Decimal | None) -> list[Limit]:
    """The limit that an order such as 'DMA 0.10 %' adds to its grade. It never loosens the grade's own."""
    own = [
        limit.max
        for limit in (grade.limits if grade else ())
        if limit.characteristic == "sulphur" and limit.kind == "limit" and limit.max is not None
    ]
    if figure is None or (own and max(own) <= figure):
        return []
    return [Limit(characteristic="sulphur", max=figure)]


def limits_in_name(catalogue: Catalogue, name: str, given: Sequence[Limit]) -> list[Limit]:
    """The sulphur limit in a name such as 'RMG380:2017 VLSFO', unless one is `given` beside it."""
    is_given = any(limit.characteristic == "sulphur" and limit.max is not None for limit in given)
    if is_given or name in catalogue.specifications or catalogue.grade_names.named(name):
        return []
    return canonical(
        catalogue, ordered_sulphur(catalogue.grade_names.meant(name), read_order(name).sulphur), ""
    )


def overlay(base: Sequence[Limit], changes: Sequence[Limit], pointer: str) -> tuple[Limit, ...]:
    """The base limits with canonical `changes` added. A change replaces the same side of the same limit.

    A change with no condition replaces that side under every condition, such as both seasons' pour points.
    """
    kept = list(base)
    added = []
    for change in changes:
        inherited = next((old for old in base if old.characteristic == change.characteristic), None)
        kept = [rest for old in kept if (rest := _without(old, change))]
        if inherited and not change.methods and not change.precision:
            change = change.model_copy(
                update={"methods": inherited.methods, "precision": inherited.precision}
            )
        added.append(change)

    order = list(dict.fromkeys(limit.characteristic for limit in (*base, *added)))
    merged = tuple(sorted(kept + added, key=lambda limit: order.index(limit.characteristic)))
    for place, change in enumerate(added):
        _check_together(change, merged, f"{pointer}/{place}")
    return merged


def _without(old: Limit, change: Limit) -> Limit | None:
    """What is left of an old limit once a change has replaced its part."""
    if old.characteristic != change.characteristic or change.when not in (None, old.when):
        return old
    if old.kind == "statutory":
        replaced = change.kind == "statutory" or (change.kind == "limit" and change.max is not None)
        return None if replaced and change.when == old.when else old
    if old.kind != change.kind:
        return old
    rest = old.model_copy(
        update={name: None for side in figures(change) for name in (side, f"{side}_exclusive")}
    )
    if figures(rest):
        return rest
    # The grade still calls for this test when the sample looks unusual, whatever the limit is now.
    calling = next(
        (each for each in (old.when, old.required_when) if each and each.compiled().is_unusual_look), None
    )
    return (
        Limit(characteristic=old.characteristic, unit=old.unit, kind="report", when=calling)
        if calling
        else None
    )


def _check_together(change: Limit, merged: Sequence[Limit], pointer: str) -> None:
    siblings = [limit for limit in merged if limit.characteristic == change.characteristic]
    conditions = [each for limit in siblings for each in (limit.when, limit.required_when) if each]
    if len({each.result for each in conditions if each.result}) > _MOST_RESULT_TESTS:
        detail = f"One characteristic's limits may depend on at most {_MOST_RESULT_TESTS} result conditions."
        raise invalid("invalid_condition", f"{pointer}/when", detail)
    for low, high in product(siblings, repeat=2):
        if low.min is None or high.max is None or change not in (low, high) or low.kind != high.kind:
            continue
        if low.min > high.max and _can_coincide(low.when, high.when):
            detail = (
                f"For {change.characteristic}, the minimum {digits(low.min)} is above "
                f"the maximum {digits(high.max)}."
            )
            raise invalid("min_above_max", f"{pointer}/{'min' if change is low else 'max'}", detail)


def wording_of(catalogue: Catalogue, limit: Limit) -> WordingUnit:
    own = catalogue.units[catalogue.characteristics[limit.characteristic].unit]
    return catalogue.units.get(limit.written_in or "", own).wording(own)


def overruled(limits: Sequence[Limit], standard: Specification | None) -> Iterator[Caveat]:
    """A warning for each of the user's limits with a condition that loses to a stricter one which holds then too."""
    conditional = [each for each in limits if each.when and each.kind == "limit"]
    conditional = [each for each in conditional if not (standard and each in standard.limits)]
    for own, other in product(conditional, limits):
        if (other.characteristic, other.kind) != (own.characteristic, own.kind):
            continue
        for side, figure in figures(own).items():
            stricter = figures(other).get(side, figure)
            if may_be_past(figure, side, stricter) and _can_coincide(own.when, other.when):
                detail = (
                    f"For {own.characteristic}, the {side}imum of {digits(figure)} {own.when} is laxer than the "
                    f"{digits(stricter)} that also holds {other.when or 'always'}, so the stricter was used. "
                    "To replace that one, give your limit with the same `when`, or with none."
                )
                yield Caveat("limit_overruled", detail)


def _can_coincide(first: Condition | None, second: Condition | None) -> bool:
    if first is None or second is None:
        return True
    for a, b in ((first, second), (second, first)):
        if a.from_date and b.before_date and a.from_date >= b.before_date:
            return False
        if a.result and b.result and a.result.characteristic == b.result.characteristic:
            above, below = a.result.above, b.result.below
            if above is not None and below is not None and above >= below:
                return False
    if first.appearance and second.appearance and not set(first.appearance) & set(second.appearance):
        return False
    pairs = ((first.season, second.season), (first.sulphur_area, second.sulphur_area))
    return all(a is None or b is None or a == b for a, b in pairs)
