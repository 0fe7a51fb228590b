from typing import Annotated

from fastapi import Body, Response

from app.accounts.access import MaybeWho, Who, anyones_router, guest_router, keyed_router, open_router
from app.accounts.writes import Write
from app.catalogue.library import CallersCatalogue
from app.disputes import actions, assessments, examples, joining, service
from app.disputes.assessments import AssessmentRequest, DisputeAssessment
from app.disputes.documents import dossier
from app.disputes.reply import reply
from app.disputes.schemas import (
    Admission,
    Concession,
    Dispute,
    InvitationPreview,
    MoreTime,
    NewDispute,
    NewResults,
    Nomination,
    OtherSide,
    Redemption,
    Reinvitation,
    Remark,
    Status,
)
from app.disputes.tokens import with_link
from app.events.schemas import ChainCheck, Event, NotedHash
from app.files.downloads import LetterFormat, PdfFormat, letter_download, offers, pdf_download
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.paging import Page, Paging
from app.platform.site import ThisSite

open_routes = open_router("Disputes")
opening_routes = keyed_router("Disputes", "/v1/disputes")
routes = guest_router("Disputes", "/v1/disputes")
invitation_routes = anyones_router("Disputes", "/v1/invitations")

Noted = Annotated[Remark | None, Body(openapi_examples=examples.REMARKS)]
Redeeming = Annotated[Redemption, Body(openapi_examples=examples.REDEMPTIONS)]


@open_routes.post(
    "/dispute-assessments",
    summary="Two laboratories disagree: what next?",
    response_model=DisputeAssessment,
    responses=offers("pdf", "text"),
)
def assess_dispute(
    request: Annotated[AssessmentRequest, Body(openapi_examples=examples.ASSESSMENTS)],
    catalogue: CallersCatalogue,
    format: LetterFormat = "json",
) -> DisputeAssessment | Response:
    """Give the results so far, and get the next step or the verdict. Nothing is stored.

    As a PDF or text, it is the supplier's reply to a claim.
    """
    assessment = assessments.assess_dispute(catalogue, request)
    return assessment if format == "json" else letter_download(reply(catalogue, request, assessment), format)


@opening_routes.post("", status_code=201, summary="Open a dispute")
def open_dispute(
    request: Annotated[NewDispute, Body(openapi_examples=examples.DISPUTES)],
    write: Write,
    catalogue: CallersCatalogue,
    site: ThisSite,
) -> Dispute:
    """From `terms`, or from a `finding` of a stored report. The terms never change afterwards."""
    return with_link(write(service.open_dispute, catalogue, request), site)


@opening_routes.post("/{id}/propose", status_code=201, summary="Turn a one-sided record into a real dispute")
def propose_dispute(
    id: Text,
    other: Annotated[OtherSide, Body(openapi_examples=examples.OTHER_SIDES)],
    write: Write,
    site: ThisSite,
) -> Dispute:
    """A new dispute on the same terms, with your own first results sealed in it. An open record is withdrawn."""
    return with_link(write(service.propose_record, id, other), site)


@routes.get("", summary="List your disputes")
def list_disputes(
    database: Db,
    caller: Who,
    paging: Paging,
    status: Status | None = None,
    waiting_for_me: bool | None = None,
) -> Page[Dispute]:
    """Those in which you are a party or the referee, newest first."""
    with database.reading() as session:
        return service.list_disputes(session, caller, status, waiting_for_me, paging)


@routes.get("/{id}", summary="Read a dispute", response_model=Dispute, responses=offers("pdf"))
def get_dispute(
    id: Text, database: Db, caller: Who, catalogue: CallersCatalogue, format: PdfFormat = "json"
) -> Dispute | Response:
    """`explanation` says where it stands, and `your_actions` what you can do. The PDF is its dossier."""
    with database.reading() as session:
        dispute = service.get_dispute(session, caller, id)
        if format == "json":
            return dispute
        record = service.events_of(session, caller, id), service.verify_chain(session, caller, id, None)
    return pdf_download(dossier(catalogue, dispute, *record))


@routes.post("/{id}/accept", summary="Accept the terms")
def accept_dispute(id: Text, write: Write) -> Dispute:
    """For the counterparty."""
    return write(service.act, id, actions.accept, None)


@routes.post("/{id}/decline", summary="Decline the terms")
def decline_dispute(id: Text, write: Write, remark: Noted = None) -> Dispute:
    """For the counterparty. It ends the dispute."""
    return write(service.act, id, actions.decline, remark)


@routes.post("/{id}/results", summary="Submit or correct your results")
def submit_dispute_results(
    id: Text, results: Annotated[NewResults, Body(openapi_examples=examples.RESULTS)], write: Write
) -> Dispute:
    """They stay sealed until the other side's are in. Until then, sending again corrects them."""
    return write(service.act, id, actions.submit_results, results)


