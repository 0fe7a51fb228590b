"""Reading each laboratory's result, and what is odd about it before it is scored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from app.engine.notes import Caveat
from app.engine.rounding import digits, shown
from app.engine.spans import Span, Value
from app.platform.errors import InvalidValue
from app.platform.problems import invalid, quoted
from app.proficiency.analysis_schemas import LaboratoryResult, Measurement, Scoring
from app.proficiency.measurand import Measurand
from app.spelling.keys import squash
from app.spelling.values import PLAIN, is_no_result, read_figure

LEAST_RESULTS = 3
_PLAUSIBLE_K = (1, 5)
_TECHNIQUES = {
    # As the laboratories of IMEP-22 wrote them. Any other text is a technique of its own.
    "WDXRF": ("wdxr", "wavelengthdispersive"),
    "EDXRF": ("edxr", "energydispersive"),
    "UVF": ("uvf", "ultravioletfluorescence"),
    "coulometric": ("coulomet",),
}


@dataclass(frozen=True, slots=True)
class Entry:
    result: LaboratoryResult
    value: Value | None
    """In the round's unit, like the uncertainty."""
    uncertainty: Decimal | None
    is_converted: bool
    answers: dict[str, str]
    counted: float | None
    """What stands for it in the statistics."""


def entries_of(results: Sequence[LaboratoryResult], scoring: Scoring, measurand: Measurand) -> list[Entry]:
    entries, seen = [], set()
    for place, result in enumerate(results):
        if (code := result.laboratory.casefold()) in seen:
            detail = (
                f"{quoted(result.laboratory)} has two results. Give one for each laboratory, or another code."
            )
            raise invalid("duplicate_laboratory", f"/results/{place}/laboratory", detail)
        seen.add(code)
        pointer = f"/results/{place}"
        value, uncertainty = in_the_rounds_unit(result, scoring, measurand, pointer)
        is_converted = measurand.conversion(result.unit, pointer) is not None
        answers = answers_of(result, scoring, pointer)
        entries.append(Entry(result, value, uncertainty, is_converted, answers, _counted(value, scoring)))
    return entries


def in_the_rounds_unit(
    measurement: Measurement, scoring: Scoring, measurand: Measurand, pointer: str
) -> tuple[Value | None, Decimal | None]:
    """A result and its expanded uncertainty."""
    value, uncertainty = value_of(measurement, scoring, pointer), measurement.uncertainty
    units = measurand.conversion(measurement.unit, f"{pointer}/unit")
    if units is None:
        return value, uncertainty
    given, wanted = units

    def converted(figure: Decimal) -> Decimal:
        return _tidied(given.convert(figure, wanted))

    if isinstance(value, Span):
        value = Span(converted(value.low), converted(value.high), value.strict)
    elif value is not None:
        value = converted(value)
    return value, uncertainty and _tidied(given.convert_difference(uncertainty, wanted))


def _tidied(figure: Decimal) -> Decimal:
    """Without the padding or the recurring digits that a conversion leaves."""
    return Decimal(shown(figure, 12)) if figure.is_finite() else figure


def answers_of(measurement: Measurement, scoring: Scoring, pointer: str) -> dict[str, str]:
    """A laboratory's answers, spelled as the round spells its questions and their choices."""
    questions, found = (
        {each.name.casefold(): each for each in scoring.questions} if measurement.answers else {},
        {},
    )
    for name, answer in measurement.answers.items():
        if (question := questions.get(name.casefold())) is None:
            detail = f"The round has no question named {quoted(name)}."
            raise invalid(
                "unknown_question", f"{pointer}/answers", detail, [e.name for e in scoring.questions]
            )
        choice = next((each for each in question.choices if each.casefold() == answer.casefold()), None)
        if question.choices and choice is None:
            detail = f"{quoted(answer)} is not among the choices for {quoted(question.name)}."
            raise invalid("invalid_value", f"{pointer}/answers", detail, question.choices)
        found[question.name] = choice or answer
    return found


def value_of(measurement: Measurement, scoring: Scoring, pointer: str) -> Value | None:
    """None for no result. It also refuses a test condition that the round does not name."""
    if measurement.conditions:
        named = {squash(each.name) for each in scoring.conditions}
        if unknown := [name for name in measurement.conditions if squash(name) not in named]:
            detail = f"The round has no test condition named {quoted(unknown[0])}."
            raise invalid(
                "unknown_condition", f"{pointer}/conditions", detail, [e.name for e in scoring.conditions]
            )
    text = measurement.value
    if PLAIN.fullmatch(text):
        return Decimal(text)
    if is_no_result(text):
        return None
    try:
        figure = read_figure(text)
    except InvalidValue as error:
        raise invalid(error.code, f"{pointer}/value", str(error)) from None
    if figure.unit or len(figure.numbers) > 1:
        detail = f"Write {quoted(text)} as a plain number with a decimal point, and any unit in `unit`."
        raise invalid("invalid_number" if figure.unit else "ambiguous_number", f"{pointer}/value", detail)
    return figure.value(figure.numbers[0])


def _counted(value: Value | None, scoring: Scoring) -> float | None:
    if not isinstance(value, Span):
        return None if value is None else float(value)
    if scoring.censored == "exclude":
        return None
    if value.low.is_finite():  # half of a lower bound would be on the wrong side of it
        return float(value.low)
    return float(value.high / 2 if scoring.censored == "half_limit" and value.high > 0 else value.high)


@lru_cache(maxsize=1024)
def technique_of(written: str) -> tuple[str, str]:
    """The key that groups a technique's spellings, and its name."""
    key = squash(written)
    for name, marks in _TECHNIQUES.items():
        if any(mark in key for mark in marks) or (key, name) == ("cou", "coulometric"):
            return name, name
    return key, written


def oddities(measurement: Measurement, scoring: Scoring) -> Iterator[Caveat]:
    """What can be said without the assigned value, and so may be told before publication."""
    k = measurement.coverage_factor
    if k and not _PLAUSIBLE_K[0] <= k <= _PLAUSIBLE_K[1]:
        detail = f"A coverage factor of {digits(k)} is implausible: 95 % is k = 2. It was scored as given."
        yield Caveat("implausible_coverage_factor", detail)
    if measurement.uncertainty == 0:
        yield Caveat("zero_uncertainty", "No measurement has an uncertainty of zero. It was scored as given.")
    given = {squash(name): value for name, value in measurement.conditions.items()}
    for permitted in scoring.conditions:
        value = given.get(squash(permitted.name))
        if value is None:
            yield Caveat(
                "condition_not_reported", f"The test condition {quoted(permitted.name)} was not reported."
            )
        elif not permitted.holds(value):
            ends = (("at least", permitted.min), ("at most", permitted.max))
            allowed = " and ".join(f"{word} {digits(end)}" for word, end in ends if end is not None)
            yield Caveat(
                "condition_departure", f"{quoted(permitted.name)} was {digits(value)}; it must be {allowed}."
            )
