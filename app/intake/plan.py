"""The plan: every choice about how one file is read, as JSON that a caller can correct."""

from dataclasses import dataclass, field
from hashlib import sha256
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from app.engine.verdict.unread import DocumentKind
from app.intake.grids import MOST_COLUMNS, Split
from app.intake.reasons import CellText, Why, code_of, detected
from app.platform.fields import Text

__all__ = [
    "KINDS_IN_WORDS",
    "AddedResult",
    "AsideKind",
    "ColumnPlan",
    "Correction",
    "DateOrder",
    "DecimalMark",
    "DocumentKind",
    "DocumentPlan",
    "LinePlan",
    "OrderPlan",
    "Orientation",
    "Plan",
    "Purpose",
    "Role",
    "RowAside",
    "RowRange",
    "Section",
    "StatedResult",
    "StatedText",
    "TablePlan",
    "is_as_detected",
    "taken_as",
]

DateOrder = Literal["dmy", "mdy"]
DecimalMark = Literal["point", "comma"]
Orientation = Literal["long", "wide", "by_sample"]
Purpose = Literal["results", "limits", "history", "delivery_note", "advice", "no_analysis", "ignore"]
Role = Literal[
    "characteristic",
    "value",
    "sign",
    "unit",
    "method",
    "condition",
    "limit",
    "min",
    "max",
    "particular",
    "comparison",
    "ignore",
    "unknown",
]
KINDS_IN_WORDS: dict[DocumentKind, str] = {
    "analysis": "an analysis of the ship's sample",
    "certificate": "the supplier's certificate",
    "delivery_note": "a delivery note",
}
AsideKind = Literal["result", "units", "remark", "note", "delivery_note", "history", "advice", "ignore"]
ColumnNumber = Annotated[int, Field(ge=0, lt=MOST_COLUMNS, description="From 0.")]
RowNumber = Annotated[int, Field(ge=0, le=10**9)]


class _Editable(BaseModel):
    model_config = ConfigDict(extra="forbid")


def taken_as(purpose: Purpose, code: str, reason: str) -> Why:
    """Why a table has its purpose."""
    return detected(code, f"Taken as {purpose}: {reason}", purpose)


class ColumnPlan(_Editable):
    """What one column of a table holds."""

    column: ColumnNumber
    heading: CellText = ""
    role: Role = Field(description="`comparison` and `ignore` are not read. `unknown` is reported.")
    group: int = Field(
        0, description="Columns that make one line share it: a half of a page, or a wide table's result."
    )
    characteristic: CellText | None = Field(None, description="Of a wide table's `value`.")
    unit: CellText | None = Field(None, description="Of every `value` in the column.")
    method: CellText | None = Field(None, description="Of every `value` in the column.")
    limit: CellText | None = Field(None, description="One that is printed in or beneath a wide heading.")
    sample: CellText | None = Field(
        None, description="Of a `value` or a limit, where each sample has a column."
    )
    particulars: Annotated[dict[CellText, CellText], Field(max_length=50)] = Field(
        default_factory=dict, description="Those of its `sample` alone, from the rows above the heading."
    )
    field: CellText | None = Field(
        None, description="Of a `particular`, such as `sample`. `delivery_density` marks the note's figures."
    )
    why: Why | None = None


@dataclass(slots=True)
class RowRange:
    first: RowNumber
    last: RowNumber


class TablePlan(_Editable):
    """One table. A heading that is repeated further down continues it."""

    part: CellText = Field("", description="Its sheet or attachment.")
    orientation: Orientation = Field(
        description="`long`: a row for each result. `wide`: a row for each sample or laboratory. "
        "`by_sample`: a row for each characteristic, and a column for each sample."
    )
    purpose: Purpose = Field("results", description="Only `results` and `limits` are read.")
    columns: Annotated[list[ColumnPlan], Field(min_length=1, max_length=MOST_COLUMNS)]
    heading_rows: list[RowNumber] = Field(default_factory=list)
    rows: list[RowRange] | None = Field(None, description="Null to have them found beneath the headings.")
    repeats: bool = Field(False, description="Whether several values on a line are repeats of one test.")
    extends: bool = Field(False, description="Whether a wide table adds to the samples of the one above.")
    why: Why | None = None

    def with_role(self, *roles: Role) -> list[ColumnPlan]:
        return [column for column in self.columns if column.role in roles]

    @property
    def has_a_chosen_purpose(self) -> bool:
        """Whether a person set the purpose, rather than a title or the want of one."""
        if self.why is None:
            return self.purpose != "results"
        return self.why.chose != self.purpose

    def for_any_file(self) -> "TablePlan":
        """The table without its rows, and without what those said of its columns."""
        columns = [
            each.model_copy(update={"limit": None, "particulars": {}})
            if code_of(each.why) != "from_another_row"
            else each.model_copy(update=dict.fromkeys(("characteristic", "unit", "method", "limit")))
            for each in self.columns
        ]
        return self.model_copy(update={"rows": None, "heading_rows": [], "part": "", "columns": columns})

    @property
    def fields(self) -> dict[int, str]:
        return {each.column: each.field for each in self.with_role("particular") if each.field}


