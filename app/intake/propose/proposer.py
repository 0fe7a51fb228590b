"""A whole plan for a file, from what the caller or a mapping states and what the detectors find."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import islice

from app.engine.notes import Caveat, listed
from app.files.uploads import WITH_KEY, Allowance
from app.intake.grids import Grid, Place, Unread, text_of
from app.intake.plan import (
    ColumnPlan,
    Plan,
    PlanEdit,
    Question,
    QuestionOption,
    Why,
    detected,
    option,
    taken_as,
)
from app.intake.propose.bindings import Bindings, Bound
from app.intake.propose.candidates import HEAD_ROWS, Trial, best_trial, read_once
from app.intake.propose.column_contents import MAY_NUMBER_LINES, ONLY_FIGURES
from app.intake.propose.column_roles import IGNORED
from app.intake.propose.detectors import Detectors
from app.intake.propose.note_figures import mark_note_columns
from app.intake.propose.parts import Chosen, Undecided, choose_parts, hidden_cells
from app.intake.propose.purposes import Found, settle_purposes
from app.intake.propose.titles import IN_DOUBT, topic_of
from app.intake.propose.walk import Walk
from app.intake.sources.parts import Source
from app.intake.vocabulary import Vocabulary
from app.platform.problems import Problem, invalid, quoted

__all__ = ["Proposal", "propose"]

_MOST_ROWS_IN_A_WIDE_SHEET = WITH_KEY.reports + 1000
"""A workbook is slow to read, so one with more is refused unread."""
_CONFIRMED = {"origin": "caller", "reason": "You confirmed it."}


@dataclass
class Proposal:
    plan: Plan
    vocabulary: Vocabulary
    grids: list[Grid]
    """Of the parts that are read, in order."""
    questions: list[Question] = field(default_factory=list)
    """Those that bear on every report."""
    unread: list[Unread] = field(default_factory=list)
    """Sheets, attachments, pages and hidden cells that the grids leave out."""
    warnings: list[Caveat] = field(default_factory=list)
    unlisted: int = 0
    """How many more rows outside the tables there are than the plan's `asides` lists."""
    headings_gone: int = 0
    """How many of a given table's headings the file lacks."""
    is_bound: bool = False
    """Whether a given table was found by its headings."""


def propose(
    source: Source,
    given: Plan,
    detectors: Detectors,
    allowance: Allowance,
    origin: Why,
    most_rows: int | None,
) -> Proposal:
    """`origin` is where the given plan's tables come from."""
    plan, vocabulary = given.model_copy(deep=True), detectors.vocabulary
    for column in (each for table in plan.tables for each in table.columns):
        if vocabulary.is_ignored(column.heading):
            column.role, column.why = "ignore", IGNORED
    bindings = Bindings(vocabulary, plan.tables, origin)
    chosen = choose_parts(source.parts, plan, cache(lambda part: best_trial(part, plan, detectors, bindings)))
    is_pinned = any(table.rows is not None for table in plan.tables)
    if not is_pinned and not any(trial.walk.tables for trial in chosen.read):
        raise _no_table(chosen.read, detectors)
    for trial in chosen.read:
        is_wide = any(found.shape.is_wide for found in trial.tables)
        if is_wide and most_rows and trial.grid.least_rows > _MOST_ROWS_IN_A_WIDE_SHEET:
            raise allowance.too_many()

    walk = Walk(detectors, plan, bindings, most_rows)
    grids = [replace(read_once(each.grid), names_its_part=len(chosen.read) > 1) for each in chosen.read]
    for cover in chosen.covers:
        walk.through(replace(cover.grid, rows=partial(iter, cover.head)), finds_tables=False)
    walk.outside.forget_asides()
    for grid in grids:
        walk.through(grid, goes_on=chosen.are_one_report and grid is not grids[-1])
    if walk.is_too_long:
        raise allowance.too_many()

    proposal = Proposal(plan, vocabulary, grids, [], chosen.unread, [*source.warnings, *chosen.warnings])
    _write_plan(proposal, walk, chosen, detectors, is_pinned)
    _note_what_is_left_out(proposal, chosen)
    return proposal


def _write_plan(
    proposal: Proposal, walk: Walk, chosen: Chosen, detectors: Detectors, is_pinned: bool
) -> None:
    plan, tables = proposal.plan, walk.tables
    walk.outside.sections.finish()
    asides = [*walk.outside.asides, *walk.outside.sections.unused]
    if not is_pinned:
        plan.tables = [found.table for found in tables]
        _fall_back_on_history(tables, any(aside.kind == "result" for aside in asides))
    if detectors.has_particulars:
        proposal.questions += settle_purposes(tables, asides, plan.tables)
        mark_note_columns(proposal.vocabulary, plan.tables)
    for found in tables:
        proposal.questions += _about_columns(found, plan)
    proposal.questions += [_changed(*each) for each in walk.changed.items() if _is_worth_asking(*each)]
    corrected = {(aside.part, aside.row): aside.kind for aside in plan.asides if aside.kind == "ignore"}
    plan.asides = [replace(each, kind=corrected.get((each.part, each.row), each.kind)) for each in asides]
    plan.sections = walk.outside.sections.all if plan.sections is None else plan.sections
    stated = next(
        (e.particulars["laboratory"].text for e in plan.sections if "laboratory" in e.particulars), None
    )
    plan.laboratory = stated[:200] if stated else plan.laboratory
    walk.conventions.write_into(plan)
    if chosen.read[0].part.kind != "file" and plan.parts is None:
        plan.parts = [trial.part.name for trial in chosen.read]
        plan.reasons["parts"] = detected("They hold the tables of results.")
    if len(chosen.read) == 1 and plan.split is None:
        plan.split = chosen.read[0].grid.split
        plan.reasons["split"] = detected("Split in this way, most results are understood.")
    proposal.unlisted, proposal.is_bound = walk.outside.unlisted, walk.is_bound
    proposal.headings_gone = max((len(bound.gone) for bound in walk.changed.values()), default=0)


