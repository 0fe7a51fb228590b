"""One request for a page: who asks, what they sent, and the ways to answer."""

import hmac
import json
import secrets
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cached_property
from hashlib import sha256
from inspect import signature
from typing import Any, Concatenate, ParamSpec, TypeVar
from urllib.parse import urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.accounts.access import require_writing
from app.accounts.keys import Caller
from app.accounts.writes import Writer
from app.catalogue.index import Catalogue
from app.platform.database import Database
from app.platform.errors import checked
from app.platform.paging import PageRequest, page_request
from app.platform.problems import Problem
from app.platform.routing import AnswerInstead
from app.platform.settings import Settings
from app.platform.site import Site
from app.web.forms import ChosenFile, Form, nested
from app.web.rendering import templates

__all__ = ["SESSION", "Visit"]

P = ParamSpec("P")
T = TypeVar("T")
M = TypeVar("M", bound=BaseModel)

SESSION, _VISITOR, _NEWS = "fuelverdict_session", "fuelverdict_visitor", "fuelverdict_news"
_ON_A_PAGE = 50


@dataclass
class Visit:
    request: Request
    site: Site
    catalogue: Catalogue
    caller: Caller | None = None
    fields: dict[str, str] = field(default_factory=dict)
    """A form's, or else the query's."""
    file: ChosenFile | None = None
    refusal: Problem | None = None

    @property
    def database(self) -> Database:
        database: Database = self.request.app.state.database
        return database

    @property
    def settings(self) -> Settings:
        settings: Settings = self.request.app.state.settings
        return settings

    @property
    def who(self) -> Caller:
        """On a page that only those signed in reach."""
        assert self.caller
        return self.caller

    @property
    def account(self) -> Caller | None:
        return self.caller if self.caller and not self.caller.guest_of else None

    @property
    def can_store(self) -> bool:
        return self.account is not None and not self.account.read_only

    @property
    def paging(self) -> PageRequest:
        return page_request(self.request.query_params.get("cursor"), _ON_A_PAGE)

    def given(self, model: type[M], **others: object) -> M:
        """What was typed, as a route would take it."""
        return checked(model, nested(self.fields, model) | others)

    def read(
        self, use_case: Callable[Concatenate[Session, Caller, P], T], *args: P.args, **kwargs: P.kwargs
    ) -> T:
        with self.database.reading() as session:
            return use_case(session, self.who, *args, **kwargs)

    def write(
        self, use_case: Callable[Concatenate[Session, Caller, P], M], *args: P.args, **kwargs: P.kwargs
    ) -> M:
        """Run it once for each showing of a form and what was typed there, however often that is sent."""
        require_writing(self.who)
        sent = json.dumps([self.request.url.path, use_case.__name__, self.fields], sort_keys=True)
        key = f"page {sha256(sent.encode()).hexdigest()}"
        try:
            return Writer(self.database, self.who, key, "", 200)(use_case, *args, **kwargs)
        except AnswerInstead as first:
            answer: type[M] = signature(use_case).return_annotation
            return answer.model_validate_json(bytes(first.response.body))

    @cached_property
    def _visitor(self) -> str:
        return self.request.cookies.get(_VISITOR) or secrets.token_urlsafe(24)

    @property
    def token(self) -> str:
        """What each form carries, and another site cannot know: it follows from a cookie."""
        secret = self.request.cookies[SESSION] if self.caller else self._visitor
        return hmac.new(secret.encode(), b"form", sha256).hexdigest()

    @cached_property
    def showing(self) -> str:
        """Tells this showing of a page from any other."""
        return secrets.token_hex(12)

    def form(self, name: str) -> Form:
        was_sent = self.fields.get("form", "query") == name
        faults = self.refusal.errors if self.refusal and was_sent else ()
        return Form(name, self.fields if was_sent else {}, faults)

    def url(self, path: str, /, **query: object) -> str:
        given = urlencode({name: value for name, value in query.items() if value})
        return f"{self.settings.root_path}{path}{'?' * bool(given)}{given}"

    def here(self, **changes: object) -> str:
        """This page, with changes to its query."""
        return self.url(self.path, **{**self.request.query_params, **changes})

    @property
    def path(self) -> str:
        return self.request.url.path.removeprefix(self.settings.root_path)

    def page(self, template: str, **context: Any) -> Response:
        html = templates.get_template(f"{template}.html").render(
            visit=self, url=self.url, news=self._news(), **context
        )
        refusal = self.refusal
        response = HTMLResponse(html, refusal.status, refusal.headers) if refusal else HTMLResponse(html)
        if self.caller is None and _VISITOR not in self.request.cookies:
            self.set_cookie(response, _VISITOR, self._visitor, None)
        if _NEWS in self.request.cookies:
            self.set_cookie(response, _NEWS, "", timedelta())
        return response

    def go_to(self, path: str, news: str | None = None, secret: str | None = None) -> Response:
        """The next page tells the `news` once, with a `secret` to copy."""
        response = RedirectResponse(self.url(path), 303)
        if news:
            told = (
                urlsafe_b64encode(json.dumps([news[:600], secret], ensure_ascii=False).encode())
                .decode()
                .rstrip("=")
            )
            self.set_cookie(response, _NEWS, told, timedelta(minutes=1))
        return response

    def _news(self) -> tuple[str, str] | None:
        try:
            news, secret = json.loads(urlsafe_b64decode(self.request.cookies.get(_NEWS, "") + "=="))
        except (ValueError, TypeError):
            return None
        return news, secret

    def set_cookie(self, response: Response, name: str, value: str, lasts: timedelta | None) -> None:
        schemes = (self.request.url.scheme, self.site.url, self.request.headers.get("x-forwarded-proto", ""))
        response.set_cookie(
            name,
            value,
            max_age=None if lasts is None else int(lasts.total_seconds()),
            path=self.settings.root_path or "/",
            secure=any(each.startswith("https") for each in schemes),
            httponly=True,
            samesite="lax",
        )
