"""A release's database as SQL text, with the answers that it gave. As a command, records the current release."""

import json
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from typing import Any

import httpx
import psycopg

from app import __version__
from app.accounts.tables import OPERATOR
from app.catalogue import examples as entries
from app.platform.clock import today
from app.proficiency import examples as rounds
from harness.databases import temporary_database
from harness.servers import OPERATOR_KEY, ROOT, Server

FOLDER = ROOT / "tests" / "releases"


def load(url: str, sql: str) -> None:
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            connection.executescript(sql)
    else:
        with psycopg.connect(url) as server:
            server.execute(sql)


def _dump(url: str) -> str:
    if url.startswith("sqlite"):
        with closing(sqlite3.connect(url.removeprefix("sqlite:///"))) as connection:
            return "\n".join(connection.iterdump()) + "\n"
    text = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", "--no-privileges", url], text=True)
    return "".join(
        line for line in text.splitlines(True) if line.strip() and not line.startswith(("--", "\\"))
    )


def _post(client: httpx.Client, path: str, **body: Any) -> Any:
    return client.post(f"/v1/{path}", json=body or None).raise_for_status().json()


def _populate(server: Server) -> tuple[dict[str, str], list[str]]:
    """Something in every table. Returns each organisation's key, and the paths worth reading."""
    operator = server.client(OPERATOR_KEY)
    ids = {
        name: _post(operator, "organisations", name=name)["id"] for name in ("ship", "supplier", "laboratory")
    }
    keys = {
        name: _post(operator, f"organisations/{id}/keys", name="A test's key")["key"]
        for name, id in ids.items()
    }
    ship, supplier, laboratory = map(server.client, keys.values())
    operator.post(
        "/v1/organisations", json={"name": "Retried"}, headers={"Idempotency-Key": "kept"}
    ).raise_for_status()
    webhook = _post(supplier, "webhooks", url="https://portal.example/hook")["id"]

    own = (
        "characteristics/"
        + _post(operator, "characteristics", **entries.CHARACTERISTICS["characteristic"]["value"])["id"]
    )
    _post(operator, f"{own}/publish")
    _post(ship, "methods", **entries.METHODS["method"]["value"])
    for note in ("First.", "Second."):
        _post(ship, "specifications", **entries.SPECIFICATIONS["contract"]["value"], note=note)
    report = json.loads((ROOT / "examples" / "rmg-380.json").read_text(encoding="utf-8")) | {
        "vessel": "Żeglarz"
    }
    first = _post(ship, "reports", **report | {"specification": "Fleet RMG 380"})["id"]
    amended = _post(ship, f"reports/{first}/amend", **report)["id"]
    ship.post("/v1/reports/import", content=ship.get("/v1/templates/wide").content).raise_for_status()

    round = f"rounds/{_post(ship, 'rounds', **rounds.ROUNDS['sulphur']['value'])['id']}"
    _post(ship, f"{round}/laboratories", organisation=ids["laboratory"])
    _post(laboratory, f"{round}/results", **rounds.OWN_RESULTS["one"]["value"])
    _post(ship, f"{round}/entries", **rounds.ENTRIES["several"]["value"])
    _post(ship, f"{round}/publish", early=True)
    flash_point = {
        "name": "A",
        "characteristic": "flash_point",
        "method": "ISO 2719 B",
        "assigned_value": {"value": 70},
    }
    with_a_method = rounds.ROUNDS["sulphur"]["value"] | {"samples": [flash_point]}
    unpublished = f"rounds/{_post(ship, 'rounds', **with_a_method)['id']}"
    _post(ship, f"{unpublished}/entries", results=[{"laboratory": "North", "value": "72"}])
    _post(ship, f"{unpublished}/cancel")
    _post(laboratory, "disclosures", characteristic="sulphur")

    finding = {"report": amended, "characteristic": "sulphur", "procedure": "astm_d3244"}
    opening = {"finding": finding, "role": "recipient", "counterparty": ids["supplier"]}
    decided, sealed = (f"disputes/{_post(ship, 'disputes', **opening)['id']}" for _ in range(2))
    for path in (decided, sealed):
        _post(supplier, f"{path}/accept")
    for client, value in ((supplier, "0.44"), (supplier, "0.45"), (ship, "0.54")):
        _post(client, f"{decided}/results", values=[value])
    _post(ship, f"{decided}/referee", organisation=ids["laboratory"])
    _post(supplier, f"{decided}/referee/accept")
    _post(laboratory, f"{decided}/results", values=["0.53"])

    return keys, [
        *_claim_and_invite(server, ship, keys["ship"]),
        *("organisations/me/keys", "events", "webhooks", f"webhooks/{webhook}/deliveries", "disclosures"),
        *("reports?include_superseded=true", "quality-summary", "laboratory-trends"),
        *(
            "specifications/fleet-rmg-380/versions",
            "methods/example-xrf-2026",
            own,
        ),
        *(round, f"{round}/scores", f"{round}/laboratories", "programme-trends?programme=Sulphur in petrol"),
        *(f"{unpublished}{part}" for part in ("", "/scores", "/events", "/verification")),
        *(f"{path}{part}" for path in (decided, sealed) for part in ("", "/events", "/verification")),
    ]


