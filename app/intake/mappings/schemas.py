"""A saved mapping, as it is sent and answered."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import Field

from app.intake.plan import Plan
from app.platform.fields import Answer, Model, Text

__all__ = ["Mapping", "MappingUsed", "NewMapping"]


class NewMapping(Model):
    name: Text = Field(description="Usually the laboratory's. The same name again makes a new version.")
    plan: Plan = Field(
        description="From `/v1/file-readings`, corrected. What holds for that file alone is dropped."
    )


class Mapping(Answer):
    """One version of a saved plan. It never changes."""

    id: str
    name: str
    version: int
    created_at: datetime
    plan: Plan


@dataclass(frozen=True, slots=True)
class MappingUsed:
    id: str
    name: str
    version: int
