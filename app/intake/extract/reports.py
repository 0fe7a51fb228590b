"""Each record of a file as the draft of a report."""

from collections.abc import Iterator, Sequence

from app.engine.notes import Caveat, listed
from app.intake.extract.delivery import take_delivery
from app.intake.extract.drafts import Draft
from app.intake.extract.guards import Guards
from app.intake.extract.lines import Lines
from app.intake.extract.particulars import Particulars
from app.intake.extract.records import REMARK, Records
from app.intake.grids import Grid, Unread
from app.intake.labels import GRADES, OF_THE_DELIVERY
from app.intake.plan import Plan, Question, option
from app.intake.vocabulary import Vocabulary
from app.platform.problems import quoted

__all__ = ["drafts_of"]

_GRADE_ASSUMED = Caveat(
    "grade_assumed", "Other reports in the file name a grade. This one does not, so yours was used."
)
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
    strays: Sequence[Unread],
    doubts: Sequence[Question],
) -> Iterator[Draft]:
    """`strays` look like results and could belong to any report, and `doubts` bear on every one."""
    lines, guards = Lines(vocabulary, records.numbers), Guards(vocabulary, plan.confirmed)
    particulars = Particulars(plan, grids)
    fields = [
        *(table.fields.values() for table in plan.tables),
        *(e.particulars for e in plan.sections or ()),
    ]
    names_grades = any(not GRADES.isdisjoint(each) for each in fields)
    tells_of_delivery = bool(plan.particulars) or any(table.shape.of_the_note for table in records.tables)
    tells_of_delivery |= any(name in each for each in fields for name in ("quantity", *OF_THE_DELIVERY))

    def drafts() -> Iterator[Draft]:
        for record in records:
            table, (number, _) = record.rows[0]
            draft = Draft(number, grid=table.grid, unread=list(strays), doubts=list(doubts))
            for table, row in (*record.rows, *record.limits):
                lines.take(draft, table, row, record.sample)
            if len(records) == 1:
                draft.remarks = [each for each in records.unread if each.reason == REMARK]
            if plan.corrections:
                _tell_of_corrections(draft)
            guards.apply(draft, record)
            particulars.take(draft, record)
            if tells_of_delivery:
                take_delivery(draft, record, vocabulary, records.numbers)
            if names_grades and GRADES.isdisjoint(draft.stated):
                draft.warnings.append(_GRADE_ASSUMED)
            if any(
                own.grid.scanned_pages and own.grid.pages[row[0]] in own.grid.scanned_pages
                for own, row in record.rows
            ):
                _mark_as_scanned(draft, plan.confirmed)
            yield draft

    return drafts()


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