def _fall_back_on_history(tables: Sequence[Found], has_strays: bool) -> None:
    """Where nothing else holds results, a loosely titled table does; and so does a fleet's Bunkering history."""
    if has_strays or any(found.table.purpose == "results" and found.count for found in tables):
        return
    for found in tables:
        table, is_of_samples = found.table, found.shape.is_wide or bool(found.shape.fields)
        is_alone = len(tables) == 1 and topic_of(table.part) == "history"
        is_titled = table.purpose in ("history", "advice") and not table.has_a_chosen_purpose
        if is_titled and (table.why == IN_DOUBT or is_of_samples or is_alone):
            table.purpose, table.why = "results", taken_as("results", "the file has no others.")


def _about_columns(found: Found, plan: Plan) -> Iterator[Question]:
    table = found.table
    for place, column in enumerate(table.columns if table.purpose == "results" else ()):
        path = ("tables", found.index_in(plan.tables), "columns", place)
        where = found.grid.place(table.heading_rows[0] if table.heading_rows else 0, column.column)
        confirm = option("Yes", *path, "why", value=_CONFIRMED)
        if column.why == MAY_NUMBER_LINES and column.role == "particular":
            detail = f"Each {quoted(column.heading)} was taken as another sample. If all are one, list it in `ignore`."
            options = (confirm, option("They are all one sample", *path, "role", value="ignore"))
            yield Question("several_samples_assumed", detail, where, options)
        elif column.why == ONLY_FIGURES and column.role == "value" and not _names_a_sample(column):
            detail = f"The figures under {quoted(column.heading)} were taken as the results. Is that what they are?"
            options = (confirm, option("They are limits", *path, "role", value="limit"))
            yield Question("results_assumed", detail, where, options)


def _names_a_sample(column: ColumnPlan) -> bool:
    return column.heading.lower().startswith(("sample", "tank", "result"))


def _is_worth_asking(found: Found, bound: Bound) -> bool:
    """A column that is only added, and that we know, changes nothing."""
    unknown = {column.heading for column in found.table.with_role("unknown")}
    return bool(bound.gone) or not unknown.isdisjoint(bound.new)


def _changed(found: Found, bound: Bound) -> Question:
    said = (
        bound.gone and f"lacks {listed(map(quoted, bound.gone))}",
        bound.new and f"has {listed(map(quoted, bound.new))}",
    )
    detail = (
        f"The headings differ from those that were saved: this file {listed(each for each in said if each)}. "
        "Check the plan, and save it again."
    )
    keep = QuestionOption("The plan is right as it stands", tuple[PlanEdit, ...]())
    return Question("mapping_changed", detail, found.grid.place(found.table.heading_rows[0]), (keep,))


def _note_what_is_left_out(proposal: Proposal, chosen: Chosen) -> None:
    for trial, grid in zip(chosen.read, proposal.grids, strict=True):
        content = trial.part.content
        proposal.warnings += content.warnings
        for page, cause in content.unread_pages:
            proposal.unread.append(Unread(f"page {page}", "", cause, True, Place(grid.part, 0, None, page)))
        hidden = (
            []
            if proposal.plan.use_hidden
            else list(hidden_cells(replace(trial, grid=grid), proposal.vocabulary))
        )
        if hidden:
            kinds = dict.fromkeys(
                "row" if each.at and each.at.column is None else "column" for each in hidden
            )
            places = listed(each.place for each in hidden[:5])
            detail = f"A hidden {listed(kinds)} was not used: see {places}. To read it, set `use_hidden` in the plan."
            proposal.unread += hidden
            proposal.warnings.append(Caveat("hidden_not_used", detail))


def _no_table(trials: Sequence[Trial], detectors: Detectors) -> Problem:
    """A file with units, methods or names that we know is worth reviewing. Any other is about something else."""
    rows = [
        row for trial in trials for row in islice(trial.grid.rows(), HEAD_ROWS)
    ]  # a fault in it is told first
    known = {
        text
        for _, cells in rows
        for text in map(text_of, cells)
        if len(text) > 2 and detectors.vocabulary.kind_of(text) in ("name", "unit", "method")
    }
    advice = "Say what the headings mean in `rename`, or name every column in `columns`."
    problem = invalid("no_table", "", f"No table of test results was found. {detectors.expected} {advice}")
    return Undecided(problem, Question("no_table", problem.detail), trials) if known else problem
