"""The verdict on a whole report."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.engine.notes import Caveat
from app.engine.verdict.appearance import appearance_aside, appearance_finding
from app.engine.verdict.combinations import combined_finding
from app.engine.verdict.contract import Contract, Delivery
from app.engine.verdict.conversions import with_conversions
from app.engine.verdict.derivations import shown
from app.engine.verdict.derived import CONVERTED, DERIVED
from app.engine.verdict.doubts import with_doubts
from app.engine.verdict.findings import Aside, Breach, Calculated, Finding
from app.engine.verdict.law import breaches, under_the_law, unless_scrubbed
from app.engine.verdict.not_judged import not_judged
from app.engine.verdict.open_cases import finding_for, open_cases
from app.engine.verdict.remarks import remarks
from app.engine.verdict.requirements import Requirements, may_be_required, requirements_of
from app.engine.verdict.results import Readings
from app.engine.verdict.summary import method_warnings, summary
from app.engine.verdict.unread import Transcript
from app.engine.zones import Verdict, all_must_meet

__all__ = ["Decision", "judge_report"]

_ALWAYS_SHOWN = [entry for entry in DERIVED.values() if entry.always_shown]


@dataclass(slots=True)
class Decision:
    verdict: Verdict
    summary: str
    complete: bool
    findings: list[Finding]
    not_tested: list[str]
    not_judged: list[Aside]
    warnings: list[Caveat]
    statutory: list[Breach]
    calculated: list[Calculated]


def judge_report(
    contract: Contract,
    delivery: Delivery,
    readings: Readings,
    gaps: Sequence[Caveat] = (),
    transcript: Transcript | None = None,
) -> Decision:
    """Judge a report. For one from a file, `gaps` and `transcript` say what may be missing or misread.

    It fails if any finding fails. Otherwise it is undetermined if any finding is, if nothing could be judged, or if
    the `transcript` leaves it in doubt. Otherwise it meets, as far as it was tested [ours].
    """
    requirements, transcript = requirements_of(contract, delivery), transcript or Transcript()
    readings = with_conversions(CONVERTED.values(), requirements, readings)
    findings, not_tested = _against_the_limits(requirements, readings)
    findings = under_the_law(with_doubts(findings, requirements, readings), requirements, readings)
    statutory, calculated = breaches(requirements, readings), _calculated(requirements, readings, findings)

    verdict = all_must_meet([finding.verdict for finding in findings])
    hidden = [] if verdict == "fails" else transcript.may_hide(requirements, not_tested, readings)
    verdict = transcript.weighed(
        verdict, [e.characteristic for e in findings if e.verdict == "fails"], hidden
    )
    conditions = unless_scrubbed(requirements, findings, statutory)
    is_a_note = transcript.kind == "delivery_note"

    judged = {each.characteristic for each in findings}
    judged.update([part.characteristic for each in findings if each.components for part in each.components])
    asides, notices = not_judged(requirements, readings, judged, [e.characteristic for e in calculated])
    notices += remarks(requirements, readings, findings, not_tested)
    if delivery.appearance and "appearance" not in judged:
        asides.append(appearance_aside(delivery.appearance))
    return Decision(
        verdict=verdict,
        summary=summary(
            transcript.title or contract.title,
            verdict,
            findings,
            not_tested=[] if is_a_note else [contract.name_of(id) for id in not_tested],
            has_gaps=bool(gaps),
            maybe_unread=[] if is_a_note else [contract.name_of(id) for id in hidden],
            is_scan=transcript.is_unchecked_scan,
            breaches=[each for each in statutory if not (conditions and each.characteristic == "sulphur")],
            notices=notices,
            party=delivery.party,
            doubts=[*transcript.doubts(verdict), *(each.detail for each in conditions)],
        ),
        complete=not (not_tested or gaps or transcript.is_unchecked_scan or is_a_note),
        findings=findings,
        not_tested=not_tested,
        not_judged=asides,
        warnings=[*transcript.cautions(), *method_warnings(findings), *notices, *conditions, *gaps],
        statutory=statutory,
        calculated=calculated,
    )


def _against_the_limits(requirements: Requirements, readings: Readings) -> tuple[list[Finding], list[str]]:
    """The findings in the specification's order, and what it asks for that the report lacks."""
    contract, appearance = requirements.contract, requirements.delivery.appearance
    findings: list[Finding] = []
    not_tested: list[str] = []
    for id, cases in requirements.limits.items():
        if len(cases) > 1:
            cases = open_cases(cases, readings)
        if id in DERIVED:
            finding = DERIVED[id].finding(requirements, readings, cases)
        else:
            finding = finding_for(reading, cases) if (reading := readings.get(id)) else None
        if finding:
            findings.append(finding)
        elif may_be_required(cases):
            not_tested.append(id)

    for combination in contract.combinations:
        finding, missing = combined_finding(combination, requirements, readings)
        findings += [finding] if finding else []
        not_tested += missing
    for id, cases in requirements.to_report.items():
        if id not in readings and all(case.required for case in open_cases(cases, readings)):
            not_tested.append(id)

    if appearance is None:
        not_tested += ["appearance"] if contract.must_be_clear else []
    elif finding := appearance_finding(contract, appearance, readings):
        findings.append(finding)
    return findings, list(dict.fromkeys(not_tested))


def _calculated(requirements: Requirements, readings: Readings, findings: list[Finding]) -> list[Calculated]:
    """What was worked out in order to be judged, and what is always shown."""
    found = {
        each.characteristic: Calculated(each.characteristic, each.value, each.unit)
        for each in findings
        if each.reported is None and each.value and each.unit
    }
    further = shown([each for each in _ALWAYS_SHOWN if each.id not in found], requirements, readings)
    return [*found.values(), *further]
