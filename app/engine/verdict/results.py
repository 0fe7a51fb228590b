"""A report's results, and the one value that each comes to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.repeats import screen
from app.engine.rounding import Resolution, figure
from app.engine.spans import Span, Value, covering
from app.engine.verdict.contract import Constants, FuelType, Lookup, Measured
from app.engine.verdict.findings import Aside

__all__ = [
    "Combined",
    "Reading",
    "Readings",
    "combine_repeats",
    "deciding_variant",
    "precision_of",
    "value_of",
    "written",
]


@dataclass(frozen=True, slots=True, eq=False)
class Reading:
    """One characteristic's results, in its own unit."""

    characteristic: Measured
    values: tuple[Value, ...]
    """Empty for a sample that would not filter."""
    reported: str | None
    """None for one that was calculated."""
    method: str | None = None
    precision: Constants | Precision | None = None
    """The caller's constants, or a precision propagated from other results."""
    averaged: int = 1
    """How many repeats stand behind a calculated value."""
    remark: str = ""
    caveats: tuple[Caveat, ...] = ()
    resolution: Resolution | None = None
    """How a calculated value is rounded where no precision says."""
    superseded: "Reading | None" = None
    """The result by another of the characteristic's procedures, which does not decide."""
    recurs: bool = field(default=False, kw_only=True)
    """Whether other reports share this very object, so that what follows from it is worth remembering."""


Readings = Mapping[str, Reading]


class Combined(NamedTuple):
    value: Value | None
    """None if the repeats disagree. The remark then says what to do."""
    results: int
    remark: str = ""
    caveats: tuple[Caveat, ...] = ()


def combine_repeats(reading: Reading, precision: Precision | None) -> Combined:
    """The mean of the repeats that agree [recalled]. Those with '<' or '>' are all allowed for [ours]."""
    values = reading.values
    if len(values) == 1:
        return Combined(values[0], reading.averaged)
    numbers = [value for value in values if isinstance(value, Decimal)]
    if len(numbers) < len(values):
        return Combined(
            covering(values), 1, "Repeats with '<' or '>' cannot be averaged, so all are allowed for."
        )
    screening = screen(numbers, precision)
    return Combined(screening.mean, len(screening.accepted), screening.explanation, screening.caveats)


def precision_of(
    lookup: Lookup, reading: Reading, defaults: Sequence[str], fuel_type: FuelType | None
) -> Precision | None:
    """The precision of a result that goes into another's limit or value, and is not judged against its own."""
    if reading.precision:
        return (
            reading.precision.precision() if isinstance(reading.precision, Constants) else reading.precision
        )
    default = defaults[0] if defaults else None
    return lookup.choices(reading.characteristic.id, reading.method, default, fuel_type or "residual")[
        0
    ].precision


def value_of(lookup: Lookup, fuel_type: FuelType | None, reading: Reading) -> Value:
    """The one value of a result that is not judged against its own limit. Repeats that disagree are all allowed for."""
    if len(reading.values) == 1:
        return reading.values[0]
    value = combine_repeats(
        reading, precision_of(lookup, reading, reading.characteristic.methods, fuel_type)
    ).value
    return covering(reading.values) if value is None else value


def deciding_variant(*rivals: tuple[int, Reading]) -> tuple[Reading, Aside]:
    """Of two procedures for one characteristic, each with its place in the catalogue, the one that counts.

    Potential sediment decides over accelerated [seen], unless only the other would not filter [ours].
    """
    (first, deciding), (second, other) = sorted(rivals, key=lambda rival: (bool(rival[1].values), rival[0]))
    characteristic = deciding.characteristic
    names = characteristic.variants
    remark = f"This is the {names[first]} result, which decides; {names[second]} gave {other.reported}."
    name, detail = f"{characteristic.name} ({names[second]})", f"The {names[first]} result decides."
    return replace(deciding, remark=remark, superseded=other, recurs=False), Aside(
        characteristic.id, name, other.reported, "superseded", detail
    )


def written(value: Value | None) -> str | None:
    """A value with its own digits, unless it is a mean that recurs."""
    return None if value is None else str(value) if isinstance(value, Span) else figure(value)
