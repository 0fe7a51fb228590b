"""What a round measures, and what the catalogue knows of it and its methods, in the round's own unit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from app.catalogue.characteristics import Characteristic, Unit
from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.catalogue.methods import Band
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.rounding import digits, shown
from app.engine.verdict.summary import method_warning
from app.evaluations.answers import MethodUsed
from app.evaluations.lookup import choices, held_choice
from app.platform.fields import Model
from app.platform.problems import Problem, all_invalid, invalid, quoted
from app.proficiency.analysis_schemas import MethodCompared, Scoring
from app.spelling.keys import unit_key

_FOR_PETROL = " for petrol"
"""The catalogue holds a method's precision for petrol as a method of its own, with this after its name."""


class PinnedMethod(Model):
    """A stored round's method, as it was when the sample was set; and any others that the sample names."""

    method: MethodUsed
    bands: tuple[Band, ...]
    others: tuple["PinnedMethod", ...] = ()


@dataclass(frozen=True, slots=True)
class Widest:
    """The widest R of a round's methods at one level."""

    method: MethodUsed | None
    R: float | None
    compared: list[MethodCompared]
    warnings: list[Caveat]


class Measurand:
    def __init__(self, catalogue: Catalogue, scoring: Scoring, pinned: PinnedMethod | None = None) -> None:
        self._catalogue, self._scoring = catalogue, scoring
        self._fuel_type: FuelType | None = None if scoring.fuel_type == "petrol" else scoring.fuel_type
        self.characteristic = characteristic = _characteristic(catalogue, scoring)
        self.unit = scoring.unit
        self._methods: list[tuple[MethodUsed, Precision]] = []
        if characteristic:
            self._unit = catalogue.unit(scoring.unit, characteristic, "/unit")
            self._own_unit = catalogue.units[characteristic.unit]
            self.unit = self._unit.id
        if pinned:
            self._methods = [
                (each.method, Precision(each.method.name, tuple(band.compiled() for band in each.bands)))
                for each in (pinned, *pinned.others)
            ]
        elif characteristic and not scoring.precision:
            self._methods = list(dict(self._methods_named(characteristic)).items())

    def _methods_named(self, characteristic: Characteristic) -> Iterator[tuple[MethodUsed, Precision]]:
        named = {"/method": self._scoring.method} | {
            f"/methods/{n}": e for n, e in enumerate(self._scoring.methods)
        }
        for pointer, name in named.items():
            for variant in self._variants(characteristic, name) if name else ():
                try:
                    choice = held_choice(self._catalogue, characteristic, variant, (), self._fuel_type, "")
                except Problem as problem:
                    fault = problem.errors[0]
                    at = pointer if fault.pointer == "/method" else fault.pointer
                    raise all_invalid([replace(fault, pointer=at)]) from None
                assert choice.method
                assert choice.precision
                yield choice.method, choice.precision

    def _variants(self, characteristic: Characteristic, name: str) -> list[str]:
        """The method for the round's fuel. If that is not given, its precision for petrol is among those compared."""
        names, fuel = self._catalogue.method_names, self._scoring.fuel_type
        match = names.match(name, characteristic.id)
        petrol = match and names.exactly(match.method.name + _FOR_PETROL)
        if not petrol or fuel not in (None, "petrol"):
            return [name]
        return [petrol.name] if fuel else [name, petrol.name]

    def pinned(self) -> PinnedMethod | None:
        methods = [
            PinnedMethod(method=method, bands=tuple(map(Band.written_out, precision.bands)))
            for method, precision in self._methods
        ]
        return methods[0].model_copy(update={"others": tuple(methods[1:])}) if methods else None

    def widest_at(self, level: float | None) -> Widest:
        """A method that does not reach the level is passed over, with a warning."""
        first = self._methods[0][0] if self._methods else None
        if level is None or not self._methods:
            given = self._scoring.precision
            return Widest(first, float(given.R) if given and level is not None else None, [], [])
        found = [
            (method, *self._reproducibility(method, precision, level)) for method, precision in self._methods
        ]
        method, R, warnings = max(found, key=lambda each: each[1] or 0)
        warnings += [said for other, own, says in found if own is None and other != method for said in says]
        if self._scoring.fuel_type is None and method.name.endswith(_FOR_PETROL):
            detail = f"No `fuel_type` was given, and the widest precision is that of {method.name}."
            warnings.append(Caveat("fuel_type_assumed", detail))
        compared = [MethodCompared(method=each, R=own) for each, own, _ in found]
        return Widest(method, R, compared if len(compared) > 1 else [], warnings)

    def _reproducibility(
        self, method: MethodUsed, precision: Precision, level: float
    ) -> tuple[float | None, list[Caveat]]:
        own_level = self._in_own_unit(level)
        spread = precision.at(own_level)
        if spread is None:
            return None, [self._outside(precision, level, "Its R was not used.")]
        R = self._own_unit.convert_difference(spread.R, self._unit)
        return float(R), [*method_warning(method), *precision.caveats(replace(spread, R=R))]

    def conversion(self, name: str | None, pointer: str) -> tuple[Unit, Unit] | None:
        """A laboratory's unit and the round's, or None if they are the same."""
        if name is None or unit_key(name) == unit_key(self.unit or ""):
            return None
        if self.characteristic:
            pairs = [(self._catalogue.unit(name, self.characteristic, pointer), self._unit)]
        elif self.unit is None:
            raise invalid(
                "missing_field", "/unit", "A result names its unit, so give the round's `unit` too."
            )
        else:
            given, wanted = map(self._catalogue.units_named, (name, self.unit))
            pairs = [(one, other) for one in given for other in wanted if one.quantity == other.quantity]
        if not pairs:
            detail = f"We cannot convert {quoted(name)} to the round's unit, {quoted(self.unit or '')}."
            raise invalid("wrong_unit", pointer, detail)
        return None if pairs[0][0] is pairs[0][1] else pairs[0]

    def impossibility(self, value: Decimal) -> list[Caveat]:
        """A warning for a result that no sample could have."""
        own = self.characteristic
        if own is None or own.is_possible(self._unit.convert(value, self._own_unit)):
            return []
        result = f"{digits(value)} {self._unit.display}".strip()
        detail = f"{own.name} cannot be {result}. It is used as given, so check the figure and its unit."
        return [Caveat("impossible_result", detail)]

    def range_warnings(self, method: str, *levels: float | None) -> list[Caveat]:
        """For a laboratory's own method, if it is held and does not reach one of these levels."""
        if self.characteristic is None:
            return []
        options = choices(self._catalogue, self.characteristic.id, method, None, self._fuel_type)
        held = [each.precision for each in options if each.precision]
        for level in levels:
            if held and level is not None and not any(each.at(self._in_own_unit(level)) for each in held):
                return [
                    self._outside(
                        held[0], level, "The laboratory should check that its method suits the sample."
                    )
                ]
        return []

    def _in_own_unit(self, level: float) -> Decimal:
        return self._unit.convert(Decimal(repr(level)), self._own_unit)

    def _outside(self, precision: Precision, level: float, consequence: str) -> Caveat:
        given = f"{shown(Decimal(repr(level)), 4)} {self._unit.display}".strip()
        held = f"{precision.range_text()} {self._own_unit.display}".strip()
        return Caveat(
            "outside_method_range",
            f"{given} is outside the range held for {precision.method} ({held}). {consequence}",
        )


def _characteristic(catalogue: Catalogue, scoring: Scoring) -> Characteristic | None:
    if scoring.characteristic:
        return catalogue.characteristic(scoring.characteristic, "/characteristic")
    name = scoring.method or next(iter(scoring.methods), None)
    if name is None or scoring.precision:
        return None
    method = catalogue.method_names.named(name)
    measured = {part.characteristic for part in method.precision} if method else set()
    if len(measured) != 1:
        raise invalid(
            "missing_field", "/characteristic", "Name the `characteristic` that the method measures."
        )
    return catalogue.characteristics[measured.pop()]
