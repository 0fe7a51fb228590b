"""The walk through a file's rows, which finds its tables and what each is for."""

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, takewhile

from app.intake.grids import Cell, Grid, Row, quoted_row, text_at, text_of
from app.intake.plan import ColumnPlan, DocumentPlan, Plan, Purpose, RowAside, RowRange, Section, TablePlan
from app.intake.propose.bindings import Bindings, Bound
from app.intake.propose.conventions import Conventions
from app.intake.propose.detectors import Detectors
from app.intake.propose.labelled import Labelled, beneath_labels, labelled
from app.intake.propose.lines import UnnamedLines
from app.intake.propose.notes import sections_of_a_note
from app.intake.propose.outside import Outside
from app.intake.propose.purposes import Found
from app.intake.propose.side_by_side import tell_samples_apart
from app.intake.propose.titles import HOLDS_RESULTS
from app.intake.reasons import Why, code_of
from app.intake.shapes import LIMIT_ROLES, RowIndex, Shape
from app.intake.tags.headings import topic_of
from app.intake.tags.labels import DATES, field_named
from app.intake.tags.vocabulary import is_figure, is_result
from app.platform.problems import Problem

__all__ = ["Walk"]

_LOOK_AHEAD, _FIRST_ROWS, _MOST_TABLES, _LONGEST_NOTE, _ROWS_ABOVE = 40, 100, 200, 2000, 8
_FIGURES_OF_A_ROUND = ("uncertainty", "coverage_factor", "conditions/")


