"""Listing what a part has and its grid lacks: hidden cells, pictures, comments, and text that is struck or unseen."""

from collections.abc import Iterator
from itertools import islice

from app.intake.grids import Grid, Place, Unread, quoted_row, text_at, text_of
from app.intake.sources.parts import Content, NotRead
from app.intake.tags.vocabulary import Vocabulary, is_figure

__all__ = ["HIDDEN", "hidden_cells", "not_read"]

HIDDEN = "It is hidden, and so was not used. Set `use_hidden` in the plan to read it."
_REASONS = {
    "picture": "It is a picture, and was not read.",
    "comment": "It is a comment or an annotation, and no result.",
    "struck": "It is struck out.",
    "invisible": "It does not show: it is white, covered or off the page.",
    "unopened": "It could not be opened.",
}
_FIRST_ROWS, _MOST_LISTED = 100, 200


def not_read(content: Content, grid: Grid, vocabulary: Vocabulary) -> Iterator[Unread]:
    """Each with the name of the test on whose line it stands, and with its kind as its code."""
    items = content.not_read[:_MOST_LISTED]
    rows = {each.row for each in items} - {0}
    names = {
        number: next((text for text in map(text_of, cells) if vocabulary.kind_of(text) == "name"), "")
        for number, cells in (grid.rows() if rows else ())
        if number in rows
    }
    for each in items:
        text = quoted_row([names.get(each.row, ""), each.text])
        reason = f"{_REASONS[each.kind]} {each.cause}".strip()
        yield Unread(
            _in_words(each, grid),
            text,
            reason,
            False,
            Place(grid.part, each.row, each.column, each.page),
            each.kind,
        )


def _in_words(item: NotRead, grid: Grid) -> str:
    if item.page:
        return f"page {item.page}" + (f", line {item.row}" if item.row else "")
    return grid.in_words(item.row, item.column) if item.row else grid.part or "the file"


def hidden_cells(content: Content, grid: Grid, vocabulary: Vocabulary) -> Iterator[Unread]:
    """The hidden rows and columns that hold anything. One that names a characteristic may be a result."""
    if not grid.hidden_rows and not grid.hidden_columns:
        return
    whole = content.grids[0]
    head = list(islice(whole.rows(), _FIRST_ROWS))
    for column in sorted(grid.hidden_columns):
        if filled := [(number, text) for number, cells in head if (text := text_at(cells, column))]:
            is_result = any(vocabulary.line(text) for _, text in filled[:3])
            yield grid.unread(
                filled[0][0], column, quoted_row([e for _, e in filled]), "hidden", HIDDEN, is_result
            )
    rows = (row for row in whole.rows() if row[0] in grid.hidden_rows) if grid.hidden_rows else iter(())
    for number, cells in islice(rows, _MOST_LISTED):
        is_result = any(map(is_figure, cells)) and any(vocabulary.line(text_of(cell)) for cell in cells)
        yield grid.unread(number, None, quoted_row(cells), "hidden", HIDDEN, is_result)
