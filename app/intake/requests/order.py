"""What was ordered for one report: the file's own word comes first, and the query fills in the rest."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from app.catalogue.index import Catalogue
from app.catalogue.specifications import Specification
from app.engine.notes import Caveat, listed
from app.intake.questions import Question, option
from app.platform.problems import Problem, invalid, quoted
from app.spelling.keys import grade_key, split_grade
from app.spelling.orders import STANDARD, Order, read_order, sulphur_text

__all__ = ["NoEdition", "OpenQuestion", "Ordered", "Said", "ordered", "sulphur_in", "title_in"]


class OpenQuestion(Problem):
    """A report's refusal that a review can put as a question."""

    def __init__(self, problem: Problem, choices: list[str]) -> None:
        super().__init__(problem.status, problem.code, problem.detail, problem.errors)
        options = tuple(option(each, "particulars", "grade", value=each) for each in choices)
        self.choices = choices
        self.question = Question(problem.code, problem.detail, None, options)


class NoEdition(OpenQuestion):
    """A grade that we hold, in a file that does not say which of its editions was ordered."""


@dataclass(frozen=True, slots=True)
class Said:
    """What a report's labels say of the order, and what its titles and notes mention."""

    specification: str = ""
    grade: str = ""
    product: str = ""
    fuel_type: str = ""
    sulphur_ordered: str = ""
    mentioned: str = ""

    @property
    def text(self) -> str:
        said = (
            self.specification,
            self.grade,
            self.product,
            self.fuel_type,
            self.sulphur_ordered,
            self.mentioned,
        )
        return "; ".join(filter(None, said))[:500]

    @property
    def labels(self) -> list[str]:
        standard = re.sub(
            r"^(?=(19|20)[0-9]{2}\b)", f"{STANDARD}:", self.specification
        )  # as in 'Edition, 2017'
        return [text for text in (self.grade, standard, self.product) if text]

    @property
    def mentions(self) -> list[Order]:
        return [read_order(text) for text in (self.fuel_type, *self.mentioned.split("; ")) if text]

    @property
    def grades(self) -> list[str]:
        """Those under the most exact label that names any."""
        return next((list(order.grades) for order in map(read_order, self.labels) if order.grades), [])


@dataclass(frozen=True, slots=True)
class Ordered:
    specification: str | None
    warnings: tuple[Caveat, ...] = ()
    doubts: tuple[Question, ...] = ()


@lru_cache(maxsize=1024)
def ordered(catalogue: Catalogue, said: Said, default: str | None, edition: str | None) -> Ordered:
    """`default` and `edition` are the query's."""
    asked = catalogue.specification(default, "/query/specification") if default else None
    whole = (" ".join(filter(None, (said.specification, said.grade or said.product))), *said.labels)
    exact = next(filter(None, map(catalogue.grade_names.named, whole)), None)
    if exact and (
        exact.scope != "built_in" or all(grade_key(each) in grade_key(exact.name) for each in said.grades)
    ):
        return Ordered(exact.id, _overridden(exact, asked, edition))

    mentioned = list(dict.fromkeys(grade for order in said.mentions for grade in order.grades))
    is_stated_whole = any(order.grades and order.editions for order in said.mentions)
    grades = said.grades or (mentioned if is_stated_whole or not asked else [])
    if len(grades) == 1:
        return _with_its_edition(catalogue, said, grades[0], asked, edition)
    if grades and (said.grades or not asked):
        detail = (
            f"The file names {listed(grades)}. Say which was ordered, as `grade` in the plan's `particulars`."
        )
        raise OpenQuestion(invalid("ambiguous_specification", "/grade", detail), grades)
    _refuse_unknown_grade(catalogue, said, asked)
    return Ordered(default, doubts=_other_grades(asked, mentioned))


def _with_its_edition(
    catalogue: Catalogue, said: Said, grade: str, asked: Specification | None, edition: str | None
) -> Ordered:
    labelled = [read_order(text) for text in said.labels]
    beside = [order for order in said.mentions if grade in order.grades]
    dated = ([each for each in orders if each.editions] for orders in (labelled, beside, said.mentions))
    stating = next(filter(None, dated), [])
    editions = list(dict.fromkeys(year for order in stating for year in order.editions))
    based_on = catalogue.specifications.get(asked.based_on or "") if asked else None
    wanted = [*re.findall("(?:19|20)[0-9]{2}", edition or "")]
    wanted += [
        parts.edition
        for e in (asked, based_on)
        if e and (parts := split_grade(e.name)) and parts.grade == grade
    ]
    is_one_label = (
        len({order.editions for order in stating}) == 1
    )  # such as 2010/2012, which share their limits
    fitting = [year for year in wanted if year in editions or not editions]
    year = next(iter(fitting), max(editions) if is_one_label else None)
    if year is None:
        raise _which_edition(catalogue, grade, editions)
    found = catalogue.grade_names.named(f"{STANDARD}:{year} {grade}")
    if found is None:
        raise catalogue.grade_names.why_not(f"{STANDARD}:{year} {grade}", "/grade")
    if asked and based_on is found and not any(order.editions for order in labelled):
        return Ordered(asked.id)
    warnings = _overridden(found, asked, edition) if editions or (asked and grade not in asked.name) else ()
    if len(editions) > 1:
        warnings += (Caveat("grade_edition_assumed", f"The file names {listed(editions)}. {year} was used."),)
    if not said.grades and found is not asked:
        warnings += (
            Caveat("grade_from_title", f"No label names the grade. {grade} is from a title or a note."),
        )
    return Ordered(found.id, warnings)


