import re
from datetime import datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.engine.procedures.case import Procedure
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Model, Text
from app.spelling.orders import STANDARD

__all__ = ["ContractTerms", "Days", "NewContractTerms", "SavedContractTerms", "WaterBasis"]

Days = Annotated[int, Field(ge=1, le=365)]
WaterBasis = Literal["excess", "all"]


def _edition(given: str) -> str:
    found = re.fullmatch(r"(?:ISO\W*8217\W*)?((?:19|20)[0-9]{2})", given, re.IGNORECASE)
    if found is None:
        raise InvalidValue("invalid_value", f"Write the edition like {STANDARD}:2017.")
    return f"{STANDARD}:{found[1]}"


class ContractTerms(Model):
    """What a supply contract says of claims. Leave out what it does not say."""

    edition: Annotated[Text, AfterValidator(_edition)] | None = Field(
        None, description="Such as `ISO 8217:2017`, for a grade that is named without one."
    )
    quality_days: Days | None = Field(None, description="The time bar on quality, in days from delivery.")
    quantity_days: Days | None = Field(None, description="The time bar on quantity, which covers density.")
    procedure: Procedure | None = Field(None, description="How a dispute is settled.")
    response_days: Days | None = Field(None, description="The days that each side has to answer.")
    water_basis: WaterBasis | None = Field(
        None, description="Whether water is claimed only above its limit, or all of it."
    )


class NewContractTerms(ContractTerms):
    supplier: Text | None = Field(None, description="As your reports name it. Leave out for general terms.")


class SavedContractTerms(Answer, NewContractTerms):
    id: str
    updated_at: datetime
