"""Delivery, to a receiver of the test's own on loopback."""

from datetime import timedelta

import pytest
from sqlalchemy import select, update
from standardwebhooks import Webhook

from app.events import chain, outbox
from app.events.schemas import Attempt
from app.events.tables import DeliveryRow, WebhookRow
from app.platform.tables import now
from harness.servers import Server
from tests.disputes.support import opened, submit
from tests.support import enrol, eventually, every_item, ok, refused


def sending(url, **settings):
    return Server(
        database_url=url, **{"send_webhooks": "true", "webhook_networks": "127.0.0.1/32"} | settings
    )


def test_a_portal_hears_each_event_once_signed_and_without_sealed_results(empty_url, receiver):
    with sending(empty_url, send_webhooks="false") as first:
        ours, theirs = enrol(first, "Ours"), enrol(first, "Theirs")
        webhook = ok(theirs.post("/v1/webhooks", json={"url": receiver.url}), 201)
        opened(ours)  # not theirs to hear of
        for _ in range(8):
            ok(submit(ours, opened(ours, theirs), "0.5433"))
        feed = every_item(theirs, "/v1/events")
        first.kill()
    with sending(empty_url, workers=2) as second, sending(empty_url):
        log = f"/v1/webhooks/{webhook['id']}/deliveries"
        eventually(
            lambda: {each["status"] for each in every_item(second.client(theirs.key), log)} == {"delivered"}
        )

    heard = [Webhook(webhook["secret"]).verify(*each) for each in receiver.received]
    assert ([each["data"] for each in heard], receiver.most_at_once) == (feed, 1)
    assert (heard[0]["type"], heard[0]["data"]["data"]["waiting_for"]) == ("dispute.opened", [theirs.id])
    assert b"0.5433" not in b"".join(body for body, _ in receiver.received)


def test_a_failure_is_retried_logged_and_can_be_resent(empty_url, receiver):
    receiver.statuses = [500]
    with sending(empty_url) as server:
        ours = enrol(server, "Ours")
        path = f"/v1/webhooks/{ok(ours.post('/v1/webhooks', json={'url': receiver.url}), 201)['id']}"
        opened(ours)

        def statuses():
            return [each["status"] for each in every_item(ours, f"{path}/deliveries")[0]["attempts"]]

        eventually(lambda: statuses() == [500, 204])
        [id] = {headers["webhook-id"] for _, headers in receiver.received}
        ok(ours.post(f"{path}/deliveries/{id}/resend"))
        eventually(lambda: statuses() == [500, 204, 204])
        assert "secret" not in ok(ours.delete(path))
        assert every_item(ours, "/v1/webhooks") == []


@pytest.fixture
def queued(database):
    with database.writing() as session:
        session.add(WebhookRow(id="whk", organisation_id="operator", url="unused", secret="unused"))
        chain.append(session, "subject", "happened", "operator", ["operator"], {})
    return database


def test_a_dead_workers_lease_runs_out_and_another_takes_over(queued):
    first = outbox.claim(queued, "whk")
    assert (outbox.claim(queued, "whk"), outbox.webhooks_due(queued, 9)) == (None, [])
    with queued.writing() as session:
        session.execute(update(WebhookRow).values(leased_until=now()))
    assert outbox.claim(queued, "whk").delivery_id == first.delivery_id


def test_retries_back_off_and_then_give_up(queued):
    waits = []
    while claimed := outbox.claim(queued, "whk"):
        outbox.record(queued, claimed, Attempt(at=now(), status=500, error="No."))
        with queued.writing() as session:
            delivery = session.scalar(select(DeliveryRow))
            if delivery.next_attempt_at:
                waits.append(delivery.next_attempt_at - now())
                delivery.next_attempt_at = now()
    assert (delivery.status, len(waits), waits == sorted(waits)) == ("failed", 9, True)
    assert round(sum(waits, timedelta()) / timedelta(hours=1)) == 42  # as the manual says


def test_retries_are_jittered_and_retry_after_pauses_the_whole_webhook(queued):
    def wait_after(attempt):
        with queued.writing() as session:
            session.execute(update(DeliveryRow).values(failures=3, next_attempt_at=now()))
        outbox.record(queued, outbox.claim(queued, "whk"), attempt)
        with queued.reading() as session:
            return (session.scalar(select(DeliveryRow.next_attempt_at)) - now()).total_seconds()

    waits = [wait_after(Attempt(at=now(), status=500, error="No.")) for _ in range(12)]
    assert 290 < min(waits) < max(waits) - 5 < 355
    assert 3590 < wait_after(Attempt(at=now(), status=429, error="No.", retry_after=3600)) < 3900
    with queued.writing() as session:
        chain.append(session, "another", "happened", "operator", ["operator"], {})
    assert outbox.webhooks_due(queued, 9) == []


def test_a_test_event_a_rotated_secret_and_a_receiver_that_is_gone(empty_url, receiver):
    with sending(empty_url) as server:
        ours = enrol(server, "Ours")
        webhook = ok(ours.post("/v1/webhooks", json={"url": receiver.url}), 201)
        path = f"/v1/webhooks/{webhook['id']}"
        secrets = {webhook["secret"], ok(ours.post(f"{path}/rotate-secret"))["secret"]}
        ok(ours.post(f"{path}/test"), 201)
        eventually(lambda: receiver.received)
        assert [Webhook(each).verify(*receiver.received[0])["type"] for each in secrets] == [
            "webhook.test"
        ] * 2

        eventually(lambda: every_item(ours, f"{path}/deliveries")[0]["status"] == "delivered")
        receiver.statuses = [410]
        opened(ours)
        eventually(lambda: every_item(ours, "/v1/webhooks")[0]["stopped_at"])
        opened(ours)
        refused(ours.post(f"{path}/test"), "webhook_stopped", status=409)
        assert [each["status"] for each in every_item(ours, f"{path}/deliveries")] == ["failed", "delivered"]
        ok(ours.post(f"{path}/resume"))
        opened(ours)
        eventually(lambda: len(receiver.received) == 3)


def test_a_deleted_webhooks_secret_does_not_come_back_in_a_replay(ours):
    def create():
        return ours.post(
            "/v1/webhooks", json={"url": "https://portal.example/"}, headers={"Idempotency-Key": "a"}
        )

    path = f"/v1/webhooks/{ok(create(), 201)['id']}"
    ok(ours.post(f"{path}/rotate-secret", headers={"Idempotency-Key": "b"}))
    ok(ours.delete(path))
    for replay in (create(), ours.post(f"{path}/rotate-secret", headers={"Idempotency-Key": "b"})):
        refused(replay, "since_deleted", status=410)
