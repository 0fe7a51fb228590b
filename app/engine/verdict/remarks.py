"""Results that change no verdict, but that nobody should act without knowing of. The summary tells each [ours]."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from app.engine.notes import Caveat, in_sentence, listed
from app.engine.spans import covering, is_surely_past
from app.engine.verdict.derived import CONVERTED, DERIVED, INPUTS
from app.engine.verdict.findings import Finding
from app.engine.verdict.open_cases import finding_for, open_cases
from app.engine.verdict.requirements import Requirements
from app.engine.verdict.results import Readings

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
    for id in INPUTS:
        if id in by_id and by_id[id].verdict == "meets" and by_id[id].reported:
            yield from _against(requirements, readings, by_id[id])
    for id in (each for each in not_tested if each in CONVERTED):
        if related := [readings[each] for each in CONVERTED[id].inputs if each in readings]:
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
    if id not in readings or id not in requirements.limits:
        return
    entry, cases = CONVERTED.get(id) or DERIVED[id], open_cases(requirements.limits[id], readings)
    is_checked = id in DERIVED and DERIVED[id].tolerance is not None
    for rival in (readings[id].superseded, None if is_checked else entry.reading(requirements, readings)):
        found = finding_for(rival, cases) if rival else None
        # With no precision to borrow, a calculated figure that is past its limit is only undetermined.
        if found and (found.verdict == "fails" or (id in DERIVED and found.verdict == "undetermined")):
            detail = (
                f"{finding.name} meets as reported, but other results on the report give {found.value}, "
                "which is past its limit: ask the laboratory which is right."
            )
            yield Caveat("results_disagree", detail)
