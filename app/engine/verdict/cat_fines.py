"""Aluminium plus silicon, as reported or as summed from its elements.

The margin is the CIMAC guideline's simplified one or, on request, from each element's own R [source]. What happens
when the sum and its elements disagree is [ours].
"""

from dataclasses import replace
from decimal import Decimal
from math import hypot

from app.engine.memory import remembered
from app.engine.notes import Caveat
from app.engine.precision import Precision
from app.engine.spans import INFINITY, Span, Value, add_amounts, as_span
from app.engine.verdict.contract import Lookup
from app.engine.verdict.findings import Finding
from app.engine.verdict.inputs import Input, input_of, propagated
from app.engine.verdict.open_cases import finding_for, merge_case_findings
from app.engine.verdict.requirements import Case, Requirements
from app.engine.verdict.results import Reading, Readings, combine_repeats, written

__all__ = ["ELEMENTS", "SUM", "sum_finding"]

SUM, ELEMENTS = "aluminium_plus_silicon", ("aluminium", "silicon")
_OWN_PRECISION = Caveat(
    "precision_not_used",
    "An element's own `precision` sets the margin only with `aluminium_silicon_margin: by_element`.",
)
_SUM_ROUNDING = 1
"""mg/kg. Two elements and their sum, each rounded on its own, can differ by this much."""


def sum_finding(requirements: Requirements, readings: Readings, cases: tuple[Case, ...]) -> Finding | None:
    """Elements that were measured by different methods are judged with the precision of each."""
    given = [readings[id] for id in ELEMENTS if id in readings]
    methods = _methods(requirements.lookup, tuple([each.method for each in given]))
    reported = readings.get(SUM)
    if len(methods) == 1:
        return _by_method(requirements, reported, given, cases, methods[0])
    outcomes = [(f"by {each}", _by_method(requirements, reported, given, cases, each)) for each in methods]
    return merge_case_findings(outcomes, "Have both elements measured by one method.")


@remembered
def _methods(lookup: Lookup, named: tuple[str | None, ...]) -> tuple[str | None, ...]:
    """One unknown method leaves the sum without any precision."""
    held: dict[str, str] = {}
    for name in filter(None, named):
        choice = lookup.choices(SUM, name, None, None)[0]
        if choice.method is None or choice.method.id is None or choice.rival:
            return (name,)
        held[choice.method.id] = name
    return tuple(held.values()) or (None,)


def _by_method(
    requirements: Requirements,
    reported: Reading | None,
    given: list[Reading],
    cases: tuple[Case, ...],
    method: str | None,
) -> Finding | None:
    lookup, margin = requirements.lookup, requirements.delivery.sum_margin
    method = method or (reported.method if reported else None)
    parts = tuple([input_of(requirements, each.characteristic.id, each, method, SUM) for each in given])
    # Beside a reported sum, one element that is known is still a check on it.
    summed = _summed(lookup, parts, method)
    if reported and method and not reported.method:
        reported = replace(reported, method=method, recurs=False)
    if summed and margin == "simplified" and any(each.precision for each in given):
        summed = _with_caveat(summed, _OWN_PRECISION)
    if margin == "by_element":
        is_agreed = any(case.rule and case.rule.constants for case in cases)
        by_element = None if is_agreed else _by_element(parts)
        reported, summed = (each and _with_margin(each, by_element) for each in (reported, summed))
    if reported is None:
        return _from_elements(summed, parts, cases)
    return _checked(reported, summed, cases)


def _checked(reported: Reading, summed: Reading | None, cases: tuple[Case, ...]) -> Finding | None:
    """Where the reported sum and the elements disagree on the verdict, neither is trusted."""
    as_reported = finding_for(reported, cases)
    if summed is None or as_reported is None:
        return as_reported
    as_summed, stated, total = (
        finding_for(summed, cases),
        combine_repeats(reported, None).value,
        summed.values[0],
    )
    verdicts_differ = as_summed is not None and as_summed.verdict != as_reported.verdict
    past_rounding = _disagree(stated, total)
    if not past_rounding and not (verdicts_differ and isinstance(total, Decimal) and total != stated):
        return as_reported
    detail = f"The report gives Al+Si as {reported.reported}, but its elements come to {written(total)}."
    as_reported = replace(as_reported, warnings=(*as_reported.warnings, Caveat("sum_disagrees", detail)))
    if past_rounding and verdicts_differ:
        outcomes = [("as reported", as_reported), ("as summed from its elements", as_summed)]
        return merge_case_findings(outcomes, "Ask the laboratory which figure is right.")
    return as_reported


@remembered
def _summed(lookup: Lookup, parts: tuple[Input, ...], method: str | None) -> Reading | None:
    """With one element alone, the sum is at least that much."""
    values = [part.value for part in parts if part.value is not None]
    if not values:
        return None
    total = add_amounts(values[0], values[1] if len(values) > 1 else Span(Decimal(0), INFINITY))
    terms = " and ".join(f"{part.id} {part.text}" for part in parts)
    remark = f"It is the sum of {terms}." if len(values) > 1 else f"That is from {terms} alone."
    caveats = tuple(dict.fromkeys(each for part in parts for each in part.caveats))
    results = min(part.results for part in parts)
    return Reading(
        lookup.characteristics[SUM], (total,), None, method, None, results, remark, caveats, recurs=True
    )


def _from_elements(
    summed: Reading | None, parts: tuple[Input, ...], cases: tuple[Case, ...]
) -> Finding | None:
    """One element alone counts only if it is already past the limit."""
    finding = finding_for(summed, cases) if summed else None
    is_past = (
        summed and finding and finding.max and as_span(summed.values[0]).low > Decimal(finding.max.limit)
    )
    return finding if len(parts) > 1 or is_past else None


def _disagree(reported: Value | None, summed: Value) -> bool:
    if reported is None:
        return False
    a, b = as_span(reported), as_span(summed)
    return a.low - _SUM_ROUNDING > b.high or b.low - _SUM_ROUNDING > a.high


def _by_element(parts: tuple[Input, ...]) -> Precision | None:
    usable = [(part.spread, part.results) for part in parts if part.spread and part.spread.in_range]
    if len(usable) < 2:
        return None
    R = hypot(*(spread.reproducibility_of_mean(results) for spread, results in usable))
    return propagated("each element's own precision", R, usable[0][0], usable[1][0])


def _with_caveat(reading: Reading, caveat: Caveat) -> Reading:
    return replace(reading, caveats=(*reading.caveats, caveat), recurs=False)


def _with_margin(reading: Reading, by_element: Precision | None) -> Reading:
    if by_element and not reading.precision:
        detail = (
            "Each element's R was taken at its own value. The CIMAC guideline does not say how to combine "
            "them: this is the root of the sum of their squares."
        )
        return _with_caveat(replace(reading, precision=by_element), Caveat("margin_by_element", detail))
    detail = (
        "A margin by element needs a figure for each element, within the range of a method whose "
        "precision we hold for both, and no `precision` of your own. It was not used."
    )
    return _with_caveat(reading, Caveat("margin_by_element_unavailable", detail))
