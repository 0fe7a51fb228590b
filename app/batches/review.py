"""Showing how a file is read, without judging it: its plan, the open questions, and each value's place."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Literal

from pydantic import Field

from app.batches.schemas import BatchOptions, delivery_of, particulars_of
from app.batches.service import Batch, no_reports, open_batch, plan_of
from app.catalogue.index import Catalogue
from app.contract_terms.applying import NONE_SAVED, SavedTerms
from app.engine.notes import Caveat
from app.evaluations.schemas import BareRequest
from app.files.uploads import Upload
from app.intake.extract.drafts import Draft, Line
from app.intake.extract.rounds import entries_of
from app.intake.grids import Grid, Place, Unread, text_of
from app.intake.mappings.schemas import Mapping, MappingUsed
from app.intake.plan import DocumentKind, OrderPlan, Plan
from app.intake.propose.parts import Undecided
from app.intake.propose.round_tables import RoundTables
from app.intake.questions import Question
from app.intake.reading import FileRead, read_file
from app.intake.requests.order import OpenQuestion
from app.intake.sources.parts import Part
from app.intake.tags.vocabulary import Vocabulary
from app.platform.fields import Answer
from app.platform.problems import Problem

__all__ = ["FileKind", "FileReading", "ReportRead", "ValueRead", "review_file"]

FileKind = Literal["reports", "round"]
_FIRST_REPORTS, _FIRST_ROWS, _MOST_QUESTIONS = 20, 300, 100
_MOST_PICTURES = 6
_MOST_POSITIONS = 1000
"""Sections and ranges of rows. A plan with more is shown without them, and they are found again."""


class ValueRead(Answer):
    """One result as it was read."""

    name: str = Field(description="As the file gives it, or as the plan's `names` changed it.")
    characteristic: str | None = Field(description="Its id. Null if the name could mean several.")
    value: str
    unit: str | None
    method: str | None
    printed_limits: list[str]
    place: Place


class ParticularRead(Answer):
    field: str
    text: str
    place: Place | None = Field(description="Null for one that you gave, or that a cover or a heading gives.")


class ReportRead(Answer):
    """One report of a file, or one laboratory's entry in a round."""

    sample: str | None
    row: int
    specification: str | None = Field(
        None, description="What it would be judged against, if that is settled."
    )
    particulars: dict[str, str | list[str] | None] = Field(description="With a stored report's field names.")
    delivery: dict[str, str] | None = Field(None, description="As a stored report's.")
    stated: list[ParticularRead] = Field(description="Each particular as the file words it, with its place.")
    results: list[ValueRead]
    unread: list[Unread] = Field(default_factory=list)
    document_kind: DocumentKind | None = Field(None, description="Null for an entry in a round.")


class RowRead(Answer):
    part: str
    row: int
    page: int | None
    cells: list[str]


class PagePicture(Answer):
    """A page as it was read. The `box` of a place is in shares of its width and height."""

    part: str
    page: int
    width: int
    height: int
    url: str = Field(description="A `data:` URL.")


class FileReading(Answer):
    """How a file is read. To correct that, edit `plan` and send the file again with it."""

    plan: Plan
    questions: list[Question]
    mapping: MappingUsed | None = Field(None, description="The saved mapping that was applied.")
    report_count: int = 0
    reports: list[ReportRead] = Field([], description="The first 20.")
    rows: list[RowRead] = Field(description="The first 300, as the plan numbers their rows and columns.")
    unread: list[Unread] = Field([], description="What belongs to no report and was not used.")
    warnings: list[Caveat] = Field(default_factory=list)
    pictures: list[PagePicture] = Field(
        [], description="If asked for: up to six pages, those with results first."
    )


def review_file(
    catalogue: Catalogue,
    upload: Upload,
    options: BatchOptions,
    mappings: Sequence[Mapping],
    kind: FileKind,
    saved: SavedTerms = NONE_SAVED,
    pictures: bool = False,
) -> FileReading:
    reading, parts = _reviewed(catalogue, upload, options, mappings, kind, saved)
    reading.pictures = list(_pictures(reading, parts)) if pictures else []
    return reading


def _pictures(reading: FileReading, parts: Sequence[Part]) -> Iterator[PagePicture]:
    places: list[Place | RowRead] = [
        *(each.place for report in reading.reports for each in report.results),
        *reading.rows,
    ]
    wanted = list(dict.fromkeys((each.part, each.page) for each in places if each.page))[:_MOST_PICTURES]
    for part in parts if wanted else parts[:_MOST_PICTURES]:  # a page with no text can still be typed from
        pages = sorted(page for name, page in wanted if name == part.name) if wanted else [1]
        if pages and part.content.draw:
            yield from (PagePicture(part=part.name, **each) for each in part.content.draw(pages))


def _reviewed(
    catalogue: Catalogue,
    upload: Upload,
    options: BatchOptions,
    mappings: Sequence[Mapping],
    kind: FileKind,
    saved: SavedTerms,
) -> tuple[FileReading, Sequence[Part]]:
    try:
        if kind == "round":
            return _of_a_round(catalogue, upload, options, mappings)
        batch = open_batch(catalogue, upload, options, mappings, saved)
    except Undecided as undecided:
        rows = _rows(trial.grid for trial in undecided.shown)
        plan = plan_of(upload, options)
        if len(undecided.shown) == 1:  # so that the rows are numbered alike when the plan comes back
            [shown] = undecided.shown
            plan.split, plan.parts = (
                plan.split or shown.grid.split,
                plan.parts or ([shown.part.name] if shown.part.name else None),
            )
        reading = FileReading(plan=plan, questions=[undecided.question], rows=rows)
        return reading, [trial.part for trial in undecided.shown]
    assert batch.file
    questions = list(batch.file.proposal.questions)
    orders: dict[str, OrderPlan] = {}
    reports = [_report(batch, draft, questions, orders) for draft in islice(batch.drafts, _FIRST_REPORTS)]
    batch.file.proposal.plan.orders += orders.values()
    if not batch.count:
        questions.append(Question("no_reports", no_reports(batch.file).detail))
    return _reading(batch.file, batch.count, reports, questions, list(batch.unread)), batch.file.parts


