"""The finding on one characteristic: decided where every open case agrees, and otherwise not."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from app.catalogue.entries import FuelType
from app.catalogue.index import Catalogue
from app.catalogue.methods import ConstantPrecision
from app.catalogue.specifications import ResultTest
from app.engine.conformity import judge
from app.engine.notes import Caveat, listed
from app.engine.precision import Precision
from app.engine.repeats import screen
from app.engine.rounding import figure
from app.engine.spans import Span, Value, as_span, covering
from app.engine.zones import SEVERITY, Verdict
from app.evaluations.answers import Finding
from app.evaluations.lines import Reading
from app.evaluations.requirements import Case, Rule
from app.evaluations.yardsticks import Yardstick, choices, yardstick, yardsticks
from app.platform.memory import spend

_OUTCOMES = {"meets": "meets its limit", "fails": "fails", "undetermined": "cannot be decided"}


def open_cases(cases: tuple[Case, ...], readings: Mapping[str, Reading]) -> tuple[Case, ...]:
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
    value = settled(
        reading, precision_of(rule.catalogue, reading, reading.characteristic.methods, rule.fuel_type)
    )[0]
    span = covering(reading.values) if value is None else as_span(value)
    low, high, threshold = span.low, span.high, test.below
    if threshold is None:  # "above" is "below" in a mirror
        low, high, threshold = -high, -low, -(test.above or Decimal(0))
    if high < threshold or (high == threshold and span.strict):
        return True
    return False if low >= threshold else None


def finding_for(reading: Reading, cases: Sequence[Case]) -> Finding | None:
    """None if no limit holds in any case."""
    rule = cases[0].rule
    if rule and len(cases) == 1:
        if known := reading.judged.get(rule):
            return known
        if len(only := _by_precision(reading, rule)) == 1:
            if reading.judged:  # the first is counted with the reading, if that is remembered at all
                spend()
            return reading.judged.setdefault(rule, only[0][1])

    judged: dict[Rule | None, list[tuple[str, Finding | None]]] = {None: [("", None)]}
    outcomes: list[tuple[str, Finding | None]] = []
    for case in cases:
        if case.rule and case.rule not in judged:
            judged[case.rule] = [*_by_precision(reading, case.rule)]
        outcomes += [(", ".join(filter(None, (str(case), fuel))), found) for fuel, found in judged[case.rule]]
    missing = [_what_settles(fact) for fact in cases[0].assumed if len({c.assumed[fact] for c in cases}) > 1]
    open_choices = [
        each.choice
        for rule in judged
        if rule and len(judged[rule]) > 1
        for each in yardsticks(rule, reading.method, reading.precision)
    ]
    missing += ["`fuel_type`"] * any(choice.fuel_type for choice in open_choices)
    missing += ["the one `method` that was used"] * any(choice.rival for choice in open_choices)
    return agreed(outcomes, f"Give {listed(missing)} to settle it." if missing else "")


def agreed(outcomes: Sequence[tuple[str, Finding | None]], remedy: str) -> Finding | None:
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


def _by_precision(reading: Reading, rule: Rule) -> list[tuple[str, Finding]]:
    characteristic = reading.characteristic
    id, name, unit = characteristic.id, characteristic.name, characteristic.unit
    if not reading.values:
        explanation = f"{name}: the sample did not filter, which fails the test whatever the limit."
        return [
            ("", Finding(id, name, "fails", explanation, "unfilterable", unit, reading.reported, "beyond"))
        ]
    if not rule.limits:
        explanation = (
            f"{name} is limited by law, not by the grade. Give `sulphur_area` (`global` or `eca`), "
            "or the contract's own limit in `limits`."
        )
        value, _, _, _ = settled(reading, None)
        return [("", Finding(id, name, "undetermined", explanation, written(value), unit, reading.reported))]
    return [
        (each.choice.case, _judged(reading, rule, each))
        for each in yardsticks(rule, reading.method, reading.precision)
    ]


def written(value: Value | None) -> str | None:
    """With its own digits, unless it is a mean that recurs."""
    return None if value is None else str(value) if isinstance(value, Span) else figure(value)


def precision_of(
    catalogue: Catalogue, reading: Reading, defaults: Sequence[str], fuel_type: FuelType | None
) -> Precision | None:
    """For a result that is used by another's limit, and not judged against its own."""
    if reading.precision:
        return (
            reading.precision.compiled()
            if isinstance(reading.precision, ConstantPrecision)
            else reading.precision
        )
    default = defaults[0] if defaults else None
    return choices(catalogue, reading.characteristic.id, reading.method, default, fuel_type or "residual")[
        0
    ].precision


def settled(
    reading: Reading, precision: Precision | None
) -> tuple[Value | None, int, str, tuple[Caveat, ...]]:
    """The one value that a reading comes to, with the number of results in it, a remark and caveats.

    The value is None if the repeats disagree, and the remark then says what to do.
    """
    values = reading.values
    if len(values) == 1:
        return values[0], reading.averaged, "", ()
    numbers = [value for value in values if isinstance(value, Decimal)]
    if len(numbers) < len(values):
        return covering(values), 1, "Repeats with '<' or '>' cannot be averaged, so all are allowed for.", ()
    screening = screen(numbers, precision)
    return screening.mean, len(screening.accepted), screening.explanation, screening.caveats


def _judged(reading: Reading, rule: Rule, stick: Yardstick) -> Finding:
    characteristic, choice = reading.characteristic, stick.choice
    value, results, remark, caveats = settled(reading, choice.precision)
    if results > 1:
        stick = yardstick(rule, choice, results)
    caveats += stick.caveats + reading.caveats
    verdict: Verdict
    if value is None:
        verdict, zone, shown, probability = "undetermined", None, None, None
        explanation = f"{characteristic.name} cannot be judged yet. {remark}"
    else:
        judgement = judge(value, stick.criterion, reading.resolution)
        verdict, zone, shown, probability = (
            judgement.verdict,
            judgement.zone,
            judgement.value,
            judgement.probability,
        )
        explanation = f"{judgement.explanation} {remark}" if remark else judgement.explanation
        caveats += judgement.caveats
        if zone == "grey" and characteristic.statutory:
            caveats += characteristic.statutory.caveats(rule.limits, value)
    return Finding(
        characteristic.id,
        characteristic.name,
        verdict,
        f"{explanation} {reading.remark}" if reading.remark else explanation,
        shown,
        characteristic.unit,
        reading.reported,
        zone,
        stick.min,
        stick.max,
        choice.method,
        None if probability is None else round(probability, 3),
        caveats,
    )
