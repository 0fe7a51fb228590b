from datetime import datetime
from typing import Annotated, Any, Literal

from fastapi import Query
from pydantic import Field, field_validator

from app.events.types import TEST, TYPES
from app.platform.fields import Answer, Model, Prose, Text
from app.platform.paging import Page

NotedHash = Annotated[Text | None, Query(description="A hash of the chain that you noted earlier.")]
ABOUT_TYPES = "Such as `report.*`, `claim.closed` or `*`. If left out, those of disputes and rounds."


class Event(Answer):
    """Something that happened to a dispute, a round, a report, an import or a claim."""

    subject: str = Field(description="The id of what it happened to.")
    sequence: int = Field(description="Its place in the subject's chain, from 1.")
    type: str = Field(
        description=f"Later releases may add to these: {', '.join(f'`{each}`' for each in (*TYPES, TEST))}."
    )
    actor: str = Field(description="The id of the organisation that acted.")
    at: str = Field(json_schema_extra={"format": "date-time"})
    data: dict[str, Any]
    commitment: str | None = Field(description="The SHA-256 of `private`, which binds it while it is sealed.")
    previous_hash: str
    hash: str
    private: dict[str, Any] | None = Field(description="Null while sealed to you, and always in the feed.")


class Feed(Page[Event]):
    resume_cursor: str = Field(description="Pass as `cursor` later, for whatever has happened since.")


class ChainCheck(Answer):
    valid: bool
    events: int
    latest_hash: str | None
    detail: str


class NewWebhook(Model):
    url: Prose = Field(description="Where to POST each event of your feed. Use https.")
    types: Annotated[tuple[Text, ...], Field(min_length=1, max_length=60)] | None = Field(
        None, description=ABOUT_TYPES
    )


class WebhookPayload(Answer):
    """What is sent to a webhook."""

    type: str = Field(description="The event's.")
    timestamp: str = Field(json_schema_extra={"format": "date-time"})
    data: Event


class Webhook(Answer):
    id: str
    url: str
    created_at: datetime
    types: list[str] | None = None
    stopped_at: datetime | None = Field(
        None, description="When its receiver answered 410. Nothing is sent until it is resumed."
    )

    @field_validator("types", mode="before")
    @classmethod
    def _as_stored(cls, given: object) -> object:
        return given.split() if isinstance(given, str) else given


class CreatedWebhook(Webhook):
    secret: str = Field(description="For checking signatures, by the Standard Webhooks specification.")


class Attempt(Answer):
    at: datetime
    status: int | None = Field(description="The receiver's HTTP status.")
    error: str | None
    retry_after: int | None = Field(None, description="The seconds that the receiver asked us to wait.")


class Delivery(Answer):
    id: str = Field(description="Sent as `webhook-id`, the same in every attempt.")
    status: Literal["pending", "delivered", "failed"]
    next_attempt_at: datetime | None
    attempts: list[Attempt] = Field(description="The last 20.")
    event: Event
