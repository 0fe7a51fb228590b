"""Refusing catalogue entries that make no sense, and putting the rest in the catalogue's terms."""

from decimal import Decimal
from itertools import pairwise

from app.catalogue.characteristics import Characteristic, CharacteristicDraft
from app.catalogue.entries import Draft
from app.catalogue.index import Catalogue
from app.catalogue.limits import canonical, limits_in_name, overlay
from app.catalogue.methods import Band, MethodDraft, MethodPrecision
from app.catalogue.references import references
from app.catalogue.specifications import Combination, Limit, RegulationDraft, SpecificationDraft
from app.engine.rounding import shown
from app.platform.problems import invalid, quoted

_LEVELS_CHECKED = 64
_OPEN_END = Decimal(10**6)


def checked(catalogue: Catalogue, draft: Draft) -> Draft:
    """The draft as it should be stored, or a Problem that points at what is wrong with it."""
    draft = _in_catalogue_terms(catalogue, draft)
    for kind, id in references(catalogue, draft):
        if kind == "characteristic" and catalogue.characteristics[id].retired:
            raise invalid("retired", "", f"The characteristic {quoted(id)} has been retired.")
    return draft


def _in_catalogue_terms(catalogue: Catalogue, draft: Draft) -> Draft:
    if isinstance(draft, CharacteristicDraft):
        return _characteristic(catalogue, draft)
    if isinstance(draft, MethodDraft):
        return _method(catalogue, draft)
    if isinstance(draft, SpecificationDraft):
        return _specification(catalogue, draft)
    if isinstance(draft, RegulationDraft):
        return draft.model_copy(update={"limits": tuple(canonical(catalogue, draft.limits, "/limits"))})
    return draft


def _characteristic(catalogue: Catalogue, draft: CharacteristicDraft) -> CharacteristicDraft:
    units = catalogue.units_named(draft.unit)
    if len(units) != 1:
        detail = f"{quoted(draft.unit)} does not name one unit. GET /v1/units lists them."
        raise invalid("unknown_unit", "/unit", detail, (unit.id for unit in units))
    low, high = draft.possible_min, draft.possible_max
    if low is not None and high is not None and low >= high:
        raise invalid("min_above_max", "/possible_min", "`possible_min` must be below `possible_max`.")
    return draft.model_copy(update={"unit": units[0].id})


def _method(catalogue: Catalogue, draft: MethodDraft) -> MethodDraft:
    parts: dict[object, MethodPrecision] = {}
    for place, part in enumerate(draft.precision):
        pointer = f"/precision/{place}"
        characteristic = catalogue.characteristic(part.characteristic, f"{pointer}/characteristic")
        if catalogue.unit(part.unit, characteristic, f"{pointer}/unit").id != characteristic.unit:
            detail = f"State the precision of {characteristic.id} in {characteristic.unit}."
            raise invalid("wrong_unit", f"{pointer}/unit", detail)
        if (characteristic.id, part.fuel_type) in parts:
            detail = f"The precision for {characteristic.id} is given twice for the same type of fuel."
            raise invalid("duplicate_characteristic", f"{pointer}/characteristic", detail)
        for number, (before, band) in enumerate(pairwise(part.bands), start=1):
            if before.upper is None or band.lower is None or band.lower < before.upper:
                detail = "Bands must be in rising order and must not overlap."
                raise invalid("overlapping_bands", f"{pointer}/bands/{number}/from", detail)
        for number, band in enumerate(part.bands):
            _check_band(band, characteristic, f"{pointer}/bands/{number}")
        own_terms = {"characteristic": characteristic.id, "unit": characteristic.unit}
        parts[characteristic.id, part.fuel_type] = part.model_copy(update=own_terms)
    return draft.model_copy(update={"precision": tuple(parts.values())})


