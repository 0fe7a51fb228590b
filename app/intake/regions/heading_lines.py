"""Finding the lines of a page that head a table. A heading may be wrapped over several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.intake.labels import is_commentary, is_label
from app.intake.plan import TablePlan
from app.intake.regions.rows import Headings, Piece, joined, overlap, piece_of
from app.intake.regions.words import heading_cells, words_of
from app.intake.sources.parts import Line

__all__ = ["Heading", "headings_in"]

_MOST_LINES = 6
_WIDEST_GAP = 0.7
"""Between two lines of one heading, as a share of the type's size."""


@dataclass(frozen=True)
class Heading:
    start: int
    end: int
    """The index of its first line, and of the line after its last."""
    cells: list[Piece]
    table: TablePlan

    @property
    def rank(self) -> tuple[int, int]:
        """More known columns are better. With as many, more lines: they hold the rest of the same words."""
        columns = self.table.columns
        known = sum(each.role != "unknown" or is_commentary(each.heading) for each in columns)
        return known + 2 * (self.table.orientation == "long"), self.end - self.start


def headings_in(lines: Sequence[Line], headings: Headings) -> Iterator[Heading]:
    start, is_telling = 0, [_has_a_heading_word(line, headings) for line in lines]
    while start < len(lines):
        is_near = any(is_telling[start : start + _MOST_LINES])
        found = list(_beginning_at(lines, start, headings)) if is_near else []
        for later in range(start + 1, max((each.end for each in found), default=0)):
            found += _beginning_at(lines, later, headings)
        best = max(found, key=lambda each: each.rank, default=None)
        if best:
            yield best
        start = best.end if best else start + 1


def _has_a_heading_word(line: Line, headings: Headings) -> bool:
    texts = [text for phrase in line.phrases for text in (phrase.text, *phrase.text.split()[:4])]
    return any(headings.role_of(text) or headings.vocabulary.line(text) for text in texts)


def _beginning_at(lines: Sequence[Line], start: int, headings: Headings) -> Iterator[Heading]:
    for end in range(start + 1, min(start + _MOST_LINES, len(lines)) + 1):
        line, above = lines[end - 1], lines[end - 2]
        is_apart = line.page != above.page or line.top - above.bottom > _WIDEST_GAP * line.size
        if (end > start + 1 and is_apart) or _holds_data(line, headings):
            return
        if end > start + 1 and line.is_ruled_off and len(line.phrases) >= len(above.phrases):
            return
        cells = _stacked(lines[start:end], headings)
        table = headings.table_headed([cell.text for cell in cells]) if len(cells) > 1 else None
        if table:
            yield Heading(start, end, cells, table)


def _holds_data(line: Line, headings: Headings) -> bool:
    """Whether a line has a result, or a label with its value."""
    texts = [phrase.text for phrase in line.phrases]
    has_a_pair = any(is_label(text.partition(":")[0]) and ":" in text for text in texts)
    return has_a_pair or headings.vocabulary.are_a_line(texts)


def _stacked(lines: Sequence[Line], headings: Headings) -> list[Piece]:
    """The phrases that stand above one another, joined. One that spans several columns goes to each."""
    columns: list[list[Piece]] = []
    for line in sorted(lines, key=lambda each: -len(each.phrases)):
        for piece in (each for phrase in line.phrases for each in _parted(piece_of(phrase, line), headings)):
            under = [
                column
                for column in columns
                if any(overlap(piece, each) > 0 and each.top != piece.top for each in column)
            ]
            for column in under:
                column.append(
                    piece._replace(left=column[0].left, right=column[0].right) if under[1:] else piece
                )
            columns += [] if under else [[piece]]
    return sorted(filter(None, map(joined, columns)), key=lambda each: each.left)


def _parted(piece: Piece, headings: Headings) -> list[Piece]:
    """Two headings that ran together, as 'Unit Result' may, apart again."""
    words = words_of([piece])
    if not 1 < len(words) < 5 or headings.role_of(piece.text) or headings.title_of(piece.text):
        return [piece]
    cells = heading_cells(headings, words)
    return cells if all(headings.role_of(cell.text) for cell in cells) else [piece]
