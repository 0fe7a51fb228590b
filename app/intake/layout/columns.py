"""The columns of a table on a page: where its cells stand, and which heading each stack of them is under."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache

from app.intake.layout.rows import Piece, overlap
from app.intake.plan import Role
from app.intake.tags.vocabulary import Kind, Vocabulary

__all__ = ["Stack", "Stacks", "match"]

_EXPECTED: dict[Role | None, set[Kind]] = {
    "characteristic": {"name", "text"},
    "value": {"figure", "word", "opinion", "text"},
    "unit": {"unit", "text"},
    "method": {"method", "text"},
    **{role: {"figure", "limit", "text", "word"} for role in ("limit", "min", "max")},
}
_TELLING: set[Kind] = {"name", "figure", "unit", "method"}
_MOST_STACKS = 60
_IN_LINE = 0.6
"""Two edges or middles are in line if they are this close, as a share of the type's size."""

# What each oddity costs a way of matching stacks to headings. A gap costs its width in the type's size.
_OVER_ANOTHER = 2
_WIDEST_GAP, _UNDER_ANOTHER, _WRONG_KIND, _SHARED, _NO_HEADING, _BEHIND_A_WALL = 6, 8, 16, 11, 12, 20


@dataclass(slots=True)
class Stack:
    """Cells that stand above one another."""

    left: float
    right: float
    kinds: Counter[Kind] = field(default_factory=Counter)
    last: Piece | None = None

    @property
    def kind(self) -> Kind:
        """What most of its cells hold. Dashes say nothing, and a few known names outweigh unknown ones."""
        telling = Counter({kind: count * (1 + 2 * (kind == "name")) for kind, count in self.kinds.items()})
        del telling["blank"]
        return telling.most_common(1)[0][0] if telling else "blank"


class Stacks:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._kind_of = vocabulary.kind_of
        self.all: list[Stack] = []

    def under(self, piece: Piece) -> list[Stack]:
        return [stack for stack in self.all if overlap(stack, piece) > 0]

    def add(self, pieces: Iterable[Piece]) -> None:
        """A cell that reaches across two stacks, as a long name may, widens neither."""
        for piece in pieces:
            stacks = self.under(piece)
            if not stacks and len(self.all) < _MOST_STACKS:
                stacks = [Stack(piece.left, piece.right)]
                self.all = sorted(self.all + stacks, key=lambda each: each.left)
            if len(stacks) == 1:
                [stack] = stacks
                stack.left, stack.right = min(stack.left, piece.left), max(stack.right, piece.right)
                stack.kinds[self._kind_of(piece.text)] += 1
                stack.last = piece

    def continues(self, pieces: Sequence[Piece]) -> bool:
        """Whether a line further down stands in these same columns: nearly every cell in line with its like."""
        placed = [(piece, stacks[0]) for piece in pieces if (stacks := self.under(piece))]
        # The end of a wrapped name can look like anything: 'Index', '60 °C'.
        kinds = [("name" if e.kind == "name" else self._kind_of(piece.text), e.kind) for piece, e in placed]
        if any(own != other and {own, other} <= _TELLING for own, other in kinds):
            return False
        figures = [pair for pair, (kind, _) in zip(placed, kinds, strict=True) if kind in ("figure", "word")]
        is_in_line = all(_is_in_line(piece, stack) for piece, stack in figures)
        return bool(figures) and is_in_line and len(placed) >= len(pieces) - 1


def _is_in_line(piece: Piece, stack: Stack) -> bool:
    other, near = stack.last or piece, _IN_LINE * (piece.bottom - piece.top)
    left, right = piece.left - other.left, piece.right - other.right
    is_inside = stack.left - near < piece.left and piece.right < stack.right + near
    return is_inside or min(abs(left), abs(right), abs(left + right) / 2) < near


def _plainly_suits(stack: Stack, role: Role | None) -> bool:
    if role == "value":
        return stack.kind == "figure"
    return stack.kind == "blank" or stack.kind in _EXPECTED.get(role, {stack.kind})


def match(
    stacks: Sequence[Stack],
    cells: Sequence[Piece],
    roles: Sequence[Role | None],
    walls: Sequence[float],
    size: float,
) -> tuple[int | None, ...]:
    """For each stack the index of its heading, or None: the order-keeping match with the fewest oddities."""

    if len(stacks) == len(roles) and all(map(_plainly_suits, stacks, roles)):
        return tuple(range(len(stacks)))  # however far the headings are set from their cells

    def cost(stack: Stack, index: int) -> float:
        cell, shared = cells[index], overlap(stack, cells[index])
        start, end = sorted(((stack.left + stack.right) / 2, (cell.left + cell.right) / 2))
        expected = _EXPECTED.get(roles[index])
        return (
            min(max(-shared / size, 0), _WIDEST_GAP)
            + max(-shared / size, 0) / 100  # of two that are far, the nearer
            + _UNDER_ANOTHER * (shared <= 0 and any(overlap(stack, each) > 0 for each in cells))
            + _OVER_ANOTHER * (shared <= 0 and any(overlap(each, cell) > 0 for each in stacks))
            + _WRONG_KIND
            * bool(expected and stack.kind != "blank" and stack.kind not in expected)
            / (1 + (shared > 0.9 * (stack.right - stack.left)))
            + _BEHIND_A_WALL * (shared <= 0 and any(start < wall < end for wall in walls))
        )

    @cache
    def best(at: int, last: int) -> tuple[float, tuple[int | None, ...]]:
        if at == len(stacks):
            return 0, ()
        options: list[tuple[float, int | None, int]] = [(_NO_HEADING, None, last)]
        options += [
            (cost(stacks[at], n) + _SHARED * (n == last), n, n) for n in range(max(last, 0), len(cells))
        ]
        total, index, now = min(options, key=lambda each: each[0] + best(at + 1, each[2])[0])
        rest = best(at + 1, now)
        return total + rest[0], (index, *rest[1])

    return best(0, -1)[1]
