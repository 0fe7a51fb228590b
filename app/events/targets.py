"""Keeping webhooks out of the networks behind the service."""

import asyncio
import socket
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address

import httpx

from app.platform.problems import invalid

Networks = Sequence[IPv4Network | IPv6Network]
Resolver = Callable[[str], Awaitable[list[str]]]

_NAT64 = IPv6Network("64:ff9b::/96")
_CONNECT_SECONDS = 3
"""For each address but the last, so that one that is silent leaves time for the next."""
_REFUSAL = "The address is private, loopback or link-local, and the operator has not allowed it."


class RefusedTarget(httpx.TransportError):
    pass


def is_allowed(text: str, allowed: Networks) -> bool:
    """An IPv6 address that carries an IPv4 one is judged by what it carries."""
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        carried = (
            IPv4Address(address.packed[-4:])
            if address in _NAT64
            else address.ipv4_mapped or address.sixtofour
        )
        address = carried or address
    is_local = address.is_multicast or address.is_reserved or getattr(address, "is_site_local", False)
    return (address.is_global and not is_local) or any(address in network for network in allowed)


def check_url(text: str, allowed: Networks) -> None:
    """What can be refused at once. A name is checked each time that it is resolved, since it can change."""
    try:
        url = httpx.URL(text)
        is_sound = (
            url.scheme in ("http", "https") and url.host and not url.userinfo and 0 < (url.port or 80) < 65536
        )
    except (httpx.InvalidURL, ValueError):
        is_sound = False
    if not is_sound:
        raise invalid(
            "invalid_url", "/url", "Give an http or https address, with no user name or password in it."
        )
    host = "127.0.0.1" if f".{url.host}".rstrip(".").endswith(".localhost") else url.host
    try:
        refused = not is_allowed(host, allowed)
    except ValueError:
        refused = False
    if refused:
        raise invalid("private_target", "/url", _REFUSAL)


async def resolve(host: str) -> list[str]:
    found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
    return list(dict.fromkeys(str(each[4][0]) for each in found))


class GuardedTransport(httpx.AsyncBaseTransport):
    """Resolves a name once, checks the answer, and connects to that very address."""

    def __init__(
        self, inner: httpx.AsyncBaseTransport, allowed: Networks, resolver: Resolver = resolve
    ) -> None:
        self._inner, self._allowed, self._resolve = inner, allowed, resolver

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        host = request.url.raw_host.decode()
        addresses = [each for each in await self._resolve(host) if is_allowed(each, self._allowed)]
        failure: httpx.TransportError = RefusedTarget(_REFUSAL)
        for address in addresses:
            pinned = httpx.Request(
                request.method,
                request.url.copy_with(host=address),
                headers=request.headers,
                content=request.content,
                extensions={
                    **request.extensions,
                    "sni_hostname": host,  # so the certificate is checked by name
                    "timeout": {"connect": None if address == addresses[-1] else _CONNECT_SECONDS},
                },
            )
            try:
                return await self._inner.handle_async_request(pinned)
            except (httpx.ConnectError, httpx.ConnectTimeout) as error:
                failure = error
        raise failure

    async def aclose(self) -> None:
        await self._inner.aclose()


class GuardedProxy(GuardedTransport):
    """Leaves the connecting to a proxy, which resolves the name again and so must guard its own networks.

    A name that we can resolve is refused if any of its addresses is.
    """

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        with suppress(socket.gaierror):
            if not all(
                is_allowed(each, self._allowed) for each in await self._resolve(request.url.raw_host.decode())
            ):
                raise RefusedTarget(_REFUSAL)
        return await self._inner.handle_async_request(request)