def _reading(
    file: FileRead, count: int, reports: list[ReportRead], questions: list[Question], unread: list[Unread]
) -> FileReading:
    plan = file.proposal.plan
    if len(plan.sections or ()) + sum(len(table.rows or ()) for table in plan.tables) > _MOST_POSITIONS:
        plan = plan.model_copy(update={"tables": plan.for_any_file().tables, "sections": None})
    distinct = {(question.code, question.detail): question for question in questions}
    return FileReading(
        plan=plan,
        questions=list(distinct.values())[:_MOST_QUESTIONS],
        mapping=file.mapping,
        report_count=count,
        reports=reports,
        rows=_rows(file.proposal.grids),
        unread=unread,
        warnings=file.proposal.warnings,
    )


def _rows(grids: Iterable[Grid]) -> list[RowRead]:
    rows = (
        RowRead(
            part=grid.part, row=number, page=grid.pages.get(number), cells=[text_of(e)[:500] for e in cells]
        )
        for grid in grids
        for number, cells in grid.rows()
    )
    return list(islice(rows, _FIRST_ROWS))


def _report(
    batch: Batch, draft: Draft, questions: list[Question], orders: dict[str, OrderPlan]
) -> ReportRead:
    """Making its request settles which lines are usable. Whatever would refuse it becomes a question."""
    specification, refusal, catalogue = None, None, batch.catalogue
    try:
        built = batch.built(draft, BareRequest)
        request, order = built.request, built.order(draft, catalogue)
        if order:
            orders.setdefault(order.says, order)
        specification = request.specification and catalogue.specification(request.specification, "").name
    except Problem as problem:
        refusal = problem
    limited = (
        {each.characteristic for each in catalogue.specification(specification, "").limits}
        if specification
        else set()
    )
    questions += [*draft.doubts, *draft.questions, *(_as_questions(draft, refusal) if refusal else ())]
    stated = [
        ParticularRead(field=name, text=each.text, place=each.place) for name, each in draft.stated.items()
    ]
    return ReportRead(
        sample=draft.sample,
        row=draft.row,
        specification=specification or draft.transcript.title,
        particulars=particulars_of(draft),
        delivery=delivery_of(draft),
        stated=stated,
        results=[_value(catalogue, line, limited) for line in draft.lines],
        unread=draft.unread,
        document_kind=draft.transcript.kind,
    )


def _as_questions(draft: Draft, refusal: Problem) -> Iterator[Question]:
    grade = draft.stated.get("grade")
    if isinstance(refusal, OpenQuestion):
        yield replace(refusal.question, place=grade.place if grade else None)
    else:
        asked = {question.code for question in draft.questions}
        yield from (Question(e.code, e.detail) for e in draft.located(refusal).errors if e.code not in asked)
    if refusal.errors[0].pointer in ("/grade", "/specification"):  # its lines were never looked at
        missed = (each for each in draft.unread if each.looks_like_result)
        yield from (
            Question("unread_result", f"At {e.place}: {e.text} was not read. {e.reason}", e.at)
            for e in missed
        )


def _value(catalogue: Catalogue, line: Line, limited: set[str]) -> ValueRead:
    ids = [each.characteristic.id for each in catalogue.meanings(line.name.name)]
    ids = [id for id in ids if id in limited] if len(ids) > 1 else ids
    return ValueRead(
        name=line.said or line.name.name,
        characteristic=ids[0] if len(ids) == 1 else None,
        value=line.text,
        unit=line.name.unit,
        method=line.name.method,
        printed_limits=[
            f"{e.role} {e.text}".removeprefix("limit ") for e in line.printed if e.role != "ignore"
        ],
        place=line.grid.place(line.row, line.column),
    )


def _of_a_round(
    catalogue: Catalogue, upload: Upload, options: BatchOptions, mappings: Sequence[Mapping]
) -> tuple[FileReading, Sequence[Part]]:
    def detectors(vocabulary: Vocabulary) -> RoundTables:
        return RoundTables(vocabulary, lambda heading: bool(vocabulary.ids(heading)), ())

    file = read_file(catalogue, upload, plan_of(upload, options), detectors, mappings, options.mapping)
    reports = []
    for entry in islice(entries_of(file.records), _FIRST_REPORTS) if file.records else ():
        assert entry.grid
        places = {name: entry.grid.place(entry.row, column) for name, column in (entry.columns or {}).items()}
        texts = {name: str(text) for name, text in entry.fields.items() if name != "value"}
        value = ValueRead(
            name=texts["laboratory"],
            characteristic=None,
            value=entry.fields["value"],
            unit=texts.get("unit"),
            method=texts.get("method"),
            printed_limits=[],
            place=places.get("value") or entry.grid.place(entry.row),
        )
        stated = [
            ParticularRead(field=name, text=text, place=places.get(name)) for name, text in texts.items()
        ]
        reports.append(
            ReportRead(
                sample=texts.get("sample"),
                row=entry.row,
                particulars=dict(texts),
                stated=stated,
                results=[value],
            )
        )
    return _reading(file, len(file.records or ()), reports, file.proposal.questions, file.unread), file.parts
