"""What all catalogue entries share."""

from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from app.engine.verdict.contract import FuelType as FuelType
from app.platform.fields import Model, Text

Kind = Literal["unit", "characteristic", "method", "specification", "regulation"]
Scope = Literal["built_in", "published", "own"]

Names = Annotated[tuple[Text, ...], Field(max_length=60)]
STAMP_FIELDS = frozenset({"id", "version", "scope", "retired"})

_IGNORED = "Ignored, so that an entry can be sent back as it was read."


def absent(value: Any) -> bool:
    return value is None


class Draft(Model):
    """An entry as its author writes it."""

    kind: ClassVar[Kind]

    id: Text | None = Field(None, description=_IGNORED)
    version: int | None = Field(None, description=_IGNORED)
    scope: Scope | None = Field(None, description=_IGNORED)
    retired: bool | None = Field(None, description=_IGNORED)
    name: Text
    aliases: Names = Field((), description="Other names that it goes by.")


class Entry(Draft):
    """An entry as stored. It never changes: a correction is a new version."""

    id: Text
    version: int
    scope: Scope = Field(description="Shipped with the service, published by the operator, or your own.")
    retired: bool = Field(description="A retired entry can be read, but not used for anything new.")