def _claim_and_invite(server: Server, ship: httpx.Client, key: str) -> list[str]:
    """From a PDF to a closed claim. Only what reads the same on any later day is worth reading."""
    _post(ship, "organisations/me/contact", email="desk@ship.example")
    _post(ship, "contract-terms", supplier="Harbour Oil", quality_days=21, procedure="iso_4259")
    _post(ship, "mappings", name="A laboratory", plan={"names": {"Zaehigkeit": "viscosity_50"}})
    pdf = {"file": ("report.pdf", (ROOT / "examples" / "report.pdf").read_bytes())}
    report = ship.post("/v1/reports/import", files=pdf).raise_for_status().json()["items"][0]["id"]
    price = {"price_per_tonne": "560", "currency": "USD"}
    claim = f"claims/{_post(ship, 'claims', report=report, delivery=price)['id']}"
    _post(ship, f"{claim}/costs", description="Debunkering", amount="9000", currency="USD")
    _post(ship, f"{claim}/notice", date=today().isoformat())
    invite = {"name": "Harbour Oil", "email": "claims@harbour.example"}
    dispute = _post(ship, f"{claim}/disputes", characteristic="aluminium_plus_silicon", invite=invite)
    guest = _post(server.client(), "invitations/redeem", token=dispute["invitation"]["token"])["key"]
    for action in ("accept", "concede"):
        _post(server.client(guest), f"disputes/{dispute['id']}/{action}")
    _post(ship, f"{claim}/outcome", result="settled", recovered="9000")

    browser = server.client()
    hidden = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', browser.get("/sign-in").text)
    assert browser.post("/sign-in", data={**dict(hidden), "key": key}).is_redirect
    return [
        *("contract-terms", "mappings", "report-summaries", "events?types=*", f"{claim}/events"),
        *(f"disputes/{dispute['id']}{part}" for part in ("", "/verification")),
    ]


def _leave_a_killed_import(url: str) -> None:
    load(url, f"INSERT INTO hidden_imports (id, organisation_id) VALUES ('imp_killed', '{OPERATOR}');")


def record(backend: str) -> None:
    target = FOLDER / f"{__version__}-{backend}.sql"
    if target.exists():
        sys.exit(f"{target.name} is recorded already. Raise the version.")
    with temporary_database(backend) as url:
        with Server(database_url=url) as server:
            keys, paths = _populate(server)
            asked = [
                (key, path, server.client(key).get(f"/v1/{path}")) for key in keys.values() for path in paths
            ]
        _leave_a_killed_import(url)
        target.write_text(_dump(url), encoding="utf-8")
    lines = [
        json.dumps(
            {"key": key, "path": f"/v1/{path}", "answer": got.json() if got.is_success else None},
            ensure_ascii=False,
        )
        for key, path, got in asked
    ]
    target.with_suffix(".ndjson").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    for each in ("postgresql", "sqlite"):
        record(each)
