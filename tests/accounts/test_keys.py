import re
import subprocess
import sys

from sqlalchemy import select

import app.main  # noqa: F401 (declares every table)
from app.platform.database import Database
from app.platform.tables import Table
from harness.servers import Server, environment
from tests.support import RMG_380, enrol, every_item, ok, refused, together

REPORT = {"specification": RMG_380, "results": [{"characteristic": "ash", "value": "0.01"}]}
ONCE = {"Idempotency-Key": "delivery 17"}


def everything_stored(url):
    database = Database(url)
    with database.reading() as session:
        text = str([session.execute(select(table)).all() for table in Table.metadata.sorted_tables])
    database.close()
    return text


def test_the_operators_key_is_shown_once_and_a_command_replaces_it(empty_url):
    with Server(database_url=empty_url, admin_key=None, workers=2) as first:
        [key] = re.findall(r"fv_\S+", first.log())
    with Server(database_url=empty_url, admin_key=None) as second:
        ok(second.client(key).get("/v1/organisations"))
        command = [sys.executable, "-m", "app", "replace-operator-key"]
        new = subprocess.check_output(command, env=environment(database_url=empty_url), text=True).strip()
        refused(second.client(key).get("/v1/organisations"), "invalid_key", status=401)
        ok(second.client(new).get("/v1/organisations"))
    assert "fv_" not in second.log()
    with Server(database_url=empty_url) as with_setting:
        refused(with_setting.client(new).get("/v1/organisations"), "invalid_key", status=401)


def test_a_revocation_holds_at_once_on_another_worker_and_no_secret_is_kept(empty_url):
    with Server(database_url=empty_url) as one, Server(database_url=empty_url) as other:
        ours = enrol(one, "Ours")
        key = ok(ours.post("/v1/organisations/me/keys", json={"name": "k"}, headers=ONCE), 201)
        ok(other.client(key["key"]).get("/v1/reports"))
        ok(ours.delete(f"/v1/organisations/me/keys/{key['id']}"))
        refused(other.client(key["key"]).get("/v1/reports"), "invalid_key", status=401)

        again = ok(ours.post("/v1/organisations/me/keys", json={"name": "k"}, headers=ONCE), 201)
        assert (again["id"], again["key"]) == (key["id"], None)
        listed = every_item(ours, "/v1/organisations/me/keys", page_size=1)
        assert [(each["name"], bool(each["revoked_at"])) for each in listed] == [
            ("k", True),
            ("first", False),
        ]
    assert "fv_" not in everything_stored(empty_url) + one.log() + other.log() + str(listed)


def test_a_retry_gets_the_first_answer_and_stores_nothing(ours):
    first = ours.post("/v1/reports", json=REPORT, headers=ONCE)
    retry = ours.post("/v1/reports", json=dict(reversed(REPORT.items())), headers=ONCE)
    assert (ok(retry, 201), retry.headers["idempotent-replayed"]) == (ok(first, 201), "true")
    assert len(every_item(ours, "/v1/reports")) == 1


def test_retries_that_arrive_at_once_store_one_report(ours):
    answers = together(*[lambda: ours.post("/v1/reports", json=REPORT, headers=ONCE)] * 8)
    assert {ok(each, 201)["id"] for each in answers} == {
        each["id"] for each in every_item(ours, "/v1/reports")
    }
    assert len({each.json()["id"] for each in answers}) == 1


def test_the_same_key_with_another_body_is_refused_but_not_for_another_organisation(ours, theirs):
    first = ok(ours.post("/v1/reports", json=REPORT, headers=ONCE), 201)
    changed = REPORT | {"vessel": "Another"}
    refused(ours.post("/v1/reports", json=changed, headers=ONCE), "idempotency_key_reused")
    assert ok(theirs.post("/v1/reports", json=REPORT, headers=ONCE), 201)["id"] != first["id"]


def test_a_refused_request_does_not_use_up_its_key(ours):
    refused(
        ours.post("/v1/reports", json=REPORT | {"specification": "x"}, headers=ONCE), "unknown_specification"
    )
    ok(ours.post("/v1/reports", json=REPORT, headers=ONCE), 201)
