"""What was ordered, with every name already looked up."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal, Protocol

from app.engine.margins import Side
from app.engine.notes import Caveat, listed
from app.engine.precision import Precision, constant_precision
from app.engine.rounding import Resolution, digits
from app.engine.spans import Value, may_be_past
from app.engine.verdict.findings import MethodUsed
from app.engine.wording_units import OWN, WordingUnit
from app.engine.zones import Party

__all__ = [
    "APPEARANCE_WORDS",
    "AREA_WORDS",
    "Appearance",
    "Choice",
    "Combination",
    "Condition",
    "Constants",
    "Contract",
    "Delivery",
    "FuelType",
    "Limit",
    "LimitKind",
    "Lookup",
    "Measured",
    "NoMargin",
    "ResultTest",
    "Season",
    "SulphurArea",
    "SumMargin",
]

FuelType = Literal["distillate", "residual"]
Season = Literal["winter", "summer"]
SulphurArea = Literal["global", "eca"]
Appearance = Literal["clear_and_bright", "not_clear_and_bright", "dyed"]
LimitKind = Literal["limit", "statutory", "indicator", "report", "notice"]
SumMargin = Literal["simplified", "by_element"]

APPEARANCE_WORDS: dict[Appearance, str] = {
    "clear_and_bright": "clear and bright",
    "not_clear_and_bright": "not clear and bright",
    "dyed": "dyed and not transparent",
}
AREA_WORDS: dict[SulphurArea, str] = {
    "global": "outside emission control areas",
    "eca": "in an emission control area",
}


@dataclass(frozen=True, slots=True)
class NoMargin:
    """A side on which the law allows a characteristic no testing margin [seen]."""

    side: Side
    limit: Decimal | None
    """None where the figure depends on the area and the date."""
    detail: str
    law: str = "the law"

    def caveats(self, limits: Mapping[Side, Decimal], result: Value) -> tuple[Caveat, ...]:
        """The notice, if the result may be past the law's limit. A grade that is laxer is for another use."""
        if self.side not in limits:
            return ()
        limit = limits[self.side] if self.limit is None else self.limit
        applies = may_be_past(result, self.side, limit) and not may_be_past(
            limits[self.side], self.side, limit
        )
        return (Caveat("statutory_limit", self.detail),) if applies else ()


@dataclass(frozen=True, slots=True, eq=False)
class Measured:
    """A characteristic, such as sulphur or density at 15 °C."""

    id: str
    name: str
    unit: str
    symbol: str
    """The unit as it is printed after a number."""
    methods: tuple[str, ...] = ()
    variants: tuple[str, ...] = ()
    """The procedures that report it, the deciding one first."""
    no_margin: NoMargin | None = None


@dataclass(frozen=True, slots=True)
class Constants:
    """r and R as agreed or given, in place of a method's. 0.05 and 0.0500 are not the same constants."""

    R: Decimal = field(compare=False)
    r: Decimal | None = field(default=None, compare=False)
    _written: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_written", f"{self.R} {self.r}")

    def precision(self, method: Precision | None = None) -> Precision:
        """Results are rounded as the `method` reports, or more finely if its steps would hide this R [ours]."""
        resolution = method.resolution if method else None
        if resolution and not resolution.figures and resolution.step > self.R:
            resolution = Resolution(Decimal(1).scaleb(self.R.adjusted()))
        r = None if self.r is None else digits(self.r)
        step = method.step if method and resolution is method.resolution else None
        return constant_precision("the precision given", digits(self.R), r, resolution, step=step)


@dataclass(frozen=True, slots=True)
class ResultTest:
    """A condition on another result of the same report."""

    characteristic: str
    below: Decimal | None = None
    above: Decimal | None = None

    def __str__(self) -> str:
        sides = (("below", self.below), ("above", self.above))
        return next(f"{self.characteristic} is {word} {digits(at)}" for word, at in sides if at is not None)


