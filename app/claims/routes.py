from typing import Annotated

from fastapi import Body, Response

from app.accounts.access import Who, guest_router, keyed_router, open_router
from app.accounts.writes import Write
from app.catalogue.library import CallersCatalogue
from app.claims import disputing, examples, service
from app.claims.letter import letter
from app.claims.schemas import (
    Claim,
    ClaimAssessment,
    ClaimDetails,
    ClaimDispute,
    ClaimStatus,
    NewClaim,
    NewCost,
    NoticeGiven,
    Outcome,
    SuppliersAnswer,
    WorkItem,
)
from app.claims.worklist import worklist
from app.contract_terms.routes import CallersTerms
from app.disputes.schemas import Dispute
from app.disputes.tokens import with_link
from app.events.schemas import Event
from app.files.downloads import LetterFormat, letter_download, offers
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.paging import Page, Paging
from app.platform.site import ThisSite
from app.reports.schemas import NewReport
from app.reports.service import get_report

__all__ = ["guest_routes", "open_routes", "routes"]

open_routes = open_router("Claims")
guest_routes = guest_router("Claims")
routes = keyed_router("Claims", "/v1/claims")


@open_routes.post("/claim-assessments", summary="What is a claim worth, and by when?")
def assess_claim(
    request: Annotated[NewReport, Body(openapi_examples=examples.ASSESSMENTS)],
    catalogue: CallersCatalogue,
    saved: CallersTerms,
) -> ClaimAssessment:
    """Quality, short delivery and water, each with its working. Nothing is stored, and none of it is legal advice."""
    return service.assess_claim(catalogue, request, saved)


@guest_routes.get("/worklist", summary="What is due")
def get_worklist(database: Db, caller: Who, catalogue: CallersCatalogue, paging: Paging) -> Page[WorkItem]:
    """Failed reports with no claim, notices and answers that are due, and your turns in disputes. Soonest first."""
    with database.reading() as session:
        return worklist(session, caller, catalogue, paging)


@routes.post("", status_code=201, summary="Make a claim from a stored report")
def open_claim(
    request: Annotated[NewClaim, Body(openapi_examples=examples.CLAIMS)],
    write: Write,
    catalogue: CallersCatalogue,
) -> Claim:
    """One for each report. Nothing goes to the supplier: you send the letter."""
    return write(service.open_claim, catalogue, request)


@routes.get("", summary="List your claims")
def list_claims(database: Db, caller: Who, paging: Paging, status: ClaimStatus | None = None) -> Page[Claim]:
    """Newest first."""
    with database.reading() as session:
        return service.list_claims(session, caller, status, paging)


@routes.get(
    "/{id}", summary="Read a claim, or its letter", response_model=Claim, responses=offers("pdf", "text")
)
def get_claim(
    id: Text, database: Db, caller: Who, catalogue: CallersCatalogue, format: LetterFormat = "json"
) -> Claim | Response:
    """As a PDF or text, it is the letter of notice. That is dated today, so keep the copy that you send."""
    with database.reading() as session:
        claim = service.get_claim(session, caller, id)
        if format == "json":
            return claim
        report = get_report(session, caller, claim.report)
    return letter_download(letter(catalogue, caller.name, claim, report, with_charts=format == "pdf"), format)


@routes.post("/{id}/amend", summary="Add to a claim's figures, or correct them")
def amend_claim(
    id: Text,
    write: Write,
    catalogue: CallersCatalogue,
    changes: Annotated[ClaimDetails | None, Body(openapi_examples=examples.AMENDMENTS)] = None,
) -> Claim:
    """What you leave out stays. The heads are worked out again, from the report's latest amendment."""
    return write(service.amend_claim, catalogue, id, changes or ClaimDetails())


@routes.post("/{id}/costs", summary="Add a cost")
def add_cost(
    id: Text, cost: Annotated[NewCost, Body(openapi_examples=examples.COSTS)], write: Write
) -> Claim:
    """It goes into the total and the letter."""
    return write(service.add_cost, id, cost)


@routes.delete("/{id}/costs/{cost_id}", summary="Remove a cost")
def remove_cost(id: Text, cost_id: Text, write: Write) -> Claim:
    """The claim's events still show it."""
    return write(service.remove_cost, id, cost_id)


@routes.post("/{id}/notice", summary="Record when you gave notice")
def record_notice(
    id: Text, notice: Annotated[NoticeGiven, Body(openapi_examples=examples.NOTICES)], write: Write
) -> Claim:
    """Send it again to correct it."""
    return write(service.record_notice, id, notice)


@routes.post("/{id}/answer", summary="Record the supplier's answer")
def record_answer(
    id: Text, answer: Annotated[SuppliersAnswer, Body(openapi_examples=examples.ANSWERS)], write: Write
) -> Claim:
    """A later answer replaces it, and the claim's events keep both."""
    return write(service.record_answer, id, answer)


@routes.post("/{id}/outcome", summary="Close a claim with its outcome")
def record_outcome(
    id: Text, outcome: Annotated[Outcome, Body(openapi_examples=examples.OUTCOMES)], write: Write
) -> Claim:
    """What was recovered goes into the quality summary. Send it again to correct it."""
    return write(service.record_outcome, id, outcome)


@routes.post("/{id}/disputes", status_code=201, summary="Take a claim's finding to a dispute")
def dispute_claim(
    id: Text,
    request: Annotated[ClaimDispute, Body(openapi_examples=examples.DISPUTES)],
    write: Write,
    catalogue: CallersCatalogue,
    site: ThisSite,
) -> Dispute:
    """By ISO 4259 for an ISO 8217 grade, with 14 days for each turn, unless the contract's terms say otherwise."""
    return with_link(write(disputing.open_dispute, catalogue, id, request), site)


@routes.get("/{id}/events", summary="A claim's history")
def list_claim_events(id: Text, database: Db, caller: Who, paging: Paging) -> Page[Event]:
    """Oldest first. Each event's `private` is what you sent."""
    with database.reading() as session:
        items, cursor = paging.of_listed(service.events_of(session, caller, id))
    return Page(items=items, next_cursor=cursor)
