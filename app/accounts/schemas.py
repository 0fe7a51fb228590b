from datetime import datetime
from typing import Self

from pydantic import Field

from app.platform.fields import Answer, Email, Model, Text


class Contact(Model):
    email: Email | None = Field(None, description="Where to say that it is your turn. Null for no e-mail.")


class NewOrganisation(Contact):
    name: Text


class Organisation(Answer):
    """A supplier, ship manager or laboratory. Give its `id` to those who deal with you on the service."""

    id: str
    name: str
    created_at: datetime
    email: str | None = None
    guest_of: str | None = Field(None, description="For a guest, the one dispute that it may see.")


class NewKey(Model):
    name: Text = Field(description="What it is for, so that you know which to revoke.")
    read_only: bool = Field(False, description="It can read and calculate, but store nothing.")


class Key(Answer):
    id: str
    organisation_id: str
    name: str
    read_only: bool
    created_at: datetime
    revoked_at: datetime | None


class IssuedKey(Key):
    key: str | None = Field(description="The secret, shown this once. Null in the answer to a retry.")

    def without_secrets(self) -> Self:
        return self.model_copy(update={"key": None})