def _which_edition(catalogue: Catalogue, grade: str, editions: list[str]) -> Problem:
    problem = catalogue.grade_names.why_not(grade, "/grade")
    if problem.code != "ambiguous_specification":
        return problem
    names = list(problem.errors[0].suggestions)
    parts = split_grade(names[0])
    said = f"names {listed(editions)}" if editions else "names no edition"
    detail = (
        f"For {quoted(grade)} the file {said}, and limits differ between editions. "
        f"Give `edition`, such as {STANDARD}:{parts and parts.edition}, or `limits_from=report`."
    )
    named = [name for name in names if any(year in name for year in editions)]
    return NoEdition(invalid(problem.code, "/grade", detail), named or names)


def _refuse_unknown_grade(catalogue: Catalogue, said: Said, asked: Specification | None) -> None:
    """The query's grade stands for a trade name or a product's, but never for a grade that we do not know."""
    text = " ".join(reversed(said.labels[: bool(said.grade) + bool(said.specification)]))
    order = read_order(text)
    problem = catalogue.grade_names.why_not(text, "/grade" if said.grade else "/specification")
    is_vague = problem.code == "ambiguous_specification" or not (order.has_other_words or order.grades)
    other_edition = (
        asked
        and order.editions
        and not any(year in f"{asked.name} {asked.based_on}" for year in order.editions)
    )
    if text and (not is_vague or other_edition):
        raise problem
    if text and not asked and said.grade:
        detail = f"{quoted(text)} does not name one edition's grade. Give `specification`, or `limits_from=report`."
        raise OpenQuestion(invalid("ambiguous_specification", problem.errors[0].pointer, detail), [])


def _overridden(found: Specification, asked: Specification | None, edition: str | None) -> tuple[Caveat, ...]:
    other_edition = edition and split_grade(found.name) and grade_key(edition) not in grade_key(found.name)
    given = "`specification`" if asked and asked is not found else "`edition`" if other_edition else None
    detail = f"The file names {found.name}, so that was used and not the {given} that you gave."
    return (Caveat("option_overridden", detail),) if given else ()


def _other_grades(used: Specification | None, mentioned: list[str]) -> tuple[Question, ...]:
    """A bare mention is too loose to take the grade from, but not to doubt the query's by."""
    own = read_order(f"{used.name} {(used.based_on or '').replace('-', ' ')}").grades if used else ()
    others = [grade for grade in mentioned if grade not in own]
    if used is None or not others:
        return ()
    detail = (
        f"The file mentions {listed(others[:5])}, but this was judged against {used.name}. "
        "Check your `specification`, or give each report a Grade in the file."
    )
    options = tuple(option(each, "particulars", "grade", value=each) for each in (used.name, *others[:5]))
    return (Question("other_grade_mentioned", detail, None, options),)


@lru_cache(maxsize=1024)
def sulphur_in(said: Said, by_labels_alone: bool = False) -> Order | None:
    """The text that says most exactly which sulphur was ordered: a label before a title, a figure before a name."""
    texts = (sulphur_text(said.sulphur_ordered), *said.labels, said.fuel_type)
    labelled = [order for order in map(read_order, texts) if order.sulphur]
    mentioned = [
        e for e in said.mentions if e.sulphur and (set(e.grades) <= set(said.grades) or not said.grades)
    ]
    is_residual = any(grade.startswith("R") for grade in said.grades)
    mentioned = [e for e in mentioned if not (is_residual and (e.trade_name or "").endswith("GO"))]
    is_agreed = len({order.sulphur for order in mentioned}) == 1 and not by_labels_alone
    orders = labelled or (mentioned if is_agreed else [])
    return min(
        orders, key=lambda order: (order.percentage is None, order.sulphur or Decimal(0)), default=None
    )


def title_in(said: Said) -> str | None:
    """The grade and edition as the file states them, held or not."""
    orders = [*map(read_order, said.labels), *said.mentions]
    grades = said.grades or [grade for order in orders for grade in order.grades]
    editions = [year for order in orders for year in order.editions]
    return f"{STANDARD}:{editions[0]} {grades[0]}" if grades and editions else next(iter(grades), None)
