"""Text copied out of a PDF, where one space parts the cells, or each cell has a line to itself."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from app.intake.layout.rows import Piece, Tags, TextRow, piece_of
from app.intake.layout.words import as_line, heading_cells, loose_row, words_of
from app.intake.plan import Role
from app.intake.sources.parts import Line
from app.intake.tags.headings import topic_of
from app.intake.tags.labels import is_label

__all__ = ["rows_by_words"]

_LONGEST_HEADING, _LONGEST_UNKNOWN_LINE, _MOST_LINES_IN_A_ROW = 16, 12, 8


def rows_by_words(lines: Sequence[Line], tags: Tags) -> Iterator[TextRow]:
    vocabulary = tags.vocabulary
    roles: list[Role] = []
    is_in_table, rest = False, list(_rejoined(lines, tags))[::-1]
    while rest:
        line = rest.pop()
        words = _words(line)
        if heading := _heading(tags, words):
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
        is_in_table = bool(cells) or (is_in_table and len(words) < 5 and not topic_of(line.text))
        yield TextRow(line, cells) if cells else loose or TextRow(line, [])


def _words(line: Line) -> list[Piece]:
    return words_of([piece_of(phrase, line) for phrase in line.phrases])


def _heading(tags: Tags, words: list[Piece]) -> tuple[list[Piece], list[Role]] | None:
    if not 1 < len(words) <= _LONGEST_HEADING or not any(tags.role_of(word.text) for word in words):
        return None
    cells = heading_cells(tags, words)
    roles = [tags.role_of(cell.text) for cell in cells]
    known = len(list(filter(None, roles)))
    if "characteristic" not in roles or any(tags.vocabulary.kind_of(each.text) == "figure" for each in cells):
        return None
    if known < 3 and len(cells) > known and (known < 2 or "value" in roles):
        return None  # a title or a sentence, such as 'Test results of the sample'
    if known == len(cells) == 2 and tags.role_of(" ".join(cell.text for cell in cells)):
        return None  # 'Test Results' is a title
    other: Role = "unknown" if "value" in roles else "value"  # with no Result, each sample has a column
    return cells, [
        role or (other if n and not is_label(cells[n].text) else "unknown") for n, role in enumerate(roles)
    ]


def _rejoined(lines: Sequence[Line], tags: Tags) -> Iterator[Line]:
    """Lines that hold one heading each, or the cells after a name, as the single line that they were."""
    kind_of, held = tags.vocabulary.kind_of, None
    for line in lines:
        is_a_cell = kind_of(line.text) not in ("name", "text")
        if held and len(held.phrases) < _MOST_LINES_IN_A_ROW:
            first = held.phrases[0].text
            is_a_heading = tags.role_of(first) == "characteristic" and tags.role_of(line.text)
            is_a_line = is_a_cell and not tags.role_of(first) and not first[-1].isdigit()
            if (is_a_heading and len(line.text.split()) < 4) or is_a_line:
                held = replace(held, phrases=[*held.phrases, *line.phrases])
                continue
        if held:
            yield held
        held = line
    if held:
        yield held
