"""Opening a dispute from a claim."""

from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.catalogue.index import Catalogue
from app.claims.rulings import told
from app.claims.schemas import Claim, ClaimDispute
from app.claims.service import get_claim
from app.claims.state import RESPONSE_DAYS
from app.disputes import service as disputes
from app.disputes.schemas import Dispute, FromReport, NewDispute, Paperwork
from app.engine.notes import Caveat, listed
from app.platform.database import take_turn
from app.platform.problems import Fault, Problem, conflict, invalid
from app.platform.tables import Json
from app.reports.schemas import Report
from app.reports.service import get_report

__all__ = ["open_dispute"]


def open_dispute(
    session: Session, caller: Caller, catalogue: Catalogue, id: str, request: ClaimDispute
) -> Dispute:
    take_turn(session, f"claim {id}")
    claim = get_claim(session, caller, id)
    request.require_named()
    if claim.outcome:
        raise conflict("claim_closed", "This claim is closed.")
    if amended := next((each for each in claim.warnings if each.code == "report_amended"), None):
        raise conflict(amended.code, amended.detail)
    report = get_report(session, caller, claim.report)
    _check_characteristic(catalogue, claim, report, request.characteristic)
    grade = report.evaluation.specification
    is_of_iso_8217 = grade and catalogue.iso_8217_grade(catalogue.specifications.get(grade.id))
    terms = claim.contract_terms
    procedure = request.procedure or terms.procedure or ("iso_4259" if is_of_iso_8217 else None)
    finding: Json = {"report": report.id, "characteristic": request.characteristic, "procedure": procedure}
    new = NewDispute(
        finding=FromReport(**_given(finding)),
        role="recipient",
        counterparty=request.counterparty,
        invite=request.invite,
        response_days=request.response_days or terms.response_days or RESPONSE_DAYS,
        paperwork=_paperwork(claim, request),
    )
    try:
        dispute = disputes.open_dispute(session, caller, catalogue, new, claim.id)
    except Problem as problem:
        faults = [
            Fault(e.pointer.removeprefix("/finding"), e.detail, e.code, e.suggestions) for e in problem.errors
        ]
        raise Problem(problem.status, problem.code, problem.detail, faults) from None
    taken = [
        name for name in ("procedure", "response_days") if getattr(terms, name) and not getattr(request, name)
    ]
    if taken:
        detail = f"The claim's contract terms set {listed(f'`{name}`' for name in taken)}."
        dispute.warnings += (Caveat("saved_terms", detail),)
    return dispute


def _check_characteristic(catalogue: Catalogue, claim: Claim, report: Report, name: str) -> None:
    meant = {each.characteristic.id for each in catalogue.meanings(name)}
    for other in (each for each in claim.disputes if each.characteristic in meant):
        if other.is_running:
            raise conflict("already_disputed", f"This is in dispute already: {other.id}.", "/characteristic")
        if other.verdict != "undetermined":
            raise conflict("already_decided", f"{told(other)} See {other.id}.", "/characteristic")
    found = [each for each in report.evaluation.findings if each.characteristic in meant]
    if [(e.characteristic, e.zone in ("clear", "marginal")) for e in found] == [("density_15", True)]:
        detail = (
            "A dispute settles whether a result meets its limit, and this density does. A short delivery is a matter "
            "of the note's figure: pursue it by the letter."
        )
        raise invalid("not_in_dispute", "/characteristic", detail)


def _paperwork(claim: Claim, request: ClaimDispute) -> Paperwork:
    shared = ("vessel", "port", "delivery_note", "delivery_date", "notice_date")
    known = {name: getattr(claim, name) for name in shared} | {
        "notice_days": claim.contract_terms.quality_days,
        "delivery_note_seals": request.delivery_note_seals,
        "binding_sample": request.binding_sample,
    }
    return Paperwork(**_given(known))


def _given(fields: Json) -> Json:
    return {name: value for name, value in fields.items() if value is not None}
