"""Every grid that a part's content could make."""

from collections.abc import Iterator
from dataclasses import replace

from app.intake.grids import Grid, Row, text_of
from app.intake.regions.aligned import rows_by_position
from app.intake.regions.rows import Headings, grid_of
from app.intake.regions.unspaced import rows_by_words
from app.intake.regions.words import loose_row
from app.intake.sources.parts import Content
from app.intake.sources.text import lines_of
from app.intake.vocabulary import Vocabulary

__all__ = ["grids_from_cells", "grids_from_lines"]


def grids_from_cells(content: Content, vocabulary: Vocabulary) -> Iterator[Grid]:
    for grid in content.grids:
        yield _with_loose_lines_split(grid, vocabulary) if grid.loose else grid


def grids_from_lines(content: Content, headings: Headings) -> Iterator[Grid]:
    if content.lines:
        yield grid_of(rows_by_position(content.lines, headings), "aligned", content.scanned_pages)
        yield grid_of(rows_by_words(content.lines, headings), "words", content.scanned_pages)


def _with_loose_lines_split(grid: Grid, vocabulary: Vocabulary) -> Grid:
    def rows() -> Iterator[Row]:
        for number, cells in grid.rows():
            lines = lines_of([text_of(cells[0])]) if number in grid.loose else []
            split = [cell.text for line in lines for cell in loose_row(vocabulary, line).cells if cell]
            yield number, list(split) or cells

    return replace(grid, rows=rows)
