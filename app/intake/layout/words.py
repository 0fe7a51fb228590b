"""Splitting a line into cells by what its words are, where no spacing shows the columns."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from app.intake.layout.rows import Piece, Tags, TextRow, joined, piece_of
from app.intake.plan import Role
from app.intake.shapes import LIMIT_ROLES
from app.intake.sources.parts import Line
from app.intake.tags.headings import is_commentary, is_summary
from app.intake.tags.labels import is_label
from app.intake.tags.vocabulary import Kind, Vocabulary
from app.spelling.glossary import in_english
from app.spelling.keys import squash
from app.spelling.names import APPEARANCE_NAMES, STATED_LIMIT

__all__ = ["as_line", "heading_cells", "loose_row", "split_merged", "words_of"]

Cells = list[Piece | None]
_MOST_WORDS, _MOST_IN_A_CELL, _MOST_READINGS, _MOST_COLUMNS = 30, 6, 200, 12
_KINDS: dict[Role, set[Kind]] = {
    "value": {"figure", "word", "blank", "opinion"},
    "unit": {"unit", "blank"},
    "method": {"method", "blank"},
    "sign": set(),
    **{role: {"figure", "limit", "blank"} for role in LIMIT_ROLES},
}
_OF_ANY_OTHER: set[Kind] = {"figure", "opinion", "blank"}
_WITHOUT_A_HEADING: tuple[tuple[Role, ...], ...] = (
    ("characteristic", "method", "value", "unit", "limit", "unit", "method", "ignore"),
    ("characteristic", "method", "unit", "value", "limit", "method", "ignore"),
    ("characteristic", "unit", "method", "limit", "value", "ignore"),
    ("characteristic", "method", "unit", "limit", "value", "ignore"),
)
_ONE_FIGURE = re.compile(r"(?:\D+ ?)?(?<!- )[0-9][^ ]*(?: [^0-9].*| \([0-9]\))?")
_POINTER = re.compile(r"(<<+|<-+|\*\*+) ?[A-Za-z !-]{0,20}$")
"""Such as '<<< HIGH'."""
_BULLET = re.compile(r"[-•*·–]|[0-9]{1,2}[.)]")


def words_of(pieces: Sequence[Piece]) -> list[Piece]:
    """Each word, placed in proportion within its phrase."""
    words = []
    for piece in pieces:
        step = (piece.right - piece.left) / len(piece.text)
        for found in re.finditer(r"[^\s:=]+(?:(?<=[0-9]):[0-9][^\s:=]*|(?<=[<>])=[^\s:=]*)*", piece.text):
            left, right = (piece.left + step * end for end in found.span())
            words.append(piece._replace(text=found[0], left=left, right=right))
    return words


def _cell(words: Sequence[Piece]) -> Piece:
    first, last = words[0], words[-1]
    return Piece(" ".join(word.text for word in words), first.left, last.right, first.top, last.bottom)


class _Splitter:
    """Finds every way in which a line's words can fill the columns, in order."""

    def __init__(
        self, vocabulary: Vocabulary, roles: Sequence[Role], is_headed: bool, any_name: bool
    ) -> None:
        self._vocabulary, self._roles, self._is_headed, self._any_name = (
            vocabulary,
            roles,
            is_headed,
            any_name,
        )

    def readings(self, words: Sequence[Piece], column: int = 0) -> Iterator[Cells]:
        roles = self._roles
        if column == len(roles) or not words:
            rest = roles[column:]
            begins_a_half = "characteristic" in rest and "value" not in rest[: rest.index("characteristic")]
            if not words and ("value" not in rest or begins_a_half):
                yield [None] * len(rest)
            return
        role = roles[column]
        for count in range(
            1, min(len(words), _MOST_WORDS if role == "characteristic" else _MOST_IN_A_CELL) + 1
        ):
            cell = _cell(words[:count])
            if self._fits(role, cell.text):
                yield from ([cell, *rest] for rest in self.readings(words[count:], column + 1))
        if role not in ("characteristic", "value"):
            yield from ([None, *rest] for rest in self.readings(words, column + 1))

    def _fits(self, role: Role, text: str) -> bool:
        if role == "characteristic":
            return self._is_name(text)
        kind = self._vocabulary.kind_of(text.strip("() ") if role != "value" and text[0] == "(" else text)
        if kind == "figure":
            has_unit = re.search(r"[0-9] \(?[^\W\d]|[0-9] [%°]", text)
            is_free = self._is_headed or role == "value"  # with no heading, only a marked figure is a limit
            if not _ONE_FIGURE.fullmatch(text) or (has_unit and "unit" in self._roles) or not is_free:
                return False
        if kind == "blank" and " " in text and not squash(text):
            return False
        return kind in _KINDS.get(role, _OF_ANY_OTHER)

    def _is_name(self, text: str) -> bool:
        """It never ends in a sign or a bare number, which belong to the result: 'MCR 10 18' is an MCR of 10."""
        vocabulary = self._vocabulary
        if re.search(r"(?:^| )[^\w%)\]*]+$|(?<!@)(?<!\bat) [0-9.,]+$", text) or not text[0].isalnum():
            return False
        if self._any_name:
            return bool(re.search(r"[^\W\d]", text)) and not is_label(text) and not is_summary(text)
        is_plain = vocabulary.catalogue.meanings(vocabulary.meant(text)) or squash(text) in APPEARANCE_NAMES
        has_brackets = text[-1] in ")]*" and not re.search(r"(?i)\bm(ax|in)", STATED_LIMIT.sub("", text))
        is_foreign = not text.isascii() or in_english(text) != text.lower()
        line = None if is_plain else vocabulary.line(text)
        return bool(
            is_plain or (line and (has_brackets or (is_foreign and not line.unit and not line.method)))
        )


