"""What one report is judged against: the grade that it names, or else its printed limits, or for a note the law."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from typing import Any

from app.catalogue.limits import canonical
from app.catalogue.specifications import Limit
from app.contract_terms.applying import Applied
from app.engine.notes import Caveat, listed
from app.intake.extract.drafts import Draft
from app.intake.plan import OrderPlan
from app.intake.questions import Question
from app.intake.requests.open_points import best_fitting, is_laxer
from app.intake.requests.order import NoEdition, OpenQuestion, Said, ordered, title_in
from app.intake.requests.printed_limits import FROM_THE_REPORT, as_contract, on_the_report
from app.intake.tags.vocabulary import Vocabulary
from app.platform.problems import Problem, invalid
from app.spelling.orders import read_order

__all__ = ["Defaults", "Terms", "limits_on_the_report", "said_in", "terms_of"]

_SAID = [each.name for each in fields(Said)]


@dataclass(frozen=True)
class Defaults:
    """What the query, the plan and the saved terms give for reports that do not say."""

    fields: dict[str, Any]
    saved: Callable[[Draft], Applied]
    edition: str | None = None
    limits_from_report: bool = False
    has_party: bool = False
    orders: Sequence[OrderPlan] = ()


@dataclass(frozen=True, slots=True)
class Terms:
    fields: dict[str, Any]
    """Of the request."""
    code: str
    reason: str
    others: dict[str, dict[str, Any]] = field(default_factory=dict)
    """The fields of each other request that the file could mean, by what to call it."""


def said_in(draft: Draft) -> Said:
    if draft.grid is None:
        return Said(
            **{
                name: str(draft.body[name])[:200]
                for name in ("grade", "specification")
                if draft.body.get(name)
            }
        )
    return Said(*[stated.text if (stated := draft.stated.get(name)) else "" for name in _SAID])


def terms_of(vocabulary: Vocabulary, draft: Draft, said: Said, defaults: Defaults) -> Terms:
    if defaults.limits_from_report:
        return Terms(
            _by_the_report(vocabulary, draft, said, defaults), "asked", "You asked for the printed limits."
        )
    try:
        return _by_its_grade(vocabulary, draft, said, defaults, defaults.edition)
    except OpenQuestion as question:
        saved = defaults.saved(draft)
        if saved.terms.edition and not defaults.edition:
            draft.warnings += saved.warnings("edition")
            with suppress(OpenQuestion):
                return _by_its_grade(vocabulary, draft, said, defaults, saved.terms.edition)
        if isinstance(question, NoEdition) and draft.grid:
            return _under_each_edition(vocabulary, draft, said, question.choices)
        refusal: Problem = question
    except Problem as problem:
        refusal = problem
    if draft.transcript.kind == "delivery_note":
        return _by_the_law(vocabulary, draft, defaults)
    if draft.grid and not (isinstance(refusal, OpenQuestion) and refusal.choices):
        with suppress(Problem):
            reason = "The file names no grade that we hold, and prints its limits."
            return Terms(_by_the_report(vocabulary, draft, said, defaults), "printed_limits", reason)
    raise refusal


def _by_its_grade(
    vocabulary: Vocabulary, draft: Draft, said: Said, defaults: Defaults, edition: str | None
) -> Terms:
    found = ordered(vocabulary.catalogue, said, defaults.fields.get("specification"), edition)
    if found.specification is None and not defaults.fields["limits"]:
        detail = (
            "The file names no grade, and prints no limits. "
            "Give `specification`, such as ISO 8217:2017 RMG 380, or `limits`."
        )
        raise invalid("missing_field", "/specification", detail)
    draft.warnings += found.warnings
    draft.doubts += found.doubts
    return Terms({"specification": found.specification}, "named", "The file or the query names it.")


def _under_each_edition(vocabulary: Vocabulary, draft: Draft, said: Said, names: list[str]) -> Terms:
    """The newest edition that the printed limits fit, with every other that they fit as well."""
    catalogue = vocabulary.catalogue
    editions = [catalogue.specification(name, "/grade") for name in names]
    limited = frozenset(each.characteristic for each in editions[0].limits)
    printed = on_the_report(vocabulary, (*draft.lines, *draft.limits), limited, said.grades).limits
    first, *others = best_fitting(editions, printed)
    choices: dict[str, dict[str, Any]] = {each.name: {"specification": each.id} for each in others}
    if all(is_laxer([e for e in printed if e.characteristic != "sulphur"], each) for each in editions):
        limits = tuple(as_contract(catalogue, printed))
        choices["its printed limits"] = {
            "specification": None,
            "limits": limits,
            "fuel_type": first.fuel_type,
        }
    reason = "The file names no edition. " + (
        f"It was judged under {listed([first.name, *choices])}."
        if choices
        else f"Its printed limits fit {first.name}."
    )
    draft.warnings.append(Caveat("grade_edition_assumed", reason))
    return Terms({"specification": first.id}, "each_edition", reason, choices)


def _by_the_law(vocabulary: Vocabulary, draft: Draft, defaults: Defaults) -> Terms:
    """Whatever its grade, a note's figures must be within MARPOL's and SOLAS's limits."""
    limits = [
        Limit(characteristic=id, **{rule.side: rule.limit} if rule.limit else {"kind": "statutory"})  # type: ignore[arg-type]
        for id, each in vocabulary.catalogue.characteristics.items()
        if (rule := each.statutory) and each.scope == "built_in"
    ]
    draft.transcript.title = "what the law and the order require"
    return Terms(
        {"specification": None, "limits": limits}, "law", "The delivery note names no grade that we hold."
    )