def _check_band(band: Band, characteristic: Characteristic, pointer: str) -> None:
    """R must be positive and no less than r all through the band. At a level of zero it may vanish."""
    if band.lower is not None and band.upper is not None and band.lower >= band.upper:
        raise invalid("invalid_band", f"{pointer}/from", "A band's `from` must be below its `to`.")
    low = next(end for end in (band.lower, characteristic.possible_min, Decimal(0)) if end is not None)
    high = next(end for end in (band.upper, characteristic.possible_max, _OPEN_END) if end is not None)
    low = min(low, high)
    steps = [Decimal(step) / _LEVELS_CHECKED for step in range(_LEVELS_CHECKED + 1)]
    equations = band.compiled()
    # Even steps, and steps that crowd towards the low end, where power laws cross.
    for level in sorted({low + (high - low) * share**power for share in steps for power in (1, 4)}):
        R = equations.R.at(level)
        r = equations.r.at(level) if equations.r else None
        at = f"At {shown(level)}, R is {shown(R, 3)}"
        if R < 0 or (R == 0 and level != 0):
            raise invalid("invalid_precision", f"{pointer}/R", f"{at}. It must be positive within the range.")
        if r is not None and not 0 <= r <= R:
            detail = f"{at} and r is {shown(r, 3)}. Within the range r must lie between 0 and R."
            raise invalid("invalid_precision", f"{pointer}/r", detail)


def _specification(catalogue: Catalogue, draft: SpecificationDraft) -> SpecificationDraft:
    base = catalogue.specification(draft.based_on, "/based_on") if draft.based_on else None
    given = canonical(catalogue, draft.limits, "/limits")
    given += limits_in_name(catalogue, draft.based_on, given) if draft.based_on else []
    limits = overlay(base.limits if base else (), given, "/limits")
    if not limits:
        raise invalid("missing_field", "/limits", "Give `limits`, a specification in `based_on`, or both.")
    combinations = {each.id: each for each in (base.combinations if base else ())}
    for place, each in enumerate(draft.combinations):
        combinations[each.id] = _combination(catalogue, each, limits, f"/combinations/{place}")
    changes: dict[str, object] = {"limits": limits, "combinations": tuple(combinations.values())}
    if base:
        changes |= {
            "based_on": base.id,
            "fuel_type": draft.fuel_type or base.fuel_type,
            "source": draft.source or f"Based on {base.name}, version {base.version}.",
        }
        if draft.clear_and_bright is None:
            changes["clear_and_bright"] = base.clear_and_bright
        if base.provenance == "recalled" and "provenance" not in draft.model_fields_set:
            changes["provenance"] = "recalled"
    check_indicators(limits, tuple(combinations.values()))
    return draft.model_copy(update=changes)


def _combination(
    catalogue: Catalogue, given: Combination, limits: tuple[Limit, ...], pointer: str
) -> Combination:
    if given.id in catalogue.characteristics or given.id == "appearance":
        raise invalid("name_taken", f"{pointer}/id", f"{quoted(given.id)} already names a characteristic.")
    groups = [
        [catalogue.characteristic(name, f"{pointer}/all_of").id for name in group] for group in given.all_of
    ]
    members = [member for group in groups for member in group]
    indicators = {limit.characteristic for limit in limits if limit.kind == "indicator"}
    for member in members:
        if member not in indicators or members.count(member) > 1:
            detail = f"{member} must stand once in the combination, and have a limit of kind `indicator`."
            raise invalid("invalid_combination", f"{pointer}/all_of", detail)
    return given.model_copy(update={"all_of": tuple(map(tuple, groups))})


def check_indicators(merged: tuple[Limit, ...], used_by: tuple[Combination, ...]) -> None:
    """An indicator that no combination uses would never be judged."""
    members = {member for each in used_by for group in each.all_of for member in group}
    for limit in merged:
        if limit.kind == "indicator" and limit.characteristic not in members:
            detail = f"{limit.characteristic} is an `indicator`, but no combination uses it."
            raise invalid("invalid_combination", "/limits", detail)
