"""One attempt, against receivers of the test's own on loopback."""

import asyncio
import ssl
from datetime import timedelta
from email.utils import format_datetime
from ipaddress import ip_network

import httpx
import pytest
import trustme

from app.events.outbox import Claim
from app.events.sender import send
from app.events.targets import GuardedProxy, GuardedTransport
from app.platform.clock import now
from harness.servers import free_port

LOOPBACK = [ip_network("127.0.0.0/8")]


def attempt(url, addresses=("127.0.0.1",), guard=GuardedTransport, inner=None, allowed=LOOPBACK):
    async def resolver(_):
        return list(addresses)

    transport = guard(inner or httpx.AsyncHTTPTransport(), allowed, resolver)
    return asyncio.run(send(transport, Claim("whk", None, "msg", url, "whsec_c2VjcmV0", "{}")))


def test_a_second_address_is_tried(receiver):
    assert attempt(f"http://portal.example:{receiver.server_port}/", ["127.0.0.2", "127.0.0.1"]).status == 204


def test_a_closed_port_and_a_bad_certificate_are_told_apart(receiver):
    assert "the port is closed" in attempt(f"https://portal.example:{free_port()}/").error
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    trustme.CA().issue_cert("portal.example").configure_cert(context)
    receiver.socket = context.wrap_socket(receiver.socket, server_side=True)
    assert "certificate was not accepted" in attempt(f"https://portal.example:{receiver.server_port}/").error


def test_a_proxy_gets_the_request_by_name_unless_the_name_is_private(receiver):
    def through_it(**options):
        proxy = httpx.AsyncHTTPTransport(proxy=f"http://127.0.0.1:{receiver.server_port}")
        return attempt("http://portal.example/hook", guard=GuardedProxy, inner=proxy, **options)

    assert through_it().status == 204
    assert "private" in through_it(allowed=()).error
    assert receiver.paths == ["http://portal.example/hook"]


@pytest.mark.parametrize(
    ("header", "seconds"), [("120", 120), (None, 600), ("99999999", 86_400), ("soon", None)]
)
def test_retry_after_is_read_as_seconds_or_as_a_date(header, seconds):
    headers = {"Retry-After": header or format_datetime(now() + timedelta(minutes=10), usegmt=True)}
    inner = httpx.MockTransport(lambda _: httpx.Response(503, headers=headers))
    assert attempt("http://portal.example/", inner=inner).retry_after == pytest.approx(seconds, abs=30)
