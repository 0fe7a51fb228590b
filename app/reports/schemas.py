from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from app.engine.notes import Caveat
from app.engine.verdict.unread import DocumentKind
from app.engine.zones import Verdict
from app.evaluations.answers import Evaluation
from app.evaluations.particulars import ImoNumber as ImoNumber
from app.evaluations.particulars import Particulars as Particulars
from app.evaluations.schemas import EvaluationRequest
from app.intake.grids import Unread
from app.intake.mappings.schemas import MappingUsed
from app.platform.fields import Answer, Day, Model, Prose, Text
from app.platform.problems import ProblemDocument

Grouping = Literal["supplier", "port", "vessel"]
OnChange = Literal["flag", "amend", "store"]
Outcome = Literal["stored", "unchanged", "changed", "amended"]
_Value = Annotated[str, StringConstraints(max_length=500, pattern=r"^[^\x00-\x1f\x7f]*$")]
Metadata = Annotated[
    dict[Text, _Value], Field(max_length=50, json_schema_extra={"additionalProperties": {"type": "string"}})
]


class NewReport(EvaluationRequest):
    """An evaluation request, with the report's particulars."""

    external_id: Text | None = Field(
        None, description="Your own id for it. No two of your reports can share one."
    )
    metadata: Metadata = Field({}, description="Text of your own, which we keep and do not read.")


class Amendment(NewReport):
    """The whole report again, as the laboratory reissued it. It keeps its `external_id` and `metadata` unless given."""

    amendment_reason: Prose | None = None


class Omission(Answer):
    item: str = Field(description="Its letter in Appendix I of the CIMAC guideline.")
    detail: str
    fields: list[str] = Field(description="Where to give it.")
    only_where_relevant: bool


class Checklist(Answer):
    """The report against what ISO 17025 asks a test report to state. It never changes the verdict."""

    complete: bool
    missing: list[Omission] = Field(description="Of items a to k.")
    for_interpretation: list[Omission] = Field(
        [],
        description="What it lacks of items l to p, which are asked for only where the results need them. "
        "`only_where_relevant` is false where this report does. They have no bearing on `complete`.",
    )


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
    """A stored report. It reads the same for ever, but for `superseded_by`, `claim` and `disputes`."""

    id: str
    created_at: datetime
    supersedes: str | None
    superseded_by: str | None
    import_id: str | None
    evaluation: Evaluation
    iso_17025: Checklist
    source: ReportSource | None = None
    claim: str | None = Field(
        None, description="The claim on it. Like `disputes`, it moves on to an amendment."
    )
    disputes: list[str] = Field([], description="Those that were opened from its findings.")


class ReportSummary(Answer):
    """A stored report without its results and their working."""

    id: str
    external_id: str | None
    metadata: dict[str, str]
    created_at: datetime
    vessel: str | None
    imo_number: str | None
    port: str | None
    supplier: str | None
    delivery_date: date | None
    delivery_note: str | None
    sample: str | None
    report_number: str | None
    specification: str | None
    headline: str = Field(description="Show this, and not the bare `verdict`: it says if the law is broken.")
    verdict: Verdict
    complete: bool
    statutory: list[str] = Field(description="The characteristics that are past a limit of MARPOL or SOLAS.")
    summary: str
    supersedes: str | None
    superseded_by: str | None
    import_id: str | None
    claim: str | None
    disputes: list[str]


class ImportedReport(Answer):
    id: str | None = Field(description="Of the report that holds this row. Null if none does.")
    sample: str | None
    row: int
    verdict: Verdict
    external_id: str | None = None
    outcome: Outcome = Field(
        "stored",
        description="`changed`: you hold a report of this identity that differs, so this one was not stored.",
    )
    differs_from: str | None = Field(
        None, description="That report. For `unchanged`, any that has superseded it."
    )
    document_kind: DocumentKind = "analysis"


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
    stored: int = Field(0, description="Of the `reports`, those that were new.")
    unchanged: int = Field(0, description="Held already, and skipped.")
    changed: int = Field(0, description="Held with other contents, and not stored.")
    amended: int = Field(0, description="Held with other contents, and stored as amendments.")
    flagged: list[ImportedReport] = Field(
        [], description="The first 1,000 that are `changed`, or that repeat an earlier version."
    )


class ImportProgress(Answer):
    """One line of a streamed import. Only the last has a `result` or an `error`."""

    stage: Literal["checking", "storing", "done", "refused"]
    checked: int
    reports: int
    result: Import | None = None
    error: ProblemDocument | None = None


class ReportFilter(Model):
    search: Text | None = Field(
        None, description="Words that are each part of a name or a number on the report."
    )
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
    external_id: Text | None = None
    sample: Text | None = Field(None, description="Its number, whatever the case and spacing.")
    report_number: Text | None = None
    delivery_note: Text | None = None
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


class ClaimedMoney(Answer):
    """The claims in one currency."""

    currency: str
    claimed: str = Field(description="In claims of which notice was given, or that recovered anything.")
    recovered: str


class Quality(Answer):
    """The record of one supplier, port or vessel."""

    name: str | None = Field(description="Null for the reports that name none.")
    imo_number: str | None = Field(description="Of a vessel. Its reports that give none are counted apart.")
    reports: int
    zones: Zones
    verdicts: Verdicts
    characteristics: list[Trouble] = Field(description="The five most often grey or beyond.")
    claims: int = 0
    money: list[ClaimedMoney] = Field([], description="For each currency: money is never converted.")
