"""One result against one rule: `0.52 <= 0.53`, and the few things that stand in its way."""

from app.engine.conformity import judge
from app.engine.memory import remembered
from app.engine.verdict.contract import Choice
from app.engine.verdict.findings import Finding
from app.engine.verdict.precision_selection import choices_for, margins_of
from app.engine.verdict.requirements import Rule
from app.engine.verdict.results import Reading, combine_repeats, written

__all__ = ["Outcomes", "findings_under"]

Outcomes = tuple[tuple[Choice | None, Finding], ...]


def findings_under(reading: Reading, rule: Rule) -> Outcomes:
    """The finding with each precision that could apply. A laboratory's own lines recur, and are remembered."""
    return _findings_under(reading, rule) if reading.reported is None else _remembered(reading, rule)


def _findings_under(reading: Reading, rule: Rule) -> Outcomes:
    if not reading.values:
        return ((None, _did_not_filter(reading)),)
    if not rule.limits:
        return ((None, _limited_by_law(reading)),)
    choices = choices_for(rule, reading.method, reading.precision)
    return tuple([(choice, _judged(reading, rule, choice)) for choice in choices])


_remembered = remembered(_findings_under)


def _did_not_filter(reading: Reading) -> Finding:
    """A sediment test that did not filter fails [seen]."""
    own = reading.characteristic
    explanation = f"{own.name}: the sample did not filter, which fails the test whatever the limit."
    return Finding(
        own.id, own.name, "fails", explanation, "unfilterable", own.unit, reading.reported, "beyond"
    )


def _limited_by_law(reading: Reading) -> Finding:
    own, value = reading.characteristic, combine_repeats(reading, None).value
    explanation = (
        f"{own.name} is limited by law, not by the grade. Give `sulphur_area` (`global` or `eca`), "
        "or the contract's own limit in `limits`."
    )
    return Finding(own.id, own.name, "undetermined", explanation, written(value), own.unit, reading.reported)


def _judged(reading: Reading, rule: Rule, choice: Choice) -> Finding:
    own = reading.characteristic
    value, results, remark, caveats = combine_repeats(reading, choice.precision)
    margins = margins_of(rule, choice, max(results, 1))
    caveats += margins.caveats + reading.caveats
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
    judgement = judge(value, margins.criterion, reading.resolution)
    caveats += judgement.caveats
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
