import json
import re

import pytest

from app.platform.problems import Problem
from app.platform.rate_limit import RateLimit
from harness.servers import OPERATOR_KEY, Server
from tests.support import enrol, eventually, example, ok, refused


def test_the_rate_limit_allows_a_minutes_worth_and_refills_evenly():
    clock = [1000.0]
    limit = RateLimit(6, lambda: clock[0])
    for _ in range(6):
        limit.charge("a")
    with pytest.raises(Problem) as raised:
        limit.charge("a")
    assert raised.value.headers == {"Retry-After": "10"}
    limit.charge("b")
    clock[0] += 10
    limit.charge("a")
    with pytest.raises(Problem):
        limit.charge("a")


@pytest.mark.parametrize(("trusted", "status"), [("127.0.0.1", 200), (None, 429)])
def test_each_caller_has_its_own_limit_and_only_a_trusted_proxy_names_it(empty_url, trusted, status):
    with (
        Server(database_url=empty_url, rate_limit="3", trusted_proxies=trusted) as server,
        server.client() as api,
    ):
        ours = enrol(server, "Ours")
        assert [api.get("/v1/units").status_code for _ in range(3)] == [200] * 3
        over = api.get("/v1/units")
        refused(over, "rate_limited", status=429)
        assert int(over.headers["retry-after"]) > 0
        assert server.client("a wrong key").get("/v1/units").status_code == 429
        assert [each.status_code for each in (ours.get("/v1/units"), api.get("/health"))] == [200, 200]
        assert api.get("/v1/units", headers={"X-Forwarded-For": "192.0.2.7"}).status_code == status


def test_cors_and_a_path_prefix(empty_url):
    origin = "https://portal.example"
    with Server(
        database_url=empty_url, root_path="/fuel", cors_origins=f"{origin}, https://b.example"
    ) as server:
        api = server.client()
        assert 'href="/fuel/docs"' in api.get("/").text
        assets = re.findall(r"""["'](/[^"']+)["']""", api.get("/docs").text)
        assert {"/fuel/openapi.json"} < set(assets)
        for path in (*assets, "/fuel/v1/units"):
            assert [api.get(each).status_code for each in (path, path.removeprefix("/fuel"))] == [200, 200], (
                path
            )
        asks = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
        allowed = [
            api.options("/v1/reports", headers=asks | {"Origin": each})
            for each in (origin, "https://c.example")
        ]
        assert [each.headers.get("access-control-allow-origin") for each in allowed] == [origin, None]


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({"results": [{"characteristic": "ash", "value": "1"}] * 201}, 422),
        ({"specification": "x" * 201}, 422),
        ({"results": json.loads("[" * 32 + "]" * 32)}, 400),
    ],
)
def test_lists_text_and_nesting_are_bounded(api, changes, status):
    assert api.post("/v1/evaluations", json=example("dma.json") | changes).status_code == status


def test_a_request_is_logged_by_its_id_and_nothing_that_a_caller_wrote(server, ours):
    response = ours.get("/v1/reports/zq-path?zq-query=1", headers={"X-Request-ID": "trace-4259"})
    assert response.headers["x-request-id"] == "trace-4259"
    assert len(ours.get("/health", headers={"X-Request-ID": ours.key}).headers["x-request-id"]) == 16
    eventually(lambda: "trace-4259" in server.log())
    [line] = [json.loads(each) for each in server.log().splitlines() if "trace-4259" in each]
    assert (line["route"], line["status"], line["organisation"]) == ("/v1/reports/{id}", 422, ours.id)
    assert not any(each in server.log() for each in ("zq-", "fv_", OPERATOR_KEY))


def test_metrics_are_the_operators(api, ours, operator):
    ok(api.get("/v1/units"))
    assert 'route="/v1/units",status="200"' in operator.get("/metrics").text
    assert [each.get("/metrics").status_code for each in (api, ours)] == [401, 403]


def test_the_shortcut_answers_what_the_route_itself_does(api):
    report = example("rmg-380.json")
    assert (
        api.post("/v1/evaluations", json=report).content
        == api.post("/v1/evaluations?format=json", json=report).content
    )
