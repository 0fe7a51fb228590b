"""A draft as a checked request, under what the file says was ordered and the query's defaults."""

from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypeVar

from app.catalogue.limits import canonical, ordered_sulphur
from app.catalogue.specifications import Limit
from app.engine.notes import Caveat, listed
from app.engine.rounding import digits
from app.engine.spans import covering
from app.engine.verdict.results import Reading
from app.evaluations.answers import Evaluation
from app.evaluations.contracts import Contract, contract_for, title_with_sulphur
from app.evaluations.readings import Report
from app.evaluations.schemas import BareRequest
from app.intake.extract.conventions import Dates
from app.intake.extract.drafts import Draft
from app.intake.labels import FIELDS, STAND_INS
from app.intake.plan import Question, option
from app.intake.requests.order import Said, ordered, sulphur_in, title_in
from app.intake.requests.printed_limits import FROM_THE_REPORT, OnTheReport, as_contract, on_the_report
from app.intake.requests.remarks import doubt_remarks
from app.intake.requests.usable_lines import note_unread, usable_results
from app.intake.vocabulary import Vocabulary
from app.platform.errors import InvalidValue, checked
from app.platform.problems import all_invalid, invalid, quoted
from app.spelling.orders import TRADE_NAMES, read_order

__all__ = ["Built", "Defaults", "build", "limits_on_the_report", "said_in"]

R = TypeVar("R", bound=BareRequest)
_PARTICULARS = (FIELDS - STAND_INS.keys()) | {
    "delivery_date",
    "relates_only_to_sample",
    "note",
    "delivery",
    "contract_terms",
    "metadata",
}
_SAID = [each.name for each in fields(Said)]
_EITHER_ORDER = (Dates("dmy", "dmy"), Dates("mdy", "mdy"))


@dataclass(frozen=True)
class Defaults:
    """What the query gives for reports that do not say."""

    fields: dict[str, Any]
    edition: str | None = None
    limits_from_report: bool = False


@dataclass(frozen=True, slots=True)
class Built(Generic[R]):
    request: R
    printed: OnTheReport | None = None
    report: Report | None = None
    left_out: frozenset[str] = frozenset()

    def remark_on(self, evaluation: Evaluation, draft: Draft) -> None:
        """Add to its evaluation what only the file can tell."""
        evaluation.warnings += draft.warnings
        evaluation.summary += draft.afterword
        if missed := [id.replace("_", " ") for id in evaluation.not_tested if id in self.left_out]:
            detail = f"The user left out whatever the file says of {listed(missed)}."
            evaluation.warnings.append(Caveat("line_left_out", detail))
            evaluation.summary += f" {detail}"
        if self.printed and self.report:
            self.printed.remark_on(evaluation, self.report.readings)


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


def build(vocabulary: Vocabulary, draft: Draft, defaults: Defaults, model: type[R]) -> Built[R]:
    """Particulars that the model has no place for are left out, and so are their faults."""
    wanted, said = model.__pydantic_fields__, said_in(draft)
    unwanted = _PARTICULARS - wanted.keys()
    faults = {name: fault for name, fault in draft.faults.items() if name not in unwanted or name == "grade"}
    if faults.keys() - ({"date"} if "delivery_date" not in wanted else set()):
        raise all_invalid(list(faults.values()))
    body = defaults.fields | {name: value for name, value in draft.body.items() if name not in unwanted}
    if "delivery" in wanted:
        draft.warnings += draft.delivery_warnings
    if "delivery_date" in draft.body and "date" not in draft.body:
        body["date"] = draft.body["delivery_date"]
    if "date" in draft.body and "delivery_date" in wanted:
        body.setdefault("delivery_date", body["date"])
    if draft.grid is None:
        return Built(checked(model, body | (_order(vocabulary, draft, said, defaults) if said.grade else {})))

    if defaults.limits_from_report:
        body |= _by_the_report(vocabulary, draft, said, defaults)
    else:
        body |= _order(vocabulary, draft, said, defaults)
    request = checked(model, body | {"results": ()})
    contract = contract_for(vocabulary.catalogue, request.specification, request.limits)
    printed = on_the_report(vocabulary, (*draft.lines, *draft.limits), contract.characteristics, said.grades)
    if (limits := _with_sulphur(draft, said, request, contract, printed.limits)) != request.limits:
        if contract.specification and not request.limits:
            draft.transcript.title = title_with_sulphur(contract.specification, limits[0])
        contract = contract_for(vocabulary.catalogue, request.specification, limits)
    changes: dict[str, Any] = {"limits": limits} | ({"date": _either_day(draft, contract)} if faults else {})
    changes["results"], report = usable_results(draft, contract, request.appearance)
    if said.sulphur_ordered and not any(
        each.characteristic == "sulphur" and each.max for each in canonical(vocabulary.catalogue, limits, "")
    ):
        _doubt_an_unread_order(draft, said, report.readings.get("sulphur"))
    note_unread(draft, vocabulary, contract, report)
    doubt_remarks(draft, vocabulary, contract, report)
    return Built(request.model_copy(update=changes), printed, report, vocabulary.left_out)


