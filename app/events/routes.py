from typing import Annotated

from fastapi import Body, Request

from app.accounts.access import Who, guest_router, keyed_router
from app.accounts.writes import Write
from app.events import service, webhooks
from app.events.schemas import CreatedWebhook, Delivery, Feed, NewWebhook, Webhook
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import examples
from app.platform.paging import Page, Paging

routes = keyed_router("Events and webhooks")
guest_routes = guest_router("Events and webhooks")

_WEBHOOK = examples(portal=("Put your own address here", {"url": "https://portal.example/fuelverdict"}))


@guest_routes.get("/events", summary="What has happened in your disputes and rounds")
def list_events(database: Db, caller: Who, paging: Paging) -> Feed:
    """Oldest first. Keep `resume_cursor` and ask again with it: nothing is ever skipped."""
    with database.reading() as session:
        return service.feed(session, caller, paging)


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
