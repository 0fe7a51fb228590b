"""The `label, value` lines above and beneath a table."""

from typing import NamedTuple

from app.batches.labels import OF_THE_SAMPLE, TRAILING, field_named
from app.files.rows import Cell, Row, Unread, place_of, text_of


class Stated(NamedTuple):
    """A particular, and where the file gives it."""

    cell: Cell
    place: str

    def with_also(self, cell: Cell) -> "Stated":
        return Stated(f"{text_of(self.cell)}; {text_of(cell)}", self.place)


Block = dict[str, Stated]
"""The particulars that hold for a run of rows."""


def particulars_in(row: Row) -> tuple[list[tuple[str, Stated]], list[Cell]]:
    """'Vessel, Aurora' or 'Vessel: Aurora', and any more such pairs along the row. Also the cells left over."""
    number, cells = row
    filled = [(column, cell) for column, cell in enumerate(cells) if cell != ""]
    found: list[tuple[str, Stated]] = []
    left: list[Cell] = []
    while filled:
        column, cell = filled.pop(0)
        label, colon, value = text_of(cell).partition(":")
        name = field_named(label)
        if name and colon and value.strip():
            found.append((name, Stated(value.strip(), place_of(number, column))))
        elif name and _has_a_value(column, filled):
            column, cell = filled.pop(0)
            found.append((name, Stated(cell, place_of(number, column))))
        elif found and found[-1][0] == "seal_numbers" and not name and not left:
            found.append(("seal_numbers", Stated(cell, place_of(number, column))))
        else:
            left.append(cell)
    return found, left


def _has_a_value(column: int, following: list[tuple[int, Cell]]) -> bool:
    """After a gap, the next cell may be the label of another pair, and this one's value blank."""
    if not following or field_named(text := text_of(following[0][1])) or text.endswith(":"):
        return False
    is_paired = len(following) > 1 and not field_named(text_of(following[1][1]).partition(":")[0])
    return following[0][0] == column + 1 or not is_paired


class Blocks:
    """Particulars that contradict those above begin another report."""

    def __init__(self) -> None:
        self.all: list[Block] = [{}]
        self.unread: list[Unread] = []
        self.pending: list[tuple[str, Stated]] = []

    def settle(self, at_end: bool = False) -> None:
        """Place the lines seen since the last row of results. At the end, there is no report to begin."""
        pending, self.pending, current = self.pending, [], self.all[-1]
        clashes = [
            n for n, (name, each) in enumerate(pending) if name in current and current[name].cell != each.cell
        ]
        if clashes and not at_end:
            trailing = [each for each in pending[: clashes[0]] if each[0] in TRAILING]
            self._put(current, trailing)
            pending = [each for each in pending if each not in trailing]
            same_delivery = all(
                name in OF_THE_SAMPLE or name not in current or current[name].cell == each.cell
                for name, each in pending
            )
            current = {
                name: each for name, each in current.items() if same_delivery and name not in OF_THE_SAMPLE
            }
            self.all.append(current)
        self._put(current, pending)

    def _put(self, block: Block, lines: list[tuple[str, Stated]]) -> None:
        for name, stated in lines:
            first = block.setdefault(name, stated)
            if first.cell != stated.cell and name == "seal_numbers":
                block[name] = first.with_also(stated.cell)
            elif first.cell != stated.cell:
                self.unread.append(
                    Unread(stated.place, text_of(stated.cell)[:200], f"Another {name} is given above.")
                )
