"""Taking deliveries from the outbox. A lease on each webhook lets one worker at a time send to it."""

import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from random import random

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.events.chain import shown
from app.events.schemas import Attempt
from app.events.tables import DeliveryRow, WebhookRow
from app.platform.database import Database, take_turn
from app.platform.tables import now

LEASE = timedelta(seconds=30)
"""Well over the time allowed for one attempt. If a worker dies, another takes over when it runs out."""
BACK_OFF = tuple(timedelta(seconds=each) for each in (2, 10, 60, 300, 1800, 7200, 18_000, 36_000, 86_400))
LONGEST_PAUSE = timedelta(days=1)
_MOST_JITTER = timedelta(minutes=5)
_MOST_LOGGED = 20


@dataclass(frozen=True)
class Claim:
    webhook_id: str
    leased_until: datetime
    delivery_id: str
    url: str
    secret: str
    body: str
    old_secret: str | None = None


def webhooks_due(database: Database, most: int) -> list[str]:
    """Those that were served longest ago come first."""
    due = select(DeliveryRow.webhook_id).where(DeliveryRow.next_attempt_at <= now())
    query = select(WebhookRow.id).where(WebhookRow.id.in_(due), WebhookRow.leased_until <= now())
    with database.glancing() as connection:
        return list(connection.scalars(query.order_by(WebhookRow.leased_until).limit(most)))


def claim(database: Database, webhook_id: str) -> Claim | None:
    """A webhook's oldest due delivery, unless another worker is sending to it."""
    until = now() + LEASE
    with database.writing() as session:
        free = update(WebhookRow).where(WebhookRow.id == webhook_id, WebhookRow.leased_until <= now())
        webhook = session.scalar(free.values(leased_until=until).returning(WebhookRow))
        if webhook is None:
            return None
        due = select(DeliveryRow).where(
            DeliveryRow.webhook_id == webhook_id, DeliveryRow.next_attempt_at <= now()
        )
        delivery = session.scalar(due.order_by(DeliveryRow.event_number).limit(1))
        if delivery is None:
            _release(session, webhook_id, until)
            return None
        event = shown(delivery.event)
        body = json.dumps({"type": event.type, "timestamp": event.at, "data": event.model_dump()})
        old = webhook.old_secret if webhook.old_secret_until and webhook.old_secret_until > now() else None
        return Claim(webhook_id, until, delivery.id, webhook.url, webhook.secret, body, old)


def record(database: Database, claimed: Claim, attempt: Attempt) -> None:
    """A 410 stops the webhook, and a `Retry-After` pauses all that it has waiting."""
    pause = min(timedelta(seconds=attempt.retry_after or 0), LONGEST_PAUSE)
    with database.writing() as session:
        if attempt.status == 410:
            _stop(session, claimed.webhook_id)
        if delivery := session.get(DeliveryRow, claimed.delivery_id, with_for_update=True):
            delivery.log = {
                "attempts": [*delivery.log["attempts"], attempt.model_dump(mode="json")][-_MOST_LOGGED:]
            }
            if attempt.error and attempt.status != 410 and delivery.failures < len(BACK_OFF):
                delivery.next_attempt_at = now() + _jittered(max(BACK_OFF[delivery.failures], pause))
                delivery.failures += 1
            else:
                delivery.status, delivery.next_attempt_at = "failed" if attempt.error else "delivered", None
        _release(session, claimed.webhook_id, claimed.leased_until, pause)


def _jittered(wait: timedelta) -> timedelta:
    """Up to a fifth longer, so that a receiver that comes back is not met by every retry at once."""
    return wait + min(wait / 5, _MOST_JITTER) * random()


def _stop(session: Session, webhook_id: str) -> None:
    take_turn(session, "events")  # so that no event is queued for it meanwhile
    session.execute(update(WebhookRow).where(WebhookRow.id == webhook_id).values(stopped_at=now()))
    waiting = update(DeliveryRow).where(DeliveryRow.webhook_id == webhook_id, DeliveryRow.status == "pending")
    session.execute(waiting.values(status="failed", next_attempt_at=None))


def _release(
    session: Session, webhook_id: str, leased_until: datetime, pause: timedelta = timedelta()
) -> None:
    ours = update(WebhookRow).where(WebhookRow.id == webhook_id, WebhookRow.leased_until == leased_until)
    session.execute(ours.values(leased_until=now() + pause))
