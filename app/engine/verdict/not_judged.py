"""What to say of results that no limit judges."""

from collections.abc import Collection

from app.engine.notes import Caveat, in_sentence
from app.engine.rounding import digits
from app.engine.spans import covering, is_surely_past
from app.engine.verdict.derived import GOES_INTO
from app.engine.verdict.findings import Aside, Reason
from app.engine.verdict.open_cases import open_cases
from app.engine.verdict.requirements import Requirements
from app.engine.verdict.results import Reading, Readings

__all__ = ["NO_LIMIT", "not_judged"]

NO_LIMIT = "The specification sets no limit on this by itself."


def not_judged(
    requirements: Requirements, readings: Readings, judged: Collection[str], calculated: Collection[str]
) -> tuple[list[Aside], list[Caveat]]:
    """Every result that has no finding, and a warning for each that is past a notice."""
    asides, warnings, contract = [], [], requirements.contract
    for id, reading in readings.items():
        if id in judged or reading.reported is None:
            continue
        reason: Reason = "no_limit"
        detail = NO_LIMIT
        if id in requirements.notices and (notice := _notice(requirements, reading, readings)):
            reason, detail = "notice", notice
            warnings.append(Caveat("notice", notice))
        elif not reading.values:
            warnings.append(Caveat("notice", f"{reading.characteristic.name}: the sample did not filter."))
        elif id in GOES_INTO and (used := [each for each in GOES_INTO[id] if each in calculated]):
            detail += f" It is an input to {in_sentence(contract.name_of(used[0]))}."
        elif (
            (id not in requirements.notices and id not in requirements.to_report)
            and id in contract.limited
            and (conditions := [str(e.when) for e in contract.limits if e.characteristic == id and e.when])
        ):
            reason, detail = "not_applicable", f"Its limit holds only {'; or '.join(conditions)}."
        asides.append(Aside(id, reading.characteristic.name, reading.reported, reason, detail))
    return asides, warnings


def _notice(requirements: Requirements, reading: Reading, readings: Readings) -> str | None:
    cases = requirements.notices[reading.characteristic.id]
    if not reading.values:
        return None
    for case in open_cases(cases, readings):
        for side, figure in case.rule.limits.items() if case.rule else ():
            if is_surely_past(covering(reading.values), side, figure):
                past = f"{'above' if side == 'max' else 'below'} {digits(figure)}"
                note = case.rule.note if case.rule else None
                return f"{reading.characteristic.name} ({reading.reported}) is {past}. {note or ''}".strip()
    return None
