"""Lines as rows, by where their phrases stand beneath each heading."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median_low

from app.intake.labels import is_label
from app.intake.plan import Role
from app.intake.regions.columns import Stacks, match
from app.intake.regions.heading_lines import Heading, headings_in
from app.intake.regions.rows import Headings, Piece, TextRow, Topic, joined, overlap, piece_of
from app.intake.regions.words import loose_row, split_merged
from app.intake.regions.wrapping import Wrapping
from app.intake.shapes import LIMIT_ROLES
from app.intake.sources.parts import Line
from app.intake.vocabulary import is_a_temperature, is_summary

__all__ = ["rows_by_position"]

_BREAK = 0.9
"""A gap ends a run of rows if it is this much wider than is usual between two results, in the type's size."""
_LONGEST_CELL = 12
"""Words. A longer phrase is prose."""
_FIRST_LINES = 20
_MOST_RAGGED = 0.5
_UNHEADED = {"name": "Parameter", "unit": "Unit", "method": "Method"}


def rows_by_position(lines: Sequence[Line], headings: Headings) -> Iterator[TextRow]:
    found = list(headings_in(lines, headings))
    placed: set[int] = set()
    for heading, following in zip(found, [*found[1:], None][: len(found)], strict=True):
        body = lines[heading.end : following.start if following else len(lines)]
        table = _Table(headings, heading, lines[heading.start : heading.end], body)
        yield from table.rows()
        placed |= table.placed
    yield from _unwrapped(
        [loose_row(headings.vocabulary, each) for each in lines if each.number not in placed]
    )


def _unwrapped(rows: list[TextRow]) -> Iterator[TextRow]:
    """Loose rows, with the second line of a wrapped particular joined to its first."""
    above: TextRow | None = None
    for row in rows:
        pieces = [piece for piece in row.cells if piece]
        places = [_value_above(above, row.line, piece) for piece in pieces] if above else [None]
        if above and None not in places:
            for place, piece in zip(places, pieces, strict=True):
                above.cells[place or 0] = joined([above.cells[place or 0], piece])
        else:
            yield (above := row)


def _value_above(above: TextRow, line: Line, piece: Piece) -> int | None:
    """The column of a label's value that this piece begins exactly beneath."""
    for place, (label, value) in enumerate(pairwise(above.cells), start=1):
        if label and value and is_label(label.text) and not is_label(value.text) and not is_label(piece.text):
            is_beneath = abs(value.left - piece.left) < 0.2 * line.size and ":" not in piece.text[-1]
            if (
                is_beneath
                and above.line.page == line.page
                and 0 <= line.bottom - value.bottom < 1.4 * line.size
            ):
                return place
    return None


