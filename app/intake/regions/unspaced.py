"""Text copied out of a PDF, where one space parts the cells, or each cell has a line to itself."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.intake.plan import Role
from app.intake.regions.rows import Headings, Piece, TextRow, piece_of
from app.intake.regions.words import as_line, heading_cells, loose_row, words_of
from app.intake.sources.parts import Line

__all__ = ["rows_by_words"]

_LONGEST_HEADING, _LONGEST_UNKNOWN_LINE, _MOST_LINES_IN_A_ROW = 16, 12, 8


def rows_by_words(lines: Sequence[Line], headings: Headings) -> Iterator[TextRow]:
    vocabulary = headings.vocabulary
    roles: list[Role] = []
    is_in_table, rest = False, list(_rejoined(lines, headings))[::-1]
    while rest:
        line = rest.pop()
        words = _words(line)
        if heading := _heading(headings, words):
            roles, is_in_table = heading[1], True
            yield TextRow(line, list(heading[0]))
            continue
        cells = as_line(vocabulary, words, roles, is_headed=True) if roles else None
        if roles and not cells and rest and is_in_table:  # its name may be wrapped
            cells = as_line(vocabulary, words + _words(rest[-1]), roles, is_headed=True)
            line = rest.pop() if cells else line
        loose = None if cells else loose_row(vocabulary, line)
        if loose and roles and len(loose.cells) == len(line.phrases) and len(words) <= _LONGEST_UNKNOWN_LINE:
            cells = as_line(vocabulary, words, roles, is_headed=True, any_name=True)
            is_described = cells and sum(map(bool, cells)) > 2
            cells = cells if is_in_table or is_described else None
        is_in_table = bool(cells) or (is_in_table and len(words) < 5 and not headings.title_of(line.text))
        yield TextRow(line, cells) if cells else loose or TextRow(line, [])


def _words(line: Line) -> list[Piece]:
    return words_of([piece_of(phrase, line) for phrase in line.phrases])


def _heading(headings: Headings, words: list[Piece]) -> tuple[list[Piece], list[Role]] | None:
    if not 1 < len(words) <= _LONGEST_HEADING or not any(headings.role_of(word.text) for word in words):
        return None
    cells = heading_cells(headings, words)
    table = headings.table_headed([cell.text for cell in cells])
    if table is None or table.orientation == "wide" or not table.with_role("characteristic"):
        return None
    known = sum(column.role not in ("unknown", "particular") for column in table.columns)
    if known < 3 and len(cells) > known and (known < 2 or table.orientation == "long"):
        return None  # a title or a sentence, such as 'Test results of the sample'
    if known == len(cells) == 2 and headings.role_of(" ".join(cell.text for cell in cells)):
        return None  # 'Test Results' is a title
    is_by_sample = table.orientation == "by_sample"
    roles: list[Role] = [
        "value" if is_by_sample and column.role == "unknown" and column.column else column.role
        for column in table.columns
    ]
    return cells, roles


def _rejoined(lines: Sequence[Line], headings: Headings) -> Iterator[Line]:
    """Lines that hold one heading each, or the cells after a name, as the single line that they were."""
    kind_of, held = headings.vocabulary.kind_of, None
    for line in lines:
        is_a_cell = kind_of(line.text) not in ("name", "text")
        if held and len(held.phrases) < _MOST_LINES_IN_A_ROW:
            first = held.phrases[0].text
            is_a_heading = headings.role_of(first) == "characteristic" and headings.role_of(line.text)
            is_a_line = is_a_cell and not headings.role_of(first) and not first[-1].isdigit()
            if (is_a_heading and len(line.text.split()) < 4) or is_a_line:
                held = replace(held, phrases=[*held.phrases, *line.phrases])
                continue
        if held:
            yield held
        held = line
    if held:
        yield held
