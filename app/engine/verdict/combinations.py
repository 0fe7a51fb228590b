"""Faults that several results show only together.

Used lubricating oil is present when Ca > 30 and either Zn > 15 or P > 15 mg/kg [seen], each with its own margin.
A missing element leaves it undetermined only if it could decide [ours].
"""

from dataclasses import dataclass
from math import prod

from app.engine.memory import remembered
from app.engine.notes import Caveat, in_sentence, listed
from app.engine.verdict.contract import Combination
from app.engine.verdict.findings import Finding
from app.engine.verdict.open_cases import finding_for, open_cases
from app.engine.verdict.requirements import Requirements
from app.engine.verdict.results import Readings
from app.engine.zones import SEVERITY, Verdict, Zone, all_must_meet, one_must_meet

__all__ = ["combined_finding"]

_STATES: dict[Verdict, str] = {
    "fails": "is present",
    "meets": "is not indicated",
    "undetermined": "cannot be ruled out",
}


@dataclass(frozen=True, slots=True, eq=False)
class _Group:
    """Indicators of which any one will do. It fails, and stands, as its worst member does."""

    findings: tuple[Finding, ...]
    verdict: Verdict
    zone: Zone | None
    probability: float | None
    """That every member is within its limit, with their errors taken as independent."""
    rule: str
    said: tuple[str, ...]
    missing: tuple[str, ...]
    unsettled: tuple[str, ...]
    warnings: tuple[Caveat, ...]


def combined_finding(
    combination: Combination, requirements: Requirements, readings: Readings
) -> tuple[Finding | None, list[str]]:
    """The finding, and what is missing that could decide it. There is no finding with nothing to go on."""

    def indicator(id: str) -> Finding | None:
        cases = requirements.indicators.get(id)
        return finding_for(readings[id], open_cases(cases, readings)) if cases and id in readings else None

    groups = [_group(ids, tuple(map(indicator, ids))) for ids in combination.all_of]
    components = tuple([each for group in groups for each in group.findings])
    if not components:
        return None, [combination.id]

    verdict = one_must_meet([group.verdict for group in groups])
    rule, said = (
        " and ".join([group.rule for group in groups]),
        listed([each for group in groups for each in group.said]),
    )
    explanation = (
        f"{combination.name} {_STATES[verdict]}. That takes {rule} to be too high together; here {said}."
    )
    missing, zone = [], None
    if verdict == "undetermined":
        deciding = [group for group in groups if group.verdict == "undetermined"]
        missing = [id for group in deciding for id in group.missing]
        unsettled = listed(id for group in deciding for id in group.unsettled)
        explanation += f" A clear result for {unsettled} would settle it."
    else:
        zone = min(
            [group.zone for group in groups if group.zone and group.verdict == verdict],
            key=SEVERITY.__getitem__,
            default=None,
        )
        if zone == "grey" and any(group.verdict == "undetermined" for group in groups):
            zone = None  # what is missing could clear it
    outside = [1 - group.probability for group in groups if group.probability is not None]
    finding = Finding(
        combination.id,
        combination.name,
        verdict,
        explanation,
        zone=zone,
        probability_of_conformity=round(1 - prod(outside), 3) if len(outside) == len(groups) else None,
        warnings=tuple(dict.fromkeys([each for group in groups for each in group.warnings])),
        components=components,
    )
    return finding, missing


@remembered
def _group(ids: tuple[str, ...], members: tuple[Finding | None, ...]) -> _Group:
    found = tuple(each for each in members if each)
    verdicts: list[Verdict] = [each.verdict if each else "undetermined" for each in members]
    verdict = all_must_meet(verdicts)
    zones = [each.zone for each in found if each.zone]
    chances = [each.probability_of_conformity for each in found if each.probability_of_conformity is not None]
    return _Group(
        findings=found,
        verdict=verdict,
        zone=max(zones, key=SEVERITY.__getitem__, default=None)
        if len(zones) == len(ids) or verdict == "fails"
        else None,
        probability=prod(chances) if len(chances) == len(ids) else None,
        rule=ids[0] if len(ids) == 1 else f"either {listed(ids, 'or')}",
        said=tuple(
            f"{in_sentence(each.name)} {each.value or each.reported} {_stance(each)}" for each in found
        ),
        missing=tuple(id for id, each in zip(ids, members, strict=True) if each is None),
        unsettled=tuple(id for id, each in zip(ids, verdicts, strict=True) if each == "undetermined"),
        warnings=tuple(warning for each in found for warning in each.warnings),
    )


def _stance(finding: Finding) -> str:
    limit = finding.max or finding.min
    if limit is None or finding.verdict == "undetermined":
        return "is undecided"
    if finding.zone == "grey" and finding.verdict == "meets":
        return f"is past {limit.limit} but within the recipient's limit of {limit.recipient_limit}"
    return f"is {'within' if finding.verdict == 'meets' else 'past'} {limit.limit}"
