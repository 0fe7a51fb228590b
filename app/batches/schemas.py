import re
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import Field

from app.engine.verdict.unread import DocumentKind
from app.evaluations.answers import Evaluation
from app.evaluations.schemas import Circumstances
from app.files.uploads import FileOptions
from app.intake.extract.drafts import Draft
from app.intake.grids import Unread
from app.intake.plan import DateOrder
from app.intake.tags.labels import FIELDS
from app.platform.bodies import parse_json
from app.platform.fields import Prose, Text
from app.platform.problems import ProblemDocument, invalid, quoted


class Ordered(Circumstances):
    specification: Text | None = Field(None, description="For reports that name no grade of their own.")
    edition: Text | None = Field(None, description="Such as `ISO 8217:2017`, for grades named without one.")
    limits: Prose | None = Field(None, description="Such as `sulphur<=0.50; flash_point>=62`, or as JSON.")
    limits_from: Literal["specification", "report"] = Field(
        "specification", description="`report` judges by the limits that the laboratory printed."
    )


class ReadingOptions(FileOptions):
    """How to read a file of reports."""

    date_order: DateOrder | None = Field(None, description="If 03/04/2026 is unclear: day or month first.")
    ignore: Prose | None = Field(None, description="Headings or rows that are not results, with semicolons.")


class BatchOptions(ReadingOptions, Ordered):
    """An evaluation's options, for every report that does not give its own; and how to read the file."""

    def defaults(self) -> dict[str, Any]:
        """As fields of an evaluation request."""
        given = {name: getattr(self, name) for name in (*Circumstances.model_fields, "specification")}
        return {name: value for name, value in given.items() if value} | {
            "limits": _limits(self.limits or "")
        }


def _limits(text: str) -> Any:
    if text.startswith("["):
        return parse_json(text)
    limits = []
    for each in filter(str.strip, text.split(";")):
        found = re.fullmatch(r"([^<>]+)([<>])=([^<>]+)", each)
        if found is None:
            raise invalid("invalid_limit", "/query/limits", f"Write {quoted(each)} like `sulphur<=0.50`.")
        limits.append({"characteristic": found[1], "max" if found[2] == "<" else "min": found[3]})
    return limits


_UNREAD = Field(description="What was not used. The first report also lists what belongs to no report.")
_KIND = Field(description="A certificate is judged as the supplier's result. A delivery note never meets.")
_ALWAYS = ("vessel", "imo_number", "supplier", "port", "delivery_date")
_STORED = FIELDS - {"grade", "specification", *Circumstances.model_fields}
Particulars = dict[str, str | list[str] | None]


def particulars_of(draft: Draft) -> Particulars:
    """A draft's particulars, with a stored report's field names. The five main ones are null if not stated."""
    given = {"delivery_date": draft.body.get("delivery_date") or draft.body.get("date")}
    given |= {name: value for name, value in draft.body.items() if name in _STORED}
    if isinstance(imo := given.get("imo_number"), str):
        given["imo_number"] = re.sub(r"^\D*(?=[0-9]{7}$)", "", imo)
    return dict.fromkeys(_ALWAYS) | {
        name: list(map(_text, value)) if isinstance(value, list) else _text(value)
        for name, value in given.items()
        if value is not None
    }


def delivery_of(draft: Draft) -> dict[str, str] | None:
    """What a table says of the delivery, as a stored report's `delivery`."""
    return draft.body.get("delivery") if draft.grid else None


def _text(value: object) -> str:
    return str(value)[:200].encode(errors="replace").decode()


@dataclass(slots=True)
class JudgedReport(Evaluation):
    """One line of a batch's answer."""

    sample: str | None
    row: Annotated[int, Field(description="Where the report starts in the file.")]
    unread: Annotated[list[Unread], _UNREAD]
    particulars: Particulars = field(default_factory=dict)
    delivery: dict[str, str] | None = field(default=None, kw_only=True)
    document_kind: Annotated[DocumentKind, _KIND] = field(default="analysis", kw_only=True)


@dataclass(slots=True)
class RefusedReport:
    """The line for a report that could not be judged."""

    sample: str | None
    row: int
    unread: Annotated[list[Unread], _UNREAD]
    error: ProblemDocument
    verdict: None = None
    particulars: Particulars = field(default_factory=dict)
    document_kind: Annotated[DocumentKind, _KIND] = "analysis"