@dataclass(frozen=True, slots=True)
class StatedText:
    """A particular as the file gives it."""

    text: CellText
    part: CellText = ""
    row: RowNumber = 0
    column: ColumnNumber | None = None
    why: Why | None = None


@dataclass(frozen=True, slots=True)
class StatedResult:
    """A figure that stands beside its name, and in no table, as on a delivery note."""

    name: CellText
    value: CellText
    unit: CellText | None = None
    method: CellText | None = None
    row: RowNumber = 0
    column: ColumnNumber = 0


@dataclass(slots=True)
class Section:
    """The particulars that hold from one row on, until the next section."""

    part: CellText
    first_row: RowNumber
    particulars: dict[str, StatedText] = field(default_factory=dict)
    results: Annotated[list[StatedResult], Field(max_length=200)] = field(default_factory=list)


class DocumentPlan(_Editable):
    """One document of a file. It runs from its first row to the next document, or to the end of its part."""

    kind: DocumentKind | Literal["none"] = Field(
        description="`none` holds no results of a fuel, and is not read."
    )
    part: CellText = ""
    first_row: RowNumber = 0
    why: Why | None = None

    @property
    def is_in_doubt(self) -> bool:
        """Whether nothing, and nobody, has settled whose results it holds."""
        return self.why is not None and (self.why.code, self.why.chose) == ("in_doubt", self.kind)


class LinePlan(_Editable):
    """What the lines with one name are. What it leaves null is as the file has it."""

    name: CellText = Field(description="As the file gives it.")
    characteristic: CellText | None = None
    unit: CellText | None = None
    method: CellText | None = None
    why: Why | None = None

    @property
    def choice(self) -> str:
        return "; ".join(filter(None, (self.characteristic, self.unit, self.method)))[:500]


class AddedResult(_Editable):
    """A result that you read from the file yourself. It replaces any that we read for the same test."""

    characteristic: Text
    value: Text
    unit: Text | None = None
    method: Text | None = None
    report: int = Field(0, ge=0, description="Which of the file's reports it belongs to, from 0.")


class OrderPlan(_Editable):
    """What the reports are judged against whose titles and labels say the same of the order."""

    says: CellText
    specification: CellText | None = Field(
        None, description="Null to judge by the printed limits, or the query's."
    )
    other_editions: Annotated[list[CellText], Field(max_length=10)] = Field(
        default_factory=list,
        description="Specifications that it may be instead. A verdict must hold for them all.",
    )
    sulphur: Annotated[str, StringConstraints(pattern=r"^[0-4]([.,][0-9]{1,4})?$")] | None = Field(
        None, description="The most that was ordered, in % m/m, such as 0.50."
    )
    why: Why | None = None

    @property
    def choice(self) -> str:
        return "; ".join(filter(None, (self.specification, *self.other_editions, self.sulphur)))[:500]


@dataclass(frozen=True, slots=True)
class RowAside:
    """What a row outside every table holds, or the cells of it that are no particulars."""

    part: CellText
    row: RowNumber
    kind: Annotated[
        AsideKind,
        Field(
            description="A `result`, or a note on `units`, keeps every report from being complete. "
            "So does a `remark` on a file's only report, if the figure in it is past a limit."
        ),
    ]
    text: CellText = ""


@dataclass(frozen=True, slots=True)
class Correction:
    """Text to read in place of a cell's."""

    row: RowNumber
    column: ColumnNumber
    text: CellText
    part: CellText = ""


