"""Every grid that a part's content could make."""

import re
from collections.abc import Iterator
from dataclasses import replace

from app.intake.grids import Grid, Row, text_of
from app.intake.layout.aligned import rows_by_position
from app.intake.layout.panels import with_panels_apart
from app.intake.layout.rows import Tags, grid_of
from app.intake.layout.ruled import with_cells_whole
from app.intake.layout.unspaced import rows_by_words
from app.intake.layout.words import loose_row
from app.intake.sources.parts import Content, Line, Phrase
from app.intake.sources.text import lines_of
from app.intake.tags.vocabulary import Vocabulary

__all__ = ["grids_from_cells", "grids_from_lines"]

_RULING = "-=_*+|~─═━ "
_BETWEEN_LEADERS = re.compile(r"(\S.*?)(?: ?\.(?: ?\.)+ ?|$)")


def grids_from_cells(content: Content, vocabulary: Vocabulary) -> Iterator[Grid]:
    for grid in content.grids:
        yield _with_loose_lines_split(grid, vocabulary) if grid.loose else grid


def grids_from_lines(content: Content, tags: Tags) -> Iterator[Grid]:
    if content.lines:
        plain = [_unspaced(_without_leaders(each)) for each in content.lines if each.text.strip(_RULING)]
        lines = list(with_cells_whole(plain, tags.vocabulary))
        lines = list(with_panels_apart(lines, tags.vocabulary, content.lines[-1].number))
        yield grid_of(rows_by_position(lines, tags), "aligned")
        yield grid_of(rows_by_words(content.lines, tags), "words")
    elif not content.grids:
        yield grid_of((), "aligned")


def _without_leaders(line: Line) -> Line:
    """The line parted at each row of dots, and without the bullets and lamps that stand by themselves."""
    phrases = []
    for phrase in line.phrases:
        step = (phrase.right - phrase.left) / len(phrase.text)
        parts = (
            [phrase]
            if phrase.cell or ".." not in phrase.text.replace(". ", ".")
            else [
                Phrase(found[1], phrase.left + step * found.start(1), phrase.left + step * found.end(1))
                for found in _BETWEEN_LEADERS.finditer(phrase.text)
            ]
        )
        phrases += [each for each in parts if each.text.strip("●•○■□▪◆\ufffd. :")]
    return replace(line, phrases=phrases or line.phrases)


def _unspaced(line: Line) -> Line:
    """A title whose letters are set wide apart, as words."""
    letters = line.text.split()
    if len(letters) < 4 or not all(len(each) == 1 and each.isalpha() for each in letters):
        return line
    between = " " if letters[0].isascii() and len(line.phrases) < len(letters) else ""
    text = between.join(each.text.replace(" ", "") for each in line.phrases)
    return replace(line, phrases=[Phrase(text, line.phrases[0].left, line.phrases[-1].right)])


def _with_loose_lines_split(grid: Grid, vocabulary: Vocabulary) -> Grid:
    def rows() -> Iterator[Row]:
        for number, cells in grid.rows():
            lines = lines_of([text_of(cells[0])]) if number in grid.loose else []
            split = [cell.text for line in lines for cell in loose_row(vocabulary, line).cells if cell]
            yield number, list(split) or cells

    return replace(grid, rows=rows)
