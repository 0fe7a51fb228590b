"""A ruled cell as one phrase, however many lines it has."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.intake.layout.rows import joined, piece_of
from app.intake.sources.parts import Line, Phrase
from app.intake.tags.labels import is_label
from app.intake.tags.vocabulary import Vocabulary, is_a_temperature

__all__ = ["with_cells_whole"]

_MOST_LINES = 6
_Cell = list[tuple[Line, Phrase]]


def with_cells_whole(lines: Sequence[Line], vocabulary: Vocabulary) -> Iterator[Line]:
    """The lines, with the cells of each ruled row on one of them: the one that has its figure, or else its first."""
    rows: dict[object, dict[object, _Cell]] = {}
    phrases: dict[int, list[Phrase]] = {line.number: [] for line in lines}
    for line in lines:
        for phrase in line.phrases:
            if phrase.cell:
                row = rows.setdefault((line.page, round(phrase.cell[1])), {})
                row.setdefault(phrase.cell, []).append((line, phrase))
            else:
                phrases[line.number].append(phrase)
    for row in rows.values():
        placed = [each for cell in row.values() for each in cell]
        if all(_is_one_cell(cell, vocabulary) for cell in row.values()):
            figures = (line.number for line, each in placed if _is_a_figure(each.text, vocabulary))
            anchor = next(figures, min(line.number for line, _ in placed))
            phrases[anchor] += [_whole(cell) for cell in row.values()]
        else:
            for line, phrase in placed:
                phrases[line.number].append(phrase._replace(cell=None))
    for line in lines:
        if own := sorted(phrases[line.number], key=lambda each: each.left):
            yield replace(line, phrases=own, is_ruled_off=line.is_ruled_off or all(e.cell for e in own))


def _is_a_figure(text: str, vocabulary: Vocabulary) -> bool:
    return vocabulary.kind_of(text) == "figure" and not is_a_temperature(text)


def _whole(cell: _Cell) -> Phrase:
    piece, sides = joined(piece_of(phrase, line) for line, phrase in cell), cell[0][1].cell
    assert piece
    assert sides
    return Phrase(piece.text, sides[0] + 1, sides[2] - 1, sides)


def _is_one_cell(cell: _Cell, vocabulary: Vocabulary) -> bool:
    """False for a frame around a panel, a column or a row, and for a form's box with its caption above its value."""
    texts, whole = [phrase.text for _, phrase in cell], _whole(cell).text
    if len(cell) == 1 or (
        vocabulary.kind_of(whole) != "text" and not all(_is_a_figure(e, vocabulary) for e in texts)
    ):
        return True
    has_columns = len({line.number for line, _ in cell}) < len(cell)
    kinds = [vocabulary.kind_of(text) for text in texts if not is_a_temperature(text)]
    is_a_list = (
        kinds.count("figure") > 1
        or sum(":" in text.rstrip("0123456789")[-1:] or ": " in text for text in texts) > 1
    )
    is_a_list = is_a_list or len({vocabulary.ids(text) for text in texts} - {frozenset()}) > 1
    has_a_caption = is_label(texts[0]) or (kinds[:1] == ["name"] and "figure" in kinds)
    return is_label(whole) or not (has_columns or is_a_list or has_a_caption or len(cell) > _MOST_LINES)