class Walk:
    def __init__(
        self, detectors: Detectors, given: Plan, bindings: Bindings, most_rows: int | None = None
    ) -> None:
        """A walk stops early once a wide table has more than `most_rows`."""
        self._detectors, self._vocabulary, self._bindings = detectors, detectors.vocabulary, bindings
        self._most_rows = most_rows
        self._pinned = [Shape(table) for table in given.tables if table.rows is not None]
        self._own_headings = detectors.table_with(given.headings) if given.headings else None
        self._finds_headings = not given.headings
        self.conventions = Conventions()
        self.outside = Outside(detectors, self.conventions)
        self.changed: dict[Found, Bound] = {}
        """The tables whose headings differ from those of the given table that they were bound to."""
        self.is_bound = self.is_too_long = False
        self.notes: list[Section] = []
        """Those of the sections that are delivery notes."""
        self.lines = UnnamedLines(self._vocabulary)
        self._tables: dict[object, Found] = {}

    @property
    def tables(self) -> list[Found]:
        return list(self._tables.values())

    def through(
        self, grid: Grid, documents: Sequence[DocumentPlan], finds_tables: bool = True, goes_on: bool = False
    ) -> None:
        """Walk one part. If it `goes_on`, the next part adds to the same report."""
        self._grid, index = grid, RowIndex(self._pinned if finds_tables else (), grid.part)
        starts, current = {each.first_row: each for each in documents[1:]}, documents[0]

        def document_of(row: Row) -> int:
            nonlocal current
            current = starts.get(row[0], current)
            return current.first_row

        for first_row, rows in groupby(grid.rows(), document_of) if starts else [(0, grid.rows())]:
            document = starts.get(first_row, documents[0])
            if document.kind != "none":
                self._through_a_document(document, rows, index, finds_tables, goes_on)
            elif first := next(rows, None):
                self.outside.asides.append(RowAside(grid.part, first[0], "note", quoted_row(first[1])))

    def _through_a_document(
        self, document: DocumentPlan, rows: Iterator[Row], index: RowIndex, finds_tables: bool, goes_on: bool
    ) -> None:
        self._current: Found | None = None
        """The table whose columns the next row may stand in."""
        self._last: Found | None = None
        """The table of the row above, if that is in one."""
        self._above: Row | None = None
        """The row above, if it is a note or a title."""
        self._recent = deque[Row](maxlen=_ROWS_ABOVE)
        """The rows above, since the last table."""
        self._last_page: int | None = None
        self._is_beneath_unknown_heading, self._headings, self._skipped = False, 0, set[int]()
        self.outside.begin_document(self._grid, document)
        of_a_note = (
            list(islice(rows, _LONGEST_NOTE)) if document.kind == "delivery_note" and finds_tables else []
        )
        for row, below in _with_rows_below(iter(of_a_note) if of_a_note else rows):
            if row[0] in index.heading_rows:
                self._begin_table()
            elif shape := index.shape_of(row[0]):
                self._add(self._tables.setdefault(shape, Found(shape, self._grid)), row)
            elif row[0] in self._skipped:
                continue
            elif not finds_tables or of_a_note or self._pinned or not self._take(row, below):
                self._set_aside(row, below)
            if self.is_too_long:
                break
        if document.kind == "delivery_note" and finds_tables and not self._headings:
            self._end_note(of_a_note)
        else:
            self.outside.end_document(self._headings, goes_on)

    def _end_note(self, rows: list[Row]) -> None:
        sections = self.outside.sections
        sections.end_preamble(self._grid.part)
        self.outside.end_document(1, False)
        own = sections_of_a_note(self._vocabulary, self._grid, rows, sections.all.pop())
        sections.all += own
        self.notes += own
        used = {each.row for section in own for each in section.results}
        used |= {each.row for section in own for each in section.particulars.values()}
        self.outside.asides[:] = [
            e for e in self.outside.asides if e.part != self._grid.part or e.row not in used
        ]
        self.conventions.see_figures([each.value for section in own for each in section.results])

    def _take(self, row: Row, below: Sequence[Row]) -> bool:
        """Take a row into a table, as data or as a heading. False if it belongs to none."""
        (number, cells), current, detectors = row, self._current, self._detectors
        is_in_columns = number not in self._grid.loose
        if number in self._grid.starts:
            current, self._is_beneath_unknown_heading = None, False
        if current and is_in_columns and detectors.is_data(current.shape, cells):
            self._add(current if current is self._last else self._after_a_break(current), row)
        elif is_in_columns and self._finds_headings and self._open_table_at(row, below):
            pass
        elif current and is_in_columns and detectors.take_further_heading(current.shape, row):
            current.table.heading_rows.append(number)
            self._last = None
        elif not current and (table := self._own_table_at(row)):
            self._current = self._found(table, "results", HOLDS_RESULTS)
            self._add(self._current, row)
        elif table := self._list_at(row, below):
            self._see_line_above()
            found = self._found(table, *self.outside.titles.purpose_of(table))
            self._current = found if self._is_in_a_run else current
            self._add(found, row)
        else:
            self._current = current
            return False
        self._above = None
        return True

    def _see_line_above(self) -> None:
        if self._above and self._headings and self._detectors.has_particulars:
            self.outside.titles.see_line_above(quoted_row(self._above[1]))

    def _after_a_break(self, found: Found) -> Found:
        """The table for a row that goes on in these columns, which is another one if a title has come between."""
        titles = self.outside.titles
        if found.count:
            self._see_line_above()
        if found.count and titles.is_fresh and titles.topic:
            table = found.table.model_copy(update={"heading_rows": [], "rows": None})
            found = self._current = self._found(table, *titles.purpose_of(table, goes_on=True))
        return found

    def _open_table_at(self, row: Row, below: Sequence[Row]) -> bool:
        table = self._detectors.table_at(row, self._above, self._in_the_same_columns(below))
        texts = [each.heading for each in table.columns] if table else [text_of(cell) for cell in row[1]]
        bound = None if table is None and any(map(is_figure, row[1])) else self._bindings.match(texts)
        rows = table.heading_rows if table else [row[0]]
        table = self._bindings.table(texts, bound, table) if bound else table
        if table is None:
            return False
        if self._above and self._above[0] in rows:
            self.outside.unlist(self._above)
        if self._detectors.has_particulars:
            self.outside.forget(tell_samples_apart(self._vocabulary, table, list(self._recent)))
        self._skipped, table.heading_rows = set(rows), []
        self._follow_titles(table)
        chosen = self._bindings.purpose_of(bound) if bound else None
        purpose, why = chosen or self.outside.titles.purpose_of(table)
        self._current = self._found(table, purpose, why)
        self._current.table.heading_rows += rows
        self.is_bound = self.is_bound or bound is not None
        if bound and (bound.gone or bound.new):
            self.changed[self._current] = bound
        for column in table.with_role(*LIMIT_ROLES) if purpose in ("results", "limits") else ():
            self.outside.mention(column.heading, row[0])
        self._begin_table()
        return True

    def _in_the_same_columns(self, below: Sequence[Row]) -> list[Row]:
        grid = self._grid
        return [
            row for row in takewhile(lambda row: row[0] not in grid.starts, below) if row[0] not in grid.loose
        ]

    def _follow_titles(self, table: TablePlan) -> None:
        """A section's title may also stand in the heading, above the names."""
        titles, names = self.outside.titles, table.with_role("characteristic")
        self._see_line_above()
        if names and not self._detectors.role_of(names[0].heading):
            titles.see_title(names[0].heading)
        is_repeated = self._current is not None and _key(self._current.table) == _key(table)
        titles.see_heading(table, is_repeated)

    def _own_table_at(self, row: Row) -> TablePlan | None:
        """The caller's headings begin at the first row with a result where they say that there is one.

        They stand for the row above, which may have more columns than they name.
        """
        if self._own_headings is None:
            return None
        shape, above = Shape(self._own_headings), self._above
        has_a_result = any(is_result(text_at(row[1], column)) for column in shape.values)
        is_labelled = self._detectors.has_particulars and labelled(self._vocabulary, row[1][:2], False).pairs
        if is_labelled or not (has_a_result or self._detectors.count_results(shape, row[1])):
            return None
        table = self._own_headings.model_copy(deep=True)
        if above:
            self.outside.unlist(above)
            table.heading_rows.append(above[0])
            further = list(enumerate(above[1]))[len(table.columns) :]
            table.columns += [
                ColumnPlan(column=n, heading=text_of(cell)[:500], role="unknown") for n, cell in further
            ]
        return table

    def _list_at(self, row: Row, below: Sequence[Row]) -> TablePlan | None:
        """A line with no heading is a result, unless a headed table is still to come or an unknown one is above."""
        if self._is_beneath_unknown_heading or not self._finds_headings:
            return None
        detectors = self._detectors
        table = None if row[0] in self._grid.starts else detectors.table_without_heading(row[1])
        is_free = row[0] in self._grid.starts or (self._current is None and row[0] not in self._grid.loose)
        self._is_in_a_run = (
            table is None and is_free and not any(field_named(text_of(each)) for each in row[1])
        )
        if self._is_in_a_run:
            run = takewhile(
                lambda cells: any(map(is_result, cells)),
                (cells for _, cells in self._in_the_same_columns(below)),
            )
            table = detectors.table_without_heading(row[1], list(run))
        is_first = table and not self._headings and not self.outside.titles.topic and not self._is_in_a_run
        return None if is_first and any(detectors.is_a_heading(cells) for _, cells in below) else table

    def _begin_table(self) -> None:
        self._headings += 1
        self._recent.clear()
        self._last, self._is_beneath_unknown_heading, self.outside.is_below_a_table = None, False, True
        self.outside.sections.end_preamble(self._grid.part)

    def _found(self, table: TablePlan, purpose: Purpose, why: Why) -> Found:
        """The table that reads its rows in this way and for this purpose, which may be one from further up."""
        title = "" if any(each.heading for each in table.columns) else self.outside.titles.text
        key = (self._grid.part, purpose, why.code if purpose == "history" else "", title, _key(table))
        if key not in self._tables:
            if len(self._tables) >= _MOST_TABLES:
                raise Problem(
                    413, "too_many_tables", f"The file has over {_MOST_TABLES} different tables. Split it."
                )
            for column in (
                table.with_role("value") if purpose == "limits" and table.orientation != "wide" else ()
            ):
                column.role = "limit"
            table.part, table.purpose, table.why, table.rows = self._grid.part, purpose, why, []
            self._tables[key] = Found(Shape(table), self._grid)
        return self._tables[key]

    def _add(self, found: Found, row: Row) -> None:
        (number, cells), shape = row, found.shape
        if found is not self._last:
            self._resume(found, number, not shape.is_wide and self._is_a_repeat(shape, cells))
        if not self._pinned and found.table.rows:
            found.table.rows[-1].last = number
        found.count += 1
        if found.count <= _FIRST_ROWS:
            found.first_rows.append(row)
            found.understood += self._detectors.count_results(shape, cells)
        for group in shape.groups if found.count <= _FIRST_ROWS or not shape.is_wide else ():
            if shape.is_wide:
                ids = self._vocabulary.ids(next((each.characteristic or "" for each in group["value"]), ""))
            else:
                ids = (
                    self.lines.see(group, cells)
                    if found.table.purpose in ("results", "limits") or code_of(found.table.why) == "in_doubt"
                    else frozenset()
                )
            found.figures.update((id, group.text(cells, "value")) for id in ids if id not in found.figures)
        self.conventions.see_figures([cells[column] for column in shape.values if column < len(cells)])
        for column, name in shape.fields.items():
            if name in DATES:
                self.conventions.see_date(text_at(cells, column))
            elif name.startswith(_FIGURES_OF_A_ROUND):
                self.conventions.see_figures([text_at(cells, column)])
        self._last_page = self._grid.pages.get(number)
        self.is_too_long = shape.is_wide and self._most_rows is not None and found.count > self._most_rows

    def _is_a_repeat(self, shape: Shape, cells: list[Cell]) -> bool:
        section, ids = len(self.outside.sections.all), set[str]()
        for group in shape.groups[:1]:
            ids |= self._vocabulary.ids(group.name(cells, self._vocabulary))
        return any(
            section in each.sections and not ids.isdisjoint(each.figures) for each in self._tables.values()
        )

    def _resume(self, found: Found, number: int, is_a_repeat: bool) -> None:
        """Begin a run of a table's rows, which settles the particulars seen since the last."""
        grid, sections = self._grid, self.outside.sections
        if not self._headings:
            self._begin_table()
        if found.table.purpose == "results":
            page = grid.pages.get(number)
            turned = (
                (row for row, own in grid.pages.items() if own == page) if page != self._last_page else ()
            )
            sections.settle(grid.part, number, next(iter(turned), 0), is_a_repeat)
        if not self._pinned and found.table.rows is not None:
            found.table.rows.append(RowRange(number, number))
        found.sections.add(len(sections.all))
        self.outside.titles.see_row()
        self._last = found

    def _set_aside(self, row: Row, below: Sequence[Row]) -> None:
        cells, is_unspaced = row[1], self._grid.split == "words"
        self._recent.append(row)
        may_be_labels = (
            below and self._finds_headings and not is_unspaced and not self._is_in_a_table(below[0])
        )
        found = beneath_labels(self._vocabulary, self._grid, row, below[0]) if may_be_labels else None
        number = row[0]
        if found:
            self.outside.take(Labelled(), row)
            row = below[0]
            self._skipped.add(row[0])
        else:
            found = labelled(self._vocabulary, cells, is_unspaced)
        self._last, self._above = None, None if found.pairs else row
        self.outside.take(found, row)
        is_short = all(len(text.split()) < 5 for text in found.left)
        if len(found.left) > 1 and is_short and not found.has_labels and not any(map(is_figure, cells)):
            self._is_beneath_unknown_heading = number not in self._grid.loose or len(found.left) > 2
        elif found.has_labels or (len(found.left) == 1 and topic_of(found.left[0])):
            self._is_beneath_unknown_heading = False

    def _is_in_a_table(self, row: Row) -> bool:
        current, is_in_columns = self._current, row[0] not in self._grid.loose
        is_data = current and is_in_columns and self._detectors.count_results(current.shape, row[1])
        return bool(is_data or self._detectors.is_a_heading(row[1]))


def _key(table: TablePlan) -> object:
    """Tables with the same key read a row alike."""
    return table.orientation, tuple(
        (
            e.column,
            e.role,
            e.group,
            e.characteristic,
            e.unit,
            e.method,
            e.sample,
            e.field,
            e.heading.casefold(),
        )
        for e in table.columns
    )


def _with_rows_below(rows: Iterator[Row]) -> Iterator[tuple[Row, Sequence[Row]]]:
    window = deque(islice(rows, _LOOK_AHEAD))
    while window:
        window.extend(islice(rows, 1))
        yield window.popleft(), window
