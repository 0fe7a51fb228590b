"""Lines as rows, by where their phrases stand above one another."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from statistics import median_low

from app.intake.layout.columns import Stacks, match
from app.intake.layout.heading_lines import Heading, headings_in
from app.intake.layout.loose import unwrapped
from app.intake.layout.rows import Piece, Tags, TextRow, gap_between, is_a_line, joined, overlap, piece_of
from app.intake.layout.words import loose_row, split_merged
from app.intake.layout.wrapping import Wrapping
from app.intake.shapes import LIMIT_ROLES
from app.intake.sources.parts import Line
from app.intake.tags.headings import is_summary, topic_of
from app.intake.tags.labels import is_label
from app.intake.tags.vocabulary import is_a_temperature

__all__ = ["rows_by_position"]

_BREAK = 0.9
"""A gap ends a run of rows if it is this much wider than is usual between two results, in the type's size."""
_LONGEST_CELL = 12
"""Words. A longer phrase is prose."""
_FIRST_LINES, _FEWEST_UNHEADED = 20, 3
_MOST_RAGGED = 0.5


def rows_by_position(lines: Sequence[Line], tags: Tags) -> list[TextRow]:
    """First the tables beneath headings, then runs of results that have none, and then every other line."""
    found, rows = list(headings_in(lines, tags)), list[TextRow]()
    placed: set[int] = set()

    def take(heading: Heading, body: Sequence[Line]) -> None:
        table = _Table(tags, heading.cells, lines[heading.start : heading.end], body)
        rows.extend(table.rows())
        placed.update(table.placed)

    for heading, following in zip(found, [*found[1:], None][: len(found)], strict=True):
        take(heading, lines[heading.end : following.start if following else len(lines)])

    def is_a_listed_result(line: Line) -> bool:
        texts = [each.text for each in line.phrases]
        return (
            line.number not in placed and is_a_line(texts, tags.vocabulary) and not any(map(is_label, texts))
        )

    for are_results, run in ((key, list(run)) for key, run in groupby(list(lines), key=is_a_listed_result)):
        if are_results and len(run) >= _FEWEST_UNHEADED and max(len(line.phrases) for line in run) > 2:
            take(Heading(0, 0, []), run)
    rows += unwrapped(
        [loose_row(tags.vocabulary, each) for each in lines if each.number not in placed], tags.vocabulary
    )
    order = {line.number: place for place, line in enumerate(lines)}
    return sorted(rows, key=lambda row: order[row.line.number])


