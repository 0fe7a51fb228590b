"""Sending webhooks, in the background of every worker."""

import asyncio
import logging
import socket
import ssl
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from email.utils import parsedate_to_datetime
from functools import cache

import httpx
from standardwebhooks import Webhook

from app import __version__
from app.events import outbox
from app.events.outbox import Claim
from app.events.schemas import Attempt
from app.events.targets import GuardedProxy, GuardedTransport, Networks, RefusedTarget
from app.platform.background import every
from app.platform.database import Database
from app.platform.metrics import WEBHOOK_ATTEMPTS
from app.platform.tables import now

_POLL_SECONDS, _ATTEMPT_SECONDS = 0.5, 10
_AT_ONCE, _IN_A_ROW = 16, 50
_CAUSES: dict[type[BaseException], str] = {
    ssl.SSLError: "TLS could not be set up. Check that the port speaks https.",
    socket.gaierror: "Its name does not resolve.",
    ConnectionRefusedError: "The connection was refused: the port is closed.",
    httpx.ProxyError: "The operator's proxy refused to connect to it.",
}


async def keep_sending(database: Database, allowed: Networks, proxy: str | None = None) -> None:
    """A slow receiver holds up only itself."""
    busy: dict[str, asyncio.Task[None]] = {}

    async def serve_those_due() -> None:
        for id in await asyncio.to_thread(outbox.webhooks_due, database, _AT_ONCE - len(busy)):
            if id not in busy:
                busy[id] = tasks.create_task(_serve(database, id, _transport(tuple(allowed), proxy)))
                busy[id].add_done_callback(lambda task: busy.pop(task.get_name()))
                busy[id].set_name(id)

    async with asyncio.TaskGroup() as tasks:
        await every(_POLL_SECONDS, "Sending webhooks", serve_those_due)


async def _serve(database: Database, webhook_id: str, transport: httpx.AsyncBaseTransport) -> None:
    try:
        for _ in range(_IN_A_ROW):
            claimed = await asyncio.to_thread(outbox.claim, database, webhook_id)
            if claimed is None:
                return
            attempt = await send(transport, claimed)
            await asyncio.to_thread(outbox.record, database, claimed, attempt)
            WEBHOOK_ATTEMPTS.labels("failed" if attempt.error else "delivered").inc()
            if attempt.error:
                return
    except Exception:  # the lease runs out, and the delivery is tried again
        logging.getLogger(__name__).exception("Sending to %s was interrupted", webhook_id)


async def send(transport: httpx.AsyncBaseTransport, claimed: Claim) -> Attempt:
    """One attempt. The transport follows no redirect, and the answer's body is never read."""
    at, secrets = now(), filter(None, (claimed.secret, claimed.old_secret))
    headers = {
        "content-type": "application/json",
        "user-agent": f"fuelverdict/{__version__}",
        "webhook-id": claimed.delivery_id,
        "webhook-timestamp": str(int(at.timestamp())),
        "webhook-signature": " ".join(
            Webhook(each).sign(claimed.delivery_id, at, claimed.body) for each in secrets
        ),
    }
    try:
        async with asyncio.timeout(_ATTEMPT_SECONDS):
            response = await transport.handle_async_request(
                httpx.Request("POST", claimed.url, headers=headers, content=claimed.body)
            )
            await response.aclose()
    except TimeoutError:
        return Attempt(at=at, status=None, error=f"There was no answer in {_ATTEMPT_SECONDS} seconds.")
    except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
        return Attempt(at=at, status=None, error=_why_not_reached(error))
    if response.is_success:
        return Attempt(at=at, status=response.status_code, error=None)
    fault = "Redirects are not followed." if response.is_redirect else "The receiver did not answer with 2xx."
    if response.status_code == 410:
        fault = "The receiver says that it is gone, so the webhook has been stopped."
    pause = _seconds_in(response.headers.get("retry-after", ""), at)
    return Attempt(at=at, status=response.status_code, error=fault, retry_after=pause)


def _seconds_in(retry_after: str, at: datetime) -> int | None:
    """The header holds seconds, or a date."""
    with suppress(ValueError, TypeError, OverflowError):
        is_seconds = retry_after.isdecimal()
        seconds = (
            int(retry_after) if is_seconds else (parsedate_to_datetime(retry_after) - at).total_seconds()
        )
        return int(max(0, min(seconds, outbox.LONGEST_PAUSE.total_seconds())))
    return None


def _why_not_reached(error: BaseException) -> str:
    for each in _causes(error):
        if isinstance(each, RefusedTarget):
            return str(each)
        if isinstance(each, ssl.SSLCertVerificationError):
            return f"Its certificate was not accepted: {each.verify_message}."
        if said := next((said for kind, said in _CAUSES.items() if isinstance(each, kind)), None):
            return said
    return f"It could not be reached ({type(error).__name__})."


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = (
            error.exceptions[0]
            if isinstance(error, BaseExceptionGroup)
            else error.__cause__ or error.__context__
        )


@cache
def _transport(allowed: Networks, proxy: str | None) -> httpx.AsyncBaseTransport:
    """No connection is kept: one made for a name must not serve another name at the same address."""
    inner = httpx.AsyncHTTPTransport(limits=httpx.Limits(max_keepalive_connections=0), proxy=proxy)
    return GuardedProxy(inner, allowed) if proxy else GuardedTransport(inner, allowed)
