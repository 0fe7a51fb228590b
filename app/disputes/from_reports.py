"""A dispute's terms, and the opener's first results, from a finding of a stored report."""

from dataclasses import dataclass
from decimal import Decimal

from app.catalogue.index import Catalogue
from app.disputes.assessments import AgreedTerms, DisputeTerms, ProcedureTerms, agreed
from app.disputes.schemas import FromReport, NewResults
from app.engine.procedures.case import UNFILTERABLE
from app.engine.rounding import digits
from app.engine.verdict.derived import CONVERTED, DERIVED
from app.engine.verdict.results import Reading
from app.evaluations.answers import Finding
from app.evaluations.contracts import contract_for
from app.evaluations.readings import own_reading
from app.platform.fields import NUMBER
from app.platform.problems import Problem, invalid
from app.platform.tables import Json
from app.reports.schemas import Report
from app.spelling.keys import method_readings


@dataclass(frozen=True)
class TakenOver:
    terms: AgreedTerms
    results: NewResults | None


def taken_over(catalogue: Catalogue, report: Report, source: FromReport) -> TakenOver:
    finding = _finding(catalogue, report, source)
    reading = own_reading(catalogue, report.results, finding.characteristic)
    try:
        terms = _terms_of(catalogue, report, finding, reading, source)
    except Problem as problem:
        raise invalid(problem.code, "/finding", f"{problem.detail} Open the dispute with `terms`.") from None
    return TakenOver(terms, _results(report, finding, reading))


def _finding(catalogue: Catalogue, report: Report, source: FromReport) -> Finding:
    """Not an element of a combined rule, which fails nothing alone, nor one whose limit was left open."""
    meant = {meaning.characteristic.id for meaning in catalogue.meanings(source.characteristic)}
    found = [
        each for each in report.evaluation.findings if each.characteristic in meant and (each.min or each.max)
    ]
    if len(found) != 1 or found[0].case:
        detail = "The report has no finding on this with one settled limit of its own. Open the dispute with `terms`."
        raise invalid("no_such_finding", "/finding/characteristic", detail)
    return found[0]


def _terms_of(
    catalogue: Catalogue, report: Report, finding: Finding, reading: Reading | None, source: FromReport
) -> AgreedTerms:
    """The limits are the finding's own, so a later version of the specification changes nothing."""
    written, method = reading.method if reading else None, finding.method
    # The name as written may carry the procedure's letter, which sets the precision.
    has_letter = written and method_readings(written)[0].procedure
    terms = {
        "characteristic": finding.characteristic,
        "min": finding.min and finding.min.limit,
        "max": finding.max and finding.max.limit,
        "min_exclusive": (finding.min and finding.min.exclusive) or None,
        "max_exclusive": (finding.max and finding.max.exclusive) or None,
        "fuel_type": report.evaluation.fuel_type,
        "method": written if has_letter or not method or _is_worked_out(finding) else method.name,
        "precision": _constants(catalogue, report, finding),
        **source.model_dump(include=set(ProcedureTerms.model_fields), exclude_unset=True),
    }
    return agreed(catalogue, DisputeTerms.model_validate(terms), report.evaluation.specification)


def _constants(catalogue: Catalogue, report: Report, finding: Finding) -> Json | None:
    """Never an R that was worked out from the results: the other party reads the terms while those are sealed."""
    limit, basis = finding.max or finding.min, finding.method.basis if finding.method else None
    if basis == "given" and limit:
        return {"R": limit.R, "r": limit.r}
    if basis == "calculated" and finding.characteristic in DERIVED:
        contract = contract_for(catalogue, report.specification, report.limits)
        day = report.date or report.delivery_date or report.created_at.date()
        if precision := DERIVED[finding.characteristic].precision_at_limits(contract.requirements(day)):
            return {"R": digits(precision.bands[0].R.constant)}
    return None


def _is_worked_out(finding: Finding) -> bool:
    """Whether its margin, or its lack of one, comes from other results and not from a method."""
    basis = finding.method.basis if finding.method else None
    return basis == "calculated" or (basis == "not_held" and finding.reported is None)


def _results(report: Report, finding: Finding, reading: Reading | None) -> NewResults | None:
    """None for a converted figure, for repeats that disagree, and for a bound that decides nothing."""
    is_a_figure = finding.value is not None and NUMBER.fullmatch(finding.value)
    if reading and not all(isinstance(each, Decimal) for each in reading.values or (None,)):
        values = (
            (reading.values or (UNFILTERABLE,)) if finding.zone in ("clear", "marginal", "beyond") else ()
        )
    elif reading:
        values = reading.values if is_a_figure else ()
    else:
        is_own = is_a_figure and finding.characteristic not in CONVERTED
        values = (Decimal(finding.value),) if is_own and finding.value else ()
    if not values:
        return None
    return NewResults(
        values=values,
        laboratory=report.laboratory,
        method=reading.method if reading else None,
        sample=report.sample,
        seal_number=report.seal_numbers[0] if report.seal_numbers else None,
    )
