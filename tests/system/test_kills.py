"""SIGKILL in the middle of work. FUELVERDICT_TEST_KILLS sets how many kills each database gets."""

import os
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from random import Random

import httpx
import pytest

from harness.forked import ForkedServer
from tests.batches.support import ORDERED
from tests.disputes.support import TERMS
from tests.reports.support import held, imported, sheet, tally
from tests.support import RMG_380, enrol, eventually, every_item, lines, ok

KILLS = int(os.environ.get("FUELVERDICT_TEST_KILLS", "20"))
REPORT = {"specification": RMG_380, "results": lines({"water": "1.2"})}
IN_A_FILE = 520
"""Enough to be stored in more than one transaction."""


class Fleet:
    """Writers that behave as a ship's system would: the same Idempotency-Key until there is an answer."""

    def __init__(self, server):
        self.ours, self.theirs, self.importer = (
            enrol(server, name) for name in ("Ours", "Theirs", "Importer")
        )
        self.done, self._numbers, self.answered, self.retried = threading.Event(), count(), 0, 0
        self.made = {name: [] for name in ("reports", "claims", "disputes", "vessels")}

    def post(self, client, path, json=None, or_else=None, **request):
        headers, deadline = {"Idempotency-Key": str(next(self._numbers))}, time.monotonic() + 600
        while time.monotonic() < deadline:
            try:
                response = client.post(path, json=json, headers=headers, **request)
            except httpx.TransportError:
                self.retried += 1
                time.sleep(0.05)
            else:
                assert response.is_success or response.json()["code"] == or_else, response.text
                self.answered += 1
                return response.json()
        raise TimeoutError(path)

    def keep_claiming(self):
        while not self.done.is_set():
            report = self.post(self.ours, "/v1/reports", REPORT)["id"]
            claim = self.post(self.ours, "/v1/claims", {"report": report})["id"]
            self.post(
                self.ours,
                f"/v1/claims/{claim}/costs",
                {"description": "Test", "amount": 9, "currency": "USD"},
            )
            self.made["reports"].append(report)
            self.made["claims"].append(claim)

    def keep_disputing(self):
        while not self.done.is_set():
            body = {"terms": TERMS, "role": "recipient", "invite": {"name": "Theirs"}}
            dispute = self.post(self.ours, "/v1/disputes", body)
            path = f"/v1/disputes/{dispute['id']}"
            while not dispute["invitation"]["token"]:  # a replay does not show it again
                dispute = self.post(self.ours, f"{path}/invitation")
            token = {"token": dispute["invitation"]["token"]}
            self.post(self.theirs, "/v1/invitations/redeem", token, or_else="invitation_used")
            self.post(self.theirs, f"{path}/accept")
            for client, value in ((self.ours, "0.54"), (self.theirs, "0.50")):
                self.post(client, f"{path}/results", {"values": [value]})
            self.made["disputes"].append(dispute["id"])

    def keep_importing(self):
        while not self.done.is_set():
            vessel = f"Vessel {next(self._numbers)}"
            content = sheet(*(f"{vessel},S{n},0.01" for n in range(IN_A_FILE)))
            assert (
                self.post(self.importer, "/v1/reports/import", content=content, params=ORDERED)["stored"]
                == IN_A_FILE
            )
            self.made["vessels"].append(vessel)


def test_kills_lose_nothing_that_was_acknowledged_and_duplicate_nothing(empty_url):
    random = Random(9)
    with ForkedServer(database_url=empty_url, rate_limit="0") as server, ThreadPoolExecutor() as pool:
        fleet = Fleet(server)
        work = (fleet.keep_claiming, fleet.keep_disputing, fleet.keep_disputing, fleet.keep_importing)
        writers = [pool.submit(each) for each in work]
        try:
            for _ in range(KILLS):
                enough = fleet.answered + random.choice([2, 3, 5, 8, 13, 60])
                eventually(lambda enough=enough: fleet.answered >= enough or any(e.done() for e in writers))
                if any(each.done() for each in writers):
                    break  # it has failed, and says why below
                server.restart()
        finally:
            fleet.done.set()
        for each in writers:
            each.result()

        ours, made = fleet.ours, {name: sorted(ids) for name, ids in fleet.made.items()}
        assert fleet.retried >= KILLS
        assert sorted(each["id"] for each in held(ours)) == made["reports"]
        claims = every_item(ours, "/v1/claims")
        assert sorted(each["id"] for each in claims for _ in each["costs"]) == made["claims"]
        assert len(claims) == len(made["claims"])
        assert (
            sorted(e["id"] for e in every_item(fleet.theirs, "/v1/disputes", status="decided"))
            == made["disputes"]
        )
        events = Counter(each["type"] for each in every_item(ours, "/v1/events", types="*"))
        assert {events[f"dispute.{each}"] for each in ("opened", "joined", "decided")} == {
            len(made["disputes"])
        }
        assert events["report.stored"] == events["claim.opened"] == len(made["claims"])
        assert all(ok(ours.get(f"/v1/disputes/{id}/verification"))["valid"] for id in made["disputes"])
        by_vessel = every_item(fleet.importer, "/v1/quality-summary", by="vessel")
        assert sorted((each["name"], each["reports"]) for each in by_vessel) == [
            (e, IN_A_FILE) for e in made["vessels"]
        ]
        print(f"{KILLS} kills:", {name: len(ids) for name, ids in made.items()})


def test_a_fleet_that_syncs_twice_with_a_kill_between_has_each_report_once(empty_url):
    rows = [f"F-{vessel}-{n},Vessel {vessel},0.0{n + 1}" for vessel in range(200) for n in range(8)]
    heading, query = "External ID,Vessel,Ash", ORDERED | {"format": "ndjson"}
    with ForkedServer(database_url=empty_url) as server:
        ours = enrol(server, "Ours")
        imported(ours, sheet(*rows[::8], heading=heading))

        def sync_until_killed():
            with ours.stream(
                "POST", "/v1/reports/import", content=sheet(*rows, heading=heading), params=query
            ) as answer:
                for line in answer.iter_lines():
                    if '"checked":500' in line:
                        server.restart()

        with pytest.raises(httpx.TransportError):
            sync_until_killed()
        assert len(held(ours)) == 200
        assert tally(imported(ours, sheet(*rows, heading=heading))) == {"stored": 1400, "unchanged": 200}
        assert tally(imported(ours, sheet(*reversed(rows), heading=heading))) == {"unchanged": 1600}
        assert sorted(each["external_id"] for each in held(ours)) == sorted(row.split(",")[0] for row in rows)
