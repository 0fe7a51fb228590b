"""Joining the lines of a table into rows, where a cell's text is wrapped."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

from app.intake.layout.rows import Piece, TextRow, joined
from app.intake.tags.vocabulary import Vocabulary

__all__ = ["Wrapping"]

_TIGHTER = 0.08
"""Two lines are of one row if their gap is this much less than that between rows, in the type's size."""
_MOSTLY = 0.8
_MOST_FRAGMENTS = 4
_GOES_ON = re.compile(r"[a-z0-9@(+°]")
_BREAKS_OFF = re.compile(r"(?:[-+@,/&]|\b(?:at|by|of|on|the|and|plus))$")


@dataclass(frozen=True)
class Wrapping:
    """For one table, or one half of it. `names` and `figures` are columns."""

    vocabulary: Vocabulary
    names: Sequence[int]
    figures: Sequence[int]

    def rows(self, lines: Sequence[TextRow]) -> list[TextRow]:
        groups = self._by_spacing(lines)
        anchors = [place for place, group in enumerate(groups) if self._has_a_figure(group)]
        for above, below in pairwise([-1, *anchors, len(groups)]) if self.names else ():
            self._by_wording(groups, above, below)
        return [self._row(group) for group in groups if group]

    def _has_a_figure(self, group: Sequence[TextRow]) -> bool:
        cells = (line.cells[column] for line in group for column in self.figures)
        return any(
            cell and self.vocabulary.kind_of(cell.text) in ("figure", "word", "blank") for cell in cells
        )

    def _by_spacing(self, lines: Sequence[TextRow]) -> list[list[TextRow]]:
        """Lines are joined where no ruling line parts them, in a ruled table; or where they are set closer."""
        gaps = [0.0, *((b.line.top - a.line.bottom) / b.line.size for a, b in pairwise(lines))]
        anchors = [place for place, line in enumerate(lines) if self._has_a_figure([line])]
        between = [range(above + 1, below + 1) for above, below in pairwise(anchors)]
        row_gap = median_low([max(gaps[n] for n in each) for each in between]) if between else 0.45
        ruled = sum(any(lines[n].line.is_ruled_off for n in each) for each in between)
        is_ruled = len(between) > 1 and ruled >= _MOSTLY * len(between)

        groups: list[list[TextRow]] = []
        for line, gap in zip(lines, gaps, strict=False):
            is_tight = gap < row_gap - _TIGHTER or (is_ruled and gap < row_gap + _TIGHTER)
            is_free = groups and not line.line.is_ruled_off and line.line.page == groups[-1][0].line.page
            if is_tight and is_free and not (self._has_a_figure([line]) and self._has_a_figure(groups[-1])):
                groups[-1].append(line)
            else:
                groups.append([line])
        return groups

    def _by_wording(self, groups: list[list[TextRow]], above: int, below: int) -> None:
        """Give the lines between two results to the one above or beneath, where that makes a known name."""
        between = groups[above + 1 : below]
        if not 0 < len(between) <= _MOST_FRAGMENTS:
            return
        upper, lower = (groups[n] if 0 <= n < len(groups) else [] for n in (above, below))

        def merged(up: int, down: int) -> tuple[list[TextRow], list[TextRow]]:
            first = [line for group in between[:up] for line in group]
            return upper + first, [line for group in between[len(between) - down :] for line in group] + lower

        def merit(counts: tuple[int, int]) -> tuple[int, int, int]:
            first, second = merged(*counts)
            return self._merit(first, upper) + self._merit(second, lower), sum(counts), counts[0]

        counts = [(up, down) for up in range(len(between) + 1) for down in range(len(between) + 1 - up)]
        up, down = max(counts, key=merit)
        for place, group in zip((above, below), merged(up, down), strict=True):
            if group:
                groups[place] = group
        for place in (*range(above + 1, above + 1 + up), *range(below - down, below)):
            groups[place] = []

    def _merit(self, group: list[TextRow], own: list[TextRow]) -> int:
        """How well lines make one row with the `own` lines of a result. Negative if they cannot."""
        names = [cell.text for line in group if (cell := joined(line.cells[n] for n in self.names))]
        is_known = self.vocabulary.line(" ".join(names)) is not None
        if len(group) == len(own):
            return is_known
        is_parted = any(b.line.is_ruled_off or a.line.page != b.line.page for a, b in pairwise(group))
        # Part of a name must never be dropped: 'Viscosity' above 'at 80 °C' is no viscosity at 50 °C.
        runs_on = [bool(_BREAKS_OFF.search(a) or _GOES_ON.match(b)) for a, b in pairwise(names)]
        is_a_line = sum(self.vocabulary.kind_of(name) == "name" for name in names) > 1 and any(
            self._is_described(line) for line in group if line not in own
        )
        has_a_title = any(
            cell and len(cell.text.split()) > 1 and self.vocabulary.kind_of(cell.text) == "text"
            for line in group
            if line not in own
            for cell in line.cells[: self.names[0]]
        )
        first = self.vocabulary.line(names[0]) if len(names) > 1 and not runs_on[0] else None
        is_a_line |= bool(first and first.unit and not self.vocabulary.line(names[1]))  # its unit ended it
        if not own or has_a_title or is_parted or is_a_line or not (is_known or all(runs_on)):
            return -9
        return is_known + 2 * (bool(runs_on) and all(runs_on))

    def _is_described(self, line: TextRow) -> bool:
        return any(cell and self.vocabulary.kind_of(cell.text) in ("unit", "method") for cell in line.cells)

    def _row(self, group: list[TextRow]) -> TextRow:
        anchor = next((line for line in group if self._has_a_figure([line])), group[0])
        cells: list[Piece | None] = [
            joined(each) for each in zip(*(line.cells for line in group), strict=True)
        ]
        return TextRow(anchor.line, cells)
