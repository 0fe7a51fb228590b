"""Checks of a record against the columns that its plan does not read. They only doubt or refuse."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import pairwise

from app.intake.extract.drafts import Draft, Line, Stated
from app.intake.extract.lines import UNKNOWN
from app.intake.extract.records import Record, Table
from app.intake.extract.split_decimals import Fit
from app.intake.grids import Cell, Row, text_at, text_of
from app.intake.questions import Question, option
from app.intake.shapes import LIMIT_ROLES
from app.intake.tags.headings import is_commentary, is_counter
from app.intake.tags.labels import MENTIONED, NUMBERED
from app.intake.tags.names import is_another_test
from app.intake.tags.vocabulary import Vocabulary, is_figure
from app.intake.tags.words import OPINIONS
from app.platform.problems import Fault, quoted
from app.spelling.keys import squash
from app.spelling.names import bare_unit

__all__ = ["Guards"]

_UNKNOWN_COLUMN = (
    "Its column holds figures, under a heading that we do not know. If they are no results, `ignore` it."
)
_MOSTLY = 0.8
_SIGNS = ("<", ">", "≤", "≥", "<=", ">=")


class Guards:
    def __init__(self, vocabulary: Vocabulary, is_confirmed: bool) -> None:
        self._vocabulary, self._catalogue, self._is_confirmed = vocabulary, vocabulary.catalogue, is_confirmed

    def apply(self, draft: Draft, record: Record) -> None:
        for table, row in record.rows:
            if fault := table.split_decimals.fault_in(row, table.shape.values, partial(self._fit, table)):
                draft.faults[""] = fault
            if len(table.shape.known) < len(row[1]):
                self._check_unknown_columns(draft, table, row)
        if not record.rows:
            return
        table = record.rows[0][0]
        if table.plan.orientation == "long" and "sample" not in table.shape.fields.values():
            self._check_for_one_sample(draft, table, [row for own, row in record.rows if own is table])
        if table.grid.split == "words" and table.plan.with_role(*LIMIT_ROLES) and not self._is_confirmed:
            draft.doubts += filter(None, map(self._result_or_limit, draft.lines))

    def _fit(self, table: Table, cells: list[Cell], column: int) -> Fit:
        """A whole number is in its place as some grade's limit, or after a result that never has decimals."""
        shape, before = table.shape, column - 1
        group = next(each for each in shape.groups if any(value.column == before for value in each["value"]))
        ids = self._vocabulary.ids(group["value"][0].characteristic or group.name(cells, self._vocabulary))
        is_skipped = any(
            each.column == column for each in table.plan.with_role("comparison", "ignore", *LIMIT_ROLES)
        )
        if (is_skipped and self._vocabulary.is_a_usual_limit(ids, text_of(cells[column]))) or (
            ids and self._have_decimals.isdisjoint(ids)
        ):
            return "certain"
        if shape.fields.get(column) in NUMBERED:
            return "usual" if cells[before] == "0" else "certain"
        return "usual" if column in shape.values else "odd"

    @cached_property
    def _have_decimals(self) -> set[str]:
        """The characteristics that some method reports in steps finer than 1."""
        parts = [part for method in self._catalogue.methods.values() for part in method.precision]
        finer = {part.characteristic for part in parts if (part.resolution or 0) < 1}
        return finer | {
            id for id, each in self._catalogue.characteristics.items() if each.unit.startswith("%")
        }

    def _check_unknown_columns(self, draft: Draft, table: Table, row: Row) -> None:
        (number, cells), shape, grid = row, table.shape, table.grid
        for column, cell in enumerate(cells):
            if cell == "" or column in shape.known:
                continue
            text, heading = text_of(cell), shape.headings.get(column, "")
            is_a_figure = is_figure(cell) and not (
                is_counter(heading) and column < min(shape.known, default=0)
            )
            if not is_a_figure and not is_commentary(heading) and self._catalogue.grade_names.mentioned(text):
                draft.stated.setdefault(MENTIONED, Stated(text, grid, number, column))
            if text in _SIGNS or (len(text) > 1 and bare_unit(text) and self._vocabulary.is_unit(text)):
                remedy = "Head its column Unit or Sign, or `ignore` it."
                detail = f"{quoted(text)} at {grid.in_words(number, column)} would change a result. {remedy}"
                draft.faults[""] = Fault("", detail, "unread_qualifier")
            elif not heading:
                draft.unread.append(
                    grid.unread(number, column, text, "no_heading", "Its column has no heading.", is_a_figure)
                )
            elif is_a_figure:
                draft.unread.append(
                    grid.unread(
                        number,
                        column,
                        f"{heading}: {text}",
                        *(
                            ("unknown_name", UNKNOWN)
                            if shape.is_wide
                            else ("unknown_column", _UNKNOWN_COLUMN)
                        ),
                        not (shape.is_wide and is_another_test(self._catalogue, heading)),
                    )
                )

    def _check_for_one_sample(self, draft: Draft, table: Table, rows: Sequence[Row]) -> None:
        """With no Sample column, an unknown one that changes from row to row may be what tells samples apart."""
        for column in range(max(len(cells) for _, cells in rows)):
            heading = table.shape.headings.get(column, "")
            if column in table.shape.known or is_commentary(heading):
                continue
            texts = [text for _, cells in rows if (text := text_at(cells, column))]
            names = [each for each in dict.fromkeys(texts) if squash(each) and squash(each) not in OPINIONS]
            is_counted = all(each.rstrip(".)").isdecimal() for each in names) and len(texts) > _MOSTLY * len(
                rows
            )
            numbers_the_rows = is_counted and all(above != below for above, below in pairwise(texts))
            are_results = any("." in each and is_figure(each) for each in names)
            if len(names) > 1 and not numbers_the_rows and not are_results:
                remedy = (
                    f"If it names the sample, give `rename={heading}=Sample`; if not, list it in `ignore`."
                    if heading
                    else "If it names the sample, head it Sample."
                )
                detail = (
                    f"These rows were taken as one sample, though they have both {quoted(names[0])} and "
                    f"{quoted(names[1])} from {table.grid.in_words(rows[0][0], column)} down. {remedy}"
                )
                options = (
                    option("It names the sample", "names", heading, value="Sample"),
                    option("They are all one sample", "ignore", "-", value=heading),
                )
                place = table.grid.place(rows[0][0], column)
                draft.doubts.append(Question("one_sample_assumed", detail, place, options if heading else ()))
                return

    def _result_or_limit(self, line: Line) -> Question | None:
        """Unspaced text closes up an empty cell, so a lone figure that is a grade's limit may be just that."""
        if line.printed or not self._vocabulary.is_a_usual_limit(
            self._vocabulary.ids(line.name.name), line.text
        ):
            return None
        detail = (
            f"At {line.grid.in_words(line.row)}: {line.name.name} has the one figure {line.text}, "
            "which was taken as its result but could be its limit."
        )
        options = (
            option("It is the result", "confirmed", value=True),
            option("It is the limit", "ignore", "-", value=line.name.name),
        )
        return Question("result_or_limit", detail, line.grid.place(line.row, line.column), options)
