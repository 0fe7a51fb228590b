import asyncio

import pytest
from sqlalchemy import text

from app.platform.background import every
from harness.servers import OPERATOR_KEY, Server
from tests.support import eventually


def test_a_loop_outlives_any_error_and_logs_it_once(caplog):
    outcomes = [asyncio.CancelledError(), None, KeyError(), KeyError()]

    async def step():
        if error := outcomes.pop():
            raise error

    with pytest.raises(asyncio.CancelledError):
        asyncio.run(every(0, "Testing", step))
    assert outcomes == []
    assert [each.getMessage() for each in caplog.records] == ["Testing failed, and will be tried again"]


def test_the_webhook_and_catalogue_loops_tell_of_a_database_error_and_go_on(database, empty_url):
    def rename(*pairs):
        with database.writing() as session:
            for old, new in pairs:
                session.execute(text(f"ALTER TABLE {old} RENAME TO {new}"))

    with Server(database_url=empty_url, send_webhooks="true") as server:
        rename(("webhooks", "away_1"), ("organisations", "away_2"))
        eventually(lambda: server.log().count("failed, and will be tried again") == 2)
        rename(("away_1", "webhooks"), ("away_2", "organisations"))
        counted = server.client(OPERATOR_KEY).get("/metrics").text
    assert 'fuelverdict_background_failures_total{work="Sending webhooks"}' in counted
    assert 'fuelverdict_background_failures_total{work="Refreshing the catalogue"}' in counted
