"""What is measured, and the units that it is measured in."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from app.catalogue.entries import Draft, Entry, Names
from app.engine.margins import Side
from app.engine.verdict.contract import NoMargin
from app.engine.wording_units import OWN, WordingUnit
from app.platform.fields import Model, Number, Prose, Text


class UnitDraft(Draft):
    kind = "unit"

    display: str = Field(description="As it is printed after a number.")
    quantity: Text = Field(description="Units convert only within one quantity.")
    offset: Number = Field(Decimal(0), description="Base unit = (value + offset) × factor ÷ divisor.")
    factor: Number = Decimal(1)
    divisor: Number = Decimal(1)


class Unit(Entry, UnitDraft):
    """A unit, and its spellings."""

    def convert(self, value: Decimal, to: "Unit") -> Decimal:
        """A value in this unit, expressed in another unit of the same quantity."""
        if to is self or not value.is_finite():
            return value
        return (value + self.offset) * (self.factor * to.divisor) / (self.divisor * to.factor) - to.offset

    def restate(self, value: Decimal, to: "Unit") -> Decimal:
        """The same, for a result or a limit. °F seldom comes out even, and both must then be rounded alike."""
        converted = self.convert(value, to)
        is_uneven = self.offset != to.offset and converted != round(converted, 9)
        return round(converted, 2) if is_uneven else converted

    def wording(self, own: "Unit") -> WordingUnit:
        """For explaining in this unit what was worked out in a characteristic's `own`."""
        if own is self:
            return OWN
        return WordingUnit(
            self.display, own.convert_difference(Decimal(1), self), own.convert(Decimal(0), self)
        )

    def convert_difference(self, difference: Decimal, to: "Unit") -> Decimal:
        """For r, R and the like, to which a scale's zero makes no difference."""
        return difference * (self.factor * to.divisor) / (self.divisor * to.factor)


class Variant(Model):
    """One of several procedures that report the same characteristic."""

    name: Text
    aliases: Names


class StatutoryNotice(Model):
    """What to say when a result in the grey zone is past a limit that the law gives no margin."""

    side: Side
    limit: Number | None = Field(None, description="The statutory limit. Null for any limit on that side.")
    detail: Prose
    regulation: Text | None = Field(None, description="What sets `limit`, such as SOLAS.")

    def compiled(self) -> NoMargin:
        return NoMargin(self.side, self.limit, self.detail, self.regulation or "the law")


class CharacteristicDraft(Draft):
    kind = "characteristic"

    id: Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,59}$")] | None = Field(
        None, description="Lower case, with underscores. Made from the name if left out."
    )
    unit: Text = Field(description="The unit that limits and precision are stated in. `1` for a pure number.")
    possible_min: Number | None = Field(None, description="A lower result is refused as a slip.")
    possible_max: Number | None = Field(None, description="A higher result is refused as a slip.")
    methods: Names = Field((), description="The first is assumed when nothing names a method.")
    reference_method: Text | None = Field(None, description="The method that counts in a dispute.")
    lenient_methods: Names | None = Field(
        None, description="Methods that read in the fuel's favour, and so can fail it but not pass it."
    )
    variants: Annotated[tuple[Variant, ...], Field(max_length=10)] = Field(
        (), description="Where a report gives several, the first listed here decides."
    )
    unfilterable_fails: bool = Field(False, description="Whether a sample that will not filter fails.")
    in_other_units: Text | None = Field(
        None,
        description="The characteristic that its name means with a unit of another kind, as water by mass.",
    )
    statutory: StatutoryNotice | None = None
    informative: bool | None = Field(
        None,
        description="A test that no grade limits. Unless you limit it, any text will do as its result. "
        "An entry of your own may take its name.",
    )
    note: Prose | None = None


class Characteristic(Entry, CharacteristicDraft):
    """A property of a fuel, such as sulphur or density at 15 °C."""

    def is_possible(self, value: Decimal) -> bool:
        low, high = self.possible_min, self.possible_max
        return (low is None or value >= low) and (high is None or value <= high)
