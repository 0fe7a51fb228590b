"""A test method's repeatability r and reproducibility R, as functions of the level measured."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from app.engine.memory import remembered
from app.engine.notes import Caveat
from app.engine.rounding import Resolution, digits, shown

Provenance = Literal["published", "table_checked", "table_fitted", "unconfirmed", "user_supplied"]

R_IN_SIGMAS = Decimal("2.77")
"""R = 2.77 σ: two results differ by more than R one time in twenty."""

_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class Equation:
    """constant + factor * (x + shift) ** power, in the characteristic's unit."""

    constant: Decimal = _ZERO
    factor: Decimal = _ZERO
    shift: Decimal = _ZERO
    power: str = "1"
    """A decimal, or a fraction such as 2/3."""

    def at(self, level: Decimal) -> Decimal:
        """The equation's value. A fractional power counts as zero where its base is not positive.

        >>> Equation(factor=Decimal("0.055"), shift=Decimal("0.8")).at(Decimal("4.5"))
        Decimal('0.2915')
        """
        if not self.factor:
            return self.constant
        base = level + self.shift
        if self.power != "1":
            base = Decimal(f"{float(base) ** _exponent(self.power):.15g}") if base > 0 else _ZERO
        return self.constant + self.factor * base

    def __str__(self) -> str:
        if not self.factor:
            return digits(self.constant)
        term = f"(x{_signed(self.shift)})" if self.shift else "x"
        if self.power != "1":
            term += f"^({self.power})" if "/" in self.power else f"^{self.power}"
        return f"{digits(self.factor)} {term}{_signed(self.constant) if self.constant else ''}"


@lru_cache(maxsize=256)
def _exponent(power: str) -> float:
    return float(Fraction(power))


def _signed(value: Decimal) -> str:
    return f" {'-' if value < 0 else '+'} {digits(abs(value))}"


@dataclass(frozen=True, slots=True)
class Band:
    """The precision over lower < x <= upper. None is an open end, or an unknown r."""

    R: Equation
    r: Equation | None = None
    lower: Decimal | None = None
    upper: Decimal | None = None
    provenance: Provenance = "user_supplied"


@dataclass(frozen=True, slots=True)
class Spread:
    """r and R at one level."""

    r: Decimal | None
    R: Decimal
    band: Band
    in_range: bool

    def reproducibility_of_mean(self, results: int) -> Decimal:
        """R1, for the mean of one laboratory's k results: sqrt(R² - r²(1 - 1/k)). ISO 4259:2006.

        With r unknown nothing can be taken off, so R1 is R.
        """
        return self.reduced(1 - Decimal(1) / results)

    def reduced(self, share: Decimal) -> Decimal:
        """sqrt(R² - share * r²): R, less the share of repeatability that averaging removes."""
        if not share or self.r is None:
            return self.R
        r = min(self.r, self.R)
        return (self.R**2 - r**2 * share).sqrt()


@dataclass(frozen=True, slots=True, eq=False)
class Precision:
    """One method's precision for one characteristic. Hashed by identity, which keeps caches cheap."""

    method: str
    """The name to quote in an explanation."""
    bands: tuple[Band, ...]
    """In rising order, without overlap. The first includes its lower end."""
    resolution: Resolution | None = None
    """None where the limit's last digit serves."""
    step: Decimal | None = None
    """Results are read in steps of this, so two that are one step apart always agree [ours]."""

    def at(self, level: Decimal) -> Spread | None:
        """r and R at a level, or None outside the method's range."""
        spread = self.nearest(level)
        return spread if spread.in_range else None

    def nearest(self, level: Decimal) -> Spread:
        """r and R at a level; outside the range, by the equations of the nearest band."""
        bands = self.bands
        band = bands[0] if len(bands) == 1 else min(bands, key=lambda band: _distance(band, level))
        outside = bool(_distance(band, level))
        # On a shared edge min() keeps the earlier band, which is the one that includes it.
        covered = not outside and (level != band.lower or band is bands[0])
        R = band.R.at(level)
        r = max(band.r.at(level), _ZERO) if band.r else None
        edge = band.lower if band.lower is not None and level < band.lower else band.upper
        if outside and edge is not None and (R <= 0 or r == 0):
            return replace(self.nearest(edge), in_range=False)  # the equations mean nothing this far out
        return Spread(r, max(R, _ZERO), band, covered and R > 0)

    def range_text(self) -> str:
        lower, upper = self.bands[0].lower, self.bands[-1].upper
        if upper is None:
            return "no stated range" if lower is None else f"{digits(lower)} and above"
        return f"up to {digits(upper)}" if lower is None else f"{digits(lower)} to {digits(upper)}"

    def caveats(self, spread: Spread) -> tuple[Caveat, ...]:
        """What an answer resting on this spread must admit."""
        if spread.band.provenance != "unconfirmed":
            return ()
        detail = (
            f"The precision of {self.method} at this level (R = {shown(spread.R, 3)}) has not been "
            "checked against the method. Confirm it from your own copy before relying on the margin."
        )
        return (Caveat("unconfirmed_precision", detail),)

    def borrowed_repeatability(self, compared: str) -> Caveat:
        """What a check of two or more results against r must admit outside the method's range."""
        detail = f"The {compared} are outside the range of {self.method} ({self.range_text()})."
        return Caveat("outside_method_range", f"{detail} r comes from the nearest band.")


def _distance(band: Band, level: Decimal) -> Decimal:
    if band.lower is not None and level < band.lower:
        return band.lower - level
    if band.upper is not None and level > band.upper:
        return level - band.upper
    return _ZERO


@remembered
def constant_precision(
    method: str,
    R: str,
    r: str | None = None,
    resolution: Resolution | None = None,
    provenance: Provenance = "user_supplied",
    step: Decimal | None = None,
) -> Precision:
    """A precision that is the same at every level. Equal arguments give the same object."""
    band = Band(Equation(Decimal(R)), None if r is None else Equation(Decimal(r)), provenance=provenance)
    return Precision(method, (band,), resolution, step)
