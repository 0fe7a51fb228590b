"""A result that bears on a limit, though it is not the test that the limit names.

It is used only where the named test is missing, and is judged as a method with no usable precision [ours].
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from app.engine.notes import in_sentence, listed
from app.engine.spans import INFINITY, Span, Value, is_surely_past, may_be_past
from app.engine.verdict.requirements import Case, Requirements, may_hold
from app.engine.verdict.results import Reading, Readings, value_of, written

__all__ = ["Conversion", "Related", "mapped", "with_conversions"]

Related = Mapping[str, Value]
"""Those of a conversion's inputs that the report has, in the order of the table."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Conversion:
    id: str
    inputs: Mapping[str, str]
    """The characteristics that it can come from, each with the unit that the formula expects."""
    formula: Callable[[Related], Value]
    source: str
    remark: str
    helped_by: tuple[str, ...] = ()
    """Further results that the formula is given, if the report has them."""

    def reading(self, requirements: Requirements, readings: Readings) -> Reading | None:
        sources = [
            readings[id]
            for id, unit in self.inputs.items()
            if id in readings and readings[id].characteristic.unit == unit and readings[id].reported
        ]
        if not sources:
            return None
        helpers = [readings[id] for id in self.helped_by if id in readings]
        related = {
            e.characteristic.id: value_of(requirements.lookup, requirements.delivery.fuel_type, e)
            for e in (*sources, *helpers)
            if e.values
        }
        values = (self.formula(related),) if all(each.values for each in sources) else ()
        said = (
            f"{in_sentence(e.characteristic.name)} {written(related.get(e.characteristic.id)) or e.reported}"
            for e in sources
        )
        return Reading(
            requirements.lookup.characteristics[self.id],
            values,
            None,
            method="conversion",
            remark=f"It was not tested, but follows from {listed(said)}: {self.remark}",
        )


def with_conversions(table: Iterable[Conversion], requirements: Requirements, readings: Readings) -> Readings:
    """The readings, and one more for each limited characteristic that only a related result speaks of."""
    for entry in table:
        if entry.id in readings or not (cases := requirements.limits.get(entry.id)):
            continue
        reading = entry.reading(requirements, readings) if may_hold(cases) else None
        if reading and not _says_nothing(reading, cases):
            readings = {**readings, entry.id: reading}
    return readings


def _says_nothing(reading: Reading, cases: Sequence[Case]) -> bool:
    """A bound that starts within the limit and runs on past it leaves the characteristic untested."""
    value = reading.values[0] if reading.values else None
    if not isinstance(value, Span) or (value.high - value.low).is_finite():
        return False
    limits = [pair for case in cases if case.rule for pair in case.rule.limits.items()]
    return any(may_be_past(value, *each) for each in limits) and not any(
        is_surely_past(value, *each) for each in limits
    )


def mapped(value: Value, function: Callable[[Decimal], Decimal], falls: bool = False) -> Value:
    """A figure, or both ends of a bound, through a function that only rises or only `falls`."""
    if isinstance(value, Decimal):
        return function(value)
    ends = [
        function(end) if end.is_finite() else INFINITY.copy_sign(-end if falls else end)
        for end in (value.low, value.high)
    ]
    return Span(min(ends), max(ends), value.strict)