def _order(vocabulary: Vocabulary, draft: Draft, said: Said, defaults: Defaults) -> dict[str, Any]:
    found = ordered(vocabulary.catalogue, said, defaults.fields.get("specification"), defaults.edition)
    draft.warnings += found.warnings
    draft.doubts += found.doubts
    if found.specification is None and not defaults.fields["limits"]:
        detail = (
            "The file names no grade. Give `specification`, such as ISO 8217:2017 RMG 380, or `limits`; "
            "or `limits_from=report`, to judge by the limits printed in it."
        )
        raise invalid("missing_field", "/specification", detail)
    return {"specification": found.specification}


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


def _with_sulphur(
    draft: Draft, said: Said, request: BareRequest, contract: Contract, printed: list[Limit]
) -> tuple[Limit, ...]:
    """The request's limits with the sulphur that was ordered.

    A stated figure replaces the query's, and a trade name only tightens it. The printed limit serves where
    no label says which sulphur was ordered, and comes before a title unless it is just the grade's own.
    """
    grade = contract.specification
    figure = next((each.max for each in printed if each.characteristic == "sulphur"), None)
    serves = bool(
        grade and ordered_sulphur(grade, figure) and not request.sulphur_area and not request.limits
    )
    order = sulphur_in(said, by_labels_alone=serves)
    if order is None and not printed:
        return request.limits
    given = canonical(contract.catalogue, request.limits, "/limits")
    own = next(
        (each for each in given if each.characteristic == "sulphur" and each.max and not each.when), None
    )
    if order is None or order.sulphur is None:
        added = [] if own or request.sulphur_area or grade is None else ordered_sulphur(grade, figure)
        if added and figure:
            detail = (
                f"No label says which sulphur was ordered, so the printed {digits(figure)} % m/m was used."
            )
            draft.warnings.append(Caveat("sulphur_ordered", detail))
        return (*request.limits, *added)
    is_printed = FROM_THE_REPORT in draft.warnings
    if (
        own
        and own.max
        and (own.max == order.sulphur or (own.max < order.sulphur and (is_printed or not order.percentage)))
    ):
        return request.limits
    if own and own.max and not is_printed:
        draft.warnings.append(_overridden(order.sulphur, own.max))
    added = ordered_sulphur(grade, order.sulphur)
    draft.warnings += [order.sulphur_warning()] if added else []
    return (*(limit for limit, same in zip(request.limits, given, strict=True) if same is not own), *added)


def _doubt_an_unread_order(draft: Draft, said: Said, sulphur: Reading | None) -> None:
    """A sulphur grade that we cannot read may be any, so only a result within the lowest is safe."""
    if sulphur_in(Said(sulphur_ordered=said.sulphur_ordered)):
        return
    if sulphur and sulphur.values and covering(sulphur.values).high > min(TRADE_NAMES.values()):
        detail = f"The sulphur ordered, {quoted(said.sulphur_ordered)}, could not be read. Give it as a percentage."
        figures = sorted(set(TRADE_NAMES.values()))
        options = tuple(option(f"{e} %", "particulars", "sulphur_ordered", value=f"{e} %") for e in figures)
        draft.doubts.append(Question("unread_limit", detail, draft.stated["sulphur_ordered"].place, options))
        draft.transcript.has_unread_limit = True


def _overridden(stated: Decimal, given: Decimal) -> Caveat:
    detail = f"The file orders sulphur of {digits(stated)} % m/m, so the {digits(given)} that you gave was not used."
    return Caveat("option_overridden", detail)


def _either_day(draft: Draft, contract: Contract) -> date:
    """A date that can be read in two ways will do for a verdict, if the same limits hold on both days."""
    fault = draft.faults["date"]
    with suppress(InvalidValue):
        days = [dates.read(draft.stated["date"].text) for dates in _EITHER_ORDER]
        if fault.code == "ambiguous_date" and len(set(map(contract.period_of, days))) == 1:
            draft.warnings.append(Caveat(fault.code, f"{fault.detail} The verdict is the same either way."))
            return days[0]
    raise all_invalid([fault])
