"""Crowds and outages, on loopback and on databases of the test's own."""

import glob
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from harness.databases import POSTGRESQL, temporary_database
from harness.servers import OPERATOR_KEY, Server, environment, free_port
from tests.disputes.support import at_the_referee, submit
from tests.support import (
    RMG_380,
    enrol,
    evaluate,
    eventually,
    every_item,
    lines,
    ok,
    refused,
    stored,
    together,
)

REPORT = {"specification": RMG_380, "results": lines({"ash": "0.01"})}


def test_32_writers_on_two_workers_are_all_served(empty_url):
    with Server(database_url=empty_url, workers=2) as server:
        ours = enrol(server, "Ours")
        together(*[lambda: [stored(ours) for _ in range(8)]] * 32)
        assert len(every_item(ours, "/v1/reports")) == 256
        counted = [
            line
            for line in server.client(OPERATOR_KEY).get("/metrics").text.splitlines()
            if 'count{method="POST",route="/v1/reports"' in line
        ]
        assert [line.split()[-1] for line in counted] == ["256.0"]
    assert "locked" not in server.log()


def test_two_replicas_carry_a_dispute_between_them(empty_url):
    with Server(database_url=empty_url) as one, Server(database_url=empty_url) as other:
        ours, theirs, referee = enrol(one, "Ours"), enrol(other, "Theirs"), enrol(one, "Referee")
        path = at_the_referee(ours, theirs)
        ok(ours.post(f"{path}/referee", json={"organisation": referee.id}))
        ok(theirs.post(f"{path}/referee/accept"))
        decided = ok(submit(referee, path, "0.56"))
        assert (ok(theirs.get(path))["verdict"], ok(theirs.get(path))["latest_hash"]) == (
            "fails",
            decided["latest_hash"],
        )


def test_a_shutdown_lets_a_request_in_progress_finish(empty_url):
    with Server(database_url=empty_url) as server:
        content, query = "Ash\n" + "0.01\n" * 5000, {"specification": RMG_380}
        with server.client(OPERATOR_KEY).stream(
            "POST", "/v1/evaluations/batch", content=content, params=query
        ) as answer:
            server.process.terminate()
            assert len(list(answer.iter_lines())) == 5000
        server.process.wait(60)
    assert "Application shutdown complete" in server.log()
    assert '"error"' not in server.log()


def test_a_backup_taken_while_serving_restores_whole(backend, empty_url, tmp_path):
    def run(command, url):
        arguments = [sys.executable, "-m", "app", command, tmp_path / "backup"]
        return subprocess.run(arguments, env=environment(database_url=url), capture_output=True, text=True)

    with Server(database_url=empty_url) as server:
        ours = enrol(server, "Ours")
        paths = [f"/v1/reports/{stored(ours)['id']}", at_the_referee(ours, enrol(server, "Theirs"))]
        before = [ok(ours.get(path)) for path in paths]
        assert run("backup", empty_url).returncode == 0
    assert "File exists" in run("backup", empty_url).stderr
    assert "not empty" in run("restore", empty_url).stderr
    with temporary_database(backend) as url:
        assert run("restore", url).returncode == 0
        with Server(database_url=url) as restored, restored.client(ours.key) as client:
            assert [ok(client.get(path)) for path in paths] == before
            stored(client)


@pytest.fixture
def own_postgresql():
    """A server that this test may stop. Yields its URL, and pg_ctl for it."""
    if not POSTGRESQL:
        pytest.skip("FUELVERDICT_TEST_POSTGRESQL is not set")
    programs = Path(shutil.which("initdb") or max(glob.glob("/usr/lib/postgresql/*/bin/initdb"))).parent
    user, port = "postgres" if os.geteuid() == 0 else None, free_port()  # it refuses to run as root
    with TemporaryDirectory() as folder:

        def run(program, *arguments, check=True):
            command = [programs / program, "--pgdata", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=check, stdout=subprocess.DEVNULL)

        def control(action, check=True):
            options = f"-p {port} -h 127.0.0.1 -k {folder}"
            run("pg_ctl", action, "--mode=immediate", "--log", f"{folder}/log", "-o", options, check=check)

        if user:
            shutil.chown(folder, user)
        run("initdb", "--auth=trust", "--username=owner", "--encoding=UTF8", "--no-locale", "--no-sync")
        control("start")
        try:
            yield f"postgresql://owner@127.0.0.1:{port}/postgres", control
        finally:
            control("stop", check=False)


def test_while_the_database_is_away_calculations_go_on_and_then_it_recovers(own_postgresql):
    url, control = own_postgresql
    with Server(database_url=url, send_webhooks="true") as server, server.client() as stranger:
        ours = enrol(server, "Ours")
        ok(ours.post("/v1/specifications", json={"name": "Ours", "based_on": RMG_380}), 201)
        report = stored(ours, specification="Ours")
        control("stop")
        time.sleep(0.6)  # past the lease on the key, and into the background tasks' next round

        for response in (
            stranger.get("/ready"),
            ours.get("/v1/reports"),
            ours.post("/v1/reports", json=REPORT),
        ):
            refused(response, "database_unavailable", status=503)
            assert response.headers["retry-after"]
        ok(stranger.get("/health"))
        assert (
            evaluate(stranger, {"ash": "0.01"})["verdict"]
            == evaluate(ours, {"ash": "0.01"}, "Ours")["verdict"]
            == "meets"
        )

        control("start")
        eventually(lambda: stranger.get("/ready").is_success)
        assert every_item(ours, "/v1/reports") == [report]
    assert "Traceback" not in server.log()
