"""A dispute as a timeline, with a form for each action that is allowed now."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from fastapi import Response
from pydantic import BaseModel

from app.accounts.schemas import Contact
from app.accounts.service import get_organisation, set_contact
from app.disputes import actions, service
from app.disputes.documents import case_blocks, dossier, what_happened, who_acted
from app.disputes.schemas import (
    Concession,
    Dispute,
    MoreTime,
    NewResults,
    Nomination,
    OtherSide,
    Reinvitation,
    Remark,
)
from app.disputes.tokens import with_link
from app.engine.notes import listed
from app.evaluations.documents import unit_text
from app.files.downloads import pdf_download
from app.platform.bodies import parse_json
from app.platform.errors import checked
from app.platform.problems import Problem, not_found
from app.web.forms import nested
from app.web.routing import Pages
from app.web.visits import Visit

__all__ = ["after_inviting", "keyed_pages", "other_side", "pages"]

M = TypeVar("M", bound=BaseModel)
pages, keyed_pages = Pages("guests"), Pages("accounts")

_ACTIONS: dict[str, tuple[Callable[..., Any], type[BaseModel] | None, str]] = {
    "accept": (actions.accept, None, "You have accepted the terms."),
    "decline": (actions.decline, Remark, "You have declined the terms."),
    "accept_referee": (actions.accept_referee, Nomination, "You have accepted the referee."),
    "decline_referee": (actions.decline_referee, Remark, "The referee is declined."),
    "concede": (actions.concede, Concession, "You have conceded."),
    "withdraw": (actions.withdraw, Remark, "You have withdrawn the dispute."),
    "settle": (actions.settle, Remark, "Your offer is recorded."),
    "decline_settlement": (actions.decline_settlement, Remark, "The offer no longer stands."),
    "extend": (actions.extend, MoreTime, "It is recorded."),
    "lapse": (actions.lapse, None, "The dispute has lapsed."),
    "revoke_invitation": (actions.revoke_invitation, None, "The link no longer works."),
}
"""Those whose form is just their request, each with what to say afterwards."""


@keyed_pages.get("/disputes")
def disputes_page(visit: Visit) -> Response:
    return visit.page("disputes", disputes=visit.read(service.list_disputes, None, None, visit.paging))


@pages.get("/disputes/{id}")
def dispute_page(visit: Visit, id: str, **_: str) -> Response:
    try:
        dispute = visit.read(service.get_dispute, id)
    except Problem:
        if visit.who.guest_of != id:
            raise
        return visit.page("not_seated")
    events = visit.read(service.events_of, id)
    if visit.fields.get("format") == "pdf":
        return pdf_download(
            dossier(visit.catalogue, dispute, events, visit.read(service.verify_chain, id, None))
        )
    banner, *case = case_blocks(visit.catalogue, dispute)
    return visit.page(
        "dispute",
        dispute=dispute,
        banner=banner,
        case=case,
        timeline=[(e.at[:16].replace("T", " "), who_acted(dispute, e), what_happened(e)) for e in events],
        allowed=() if visit.who.read_only else dispute.your_actions,
        unit=unit_text(visit.catalogue, dispute.terms.unit),
        limits=listed(f"{side} {limit}" for side, limit in dispute.terms.written().items()),
        email=visit.read(get_organisation, "me").email,
    )


def other_side(visit: Visit, model: type[M], by_id: str) -> M:
    """An account's id, where one was typed, comes before the name that the form offered."""
    body = nested(visit.fields, model)
    return checked(model, body | {"invite": None if by_id in body else body.get("invite", {})})


def after_inviting(visit: Visit, dispute: Dispute) -> Response:
    path, invitation = f"/disputes/{dispute.id}", with_link(dispute, visit.site).invitation
    if invitation is None:
        return visit.go_to(path, "It is recorded.")
    if invitation.url is None:
        return visit.go_to(path, "This was sent twice, and a link is shown only once. Make a new link below.")
    mailed = (
        "We also e-mail them a link of their own."
        if invitation.emailed
        else "We send them nothing ourselves."
    )
    invited = next(each for each in dispute.participants if each.organisation is None)
    return visit.go_to(
        path,
        f"Send this link to {invited.name}, the {invited.role}. It works once, and is shown only now. {mailed}",
        invitation.url,
    )


@pages.post("/disputes/{id}/results", again=dispute_page)
def submit_results(visit: Visit, id: str) -> Response:
    values = [
        each for each in re.split(r"\s*;\s*|,?(?<![<>≤≥])\s+", visit.fields.get("values", "").strip()) if each
    ]
    results = checked(NewResults, nested(visit.fields, NewResults) | {"values": values} if values else {})
    before = visit.read(service.get_dispute, id)
    after = visit.write(service.act, id, actions.submit_results, results)
    goes_on = after.next_step not in (None, before.next_step)
    news = " The two laboratories' results did not settle it, so it goes on to the next step." * goes_on
    return visit.go_to(f"/disputes/{id}", f"Your results are recorded.{news}")


@pages.post("/disputes/{id}/referee", again=dispute_page)
def nominate_referee(visit: Visit, id: str) -> Response:
    return after_inviting(
        visit, visit.write(service.nominate_referee, id, other_side(visit, Nomination, "organisation"))
    )


@pages.post("/disputes/{id}/reinvite", again=dispute_page)
def reinvite(visit: Visit, id: str) -> Response:
    return after_inviting(visit, visit.write(service.reinvite, id, visit.given(Reinvitation)))


@keyed_pages.post("/disputes/{id}/propose", again=dispute_page)
def propose(visit: Visit, id: str) -> Response:
    return after_inviting(
        visit, visit.write(service.propose_record, id, other_side(visit, OtherSide, "counterparty"))
    )


@pages.post("/disputes/{id}/agree", again=dispute_page)
def agree_to_settle(visit: Visit, id: str) -> Response:
    """The offer comes back as JSON, since a form would change its line ends and so make it a new offer."""
    offer = checked(Remark, {"note": parse_json(visit.fields.get("offer", "null"))})
    is_settled = visit.write(service.act, id, actions.settle, offer).status == "settled"
    return visit.go_to(
        f"/disputes/{id}",
        "It is settled." if is_settled else "Their offer had changed, so this stands as yours.",
    )


@pages.post("/disputes/{id}/contact", again=dispute_page)
def set_address(visit: Visit, id: str) -> Response:
    visit.read(service.get_dispute, id)
    visit.write(set_contact, "me", visit.given(Contact))
    return visit.go_to(f"/disputes/{id}", "Your address is saved.")


@pages.post("/disputes/{id}/actions/{action}", again=dispute_page)
def act(visit: Visit, id: str, action: str) -> Response:
    if action not in _ACTIONS:
        raise not_found("action")
    decide, model, news = _ACTIONS[action]
    dispute = visit.write(service.act, id, decide, visit.given(model) if model else None)
    has_left = action == "decline_referee" and dispute.your_role == "referee"
    return visit.go_to("/" if has_left else f"/disputes/{id}", news)
