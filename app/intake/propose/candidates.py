"""Choosing how to split one part into cells, by trying each way on its first rows."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

from app.files.spool import Spool
from app.intake.grids import Grid, Row, Split, text_of
from app.intake.plan import Plan
from app.intake.propose.bindings import Bindings
from app.intake.propose.detectors import Detectors
from app.intake.propose.purposes import Found
from app.intake.propose.walk import Walk
from app.intake.regions.candidates import grids_from_cells, grids_from_lines
from app.intake.sources.parts import Part
from app.intake.vocabulary import Vocabulary
from app.platform.problems import Problem

__all__ = ["HEAD_ROWS", "Trial", "best_trial", "read_once"]

HEAD_ROWS = 100
"""A delimited table's heading must be among this many rows that are not empty."""
_SHORT_TEXT = 300
"""Lines. A longer text that has a delimited table is not tried as plain text too."""
_TRUST: dict[Split, float] = {"aligned": 0.9, "words": 0.7}
"""Only a delimiter shows an empty cell for certain, so the other ways must understand more to be preferred."""


@dataclass(frozen=True)
class Trial:
    part: Part
    grid: Grid
    head: list[Row]
    walk: Walk

    @property
    def tables(self) -> list[Found]:
        """Those that are read."""
        return [found for found in self.walk.tables if found.table.purpose in ("results", "limits")]

    @property
    def has_results(self) -> bool:
        return any(found.count and found.table.purpose == "results" for found in self.tables)

    @property
    def has_strays(self) -> bool:
        return any(aside.kind == "result" for aside in self.walk.outside.asides)

    @property
    def score(self) -> tuple[float, int, int]:
        tables, sections = self.walk.tables, self.walk.outside.sections.all
        return (
            _TRUST.get(self.grid.split, 1) * sum(found.understood for found in tables),
            max((len(found.shape.known) for found in tables), default=0),
            sum(len(section.particulars) for section in sections),
        )


def best_trial(part: Part, plan: Plan, detectors: Detectors, bindings: Bindings) -> Trial:
    content, vocabulary = part.content, detectors.vocabulary
    unpinned = plan.model_copy(update={"tables": []})

    def tried(grid: Grid) -> Trial:
        grid = _as_planned(replace(grid, part=part.name), plan, vocabulary)
        head: list[Row] = []
        with suppress(Problem):  # the wrong delimiter can make a sound file look broken
            for row in islice(grid.rows(), None if grid.split in _TRUST else HEAD_ROWS):
                head.append(row)
        walk = Walk(detectors, unpinned, bindings)
        with suppress(Problem):  # the walk through the whole file will tell of it
            walk.through(replace(grid, rows=lambda: iter(head)))
        return Trial(part, grid, head, walk)

    trials = [tried(grid) for grid in grids_from_cells(content, vocabulary)]
    is_table = any(trial.score[0] for trial in trials)
    if plan.split in _TRUST or not is_table or len(content.lines) <= _SHORT_TEXT:
        for grid in grids_from_lines(content, detectors):
            trials.append(tried(grid))
            is_headed = any(found.is_headed and found.understood for found in trials[-1].tables)
            if is_headed and not content.grids and plan.split != "words":
                break  # on a page, where the cells stand tells more than their order
    asked = [trial for trial in trials if trial.grid.split == plan.split]
    return max(asked or trials, key=lambda trial: trial.score)


def _as_planned(grid: Grid, plan: Plan, vocabulary: Vocabulary) -> Grid:
    """The grid with the plan's corrections and names, and without what is hidden."""
    corrections: dict[int, dict[int, str]] = {}
    for each in plan.corrections:
        if each.part == grid.part:
            corrections.setdefault(each.row, {})[each.column] = each.text.strip()
    hides = not plan.use_hidden and (grid.hidden_rows or grid.hidden_columns)
    if not (corrections or hides or vocabulary.names):
        return grid
    replaced: dict[tuple[int, int], str] = {}

    def rows() -> Iterator[Row]:
        for number, given in grid.rows():
            cells = [vocabulary.meant(cell) if isinstance(cell, str) else cell for cell in given]
            for column, text in corrections.get(number, {}).items():
                cells += [""] * (column + 1 - len(cells))
                if text_of(cells[column]) != text:
                    replaced[number, column] = text_of(cells[column])
                cells[column] = text
            if hides:
                is_hidden = number in grid.hidden_rows
                cells = [
                    "" if is_hidden or n in grid.hidden_columns else cell for n, cell in enumerate(cells)
                ]
            if any(cell != "" for cell in cells):
                yield number, cells

    return replace(grid, rows=rows, replaced=replaced)


def read_once(grid: Grid) -> Grid:
    """The grid with its rows kept on disk after the first pass, which is quicker than reading the file again."""
    return grid if grid.split in _TRUST else replace(grid, rows=partial(_spooled, grid, []))


def _spooled(grid: Grid, finished: list[Spool[list[Row]]]) -> Iterator[Row]:
    if finished:
        yield from chain.from_iterable(finished[0])
        return
    spool, rows = Spool[list[Row]](), grid.rows()
    while some := list(islice(rows, HEAD_ROWS)):
        spool.put(some)
        yield from some
    finished.append(spool)
