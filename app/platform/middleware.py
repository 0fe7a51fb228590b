"""What happens around every request: its id, its path prefix, its line in the log and its timing."""

import re
from random import getrandbits
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.platform import logs, metrics
from app.platform.settings import Settings

_SANE_ID = re.compile(rb"(?!fv_)[\w.-]{1,64}")
_METHODS = frozenset({"GET", "POST", "DELETE", "HEAD", "OPTIONS"})


class Observed:
    """Plain ASGI, since `@app.middleware` halves throughput."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._prefix, self._logs_requests = app, settings.root_path, settings.log_level == "info"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if self._prefix:  # the proxy may have taken it off, or not
            has_prefix = f"{scope['path']}/".startswith(f"{self._prefix}/")
            scope["root_path"], scope["path"] = (
                self._prefix,
                ("" if has_prefix else self._prefix) + scope["path"],
            )
        method = scope["method"]
        if method == "HEAD":  # in a copy, so that the server still leaves the body out
            scope = {**scope, "method": "GET"}
        given = dict(scope["headers"]).get(b"x-request-id")
        id = given if given and _SANE_ID.fullmatch(given) else b"%016x" % getrandbits(64)
        logs.request_id.set(id.decode())
        started, status = perf_counter(), 500

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message["headers"],
                    (b"x-request-id", id),
                    (b"x-content-type-options", b"nosniff"),
                ]
            await send(message)

        try:
            return await self._app(scope, receive, send_with_id)
        finally:
            self._record(scope, method, status, perf_counter() - started)

    def _record(self, scope: Scope, method: str, status: int, seconds: float) -> None:
        """The route's template, never the path or the query: a caller can put anything there, even a key."""
        route, caller = getattr(scope.get("route"), "path", "other"), scope.get("caller")
        method = method if method in _METHODS else "other"
        metrics.request_timer(method, route, status).observe(seconds)
        if self._logs_requests:
            who = caller.id if caller else None
            logs.write_soon(
                "info",
                "request",
                method=method,
                route=route,
                status=status,
                ms=round(1000 * seconds, 1),
                organisation=who,
            )
