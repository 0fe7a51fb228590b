"""A request in, an evaluation out: look the names up, read the results, and ask the engine."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from app.catalogue.index import Catalogue
from app.contract_terms.applying import Applied, SavedTerms
from app.engine.notes import Caveat, listed
from app.engine.verdict.contract import Delivery
from app.engine.verdict.report import judge_report
from app.engine.verdict.unread import Transcript
from app.evaluations.answers import Evaluation, reference
from app.evaluations.contracts import Contract, contract_for
from app.evaluations.readings import Report, could_be, read_report
from app.evaluations.schemas import BareRequest, EvaluationRequest
from app.platform.problems import quoted
from app.platform.tables import today

R = TypeVar("R", bound=BareRequest)
E = TypeVar("E", bound=EvaluationRequest)
_MOST_QUICK_LINES = 40


def evaluate(
    catalogue: Catalogue,
    request: BareRequest,
    gaps: Sequence[Caveat] = (),
    transcript: Transcript | None = None,
    report: Report | None = None,
) -> Evaluation:
    """Judge a report. For one from a file, `gaps` and `transcript` say what may be missing or misread.

    `report` is the request's own results, from a caller that has read them already.
    """
    contract = contract_for(catalogue, request.specification, request.limits)
    report = report or read_report(
        contract, request.results, request.appearance, request.unknown_results == "set_aside"
    )
    if report.unknown:
        names = listed(quoted(each.characteristic) for each in report.unknown[:10])
        gaps = [*gaps, Caveat("unread_result", f"These names are not known, and were set aside: {names}.")]
        possible = {id for each in report.unknown for id in could_be(catalogue, filter(None, [each.unit]))}
        transcript = transcript or Transcript()
        transcript = replace(transcript, maybe_unread=transcript.maybe_unread | possible)
    delivery = Delivery(
        day=contract.period_of(request.day or today()),
        party=request.party,
        fuel_type=contract.fuel_type(request.fuel_type),
        season=request.season,
        sulphur_area=request.sulphur_area,
        appearance=report.appearance,
        sum_margin=request.aluminium_silicon_margin,
        scrubber=request.scrubber,
    )
    decision = judge_report(contract.compiled, delivery, report.readings, gaps, transcript)
    return Evaluation(
        verdict=decision.verdict,
        summary=decision.summary,
        complete=decision.complete,
        party=request.party,
        specification=reference(contract.specification) if contract.specification else None,
        regulations=tuple(map(reference, catalogue.regulations.values()))
        if request.sulphur_area and not request.scrubber
        else (),
        fuel_type=delivery.fuel_type,
        findings=decision.findings,
        not_tested=decision.not_tested,
        not_judged=[*report.asides, *decision.not_judged],
        warnings=[*grade_warnings(contract), *contract.warnings, *decision.warnings],
        statutory=decision.statutory,
        calculated=decision.calculated,
    )


def is_quick(catalogue: Catalogue, request: BareRequest) -> bool:
    """Whether to judge it on the event loop: it needs no saved terms, and a thread would cost more."""
    needs_terms = request.specification and catalogue.lacks_edition(request.specification)
    return not needs_terms and len(request.results) + len(request.limits) <= _MOST_QUICK_LINES


def under_terms(catalogue: Catalogue, request: R, terms: Callable[[], Applied]) -> tuple[R, list[Caveat]]:
    """The request with its contract's edition, if its grade names none; and the warning that says so."""
    if request.specification and catalogue.lacks_edition(request.specification):
        applied = terms()
        if edition := applied.terms.edition:
            changes = {"specification": f"{edition} {request.specification}"}
            return request.model_copy(update=changes), applied.warnings("edition")
    return request, []


def evaluate_under_terms(catalogue: Catalogue, request: E, saved: SavedTerms) -> tuple[E, Evaluation]:
    """The request as it was judged, and its evaluation."""
    request, warnings = under_terms(
        catalogue, request, lambda: saved.applied(request.supplier, request.contract_terms)
    )
    evaluation = evaluate(catalogue, request)
    evaluation.warnings += warnings
    return request, evaluation


def name_of(contract: Contract, id: str) -> str:
    return contract.compiled.name_of(id)


def grade_warnings(contract: Contract) -> list[Caveat]:
    grade = contract.specification
    if grade and grade.from_report:
        detail = (
            f"Your {grade.name} holds the limits that one laboratory's report printed, its sulphur limit included. "
            "They have not been checked against the standard, and some may be missing."
        )
        return [Caveat("limits_from_report", detail)]
    if grade is None or grade.provenance != "recalled":
        return []
    detail = (
        f"The limits of {grade.name} have not been confirmed. Check them against your copy of the standard."
    )
    return [Caveat("unconfirmed_limits", detail)]
