"""Results that no limit fails, but that the fuel cannot be passed with. Each leaves the verdict undetermined [ours].

ISO 8217's general requirements exclude FAME, strong acid and used lubricating oil [seen], but give no figure that
we have read. And two results can contradict each other across a limit.
"""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from app.engine.notes import Caveat, listed
from app.engine.spans import covering, is_surely_past
from app.engine.verdict.findings import Finding
from app.engine.verdict.open_cases import finding_for, open_cases
from app.engine.verdict.requirements import Requirements
from app.engine.verdict.results import Reading, Readings, combine_repeats, written

__all__ = ["with_doubts"]

_EXCLUDED = {
    "fame": (Decimal("1.0"), "FAME beyond a trace"),
    "strong_acid_number": (Decimal(0), "strong acid"),
}
_USED_OIL = {"calcium": Decimal(30), "zinc": Decimal(15), "phosphorus": Decimal(15)}
"""mg/kg, as the residual grades have them [seen]."""
_MOST_WATER_IF_CLEAR = Decimal("0.10")
_AGED, _EXISTENT = "total_sediment_aged", "total_sediment_existent"
_SETTLE = "Ask the supplier to explain it, or give the contract's own limit in `limits`."


def with_doubts(findings: list[Finding], requirements: Requirements, readings: Readings) -> list[Finding]:
    if _EXISTENT in readings:
        findings = [
            _against_existent(e, requirements, readings) if e.characteristic == _AGED else e for e in findings
        ]
    judged = {each.characteristic for each in findings}
    if requirements.contract.of_iso_8217:
        findings = [*findings, *_general_requirements(requirements, readings, judged)]
    if requirements.contract.must_be_clear and judged.isdisjoint(("water", "water_mass")):
        findings = [*findings, *_water_in_a_clear_fuel(requirements, readings)]
    return findings


def _is_above(reading: Reading | None, figure: Decimal) -> bool:
    if reading is None or not reading.values:
        return False
    value = combine_repeats(reading, None).value
    return is_surely_past(covering(reading.values) if value is None else value, "max", figure)


def _doubt(reading: Reading, reason: str) -> Finding:
    own, value = reading.characteristic, written(combine_repeats(reading, None).value)
    explanation = f"{own.name} is {value} {own.symbol}. {reason}"
    return Finding(own.id, own.name, "undetermined", explanation, value, own.unit, reading.reported)


def _general_requirements(
    requirements: Requirements, readings: Readings, judged: set[str]
) -> Iterator[Finding]:
    for id, (most, what) in _EXCLUDED.items():
        if id not in judged and _is_above(readings.get(id), most):
            reason = f"The grade has no limit on it, but ISO 8217's general requirements exclude {what}."
            yield _doubt(readings[id], f"{reason} {_SETTLE}")
    if requirements.delivery.fuel_type == "distillate" and "used_lubricating_oil" not in judged:
        high = [id for id, most in _USED_OIL.items() if _is_above(readings.get(id), most)]
        if "calcium" in high and len(high) > 1 and not judged.issuperset(high):
            explanation = (
                f"Used lubricating oil is indicated, by {listed(f'{id} {readings[id].reported}' for id in high)}. "
                f"A distillate has no limit on it, but ISO 8217's general requirements exclude it. {_SETTLE}"
            )
            yield Finding("used_lubricating_oil", "Used lubricating oil", "undetermined", explanation)


def _water_in_a_clear_fuel(requirements: Requirements, readings: Readings) -> Iterator[Finding]:
    for id in ("water", "water_mass") if requirements.delivery.appearance != "not_clear_and_bright" else ():
        if _is_above(readings.get(id), _MOST_WATER_IF_CLEAR):
            reason = "The grade must be clear and bright, which a fuel with so much water can hardly be."
            yield _doubt(readings[id], f"{reason} Ask the laboratory to check the water and the appearance.")


def _against_existent(aged: Finding, requirements: Requirements, readings: Readings) -> Finding:
    """Aged sediment is at least the existent. So if that would fail the limit, the aged result cannot meet it."""
    if aged.verdict != "meets" or not aged.reported:
        return aged
    existent = readings[_EXISTENT]
    as_aged = replace(
        existent, characteristic=readings[_AGED].characteristic, method=None, reported=None, recurs=False
    )
    rival = finding_for(as_aged, open_cases(requirements.limits[_AGED], readings))
    if rival is None or rival.verdict != "fails":
        return aged
    detail = (
        f"The report gives aged sediment as {aged.reported}, but existent sediment as {existent.reported}."
    )
    return replace(
        aged,
        verdict="undetermined",
        explanation=f"{detail} Ageing can only add sediment, so ask the laboratory which is right.",
        zone=None,
        probability_of_conformity=None,
        warnings=(*aged.warnings, Caveat("sediment_disagrees", detail)),
    )
