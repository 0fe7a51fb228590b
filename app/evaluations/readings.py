"""Gathering a report's lines into one reading for each characteristic."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from app.catalogue.index import Catalogue
from app.catalogue.specifications import Appearance, Limit
from app.engine.notes import listed
from app.engine.verdict.appearance import appearance_aside
from app.engine.verdict.not_judged import NO_LIMIT
from app.engine.verdict.results import Reading, deciding_variant
from app.evaluations.answers import Aside
from app.evaluations.contracts import Contract, contract_for
from app.evaluations.lines import Subject, read_line
from app.evaluations.schemas import Result
from app.platform.errors import InvalidValue
from app.platform.problems import Fault, Problem, all_invalid, invalid
from app.spelling.names import line_name
from app.spelling.values import gives_no_figure, is_no_result, read_appearance

HOW_TO_GIVE_REPEATS = "Put one laboratory's repeats in `values`."
_FRACTIONS = {"mass fraction", "volume fraction"}


@dataclass(slots=True)
class Report:
    """All that a report says."""

    appearance: Appearance | None
    readings: dict[str, Reading] = field(default_factory=dict)
    asides: list[Aside] = field(default_factory=list)
    unknown: list[Result] = field(default_factory=list)
    """The lines that were set aside for their unknown names."""


def read_report(
    contract: Contract,
    results: Sequence[Result],
    appearance: Appearance | None,
    sets_unknown_aside: bool = False,
) -> Report:
    """Read every line. All the faults found are refused together."""
    report, vocabulary = Report(appearance), contract.vocabulary
    readings = report.readings
    variants: dict[str, list[int]] = {}
    faults: list[Fault] = []
    in_words: list[Fault] = []
    for place, result in enumerate(results):
        try:
            subject, reading = read_line(vocabulary, result)
            if subject is None:
                _read_appearance(contract, report, result)
            elif reading is None:
                report.asides.append(_aside(subject, result))
            elif subject.id in readings:
                _keep_deciding_variant(report, reading, subject, variants.get(subject.id, []))
            else:
                readings[subject.id] = reading
                if subject.variant is not None:
                    variants[subject.id] = [subject.variant]
        except Problem as problem:
            if sets_unknown_aside and problem.code == "unknown_characteristic":
                report.unknown.append(result)
                report.asides.append(_unknown(result, problem.errors[0]))
                continue
            aside = aside_in_words(contract, result)
            report.asides += [aside] if aside else []
            (in_words if aside else faults).extend(problem.under(f"/results/{place}").errors)
    if faults or (in_words and not readings and report.appearance is None):
        raise all_invalid(faults or in_words)
    return report


def aside_in_words(contract: Contract, result: Result) -> Aside | None:
    """A line that gives no figure and need not refuse the others: 'Nil', or any rating that nothing limits."""
    catalogue = contract.catalogue
    name = line_name(catalogue, result.characteristic)
    meanings = catalogue.meanings(name.name) if name else []
    if not meanings:
        return None
    named = [each.characteristic for each in meanings]
    characteristic = next((each for each in named if each.id in contract.characteristics), named[0])
    texts = result.values or (result.value or "",)
    id, reported = characteristic.id, "; ".join(texts)
    if contract.ignores(characteristic):
        return Aside(id, characteristic.name, reported, "no_limit", NO_LIMIT)
    if all(map(gives_no_figure, texts)):
        detail = "It gives no figure. Ask the laboratory for one, or for its reporting limit, such as <0.01."
        return Aside(id, characteristic.name, reported, "no_result", detail)
    return None


def _read_appearance(contract: Contract, report: Report, result: Result) -> None:
    if result.value is not None and is_no_result(result.value):
        return
    try:
        appearance = read_appearance(result.value)
    except InvalidValue as error:
        if contract.turns_on_appearance:
            raise invalid(error.code, "/value", str(error)) from None
        report.asides.append(appearance_aside(result.value))
        return
    if report.appearance not in (None, appearance):
        raise invalid("duplicate_characteristic", "/value", "The appearance is given twice, differently.")
    report.appearance = appearance


def _keep_deciding_variant(report: Report, reading: Reading, subject: Subject, seen: list[int]) -> None:
    """A characteristic may stand twice only by two of its procedures, such as TSP and TSA."""
    characteristic, variant = reading.characteristic, subject.variant
    if variant is None or not seen or variant in seen:
        detail = f"{characteristic.name} is given twice. {HOW_TO_GIVE_REPEATS}"
        raise invalid("duplicate_characteristic", "/characteristic", detail)
    kept, aside = deciding_variant((min(seen), report.readings[characteristic.id]), (variant, reading))
    seen.append(variant)
    report.readings[characteristic.id] = kept
    report.asides.append(aside)


def _aside(subject: Subject, result: Result) -> Aside:
    characteristic = subject.characteristic
    return Aside(characteristic.id, characteristic.name, result.value, "no_result", "No result was reported.")


def _unknown(result: Result, fault: Fault) -> Aside:
    reported = " ".join(filter(None, ("; ".join(result.values or (result.value or "",)), result.unit)))
    hint = f" Is it {listed(fault.suggestions, 'or')}?" if fault.suggestions else ""
    return Aside("unknown", result.characteristic, reported, "no_limit", f"We do not know this name.{hint}")


def could_be(catalogue: Catalogue, units: Iterable[str]) -> set[str]:
    """The characteristics that a line with an unknown name could be, by its unit. With no known unit, any."""
    quantities = {unit.quantity for text in units for unit in catalogue.units_named(text)}
    quantities |= _FRACTIONS if quantities & _FRACTIONS else set()
    known = catalogue.characteristics.items()
    return {id for id, each in known if not quantities or catalogue.units[each.unit].quantity in quantities}


def own_reading(catalogue: Catalogue, results: Sequence[Result], id: str) -> Reading | None:
    """A report's own line on one characteristic, with its repeats and method. A calculated result has none."""
    lines = [
        e for e in results if any(m.characteristic.id == id for m in catalogue.meanings(e.characteristic))
    ]
    try:
        contract = contract_for(catalogue, None, (Limit(characteristic=id, kind="report"),))
        return read_report(contract, lines, None).readings.get(id)
    except Problem:
        return None
