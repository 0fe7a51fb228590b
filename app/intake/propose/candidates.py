"""Choosing how to split one part into cells, by trying each way on its first rows."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

from app.files.spool import Spool
from app.intake.grids import Grid, Row, Split, text_of
from app.intake.layout.grids import grids_from_cells, grids_from_lines
from app.intake.plan import DocumentPlan, Plan
from app.intake.propose.bindings import Bindings
from app.intake.propose.detectors import Detectors
from app.intake.propose.documents import documents_in
from app.intake.propose.purposes import Found
from app.intake.propose.walk import Walk
from app.intake.sources.parts import Part
from app.intake.tags.vocabulary import Vocabulary, is_figure
from app.platform.problems import Problem

__all__ = ["HEAD_ROWS", "Trial", "best_trial", "read_once"]

HEAD_ROWS = 100
"""A delimited table's heading must be among this many rows that are not empty."""
_SHORT_TEXT = 300
"""Lines. A longer text that has a delimited table is not tried as plain text too."""
_PLENTY = 5
"""Results. So many show that a page was split rightly, though they have no heading."""
_TRUST: dict[Split, float] = {"aligned": 0.9, "words": 0.7}
"""Only a delimiter shows an empty cell for certain, so the other ways must understand more to be preferred."""


@dataclass(frozen=True)
class Trial:
    part: Part
    grid: Grid
    head: list[Row]
    walk: Walk
    documents: list[DocumentPlan]

    @property
    def tables(self) -> list[Found]:
        """Those that are read."""
        return [found for found in self.walk.tables if found.table.purpose in ("results", "limits")]

    @property
    def has_results(self) -> bool:
        return bool(self.walk.notes) or any(
            each.count and each.table.purpose == "results" for each in self.tables
        )

    @property
    def is_an_analysis(self) -> bool:
        return self.has_results and any(each.kind == "analysis" for each in self.documents)

    @property
    def has_strays(self) -> bool:
        return any(aside.kind == "result" for aside in self.walk.outside.asides)

    @property
    def score(self) -> tuple[float, int, int, int]:
        tables, sections = self.walk.tables, self.walk.outside.sections.all
        return (
            _TRUST.get(self.grid.split, 1)
            * (sum(e.understood for e in tables) + sum(len(e.results) for e in self.walk.notes)),
            max((len(found.shape.known) for found in tables), default=0),
            sum(len(section.particulars) for section in sections),
            sum(is_figure(cell) for _, cells in self.head for cell in cells if cell != ""),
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
        documents = sorted((e for e in plan.documents if e.part == part.name), key=lambda e: e.first_row)
        if not documents and detectors.has_particulars:
            documents = documents_in(vocabulary, grid, head, part.kind in ("body", "quoted"))
        documents = documents or [DocumentPlan(kind="analysis", part=part.name)]
        with suppress(Problem):  # the walk through the whole file will tell of it
            walk.through(replace(grid, rows=lambda: iter(head)), documents)
        return Trial(part, grid, head, walk, documents)

    trials = [tried(grid) for grid in grids_from_cells(content, vocabulary)]
    is_table = any(trial.score[0] for trial in trials)
    if plan.split in _TRUST or not is_table or len(content.lines) <= _SHORT_TEXT:
        for grid in grids_from_lines(content, detectors):
            trials.append(tried(grid))
            last = trials[-1]
            is_headed = any(found.is_headed and found.understood for found in last.tables)
            is_headed = is_headed or any(each.results for each in last.walk.notes) or last.score[0] > _PLENTY
            if is_headed and not content.grids and plan.split != "words":
                break  # on a page, where the cells stand tells more than their order
    if all(e.kind == "none" for trial in trials if trial.grid.split != "words" for e in trial.documents):
        trials = [trial for trial in trials if trial.grid.split != "words"] or trials  # it cuts headings up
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

    corrected = {(row, column): text for row, own in corrections.items() for column, text in own.items()}
    return replace(grid, rows=rows, replaced=replaced, corrected=corrected)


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
