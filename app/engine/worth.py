"""What a claim is worth: tonnes from volume, tonnes short, tonnes of water, and their price.

Tonnes are rounded to the kilogram and money to the hundredth, each before the next step, so that whoever reads the
working can repeat it on a calculator [ours].
"""

from decimal import Decimal

from app.engine.physics import WATER_15, volume_correction
from app.engine.rounding import Resolution

__all__ = [
    "BUOYANCY",
    "TABLE_54B",
    "WATER_15",
    "density_shortfall",
    "is_overstated",
    "money",
    "tonnes_from_volume",
    "volume_factor",
    "water_by_mass",
    "water_by_volume",
]

BUOYANCY = Decimal("1.1")
"""kg/m³. Taken off a density, it gives the weight in air, by which fuel is sold [seen]."""
TABLE_54B = (Decimal(788), Decimal(1075))
"""kg/m³: the densities for which we hold the table's constants."""
_KILOGRAM, _HUNDREDTH = Resolution(Decimal("0.001")), Resolution(Decimal("0.01"))


def volume_factor(density: Decimal, celsius: Decimal) -> Decimal:
    """Return Table 54B's volume correction factor, to the four decimals that the table prints [seen]."""
    return Decimal(f"{volume_correction(float(density), float(celsius)):.4f}")


def tonnes_from_volume(cubic_metres: Decimal, celsius: Decimal, density: Decimal) -> Decimal:
    """Return the tonnes in air: m³ × VCF × (d - 1.1) / 1000, with d in kg/m³ at 15 °C [seen].

    >>> tonnes_from_volume(Decimal("161.28"), Decimal(36), Decimal("992.0"))
    Decimal('157.527')
    """
    return _KILOGRAM.round(cubic_metres * volume_factor(density, celsius) * (density - BUOYANCY) / 1000)


def density_shortfall(tonnes: Decimal, on_the_note: Decimal, tested: Decimal) -> Decimal:
    """Return the tonnes by which a note overstates fuel measured by volume: Q (1 - (d_lab - 1.1) / (d_note - 1.1)).

    That the note overstates is [seen]; the formula is [ours].

    >>> density_shortfall(Decimal(1200), Decimal("975.0"), Decimal("971.2"))
    Decimal('4.682')
    """
    return _KILOGRAM.round(tonnes * (1 - (tested - BUOYANCY) / (on_the_note - BUOYANCY)))


def is_overstated(on_the_note: Decimal, tested: Decimal, R: Decimal) -> bool:
    """Return whether a note's density is above the laboratory's by more than two laboratories can differ [ours]."""
    return on_the_note - tested > R


def water_by_volume(tonnes: Decimal, percent: Decimal, density: Decimal) -> Decimal:
    """Return the tonnes of water in a fuel: Q × (% V/V) / 100 × 999.1 / d [ours].

    >>> water_by_volume(Decimal(1000), Decimal(1), Decimal("999.1"))
    Decimal('10.000')
    """
    return _KILOGRAM.round(tonnes * percent / 100 * WATER_15 / density)


def water_by_mass(tonnes: Decimal, percent: Decimal) -> Decimal:
    return _KILOGRAM.round(tonnes * percent / 100)


def money(tonnes: Decimal, price_per_tonne: Decimal) -> Decimal:
    return _HUNDREDTH.round(tonnes * price_per_tonne)
