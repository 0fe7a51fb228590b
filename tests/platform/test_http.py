"""Requests as real clients and proxies send them."""

import gzip
import json
import socket
import time

import httpx
import pytest
from fastapi.testclient import TestClient

from app.main import create_app
from app.platform.settings import Settings
from harness.servers import Server
from tests.disputes.support import at_the_referee, opened
from tests.support import example, ok, refused

H2C = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": "AAEAAEAA"}
BODY = json.dumps(example("rmg-380.json")).encode()


def connected(server):
    return socket.create_connection(("127.0.0.1", httpx.URL(server.url).port), timeout=30)


@pytest.mark.parametrize("is_chunked", [False, True])
def test_an_offer_of_h2c_keeps_its_body_so_two_different_offers_do_not_settle(ours, theirs, is_chunked):
    path = opened(ours, theirs)
    for side, note in ((ours, "Pay 9,000"), (theirs, "Pay 1,000")):
        body = json.dumps({"note": note}).encode()
        dispute = ok(side.post(f"{path}/settle", content=iter([body]) if is_chunked else body, headers=H2C))
    assert (dispute["status"], dispute["settlement"]["note"]) == ("open", "Pay 1,000")


def test_a_body_that_stops_short_does_nothing(server, ours, theirs):
    path = opened(ours, theirs)
    head = f"POST {path}/settle HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {ours.key}\r\nContent-Length: 20\r\n\r\n"
    with connected(server) as connection:
        connection.sendall(head.encode())
        connection.shutdown(socket.SHUT_WR)
        assert b" 200 " not in connection.recv(1000)
    assert ok(ours.get(path))["settlement"] is None


def test_an_empty_object_is_no_body_where_the_body_is_optional(ours, theirs, organisation):
    path = at_the_referee(ours, theirs)
    ok(ours.post(f"{path}/referee", json={"organisation": organisation().id}))
    assert ok(theirs.post(f"{path}/referee/accept", json={}))["waiting_for"] == ["referee"]


@pytest.mark.parametrize("path", ["/health", "/v1/units", "/"])
def test_head_answers_as_get_does_with_no_body(api, path):
    head = api.head(path)
    assert (head.status_code, head.content) == (200, b"")
    assert head.headers["content-type"] == api.get(path).headers["content-type"]


def test_a_gzip_body_is_read_and_its_faults_are_named(api):
    def post(content, coding=None):
        return api.post(
            "/v1/evaluations", content=content, headers={"Content-Encoding": coding} if coding else {}
        )

    packed = gzip.compress(BODY)
    assert ok(post(packed, "gzip")) == ok(post(BODY))
    assert "it is gzip" in refused(post(packed), "malformed_json", status=400)["detail"]
    refused(post(packed[:-20], "gzip"), "malformed_gzip", status=400)
    refused(post(gzip.compress(b" " * 2_000_000), "gzip"), "body_too_large", status=413)
    refused(post(BODY, "br"), "unsupported_encoding", status=415)


def test_a_500_has_the_request_id(tmp_path):
    app = create_app(Settings(database_url=f"sqlite:///{tmp_path}/x.db", log_level="error"))
    app.add_api_route("/crash", lambda: 1 / 0)
    with TestClient(app, raise_server_exceptions=False) as client:
        response = client.get("/crash", headers={"X-Request-ID": "mine-1"})
    refused(response, "internal_error", status=500)
    assert response.headers["x-request-id"] == "mine-1"


def test_the_keep_alive_can_be_set_above_the_default_of_five_seconds(tmp_path):
    with (
        Server(database_url=f"sqlite:///{tmp_path}/x.db", keep_alive="75") as server,
        connected(server) as kept,
    ):
        for pause in (5.5, 0):
            kept.sendall(b"HEAD /health HTTP/1.1\r\nHost: x\r\n\r\n")
            assert kept.recv(1000).startswith(b"HTTP/1.1 200")
            time.sleep(pause)
