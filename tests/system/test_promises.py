"""What a release promises: that programs keep working, and that stored data keeps opening."""

import json
from copy import deepcopy

import pytest
from sqlalchemy import inspect, text
from typer.main import get_command

from app.cli import cli
from app.platform.database import Database
from app.platform.settings import Settings
from harness import releases
from harness.contract import COMMITTED, breaking_changes
from harness.servers import Server
from tests.disputes.support import submit
from tests.support import every_item, ok, refused, stored

DOCUMENT = json.loads(COMMITTED.read_text(encoding="utf-8"))
VERSIONS = sorted({each.name.split("-")[0] for each in releases.FOLDER.glob("*.sql")})


def move_last(fields, name):
    fields[name] = fields.pop(name)


def test_the_service_keeps_the_committed_contract(api):
    current = ok(api.get("/openapi.json"))
    assert breaking_changes(DOCUMENT, current) == []
    assert current == DOCUMENT, "Nothing breaks, but docs/openapi.json is out of date: run `make openapi`."


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda paths, _: paths.pop("/v1/limits"), "is gone"),
        (lambda paths, _: paths["/v1/limits"]["get"]["parameters"].pop(), "is gone"),
        (lambda paths, _: paths["/v1/limits"]["get"].update(security=[{"key": []}]), "credentials"),
        (lambda _, schemas: schemas["Finding"]["properties"].pop("zone"), "zone is gone"),
        (lambda _, schemas: schemas["Finding"]["properties"].update(name={"type": "number"}), "can now be"),
        (
            lambda _, schemas: schemas["Finding"]["properties"]["verdict"]["enum"].append("maybe"),
            "other values",
        ),
        (lambda _, schemas: move_last(schemas["Result"]["properties"], "characteristic"), "another order"),
        (lambda _, schemas: schemas["Result"]["required"].append("unit"), "now required"),
        (lambda _, schemas: schemas["NewKey"]["properties"]["name"].update(maxLength=5), "more tightly"),
        (lambda _, schemas: schemas["NewKey"]["properties"]["read_only"].update(default=True), "default"),
        (lambda _, schemas: schemas["Finding"]["properties"].update(colour={"type": "string"}), None),
    ],
)
def test_the_check_tells_a_break_from_an_addition(change, said):
    changed = deepcopy(DOCUMENT)
    change(changed["paths"], changed["components"]["schemas"])
    faults = breaking_changes(DOCUMENT, changed)
    assert any(said in each for each in faults) if said else faults == []


def test_released_commands_and_settings_are_still_there():
    commands = {
        name: {each.name for each in command.params} for name, command in get_command(cli).commands.items()
    }
    released = {
        "serve": {"host", "port", "workers"},
        "backup": {"file"},
        "restore": {"file"},
        "replace-operator-key": set(),
    }
    assert all(flags <= commands[name] for name, flags in released.items())
    assert set(Settings.model_fields) >= {
        *("database_url", "admin_key", "require_key", "rate_limit", "cors_origins", "trusted_proxies"),
        *("root_path", "log_level", "send_webhooks", "webhook_networks"),
    }


def as_recorded(answer, recorded):
    """The answer, without the fields that later releases have added."""
    if isinstance(answer, dict) and isinstance(recorded, dict):
        return {
            name: as_recorded(value, recorded[name]) for name, value in answer.items() if name in recorded
        }
    if isinstance(answer, list) and isinstance(recorded, list) and len(answer) == len(recorded):
        return [as_recorded(*pair) for pair in zip(answer, recorded, strict=True)]
    return answer


@pytest.mark.parametrize("version", VERSIONS)
def test_a_released_database_opens_whole_and_work_goes_on_in_it(version, backend, empty_url):
    path = releases.FOLDER / f"{version}-{backend}.sql"
    releases.load(empty_url, path.read_text(encoding="utf-8"))
    database = Database(empty_url)
    with database.glancing() as connection:
        assert all(
            connection.scalar(text(f"SELECT count(*) FROM {name}"))
            for name in inspect(connection).get_table_names()
        )
    database.close()

    asked = [
        json.loads(line) for line in path.with_suffix(".ndjson").read_text(encoding="utf-8").splitlines()
    ]
    with Server(database_url=empty_url) as server:
        clients = {key: server.client(key) for key in dict.fromkeys(each["key"] for each in asked)}
        for each in asked:
            response = clients[each["key"]].get(each["path"])
            assert (
                as_recorded(response.json() if response.is_success else None, each["answer"])
                == each["answer"]
            ), each["path"]

        ship, supplier, _ = clients.values()
        [waiting] = every_item(supplier, "/v1/disputes", waiting_for_me=True)
        assert ok(submit(supplier, f"/v1/disputes/{waiting['id']}", "0.50"))["assigned_value"] == "0.51"
        assert ok(ship.get(f"/v1/disputes/{waiting['id']}/verification?hash={waiting['latest_hash']}"))[
            "valid"
        ]
        [held] = every_item(ship, "/v1/reports", vessel="Żeglarz")
        assert len(held["disputes"]) == 2
        refused(ship.delete(f"/v1/reports/{held['id']}"), "in_use", status=409)
        again = ship.get("/v1/templates/wide").content + b"\n"
        assert ok(ship.post("/v1/reports/import", content=again), 201)["unchanged"] == 2
        assert stored(ship, specification="Fleet RMG 380")["evaluation"]["specification"]["version"] == 2
