"""A whole plan for a file, from what the caller or a mapping states and what the detectors find."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import islice

from app.engine.notes import Caveat, listed
from app.files.uploads import WITH_KEY, Allowance
from app.intake.grids import Grid, Unread, text_of
from app.intake.plan import KINDS_IN_WORDS, DocumentPlan, Plan, Section, taken_as
from app.intake.propose.beside_notes import fold_notes
from app.intake.propose.bindings import Bindings, Bound
from app.intake.propose.candidates import HEAD_ROWS, Trial, best_trial, read_once
from app.intake.propose.detectors import Detectors
from app.intake.propose.left_out import hidden_cells, not_read
from app.intake.propose.long_tables import IGNORED
from app.intake.propose.note_figures import mark_note_columns
from app.intake.propose.parts import Chosen, Undecided, choose_parts
from app.intake.propose.purposes import Found, settle_purposes
from app.intake.propose.walk import Walk
from app.intake.questions import PlanEdit, Question, QuestionOption, option
from app.intake.reasons import Why, code_of, detected
from app.intake.sources.parts import Source
from app.intake.tags.headings import topic_of
from app.intake.tags.vocabulary import Vocabulary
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
    is_readable = any(each.kind != "none" for trial in chosen.read for each in trial.documents)
    if not is_readable or not (
        is_pinned or plan.results or any(e.walk.tables or e.walk.notes for e in chosen.read)
    ):
        raise _no_table(chosen.read, detectors)
    for trial in chosen.read:
        is_wide = any(found.shape.is_wide for found in trial.tables)
        if is_wide and most_rows and trial.grid.least_rows > _MOST_ROWS_IN_A_WIDE_SHEET:
            raise allowance.too_many()

    walk = Walk(detectors, plan, bindings, most_rows)
    grids = [replace(read_once(each.grid), names_its_part=len(chosen.read) > 1) for each in chosen.read]
    for cover in chosen.covers:
        walk.through(
            replace(cover.grid, rows=partial(iter, cover.head)),
            [DocumentPlan(kind="analysis")],
            finds_tables=False,
        )
    walk.outside.forget_asides()
    for grid, trial in zip(grids, chosen.read, strict=True):
        walk.through(grid, trial.documents, goes_on=chosen.are_one_report and grid is not grids[-1])
    if walk.is_too_long:
        raise allowance.too_many()

    proposal = Proposal(plan, vocabulary, grids, [], chosen.unread, [*source.warnings, *chosen.warnings])
    _write_plan(proposal, walk, chosen, detectors, is_pinned)
    if not given.tables:
        plan.reasons["tables"] = detected("contents", "By what their cells hold.", plan.choice_of("tables"))
    _note_what_is_left_out(proposal, chosen)
    proposal.vocabulary = Vocabulary(vocabulary.catalogue, plan)
    return proposal


def _write_plan(
    proposal: Proposal, walk: Walk, chosen: Chosen, detectors: Detectors, is_pinned: bool
) -> None:
    plan, tables = proposal.plan, walk.tables
    sections = walk.outside.sections
    if not sections.all:  # nothing was found, so its results are the caller's
        sections.all.append(Section(proposal.grids[0].part, 0))
    sections.finish()
    asides = [*walk.outside.asides, *sections.unused]
    plan.documents = (
        [each for trial in chosen.read for each in trial.documents] if detectors.has_particulars else []
    )
    planned = {each.name.casefold() for each in plan.lines}
    plan.lines = [
        *plan.lines,
        *(each for each in walk.lines.entries() if each.name.casefold() not in planned),
    ][:500]
    if walk.notes:
        own = {
            n
            for found in tables
            if not found.names_samples and (found.count == 1 or not found.shape.is_wide)
            for n in found.sections
        }
        asides += fold_notes(plan, sections.all, [sections.all[n - 1] for n in sorted(own)])
    if not is_pinned:
        plan.tables = [found.table for found in tables]
        _fall_back_on_history(tables, any(aside.kind == "result" for aside in asides))
    if detectors.has_particulars:
        proposal.questions += settle_purposes(proposal.vocabulary, tables, asides, plan.tables)
        mark_note_columns(proposal.vocabulary, plan.tables)
    proposal.questions += [_changed(*each) for each in walk.changed.items() if _is_worth_asking(*each)]
    for found in tables:
        proposal.questions += _about_columns(found, plan)
    ignored = {(aside.part, aside.row) for aside in plan.asides if aside.kind == "ignore"}
    kept = [
        each
        for each in plan.asides
        if each.kind == "ignore" and (each.part, each.row) not in {(e.part, e.row) for e in asides}
    ]
    plan.asides = [*(replace(e, kind="ignore") if (e.part, e.row) in ignored else e for e in asides), *kept]
    is_unchanged = plan.sections is None or (walk.notes and not any(each.results for each in plan.sections))
    if is_unchanged or not plan.sections:
        plan.sections = sections.all
        plan.reasons["sections"] = detected(
            "labels", "By their labels and titles.", plan.choice_of("sections")
        )
    stated = next(
        (e.particulars["laboratory"].text for e in plan.sections if "laboratory" in e.particulars), None
    )
    plan.laboratory = stated[:200] if stated else plan.laboratory
    walk.conventions.write_into(plan, len(plan.sections) < 4 and not any(e.shape.fields for e in tables))
    if chosen.read[0].part.kind != "file" and plan.parts is None:
        plan.parts = [trial.part.name for trial in chosen.read]
        plan.reasons["parts"] = detected(
            "holds_results", "They hold the tables of results.", plan.choice_of("parts")
        )
    if len(chosen.read) == 1 and plan.split is None:
        plan.split = chosen.read[0].grid.split
        plan.reasons["split"] = detected("most_understood", "Split in this way, most results are understood.")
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
        if is_titled and (code_of(table.why) == "in_doubt" or is_of_samples or is_alone):
            table.purpose, table.why = "results", taken_as("results", "only_table", "the file has no others.")


def _about_columns(found: Found, plan: Plan) -> Iterator[Question]:
    table = found.table
    for place, column in enumerate(table.columns if table.purpose == "results" else ()):
        path = ("tables", found.index_in(plan.tables), "columns", place)
        where = found.grid.place(table.heading_rows[0] if table.heading_rows else 0, column.column)
        confirm = option("Yes", *path, "why", value=_CONFIRMED)
        if code_of(column.why) == "may_number_lines" and column.role == "particular":
            detail = f"Each {quoted(column.heading)} was taken as another sample. If all are one, list it in `ignore`."
            options = (confirm, option("They are all one sample", *path, "role", value="ignore"))
            yield Question("several_samples_assumed", detail, where, options)
        elif code_of(column.why) == "only_figures" and column.role == "value":
            detail = f"The figures under {quoted(column.heading)} were taken as the results. Is that what they are?"
            options = (confirm, option("They are limits", *path, "role", value="limit"))
            yield Question("results_assumed", detail, where, options)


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
        unseen = not_read(content, grid, proposal.vocabulary)
        proposal.unread += [each for each in unseen if not (each.at and each.at.row in grid.hidden_rows)]
        hidden = [] if proposal.plan.use_hidden else list(hidden_cells(content, grid, proposal.vocabulary))
        if hidden:
            kinds = dict.fromkeys(
                "row" if each.at and each.at.column is None else "column" for each in hidden
            )
            places = listed(each.place for each in hidden[:5])
            detail = f"A hidden {listed(kinds)} was not used: see {places}. To read it, set `use_hidden` in the plan."
            proposal.unread += hidden
            proposal.warnings.append(Caveat("hidden_not_used", detail))
    ignored = {(aside.part, aside.row) for aside in proposal.plan.asides if aside.kind == "ignore"}
    proposal.unread[:] = [
        replace(each, code="ignore", looks_like_result=False)
        if each.at and (each.at.part, each.at.row) in ignored
        else each
        for each in proposal.unread
    ]


def _no_table(trials: Sequence[Trial], detectors: Detectors) -> Problem:
    """The refusal of a file in which no results were found. A review shows its rows all the same."""
    rows = [
        row for trial in trials for row in islice(trial.grid.rows(), HEAD_ROWS)
    ]  # a fault in it is told first
    others = [each for trial in trials for each in trial.documents if each.kind == "none"]
    if others:
        cause = others[0].why.reason if others[0].why else "The plan says so."
        problem = invalid(
            "no_reports", "", f"The file is no analysis, certificate or delivery note of a fuel. {cause}"
        )
        options = tuple(
            option(f"It is {words}", "documents", value=[{"kind": kind, "part": others[0].part}])
            for kind, words in KINDS_IN_WORDS.items()
        )
        return Undecided(problem, Question("document_kind", problem.detail, None, options), trials)
    cause = detectors.expected if rows else "The file has no text on any page."
    texts = ([piece for cell in cells for piece in text_of(cell).split(": ")] for _, cells in rows)
    kinds = [set(map(detectors.vocabulary.kind_of, each)) for each in texts]
    if sum({"name", "limit"} <= each for each in kinds) > 2:
        cause = "It has limits and no results, so it seems to be a specification or an order."
    advice = (
        "POST /v1/file-readings shows its rows. Say what its headings mean in `rename`; "
        "or in a plan, point to the table or give the results."
    )
    problem = invalid("no_table", "", f"No table of test results was found. {cause} {advice}")
    return Undecided(problem, Question("no_table", problem.detail), trials)
