"""The export, and erasing an organisation."""

import io
import json
from itertools import islice
from zipfile import ZipFile

import pytest
from sqlalchemy import select

from app.platform.tables import Table
from benchmarks.reports import varied_reports
from harness.servers import OPERATOR_KEY, ROOT
from tests.claims.support import claimed
from tests.disputes.support import opened, submit
from tests.proficiency import test_rounds as rounds
from tests.reports.support import imported, tally
from tests.support import RMG_380, enrol, every_item, ok, refused, stored

SECRET = "zq-confidential"


def export(client):
    archive = ZipFile(io.BytesIO(client.get("/v1/export").content))
    return {name: archive.read(name) for name in archive.namelist()}


def judgements(client):
    evaluations = (each["evaluation"] for each in every_item(client, "/v1/reports"))
    return sorted(
        (each["summary"], each["verdict"], each["complete"], [e["verdict"] for e in each["findings"]])
        for each in evaluations
    )


def test_the_exported_sheet_imports_again_to_the_same_verdicts(ours, theirs):
    for number, report in enumerate(islice(varied_reports(), 25)):
        ok(
            ours.post("/v1/reports", json=report | {"vessel": '=Żeglarz, "2"', "external_id": f"-{number}"}),
            201,
        )
    imported(ours, "Test,Result\nAsh,0.01\nWater,O.7")
    ok(ours.post("/v1/reports/import", content=(ROOT / "examples" / "report.pdf").read_bytes()), 201)
    sheet = export(ours)["results.csv"]
    assert b",=" not in sheet
    assert tally(ok(theirs.post("/v1/reports/import", content=sheet), 201)) == {"stored": 27}
    assert judgements(theirs) == judgements(ours)
    assert tally(ok(ours.post("/v1/reports/import", content=sheet), 201)) == {"unchanged": 27}


def test_the_export_holds_every_kind_of_record_but_no_secret_and_nothing_sealed(ours, theirs):
    claim, _ = claimed(ours)
    ok(submit(theirs, opened(ours, theirs), "0.5611"))
    webhook = ok(ours.post("/v1/webhooks", json={"url": "https://portal.example/"}), 201)
    imported(ours, "Ash\n0.01")
    rounds.open_round(ours, theirs)
    files = export(ours)
    assert json.loads(files["claims.ndjson"])["id"] == claim["id"]
    assert [files[f"{e}.ndjson"].count(b"\n") for e in ("reports", "disputes", "rounds", "webhooks")] == [
        2,
        1,
        1,
        1,
    ]
    assert b"Ash\n0.01" in files.values()
    everything = b"".join(files.values()).decode()
    assert [each for each in (ours.key, webhook["secret"], "0.5611") if each in everything] == []


def test_erasing_leaves_nothing_of_its_own_and_the_counterpartys_record_whole(timed):
    ours, theirs, operator = enrol(timed, "Ours"), enrol(timed, "Theirs"), timed.client(OPERATOR_KEY)
    shared, round = opened(ours, theirs), rounds.open_round(theirs, ours)
    ok(submit(ours, shared, "0.54"))
    ok(submit(theirs, shared, "0.50"))
    ok(rounds.submit(ours, round, "21"))
    rounds.publish(theirs, round)
    claimed(ours, vessel=SECRET)
    opened(ours, counterparty_name=SECRET)
    rounds.open_round(ours, name=SECRET)
    imported(ours, f"Vessel,Ash\n{SECRET},0.01")
    ok(ours.post("/v1/specifications", json={"name": SECRET, "based_on": RMG_380}), 201)
    ok(
        ours.post(
            "/v1/webhooks", json={"url": f"https://portal.example/{SECRET}"}, headers={"Idempotency-Key": "k"}
        ),
        201,
    )
    kept = stored(theirs)
    before = [ok(theirs.get(each)) for each in (shared, f"{round}/scores")]

    refused(theirs.delete(f"/v1/organisations/{ours.id}"), "operator_only", status=403)
    assert operator.delete(f"/v1/organisations/{ours.id}").status_code == 204

    refused(ours.get("/v1/reports"), "invalid_key", status=401)
    assert [ok(theirs.get(each)) for each in (shared, f"{round}/scores")] == before
    assert ok(theirs.get(f"{shared}/verification"))["valid"]
    assert every_item(theirs, "/v1/reports") == [kept]
    assert operator.post(f"/v1/organisations/{ours.id}/keys", json={"name": "back"}).status_code == 404
    with timed.app.state.database.glancing() as connection:
        tables = Table.metadata.tables
        assert [
            name for name in tables if SECRET in str(connection.execute(select(tables[name])).all())
        ] == []


@pytest.mark.parametrize("route", ["/v1/reports/import", "/v1/reports"])
def test_a_request_that_began_before_the_erasure_stores_nothing(ours, operator, route):
    def body():
        report = b'{"specification": "ISO 8217:2017 DMA", "results": [{"characteristic": "ash", "value": "0.001"}]}'
        yield report[:20]
        assert operator.delete(f"/v1/organisations/{ours.id}").status_code == 204
        yield report[20:]

    refused(ours.post(route, content=body()), "invalid_key", status=401)
