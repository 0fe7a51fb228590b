"""What happens around every page: who may see it, the checks on a form, and how a refusal is shown."""

import hmac
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Literal, TypeVar
from urllib.parse import quote, urlsplit

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.routing import Route

from app.accounts.keys import digest_of
from app.files.uploads import WITHOUT_KEY, Allowance, slow_files
from app.platform.bodies import MIB
from app.platform.database import OUTAGES
from app.platform.errors import outage
from app.platform.problems import Problem, not_found
from app.platform.site import site_of
from app.web import sessions
from app.web.forms import received
from app.web.visits import SESSION, Visit

__all__ = ["PageRoute", "Pages", "allowance_of"]

Access = Literal["anyone", "open", "guests", "accounts", "operator"]
"""As for the routes: `open` is for anyone unless the operator requires a key."""
Handler = Callable[..., Response]
H = TypeVar("H", bound=Handler)

_SIGNED_IN = Allowance(16 * MIB, 10_000, "Split it, or send it through the API.")
"""Less than a route takes, since a page carries its file back and forth."""
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; "
    "form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def allowance_of(visit: Visit) -> Allowance:
    return (
        _SIGNED_IN
        if visit.account
        else Allowance(WITHOUT_KEY.size, WITHOUT_KEY.reports, "Split it, or sign in.")
    )


class PageRoute(Route):
    def __init__(
        self,
        method: str,
        path: str,
        handler: Handler,
        access: Access,
        again: Handler | None,
        takes_a_file: bool,
    ) -> None:
        super().__init__(path, self._serve, methods=[method], name=handler.__name__, include_in_schema=False)
        self.access, self._handler, self._again, self._takes_a_file = access, handler, again, takes_a_file

    async def _serve(self, request: Request) -> Response:
        request.scope["route"] = self
        visit = Visit(request, await site_of(request), request.app.state.library.public)
        try:
            response = await self._answer(visit)
        except (Problem, *OUTAGES) as error:
            visit.refusal = error if isinstance(error, Problem) else outage(error)
            response = visit.page("refused")
        response.headers.update(_HEADERS)
        return response

    async def _answer(self, visit: Visit) -> Response:
        request, state = visit.request, visit.request.app.state
        secret = request.cookies.get(SESSION)
        digest = await run_in_threadpool(sessions.key_digest_of, visit.database, secret) if secret else None
        request.scope["caller"] = visit.caller = await state.gate.holder_of(request, digest)
        if elsewhere := self._turned_away(visit):
            return elsewhere
        if not all(each.isprintable() for each in request.path_params.values()):
            raise not_found("page")
        visit.catalogue = await state.library.seen_by(visit.caller)
        if request.method == "POST":
            _refuse_other_sites(visit)
            most = MIB + 2 * allowance_of(visit).size * self._takes_a_file
            visit.fields, visit.file = await received(request, most)
            _require_token(visit)
        else:
            visit.fields = dict(request.query_params)
        async with slow_files(request) if self._takes_a_file else nullcontext():
            return await run_in_threadpool(self._handle, visit)

    def _turned_away(self, visit: Visit) -> Response | None:
        caller = visit.caller
        if self.access == "anyone" or (self.access == "open" and not visit.settings.require_key):
            return None
        if caller is None:
            is_a_page = visit.request.method != "POST" and visit.path != "/"
            return visit.go_to("/sign-in" + f"?next={quote(visit.path)}" * is_a_page)
        if caller.guest_of and self.access != "guests":
            raise Problem(403, "guest_key", "As a guest you can see one dispute, and nothing else.")
        if self.access == "operator" and not caller.is_operator:
            raise Problem(403, "operator_only", "Only the operator can do this.")
        return None

    def _handle(self, visit: Visit) -> Response:
        """A refused form is shown `again`, with what was typed."""
        try:
            return self._handler(visit, **visit.request.path_params)
        except Problem as problem:
            if self._again is None:
                raise
            visit.refusal = problem
            return self._again(visit, **visit.request.path_params)


def _refuse_other_sites(visit: Visit) -> None:
    headers = visit.request.headers
    if "sec-fetch-site" in headers:
        is_ours = headers["sec-fetch-site"] in ("same-origin", "none")
    else:
        ours = (headers.get("host"), urlsplit(visit.site.url).netloc)
        is_ours = "origin" not in headers or headers["origin"].partition("://")[2] in ours
    if not is_ours:
        raise Problem(403, "cross_site_request", "This form came from another site, so nothing was done.")


def _require_token(visit: Visit) -> None:
    if not hmac.compare_digest(digest_of(visit.fields.get("csrf", "")), digest_of(visit.token)):
        detail = "This form is from before you signed in or out, or cookies are off. Reload its page, and try again."
        raise Problem(403, "stale_form", detail)


@dataclass
class Pages:
    """A group of pages. Each handler takes the `Visit` and the path's parameters, and runs in a thread."""

    access: Access

    def __post_init__(self) -> None:
        self.routes: list[PageRoute] = []

    def get(self, path: str, again: Handler | None = None) -> Callable[[H], H]:
        return self._adding("GET", path, again, False)

    def post(self, path: str, again: Handler | None = None, takes_a_file: bool = False) -> Callable[[H], H]:
        return self._adding("POST", path, again, takes_a_file)

    def _adding(self, method: str, path: str, again: Handler | None, takes_a_file: bool) -> Callable[[H], H]:
        def add(handler: H) -> H:
            self.routes.append(PageRoute(method, path, handler, self.access, again, takes_a_file))
            return handler

        return add
