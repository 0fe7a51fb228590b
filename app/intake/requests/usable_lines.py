"""Setting aside the lines of a report that cannot be used, so that they do not refuse the rest."""

from collections.abc import Iterable
from decimal import Decimal
from operator import attrgetter
from typing import Any

from pydantic import ValidationError

from app.engine.memory import remembered
from app.engine.rounding import last_digit
from app.engine.spans import Span
from app.evaluations.contracts import Contract
from app.evaluations.lines import read_line
from app.evaluations.readings import Report, read_report
from app.evaluations.schemas import MOST_LINES, Result
from app.intake.extract.drafts import Draft, Line
from app.intake.questions import Question, QuestionOption, option
from app.intake.tags.words import FAILING
from app.platform.errors import refusal_of
from app.platform.problems import Fault, Problem, all_invalid, invalid, quoted
from app.spelling.keys import squash
from app.spelling.names import APPEARANCE_NAMES, LineName
from app.spelling.values import plainly, read_figure

__all__ = ["usable_results"]


def usable_results(draft: Draft, contract: Contract, appearance: Any) -> tuple[tuple[Result, ...], Report]:
    """The results that can be judged, and their readings. If none can, the faults refuse the report."""
    if len(draft.lines) > MOST_LINES:
        raise invalid("invalid_value", "/results", f"A report has at most {MOST_LINES} results.")
    draft.lines.sort(
        key=attrgetter("is_by_evidence")
    )  # so that a line known by its name comes before its rival
    results = [_result(line.name, line.text) for line in draft.lines]
    faults = {n: each for n, each in enumerate(results) if isinstance(each, Fault)}
    while True:
        places = [n for n in range(len(results)) if n not in faults] if faults else range(len(results))
        sound: list[Any] = [results[n] for n in places] if faults else results
        try:
            report = read_report(contract, sound, appearance)
            break
        except Problem as problem:
            for fault in problem.errors:
                _, _, place, *rest = fault.pointer.split("/")
                faults[places[int(place)]] = Fault(
                    "/".join(("", *rest)), fault.detail, fault.code, fault.suggestions
                )
    if faults:
        _set_aside(draft, contract, report, faults)
    return tuple(sound), report


@remembered
def _result(name: LineName, text: str) -> Result | Fault:
    """The same cell comes again and again, so it is checked once."""
    if squash(text) in FAILING and squash(name.name) not in APPEARANCE_NAMES:
        return Fault("/value", f"The laboratory says {quoted(text)}, but gives no figure.", "invalid_number")
    value = {"values": text.split(";")} if ";" in text else {"value": text}
    try:
        return Result.model_validate(
            {"characteristic": name.name, "unit": name.unit, "method": name.method} | value
        )
    except ValidationError as error:
        return refusal_of(error).errors[0]


def _set_aside(draft: Draft, contract: Contract, report: Report, faults: dict[int, Fault]) -> None:
    """A characteristic given twice, differently, may be two samples, and so refuses the report."""
    twice = {n for n, fault in faults.items() if fault.code == "duplicate_characteristic"}
    agreeing = {n for n in twice if _agrees(draft.lines[n], draft.lines[:n], contract)}
    rivals = {n for n in twice - agreeing if not draft.lines[n].is_by_evidence}
    refusing = (
        rivals if report.readings or report.appearance or draft.transcript.kind == "delivery_note" else faults
    )
    if refusing:
        for line, fault in ((draft.lines[place], faults[place]) for place in sorted(refusing)):
            where = line.grid.place(line.row, line.column)
            draft.questions += [Question(fault.code, fault.detail, where, _options(fault, line))] * (
                not twice
            )
        raise all_invalid([_under(place, faults[place]) for place in sorted(refusing)])
    for place, fault in sorted(faults.items()):
        line = draft.lines[place]
        matters = place not in agreeing and (
            squash(line.text) in FAILING or not _is_informative(contract, line)
        )
        text = " | ".join(filter(None, (line.name.name, line.text, line.name.unit)))
        reason = "The same result is given above." if place in agreeing else fault.detail
        draft.unread.append(line.grid.unread(line.row, line.column, text, fault.code, reason, matters))
        if matters:
            draft.questions.append(Question(fault.code, reason, draft.unread[-1].at, _options(fault, line)))
    draft.limits += [draft.lines[place] for place in faults]
    draft.lines = [line for place, line in enumerate(draft.lines) if place not in faults]


def _is_informative(contract: Contract, line: Line) -> bool:
    named = [each.characteristic for each in contract.catalogue.meanings(line.name.name)]
    return bool(named) and all(map(contract.ignores, named))


def _under(place: int, fault: Fault) -> Fault:
    return Fault(f"/results/{place}{fault.pointer}", fault.detail, fault.code, fault.suggestions)


def _options(fault: Fault, line: Line) -> tuple[QuestionOption, ...]:
    if fault.code == "ambiguous_number" and ";" not in line.text:
        cell = {"part": line.grid.part, "row": line.row, "column": line.column}
        figure = read_figure(plainly(line.text))
        texts = [f"{figure.sign or ''}{number} {figure.unit or ''}".strip() for number in figure.numbers]
        return tuple(
            option(f"It is {text}", "corrections", "-", value=cell | {"text": text}) for text in texts
        )
    name = line.said or line.name.name
    named = tuple(option(f"It is {id}", "names", name, value=id) for id in fault.suggestions)
    return (*named, option("Leave it out", "ignore", "-", value=name))


def _agrees(line: Line, above: Iterable[Line], contract: Contract) -> bool:
    """Whether an earlier line gives the same result, to the last digit of the coarser of the two."""
    own = _read(line, contract)
    for other in filter(None, (_read(each, contract) for each in above)) if own else ():
        if own and other[:2] == own[:2]:
            (first, step), (second, other_step) = own[2:], other[2:]
            if isinstance(first, Span) or isinstance(second, Span):
                return first == second
            return abs(first - second) <= max(step, other_step) / 2 if step != other_step else first == second
    return False


def _read(line: Line, contract: Contract) -> tuple[str, int | None, Decimal | Span, Decimal] | None:
    """A single result's characteristic, variant, value and last digit, in the characteristic's own unit."""
    result = _result(line.name, line.text)
    try:
        subject, reading = (
            (None, None) if isinstance(result, Fault) else read_line(contract.vocabulary, result)
        )
    except Problem:
        return None
    if subject is None or reading is None or len(reading.values) != 1 or ";" in line.text:
        return None
    figure = read_figure(plainly(line.text))
    unit = contract.catalogue.unit(figure.unit, subject.characteristic, "") if figure.unit else subject.unit
    step = unit.convert_difference(last_digit(figure.numbers[0]), subject.own_unit)
    return subject.id, subject.variant, reading.values[0], step
