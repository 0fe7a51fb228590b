"""A claim, its letter, and each step from the notice to the outcome."""

import re

from fastapi import Response

from app.claims import disputing, service
from app.claims.letter import letter
from app.claims.schemas import (
    Claim,
    ClaimDetails,
    ClaimDispute,
    NewClaim,
    NewCost,
    NoticeGiven,
    Outcome,
    SuppliersAnswer,
)
from app.evaluations.documents import ranked
from app.files.downloads import letter_download
from app.files.plain import text_of
from app.platform.clock import today
from app.platform.errors import checked
from app.reports.service import get_report
from app.web.disputes import after_inviting, other_side
from app.web.forms import nested
from app.web.reports import report_page
from app.web.routing import Pages
from app.web.visits import Visit

__all__ = ["pages"]

pages = Pages("accounts")


@pages.get("/claims")
def claims_page(visit: Visit) -> Response:
    return visit.page("claims", claims=visit.read(service.list_claims, None, visit.paging))


@pages.post("/reports/{id}/claim", again=report_page)
def open_claim(visit: Visit, id: str) -> Response:
    claim = visit.write(service.open_claim, visit.catalogue, visit.given(NewClaim, report=id))
    return visit.go_to(f"/claims/{claim.id}", "The claim is ready. Nothing has been sent.")


@pages.get("/claims/{id}")
def claim_page(visit: Visit, id: str, **_: str) -> Response:
    claim = visit.read(service.get_claim, id)
    findings = ranked(visit.read(get_report, claim.report).evaluation)
    taken = {
        each.characteristic for each in claim.disputes if each.is_running or each.verdict != "undetermined"
    }
    disputable = [
        (e.characteristic, e.name) for e in findings if (e.min or e.max) and e.characteristic not in taken
    ]
    return visit.page("claim", claim=claim, disputable=disputable, today=today())


@pages.get("/claims/{id}/letter")
def letter_page(visit: Visit, id: str) -> Response:
    claim = visit.read(service.get_claim, id)
    report = visit.read(get_report, claim.report)
    if visit.fields.get("format") == "pdf":
        return letter_download(letter(visit.catalogue, visit.who.name, claim, report), "pdf")
    document = letter(visit.catalogue, visit.who.name, claim, report, with_charts=False)
    return visit.page("letter", claim=claim, document=document, text=text_of(document), today=today())


def _as_shown(claim: Claim) -> dict[str, str]:
    values: dict[str, object] = dict(claim) | {"seal_numbers": ", ".join(claim.seal_numbers)}
    values |= {f"delivery.{name}": value for name, value in claim.delivery}
    values |= {f"contract_terms.{name}": value for name, value in claim.contract_terms}
    return {name: "" if value is None else str(value) for name, value in values.items()}


@pages.post("/claims/{id}/amend", again=claim_page)
def amend_claim(visit: Visit, id: str) -> Response:
    """Only what was changed. An emptied field is cleared, so that the report's figure or the saved term holds."""
    shown = _as_shown(visit.read(service.get_claim, id))
    changed = {name: text for name, text in visit.fields.items() if text.strip() != shown.get(name)}
    body = nested(changed, ClaimDetails, clears=True)
    if body.get("seal_numbers"):
        body["seal_numbers"] = [each for each in re.split(r"\s*[,;]\s*", str(body["seal_numbers"])) if each]
    visit.write(service.amend_claim, visit.catalogue, id, checked(ClaimDetails, body))
    return visit.go_to(f"/claims/{id}", "The claim was worked out again.")


@pages.post("/claims/{id}/costs", again=claim_page)
def add_cost(visit: Visit, id: str) -> Response:
    visit.write(service.add_cost, id, visit.given(NewCost))
    return visit.go_to(f"/claims/{id}", "The cost is added.")


@pages.post("/claims/{id}/costs/{cost_id}/remove", again=claim_page)
def remove_cost(visit: Visit, id: str, cost_id: str) -> Response:
    visit.write(service.remove_cost, id, cost_id)
    return visit.go_to(f"/claims/{id}", "The cost is removed.")


@pages.post("/claims/{id}/notice", again=claim_page)
def record_notice(visit: Visit, id: str) -> Response:
    claim = visit.write(
        service.record_notice, id, checked(NoticeGiven, {"date": visit.fields.get("date") or None})
    )
    return visit.go_to(
        f"/claims/{id}", "The notice is recorded." if claim.notice_date else "No notice is recorded now."
    )


@pages.post("/claims/{id}/answer", again=claim_page)
def record_answer(visit: Visit, id: str) -> Response:
    visit.write(service.record_answer, id, visit.given(SuppliersAnswer))
    return visit.go_to(f"/claims/{id}", "The supplier's answer is recorded.")


@pages.post("/claims/{id}/outcome", again=claim_page)
def record_outcome(visit: Visit, id: str) -> Response:
    visit.write(service.record_outcome, id, visit.given(Outcome))
    return visit.go_to(f"/claims/{id}", "The claim is closed.")


@pages.post("/claims/{id}/disputes", again=claim_page)
def dispute_claim(visit: Visit, id: str) -> Response:
    request = other_side(visit, ClaimDispute, "counterparty")
    return after_inviting(visit, visit.write(disputing.open_dispute, visit.catalogue, id, request))
