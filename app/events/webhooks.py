"""An organisation's webhooks, and their delivery logs."""

import secrets
from base64 import b64encode
from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.writes import forget_answers
from app.events.chain import append, shown
from app.events.outbox import LEASE
from app.events.schemas import CreatedWebhook, Delivery, NewWebhook, Webhook
from app.events.tables import DeliveryRow, WebhookRow
from app.events.targets import Networks, check_url
from app.events.types import TEST, checked_types
from app.platform.database import take_turn
from app.platform.paging import Page, PageRequest
from app.platform.problems import conflict, not_found
from app.platform.tables import new_id, now

MOST_WEBHOOKS = 10
OLD_SECRET_SERVES = timedelta(hours=24)


def create_webhook(
    session: Session, caller: Caller, request: NewWebhook, allowed: Networks
) -> CreatedWebhook:
    check_url(request.url, allowed)
    if (
        session.scalar(select(func.count()).where(WebhookRow.organisation_id == caller.id)) or 0
    ) >= MOST_WEBHOOKS:
        raise conflict(
            "too_many_webhooks", f"An organisation can have {MOST_WEBHOOKS} webhooks. Delete one first."
        )
    types = " ".join(checked_types(request.types or (), "/types")) or None
    row = WebhookRow(
        id=new_id("whk"), organisation_id=caller.id, url=request.url, secret=_secret(), types=types
    )
    session.add(row)
    session.flush()
    return CreatedWebhook.model_validate(row)


def list_webhooks(session: Session, caller: Caller, paging: PageRequest) -> Page[Webhook]:
    query = select(WebhookRow).where(WebhookRow.organisation_id == caller.id)
    rows, cursor = paging.of_rows(session, query, WebhookRow.created_at, WebhookRow.id)
    return Page(items=[Webhook.model_validate(row) for row in rows], next_cursor=cursor)


def delete_webhook(session: Session, caller: Caller, id: str) -> Webhook:
    take_turn(session, "events")  # so that no event is queued for it meanwhile
    row = _own(session, caller, id)
    session.execute(delete(DeliveryRow).where(DeliveryRow.webhook_id == row.id))
    session.delete(row)
    forget_answers(session, caller, [id])
    return Webhook.model_validate(row)


def rotate_secret(session: Session, caller: Caller, id: str) -> CreatedWebhook:
    take_turn(session, "events")
    row = _own(session, caller, id)
    row.old_secret, row.old_secret_until, row.secret = row.secret, now() + OLD_SECRET_SERVES, _secret()
    return CreatedWebhook.model_validate(row)


def resume(session: Session, caller: Caller, id: str) -> Webhook:
    row = _own(session, caller, id)
    row.stopped_at = None
    if row.leased_until > now() + LEASE:  # a pause, and no worker's lease
        row.leased_until = now()
    return Webhook.model_validate(row)


def send_test(session: Session, caller: Caller, id: str) -> Delivery:
    take_turn(session, "events")
    event = append(session, _running(session, caller, id).id, TEST, caller.id, (), {})
    row = DeliveryRow(id=new_id("msg"), webhook_id=id, event_number=event.number)
    session.add(row)
    session.flush()
    return _delivery(row)


def list_deliveries(session: Session, caller: Caller, id: str, paging: PageRequest) -> Page[Delivery]:
    query = select(DeliveryRow).where(DeliveryRow.webhook_id == _own(session, caller, id).id)
    rows, cursor = paging.of_rows(session, query, DeliveryRow.event_number)
    return Page(items=[_delivery(row) for row in rows], next_cursor=cursor)


def resend(session: Session, caller: Caller, id: str, delivery_id: str) -> Delivery:
    query = select(DeliveryRow).filter_by(id=delivery_id, webhook_id=_running(session, caller, id).id)
    row = session.scalar(query.with_for_update())
    if row is None:
        raise not_found("delivery")
    row.status, row.failures, row.next_attempt_at = "pending", 0, now()
    return _delivery(row)


def _own(session: Session, caller: Caller, id: str) -> WebhookRow:
    row = session.get(WebhookRow, id)
    if row is None or row.organisation_id != caller.id:
        raise not_found("webhook")
    return row


def _running(session: Session, caller: Caller, id: str) -> WebhookRow:
    row = _own(session, caller, id)
    if row.stopped_at:
        raise conflict("webhook_stopped", f"Its receiver answered 410. POST /v1/webhooks/{id}/resume first.")
    return row


def _secret() -> str:
    return f"whsec_{b64encode(secrets.token_bytes(32)).decode()}"


def _delivery(row: DeliveryRow) -> Delivery:
    given = {
        "id": row.id,
        "status": row.status,
        "next_attempt_at": row.next_attempt_at,
        "event": shown(row.event),
    }
    return Delivery.model_validate(given | row.log)
