"""How an entry in the table of derived characteristics is worked out and judged."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.rounding import Resolution, digits
from app.engine.spans import Span, covering
from app.engine.verdict.contract import FuelType
from app.engine.verdict.findings import Calculated, Finding
from app.engine.verdict.inputs import Input, bare_input, input_of
from app.engine.verdict.open_cases import finding_for, merge_case_findings
from app.engine.verdict.requirements import Case, Requirements
from app.engine.verdict.results import Reading, Readings

__all__ = ["Derivation", "shown"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Derivation:
    """A characteristic that is calculated where a report does not give it."""

    id: str
    inputs: tuple[tuple[str, ...], ...]
    """For each input, the characteristics that will do, the best first."""
    source: str
    formula: Callable[[Sequence[Input], FuelType | None], Decimal | None] | None = None
    """From one figure for each input. None where they make no sense together."""
    remark: str = ""
    """For the explanation. `{0}` is the first input's figure."""
    resolution: Resolution = Resolution()  # noqa: RUF009 (it is frozen)
    precision: Callable[[Sequence[Input]], Precision | None] | None = None
    """Its R, from the inputs'. It serves a reported figure too."""
    tolerance: Decimal | None = None
    """If set, a reported figure that is further than this from the calculated one is doubted.
    Where the two also differ in their verdict, neither is trusted [ours]."""
    named_inputs: str = "other results"
    always_shown: bool = False
    """Whether it is worked out even with no limit to meet."""
    takes_bounds: bool = False
    """Whether its formula can do with a '<' value."""
    judged_by: Callable[[Requirements, Readings, tuple[Case, ...]], Finding | None] | None = None
    """In place of a formula, for one with rules of its own."""

    def finding(
        self, requirements: Requirements, readings: Readings, cases: tuple[Case, ...]
    ) -> Finding | None:
        if self.judged_by:
            return self.judged_by(requirements, readings, cases)
        reported = readings.get(self.id)
        if reported and (reported.precision or not (self.precision or self.tolerance)):
            return finding_for(reported, cases)
        inputs = self._inputs(requirements, readings)
        calculated = self._calculated(requirements, inputs)
        if reported is None:
            return finding_for(calculated, cases) if calculated else None
        caveats = self._disagreement(reported, calculated) if calculated else ()
        checked = replace(
            reported, precision=self._precision(inputs), caveats=(*reported.caveats, *caveats), recurs=False
        )
        finding = finding_for(checked, cases)
        rival = finding_for(calculated, cases) if calculated and caveats else None
        if finding and rival and finding.verdict != rival.verdict:
            outcomes = [("as reported", finding), (f"as calculated from {self.named_inputs}", rival)]
            return merge_case_findings(outcomes, "Ask the laboratory which figure is right.")
        return finding

    def reading(self, requirements: Requirements, readings: Readings) -> Reading | None:
        """As calculated, whether or not the report gives it."""
        return self._calculated(requirements, self._inputs(requirements, readings)) if self.formula else None

    def precision_at_limits(self, requirements: Requirements) -> Precision | None:
        """Its R where each input is at the specification's maximum."""
        return self._precision(self._inputs(requirements, {}))

    def _inputs(self, requirements: Requirements, readings: Readings) -> list[Input]:
        ids = [_best(options, readings) for options in self.inputs]
        return [input_of(requirements, id, readings.get(id)) for id in ids]

    def _value(self, requirements: Requirements, inputs: Sequence[Input]) -> Decimal | None:
        kinds = (Decimal, Span) if self.takes_bounds else Decimal
        for each in inputs:
            if not (each.is_reported and isinstance(each.value, kinds)):
                return None
        return self.formula(inputs, requirements.delivery.fuel_type) if self.formula else None

    def _precision(self, inputs: Sequence[Input]) -> Precision | None:
        has_figures = all(isinstance(each.value, Decimal) for each in inputs)
        return self.precision(inputs) if self.precision and has_figures else None

    def _calculated(self, requirements: Requirements, inputs: Sequence[Input]) -> Reading | None:
        value = self._value(requirements, inputs)
        if value is None:
            return None
        return Reading(
            requirements.lookup.characteristics[self.id],
            (value,),
            None,
            precision=self._precision(inputs),
            remark=self.remark.format(*[each.text for each in inputs]),
            caveats=tuple([caveat for each in inputs for caveat in each.caveats]) if self.precision else (),
            resolution=self.resolution,
        )

    def _disagreement(self, reported: Reading, calculated: Reading) -> tuple[Caveat, ...]:
        span, value = covering(reported.values), covering(calculated.values).low
        if self.tolerance is None or span.low - self.tolerance <= value <= span.high + self.tolerance:
            return ()
        detail = (
            f"The report gives {reported.characteristic.name} as {reported.reported}, but its {self.named_inputs} come "
            f"to {self.resolution.round(value)}. Ask the laboratory which is right."
        )
        return (Caveat(f"{self.id}_disagrees", detail),)


def _best(options: tuple[str, ...], readings: Readings) -> str:
    """Of the characteristics that will do for an input, a reported one comes before a converted one."""
    converted = None
    for id in options:
        if id in readings:
            if readings[id].reported:
                return id
            converted = converted or id
    return converted or options[0]


def shown(
    entries: Iterable[Derivation], requirements: Requirements, readings: Readings
) -> Iterator[Calculated]:
    """The figure of each that the report lacks, and has all the inputs of."""
    wanted, inputs = None, []
    for entry in [each for each in entries if each.id not in readings]:
        if entry.inputs != wanted:  # neighbours in the table may share theirs
            wanted, ids = entry.inputs, [_best(options, readings) for options in entry.inputs]
            inputs = [bare_input(requirements, id, readings.get(id)) for id in ids]
        if (value := entry._value(requirements, inputs)) is not None:
            unit = requirements.lookup.characteristics[entry.id].unit
            yield Calculated(entry.id, digits(entry.resolution.round(value)), unit)
