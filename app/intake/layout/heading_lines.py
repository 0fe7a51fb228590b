"""Finding the lines of a page that head a table. A heading may be wrapped over several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.intake.layout.rows import Piece, Tags, gap_between, is_a_line, joined, overlap, piece_of
from app.intake.layout.words import words_of
from app.intake.sources.parts import Line
from app.intake.tags.headings import is_commentary
from app.intake.tags.labels import is_label
from app.intake.tags.vocabulary import is_a_temperature
from app.spelling.glossary import english_words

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
    known: int = 0
    """How many of its cells are words of a heading, or names of tests."""


def headings_in(lines: Sequence[Line], tags: Tags) -> Iterator[Heading]:
    """Of headings that overlap, the one with most known cells; and of those the longest, which has all its words."""
    start, held = 0, None
    while start < len(lines):
        found = list(_beginning_at(lines, start, tags))
        for later in range(start + 1, max((each.end for each in found), default=0)):
            found += _beginning_at(lines, later, tags)
        best = max(found, key=lambda e: (e.known, e.end - e.start if e.known else 0, e.end), default=None)
        if (
            best
            and held
            and not best.known
            and best.start - held.end < _MOST_LINES - 2
            and lines[held.start].page == lines[best.start].page
            and not any(_holds_data(each, tags) for each in lines[held.end : best.start])
        ):
            held = Heading(
                held.start, best.end, _stacked(lines[held.start : best.end], tags), held.known
            )  # its last line
        elif best:
            yield from [held] if held else []
            held = best
        start = best.end if best else start + 1
    yield from [held] if held else []


def _beginning_at(lines: Sequence[Line], start: int, tags: Tags) -> Iterator[Heading]:
    for end in range(start + 1, min(start + _MOST_LINES, len(lines)) + 1):
        line, above = lines[end - 1], lines[end - 2]
        if end > start + 1:
            is_apart = line.page != above.page or gap_between(above, line) > _WIDEST_GAP * line.size
            if is_apart or (
                line.is_ruled_off and len(line.phrases) >= len(above.phrases) and not _spans(above, line)
            ):
                return
        if _holds_data(line, tags) or (len(line.phrases) == 1 and line.phrases[0].cell):
            return
        cells = _stacked(lines[start:end], tags)
        texts, first = [cell.text for cell in cells], lines[start].phrases
        if (
            end > start + 1
            and len(first) == 1
            and len(first[0].text.split()) > 3
            and sum(overlap(first[0], e) > 0 for e in line.phrases) > 1
        ):
            return  # a title above the heading
        roles = sum(tags.role_of(text) is not None for text in texts)
        names = sum(tags.vocabulary.kind_of(text) == "name" for text in texts)
        labels = sum(is_label(text) and not tags.role_of(text) for text in texts)
        beneath = [[each.text for each in line.phrases] for line in lines[end : end + 3]]
        has_lines = any(is_a_line(each, tags.vocabulary) for each in beneath)
        is_a_form = labels > roles and not names and is_label(texts[0]) and not is_label("".join(texts[1:2]))
        if has_lines:
            is_a_heading = not is_a_form and not names and (roles or (len(cells) > 2 and end == start + 1))
        else:
            is_a_heading = roles > 1 or (names and names + labels + roles > 1) or (roles and labels > 1)
        is_among_lines = start and is_a_line(
            [each.text for each in lines[start - 1].phrases], tags.vocabulary
        )
        if (
            len(cells) > 1
            and is_a_heading
            and not (
                is_among_lines
                and roles + names < 2
                and gap_between(lines[start - 1], lines[start]) < line.size
            )
        ):
            yield Heading(
                start,
                end,
                cells,
                roles + names + (labels if roles or names else 0) + sum(map(is_commentary, texts)),
            )


def _spans(above: Line, line: Line) -> bool:
    """Whether a cell stands over two of the line beneath, as Specification does over Min and Max."""
    return any(e.cell and sum(overlap(e, each) > 0 for each in line.phrases) > 1 for e in above.phrases)


def _holds_data(line: Line, tags: Tags) -> bool:
    """Whether a line has a result, a sentence, or a label with its value."""
    texts, kind_of = [phrase.text for phrase in line.phrases], tags.vocabulary.kind_of
    has_a_pair = any(is_label(text.partition(":")[0]) and ":" in text for text in texts)
    is_a_value = (
        len(texts) > 1 and kind_of(texts[1]) == "text" and not (is_label(texts[1]) or tags.role_of(texts[1]))
    )
    has_a_pair = (
        has_a_pair
        or any(text[0] == ":" for text in texts)
        or (
            is_a_value
            and len(texts) < 5
            and is_label(texts[0])
            and not tags.role_of(texts[0])
            and not any(map(tags.role_of, texts))
        )
    )
    figures = sum(kind_of(text) in ("figure", "word") and not is_a_temperature(text) for text in texts)
    has_a_pair = has_a_pair or any(
        kind_of(text) == "method" and not tags.role_of(text) and text[-1].isdigit() for text in texts[:1]
    )
    is_prose = len(texts) == 1 and len(texts[0].split()) > 12
    return (
        has_a_pair
        or is_prose
        or figures > 2
        or tags.vocabulary.are_a_line(texts)
        or is_a_line(texts, tags.vocabulary)
    )


def _stacked(lines: Sequence[Line], tags: Tags) -> list[Piece]:
    """The phrases that stand above one another, joined. One that spans several columns goes to each."""
    columns: list[list[Piece]] = []
    for line in sorted(lines, key=lambda each: -len(each.phrases)):
        for piece in (each for phrase in line.phrases for each in _parted(piece_of(phrase, line), tags)):
            under = [
                column
                for column in columns
                if any(overlap(piece, each) > 0 and each.top != piece.top for each in column)
            ]
            is_spanning = len(under) == 1 and under[0][0].top < piece.top and under[0][-1].top == piece.top
            if is_spanning:  # its neighbour is already beneath the same words
                under[0][0] = under[0][0]._replace(left=under[0][-1].left, right=under[0][-1].right)
                columns.append([under[0][0]._replace(left=piece.left, right=piece.right), piece])
                continue
            for column in under:
                column.append(
                    piece._replace(left=column[0].left, right=column[0].right) if under[1:] else piece
                )
            columns += [] if under else [[piece]]
    return sorted(filter(None, map(joined, columns)), key=lambda each: each.left)


def _parted(piece: Piece, tags: Tags) -> list[Piece]:
    """Two headings that ran together, as 'Unit Result' may, apart again."""
    words = words_of([piece])
    roles = [tags.role_of(word.text) for word in words]
    are_headings = len(set(roles)) == len(roles) > 1 and {*roles} <= {"unit", "method", "value", "limit"}
    return (
        words
        if are_headings and "value" not in english_words(piece.text) and piece.text.istitle()
        else [piece]
    )
