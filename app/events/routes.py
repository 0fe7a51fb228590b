from typing import Annotated

from fastapi import APIRouter, Body, Header, Query, Request

from app.accounts.access import Who, guest_router, keyed_router
from app.accounts.writes import Write
from app.events import service, webhooks
from app.events.schemas import (
    ABOUT_TYPES,
    CreatedWebhook,
    Delivery,
    Feed,
    NewWebhook,
    Webhook,
    WebhookPayload,
)
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import examples
from app.platform.paging import Page, Paging

routes = keyed_router("Events and webhooks")
guest_routes = guest_router("Events and webhooks")
calls = APIRouter()
"""What we send, for the OpenAPI document."""

_WEBHOOK = examples(portal=("Put your own address here", {"url": "https://portal.example/fuelverdict"}))


@guest_routes.get("/events", summary="What has happened in your disputes, rounds, reports and claims")
def list_events(
    database: Db,
    caller: Who,
    paging: Paging,
    types: Annotated[list[Text] | None, Query(description=ABOUT_TYPES)] = None,
) -> Feed:
    """Oldest first. Keep `resume_cursor` and ask again with it: nothing is ever skipped."""
    with database.reading() as session:
        return service.feed(session, caller, paging, types or ())


@routes.post("/webhooks", status_code=201, summary="Have your events sent to you")
def create_webhook(
    webhook: Annotated[NewWebhook, Body(openapi_examples=_WEBHOOK)], write: Write, request: Request
) -> CreatedWebhook:
    """It is your turn when an event's `data.waiting_for` holds your id. Keep the `secret`: it is shown once."""
    return write(webhooks.create_webhook, webhook, request.app.state.settings.webhook_networks)


@routes.get("/webhooks", summary="List your webhooks")
def list_webhooks(database: Db, caller: Who, paging: Paging) -> Page[Webhook]:
    """Without their secrets."""
    with database.reading() as session:
        return webhooks.list_webhooks(session, caller, paging)


@routes.delete("/webhooks/{id}", summary="Delete a webhook")
def delete_webhook(id: Text, write: Write) -> Webhook:
    """Its log goes too, and nothing more is sent. The events stay in your feed."""
    return write(webhooks.delete_webhook, id)


@routes.get("/webhooks/{id}/deliveries", summary="A webhook's delivery log")
def list_deliveries(id: Text, database: Db, caller: Who, paging: Paging) -> Page[Delivery]:
    """Newest first, with each attempt."""
    with database.reading() as session:
        return webhooks.list_deliveries(session, caller, id, paging)


@routes.post("/webhooks/{id}/deliveries/{delivery_id}/resend", summary="Send a delivery again")
def resend_delivery(id: Text, delivery_id: Text, write: Write) -> Delivery:
    """Whether it was delivered or not. Its retries start afresh."""
    return write(webhooks.resend, id, delivery_id)


@routes.post("/webhooks/{id}/test", status_code=201, summary="Send a test event")
def test_webhook(id: Text, write: Write) -> Delivery:
    """A `webhook.test` goes to this webhook alone, signed like any other. Its log shows how that went."""
    return write(webhooks.send_test, id)


@routes.post("/webhooks/{id}/rotate-secret", summary="Replace a webhook's secret")
def rotate_webhook_secret(id: Text, write: Write) -> CreatedWebhook:
    """For 24 hours each delivery is signed with the old secret too, so that none is refused meanwhile."""
    return write(webhooks.rotate_secret, id)


@routes.post("/webhooks/{id}/resume", summary="Resume a webhook")
def resume_webhook(id: Text, write: Write) -> Webhook:
    """After its receiver answered 410, or asked for a pause. Read what it missed from the feed."""
    return write(webhooks.resume, id)


@calls.post(
    "event",
    summary="An event, sent to your webhook",
    operation_id="receive_event",
    responses={
        410: {"description": "Stops the webhook, until it is resumed."},
        429: {"description": "Tried again later. `Retry-After` is honoured on any refusal, for up to a day."},
    },
)
def receive_event(
    payload: WebhookPayload,
    webhook_id: Annotated[str, Header(description="The same in every attempt.")],
    webhook_timestamp: Annotated[int, Header(description="Of this attempt, in seconds since 1970.")],
    webhook_signature: Annotated[
        str, Header(description="By Standard Webhooks. Two while a secret is rotated.")
    ],
) -> None:
    """Answer 2xx within 10 seconds. An event can come twice, or after a later one."""
