"""One result against one rule: `0.52 <= 0.53`, and the few things that stand in its way."""

from app.engine.conformity import Judgement, judge
from app.engine.memory import remembered
from app.engine.notes import Caveat, in_sentence, listed
from app.engine.spans import Value, covering
from app.engine.verdict.borrowing import with_borrowed_precision
from app.engine.verdict.contract import Choice
from app.engine.verdict.findings import Finding
from app.engine.verdict.precision_selection import choices_for, margins_of
from app.engine.verdict.requirements import Rule
from app.engine.verdict.results import Reading, combine_repeats, written

__all__ = ["Outcomes", "findings_under", "shared_findings_under"]

Outcomes = tuple[tuple[Choice | None, Finding], ...]


def findings_under(reading: Reading, rule: Rule) -> Outcomes:
    """The finding with each precision that could apply."""
    choices = choices_for(rule, reading.method, reading.precision)
    if not reading.values:
        return ((None, _did_not_filter(reading, rule, choices[0])),)
    if not rule.limits:
        return ((None, _limited_by_law(reading)),)
    return tuple([(choice, _judged(reading, rule, choice)) for choice in choices])


shared_findings_under = remembered(findings_under)
"""The same, for a reading that recurs."""


def _did_not_filter(reading: Reading, rule: Rule, choice: Choice) -> Finding:
    """A sediment test that did not filter fails [seen]."""
    own, margins = reading.characteristic, margins_of(rule, choice, 1)
    explanation = (
        f"{own.name}: the sample did not filter, which fails the test whatever the limit. {reading.remark}"
    )
    return Finding(
        own.id,
        own.name,
        "fails",
        explanation.strip(),
        "unfilterable",
        own.unit,
        reading.reported,
        "beyond",
        max=margins.max,
        method=choice.method,
    )


def _limited_by_law(reading: Reading) -> Finding:
    own, value = reading.characteristic, combine_repeats(reading, None).value
    explanation = (
        f"{own.name} is limited by law, not by the grade. Give `sulphur_area` (`global` or `eca`), "
        "or the contract's own limit in `limits`; or set `scrubber` if the ship has one."
    )
    return Finding(own.id, own.name, "undetermined", explanation, written(value), own.unit, reading.reported)


def _judged(reading: Reading, rule: Rule, choice: Choice) -> Finding:
    own = reading.characteristic
    value, results, remark, caveats = combine_repeats(reading, choice.precision)
    margins = margins_of(rule, choice, max(results, 1))
    caveats += margins.caveats + reading.caveats
    if (
        value is None
        and _judgement(covering(reading.values), reading, rule, choice, 1).verdict != "undetermined"
    ):
        # Repeats that disagree, but each give the same verdict alone, give that verdict [ours].
        value, remark = covering(reading.values), "The repeats disagree, but each alone gives this verdict."
        caveats += (Caveat("repeats_disagree", f"{own.name}: {remark} The laboratory should check them."),)
    if value is None:
        explanation = " ".join(filter(None, (f"{own.name} cannot be judged yet.", remark, reading.remark)))
        return Finding(
            own.id,
            own.name,
            "undetermined",
            explanation,
            unit=own.unit,
            reported=reading.reported,
            min=margins.min,
            max=margins.max,
            method=choice.method,
            warnings=caveats,
        )
    judgement = _judgement(value, reading, rule, choice, max(results, 1))
    caveats += judgement.caveats
    if judgement.zone in ("grey", "beyond") and choice.method and choice.method.basis == "default":
        caveats += _by_other_methods(judgement, value, reading, rule, max(results, 1))
    if judgement.zone == "grey" and own.no_margin:
        caveats += own.no_margin.caveats(rule.limits, value)
    return Finding(
        characteristic=own.id,
        name=own.name,
        verdict=judgement.verdict,
        explanation=" ".join(filter(None, (judgement.explanation, remark, reading.remark))),
        value=judgement.value,
        unit=own.unit,
        reported=reading.reported,
        zone=judgement.zone,
        min=margins.min,
        max=margins.max,
        method=choice.method,
        probability_of_conformity=None if judgement.probability is None else round(judgement.probability, 3),
        warnings=caveats,
    )


def _judgement(value: Value, reading: Reading, rule: Rule, choice: Choice, results: int) -> Judgement:
    criterion = margins_of(rule, choice, results).criterion
    judgement = judge(value, criterion, reading.resolution)
    if judgement.verdict == "undetermined":
        return with_borrowed_precision(judgement, value, rule, choice, criterion)
    if judgement.verdict == "meets" and choice.is_lenient and choice.method:
        # An open cup reads high, so it can fail a fuel but not pass it [ours].
        explanation = (
            f"{criterion.name} {judgement.value}{criterion.unit} is by {choice.method.name}, which reads in the "
            "fuel's favour: it can fail a fuel, but not pass it. Have it tested by the specification's method."
        )
        return Judgement("undetermined", None, judgement.value, None, explanation, ())
    return judgement


def _by_other_methods(
    assumed: Judgement, value: Value, reading: Reading, rule: Rule, results: int
) -> tuple[Caveat, ...]:
    """A warning if no method was named, and another of the specification's would change the verdict [ours]."""
    others = [
        choice.method.name
        for method in rule.methods[1:]
        for choice in choices_for(rule, method, None)
        if choice.method
        and (own := _judgement(value, reading, rule, choice, results)).zone
        and own.verdict != assumed.verdict
    ]
    outcome = "fail" if assumed.verdict == "meets" else "meet its limit"
    detail = (
        f"No method was named for {in_sentence(reading.characteristic.name)}, and by "
        f"{listed(dict.fromkeys(others), 'or')} it would {outcome}: say which was used."
    )
    return (Caveat("method_decides", detail),) if others else ()