def as_line(
    vocabulary: Vocabulary,
    words: Sequence[Piece],
    roles: Sequence[Role],
    is_headed: bool,
    any_name: bool = False,
) -> Cells | None:
    """The words in their columns. None if they do not fit, or fit in two ways that give different results."""
    if not 1 < len(words) <= _MOST_WORDS or len(roles) > _MOST_COLUMNS:
        return None
    readings = list(islice(_Splitter(vocabulary, roles, is_headed, any_name).readings(words), _MOST_READINGS))
    readings = [cells for cells in readings if not _cuts_a_name(cells, roles)]
    most = max((sum(map(bool, cells)) for cells in readings), default=0)
    best = [cells for cells in readings if sum(map(bool, cells)) == most]
    results = {
        tuple(cell for cell, role in zip(cells, roles, strict=True) if role == "value") for cells in best
    }
    if len(results) != 1:
        return None
    return min(best, key=lambda cells: _unusual_sides(vocabulary, cells, roles))


def _cuts_a_name(cells: Cells, roles: Sequence[Role]) -> bool:
    """Whether the scale of 'Density @ 15 C' was taken for the line's unit."""
    texts = [(role, cell.text) for role, cell in zip(roles, cells, strict=True) if cell]
    return any(
        role == "characteristic"
        and re.search(r"(@|\bat) ?[0-9.]+$", name)
        and re.fullmatch(r"(?i)(°|deg)? ?[CF]", rest)
        for (role, name), (_, rest) in pairwise(texts)
    )


def _unusual_sides(vocabulary: Vocabulary, cells: Cells, roles: Sequence[Role]) -> int:
    """How many figures stand under Min or Max where no grade has a limit on that side."""
    name = cells[roles.index("characteristic")]
    side = vocabulary.usual_side(vocabulary.ids(name.text)) if name else None
    return sum(
        role in ("min", "max") and role != side for cell, role in zip(cells, roles, strict=True) if cell
    )


def loose_row(vocabulary: Vocabulary, line: Line) -> TextRow:
    """A line that stands in no table. One such as 'Sulphur: 0.53 % (max 0.50)' is split into its parts."""
    pieces = [piece_of(phrase, line) for phrase in line.phrases]
    pieces = pieces[:-1] if len(pieces) > 1 and _POINTER.match(pieces[-1].text) else pieces
    words = words_of(pieces) if re.search("[0-9]|(?i:appearance|sediment)", line.text) else []
    words = [] if line.text[-1:] in "CF℃" and _is_at_a_temperature(vocabulary, line.text) else words
    words = words[1:] if words and _BULLET.fullmatch(words[0].text) else words
    for roles in _WITHOUT_A_HEADING:
        if cells := as_line(vocabulary, words, roles, is_headed=False):
            return TextRow(line, [cell for cell in cells if cell], is_loose=True)
    return TextRow(line, list(pieces), is_loose=True)


