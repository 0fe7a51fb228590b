"""Choosing which sheets or attachments to read, and saying what is left out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from app.engine.notes import Caveat, listed
from app.intake.grids import Place, Unread, quoted_row, text_at, text_of
from app.intake.plan import Plan
from app.intake.propose.candidates import Trial
from app.intake.propose.left_out import HIDDEN
from app.intake.questions import Question, option
from app.intake.reasons import code_of
from app.intake.sources.parts import Part
from app.intake.tags.labels import GRADES
from app.intake.tags.vocabulary import is_figure
from app.platform.problems import Problem, invalid, quoted

__all__ = ["Chosen", "Undecided", "choose_parts"]

_TIERS = (("attachment", "picture"), ("body",), ("quoted",), ("logo",))
_A_WHOLE_REPORT = 5
"""Results. A text with fewer only speaks of the report that is attached to it."""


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

    def leave_out(self, part: Part, code: str, reason: str, is_result: bool = False) -> None:
        place = f"{'sheet' if part.kind == 'sheet' else 'part'} {quoted(part.name)}"
        self.unread.append(Unread(place, part.name, reason, is_result, Place(part.name, 0), code))


def choose_parts(parts: Sequence[Part], plan: Plan, trial_of: Callable[[Part], Trial]) -> Chosen:
    if [part.kind for part in parts] == ["file"]:
        return Chosen([trial_of(parts[0])])
    chosen, asked = Chosen(), _named(parts, plan.parts or [])
    shown = [part for part in parts if not part.is_hidden or plan.use_hidden or part in asked]
    for part in (each for each in parts if each not in shown):
        chosen.leave_out(part, "hidden", HIDDEN)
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
        column.why
        and (
            code_of(column.why) in ("heading", "from_another_row", "holds_results")
            or column.why.origin != "detected"
        )
        for column in values
    ) or any(found.table.orientation == "by_sample" for found in trial.tables)


def _identity(trial: Trial) -> Iterator[str]:
    """What the labels of a sheet say of which sample it is. Sheets that differ in it are each a report."""
    for section in trial.walk.outside.sections.all[:1]:
        yield from (
            each.text
            for name, each in section.particulars.items()
            if name in ("sample", "id", "report_number", *GRADES)
        )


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
    named = {tuple(_identity(trial)) for trial in chosen.read} - {()}
    if not asked and not chosen.are_one_report and len(named) < len(chosen.read):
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
        chosen.leave_out(trial.part, "other_part", reason, trial.has_strays or has_lines)
        chosen.covers += [] if trial.walk.tables or trial.walk.notes else [trial]


def _choose_in_mail(
    chosen: Chosen, parts: list[Part], asked: list[Part], trial_of: Callable[[Part], Trial]
) -> None:
    """Attachments come first, then the e-mail's own text, then the one that it quotes, and last a small picture."""
    trials: dict[Part, Trial] = {}
    refusals: dict[Part, Problem] = {}

    def tried(part: Part) -> Trial | None:
        try:
            return trials.setdefault(part, trial_of(part))
        except Problem as problem:
            if problem.status == 413 and part.kind not in ("picture", "logo"):
                raise
            refusals[part] = problem
            return None

    for tier in [asked] if asked else ([part for part in parts if part.kind in kinds] for kinds in _TIERS):
        if not (tier and tier[0].kind == "logo" and chosen.read):
            found = [trial for trial in map(tried, tier) if trial and trial.has_results]
            is_text = not asked and found and found[0].part.kind in ("body", "quoted")
            adds = not chosen.read or (
                is_text and found[0].is_an_analysis and found[0].score[0] >= _A_WHOLE_REPORT
            )
            chosen.read += (found[:1] if is_text else found) if adds else []
        if any(trial.is_an_analysis for trial in chosen.read):
            break
    if not chosen.read:
        if telling := next((part for part in refusals if part.kind != "logo"), None):
            first = refusals[telling]
            raise Problem(first.status, first.code, f"In {quoted(telling.name)}: {first.detail}")
        chosen.read = sorted(trials.values(), key=lambda e: (e.documents[0].kind == "none", e.score))[-1:]
    is_quoted = any(trial.part.kind == "quoted" for trial in chosen.read)
    for part in (each for each in parts if trials.get(each) not in chosen.read):
        trial = tried(part) if part.kind in ("body", "quoted") else trials.get(part)
        chosen.covers += (
            [trial] if trial and part.kind in ("body", "quoted") and not trial.walk.tables else []
        )
        if part in refusals and part.kind != "logo":
            code = "picture" if part.kind == "picture" else "amendment" if is_quoted else "unopened"
            chosen.leave_out(part, code, refusals[part].detail)
            chosen.warnings.append(
                Caveat("part_not_read", f"{quoted(part.name)} was not read. {refusals[part].detail}")
            )
            continue
        cause = "The results were taken from another part."
        chosen.leave_out(part, "other_part", cause)
        if trial and _has_other_figures(trial, chosen.read) and part.kind != "logo":
            chosen.warnings.append(Caveat("part_not_read", f"{quoted(part.name)} was not read. {cause}"))
        is_a_letter = trial and part.kind == "attachment" and trial.documents[0].kind != "none"
        if trial and (part.kind == "body" or is_a_letter):
            said = ((number, quoted_row(cells)) for number, cells in trial.head[part.kind == "body" :])
            chosen.unread += [
                Unread(f"{quoted(part.name)}, row {row}", text, cause, False, Place(part.name, row), "reply")
                for row, text in said
                if any(map(str.isdigit, text))
            ]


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
