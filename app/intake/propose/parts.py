"""Choosing which sheets or attachments to read, and saying what is left out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice

from app.engine.notes import Caveat, listed
from app.intake.grids import Place, Unread, quoted_row, text_at, text_of
from app.intake.plan import FROM_ANOTHER_ROW, Plan, Question, option
from app.intake.propose.candidates import HEAD_ROWS, Trial
from app.intake.propose.column_roles import BY_ITS_HEADING
from app.intake.propose.outside import MOST_LISTED
from app.intake.sources.parts import Part
from app.intake.vocabulary import Vocabulary, is_figure
from app.platform.problems import Problem, invalid, quoted

__all__ = ["Chosen", "Undecided", "choose_parts", "hidden_cells"]

_HIDDEN = "It is hidden, and so was not used. Set `use_hidden` in the plan to read it."


class Undecided(Problem):
    """A refusal that a review can put as a question."""

    def __init__(self, problem: Problem, question: Question, shown: Sequence[Trial]) -> None:
        super().__init__(problem.status, problem.code, problem.detail, problem.errors)
        self.question, self.shown = question, shown


@dataclass
class Chosen:
    read: list[Trial] = field(default_factory=list)
    covers: list[Trial] = field(default_factory=list)
    """Parts with no table, whose particulars hold for the others."""
    are_one_report: bool = False
    unread: list[Unread] = field(default_factory=list)
    warnings: list[Caveat] = field(default_factory=list)

    def leave_out(self, part: Part, reason: str, is_result: bool = False) -> None:
        place = f"{'sheet' if part.kind == 'sheet' else 'part'} {quoted(part.name)}"
        self.unread.append(Unread(place, part.name, reason, is_result, Place(part.name, 0)))


def choose_parts(parts: Sequence[Part], plan: Plan, trial_of: Callable[[Part], Trial]) -> Chosen:
    if [part.kind for part in parts] == ["file"]:
        return Chosen([trial_of(parts[0])])
    chosen, asked = Chosen(), _named(parts, plan.parts or [])
    shown = [part for part in parts if not part.is_hidden or plan.use_hidden or part in asked]
    for part in (each for each in parts if each not in shown):
        chosen.leave_out(part, _HIDDEN)
        chosen.warnings.append(
            Caveat("hidden_not_used", f"The hidden sheet {quoted(part.name)} was not used.")
        )
    if any(part.kind == "sheet" for part in parts):
        _choose_sheets(chosen, [trial_of(part) for part in shown], asked)
    else:
        _choose_in_mail(chosen, shown, asked, trial_of)
    return chosen


def _named(parts: Sequence[Part], names: Sequence[str]) -> list[Part]:
    known = {part.name.casefold(): part for part in parts}
    for name in names:
        if name.casefold() not in known:
            nearest = [part.name for part in parts[:10]]
            raise invalid(
                "unknown_sheet", "/query/sheet", f"There is no sheet named {quoted(name)}.", nearest
            )
    return [part for key, part in known.items() if key in map(str.casefold, names)]


def _is_certain(trial: Trial) -> bool:
    """Whether its headings say that it holds results, where other tables are told only by their cells."""
    values = (
        column
        for found in trial.tables
        if found.count and found.table.purpose == "results"
        for column in found.table.with_role("value")
    )
    return any(
        column.why and (column.why in (BY_ITS_HEADING, FROM_ANOTHER_ROW) or column.why.origin != "detected")
        for column in values
    ) or any(found.table.orientation == "by_sample" for found in trial.tables)


def _choose_sheets(chosen: Chosen, trials: list[Trial], asked: list[Part]) -> None:
    chosen.read = (
        [trial for trial in trials if trial.part in asked]
        or [trial for trial in trials if _is_certain(trial)]
        or [trial for trial in trials if trial.has_results]
        or [trial for trial in trials if trial.walk.tables][:1]
        or trials[:1]
    )
    ids = [{id for found in trial.tables for id in found.ids} for trial in chosen.read]
    chosen.are_one_report = all(first.isdisjoint(second) for first, second in combinations(ids, 2))
    if not asked and not chosen.are_one_report:
        names = [trial.part.name for trial in chosen.read]
        detail = (
            f"{listed(map(quoted, names))} each hold a table. Name one in `sheet`, or several in the plan."
        )
        options = [option(f"Read {name}", "parts", value=[name]) for name in names]
        question = Question(
            "ambiguous_sheet", detail, None, (*options, option("Read all", "parts", value=names))
        )
        raise Undecided(invalid("ambiguous_sheet", "/query/sheet", detail), question, chosen.read)
    for trial in (each for each in trials if each not in chosen.read):
        reason = "Another sheet was asked for." if asked else "It holds no table of results that we know."
        has_lines = any(
            not found.shape.is_wide and found.count and found.table.purpose == "results"
            for found in trial.tables
        )
        chosen.leave_out(trial.part, reason, trial.has_strays or has_lines)
        chosen.covers += [] if trial.walk.tables else [trial]


def _choose_in_mail(
    chosen: Chosen, parts: list[Part], asked: list[Part], trial_of: Callable[[Part], Trial]
) -> None:
    """The attachments come first. The body, and then a small picture, is read only if nothing else has results."""
    trials: dict[Part, Trial] = {}
    refusals: dict[Part, Problem] = {}
    tiers = [
        [part for part in parts if part.kind == kind] for kind in ("attachment", "picture", "body", "quoted", "logo")
    ]
    for tier in [asked] if asked else tiers:
        for part in tier:
            try:
                trials[part] = trial_of(part)
            except Problem as problem:
                if problem.status == 413:
                    raise
                refusals[part] = problem
        chosen.read = [trials[part] for part in tier if part in trials and trials[part].has_results]
        if chosen.read:
            # A reply's own text comes before the e-mail that it quotes.
            chosen.read = chosen.read[:1] if tier[0].kind == "body" and not asked else chosen.read
            break
    if not chosen.read:
        if telling := next((part for part in refusals if part.kind != "logo"), None):
            first = refusals[telling]
            raise Problem(first.status, first.code, f"In {quoted(telling.name)}: {first.detail}")
        chosen.read = sorted(trials.values(), key=lambda trial: trial.score)[-1:]
    for part in (each for each in parts if trials.get(each) not in chosen.read):
        trial = trials.get(part) or (trial_of(part) if part.kind == "body" and part not in refusals else None)
        chosen.covers += [trial] if trial and part.kind == "body" and not trial.walk.tables else []
        cause = refusals[part].detail if part in refusals else "The results were taken from another part."
        differs = bool(trial and not asked and _has_other_figures(trial, chosen.read))
        chosen.leave_out(part, cause, differs and part.name == "body")
        if part.kind != "logo" and (part in refusals or part.kind == "picture" or differs) and not asked:
            chosen.warnings.append(Caveat("part_not_read", f"{quoted(part.name)} was not read. {cause}"))


def _has_other_figures(trial: Trial, read: Sequence[Trial]) -> bool:
    """Whether a part has results that the chosen ones lack, as a correction in an e-mail's text would."""
    known = {text_of(cell) for each in read for _, cells in each.head for cell in cells}
    own = (
        text_at(cells, n)
        for found in trial.tables
        for _, cells in found.first_rows
        for n in found.shape.values
    )
    return trial.has_strays or any(is_figure(text) and text not in known for text in own)


def hidden_cells(trial: Trial, vocabulary: Vocabulary) -> Iterator[Unread]:
    """The hidden rows and columns that hold anything. One that names a characteristic may be a result."""
    grid = trial.grid
    if not grid.hidden_rows and not grid.hidden_columns:
        return
    whole = trial.part.content.grids[0]
    head = list(islice(whole.rows(), HEAD_ROWS))
    for column in sorted(grid.hidden_columns):
        if filled := [(number, text) for number, cells in head if (text := text_at(cells, column))]:
            is_result = any(vocabulary.line(text) for _, text in filled[:3])
            yield grid.unread(
                filled[0][0], column, quoted_row([text for _, text in filled]), _HIDDEN, is_result
            )
    rows = (row for row in whole.rows() if row[0] in grid.hidden_rows) if grid.hidden_rows else iter(())
    for number, cells in islice(rows, MOST_LISTED):
        is_result = any(map(is_figure, cells)) and any(vocabulary.line(text_of(cell)) for cell in cells)
        yield grid.unread(number, None, quoted_row(cells), _HIDDEN, is_result)
