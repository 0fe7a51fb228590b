"""Small helpers that many tests share."""

import csv
import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from threading import Barrier

from harness.servers import OPERATOR_KEY, ROOT

DATA = Path(__file__).parent / "data"
RMG_380 = "ISO 8217:2017 RMG 380"


def published(name):
    with (DATA / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def example(name):
    return json.loads((ROOT / "examples" / name).read_text(encoding="utf-8"))


def ok(response, status=200):
    assert response.status_code == status, response.text
    return response.json()


def refused(response, code, pointer=None, status=422):
    """The first fault of a problem document that has this code, pointer and status."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    problem = response.json()
    assert problem["code"] == code, problem
    assert pointer in (None, problem["errors"][0]["pointer"]), problem
    return problem["errors"][0]


def enrol(server, name):
    with closing(server.client(OPERATOR_KEY)) as operator:
        id = ok(operator.post("/v1/organisations", json={"name": name}), 201)["id"]
        key = ok(operator.post(f"/v1/organisations/{id}/keys", json={"name": "first"}), 201)["key"]
    client = server.client(key)
    client.id, client.key = id, key
    return client


def together(*calls):
    """Run the calls at the same moment, and return their results in order."""
    barrier = Barrier(len(calls))

    def run(call):
        barrier.wait()
        return call()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def eventually(holds):
    deadline = time.monotonic() + 60
    while not holds():
        assert time.monotonic() < deadline, "It never came to hold."
        time.sleep(0.02)


def every_item(client, path, **query):
    items, cursor = [], ""
    while cursor is not None:
        page = ok(client.get(path, params=query | {"cursor": cursor}))
        items, cursor = items + page["items"], page["next_cursor"]
    return items


def stored(client, results=None, **fields):
    """Store a report on RMG 380, by default of one clear result."""
    body = {"specification": RMG_380, "results": lines(results or {"ash": "0.01"})} | fields
    return ok(client.post("/v1/reports", json=body), 201)


def codes(thing):
    return [warning["code"] for warning in thing["warnings"]]


def lines(results):
    """{"sulphur": "0.52"} as a report's lines. A list is repeats, and a dict gives the other fields."""
    return [
        {"characteristic": name}
        | (value if isinstance(value, dict) else {"values" if isinstance(value, list) else "value": value})
        for name, value in results.items()
    ]


def send(api, results, specification=RMG_380, **options):
    return api.post(
        "/v1/evaluations", json={"specification": specification, "results": lines(results), **options}
    )


def evaluate(api, results, specification=RMG_380, **options):
    return ok(send(api, results, specification, **options))


def finding(evaluation, characteristic):
    [found] = [each for each in evaluation["findings"] if each["characteristic"] == characteristic]
    return found


def judged(api, characteristic, value, specification=RMG_380, **options):
    """The finding on a report of one line."""
    [found] = evaluate(api, {characteristic: value}, specification, **options)["findings"]
    return found
