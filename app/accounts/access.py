"""Routers that check the key before anything else is read."""

import asyncio
from collections.abc import Callable, Coroutine
from time import monotonic
from typing import Annotated, Any, ClassVar, Literal

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.accounts.keys import LEASE_SECONDS, Caller, digest_of, identify
from app.platform.database import OUTAGES, Database
from app.platform.problems import Problem
from app.platform.rate_limit import RateLimit
from app.platform.routing import StrictRoute, router
from app.platform.settings import Settings

Access = Literal["anyone", "open", "guests", "accounts"]
"""Who a route is for. `open` is for anyone unless the operator requires a key; `guests` includes accounts."""


class Gate:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._require_key = settings.require_key
        self._operators_digest = (
            digest_of(settings.admin_key.get_secret_value()) if settings.admin_key else None
        )
        self._rate_limit = RateLimit(settings.rate_limit)
        self._last_known: dict[str, Caller] = {}
        self._lookups: dict[str, tuple[float, asyncio.Future[Caller | None]]] = {}

    async def admit(self, request: Request, access: Access) -> Caller | None:
        """A key that is sent must be valid, even on an open route: ignoring it could change a verdict."""
        needs_key = access in ("guests", "accounts")
        is_closed = needs_key or (self._require_key and access == "open")
        header = request.headers.get("authorization")
        scheme, _, secret = (header or "").partition(" ")
        caller = (
            await self._identify(digest_of(secret.strip()), needs_key) if scheme.lower() == "bearer" else None
        )
        self._charge(request, caller)
        if caller is None:
            if header is not None:
                raise _unauthorised(
                    "invalid_key", "The key is unknown or revoked, or is not sent as `Bearer KEY`."
                )
            if is_closed:
                raise _key_required()
            return None
        if caller.guest_of and is_closed and access != "guests":
            detail = f"A guest's key opens one dispute, at /v1/disputes/{caller.guest_of}, and nothing else."
            raise Problem(403, "guest_key", detail)
        if needs_key and request.method != "GET":
            require_writing(caller)
        return caller

    async def still_admits(self, request: Request) -> bool:
        """Whether the request's key is valid yet, now that its body has arrived."""
        secret = request.headers.get("authorization", "").partition(" ")[2]
        return await self._identify(digest_of(secret.strip()), needs_key=True) is not None

    async def holder_of(self, request: Request, digest: str | None) -> Caller | None:
        """Whose key has this digest. It counts against the rate limit."""
        caller = await self._identify(digest, needs_key=True) if digest else None
        self._charge(request, caller)
        return caller

    def _charge(self, request: Request, caller: Caller | None) -> None:
        self._rate_limit.charge(caller.id if caller else (request.scope.get("client") or ("",))[0])

    async def _identify(self, digest: str, needs_key: bool) -> Caller | None:
        """Requests with the same key share one lookup for LEASE_SECONDS."""
        asked_at, lookup = self._lookups.get(digest, (0.0, None))
        if lookup is None or monotonic() - asked_at >= LEASE_SECONDS:
            lookup = asyncio.ensure_future(self._look_up(digest))
            self._lookups[digest] = monotonic(), lookup
        try:
            return lookup.result() if lookup.done() else await asyncio.shield(lookup)
        except OUTAGES:
            if needs_key or digest not in self._last_known:
                raise
            return self._last_known[digest]  # so that calculations go on while the database is away

    async def _look_up(self, digest: str) -> Caller | None:
        """Only valid keys are remembered, so that guesses take up no memory."""
        try:
            caller = await run_in_threadpool(identify, self._database, digest, self._operators_digest)
            if caller:
                self._last_known[digest] = caller
            else:
                self._last_known.pop(digest, None)
            return caller
        finally:
            if digest not in self._last_known:
                self._lookups.pop(digest, None)


def require_writing(caller: Caller) -> None:
    if caller.read_only:
        raise Problem(403, "read_only_key", "This key can read, but not store or change anything.")


def _key_required() -> Problem:
    return _unauthorised("key_required", "This route needs a key: send `Authorization: Bearer KEY`.")


def _unauthorised(code: str, detail: str) -> Problem:
    return Problem(401, code, detail, headers={"WWW-Authenticate": "Bearer"})


class _OpenRoute(StrictRoute):
    access: ClassVar[Access] = "open"

    def __init__(self, *args: Any, openapi_extra: dict[str, Any] | None = None, **options: Any) -> None:
        needs_key = self.access in ("guests", "accounts")
        security: list[dict[str, list[str]]] = [{"key": []}] if needs_key else [{"key": []}, {}]
        super().__init__(*args, openapi_extra={**(openapi_extra or {}), "security": security}, **options)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def admit_then_handle(request: Request) -> Response:
            request.scope["caller"] = await request.app.state.gate.admit(request, self.access)
            return await handle(request)

        return admit_then_handle


class _KeyedRoute(_OpenRoute):
    access = "accounts"


class _GuestRoute(_OpenRoute):
    access = "guests"


class _AnyonesRoute(_OpenRoute):
    access = "anyone"


def open_router(tag: str, prefix: str = "/v1") -> APIRouter:
    """Routes that store nothing, and need a key only if the operator says so."""
    return router(tag, prefix, _OpenRoute)


def keyed_router(tag: str, prefix: str = "/v1") -> APIRouter:
    """Routes that need a key, and one that may write for anything but GET."""
    return router(tag, prefix, _KeyedRoute)


def guest_router(tag: str, prefix: str = "/v1") -> APIRouter:
    """Keyed routes that a guest's key opens too."""
    return router(tag, prefix, _GuestRoute)


def anyones_router(tag: str, prefix: str = "/v1") -> APIRouter:
    """Routes that never need a key, since the request holds a secret of its own."""
    return router(tag, prefix, _AnyonesRoute)


def caller_of(request: Request) -> Caller | None:
    caller: Caller | None = request.scope["caller"]
    return caller


async def _who(request: Request) -> Caller | None:
    return caller_of(request)


async def _operator(request: Request) -> None:
    caller = caller_of(request)
    if caller is None:
        raise _key_required()
    if not caller.is_operator:
        raise Problem(403, "operator_only", "Only the operator's key can do this.")


Who = Annotated[Caller, Depends(_who)]
MaybeWho = Annotated[Caller | None, Depends(_who)]
OPERATOR_ONLY = (Depends(_operator),)