@dataclass(frozen=True, slots=True)
class Condition:
    """When a limit holds. Every part that is given must be true."""

    season: Season | None = None
    appearance: tuple[Appearance, ...] = ()
    sulphur_area: SulphurArea | None = None
    from_date: date | None = None
    before_date: date | None = None
    result: ResultTest | None = None

    @property
    def is_unusual_look(self) -> bool:
        return bool(self.appearance) and "clear_and_bright" not in self.appearance

    def covers(self, day: date) -> bool:
        return (self.from_date or date.min) <= day and not (self.before_date and day >= self.before_date)

    def __str__(self) -> str:
        looks = [APPEARANCE_WORDS[each] for each in self.appearance]
        parts = (
            self.season and f"in {self.season}",
            looks and f"if the sample is {listed(looks, 'or')}",
            self.sulphur_area and AREA_WORDS[self.sulphur_area],
            self.from_date and f"from {self.from_date}",
            self.before_date and f"before {self.before_date}",
            self.result and f"if {self.result}",
        )
        return ", ".join(part for part in parts if isinstance(part, str))


@dataclass(frozen=True, slots=True, eq=False)
class Limit:
    """A minimum, a maximum or both, in the characteristic's own unit."""

    characteristic: str
    figures: Mapping[Side, Decimal]
    source: str
    """What sets it, as a finding says."""
    kind: LimitKind = "limit"
    when: Condition | None = None
    required_when: Condition | None = None
    methods: tuple[str, ...] = ()
    constants: Constants | None = None
    note: str | None = None
    written_in: WordingUnit = OWN
    exclusive: frozenset[Side] = frozenset()
    """The sides on which the figure itself is past the limit."""

    def in_force(self, day: date) -> bool:
        return self.when is None or self.when.covers(day)


@dataclass(frozen=True, slots=True)
class Combination:
    """A fault that is present only when one indicator from every group is past its limit."""

    id: str
    name: str
    all_of: tuple[tuple[str, ...], ...]


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    """A precision, and how it came to be chosen."""

    precision: Precision | None
    method: MethodUsed | None
    fuel_type: FuelType | None = None
    """Set where the precision goes by a type of fuel that was not given."""
    rival: str | None = None
    """Its name, where it is one of several methods named together."""
    is_lenient: bool = False
    """Whether the method reads in the fuel's favour, as an open cup does for the flash point."""

    @property
    def case(self) -> str:
        """In words, what sets it apart from the other choices."""
        parts = (self.rival and f"by {self.rival}", self.fuel_type and f"as a {self.fuel_type} fuel")
        return " ".join(filter(None, parts))


class Lookup(Protocol):
    """The catalogue, as far as a verdict needs it."""

    @property
    def characteristics(self) -> Mapping[str, Measured]: ...

    def choices(
        self, characteristic: str, named: str | None, default: str | None, fuel_type: FuelType | None
    ) -> tuple[Choice, ...]:
        """The precision of the method named, or else of the default. One for each that is left open."""


@dataclass(frozen=True, slots=True, eq=False)
class Contract:
    """A grade, with the contract's own limits laid over it."""

    lookup: Lookup
    title: str
    """As a sentence names it."""
    limits: tuple[Limit, ...]
    laws: tuple[Limit, ...] = ()
    """The statutory limits, by area and date."""
    combinations: tuple[Combination, ...] = ()
    must_be_clear: bool = False
    of_iso_8217: tuple[Limit, ...] = ()
    """The limits of the ISO 8217 grade that it rests on, as the standard has them. Empty if there is none."""

    limited: frozenset[str] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "limited", frozenset(each.characteristic for each in self.limits))

    def name_of(self, id: str) -> str:
        if characteristic := self.lookup.characteristics.get(id):
            return characteristic.name
        return next((each.name for each in self.combinations if each.id == id), "Appearance")


@dataclass(frozen=True, slots=True)
class Delivery:
    """The facts that limits can depend on. None is not known."""

    day: date
    party: Party = "recipient"
    fuel_type: FuelType | None = None
    season: Season | None = None
    sulphur_area: SulphurArea | None = None
    appearance: Appearance | None = None
    sum_margin: SumMargin = "simplified"
    scrubber: bool = False
