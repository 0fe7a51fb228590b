"""Judging a laboratory's report against what was ordered."""

from collections.abc import Mapping, Sequence

from app.catalogue.index import Catalogue
from app.engine.notes import Caveat
from app.engine.zones import all_must_meet
from app.evaluations.answers import Evaluation, Finding, reference
from app.evaluations.appearance import appearance_finding
from app.evaluations.asides import asides, with_the_law_in_mind
from app.evaluations.calculated import ccai_reading, cetane_reading
from app.evaluations.cat_fines import SUM, sum_finding
from app.evaluations.combinations import combined_finding
from app.evaluations.contracts import Contract, contract_for
from app.evaluations.findings import finding_for, open_cases
from app.evaluations.lines import Reading
from app.evaluations.readings import Report, appearance_aside, read_report
from app.evaluations.requirements import Case, Requirements, requirements_of
from app.evaluations.schemas import EvaluationRequest, SumMargin
from app.evaluations.summary import method_warnings, summary
from app.evaluations.transcripts import Transcript
from app.platform.tables import today

_CALCULATED = {"ccai": ccai_reading, "cetane_index": cetane_reading}
_TYPED = Transcript()


def evaluate(
    catalogue: Catalogue,
    request: EvaluationRequest,
    gaps: Sequence[Caveat] = (),
    transcript: Transcript | None = None,
) -> Evaluation:
    """Judge a report. For one from a file, `gaps` and `transcript` say what may be missing or misread."""
    transcript = transcript or _TYPED
    contract = contract_for(catalogue, request.specification, request.limits)
    report = read_report(contract, request.results, request.appearance)
    period = contract.period_of(request.date or today())
    requirements = requirements_of(
        contract,
        period,
        request.party,
        request.fuel_type,
        request.season,
        request.sulphur_area,
        report.appearance,
    )
    findings, not_tested = _judge(requirements, report, request.aluminium_silicon_margin)

    if request.sulphur_area is None and (sulphur := report.readings.get("sulphur")):
        findings = [
            with_the_law_in_mind(each, sulphur, catalogue, period)
            if each.characteristic == "sulphur"
            else each
            for each in findings
        ]

    judged = {finding.characteristic for finding in findings}
    judged.update([each.characteristic for finding in findings for each in finding.components])
    warnings = [*grade_warnings(contract), *contract.warnings, *method_warnings(findings)]
    not_judged = [*report.asides, *asides(requirements, report.readings, judged, warnings)]
    if report.appearance and "appearance" not in judged:
        not_judged.append(appearance_aside(report.appearance))

    verdict = all_must_meet([finding.verdict for finding in findings])
    hidden = [] if verdict == "fails" else transcript.may_hide(requirements, not_tested, report.readings)
    if verdict == "meets" and (hidden or transcript.has_unread_limit):
        verdict = "undetermined"
    return Evaluation(
        verdict=verdict,
        summary=summary(
            transcript.title or contract.title,
            verdict,
            findings,
            [name_of(contract, id) for id in not_tested],
            bool(gaps),
            [name_of(contract, id) for id in hidden],
            transcript.is_unchecked_scan,
        ),
        complete=not (not_tested or gaps or transcript.is_unchecked_scan),
        party=request.party,
        specification=reference(contract.specification) if contract.specification else None,
        regulations=requirements.regulations,
        fuel_type=requirements.fuel_type,
        findings=findings,
        not_tested=not_tested,
        not_judged=not_judged,
        warnings=[*warnings, *gaps],
    )


def _judge(requirements: Requirements, report: Report, margin: SumMargin) -> tuple[list[Finding], list[str]]:
    """The findings in the specification's order, and what it asks for that the report lacks."""
    contract, readings = requirements.contract, report.readings
    findings: list[Finding] = []
    not_tested: list[str] = []
    for id, cases in requirements.limits.items():
        cases = open_cases(cases, readings)
        if id == SUM:
            finding = sum_finding(requirements, readings, cases, margin)
        else:
            reading = _CALCULATED[id](requirements, readings) if id in _CALCULATED else readings.get(id)
            finding = finding_for(reading, cases) if reading else None
        if finding:
            findings.append(finding)
        elif _may_be_required(cases):
            not_tested.append(id)

    for combination in contract.combinations:
        finding, missing = combined_finding(combination, requirements, readings)
        findings += [finding] if finding else []
        not_tested += [id for id in missing if id not in not_tested]
    not_tested += [id for id in _unreported(requirements, readings) if id not in not_tested]

    if report.appearance is None:
        not_tested += ["appearance"] if contract.must_be_clear else []
    elif finding := appearance_finding(contract, report.appearance, readings):
        findings.append(finding)
    return findings, not_tested


def _may_be_required(cases: Sequence[Case]) -> bool:
    """A limit that only an unusual appearance brings in is not asked for until that appearance is given."""
    usual = [case for case in cases if case.assumed.get("appearance") in (None, "clear_and_bright")]
    return any(case.rule for case in usual) and any(case.required for case in cases)


def _unreported(requirements: Requirements, readings: Mapping[str, Reading]) -> list[str]:
    return [
        id
        for id, cases in requirements.to_report.items()
        if id not in readings and all(case.required for case in open_cases(cases, readings))
    ]


def name_of(contract: Contract, id: str) -> str:
    if characteristic := contract.catalogue.characteristics.get(id):
        return characteristic.name
    return next((each.name for each in contract.combinations if each.id == id), "Appearance")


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
