"""The catalogue as the engine asks for it: characteristics, and the precision behind a method's name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

from app.catalogue.characteristics import Characteristic
from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.engine.memory import remembered
from app.engine.notes import listed
from app.engine.precision import Precision
from app.engine.verdict.contract import Choice, Measured
from app.engine.verdict.findings import Basis, MethodUsed
from app.platform.problems import invalid
from app.spelling.keys import methods_listed

__all__ = ["CatalogueLookup", "choices", "held_choice", "lookup_in"]

_MOST_RIVALS = 4


class CatalogueLookup:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        measured = {id: self._measured(each) for id, each in catalogue.characteristics.items()}
        self.characteristics: Mapping[str, Measured] = MappingProxyType(measured)

    def _measured(self, entry: Characteristic) -> Measured:
        return Measured(
            id=entry.id,
            name=entry.name,
            unit=entry.unit,
            symbol=self._catalogue.units[entry.unit].display,
            methods=entry.methods,
            variants=tuple(each.name for each in entry.variants),
            no_margin=entry.statutory.compiled() if entry.statutory else None,
        )

    def choices(
        self, characteristic: str, named: str | None, default: str | None, fuel_type: FuelType | None
    ) -> tuple[Choice, ...]:
        return choices(self._catalogue, characteristic, named, default, fuel_type)


lookup_in = remembered(CatalogueLookup)


@remembered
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
    is_lenient = _is_lenient(catalogue, characteristic, named) and not _is_lenient(
        catalogue, characteristic, default
    )
    if not match or not options:
        return (Choice(None, MethodUsed(name, "not_held"), is_lenient=is_lenient),)
    basis: Basis = match.how if named else "default"
    used = MethodUsed(match.method.name, basis, match.method.id, match.method.version)
    return tuple(Choice(precision, used, assumed, None, is_lenient) for assumed, precision in options.items())


def _is_lenient(catalogue: Catalogue, characteristic: str, method: str | None) -> bool:
    """Also where more words follow the method's name, as in 'ASTM D92 (COC)'."""
    lenient = catalogue.characteristics[characteristic].lenient_methods or ()
    patterns = (r"\W*".join(re.findall(r"[^\W\d]+|[0-9]+", name)[-2:]) for name in lenient)
    return any(re.search(rf"{pattern}(?![0-9])", method or "", re.IGNORECASE) for pattern in patterns)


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
