"""PostgreSQL as operators have it set up."""

import psycopg
import pytest
from sqlalchemy import make_url

from app.platform import backups
from app.platform.database import Database
from app.platform.migrate import migrate
from app.platform.postgresql import connections_for_each
from harness.databases import POSTGRESQL, temporary_database
from harness.servers import Server
from tests.disputes.support import opened, submit
from tests.in_process import in_process
from tests.support import RMG_380, enrol, lines, ok, refused, stored, together

pytestmark = pytest.mark.skipif(not POSTGRESQL, reason="FUELVERDICT_TEST_POSTGRESQL is not set")
REPORT = {"specification": RMG_380, "results": lines({"ash": "0.01"})}


@pytest.fixture
def url():
    with temporary_database("postgresql") as made:
        yield made


def set_default(url, setting):
    """For new connections, and the database's present ones are ended."""
    name = make_url(url).database
    with psycopg.connect(POSTGRESQL, autocommit=True) as server:
        server.execute(f"ALTER DATABASE {name} SET {setting}")
        server.execute(
            "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = %s", [name]
        )


def test_writers_that_meet_are_all_served_where_the_default_is_repeatable_read(url):
    set_default(url, "default_transaction_isolation = 'repeatable read'")
    with in_process(url) as service:
        ours, theirs = enrol(service, "Ours"), enrol(service, "Theirs")
        for _ in range(5):
            path = opened(ours, theirs)
            both = together(
                *(lambda side=side, path=path: submit(side, path, "0.5") for side in (ours, theirs))
            )
            assert [each.status_code for each in both] == [200, 200]


def test_a_read_only_database_gives_503_for_writes_and_recovers(url):
    with in_process(url) as service:
        ours = enrol(service, "Ours")
        set_default(url, "default_transaction_read_only = on")
        refusal = refused(ours.post("/v1/reports", json=REPORT), "database_unavailable", status=503)
        assert "read-only" in refusal["detail"]
        ok(ours.get("/v1/reports"))
        set_default(url, "default_transaction_read_only = off")
        stored(ours)


def test_sql_ascii_holds_any_text():
    with temporary_database("postgresql", "SQL_ASCII") as url, in_process(url) as service:
        ours = enrol(service, "Ours")
        stored(ours, port="Gdańsk", metadata={"quay": "Północny"})
        assert ok(ours.get("/v1/reports", params={"port": "Gdańsk"}))["items"][0]["port"] == "Gdańsk"


def test_latin1_opens_with_a_warning_and_names_the_cause_of_what_it_cannot_hold():
    with temporary_database("postgresql", "LATIN1") as url, Server(database_url=url) as server:
        ours = enrol(server, "Ours")
        stored(ours, port="Göteborg")
        refused(ours.post("/v1/reports", json=REPORT | {"port": "Gdańsk"}), "database_encoding")
    assert "The database's encoding is LATIN1" in server.log()


@pytest.mark.parametrize("workers", [1, 2, 5, 8, 20])
def test_two_replicas_fit_in_the_default_100_connections(workers):
    assert 2 * workers * connections_for_each(workers) <= 80


def test_a_backup_takes_a_url_option_with_a_space(url, tmp_path):
    database = Database(f"{url}?options=-c%20statement_timeout%3D60000")
    migrate(database)
    backups.back_up(database, tmp_path / "backup")
    database.close()
    assert (tmp_path / "backup").read_bytes().startswith(b"PGDMP")
