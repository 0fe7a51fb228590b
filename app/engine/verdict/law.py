"""The law beside the contract.

MARPOL allows its delivered sample no margin, and SOLAS allows the 60 °C flash point none [seen]. A result past
either is told first, whatever the commercial verdict and whether or not a precision is held [ours].
"""

from dataclasses import replace
from decimal import Decimal

from app.engine.margins import Side
from app.engine.notes import Caveat, in_sentence
from app.engine.rounding import Resolution, digits, last_digit
from app.engine.spans import covering, is_surely_past, may_be_past
from app.engine.verdict.contract import AREA_WORDS, Contract, Delivery, Limit, NoMargin
from app.engine.verdict.findings import Breach, Finding
from app.engine.verdict.open_cases import finding_for, open_cases
from app.engine.verdict.requirements import Requirements, requirements_of
from app.engine.verdict.results import Reading, Readings, value_of, written

__all__ = ["breaches", "under_the_law", "unless_scrubbed"]

_SULPHUR = "sulphur"
_OF_THE_LAW = "statutory_limit"


def breaches(requirements: Requirements, readings: Readings) -> list[Breach]:
    """One for each result that is past a limit of the law."""
    return [
        breach
        for reading in readings.values()
        if (rule := reading.characteristic.no_margin) and reading.values
        if (breach := _breach(requirements, reading, rule))
    ]


def _breach(requirements: Requirements, reading: Reading, rule: NoMargin) -> Breach | None:
    contract, delivery, own = requirements.contract, requirements.delivery, reading.characteristic
    value, limit, law, where = (
        value_of(requirements.lookup, requirements.delivery.fuel_type, reading),
        rule.limit,
        rule.law,
        "",
    )
    if limit is None:
        # Where the area is not known, only what is past every area's limit is surely past the law's.
        laws = [each for each in requirements.laws if each.characteristic == own.id]
        if not laws or not may_be_past(value, "max", _most(laws[-1])):
            return None
        laxest = laws[-1]
        limit, law, area = _most(laxest), laxest.source, delivery.sulphur_area
        where = f" {AREA_WORDS[area]}" if area == "eca" else ""
        where += " for a ship with no scrubber"
        # MARPOL's verification rounds to the limit's two decimals [seen].
        value = Resolution(last_digit(limit)).round(value) if isinstance(value, Decimal) else value
    elif not may_be_past(value, rule.side, limit) or _is_for_another_use(contract, own.id, rule.side, limit):
        return None
    if is_surely_past(value, rule.side, limit):
        stands, kind = ("above", "limit") if rule.side == "max" else ("below", "minimum")
        detail = (
            f"{in_sentence(own.name)} {written(value)} {own.symbol} is {stands} the {digits(limit)} {kind} "
            f"that {law} sets{where}"
        )
        return Breach(own.id, own.name, law, written(value) or "", digits(limit), own.unit, detail)
    return None


def unless_scrubbed(
    requirements: Requirements, findings: list[Finding], breaches: list[Breach]
) -> list[Caveat]:
    """Where high-sulphur fuel was ordered and nothing is known of a scrubber, the law is told as a condition [ours]."""
    breach = next((each for each in breaches if each.characteristic == _SULPHUR), None)
    ordered = next((each.max for each in findings if each.characteristic == _SULPHUR), None)
    if (
        not breach
        or not ordered
        or requirements.delivery.sulphur_area
        or ordered.source == "The specification"
    ):
        return []
    if Decimal(ordered.limit) <= Decimal(breach.limit):
        return []
    detail = (
        f"High-sulphur fuel was ordered. Unless the ship has an approved scrubber, burning it breaks the "
        f"{breach.limit} % limit of {breach.regulation}, which allows no margin."
    )
    return [Caveat("scrubber_unknown", detail)]


def _most(law: Limit) -> Decimal:
    return law.figures["max"]


def _is_for_another_use(contract: Contract, id: str, side: Side, limit: Decimal) -> bool:
    """A grade that is laxer than the law, as DMX is for emergency engines. A contract cannot make one so."""
    return any(
        is_surely_past(each.figures[side], side, limit)
        for each in contract.of_iso_8217 or contract.limits
        if each.characteristic == id and side in each.figures
    )


def under_the_law(findings: list[Finding], requirements: Requirements, readings: Readings) -> list[Finding]:
    """The findings, with what the area or a scrubber changes about the one on sulphur."""
    return [_on_sulphur(e, requirements, readings) if e.characteristic == _SULPHUR else e for e in findings]


def _on_sulphur(finding: Finding, requirements: Requirements, readings: Readings) -> Finding:
    contract, delivery = requirements.contract, requirements.delivery
    if delivery.scrubber:
        return replace(finding, warnings=tuple(e for e in finding.warnings if e.code != _OF_THE_LAW))
    if delivery.sulphur_area:
        lifted = finding.verdict == "fails" and _if(replace(delivery, scrubber=True), contract, readings)
        if not lifted or lifted.verdict != "meets" or not lifted.max:
            return finding
        detail = (
            f"Sulphur fails only by the law: with an approved scrubber the contract's {lifted.max.limit} would hold, "
            "and it would meet that. If the ship has one, set `scrubber`."
        )
        return replace(finding, warnings=(*finding.warnings, Caveat("scrubber_decides", detail)))
    laws = [each for each in requirements.laws if each.characteristic == _SULPHUR]
    if laws and finding.verdict == "undetermined" and not finding.max:
        return _within_every_area(laws[0], requirements, readings) or finding
    is_laxer = (
        laws and finding.verdict == "meets" and finding.max and Decimal(finding.max.limit) > _most(laws[-1])
    )
    if is_laxer and covering(readings[_SULPHUR].values).low > _most(laws[-1]):
        detail = (
            f"This is above {digits(_most(laws[-1]))}, the highest statutory limit on the day of delivery. The law "
            "was not applied: give `sulphur_area`, or set `scrubber` if the ship has an approved one."
        )
        return replace(finding, warnings=(*finding.warnings, Caveat("above_statutory_limit", detail)))
    return finding


def _within_every_area(lowest: Limit, requirements: Requirements, readings: Readings) -> Finding | None:
    """With no area and no limit in the contract, a result within the lowest statutory limit meets [ours]."""
    area = lowest.when.sulphur_area if lowest.when else None
    found = _if(replace(requirements.delivery, sulphur_area=area), requirements.contract, readings)
    if found is None or found.verdict != "meets" or found.zone == "grey":
        return None
    remark = "That is the lowest statutory limit, so it meets the law in every area."
    return replace(found, explanation=f"{found.explanation} {remark}", case=str(lowest.when))


def _if(delivery: Delivery, contract: Contract, readings: Readings) -> Finding | None:
    cases = requirements_of(contract, delivery).limits.get(_SULPHUR)
    return finding_for(readings[_SULPHUR], open_cases(cases, readings)) if cases else None
