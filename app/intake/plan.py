"""The plan: every choice about how one file is read, as JSON that a caller can correct."""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

from app.intake.grids import MOST_COLUMNS, Place, Split
from app.platform.fields import Text

__all__ = [
    "FROM_ANOTHER_ROW",
    "AsideKind",
    "ColumnPlan",
    "Correction",
    "DateOrder",
    "DecimalMark",
    "Orientation",
    "Plan",
    "PlanEdit",
    "Purpose",
    "Question",
    "QuestionOption",
    "Role",
    "RowAside",
    "RowRange",
    "Section",
    "StatedText",
    "TablePlan",
    "Why",
    "detected",
    "option",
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
AsideKind = Literal["result", "units", "remark", "note", "delivery_note", "history", "advice", "ignore"]
CellText = Annotated[str, StringConstraints(max_length=500, pattern=r"^[^\x00-\x1f\x7f]*$")]
ColumnNumber = Annotated[int, Field(ge=0, lt=MOST_COLUMNS, description="From 0.")]
RowNumber = Annotated[int, Field(ge=0, le=10**9)]


class _Editable(BaseModel):
    model_config = ConfigDict(extra="forbid")


@dataclass(frozen=True, slots=True)
class Why:
    """Where a choice came from, and the reason for it."""

    origin: Literal["detected", "caller", "mapping"]
    reason: CellText = ""


def detected(reason: str) -> Why:
    return Why("detected", reason[:500])


def taken_as(purpose: Purpose, reason: str) -> Why:
    """Why a table has its purpose. The purpose is named, so that a caller's change to it can be told."""
    return detected(f"Taken as {purpose}: {reason}")


FROM_ANOTHER_ROW = detected("By its heading, with the unit or method from another row of it.")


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
    sample: CellText | None = Field(None, description="Of a `value`, where each sample has a column.")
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
        return not self.why.reason.startswith(f"Taken as {self.purpose}:")

    def for_any_file(self) -> "TablePlan":
        """The table without its rows, and without what those said of its columns."""
        columns = [
            each.model_copy(update={"limit": None})
            if each.why != FROM_ANOTHER_ROW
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


@dataclass(slots=True)
class Section:
    """The particulars that hold from one row on, until the next section."""

    part: CellText
    first_row: RowNumber
    particulars: dict[str, StatedText] = field(default_factory=dict)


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

    def is_stated(self, name: str) -> bool:
        """Whether a person made this choice. One that we detected may be wrong, and is guarded."""
        why = self.reasons.get(name)
        return getattr(self, name) is not None and (why is None or why.origin != "detected")

    def for_any_file(self) -> "Plan":
        """The plan without what holds only for the file that it was made for."""
        tables = [
            table.for_any_file() for table in self.tables if any(column.heading for column in table.columns)
        ]
        kept = {"laboratory", "names", "ignore", "use_hidden", "headings"} | {
            name for name in ("encoding", "decimal", "date_order") if self.is_stated(name)
        }
        return Plan.model_construct(**{name: getattr(self, name) for name in kept}, tables=tables)


@dataclass(frozen=True, slots=True)
class PlanEdit:
    pointer: Annotated[str, Field(description="A JSON pointer into the plan. A final `-` adds to a list.")]
    value: Any


@dataclass(frozen=True, slots=True)
class QuestionOption:
    label: str
    edits: tuple[PlanEdit, ...]


def option(label: str, *path: str | int, value: Any) -> QuestionOption:
    """An answer that sets one value in the plan."""
    pointer = "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)
    return QuestionOption(label, (PlanEdit(pointer, value),))


@dataclass(frozen=True, slots=True)
class Question:
    """A doubt about a file. To answer it, make one option's edits and send the file again with the plan."""

    code: str
    detail: str
    place: Place | None = None
    options: tuple[QuestionOption, ...] = ()