class _Table:
    """One heading, and those of the lines beneath it that stand in its columns."""

    def __init__(
        self, headings: Headings, heading: Heading, own: Sequence[Line], body: Sequence[Line]
    ) -> None:
        self._headings, self._vocabulary, self._heading, self._own = (
            headings,
            headings.vocabulary,
            heading,
            own,
        )
        self._stacks = Stacks(self._vocabulary)
        self._pieces = {line.number: self._split(line) for line in body}
        self._runs = [run for run in self._runs_of(body) if self._take(run)]
        self.placed: set[int] = set()

    def _split(self, line: Line) -> list[Piece]:
        pieces = (piece_of(phrase, line) for phrase in line.phrases)
        return [each for piece in pieces for each in split_merged(self._vocabulary, piece)]

    def _is_result(self, line: Line) -> bool:
        texts = [piece.text for piece in self._pieces[line.number]]
        figures = (text for text in texts if not is_a_temperature(text) or len(texts) > 2)
        return any(self._vocabulary.kind_of(text) in ("figure", "word", "limit") for text in figures)

    def _title_of(self, line: Line) -> Topic | None:
        return self._headings.title_of(line.text) if len(line.phrases) == 1 else None

    def _is_apart(self, line: Line) -> bool:
        """Whether a line is a title, prose, a particular or a footer, wherever it stands."""
        texts = [piece.text for piece in self._pieces[line.number]]
        if len(texts) == 1 and self._vocabulary.kind_of(texts[0]) != "name":
            is_across = sum(overlap(line.phrases[0], cell) > 0 for cell in self._heading.cells) > 2
            if (
                is_across
                or self._title_of(line) not in (None, "results")
                or len(texts[0].split()) > _LONGEST_CELL
            ):
                return True
        is_labelled = is_label(texts[0].partition(":")[0]) and not self._vocabulary.line(texts[0])
        is_a_footer = any(text.lower().startswith("page") and is_summary(text) for text in texts)
        return is_a_footer or (is_labelled and (self._heading.table.orientation == "long" or ":" in texts[0]))

    def _runs_of(self, body: Sequence[Line]) -> Iterator[list[Line]]:
        pairs = [(a, b) for a, b in pairwise(body[:_FIRST_LINES]) if a.page == b.page and self._is_result(b)]
        usual = median_low([max(b.top - a.bottom, 0) for a, b in pairs if self._is_result(a)] or [0])
        run: list[Line] = []
        for line in body:
            is_far = run and (
                line.page != run[-1].page or line.top - run[-1].bottom > usual + _BREAK * line.size
            )
            if is_far or self._is_apart(line) or self._title_of(line):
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
        for line in sorted(wrapped, key=lambda each: self._title_of(each) is not None):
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
        table = (
            self._headings.table_headed([cell.text if cell else "" for cell in cells]) or self._heading.table
        )
        roles = {each.column: (each.group, each.role) for each in table.columns}
        if table.orientation == "wide":
            roles = {column: (0, role) for column, (_, role) in roles.items()}
        self.placed |= {line.number for line in self._own}
        yield TextRow(self._own[-1], cells)
        for run in self._runs:
            lines = [row for line in run if (row := self._in_columns(line, columns, len(cells)))]
            self.placed |= {row.line.number for row in lines}
            yield from self._rows_of(lines, roles, table.orientation == "by_sample")

    def _is_ragged(self) -> bool:
        """Whether its cells stand in no columns after all, as in text whose lines are spaced anyhow."""
        lines = [self._pieces[line.number] for run in self._runs for line in run if self._is_result(line)]
        stacks = ([id(stack) for piece in pieces for stack in self._stacks.under(piece)] for pieces in lines)
        ragged = sum(
            not len(each) == len(set(each)) == len(own) for each, own in zip(stacks, lines, strict=True)
        )
        return ragged > _MOST_RAGGED * len(lines)

    def _columns(self) -> tuple[list[Piece | None], list[int]]:
        """The heading's cells, with one added for each stack that has none; and each stack's column."""
        stacks, heading, line = self._stacks.all, self._heading, self._own[-1]
        matched = match(stacks, heading.cells, heading.table.columns, line.walls, line.size)
        cells: list[Piece | None] = []
        columns, used = [], 0
        has = {column.role for column in heading.table.columns}
        for stack, index in zip(stacks, matched, strict=True):
            if index is None:
                text = _UNHEADED.get(stack.kind, "") if heading.table.orientation != "wide" else ""
                is_new = text and self._headings.role_of(text) not in has
                cells.append(Piece(text, stack.left, stack.right, line.top, line.bottom) if is_new else None)
            else:
                cells += heading.cells[used : index + 1]
                used = index + 1
            columns.append(len(cells) - 1 if index is None else cells.index(heading.cells[index]))
        return cells + list(heading.cells[used:]), columns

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
        self, lines: list[TextRow], roles: dict[int, tuple[int, Role]], is_by_sample: bool
    ) -> Iterator[TextRow]:
        """Each half of a page is unwrapped by itself, since the two need not keep step."""
        width = len(lines[0].cells) if lines else 0
        starts = [
            min(n for n, (own, _) in roles.items() if own == group)
            for group in {g for g, _ in roles.values()}
        ]
        rows: dict[int, TextRow] = {}
        for start, end in pairwise([0, *sorted(starts)[1:], width]):
            own = {n: role for n, (_, role) in roles.items() if start <= n < min(end, width)}
            names = [n for n, role in own.items() if role == "characteristic"]
            figures = [
                n for n, role in own.items() if role == "value" or (is_by_sample and role == "unknown")
            ]
            figures = [n for n in figures if n > min(names, default=-1)]
            figures = figures or [n for n, role in own.items() if role in LIMIT_ROLES]
            half = [
                TextRow(e.line, [c if start <= n < end else None for n, c in enumerate(e.cells)])
                for e in lines
            ]
            for row in Wrapping(self._vocabulary, names, figures).rows(
                [each for each in half if any(each.cells)]
            ):
                rows.setdefault(row.line.number, row).cells[start:end] = row.cells[start:end]
        return iter(rows.values())
