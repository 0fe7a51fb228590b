"""Rows that stand in no table, with the labels and values that are wrapped over two lines made whole."""

from collections.abc import Iterator

from app.intake.layout.rows import Piece, TextRow, joined, overlap
from app.intake.sources.parts import Line
from app.intake.tags.labels import is_label
from app.intake.tags.vocabulary import Vocabulary
from app.spelling.glossary import english_words

__all__ = ["unwrapped"]


def unwrapped(rows: list[TextRow], vocabulary: Vocabulary) -> Iterator[TextRow]:
    """Loose rows, with the second line of a wrapped particular joined to its first."""
    kept: list[TextRow] = []
    for row in _with_centred_values(rows):
        pieces = [piece for piece in row.cells if piece]
        places = (
            [_wrapped_from(kept[-2:], row.line, piece, vocabulary) for piece in pieces] if kept else [None]
        )
        if None in places:
            kept.append(row)
        for place, piece in () if None in places else zip(places, pieces, strict=True):
            kept[-1].cells[place or 0] = joined([kept[-1].cells[place or 0], piece])
    return iter(kept)


def _wrapped_from(above: list[TextRow], line: Line, piece: Piece, vocabulary: Vocabulary) -> int | None:
    """The column of the label, or of a label's value, that this piece begins exactly beneath and goes on with."""
    row = above[-1]
    has_captions = len(above) > 1 and sum(is_label(each.text) for each in above[0].cells if each) > 1
    for place, value in enumerate(row.cells):
        is_beneath = value and abs(value.left - piece.left) < 0.2 * line.size and row.line.page == line.page
        if not value or not is_beneath or not 0 <= line.bottom - value.bottom < 1.4 * line.size:
            continue
        captions = [
            e for each in above[:-1] for e in each.cells if e and abs(e.left - value.left) < line.size
        ]
        labels = row.cells[max(place - 1, 0) : place]
        is_a_value = any(e and is_label(e.text) for e in (*labels, *(captions if has_captions else ())))
        is_new = (
            is_label(piece.text.partition(":")[0])
            or english_words(piece.text)[:1] in (("attn",), ("attention",), ("tel",), ("care",))
            or ":" in piece.text[-1]
            or vocabulary.kind_of(piece.text) == "name"
        )
        if is_a_value and not is_label(value.text) and not is_new and (line.page or len(row.cells) > 1):
            return place
        if (
            len(row.cells) > place + 1
            and not is_label(value.text)
            and is_label(f"{value.text} {piece.text}")
            and not is_new
        ):
            return place
    return None


def _with_centred_values(rows: list[TextRow]) -> Iterator[TextRow]:
    """Labels of two lines, often one in each language, in one row with the values that stand halfway between."""
    place = 0
    while place < len(rows):
        whole = _around_values(*rows[place : place + 3]) if place + 2 < len(rows) else None
        yield whole or rows[place]
        place += 3 if whole else 1


def _around_values(above: TextRow, middle: TextRow, below: TextRow) -> TextRow | None:
    upper, values, lower = ([each for each in row.cells if each] for row in (above, middle, below))
    line = middle.line
    is_between = above.line.page == below.line.page and 0 <= below.line.top - above.line.top < 1.8 * line.size
    is_beside = not any(overlap(value, label) > 0 for value in values for label in (*upper, *lower))
    if not (line.page and is_between and is_beside and len(upper) == len(lower)):
        return None
    labels = [
        first._replace(text=f"{first.text} / {second.text}", right=max(first.right, second.right))
        for first, second in zip(upper, lower, strict=True)
        if abs(first.left - second.left) < line.size
    ]
    cells: list[Piece | None] = [*sorted((*labels, *values), key=lambda each: each.left)]
    return (
        TextRow(line, cells, is_loose=True) if len(labels) == len(upper) and cells[0] is labels[0] else None
    )
