"""The finding on one characteristic: decided where every open case agrees, and otherwise not [ours]."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from app.engine.notes import listed
from app.engine.spans import as_span
from app.engine.verdict.contract import ResultTest
from app.engine.verdict.findings import Finding
from app.engine.verdict.one_result import Outcomes, findings_under, shared_findings_under
from app.engine.verdict.requirements import Case, Rule
from app.engine.verdict.results import Reading, Readings, value_of
from app.engine.zones import SEVERITY

__all__ = ["finding_for", "merge_case_findings", "open_cases"]

_OUTCOMES = {"meets": "meets its limit", "fails": "fails", "undetermined": "cannot be decided"}


def open_cases(cases: tuple[Case, ...], readings: Readings) -> tuple[Case, ...]:
    """The cases that the report's other results do not rule out."""
    if len(cases) == 1:
        return cases
    tests = [fact for fact in cases[0].assumed if isinstance(fact, ResultTest)]
    rule = next((case.rule for case in cases if case.rule), None)
    for test in tests:
        truth = _truth(test, readings.get(test.characteristic), rule) if rule else None
        if truth is not None:
            cases = tuple(case for case in cases if case.assumed[test] == truth)
    return cases


def _truth(test: ResultTest, reading: Reading | None, rule: Rule) -> bool | None:
    if reading is None or not reading.values:
        return None
    span = as_span(value_of(rule.lookup, rule.fuel_type, reading))
    low, high, threshold = span.low, span.high, test.below
    if threshold is None:  # "above" is "below" in a mirror
        low, high, threshold = -high, -low, -(test.above or Decimal(0))
    if high < threshold or (high == threshold and span.strict):
        return True
    return False if low >= threshold else None


def finding_for(reading: Reading, cases: Sequence[Case]) -> Finding | None:
    """The finding on a reading. None if no limit holds in any case."""
    rule, under = cases[0].rule, shared_findings_under if reading.recurs else findings_under
    if rule and len(cases) == 1 and len(only := under(reading, rule)) == 1:
        return only[0][1]

    judged: dict[Rule, Outcomes] = {case.rule: under(reading, case.rule) for case in cases if case.rule}
    outcomes = [
        (", ".join(filter(None, (str(case), choice.case if choice else ""))), finding)
        for case in cases
        for choice, finding in (judged[case.rule] if case.rule else ((None, None),))
    ]
    missing = [_what_settles(fact) for fact in cases[0].assumed if len({c.assumed[fact] for c in cases}) > 1]
    choices = [choice for each in judged.values() if len(each) > 1 for choice, _ in each if choice]
    missing += ["`fuel_type`"] * any(choice.fuel_type for choice in choices)
    missing += ["the one `method` that was used"] * any(choice.rival for choice in choices)
    return merge_case_findings(outcomes, f"Give {listed(missing)} to settle it." if missing else "")


def merge_case_findings(outcomes: Sequence[tuple[str, Finding | None]], remedy: str) -> Finding | None:
    """One finding from those of several cases. A case with no limit counts as met."""
    findings = [finding for _, finding in outcomes if finding]
    if not findings:
        return None
    first = findings[0]
    if all(finding is first for _, finding in outcomes):
        return first
    verdicts = {finding.verdict if finding else "meets" for _, finding in outcomes}
    if len(verdicts) == 1:
        # Show the case in which the verdict is closest to going the other way.
        closest = (min if "fails" in verdicts else max)(findings, key=_nearness_to_failing)
        shown = next(case for case, finding in outcomes if finding is closest)
        same = listed(dict.fromkeys(case for case, finding in outcomes if finding is not closest))
        return replace(
            closest, explanation=f"{closest.explanation} The verdict is the same {same}.", case=shown
        )

    said = [f"{_OUTCOMES[found.verdict] if found else 'has no limit'} {case}" for case, found in outcomes]
    return Finding(
        first.characteristic,
        first.name,
        "undetermined",
        f"{first.name}{f' ({first.reported})' if first.reported else ''} {'; it '.join(said)}. {remedy}",
        first.value,
        first.unit,
        first.reported,
        method=first.method,
        warnings=tuple(dict.fromkeys(warning for each in findings for warning in each.warnings)),
        components=tuple(
            replace(found, name=f"{found.name}, {case}", case=case) for case, found in outcomes if found
        ),
    )


def _nearness_to_failing(finding: Finding) -> tuple[int, float, Decimal]:
    slack = Decimal(finding.max.limit if finding.max else 0) - Decimal(
        finding.min.limit if finding.min else 0
    )
    return SEVERITY[finding.zone or "within"], -(finding.probability_of_conformity or 0), -slack


def _what_settles(fact: str | ResultTest) -> str:
    return f"an exact result for {fact.characteristic}" if isinstance(fact, ResultTest) else f"`{fact}`"
