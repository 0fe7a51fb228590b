"""What to say of results that no limit judges, and of limits that the caller may have overlooked."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import lru_cache

from app.catalogue.index import Catalogue
from app.engine.notes import Caveat, in_sentence
from app.engine.rounding import digits
from app.engine.spans import covering, may_be_past
from app.evaluations.answers import Aside, Finding, Reason
from app.evaluations.calculated import CETANE_INPUTS
from app.evaluations.cat_fines import ELEMENTS, SUM
from app.evaluations.findings import open_cases
from app.evaluations.lines import Reading
from app.evaluations.readings import NO_LIMIT
from app.evaluations.requirements import Requirements

INPUTS = dict.fromkeys(ELEMENTS, SUM) | dict.fromkeys(CETANE_INPUTS[1:], "cetane_index")


def asides(
    requirements: Requirements,
    readings: Mapping[str, Reading],
    judged: Collection[str],
    warnings: list[Caveat],
) -> Iterator[Aside]:
    """Every result that has no finding. One that is past a notice also adds to `warnings`."""
    for id, reading in readings.items():
        if id in judged:
            continue
        reason: Reason = "no_limit"
        detail = NO_LIMIT
        if id in requirements.notices and (notice := _notice(requirements, reading, readings)):
            reason, detail = "notice", notice
            warnings.append(Caveat("notice", notice))
        elif not reading.values:
            warnings.append(Caveat("notice", f"{reading.characteristic.name}: the sample did not filter."))
        elif INPUTS.get(id) in judged:
            calculated = requirements.contract.catalogue.characteristics[INPUTS[id]]
            detail += f" It is an input to {in_sentence(calculated.name)}."
        elif id in requirements.contract.characteristics and id not in (
            *requirements.notices,
            *requirements.to_report,
        ):
            conditions = [
                str(each.when) for each in requirements.contract.limits if each.characteristic == id
            ]
            if conditions:
                reason, detail = "not_applicable", f"Its limit holds only {'; or '.join(conditions)}."
        yield Aside(id, reading.characteristic.name, reading.reported, reason, detail)


def _notice(requirements: Requirements, reading: Reading, readings: Mapping[str, Reading]) -> str | None:
    cases = requirements.notices[reading.characteristic.id]
    if not reading.values:
        return None
    for case in open_cases(cases, readings):
        for side, figure in case.rule.limits.items() if case.rule else ():
            if may_be_past(covering(reading.values), side, figure):
                past = f"{'above' if side == 'max' else 'below'} {digits(figure)}"
                note = case.rule.note if case.rule else None
                return f"{reading.characteristic.name} ({reading.reported}) is {past}. {note or ''}".strip()
    return None


def with_the_law_in_mind(finding: Finding, reading: Reading, catalogue: Catalogue, period: date) -> Finding:
    """A grade's sulphur limit can be laxer than the law's anywhere, which only `sulphur_area` brings in."""
    laxest = laxest_statutory_limits(catalogue, period).get(finding.characteristic)
    if laxest is None or finding.verdict != "meets" or finding.max is None:
        return finding
    if Decimal(finding.max.limit) > laxest and covering(reading.values).low > laxest:
        detail = (
            f"This is above {digits(laxest)}, the highest statutory limit on the day of delivery. The law "
            "was not applied: give `sulphur_area`, unless the ship has an approved scrubber."
        )
        return replace(finding, warnings=(*finding.warnings, Caveat("above_statutory_limit", detail)))
    return finding


@lru_cache(maxsize=256)
def laxest_statutory_limits(catalogue: Catalogue, day: date) -> dict[str, Decimal]:
    laxest: dict[str, Decimal] = {}
    for regulation in catalogue.regulations.values():
        for limit in regulation.limits:
            if limit.max is not None and limit.in_force(day):
                laxest[limit.characteristic] = max(limit.max, laxest.get(limit.characteristic, limit.max))
    return laxest
