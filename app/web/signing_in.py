"""Signing in with a key, joining by an invitation, and signing out."""

import re
from datetime import timedelta

from fastapi import Response

from app.accounts.keys import digest_of, identify
from app.disputes import joining
from app.platform.problems import Fault, Problem
from app.web import sessions
from app.web.routing import Pages
from app.web.visits import SESSION, Visit

__all__ = ["pages"]

pages = Pages("anyone")
_OUR_PATH = re.compile(r"(/[\w-]+)+", re.ASCII)


@pages.get("/sign-in")
def sign_in_page(visit: Visit) -> Response:
    return visit.page("sign_in")


@pages.post("/sign-in", again=sign_in_page)
def sign_in(visit: Visit) -> Response:
    key, admin_key = visit.fields.pop("key", "").strip(), visit.settings.admin_key
    caller = identify(
        visit.database, digest_of(key), digest_of(admin_key.get_secret_value()) if admin_key else None
    )
    if caller is None:
        detail = "This key is not known, or was revoked. Check that you pasted all of it."
        raise Problem(401, "invalid_key", detail, [Fault("/key", detail, "invalid_key")])
    wanted = visit.fields.get("next", "")
    response = visit.go_to(
        wanted if _OUR_PATH.fullmatch(wanted) else "/organisations" if caller.is_operator else "/"
    )
    return _signed_in(
        visit, response, key, sessions.GUESTS_LAST if caller.guest_of else sessions.ACCOUNTS_LAST
    )


@pages.post("/sign-out")
def sign_out(visit: Visit) -> Response:
    _end_session(visit)
    response = visit.go_to("/sign-in", "You are signed out.")
    visit.set_cookie(response, SESSION, "", timedelta())
    return response


@pages.get("/join/{token}")
def invitation_page(visit: Visit, token: str) -> Response:
    try:
        with visit.database.reading() as session:
            return visit.page("join", invitation=joining.preview(session, token))
    except Problem as problem:
        if problem.code == "invitation_used" and visit.caller and visit.caller.guest_of:
            return visit.go_to("/")  # a guest that comes back by its e-mail
        raise


@pages.post("/join/{token}", again=invitation_page)
def join(visit: Visit, token: str) -> Response:
    with visit.database.writing() as session:
        admission = joining.redeem(session, visit.caller, token)
    if admission.key is None:
        return visit.go_to("/", admission.explanation)
    news = f"You have joined as the {admission.role}. This browser stays signed in. For any other, keep this key:"
    response = visit.go_to(f"/disputes/{admission.dispute}", news, admission.key)
    return _signed_in(visit, response, admission.key, sessions.GUESTS_LAST)


def _signed_in(visit: Visit, response: Response, key: str, lasts: timedelta) -> Response:
    _end_session(visit)
    visit.set_cookie(response, SESSION, sessions.begin(visit.database, key, lasts), lasts)
    return response


def _end_session(visit: Visit) -> None:
    if secret := visit.request.cookies.get(SESSION):
        sessions.end(visit.database, secret)