def limits_on_the_report(vocabulary: Vocabulary, draft: Draft) -> list[Limit]:
    """The printed limits, as a contract's. One that cannot be read is a doubt on the draft."""
    fuel_type = read_order(title_in(said_in(draft)) or "").fuel_type
    by_fuel = {
        "distillate": {"viscosity_40", "total_sediment_existent"},
        "residual": {"viscosity_50", "total_sediment_aged"},
    }
    expected = frozenset(by_fuel.get(fuel_type or "", ()))
    printed = on_the_report(vocabulary, (*draft.lines, *draft.limits), expected, said_in(draft).grades)
    if not printed.limits:
        raise invalid(
            "no_printed_limits", "/query/limits_from", "No limits were found beside this report's results."
        )
    for line in printed.unreadable:
        detail = (
            f"At {line.grid.in_words(line.row)}: the limit printed for {line.name.name} could not be used."
        )
        draft.doubts.append(Question("unread_limit", detail, line.grid.place(line.row)))
        draft.transcript.has_unread_limit = True
    limits = as_contract(vocabulary.catalogue, printed.limits)
    has_sulphur = any(limit.characteristic == "sulphur" for limit in limits)
    return (
        limits
        if has_sulphur or not fuel_type
        else [*limits, Limit(characteristic="sulphur", kind="statutory")]
    )


def _by_the_report(vocabulary: Vocabulary, draft: Draft, said: Said, defaults: Defaults) -> dict[str, Any]:
    """The query's own `limits` fill in for characteristics that have none printed."""
    limits, title = limits_on_the_report(vocabulary, draft), title_in(said)
    given = canonical(
        vocabulary.catalogue,
        [Limit.model_validate(each) for each in defaults.fields["limits"]],
        "/query/limits",
    )
    printed = {limit.characteristic for limit in limits if limit.kind != "statutory"}
    draft.warnings.append(FROM_THE_REPORT)
    draft.transcript.title = "the limits printed by the laboratory" + (f" for {title}" if title else "")
    return {
        "specification": None,
        "limits": [*limits, *(limit for limit in given if limit.characteristic not in printed)],
        "fuel_type": draft.body.get("fuel_type")
        or read_order(title or "").fuel_type
        or defaults.fields.get("fuel_type"),
    }
