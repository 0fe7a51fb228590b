"""Density, water, viscosity and specific energy, from results that bear on them."""

from decimal import Decimal
from math import exp, log10

__all__ = [
    "WATER_15",
    "density_at_15",
    "density_from_gravity",
    "gravity_from_api",
    "specific_energy",
    "viscosity_at",
    "volume_correction",
]

WATER_15, _WATER_60F = Decimal("999.1"), Decimal("999.016")
"""kg/m³."""
_SIXTY_F = (60 - 32) / 1.8
_ENERGY = {
    "residual": (46.704, 52.190, 8.802e-6, 3.167e-3),
    "distillate": (46.423, 51.916, 8.792e-6, 3.170e-3),
}


def volume_correction(density: float, celsius: float) -> float:
    """Table 54B's factor from a volume at this temperature to that at 15 °C, for a density at 15 °C [seen].

    Its constants are for 788 to 1075 kg/m³. Outside that, those of the nearer band serve [ours].
    """
    k0, k1 = (186.9696, 0.4862) if density >= 838.5 else (594.5418, 0)
    growth = (k0 / density**2 + k1 / density) * (celsius - 15)
    return exp(-growth * (1 + 0.8 * growth))


def density_at_15(observed: Decimal, celsius: float) -> Decimal:
    """In kg/m³, to one decimal, from the density at another temperature."""
    density = float(observed)
    for _ in range(8):
        density = float(observed) / volume_correction(density, celsius)
    return Decimal(f"{density:.1f}")


def gravity_from_api(api: Decimal) -> Decimal:
    """API is 141.5 / SG - 131.5, at 60 °F [seen]."""
    return Decimal("141.5") / (api + Decimal("131.5"))


def density_from_gravity(gravity: Decimal) -> Decimal:
    """At 15 °C, from the specific gravity at 60/60 °F.

    >>> density_from_gravity(gravity_from_api(Decimal("9.0")))
    Decimal('1006.5')
    """
    return density_at_15(gravity * _WATER_60F, _SIXTY_F)


def viscosity_at(celsius: int, first: tuple[int, Decimal], second: tuple[int, Decimal]) -> Decimal:
    """ASTM D341 [seen]: log log Z = A - B log T, through two temperatures with their viscosities."""
    (x1, y1), (x2, y2) = ((log10(t + 273.15), _log_log_z(float(v))) for t, v in (first, second))
    wanted = y1 + (y2 - y1) * (log10(celsius + 273.15) - x1) / (x2 - x1)
    low, high = 0.2, 1e9
    for _ in range(50):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if _log_log_z(middle) < wanted else (low, middle)
    return Decimal(f"{low:.4g}")


def _log_log_z(viscosity: float) -> float:
    return log10(log10(viscosity + 0.7 + exp(-1.47 - 1.84 * viscosity - 0.51 * viscosity**2)))


def specific_energy(
    fuel_type: str, density: float, water: float, ash: float, sulphur: float
) -> tuple[float, float]:
    """Net and gross, in MJ/kg, with water, ash and sulphur in % by mass [seen; a distillate's gross partly recalled].

    >>> [round(each, 2) for each in specific_energy("residual", 991, 0.2, 0.05, 0.5)]
    [40.93, 43.27]
    """
    net, gross, square, linear = _ENERGY[fuel_type]
    fuel, of_density = 1 - 0.01 * (water + ash + sulphur), square * density**2
    return (
        (net - of_density + linear * density) * fuel + 0.0942 * sulphur - 0.02449 * water,
        (gross - of_density) * fuel + 0.0942 * sulphur,
    )
