"""The specification for one report of a file, from what the file says and what the query adds."""

from collections.abc import Set
from functools import lru_cache

from app.catalogue.index import Catalogue
from app.catalogue.spelling import grade_key, split_grade
from app.engine.notes import Caveat, listed
from app.platform.problems import invalid, quoted


@lru_cache(maxsize=1024)
def specification_for(
    catalogue: Catalogue, grade: str | None, standard: str | None, default: str | None, edition: str | None
) -> tuple[str, tuple[Caveat, ...]]:
    """The file's own word comes first. The query fills in a missing edition, or stands for a trade name."""
    said = " ".join(filter(None, (standard, grade)))
    asked = catalogue.specification(default, "/query/specification") if default else None
    found = catalogue.grade_names.named(said)
    whole = catalogue.grade_names.named(standard) if standard and grade else None
    if whole and grade and (grade_key(grade) in grade_key(whole.name) or _is_trade_name(catalogue, grade)):
        found = whole
    if found:
        detail = f"The file names {found.name}, so that was used and not the `specification` that you gave."
        return found.id, (Caveat("option_overridden", detail),) if asked and asked is not found else ()

    problem = catalogue.grade_names.why_not(said, "/grade" if grade else "/specification")
    if problem.code != "ambiguous_specification":
        if asked and not grade and grade_key(asked.name).startswith(grade_key(said)):
            return asked.id, ()
        raise problem
    editions = problem.errors[0].suggestions
    if fitting := [name for name in editions if edition and grade_key(edition) in grade_key(name)]:
        return fitting[0], ()
    based_on = catalogue.specifications.get(asked.based_on or "") if asked else None
    if asked and (not editions or {asked.name, based_on and based_on.name} & set(editions)):
        return asked.id, ()
    parts = split_grade(editions[0]) if editions else None
    option = f"`edition`, such as {parts.standard}:{parts.edition}" if parts else "`specification`"
    detail = (
        f"{quoted(said)} does not name one edition's grade, and limits differ between them. Give {option}."
    )
    raise invalid(problem.code, problem.errors[0].pointer, detail)


def other_grades(catalogue: Catalogue, asked: str, mentioned: Set[str]) -> Caveat | None:
    """A title or a note is too loose to take the grade from, but not to doubt the query's by."""
    used = catalogue.specification(asked, "/query/specification")
    others = sorted(mentioned - catalogue.grade_names.mentioned(f"{used.name} {used.based_on or ''}"))
    if not others:
        return None
    detail = (
        f"The file mentions {listed(others[:5])}, but this was judged against {used.name}. "
        "Check your `specification`, or give each report a Grade in the file."
    )
    return Caveat("other_grade_mentioned", detail)


def _is_trade_name(catalogue: Catalogue, name: str) -> bool:
    problem = catalogue.grade_names.why_not(name, "")
    return problem.code == "ambiguous_specification" and not problem.errors[0].suggestions
