"""Each record of a file as the draft of a report."""

from collections.abc import Iterator, Sequence

from app.engine.notes import Caveat, in_sentence, listed
from app.intake.extract.delivery import take_delivery
from app.intake.extract.drafts import Draft, Line, Stated
from app.intake.extract.guards import Guards
from app.intake.extract.lines import Lines
from app.intake.extract.particulars import Particulars
from app.intake.extract.records import Records
from app.intake.grids import Grid, Unread
from app.intake.plan import AddedResult, Plan
from app.intake.questions import Question, option
from app.intake.tags.labels import GRADES, NOTE_FIGURES, OF_THE_DELIVERY
from app.intake.tags.vocabulary import Vocabulary
from app.platform.problems import invalid, quoted
from app.spelling.names import LineName

__all__ = ["drafts_of"]

_GRADE_ASSUMED = Caveat(
    "grade_assumed", "Other reports in the file name a grade. This one does not, so yours was used."
)
_WEIGHED_LATER = ("comment", "picture", "struck", "invisible", "unopened", "amendment", "reply")
_FROM_A_SCAN = "The figures were read from a scan, where a digit can be misread."
_CHECK_THE_SCAN = Question(
    "read_from_scan",
    f"{_FROM_A_SCAN} Check each against the page, then set `confirmed` in the plan.",
    options=(option("I have checked every figure", "confirmed", value=True),),
)


def drafts_of(
    records: Records,
    plan: Plan,
    grids: list[Grid],
    vocabulary: Vocabulary,
    unread: Sequence[Unread],
    doubts: Sequence[Question],
) -> Iterator[Draft]:
    """What is `unread` outside the tables could belong to any report, and `doubts` bear on every one."""
    strays = [each for each in unread if each.looks_like_result]
    unweighed = [e for e in unread if e.code in _WEIGHED_LATER or (e.code == "remark" and len(records) == 1)]
    if any(each.report >= len(records) for each in plan.results):
        raise invalid(
            "invalid_value", "/plan/results", f"The file has {len(records)} reports, numbered from 0."
        )
    for place, added in enumerate(plan.results):
        if vocabulary.line(added.characteristic) is None:
            vocabulary.catalogue.meaning(added.characteristic, f"/plan/results/{place}/characteristic")
    lines, guards = Lines(vocabulary, records.numbers), Guards(vocabulary, plan.confirmed)
    particulars = Particulars(plan, grids)
    fields = [
        *(table.fields.values() for table in plan.tables),
        *(column.particulars for table in plan.tables for column in table.columns),
        *(e.particulars for e in plan.sections or ()),
    ]
    names_grades = any(not GRADES.isdisjoint(each) for each in fields)
    tells_of_delivery = bool(plan.particulars) or any(table.shape.of_the_note for table in records.tables)
    tells_of_delivery |= any(name in each for each in fields for name in ("quantity", *OF_THE_DELIVERY))

    is_scanned = any(grid.scanned_rows for grid in grids)

    def drafts() -> Iterator[Draft]:
        for place, record in enumerate(records):
            grid = record.grid
            draft = Draft(
                record.first_row, grid=grid, unread=list(strays), unweighed=unweighed, doubts=list(doubts)
            )
            if (
                document := plan.document_at(grid.part, record.section.first_row)
            ) and document.kind != "none":
                draft.transcript.kind, draft.transcript.is_kind_in_doubt = document.kind, document.is_in_doubt
            for table, row in (*record.rows, *record.limits):
                lines.take(draft, table, row, record.sample)
            for stated in record.section.results:
                lines.take_stated(draft, grid, stated)
            if plan.results:
                _add(draft, grid, vocabulary, [each for each in plan.results if each.report == place])
            if plan.corrections:
                _tell_of_corrections(draft)
            guards.apply(draft, record)
            particulars.take(draft, record)
            if tells_of_delivery:
                take_delivery(draft, record, vocabulary, records.numbers)
            if names_grades and GRADES.isdisjoint(draft.stated):
                draft.warnings.append(_GRADE_ASSUMED)
            if is_scanned and any(line.row in line.grid.scanned_rows for line in draft.lines):
                _mark_as_scanned(draft, plan.confirmed)
            yield draft

    return drafts()


def _add(draft: Draft, grid: Grid, vocabulary: Vocabulary, results: list[AddedResult]) -> None:
    """Put the caller's own results in place of whatever was read, or not read, for the same tests."""
    for each in results:
        name = vocabulary.line(each.characteristic) or LineName(each.characteristic)
        ids = vocabulary.ids(each.characteristic)
        printed = next(
            (line.printed for line in (*draft.lines, *draft.limits) if vocabulary.ids(line.name.name) & ids),
            (),
        )
        draft.lines = [line for line in draft.lines if vocabulary.ids(line.name.name).isdisjoint(ids)]
        draft.unread = [e for e in draft.unread if vocabulary.ids(e.text.partition(" | ")[0]).isdisjoint(ids)]
        for field, id in NOTE_FIGURES.items() if draft.transcript.kind == "delivery_note" else ():
            draft.stated |= {field: Stated(f"{each.value} {each.unit or ''}".strip())} if ids == {id} else {}
        draft.lines.append(
            Line(
                LineName(name.name, each.unit or name.unit, each.method or name.method),
                each.value,
                grid,
                0,
                0,
                printed,
            )
        )
    if results:
        given = listed(f"{_called(vocabulary, each.characteristic)} {each.value}" for each in results)
        detail = f"The user gave these results, which were not read from the file: {given}."
        draft.warnings.append(Caveat("figure_corrected", detail))
        draft.afterword += f" {detail}"


def _called(vocabulary: Vocabulary, name: str) -> str:
    known = vocabulary.catalogue.characteristics.get(name)
    return in_sentence(known.name) if known else name


def _tell_of_corrections(draft: Draft) -> None:
    changes = [
        f"{line.name.name} from {quoted(was) if was else 'blank'} to {quoted(line.text)}"
        for line in draft.lines
        if (was := line.grid.replaced.get((line.row, line.column))) is not None
    ]
    if changes:
        detail = f"The user changed what was read from the file: {listed(changes)}."
        draft.warnings.append(Caveat("figure_corrected", detail))
        draft.afterword += f" {detail}"


def _mark_as_scanned(draft: Draft, is_confirmed: bool) -> None:
    draft.transcript.is_scan, draft.transcript.is_confirmed = True, is_confirmed
    detail = f"{_FROM_A_SCAN} You have confirmed them." if is_confirmed else _CHECK_THE_SCAN.detail
    draft.warnings.append(Caveat(_CHECK_THE_SCAN.code, detail))
    draft.questions += [] if is_confirmed else [_CHECK_THE_SCAN]
