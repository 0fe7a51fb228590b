"""What a round measures, and what the catalogue knows of its methods, in the round's own unit."""

from decimal import Decimal

from app.catalogue.characteristics import Characteristic
from app.catalogue.index import Catalogue
from app.catalogue.methods import Band
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.rounding import shown
from app.engine.verdict.summary import method_warning
from app.evaluations.answers import MethodUsed
from app.evaluations.lookup import choices, held_choice
from app.platform.fields import Model
from app.platform.problems import invalid
from app.proficiency.analysis_schemas import Scoring


class PinnedMethod(Model):
    """A stored round's method, as it was when the sample was set."""

    method: MethodUsed
    bands: tuple[Band, ...]


class Measurand:
    def __init__(self, catalogue: Catalogue, scoring: Scoring, pinned: PinnedMethod | None = None) -> None:
        self._catalogue, self._scoring = catalogue, scoring
        self.characteristic = characteristic = _characteristic(catalogue, scoring)
        self.unit = scoring.unit
        self.method: MethodUsed | None = None
        self._precision: Precision | None = None
        if characteristic:
            self._unit = catalogue.unit(scoring.unit, characteristic, "/unit")
            self._own_unit = catalogue.units[characteristic.unit]
            self.unit = self._unit.id
        if pinned:
            bands = tuple(band.compiled() for band in pinned.bands)
            self.method, self._precision = pinned.method, Precision(pinned.method.name, bands)
        elif characteristic and scoring.method and not scoring.precision:
            choice = held_choice(catalogue, characteristic, scoring.method, (), scoring.fuel_type, "")
            self.method, self._precision = choice.method, choice.precision

    def pinned(self) -> PinnedMethod | None:
        if self.method is None or self._precision is None:
            return None
        return PinnedMethod(method=self.method, bands=tuple(map(Band.written_out, self._precision.bands)))

    def reproducibility_at(self, level: float) -> tuple[float | None, list[Caveat]]:
        """The round's method's R, or None where there is none at this level."""
        if self._scoring.precision or self._precision is None:
            return float(self._scoring.precision.R) if self._scoring.precision else None, []
        own_level = self._in_own_unit(level)
        spread = self._precision.at(own_level)
        if spread is None:
            return None, [self._outside(self._precision, level, "Its R was not used.")]
        upper, lower = (
            self._own_unit.convert(each, self._unit) for each in (own_level + spread.R, own_level)
        )
        return float(upper - lower), [*method_warning(self.method), *self._precision.caveats(spread)]

    def range_warnings(self, method: str, *levels: float | None) -> list[Caveat]:
        """For a laboratory's own method, if it is held and does not reach one of these levels."""
        if self.characteristic is None:
            return []
        options = choices(self._catalogue, self.characteristic.id, method, None, self._scoring.fuel_type)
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
    if scoring.method is None or scoring.precision:
        return None
    method = catalogue.method_names.named(scoring.method)
    measured = {part.characteristic for part in method.precision} if method else set()
    if len(measured) != 1:
        raise invalid(
            "missing_field", "/characteristic", "Name the `characteristic` that the method measures."
        )
    return catalogue.characteristics[measured.pop()]
