"""Results that change no verdict, but that nobody should act without knowing of. The summary tells each [ours]."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from app.engine.notes import Caveat, in_sentence, listed
from app.engine.spans import covering, is_surely_past
from app.engine.verdict.derived import CONVERTED, DERIVED, INPUTS
from app.engine.verdict.findings import Finding
from app.engine.verdict.open_cases import finding_for, open_cases
from app.engine.verdict.requirements import Requirements
from app.engine.verdict.results import Reading, Readings

__all__ = ["remarks"]

_WORTH_A_WORD = {
    "organic_chlorides": Decimal(0),
    "total_sediment_aged": Decimal("0.10"),
    "total_sediment_existent": Decimal("0.10"),
}
"""Any amount of a contaminant, and more sediment than the grades that limit it allow."""


def remarks(
    requirements: Requirements, readings: Readings, findings: Sequence[Finding], not_tested: Sequence[str]
) -> Iterator[Caveat]:
    by_id = {each.characteristic: each for each in findings}
    for id in [each for each in INPUTS if each in readings]:
        has_a_rival = readings[id].superseded or not readings.keys().isdisjoint(INPUTS[id][-1])
        if has_a_rival and id in by_id and by_id[id].verdict == "meets" and by_id[id].reported:
            yield from _against(requirements, readings, by_id[id])
    for id in not_tested:
        if id in CONVERTED and (related := [readings[e] for e in CONVERTED[id].inputs if e in readings]):
            names = listed(in_sentence(each.characteristic.name) for each in related)
            wanted = in_sentence(requirements.contract.name_of(id))
            yield Caveat("notice", f"The result for {names} does not settle {wanted}: have that tested.")
    for id, most in _WORTH_A_WORD.items():
        reading = None if id in by_id else readings.get(id)
        if reading and reading.values and is_surely_past(covering(reading.values), "max", most):
            detail = (
                f"{reading.characteristic.name}: {reading.reported} is reported, and no limit here judges it."
            )
            yield Caveat("notice", detail)


def _against(requirements: Requirements, readings: Readings, finding: Finding) -> Iterator[Caveat]:
    """The named test decides. But say so if the report's other results put it past its limit."""
    id = finding.characteristic
    if id not in requirements.limits:
        return
    entry, cases = CONVERTED.get(id) or DERIVED[id], open_cases(requirements.limits[id], readings)
    is_checked = id in DERIVED and DERIVED[id].tolerance is not None
    for rival in (readings[id].superseded, None if is_checked else entry.reading(requirements, readings)):
        found = finding_for(rival, cases) if rival else None
        if rival and found and (found.verdict == "fails" or _must_be_past(rival, found)):
            detail = (
                f"{finding.name} meets as reported, but other results on the report give {found.value}, "
                "which is past its limit: ask the laboratory which is right."
            )
            yield Caveat("results_disagree", detail)


def _must_be_past(rival: Reading, found: Finding) -> bool:
    """With no margin to go by, a bound or a calculated index that is past the limit is only undetermined.

    A converted figure is left out: that near the limit, it is no more than a second result.
    """
    value = covering(rival.values)
    is_converted_figure = found.characteristic in CONVERTED and (value.high - value.low).is_finite()
    return (
        found.verdict == "undetermined"
        and not is_converted_figure
        and bool(
            (found.max and is_surely_past(value, "max", Decimal(found.max.limit)))
            or (found.min and is_surely_past(value, "min", Decimal(found.min.limit)))
        )
    )