class _Table:
    """A heading, which may be empty, and those of the lines beneath it that stand in its columns."""

    def __init__(self, tags: Tags, heading: list[Piece], own: Sequence[Line], body: Sequence[Line]) -> None:
        self._tags, self._vocabulary, self._heading, self._own = tags, tags.vocabulary, heading, own
        self._is_wide = any(self._vocabulary.kind_of(cell.text) == "name" for cell in heading)
        self._stacks = Stacks(self._vocabulary)
        self._pieces = {line.number: self._split(line) for line in body}
        self._runs = [run for run in self._runs_of(body) if self._take(run)]
        self.placed: set[int] = set()

    def _split(self, line: Line) -> list[Piece]:
        return [
            each
            for phrase in line.phrases
            for piece in [piece_of(phrase, line)]
            for each in ([piece] if phrase.cell else split_merged(self._vocabulary, piece))
        ]

    def _is_result(self, line: Line) -> bool:
        texts = [piece.text for piece in self._pieces[line.number]]
        figures = (text for text in texts if not is_a_temperature(text) or len(texts) > 2)
        return any(self._vocabulary.kind_of(text) in ("figure", "word", "limit") for text in figures)

    def _topic_of(self, line: Line) -> str | None:
        is_a_title = len(line.phrases) == 1 and line.text[0].isupper()
        return topic_of(line.text) if is_a_title and self._vocabulary.kind_of(line.text) == "text" else None

    def _is_apart(self, line: Line) -> bool:
        """Whether a line is a title, prose, a particular or a footer, wherever it stands."""
        texts = [piece.text for piece in self._pieces[line.number]]
        if len(texts) == 1 and self._vocabulary.kind_of(texts[0]) != "name":
            is_across = sum(overlap(line.phrases[0], cell) > 0 for cell in self._heading) > 2
            if (
                is_across
                or self._topic_of(line) not in (None, "results")
                or len(texts[0].split()) > _LONGEST_CELL
            ):
                return True
        is_labelled = is_label(texts[0].partition(":")[0]) and not self._vocabulary.line(texts[0])
        is_a_footer = any(text.lower().startswith("page") and is_summary(text) for text in texts)
        is_a_particular = ":" in texts[0] or not (self._is_wide or len(texts) >= len(self._heading) - 1 > 1)
        return is_a_footer or (is_labelled and is_a_particular)

    def _runs_of(self, body: Sequence[Line]) -> Iterator[list[Line]]:
        pairs = [(a, b) for a, b in pairwise(body[:_FIRST_LINES]) if a.page == b.page and self._is_result(b)]
        usual = median_low([max(gap_between(a, b), 0) for a, b in pairs if self._is_result(a)] or [0])
        run: list[Line] = []
        for line in body:
            is_far = run and (
                line.page != run[-1].page or gap_between(run[-1], line) > usual + _BREAK * line.size
            )
            if is_far or self._is_apart(line) or self._topic_of(line):
                yield run
                run = []
            run += [] if self._is_apart(line) else [line]
        yield run

    def _take(self, run: list[Line]) -> bool:
        """The first run with results is the table's own. A later one must stand in the same columns."""
        results = [self._pieces[line.number] for line in run if self._is_result(line)]
        if not results or (
            self._stacks.all and 2 * sum(map(self._stacks.continues, results)) <= len(results)
        ):
            return False
        for pieces in sorted(results, key=len, reverse=True):
            self._stacks.add(pieces)
        wrapped = [line for line in run if not self._is_result(line)]
        for line in sorted(wrapped, key=lambda each: self._topic_of(each) is not None):
            self._stacks.add(piece for piece in self._pieces[line.number] if self._may_be_a_cell(piece))
        return True

    def _may_be_a_cell(self, piece: Piece) -> bool:
        """Whether part of a wrapped row says where its column is. A section's title, set anywhere, does not."""
        if stacks := self._stacks.under(piece):
            return stacks[0] is self._stacks.all[0] and self._vocabulary.kind_of(piece.text) == "name"
        has_names = any(stack.kind in ("name", "text") for stack in self._stacks.all)
        return not has_names or self._vocabulary.kind_of(piece.text) != "text"

    def rows(self) -> Iterator[TextRow]:
        if not self._runs or self._is_ragged():
            return
        cells, columns = self._columns()
        rows = [TextRow(self._own[-1], cells)] if self._own else []
        self.placed |= {line.number for line in self._own}
        for run in self._runs:
            lines = [row for line in run if (row := self._in_columns(line, columns, len(cells)))]
            self.placed |= {row.line.number for row in lines}
            rows += self._rows_of(lines, cells, columns)
        for place, row in enumerate(rows):
            row.begins_a_table = not place
        yield from rows

    def _is_ragged(self) -> bool:
        """Whether its cells stand in no columns after all, as in text whose lines are spaced anyhow."""
        lines = [self._pieces[line.number] for run in self._runs for line in run if self._is_result(line)]
        stacks = ([id(stack) for piece in pieces for stack in self._stacks.under(piece)] for pieces in lines)
        ragged = sum(not len(e) == len(set(e)) == len(own) for e, own in zip(stacks, lines, strict=True))
        return ragged > _MOST_RAGGED * len(lines)

    def _columns(self) -> tuple[list[Piece | None], list[int]]:
        """The heading's cells, with an empty one for each stack that has none; and each stack's column."""
        stacks, heading, line = self._stacks.all, self._heading, (self._own or self._runs[0])[-1]
        roles = [
            "value" if self._vocabulary.kind_of(e.text) == "name" else self._tags.role_of(e.text)
            for e in heading
        ]
        cells: list[Piece | None] = []
        columns, used = [], 0
        for index in match(stacks, heading, roles, line.walls, line.size):
            if index is None:
                cells.append(None)
            else:
                cells += heading[used : index + 1]
                used = index + 1
            columns.append(len(cells) - 1 if index is None else cells.index(heading[index]))
        return cells + list(heading[used:]), columns

    def _in_columns(self, line: Line, columns: list[int], width: int) -> TextRow | None:
        cells: list[Piece | None] = [None] * width
        for piece in self._pieces[line.number]:
            stacks = self._stacks.under(piece)
            if not stacks:
                return None
            is_text = self._vocabulary.kind_of(piece.text) in ("name", "text")
            stack = stacks[0] if is_text else max(stacks, key=lambda each: overlap(each, piece))
            column = columns[self._stacks.all.index(stack)]
            cells[column] = joined([cells[column], piece])
        return TextRow(line, cells)

    def _rows_of(
        self, lines: list[TextRow], heading: list[Piece | None], columns: list[int]
    ) -> Iterator[TextRow]:
        """Wrapped lines as rows. Each half of a page is unwrapped by itself, since the two need not keep step."""
        kinds = {column: stack.kind for column, stack in zip(columns, self._stacks.all, strict=True)}
        roles = [self._tags.role_of(cell.text) if cell else None for cell in heading]
        names = [n for n, role in enumerate(roles) if role == "characteristic" or kinds.get(n) == "name"]
        figures = [
            n
            for n, role in enumerate(roles)
            if role == "value" or kinds.get(n) in ("figure", "word", "limit")
        ]
        starts = [b for a, b in pairwise(names) if any(a < n < b for n in figures)]
        rows: dict[int, TextRow] = {}
        for start, end in pairwise([0, *starts, len(heading)]):
            own_names = [] if self._is_wide else [n for n in names if start <= n < end]
            own = [n for n in figures if min(own_names, default=start - 1) < n < end]
            own = (
                [n for n in own if roles[n] == "value"]
                or [n for n in own if roles[n] not in LIMIT_ROLES]
                or own
            )
            half = [
                TextRow(e.line, [c if start <= n < end else None for n, c in enumerate(e.cells)])
                for e in lines
            ]
            for row in Wrapping(self._vocabulary, own_names, own).rows(
                [each for each in half if any(each.cells)]
            ):
                rows.setdefault(row.line.number, row).cells[start:end] = row.cells[start:end]
        return iter(rows.values())
