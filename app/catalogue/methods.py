"""Test methods and their precision."""

from dataclasses import asdict
from decimal import Decimal
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StringConstraints, model_validator

from app.catalogue.characteristics import Unit
from app.catalogue.entries import Draft, Entry, FuelType, Names
from app.engine import precision as engine
from app.engine.rounding import Resolution, digits, shown
from app.engine.verdict.contract import Constants
from app.platform.errors import InvalidValue
from app.platform.fields import Model, Number, PositiveNumber, Prose, Text

Power = Annotated[
    str,
    StringConstraints(pattern=r"^([0-3](\.[0-9]{1,6})?|[1-3]/[1-9]|[1-9]/[3-9])$"),
    BeforeValidator(lambda given: str(given) if isinstance(given, int | Decimal) else given),
]


class Equation(Model):
    """constant + factor × (x + shift) ^ power, where x is the level measured."""

    constant: Number = Decimal(0)
    factor: Number = Decimal(0)
    shift: Number = Decimal(0)
    power: Power = Field("1", description="A decimal below 4, or a fraction such as `2/3`.")

    def compiled(self) -> engine.Equation:
        return engine.Equation(self.constant, self.factor, self.shift, self.power)


class Band(Model):
    """The precision for `from` < x ≤ `to`. The first band includes its `from`."""

    lower: Number | None = Field(None, alias="from")
    upper: Number | None = Field(None, alias="to")
    r: Equation | None = Field(None, description="Repeatability: one laboratory. Null if not known.")
    R: Equation = Field(description="Reproducibility: between laboratories.")
    provenance: engine.Provenance = Field("user_supplied", description="How far the figures were checked.")
    source: Prose | None = None
    note: Prose | None = None

    @classmethod
    def written_out(cls, band: engine.Band) -> Self:
        """For a record that must mean the same whatever the catalogue becomes."""
        fields = asdict(band)
        return cls.model_validate({"from": fields.pop("lower"), "to": fields.pop("upper"), **fields})

    def compiled(self) -> engine.Band:
        r = self.r.compiled() if self.r else None
        return engine.Band(self.R.compiled(), r, self.lower, self.upper, self.provenance)


class MethodPrecision(Model):
    """A method's precision for one characteristic, and for one type of fuel where that matters."""

    characteristic: Text
    fuel_type: FuelType | None = None
    procedure: Annotated[str, Field(pattern="^[A-F]$")] | None = Field(
        None, description="The method's own letter for the procedure."
    )
    unit: Text | None = Field(None, description="Must be the characteristic's unit.")
    resolution: PositiveNumber | None = Field(None, description="The step that results are reported to.")
    significant_figures: int | None = Field(None, ge=1, le=9, description="In place of a `resolution`.")
    reading_step: PositiveNumber | None = Field(
        None, description="The step that results are read in, if coarser than they are reported to."
    )
    bands: Annotated[tuple[Band, ...], Field(min_length=1, max_length=20)]

    @model_validator(mode="after")
    def _has_one_resolution(self) -> Self:
        if (self.resolution is None) == (self.significant_figures is None):
            detail = "Give either `resolution` or `significant_figures`."
            raise InvalidValue("invalid_resolution", detail, "/resolution")
        return self

    def compiled(self, method: str) -> engine.Precision:
        step = Decimal(digits((self.resolution or Decimal(1)).normalize()))
        bands = tuple(band.compiled() for band in self.bands)
        return engine.Precision(
            method, bands, Resolution(step, self.significant_figures), self.reading_step or self.resolution
        )


class MethodDraft(Draft):
    kind = "method"

    name: Text = Field(description="With its edition, as in `ISO 8754:2003`: precision differs by edition.")
    title: Text | None = None
    twins: Names = Field((), description="ASTM and IP methods that are judged with this one's precision.")
    source: Prose = Field(description="Where the figures were taken from.")
    precision: Annotated[tuple[MethodPrecision, ...], Field(min_length=1, max_length=40)]


class Method(Entry, MethodDraft):
    """One edition of a test method."""


class ConstantPrecision(Model):
    """r and R as constants, in place of a method's equations."""

    r: PositiveNumber | None = Field(None, description="Repeatability, in the `unit` that stands beside it.")
    R: PositiveNumber = Field(description="Reproducibility, in the `unit` that stands beside it.")

    @model_validator(mode="after")
    def _r_is_within_R(self) -> Self:
        if self.r is not None and self.r > self.R:
            raise InvalidValue("invalid_precision", "Repeatability r cannot exceed reproducibility R.", "/r")
        return self

    def converted(self, unit: Unit, to: Unit) -> Self:
        if unit is to:
            return self
        given = {name: value for name, value in self if value is not None}
        return self.model_copy(
            update={
                name: Decimal(shown(unit.convert_difference(value, to), 9)) for name, value in given.items()
            }
        )

    def compiled(self) -> Constants:
        return Constants(self.R, self.r)
