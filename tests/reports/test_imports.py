import json

from tests.batches.support import ORDERED
from tests.support import every_item, ok, refused


def test_an_import_stores_everything_or_nothing_and_never_twice(ours):
    def post(content, headers=None, **query):
        return ours.post("/v1/reports/import", content=content, params=ORDERED | query, headers=headers)

    good = "Vessel,Aurora\nIMO No,9074729\nSeal No,A1,A2\n\nSample,Ash\nA,0.01\nB,0.2\n"
    assert (
        "row 8, column B"
        in refused(post(good + "C,-1"), "impossible_value", "/rows/8/results/0/value")["detail"]
    )
    assert (ok(post(good, dry_run=True))["fails"], every_item(ours, "/v1/reports")) == (1, [])

    stored = ok(post(good, {"Idempotency-Key": "k"}), 201)
    assert ok(post(good, {"Idempotency-Key": "k"}), 201) == stored
    refused(post(good + "C,0.01", {"Idempotency-Key": "k"}), "idempotency_key_reused")
    refused(post(good), "already_imported", status=409)
    reports = every_item(ours, "/v1/reports", import_id=stored["id"], imo_number="9074729")
    assert [(each["sample"], each["seal_numbers"]) for each in reports] == [
        ("B", ["A1", "A2"]),
        ("A", ["A1", "A2"]),
    ]


def stream(client, content, headers=None, **query):
    response = client.post(
        "/v1/reports/import", content=content, params=ORDERED | query | {"format": "ndjson"}, headers=headers
    )
    assert (response.status_code, response.headers["content-type"]) == (200, "application/x-ndjson")
    return [json.loads(line) for line in response.text.splitlines()]


def test_a_streamed_import_tells_its_progress_and_then_its_result(ours):
    content, once = "Ash\n" + "0.01\n" * 600, {"Idempotency-Key": "k"}
    assert [each["stage"] for each in stream(ours, content, dry_run=True)] == ["checking"] * 3 + ["done"]
    assert every_item(ours, "/v1/reports") == []
    lines = stream(ours, content, once)
    assert [(each["stage"], each["checked"], each["reports"]) for each in lines] == [
        ("checking", 0, 600),
        ("checking", 500, 600),
        ("checking", 600, 600),
        ("storing", 600, 600),
        ("done", 600, 600),
    ]
    assert len(every_item(ours, "/v1/reports", import_id=lines[-1]["result"]["id"])) == 600
    assert stream(ours, content, once) == lines[-1:]


def test_a_streamed_import_with_a_fault_ends_in_its_error_and_stores_nothing(ours):
    last = stream(ours, "Ash\n0.01\n-1")[-1]
    assert (last["stage"], last["error"]["code"], last["result"]) == ("refused", "impossible_value", None)
    assert every_item(ours, "/v1/reports") == []