class Plan(_Editable):
    """How a file is read. What you state is obeyed, and what you leave out is proposed."""

    file: Text | None = Field(
        None, description="The SHA-256 of the file that it is for. For any other, it serves as a mapping."
    )
    laboratory: Text | None = Field(
        None, description="A mapping is not applied to a file that names another."
    )
    confirmed: bool = Field(False, description="Set it once a scan's figures are checked against the page.")
    names: Annotated[dict[Text, Text], Field(max_length=500)] = Field(
        default_factory=dict, description="What the file's own headings, labels and names mean."
    )
    ignore: Annotated[list[Text], Field(max_length=500)] = Field(
        default_factory=list, description="Headings and names that are not results."
    )
    particulars: Annotated[dict[Text, Text], Field(max_length=50)] = Field(
        default_factory=dict, description="Your own, such as `grade` or `date`. They replace the file's."
    )
    corrections: Annotated[list[Correction], Field(max_length=1000)] = Field(default_factory=list)
    parts: list[CellText] | None = Field(None, description="The sheets or attachments to read.")
    use_hidden: bool = Field(False, description="Whether to read hidden sheets, rows and columns.")
    encoding: Text | None = None
    split: Split | None = Field(None, description="What parts the cells of a text file.")
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    dotted_date_order: DateOrder | None = Field(None, description="For dates such as 03.04.2026.")
    reasons: dict[str, Why] = Field(default_factory=dict, description="For the choices above, by name.")
    headings: Annotated[list[CellText], Field(max_length=MOST_COLUMNS)] | None = Field(
        None, description="To use in place of the file's, from the left. `-` skips a column."
    )
    tables: Annotated[list[TablePlan], Field(max_length=200)] = Field(
        default_factory=list, description="If any has `rows`, no other table is looked for."
    )
    sections: list[Section] | None = None
    asides: list[RowAside] = Field(default_factory=list)
    documents: Annotated[list[DocumentPlan], Field(max_length=500)] = Field(default_factory=list)
    lines: Annotated[list[LinePlan], Field(max_length=500)] = Field(
        default_factory=list,
        description="Lines that were known by evidence, and those whose unit or method you give.",
    )
    results: Annotated[list[AddedResult], Field(max_length=200)] = Field(default_factory=list)
    orders: Annotated[list[OrderPlan], Field(max_length=200)] = Field(default_factory=list)

    def document_at(self, part: str, row: int) -> DocumentPlan | None:
        own = [each for each in self.documents if each.part == part]
        return max(
            (e for e in own if e.first_row <= row), key=lambda e: e.first_row, default=next(iter(own), None)
        )

    def is_stated(self, name: str) -> bool:
        """Whether a person made this choice. One that we detected may be wrong, and is guarded."""
        why = self.reasons.get(name)
        return getattr(self, name) is not None and (why is None or why.origin != "detected")

    def choice_of(self, name: str) -> str:
        """A digest of one field, by which a later change to it can be told."""
        return sha256(self.model_dump_json(include={name}).encode()).hexdigest()[:16]

    def without_guesses(self) -> "Plan":
        """The plan without what is still as we detected it, so that this follows a change to anything else."""
        whole = [
            name
            for name in ("sections", "parts", "tables")
            if name in self.reasons and self.reasons[name].chose == self.choice_of(name)
        ]
        entries = {
            name: [e for e in getattr(self, name) if not is_as_detected(e)] for name in ("lines", "orders")
        }
        return self.model_copy(update={name: [] if name == "tables" else None for name in whole} | entries)

    def for_any_file(self) -> "Plan":
        """The plan without what holds only for the file that it was made for."""
        tables = [
            table.for_any_file() for table in self.tables if any(column.heading for column in table.columns)
        ]
        kept = {"laboratory", "names", "ignore", "use_hidden", "headings"} | {
            name for name in ("encoding", "decimal", "date_order") if self.is_stated(name)
        }
        lines = [each for each in self.lines if not is_as_detected(each)]
        return Plan.model_construct(
            **{name: getattr(self, name) for name in kept}, tables=tables, lines=lines
        )


def is_as_detected(entry: LinePlan | OrderPlan) -> bool:
    """Whether an entry is still our own guess. Such a one is made afresh each time that the file is read."""
    return entry.why is not None and (entry.why.origin, entry.why.chose) == ("detected", entry.choice)
