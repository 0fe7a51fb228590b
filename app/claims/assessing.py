"""A report's grounds with their money and their deadlines, and what they come to."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal

from app.catalogue.index import Catalogue
from app.claims import heads
from app.claims.heads import Evidence, Ground
from app.claims.schemas import ClaimAssessment, Head, HeadKind
from app.contract_terms.applying import Applied
from app.engine import worth
from app.engine.notes import Caveat, capitalised, counted, listed
from app.engine.verdict.unread import BEFORE_DELIVERY
from app.evaluations.answers import Evaluation
from app.evaluations.delivered import DeliveredFuel
from app.evaluations.schemas import EvaluationRequest
from app.platform.clock import today

__all__ = [
    "ASSUMED_DAYS",
    "assess",
    "days_after",
    "in_money",
    "lateness",
    "live",
    "next_deadline",
    "summary_of",
    "total_of",
]

ASSUMED_DAYS = {"quality_days": 30, "quantity_days": 14}
"""BIMCO's 2015 terms [seen, second-hand]. Suppliers' terms often give as few as 7."""
_TIME_BARS: dict[HeadKind, str] = {
    "quality": "quality_days",
    "density": "quantity_days",
    "water": "quality_days",
}
_NAMES: dict[HeadKind, str] = {"quality": "quality", "density": "short delivery", "water": "water"}


def assess(
    catalogue: Catalogue, report: EvaluationRequest, evaluation: Evaluation, terms: Applied
) -> ClaimAssessment:
    note = report.delivery or DeliveredFuel()
    evidence = Evidence(catalogue, report.results, evaluation, note)
    grounds: dict[HeadKind, Ground] = {
        "quality": heads.quality(evidence),
        "density": heads.density(evidence),
        "water": heads.water(evidence, terms.terms.water_basis),
    }
    found = [
        _head(kind, ground, note, report.delivery_date or report.date, getattr(terms.terms, _TIME_BARS[kind]))
        for kind, ground in grounds.items()
    ]
    warnings = terms.warnings(
        "quality_days", "quantity_days", *["water_basis"] * bool(grounds["water"].supported)
    )
    warnings += [each for each in evaluation.warnings if each.code == BEFORE_DELIVERY.code]
    if assumed := dict.fromkeys(
        f"{e.notice_days} days for {_NAMES[e.kind]}" for e in live(found) if e.notice_days_assumed
    ):
        detail = (
            f"No time bar was given, so we assume {listed(assumed)}. Check the contract: many allow only 7."
        )
        warnings.append(Caveat("time_bar_assumed", detail))
    law = "".join(f"{each.name} is past the limit of {each.regulation}. " for each in evaluation.statutory)
    return ClaimAssessment(
        summary=law + summary_of(found, note.currency),
        verdict=evaluation.verdict,
        heads=found,
        currency=note.currency,
        total=total_of(found),
        notice_deadline=next_deadline(found),
        warnings=warnings,
    )


def _head(
    kind: HeadKind, ground: Ground, note: DeliveredFuel, delivered: date | None, days: int | None
) -> Head:
    working, missing, amount = ground.working, list(ground.missing), None
    is_live = ground.supported or ground.tonnes is not None
    if ground.tonnes is not None and note.price_per_tonne:
        amount = f"{worth.money(ground.tonnes, note.price_per_tonne):f}"
        subject = f"the {ground.tonnes:,f} t delivered are worth" if kind == "quality" else "that is"
        price = f"{note.currency or ''} {note.price_per_tonne:,f}".strip()
        working += f" At {price} a tonne, {subject} {in_money(amount, note.currency)}."
    if is_live:
        missing += [f"delivery.{name}" for name in ("price_per_tonne", "currency") if not getattr(note, name)]
    bar = days or ASSUMED_DAYS[_TIME_BARS[kind]]
    deadline, timing = days_after(delivered, bar), ""
    if ground.supported is not False or ground.advice:
        basis = f"{counted(bar, 'day')} from delivery" + (", which is assumed" if days is None else "")
        timing = f"Notice is due by {deadline}: {basis}." if deadline else f"Notice is due {basis}."
        missing += ["delivery_date"] * (delivered is None)
    asked = f"Give {listed(f'`{name}`' for name in missing)}." if missing else ""
    return Head(
        kind=kind,
        supported=ground.supported,
        tonnes=None if ground.tonnes is None else f"{ground.tonnes:f}",
        amount=amount,
        notice_deadline=deadline,
        notice_days=bar,
        notice_days_assumed=days is None,
        explanation=" ".join(filter(None, (working, ground.advice, timing, asked))),
        working=working,
        characteristics=ground.characteristics,
        missing=missing,
        grey=ground.grey,
    )


def days_after(day: date | None, days: int) -> date | None:
    return day + timedelta(days) if day and day <= date.max - timedelta(days) else None


def in_money(amount: str, currency: str | None) -> str:
    return f"{currency or ''} {Decimal(amount):,.2f}".strip()


def live(found: Sequence[Head]) -> list[Head]:
    """The heads whose deadlines matter: those with evidence for them, or else quality."""
    return [e for e in found if e.supported or (e.supported is None and e.characteristics)] or [found[0]]


def next_deadline(found: Sequence[Head]) -> date | None:
    """The first that is still to come, or else the last."""
    days = sorted(each.notice_deadline for each in live(found) if each.notice_deadline)
    return next((day for day in days if day >= today()), days[-1] if days else None)


def lateness(found: Sequence[Head], notice_date: date | None) -> list[Caveat]:
    """Warn of each time bar that the notice missed, or that has passed with no notice."""
    day = notice_date or today()
    late = [e for e in live(found) if e.notice_deadline and e.notice_deadline < day]
    if not late:
        return []
    lead = f"Notice was given on {day}, after" if notice_date else "No notice is recorded, and it is past"
    deadlines = listed(
        f"{e.notice_deadline} for {_NAMES[e.kind]}" + " (assumed)" * e.notice_days_assumed for e in late
    )
    return [Caveat("late_notice", f"{lead} the deadline of {deadlines}. That part may be time-barred.")]


def total_of(found: Sequence[Head], costs: Iterable[str] = ()) -> str | None:
    amounts = [*(each.amount for each in found if each.supported and each.kind != "quality"), *costs]
    return None if None in amounts else f"{sum(Decimal(each or 0) for each in amounts):.2f}"


def summary_of(found: Sequence[Head], currency: str | None) -> str:
    def named(head: Head) -> str:
        if head.amount is None:
            return _NAMES[head.kind]
        return f"{_NAMES[head.kind]} ({'fuel worth ' * (head.kind == 'quality')}{in_money(head.amount, currency)})"

    supported = [each for each in found if each.supported]
    unknown = [_NAMES[each.kind] for each in found if each.supported is None]
    told = []
    if supported:
        told.append(f"The evidence supports a claim for {listed(map(named, supported))}.")
    elif not unknown:
        told.append("The evidence supports no claim.")
    elif denied := [_NAMES[each.kind] for each in found if each.supported is False]:
        told.append(f"The evidence supports no claim for {listed(denied, 'or')}.")
    if unknown:
        told.append(f"{capitalised(listed(unknown))} cannot be assessed on what is known.")
    return " ".join(told)
