"""The walk through a file's rows, which finds its tables, what each is for, and the particulars between them."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import islice

from app.intake.grids import Grid, Row, quoted_row, text_at, text_of
from app.intake.labels import DATES, TRAILING
from app.intake.plan import (
    AsideKind,
    ColumnPlan,
    Plan,
    Purpose,
    RowAside,
    RowRange,
    StatedText,
    TablePlan,
    Why,
    detected,
)
from app.intake.propose.bindings import HOLDS_RESULTS, Bindings, Bound
from app.intake.propose.conventions import Conventions
from app.intake.propose.detectors import Detectors, topic_of
from app.intake.regions.rows import Topic
from app.intake.propose.labelled import Labelled, beneath_labels, is_all_labels, labelled
from app.intake.propose.mentions import mentions_in
from app.intake.propose.purposes import Found
from app.intake.propose.sections import Sections
from app.intake.shapes import LIMIT_ROLES, RowIndex, Shape
from app.intake.vocabulary import is_figure, is_result
from app.platform.problems import Problem, quoted

__all__ = ["MOST_LISTED", "Walk"]

MOST_LISTED = 200
"""Of each kind of row outside the tables."""
_LOOK_AHEAD, _FIRST_ROWS, _MOST_TABLES = 40, 100, 200
_LONGEST_TITLE = 10
"""Words. A longer note is a title only if it stands just above a heading."""
_IN_FAHRENHEIT = re.compile(r"\bin\s+(?:°\s?F|deg\w*\.? F|Fahrenheit)\b", re.IGNORECASE)
_ASIDES: dict[Topic | None, AsideKind] = {
    "history": "history",
    "delivery_note": "delivery_note",
    "advice": "advice",
}
_BEGINS_A_REPORT = ("vessel", "sample", "id", "report_number")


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
        self.sections, self.conventions = Sections(not detectors.has_particulars), Conventions()
        self.asides: list[RowAside] = []
        self.changed: list[tuple[Found, Bound]] = []
        self.is_bound = self.is_too_long = False
        self._tables: dict[object, Found] = {}
        self._listed = {True: 0, False: 0}

    @property
    def tables(self) -> list[Found]:
        return list(self._tables.values())

    def through(self, grid: Grid, finds_tables: bool = True, goes_on: bool = False) -> None:
        """Walk one part. If it `goes_on`, the next part adds to the same report."""
        self._grid, self._finds_tables = grid, finds_tables and not self._pinned
        self._current: Found | None = None
        self._last: Found | None = None
        self._last_result_row = 0
        self._bound: Bound | None = None
        self._above: Row | None = None
        self._is_beneath_unknown_heading, self._headings, self._skipped = False, 0, set[int]()
        self._set_topic(topic_of(grid.part) if topic_of(grid.part) == "history" else None, grid.part)
        index = RowIndex(self._pinned if finds_tables else (), grid.part)
        for row, below in _with_rows_below(grid.rows()):
            if row[0] in index.heading_rows:
                self._begin_table()
            elif shape := index.shape_of(row[0]):
                self._add(self._tables.setdefault(shape, Found(shape, grid)), row, is_pinned=True)
            elif row[0] not in self._skipped and not (self._finds_tables and self._take(row, below)):
                self._set_aside(row, below)
            if self.is_too_long:
                break
        self.sections.end_part(self._headings, goes_on)

    def _set_topic(self, topic: Topic | None, title: str = "") -> None:
        self._topic, self._title, self._is_fresh, self._topic_has_rows = topic, title, True, False

    def _take(self, row: Row, below: Sequence[Row]) -> bool:
        """Take a row into a table, as data or as a heading. False if it belongs to none."""
        (number, cells), current, detectors = row, self._current, self._detectors
        is_in_columns = number not in self._grid.loose
        if current and is_in_columns and detectors.is_data(current.shape, cells):
            self._add(self._under_topic(current), row)
        elif is_in_columns and (table := self._table_at(row, below)):
            self._open(table, row)
        elif current and is_in_columns and detectors.take_further_heading(current.shape, row):
            current.table.heading_rows.append(number)
            self._last = None
        elif self._own_headings and not current and self._begins_own_table(row):
            self._current = self._found(self._with_own_headings(), "results", HOLDS_RESULTS)
            self._add(self._current, row)
        elif table := self._list_at(row, below):
            self._add(self._found(table, *self._purpose(table)), row)
        else:
            return False
        self._above = None
        return True

    def _table_at(self, row: Row, below: Sequence[Row]) -> TablePlan | None:
        if not self._finds_headings:
            return None
        table = self._detectors.table_at(row, self._above, list(below))
        texts = [each.heading for each in table.columns] if table else [text_of(cell) for cell in row[1]]
        self._bound = self._bindings.match(texts)
        if self._bound is None or (table is None and any(map(is_figure, row[1]))):
            return table
        bound = self._bindings.table(texts, self._bound, table)
        self.is_bound = True
        bound.heading_rows = table.heading_rows if table else [row[0]]
        return bound

    def _with_own_headings(self) -> TablePlan:
        """The caller's headings stand for the row above, which may have more columns than they name."""
        assert self._own_headings
        table, above = self._own_headings.model_copy(deep=True), self._above
        if above:
            self._drop_aside(above)
            table.heading_rows.append(above[0])
            further = list(enumerate(above[1]))[len(table.columns) :]
            table.columns += [
                ColumnPlan(column=n, heading=text_of(cell)[:500], role="unknown") for n, cell in further
            ]
        return table

    def _begins_own_table(self, row: Row) -> bool:
        """The caller's headings begin at the first row with a result where they say that there is one."""
        assert self._own_headings
        shape = Shape(self._own_headings)
        is_labelled = self._detectors.has_particulars and labelled(self._vocabulary, row[1][:2], False).pairs
        has_a_result = any(is_result(text_at(row[1], column)) for column in shape.values)
        return bool(not is_labelled and (has_a_result or self._detectors.count_results(shape, row[1])))

    def _list_at(self, row: Row, below: Sequence[Row]) -> TablePlan | None:
        """A line with no heading is a result, unless a headed table is still to come or an unknown one is above."""
        if self._is_beneath_unknown_heading or not self._finds_headings:
            return None
        table = self._detectors.table_without_heading(row[1])
        if table and not self._headings and not self._topic:
            later = (self._detectors.table_headed(list(map(text_of, cells))) for _, cells in below)
            if any(each and each.orientation != "wide" for each in later):
                return None
        return table

    def _begin_table(self) -> None:
        self._headings += 1
        self._last, self._is_beneath_unknown_heading = None, False
        self.sections.end_preamble(self._grid.part)

    def _open(self, table: TablePlan, row: Row) -> None:
        if self._above and self._above[0] in table.heading_rows:
            self._drop_aside(self._above)
        self._skipped, rows = set(table.heading_rows), table.heading_rows
        self._follow_title(table)
        chosen = self._bound and self._bindings.purpose_of(self._bound)
        purpose, why = (chosen.purpose, chosen.why or HOLDS_RESULTS) if chosen else self._purpose(table)
        table.heading_rows = []
        self._current = self._found(table, purpose, why)
        self._current.table.heading_rows += rows
        if (
            self._bound
            and (self._bound.gone or self._bound.new)
            and len(self._current.table.heading_rows) == len(rows)
        ):
            self.changed.append((self._current, self._bound))
        if purpose in ("results", "limits"):
            for column in table.with_role(*LIMIT_ROLES):
                self._mention(column.heading, row[0])
        self._begin_table()

    def _follow_title(self, table: TablePlan) -> None:
        """A title holds for the table just beneath it, and for that table's heading repeated further down."""
        names = table.with_role("characteristic")
        own_title = names[0].heading if names and not self._detectors.role_of(names[0].heading) else ""
        above = quoted_row(self._above[1]) if self._above and self._current else ""
        if topic := topic_of(own_title) or ("history" if topic_of(above) == "history" else None):
            self._set_topic(topic, own_title or above)
        is_repeated = self._current is not None and _key(self._current.table) == _key(table)
        names_results = table.orientation == "long" and bool(table.with_role("value"))
        holds = self._is_fresh or (is_repeated and self._topic_has_rows) or self._topic == "no_analysis"
        if self._detectors.has_particulars and (not holds or (self._topic == "advice" and names_results)):
            self._set_topic(None)

    def _purpose(self, table: TablePlan) -> tuple[Purpose, Why]:
        if self._topic in (None, "results"):
            return (
                (table.purpose, table.why)
                if table.purpose == "limits" and table.why
                else ("results", HOLDS_RESULTS)
            )
        return self._topic or "results", detected(f"It stands beneath {quoted(self._title)}.")

    def _under_topic(self, found: Found) -> Found:
        """The table for a row beneath this heading, which is another one if a title has come between."""
        if not self._is_fresh or not found.count or self._topic is None:
            return found
        table = found.table.model_copy(update={"heading_rows": [], "rows": None})
        self._current = self._found(table, *self._purpose(table))
        return self._current

    def _found(self, table: TablePlan, purpose: Purpose, why: Why) -> Found:
        key = (self._grid.part, purpose, _key(table))
        if key not in self._tables:
            if len(self._tables) >= _MOST_TABLES:
                raise Problem(
                    413, "too_many_tables", f"The file has over {_MOST_TABLES} different tables. Split it."
                )
            table.part, table.purpose, table.why, table.rows = self._grid.part, purpose, why, []
            self._tables[key] = Found(Shape(table), self._grid)
        return self._tables[key]

    def _add(self, found: Found, row: Row, is_pinned: bool = False) -> None:
        (number, cells), shape, grid = row, found.shape, self._grid
        self._headings = self._headings or 1
        if not self.sections.is_settled and found.table.purpose == "results":
            page = grid.pages.get(number)
            page_start = next((n for n, each in grid.pages.items() if each == page), 0) if page else 0
            is_a_new_page = page is not None and page != grid.pages.get(self._last_result_row)
            self.sections.settle(grid.part, number, page_start if is_a_new_page else 0)
        if not is_pinned and found.table.rows is not None:
            if found is self._last:
                found.table.rows[-1].last = number
            else:
                found.table.rows.append(RowRange(number, number))
        self._last, self._last_result_row, self._is_fresh, self._topic_has_rows = found, number, False, True
        found.count += 1
        found.sections.add(len(self.sections.all))
        if found.count <= _FIRST_ROWS:
            found.first_rows.append(row)
            found.understood += self._detectors.count_results(shape, cells)
            for group in shape.groups:
                name = group["value"][0].characteristic if shape.is_wide and group["value"] else None
                found.ids |= self._vocabulary.ids(name or group.name(cells, self._vocabulary))
        self.conventions.see_figures([cells[column] for column in shape.values if column < len(cells)])
        for column, name in shape.fields.items():
            if name in DATES:
                self.conventions.see_date(text_at(cells, column))
            elif not self._detectors.has_particulars and name not in (
                "laboratory",
                "sample",
                "method",
                "technique",
            ):
                self.conventions.see_figures([text_at(cells, column)])
        self.is_too_long = shape.is_wide and self._most_rows is not None and found.count > self._most_rows

    def _set_aside(self, row: Row, below: Sequence[Row]) -> None:
        """A row outside the tables: its particulars, and what the rest of it is."""
        number, cells = row
        may_be_labels = below and is_all_labels(cells) and not self._is_in_a_table(below[0])
        found = beneath_labels(row, below[0]) if may_be_labels else None
        if found:
            number = below[0][0]
            self._skipped.add(number)
        else:
            found = labelled(self._vocabulary, cells, self._grid.split == "words")
        self._last, self._above = None, None if found.pairs else row
        self._take_particulars(found, number)
        if found.of_the_note:
            self._list(number, "delivery_note", quoted_row(list(found.of_the_note)))
        if found.left:
            self._take_note(found, number)
        is_short = all(len(text.split()) < 5 for text in found.left)
        if len(found.left) > 1 and is_short and not found.has_labels and not any(map(is_figure, cells)):
            self._is_beneath_unknown_heading = number not in self._grid.loose or len(found.left) > 2
        elif found.has_labels or (len(found.left) == 1 and topic_of(found.left[0])):
            self._is_beneath_unknown_heading = False

    def _is_in_a_table(self, row: Row) -> bool:
        is_data = (
            self._current
            and row[0] not in self._grid.loose
            and self._detectors.count_results(self._current.shape, row[1])
        )
        return bool(is_data or self._detectors.table_headed([text_of(cell) for cell in row[1]]))

    def _take_particulars(self, found: Labelled, number: int) -> None:
        current = self.sections.current
        for pair in found.pairs:
            is_another = pair.field in _BEGINS_A_REPORT and pair.field in current
            if self._topic_has_rows and is_another and current[pair.field].text != pair.text:
                self._set_topic(None)
            is_of_history = self._topic == "history" and self._headings and pair.field not in TRAILING
            is_wanted = self._detectors.has_particulars or pair.field in ("sample", "id")
            if is_of_history or not is_wanted:
                self._list(number, "history" if is_of_history else "note", pair.text)
                continue
            self.sections.take(pair.field, StatedText(pair.text, self._grid.part, number, pair.column))
            if pair.field in DATES:
                self.conventions.see_date(pair.text)
            self._is_fresh = self._is_fresh and self._topic == "history" and bool(self._headings)

    def _take_note(self, found: Labelled, number: int) -> None:
        text, vocabulary = quoted_row(list(found.left)), self._vocabulary
        if not self._detectors.has_particulars:
            return self._list(number, "note", text)
        is_title = len(found.left) == 1 and len(text.split()) <= _LONGEST_TITLE and not found.has_labels
        is_sentence = text.endswith(".") or not text[:1].isalnum() or text[:1].islower()
        if is_title and not is_sentence and not vocabulary.line(text) and (topic := topic_of(text)):
            if self._topic != "no_analysis" or re.search("(?i)fuel|bunker", text):
                self._set_topic(topic, text)
        elif self._topic != "history":
            self._is_fresh = self._is_fresh and (len(found.left) == 1 or self._topic_has_rows)
        if (
            self._topic != "history"
            or not self._headings
            or len(text.split()) > _LONGEST_TITLE
            or is_sentence
        ):
            self._mention(" ".join(found.left), number)
        if any(map(vocabulary.is_ignored, (text, *found.left))):
            return self._list(number, "ignore", text)
        names = [each for each in found.left if vocabulary.line(each)]
        has_a_figure = any(vocabulary.kind_of(each) in ("figure", "word") for each in found.left)
        changes_units = _IN_FAHRENHEIT.search(text)
        is_unknown_line = (
            has_a_figure
            and self._topic in (None, "results")
            and self._headings
            and not found.has_labels
            and any(vocabulary.kind_of(each) in ("unit", "method") for each in found.left)
        )
        kind: AsideKind = "note"
        if (names and has_a_figure) or changes_units or is_unknown_line:
            kind = "result" if changes_units else _ASIDES.get(self._topic, "result")
        return self._list(number, kind, text)

    def _mention(self, text: str, number: int) -> None:
        for name, said in mentions_in(text, is_advice=self._topic in ("advice", "history")):
            self.sections.take(name, StatedText(said, self._grid.part, number))

    def _list(self, number: int, kind: AsideKind, text: str) -> None:
        self._listed[kind == "result"] += 1
        if self._listed[kind == "result"] <= MOST_LISTED:
            self.asides.append(RowAside(self._grid.part, number, kind, text))

    def _drop_aside(self, row: Row) -> None:
        """Unlist a row that proves to be part of a heading."""
        if self.asides and self.asides[-1].row == row[0] and self.asides[-1].kind == "note":
            self.asides.pop()

    def forget_asides(self) -> None:
        """After a cover, which is reported as a whole."""
        self.asides.clear()
        self._listed = {True: 0, False: 0}

    @property
    def unlisted(self) -> int:
        return max(self._listed[False] - MOST_LISTED, 0) + max(self._listed[True] - MOST_LISTED, 0)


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