def _is_at_a_temperature(vocabulary: Vocabulary, text: str) -> bool:
    """Whether a text such as 'Density 15 °C' is only a name, of a test that depends on its temperature."""
    known = vocabulary.catalogue.characteristics
    return any("°C" in known[id].name for id in vocabulary.ids(text))


def split_merged(vocabulary: Vocabulary, piece: Piece) -> list[Piece]:
    """A phrase as the cells that ran together in it, such as '991.0 ISO 12185'. Any other is left whole."""
    words = words_of([piece])
    if vocabulary.kind_of(piece.text) != "text" or len(words) > _MOST_WORDS:
        return [piece]
    cells: list[Piece] = []
    while words:
        counts = range(min(len(words), _MOST_IN_A_CELL), 0, -1)
        kinds: set[Kind] = {"figure", "unit", "method", "limit", "figure" if cells else "name"}
        count = next((n for n in counts if _is_one_cell(vocabulary, _cell(words[:n]).text, kinds)), 0)
        if not count:
            return [piece]
        cells, words = [*cells, _cell(words[:count])], words[count:]
    is_a_name_cut_short = cells and vocabulary.kind_of(cells[0].text) == "name" and len(cells) < 4
    return [piece] if is_a_name_cut_short or not cells else cells


def _is_one_cell(vocabulary: Vocabulary, text: str, kinds: set[Kind]) -> bool:
    kind = vocabulary.kind_of(text)
    return kind in kinds and (kind != "figure" or _ONE_FIGURE.fullmatch(text) is not None)


def heading_cells(tags: Tags, words: Sequence[Piece]) -> list[Piece]:
    """Words such as 'Test Description Unit Result RMG380 Method' as headings, the longest known ones first."""
    cells: list[Piece] = []
    is_open = False
    while words:
        counts = range(min(len(words), _MOST_IN_A_CELL), 0, -1)
        is_first = not any(tags.role_of(cell.text) == "characteristic" for cell in cells)
        fitting = [n for n in counts if _is_one_heading(tags, words[:n])]
        naming = [n for n in fitting if is_first and tags.role_of(_cell(words[:n]).text) == "characteristic"]
        count = next(iter(naming or fitting), 0)
        if count or not is_open:
            cells.append(_cell(words[: count or 1]))
        else:
            cells[-1] = joined([cells[-1], words[0]]) or cells[-1]
        # A sample's name runs on until its number: 'Tank 1P Tank 2S'.
        is_open = not count and not re.search("[0-9]", words[0].text) and _is_numbered(words[1:2])
        words = words[count or 1 :]
    return cells


def _is_numbered(words: Sequence[Piece]) -> bool:
    return any(re.search(r"[0-9]|^[A-Z]$|^No\b", word.text) for word in words)


def _is_one_heading(tags: Tags, words: Sequence[Piece]) -> bool:
    """Whether words make one heading. One that is told by a single word must not swallow its neighbour."""
    text = _cell(words).text
    role, own = tags.role_of(text), [tags.role_of(word.text) for word in words]
    if len(words) == 1 or role is None:
        return role is not None or (len(words) == 1 and is_commentary(text))
    if role not in (*LIMIT_ROLES, "comparison"):
        is_qualified = own[0] in (role, None) or words[0].text.lower() in ("test", "analysis")
        return (
            is_qualified
            and all(each in (role, None) for each in own[1:])
            and (own[-1] == role or len(words) == 2)
        )
    is_of_a_grade = [bool(re.fullmatch(r"ISO\S*|\(?[0-9]\S*|RM[A-K]", word.text)) for word in words]
    sides = [each for each in own if each in ("min", "max")]
    return len(sides) < 2 and all(
        each in (*LIMIT_ROLES, "comparison") or in_grade
        for each, in_grade in zip(own, is_of_a_grade, strict=True)
    )
