"""The first event of a dispute: its terms, from the request or from a stored report's finding."""

from dataclasses import dataclass

from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.service import named_organisation
from app.catalogue.entries import Kind
from app.catalogue.index import Catalogue
from app.catalogue.own_entries import mark_used
from app.contract_terms.applying import Applied
from app.contract_terms.service import saved_terms
from app.disputes import tokens
from app.disputes.assessments import AgreedTerms, agreed, standing
from app.disputes.from_reports import taken_over
from app.disputes.record import OTHER, Happening, Member, Record
from app.disputes.schemas import NewDispute, NewResults, OtherSide, Paperwork
from app.engine.notes import Caveat
from app.engine.procedures import PROCEDURES
from app.engine.procedures.case import Evidence
from app.engine.zones import Party
from app.platform.problems import invalid, quoted
from app.platform.tables import Json, new_id, today
from app.reports.schemas import Report
from app.reports.service import current_report, hold_reports


@dataclass(frozen=True)
class Opening:
    id: str
    event: Happening
    results: NewResults | None
    """The opener's first results, where a report or an earlier record holds them."""
    invitation: tokens.Issued | None


@dataclass(frozen=True)
class _Case:
    """What a dispute is about, apart from who it is with."""

    role: Party
    terms: AgreedTerms
    paperwork: Paperwork
    assumed: list[str]
    report: str | None
    claim: str | None
    results: NewResults | None


def opening(
    session: Session, caller: Caller, catalogue: Catalogue, request: NewDispute, claim: str | None = None
) -> Opening:
    report, results = None, None
    if request.finding:
        hold_reports(session, caller.id)
        report = current_report(session, caller, request.finding.report, "/finding/report")
        # A claim has applied its own terms, whose supplier need not be the report's.
        request, warnings = (request, []) if claim else _under_contract(session, caller, request, report)
        assert request.finding
        taken = taken_over(catalogue, report, request.finding)
        terms = taken.terms.model_copy(update={"warnings": (*taken.terms.warnings, *warnings)})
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
    given = request.paperwork
    assumed = ["notice_date"] * (given.notice_date is None) + ["notice_days"] * (
        "notice_days" not in given.model_fields_set
    )
    paperwork = _paperwork(catalogue, request, terms, report)
    if claim:
        paperwork = paperwork.model_copy(update={"notice_date": given.notice_date})
    other = Member(None, request.counterparty_name)
    case = _Case(request.role, terms, paperwork, assumed, report.id if report else None, claim, results)
    return _opened(session, caller, case, request, other)


def opening_from_record(session: Session, caller: Caller, record: Record, other: OtherSide) -> Opening:
    """Only the opener's own first results carry over: the other side must give its own."""
    entry = record.rounds[0].entries.get(record.opener) if record.rounds else None
    given = (
        {name: value for name, value in (entry.latest.private or {}).items() if name != "salt"}
        if entry
        else None
    )
    results = NewResults.model_validate(given) if given else None
    case = _Case(
        record.opener, record.terms, record.paperwork, record.assumed, record.report, record.claim, results
    )
    return _opened(session, caller, case, other, Member(None, None))


def _opened(session: Session, caller: Caller, case: _Case, side: OtherSide, other: Member) -> Opening:
    id, issued = new_id("dsp"), None
    if side.counterparty == caller.id:
        raise invalid(
            "invalid_counterparty", "/counterparty", "That is you. Leave it out for a one-sided record."
        )
    if side.counterparty:
        other = Member(
            side.counterparty, named_organisation(session, side.counterparty, "/counterparty").name
        )
    elif side.invite:
        issued = tokens.issue(session, id, side.invite.email, side.response_days)
        other = Member(None, side.invite.name, issued.id, case.role)
    data = {
        "role": case.role,
        case.role: Member(caller.id, caller.name).as_data(),
        OTHER[case.role]: other.as_data(),
        "terms": case.terms.model_dump(mode="json"),
        "paperwork": case.paperwork.model_dump(mode="json"),
        "assumed": case.assumed,
        "response_days": side.response_days,
        "standing": standing(case.terms, Evidence()).model_dump(mode="json"),
    }
    private = {name: value for name, value in (("report", case.report), ("claim", case.claim)) if value}
    return Opening(id, Happening("opened", data, private or None), case.results, issued)


def _under_contract(
    session: Session, caller: Caller, request: NewDispute, report: Report
) -> tuple[NewDispute, list[Caveat]]:
    """The request, with what it leaves out taken from the report's contract terms or the saved ones."""
    assert request.finding
    applied = saved_terms(session, caller).applied(report.supplier, report.contract_terms)
    terms, changes = applied.terms, dict[str, object]()
    if terms.procedure and "procedure" not in request.finding.model_fields_set:
        changes["finding"] = request.finding.model_copy(update={"procedure": terms.procedure})
    if terms.response_days and request.is_named and "response_days" not in request.model_fields_set:
        changes["response_days"] = terms.response_days
    if terms.quality_days and "notice_days" not in request.paperwork.model_fields_set:
        changes["paperwork"] = request.paperwork.model_copy(update={"notice_days": terms.quality_days})
    names = {"finding": "procedure", "response_days": "response_days", "paperwork": "quality_days"}
    used = [names[each] for each in changes]
    unnamed = Applied(terms, dict.fromkeys(applied.saved, "saved terms"))  # the other party reads this
    return request.model_copy(update=changes), unnamed.warnings(*used, whose=f"The {request.role}'s")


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
