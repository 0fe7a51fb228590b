"""What the columns that are not read say about those that are."""

from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from app.batches.drafts import UNKNOWN, Draft
from app.batches.headings import bare_unit, heading_of
from app.batches.labels import NUMBERED, OPINIONS, is_commentary, is_counter
from app.batches.layout import is_figure, name_in
from app.batches.survey import Survey
from app.catalogue.limits import figures
from app.catalogue.spelling import squash
from app.engine.notes import Caveat
from app.files.rows import Cell, Row, Unread, cell_at, place_of, text_of
from app.files.slips import Fit
from app.platform.problems import Fault, quoted

_SIGNS = ("<", ">", "≤", "≥", "<=", ">=")


class CrossChecks:
    def __init__(self, survey: Survey) -> None:
        self._catalogue, self._layout, self._slips = survey.catalogue, survey.layout, survey.slips
        self._known = survey.layout.known
        self._may_merge = survey.layout.is_long and "sample" not in survey.layout.fields.values()

    def apply(self, draft: Draft, rows: Sequence[Row]) -> None:
        for row in rows:
            if slip := self._slips.fault_in(row, self._layout.value_columns, self._fit):
                draft.faults[""] = slip
            if len(self._known) < len(row[1]):
                self._check_unknown_columns(draft, row)
        if heading := self._layout.doubtful_split:
            detail = f"Each {quoted(heading)} was taken as another sample. If they are all one, list it in `ignore`."
            draft.sample_doubt = Caveat("several_samples_assumed", detail)
        elif self._may_merge:
            self._check_for_one_sample(draft, rows)

    def _heading(self, column: int) -> str:
        return self._layout.headings[column] if column < len(self._layout.headings) else ""

    def _fit(self, cells: list[Cell], column: int) -> Fit:
        """A whole number is in its place as some grade's limit, or after a result that never has decimals."""
        layout, before = self._layout, column - 1
        parts = next((each for each in layout.groups if before in each["value"]), None)
        name = name_in(self._catalogue, cells, parts) if parts else layout.results[before].name
        line = heading_of(self._catalogue, name)
        ids = [each.characteristic.id for each in self._catalogue.meanings(line.name)] if line else []
        is_a_limit = column in layout.skipped and any(
            (id, Decimal(cells[column])) in self._usual_limits for id in ids
        )
        if is_a_limit or (ids and self._have_decimals.isdisjoint(ids)):
            return "certain"
        if layout.fields.get(column) in NUMBERED:
            return "usual" if cells[before] == "0" else "certain"
        return "usual" if column in layout.value_columns else "odd"

    @cached_property
    def _have_decimals(self) -> set[str]:
        """The characteristics that some method reports in steps finer than 1."""
        parts = [part for method in self._catalogue.methods.values() for part in method.precision]
        finer = {part.characteristic for part in parts if (part.resolution or 0) < 1}
        return finer | {
            id for id, each in self._catalogue.characteristics.items() if each.unit.startswith("%")
        }

    @cached_property
    def _usual_limits(self) -> set[tuple[str, Decimal]]:
        grades = self._catalogue.specifications.values()
        limits = [limit for grade in grades for limit in grade.limits]
        return {(limit.characteristic, figure) for limit in limits for figure in figures(limit).values()}

    def _check_unknown_columns(self, draft: Draft, row: Row) -> None:
        number, cells = row
        for column, cell in enumerate(cells):
            if cell == "" or column in self._known:
                continue
            text, heading, place = text_of(cell), self._heading(column), place_of(number, column)
            is_a_figure = is_figure(cell) and not (is_counter(heading) and column < min(self._known))
            if not is_a_figure and not is_commentary(heading):
                draft.grades = draft.grades | self._catalogue.grade_names.mentioned(text)
            if text in _SIGNS or (len(text) > 1 and bare_unit(text) and self._catalogue.units_named(text)):
                remedy = "Head its column Unit or Sign, or `ignore` it."
                detail = f"{quoted(text)} at {place} would change a result. {remedy}"
                draft.faults[""] = Fault("", detail, "unread_qualifier")
            elif not heading:
                draft.unread.append(Unread(place, text[:200], "Its column has no heading.", is_a_figure))
            elif is_a_figure:
                draft.unread.append(Unread(place, f"{heading}: {text}"[:200], UNKNOWN, True))

    def _check_for_one_sample(self, draft: Draft, rows: Sequence[Row]) -> None:
        """With no Sample column, an unknown one that changes from row to row may be what tells samples apart."""
        for column in range(max(len(cells) for _, cells in rows)):
            heading = self._heading(column)
            if column in self._known or is_commentary(heading):
                continue
            texts = [text for _, cells in rows if (text := text_of(cell_at(cells, column)))]
            names = list(dict.fromkeys(each for each in texts if squash(each) not in OPINIONS))
            numbers_the_rows = len(names) == len(rows) and all(map(str.isdecimal, names))
            if len(names) > 1 and not numbers_the_rows:
                remedy = (
                    f"If it names the sample, give `rename={heading}=Sample`; if not, list it in `ignore`."
                    if heading
                    else "If it names the sample, head it Sample."
                )
                detail = (
                    f"These rows were taken as one sample, though they have both {quoted(names[0])} and "
                    f"{quoted(names[1])} from {place_of(rows[0][0], column)} down. {remedy}"
                )
                draft.sample_doubt = Caveat("one_sample_assumed", detail)
                return
