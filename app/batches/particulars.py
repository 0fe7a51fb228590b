"""The `label, value` lines above and beneath a table."""

import re
from typing import NamedTuple

from app.batches.labels import OF_THE_SAMPLE, STAND_INS, TRAILING, field_named, is_label
from app.files.rows import Cell, Row, Unread, cell_at, place_of, sample_in_title, text_of
from app.platform.problems import invalid


class Stated(NamedTuple):
    """A particular, and where the file gives it."""

    cell: Cell
    place: str

    def with_also(self, cell: Cell) -> "Stated":
        return Stated(f"{text_of(self.cell)}; {text_of(cell)}", self.place)


Block = dict[str, Stated]
"""The particulars that hold for a run of rows."""


def _along(row: Row) -> tuple[list[tuple[str, Stated]], list[Cell]]:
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
            found.append((name, Stated(with_its_unit(label, cell), place_of(number, column))))
        elif sample := sample_in_title(label):
            found.append(("id", Stated(sample, place_of(number, column))))
        elif found and found[-1][0] == "seal_numbers" and not left and re.search("[0-9]", label):
            found.append(("seal_numbers", Stated(cell, place_of(number, column))))
        else:
            left.append(cell)
    return found, left


def with_its_unit(label: str, cell: Cell) -> Cell:
    """A bare quantity takes the unit from its label, as in 'Quantity (m3)'."""
    unit = re.fullmatch(r"quantity\W+(\w+)\W*", label, re.IGNORECASE)
    is_bare = unit and len(unit[1]) < 7 and text_of(cell)[-1].isdigit()
    return f"{text_of(cell)} {unit[1]}" if unit and is_bare else cell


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
        self._pending: list[tuple[str, Stated]] = []
        self._preamble: Block = {}
        self._labels: tuple[int, list[Cell], int] | None = None
        """The last row if it may be all labels, and how many lines were pending before it."""

    @property
    def has_pending(self) -> bool:
        return bool(self._pending)

    def take(self, row: Row) -> list[Cell]:
        """Keep a row's particulars until it is known which results they belong to. Gives the cells left over."""
        (number, cells), above, self._labels = row, self._labels, None
        texts = [text_of(cell) for cell in cells if cell != ""]
        labels = [is_label(text.partition(":")[0]) for text in texts]
        if above and above[0] == number - 1 and not any(labels) and len(texts) > 1:
            del self._pending[above[2] :]  # it was not a row of pairs after all
            return self._take_beneath(above[1], row)
        if (
            labels[:2] == [True, True]
            and 2 * sum(labels) > len(labels)
            and not any(":" in each for each in texts)
        ):
            self._labels = number, cells, len(self._pending)
        found, left = _along(row)
        self._pending += found
        return left

    def _take_beneath(self, labels: list[Cell], row: Row) -> list[Cell]:
        """A row of values, under a row of labels."""
        left = []
        for column, cell in enumerate(row[1]):
            label = text_of(cell_at(labels, column))
            if cell != "" and (name := field_named(label)):
                self._pending.append((name, Stated(with_its_unit(label, cell), place_of(row[0], column))))
            elif cell != "":
                left.append(cell)
        return left

    def end_preamble(self) -> None:
        """What stands above the first heading holds for the whole file, unless it is the first report's own."""
        self.settle()
        self._preamble = dict(self.all[-1])

    def settle(self) -> None:
        """Place the lines seen since the last row of results, now that more results follow."""
        pending, self._pending, current = self._pending, [], self.all[-1]
        if clashes := self._clashes(pending):
            trailing = [each for each in pending[: clashes[0]] if each[0] in TRAILING]
            self._put(current, trailing)
            changed = {pending[place][0] for place in clashes}
            pending = [each for each in pending if each not in trailing]
            if changed <= OF_THE_SAMPLE:
                shared = current
            else:
                shared = self._preamble if changed.isdisjoint(self._preamble) else {}
            current = {name: each for name, each in shared.items() if name not in OF_THE_SAMPLE}
            self.all.append(current)
        self._put(current, pending)

    def finish(self, tables: int) -> None:
        """Place the lines beneath the last row of results, where a bare date is that of a signature."""
        for name, stated in (self._pending[place] for place in self._clashes(self._pending)):
            if tables > 1 and name in ("sample", "id", "vessel"):
                detail = f"At {stated.place}: another {STAND_INS.get(name, name)} is named beneath its table."
                raise invalid("second_table", "", f"{detail} Put each table's particulars above it.")
        reason = "Beneath the table it is not taken as the day of delivery. Label it Bunker date if it is."
        self.unread += [
            Unread(each.place, text_of(each.cell)[:200], reason)
            for name, each in self._pending
            if name == "some_date"
        ]
        self._put(self.all[-1], [each for each in self._pending if each[0] != "some_date"])

    def _clashes(self, lines: list[tuple[str, Stated]]) -> list[int]:
        current = self.all[-1]
        return [
            n for n, (name, each) in enumerate(lines) if name in current and current[name].cell != each.cell
        ]

    def _put(self, block: Block, lines: list[tuple[str, Stated]]) -> None:
        for name, stated in lines:
            first = block.setdefault(name, stated)
            if first.cell != stated.cell and name == "seal_numbers":
                block[name] = first.with_also(stated.cell)
            elif first.cell != stated.cell:
                self.unread.append(
                    Unread(stated.place, text_of(stated.cell)[:200], f"Another {name} is given above.")
                )
