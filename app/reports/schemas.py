import re
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from app.engine.notes import Caveat
from app.engine.zones import Verdict
from app.evaluations.answers import Evaluation
from app.evaluations.schemas import EvaluationRequest
from app.intake.grids import Unread
from app.intake.mappings.schemas import MappingUsed
from app.platform.errors import InvalidValue
from app.platform.fields import Answer, Day, Model, Prose, Text
from app.platform.problems import ProblemDocument

Grouping = Literal["supplier", "port", "vessel"]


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

    @model_validator(mode="after")
    def _dates_are_in_order(self) -> Self:
        given = [(name, day) for name in ("received_date", "tested_date") if (day := getattr(self, name))]
        if len(given) == 2 and given[0][1] > given[1][1]:
            raise InvalidValue(
                "invalid_date", "The sample was tested before it was received.", "/tested_date"
            )
        return self


class NewReport(Particulars, EvaluationRequest):
    """An evaluation request, with the report's particulars."""

    @model_validator(mode="after")
    def _has_one_day_of_delivery(self) -> Self:
        if self.date and self.delivery_date and self.date != self.delivery_date:
            raise InvalidValue(
                "invalid_date", "`date` and `delivery_date` are the same day: give one.", "/date"
            )
        return self


class Amendment(NewReport):
    """The whole report again, as the laboratory reissued it."""

    amendment_reason: Prose | None = None


class Omission(Answer):
    item: str = Field(description="Its letter in Appendix I of the CIMAC guideline.")
    detail: str
    fields: list[str] = Field(description="Where to give it.")
    only_where_relevant: bool


class Checklist(Answer):
    """The report against what ISO 17025 asks a test report to state. It never changes the verdict."""

    complete: bool
    missing: list[Omission]


class ReportSource(Answer):
    """The file that a report was read from."""

    name: str | None = Field(description="Known only if the file came in a form.")
    media_type: str
    size: int
    sha256: str
    kept: bool = Field(description="Whether `GET /v1/reports/{id}/file` gives it.")
    scanned: bool = Field(description="Whether the figures were read from a scan, and then confirmed.")
    mapping: MappingUsed | None = Field(description="The saved mapping that read it.")


class Report(Amendment):
    """A stored report. It reads the same for ever, but for `superseded_by`."""

    id: str
    created_at: datetime
    supersedes: str | None
    superseded_by: str | None
    import_id: str | None
    evaluation: Evaluation
    iso_17025: Checklist
    source: ReportSource | None = None


class ImportedReport(Answer):
    id: str | None
    sample: str | None
    row: int
    verdict: Verdict


class Import(Answer):
    """What a file held."""

    id: str | None = Field(description="List its reports with `import_id`. Null after a dry run.")
    reports: int
    meets: int
    fails: int
    undetermined: int
    incomplete: int
    items: list[ImportedReport] = Field(description="The first 1,000.")
    unread: list[Unread] = Field(description="The parts of the file that were not used; the first 1,000.")
    warnings: list[Caveat]


class ImportProgress(Answer):
    """One line of a streamed import. Only the last has a `result` or an `error`."""

    stage: Literal["checking", "storing", "done", "refused"]
    checked: int
    reports: int
    result: Import | None = None
    error: ProblemDocument | None = None


class ReportFilter(Model):
    vessel: Text | None = Field(None, description="Its name, whatever the case and spacing.")
    imo_number: ImoNumber | None = None
    supplier: Text | None = None
    port: Text | None = None
    verdict: Verdict | None = None
    from_date: Day | None = Field(
        None, description="Delivered on or after. An undated report goes by the day stored."
    )
    to_date: Day | None = Field(None, description="Delivered on or before.")
    import_id: Text | None = None
    include_superseded: bool = False


class Share(Answer):
    reports: int
    share: float


class Zones(Answer):
    """Each report counts once, in the zone of its worst finding."""

    clear: Share
    marginal: Share
    grey: Share
    beyond: Share
    none: Share = Field(description="Reports in which nothing had a margin.")


class Verdicts(Answer):
    meets: Share
    fails: Share
    undetermined: Share


class Trouble(Answer):
    characteristic: str
    grey: int
    beyond: int


class Quality(Answer):
    """The record of one supplier, port or vessel."""

    name: str | None = Field(description="Null for the reports that name none.")
    imo_number: str | None = Field(description="Of a vessel. Its reports that give none are counted apart.")
    reports: int
    zones: Zones
    verdicts: Verdicts
    characteristics: list[Trouble] = Field(description="The five most often grey or beyond.")
