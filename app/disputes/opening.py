"""The first event of a dispute: its terms, from the request or from a stored report's finding."""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.service import named_organisation
from app.catalogue.entries import Kind
from app.catalogue.index import Catalogue
from app.catalogue.own_entries import mark_used
from app.disputes.assessments import AgreedTerms, agreed, standing
from app.disputes.from_reports import taken_over
from app.disputes.record import OTHER, Happening
from app.disputes.schemas import NewDispute, NewResults, Paperwork
from app.engine.notes import Caveat
from app.engine.procedures import PROCEDURES
from app.engine.procedures.case import Evidence
from app.engine.zones import Party
from app.platform.problems import invalid, quoted
from app.platform.tables import Json, today
from app.reports.schemas import Report


@dataclass(frozen=True)
class Opening:
    event: Happening
    results: NewResults | None
    """The opener's first results, where a report holds them."""


def opening(session: Session, caller: Caller, catalogue: Catalogue, request: NewDispute) -> Opening:
    other: Json = {"id": None, "name": request.counterparty_name}
    if request.counterparty:
        if request.counterparty == caller.id:
            raise invalid(
                "invalid_counterparty", "/counterparty", "That is you. Leave it out for a one-sided record."
            )
        other = {
            "id": request.counterparty,
            "name": named_organisation(session, request.counterparty, "/counterparty").name,
        }

    report, results = None, None
    if request.finding:
        taken = taken_over(session, caller, catalogue, request.finding)
        report, terms = taken.report, taken.terms
        results = (
            taken.results
            if report.party == request.role and PROCEDURES[terms.procedure].parties_test
            else None
        )
    else:
        assert request.terms
        day = request.terms.date or request.paperwork.delivery_date
        terms = agreed(catalogue, request.terms.model_copy(update={"date": day}))

    used: dict[Kind, str | None] = {
        "characteristic": terms.characteristic,
        "method": terms.method.id,
        "specification": terms.specification.id if terms.specification else None,
    }
    own = catalogue.own.intersection(used.items())
    mark_used(session, caller, own)
    terms = _owning_up(terms, {kind for kind, _ in own}, request.role)
    data = {
        "role": request.role,
        request.role: {"id": caller.id, "name": caller.name},
        OTHER[request.role]: other,
        "terms": terms.model_dump(mode="json"),
        "paperwork": _paperwork(catalogue, request, terms, report).model_dump(mode="json"),
        "standing": standing(terms, Evidence()).model_dump(mode="json"),
    }
    return Opening(Happening("opened", data, {"report": report.id} if report else None), results)


def _owning_up(terms: AgreedTerms, own: set[Kind], opener: Party) -> AgreedTerms:
    """The opener's own entry can bear any name and claim any source, and the other party cannot read it."""
    named = {"method": terms.method, "specification": terms.specification}
    warnings = [
        Caveat(
            "openers_own_entry",
            f"The {kind} {quoted(entry.name)} is the {opener}'s own entry, not one that the service holds. "
            "Check its figures in the terms against your own copy.",
        )
        for kind, entry in named.items()
        if entry and kind in own
    ]
    bands = terms.bands
    if "method" in own:
        bands = tuple(band.model_copy(update={"provenance": "user_supplied"}) for band in bands)
    return terms.model_copy(update={"bands": bands, "warnings": (*warnings, *terms.warnings)})


def _paperwork(
    catalogue: Catalogue, request: NewDispute, terms: AgreedTerms, report: Report | None
) -> Paperwork:
    characteristic = catalogue.characteristics.get(terms.characteristic or "")
    known: Json = {
        "notice_date": today(),
        "reference_method": characteristic and characteristic.reference_method,
        "delivery_date": request.terms and request.terms.date,
    }
    if report:
        known |= {name: getattr(report, name) for name in ("vessel", "port", "delivery_note")}
        known["delivery_date"] = report.delivery_date or report.date
    given = request.paperwork
    return given.model_copy(
        update={name: value for name, value in known.items() if getattr(given, name) is None}
    )
