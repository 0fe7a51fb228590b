"""What a report says besides its results, and how its documents show that."""

import re
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from app.contract_terms.schemas import ContractTerms
from app.evaluations.delivered import DeliveredFuel
from app.platform.errors import InvalidValue
from app.platform.fields import Day, Model, Prose, Text

__all__ = ["ImoNumber", "Particulars"]

_LABELS = {
    "sample": "Sample",
    "vessel": "Vessel",
    "imo_number": "IMO number",
    "port": "Port",
    "supplier": "Supplier",
    "delivery_date": "Delivered",
    "delivery_note": "Delivery note",
    "quantity": "Quantity",
    "sampling_point": "Sampling point",
    "laboratory": "Laboratory",
    "accreditation": "Accreditation",
    "report_number": "Report number",
    "tested_date": "Tested",
}
_STATEMENTS = {
    "deviations": "Deviations",
    "compliance_statement": "Laboratory says",
    "uncertainty_statement": "Uncertainty",
    "opinions": "Its opinion",
    "opinions_basis": "Based on",
    "additional_information": "Also stated",
    "note": "Note",
}


def _imo_number(given: object) -> str:
    """Seven digits. The last is that of the first six, weighted 7 down to 2 and summed."""
    found = re.fullmatch(r"(?:IMO\W*(?:No\W*)?)?([0-9]{7})", str(given).strip(), re.IGNORECASE)
    if found is None:
        raise InvalidValue("invalid_imo_number", "An IMO number has seven digits, such as 9074729.")
    number = found[1]
    if sum(int(digit) * (7 - place) for place, digit in enumerate(number[:6])) % 10 != int(number[6]):
        raise InvalidValue(
            "invalid_imo_number", f"The check digit of {number} is wrong: a digit was mistyped."
        )
    return number


ImoNumber = Annotated[str, BeforeValidator(_imo_number)]


class Particulars(Model):
    """What a report says besides its results. All of it is optional."""

    vessel: Text | None = None
    imo_number: ImoNumber | None = Field(None, description="The vessel's, with its check digit.")
    port: Text | None = Field(None, description="Where the fuel was bunkered.")
    supplier: Text | None = None
    delivery_date: Day | None = Field(None, description="Also serves as `date`, for dated limits.")
    delivery_note: Text | None = Field(None, description="The bunker delivery note's number.")
    quantity: Text | None = Field(None, description="As delivered, with its unit.")
    delivery: DeliveredFuel | None = Field(None, description="The note's figures and the price, for a claim.")
    contract_terms: ContractTerms | None = Field(
        None, description="This delivery's own, before any saved ones."
    )
    sample: Text | None = Field(None, description="The sample's number.")
    sample_description: Text | None = Field(None, description="What it is, and the state that it came in.")
    sampling_point: Text | None = Field(None, description="Such as the ship's manifold.")
    sampling_procedure: Text | None = Field(None, description="Such as continuous drip.")
    seal_numbers: Annotated[tuple[Text, ...], Field(max_length=20)] = ()
    laboratory: Text | None = None
    laboratory_address: Text | None = None
    accreditation: Text | None = Field(None, description="The laboratory's accrediting body and number.")
    title: Text | None = Field(None, description="The report's own, such as Test Report.")
    report_number: Text | None = None
    customer: Text | None = None
    customer_address: Text | None = None
    received_date: Day | None = Field(None, description="When the laboratory got the sample.")
    tested_date: Day | None = None
    authorised_by: Text | None = Field(None, description="The name and function of who signed the report.")
    relates_only_to_sample: bool | None = Field(
        None, description="Whether the report says so of its results."
    )
    note: Prose | None = None
    deviations: Prose | None = Field(
        None, description="From the test methods, and any special test conditions."
    )
    compliance_statement: Prose | None = Field(
        None, description="The laboratory's own. It changes no verdict."
    )
    uncertainty_statement: Prose | None = Field(None, description="The laboratory's, on its results.")
    opinions: Prose | None = Field(None, description="The laboratory's opinions and interpretations.")
    opinions_basis: Prose | None = Field(None, description="What those rest on.")
    additional_information: Prose | None = Field(
        None, description="Whatever a method or the customer calls for."
    )

    @model_validator(mode="after")
    def _dates_are_in_order(self) -> Self:
        given = [(name, day) for name in ("received_date", "tested_date") if (day := getattr(self, name))]
        if len(given) == 2 and given[0][1] > given[1][1]:
            raise InvalidValue(
                "invalid_date", "The sample was tested before it was received.", "/tested_date"
            )
        return self

    def labelled(self) -> list[tuple[str, object]]:
        """Those that a document prints."""
        given = [(label, getattr(self, name)) for name, label in _LABELS.items()]
        return [
            *given,
            ("Seals", ", ".join(self.seal_numbers)),
            *((label, getattr(self, name)) for name, label in _STATEMENTS.items()),
        ]