@routes.post("/{id}/referee", summary="Nominate a referee")
def nominate_referee(
    id: Text,
    nomination: Annotated[Nomination, Body(openapi_examples=examples.NOMINATIONS)],
    write: Write,
    site: ThisSite,
) -> Dispute:
    """Once the procedure calls for one. It learns of the dispute only when the other party accepts it."""
    return with_link(write(service.nominate_referee, id, nomination), site)


@routes.post("/{id}/referee/accept", summary="Accept the nominated referee")
def accept_referee(
    id: Text,
    write: Write,
    nominee: Annotated[Nomination | None, Body(openapi_examples=examples.NOMINATIONS)] = None,
) -> Dispute:
    """For the party that did not nominate it. Name the `organisation`, and no other can be accepted by mistake."""
    return write(service.act, id, actions.accept_referee, nominee)


@routes.post("/{id}/referee/decline", summary="Decline the nominated referee")
def decline_referee(id: Text, write: Write, remark: Noted = None) -> Dispute:
    """For the party that did not nominate it, or for a referee that stands down."""
    return write(service.act, id, actions.decline_referee, remark)


@routes.post("/{id}/concede", summary="Concede")
def concede_dispute(
    id: Text,
    write: Write,
    concession: Annotated[Concession | None, Body(openapi_examples=examples.REMARKS)] = None,
) -> Dispute:
    """The verdict goes to the other party."""
    return write(service.act, id, actions.concede, concession)


@routes.post("/{id}/withdraw", summary="Withdraw")
def withdraw_dispute(id: Text, write: Write, remark: Noted = None) -> Dispute:
    """For the opener. It ends the dispute with no verdict."""
    return write(service.act, id, actions.withdraw, remark)


@routes.post("/{id}/settle", summary="Propose a settlement, or agree to one")
def settle_dispute(id: Text, write: Write, remark: Noted = None) -> Dispute:
    """It ends the dispute once both parties have sent the same `note`. A different one is a new offer."""
    return write(service.act, id, actions.settle, remark)


@routes.post("/{id}/settle/decline", summary="Decline a settlement, or take back your offer")
def decline_settlement(id: Text, write: Write, remark: Noted = None) -> Dispute:
    """The dispute goes on."""
    return write(service.act, id, actions.decline_settlement, remark)


@routes.post("/{id}/extend", summary="Give more time, or ask for it")
def extend_dispute(
    id: Text, more: Annotated[MoreTime, Body(openapi_examples=examples.MORE_TIME)], write: Write
) -> Dispute:
    """The party that waits gives time by itself. Otherwise one asks, and the other sends the same `days`."""
    return write(service.act, id, actions.extend, more)


@routes.post("/{id}/lapse", summary="End a dispute whose other side is late")
def lapse_dispute(id: Text, write: Write) -> Dispute:
    """Once `respond_by` has passed. The record names who defaulted, and gives no verdict."""
    return write(service.act, id, actions.lapse, None)


@routes.post("/{id}/invitation", summary="Replace your invitation with a new link")
def reinvite(
    id: Text,
    write: Write,
    site: ThisSite,
    request: Annotated[Reinvitation | None, Body(openapi_examples=examples.REINVITATIONS)] = None,
) -> Dispute:
    """The old link stops working. A counterparty's days begin again."""
    return with_link(write(service.reinvite, id, request), site)


@routes.post("/{id}/invitation/revoke", summary="Revoke your invitation")
def revoke_invitation(id: Text, write: Write) -> Dispute:
    """While it is unused. For a referee, this takes back the nomination too."""
    return write(service.act, id, actions.revoke_invitation, None)


@invitation_routes.post("/preview", summary="See what an invitation is to")
def preview_invitation(request: Redeeming, database: Db) -> InvitationPreview:
    """This uses nothing up."""
    with database.reading() as session:
        return joining.preview(session, request.token)


@invitation_routes.post("/redeem", summary="Join a dispute by an invitation")
def redeem_invitation(request: Redeeming, database: Db, caller: MaybeWho) -> Admission:
    """With no key, you get a guest's `key` for that one dispute. Send your own, and you join as your organisation."""
    with database.writing() as session:
        return joining.redeem(session, caller, request.token)


@routes.get("/{id}/events", summary="Who did what, and when")
def list_dispute_events(id: Text, database: Db, caller: Who, paging: Paging) -> Page[Event]:
    """The whole chain, oldest first, with all that is needed to check its hashes yourself."""
    with database.reading() as session:
        items, cursor = paging.of_listed(service.events_of(session, caller, id))
    return Page(items=items, next_cursor=cursor)


@routes.get("/{id}/verification", summary="Has the record been altered?")
def verify_dispute(id: Text, database: Db, caller: Who, hash: NotedHash = None) -> ChainCheck:
    """Recomputes every hash in the chain."""
    with database.reading() as session:
        return service.verify_chain(session, caller, id, hash)
