from sqlalchemy import func, select

from app.reports.removal import sweep
from app.reports.tables import FileRow, ReportRow
from tests.claims.support import claimed
from tests.reports.support import held, imported, sheet, tally
from tests.support import RMG_380, enrol, every_item, lines, ok, refused, stored

REPORT = {"specification": RMG_380, "results": lines({"ash": "0.01"})}


def rows_left(service):
    database = service.app.state.database
    sweep(database)
    with database.reading() as session:
        return [session.scalar(select(func.count()).select_from(each)) for each in (ReportRow, FileRow)]


def test_a_report_goes_with_its_earlier_versions_and_no_retry_brings_it_back(ours):
    body, once = REPORT | {"external_id": "F-1"}, {"Idempotency-Key": "k"}
    first = ok(ours.post("/v1/reports", json=body, headers=once), 201)["id"]
    latest = ok(ours.post(f"/v1/reports/{first}/rejudge"), 201)["id"]
    refused(ours.delete(f"/v1/reports/{first}"), "already_superseded", status=409)
    assert ours.delete(f"/v1/reports/{latest}").status_code == 204
    assert held(ours, include_superseded=True) == []
    refused(ours.post("/v1/reports", json=body, headers=once), "since_deleted", status=410)
    assert every_item(ours, "/v1/events", types="report.deleted")[0]["data"]["external_id"] == "F-1"
    stored(ours, external_id="F-1")


def test_what_a_claim_or_a_dispute_rests_on_stays(ours):
    claim, _ = claimed(ours)
    assert (
        claim["id"] in refused(ours.delete(f"/v1/reports/{claim['report']}"), "in_use", status=409)["detail"]
    )
    done = imported(ours, sheet("Aurora,S1,0.2", "Aurora,S2,0.01"))
    finding = {"report": done["items"][0]["id"], "characteristic": "ash", "procedure": "iso_4259"}
    ok(ours.post("/v1/disputes", json={"role": "recipient", "finding": finding}), 201)
    refused(ours.delete(f"/v1/imports/{done['id']}"), "in_use", status=409)
    assert len(held(ours)) == 3


def test_undoing_an_import_restores_what_it_amended_and_lets_the_file_in_again(ours):
    [first] = imported(ours, sheet("Aurora,S1,0.01"))["items"]
    final = sheet("Aurora,S1,0.2", "Aurora,S2,0.01")
    assert ours.delete(f"/v1/imports/{imported(ours, final, on_change='amend')['id']}").status_code == 204
    assert [each["id"] for each in held(ours, include_superseded=True)] == [first["id"]]
    assert tally(imported(ours, final, on_change="amend")) == {"stored": 1, "amended": 1}


def test_an_undone_import_and_a_refused_one_leave_no_row_and_no_file(timed):
    ours = enrol(timed, "Ours")
    done = imported(ours, sheet("Aurora,S1,0.01"))
    assert rows_left(timed) == [1, 1]
    ours.delete(f"/v1/imports/{done['id']}")
    last_is_bad = sheet(*(f"Aurora,S{n},0.01" for n in range(700)), "Aurora,Z,-1")
    refused(
        ours.post("/v1/reports/import", content=last_is_bad, params={"specification": RMG_380}),
        "impossible_value",
    )
    assert held(ours) == []
    assert rows_left(timed) == [0, 0]
