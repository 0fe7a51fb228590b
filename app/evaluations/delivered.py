"""What the delivery note says of the fuel, and its price."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, StringConstraints

from app.engine.rounding import digits
from app.platform.errors import InvalidValue
from app.platform.fields import Model, Number

__all__ = ["Currency", "DeliveredFuel"]

Currency = Annotated[
    str, StringConstraints(strip_whitespace=True, to_upper=True, pattern=r"^\s*[A-Za-z]{3}\s*$")
]


def _between(low: str, high: str, unit: str) -> AfterValidator:
    def check(number: Decimal) -> Decimal:
        if not Decimal(low) <= number <= Decimal(high):
            detail = f"Give this in {unit}, from {low} to {high}. It cannot be {digits(number)}."
            raise InvalidValue("impossible_value", detail)
        return number

    return AfterValidator(check)


class DeliveredFuel(Model):
    """The delivery as its note states it, and what was paid. A claim asks for whatever it needs and lacks."""

    tonnes: Annotated[Number, _between("0.001", "500000", "tonnes")] | None = None
    density: Annotated[Number, _between("600", "1200", "kg/m³")] | None = Field(
        None, description="The note's, in kg/m³ at 15 °C."
    )
    measured_by: Literal["volume", "mass_flow_meter"] | None = Field(
        None, description="`volume` covers tank soundings and volumetric meters."
    )
    price_per_tonne: Annotated[Number, _between("0.01", "999999999", "your currency")] | None = None
    currency: Currency | None = Field(None, description="Such as `USD`. Money is never converted.")
    volume: Annotated[Number, _between("0.001", "500000", "m³")] | None = Field(
        None, description="In m³. With `temperature` and `density`, it stands in for `tonnes`."
    )
    temperature: Annotated[Number, _between("-18", "150", "°C")] | None = Field(
        None, description="In °C, at which the volume was measured. Give 15 for a standard volume."
    )
    sulphur: Annotated[Number, _between("0", "10", "% m/m")] | None = Field(
        None, description="The note's, in % m/m. It counts only towards the supplier's record."
    )
