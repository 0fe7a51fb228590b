"""A draft as a checked request, under what the file says was ordered and the query's defaults."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, Generic, TypeVar

from app.catalogue.index import Catalogue
from app.catalogue.limits import canonical, ordered_sulphur
from app.catalogue.specifications import Limit
from app.engine.notes import Caveat, in_sentence, listed
from app.engine.rounding import digits
from app.engine.spans import covering
from app.engine.verdict.results import Reading
from app.evaluations.answers import Evaluation
from app.evaluations.contracts import Contract, contract_for, title_with_sulphur
from app.evaluations.readings import Report, read_report
from app.evaluations.schemas import BareRequest
from app.intake.conventions import days_of
from app.intake.extract.drafts import Draft
from app.intake.plan import OrderPlan
from app.intake.questions import Question, option
from app.intake.reasons import detected
from app.intake.requests.open_points import settled
from app.intake.requests.order import Said, sulphur_in, title_in
from app.intake.requests.printed_limits import FROM_THE_REPORT, OnTheReport, on_the_report
from app.intake.requests.terms import Defaults, Terms, said_in, terms_of
from app.intake.requests.unread import weigh_unread
from app.intake.requests.usable_lines import usable_results
from app.intake.tags.labels import FIELDS, STAND_INS
from app.intake.tags.vocabulary import Vocabulary
from app.platform.errors import checked
from app.platform.problems import all_invalid, quoted
from app.spelling.orders import TRADE_NAMES

__all__ = ["Built", "build"]

R = TypeVar("R", bound=BareRequest)
_PARTICULARS = (FIELDS - STAND_INS.keys()) | {
    "delivery_date",
    "relates_only_to_sample",
    "note",
    "delivery",
    "contract_terms",
    "metadata",
}


@dataclass(frozen=True, slots=True)
class Built(Generic[R]):
    request: R
    printed: OnTheReport | None = None
    report: Report | None = None
    left_out: frozenset[str] = frozenset()
    terms: Terms | None = None

    def order(self, draft: Draft, catalogue: Catalogue) -> OrderPlan | None:
        """What was taken as ordered, for the plan."""
        if self.terms is None or self.terms.code == "chosen":
            return None
        grade = self.request.specification
        limits = canonical(catalogue, self.request.limits, "")
        sulphur = next((each.max for each in limits if each.characteristic == "sulphur" and each.max), None)
        order = OrderPlan.model_construct(
            says=said_in(draft).text,
            specification=grade and catalogue.specification(grade, "").name,
            other_editions=[name for name, fields in self.terms.others.items() if fields["specification"]],
            sulphur=digits(sulphur) if sulphur else None,
        )
        order.why = detected(self.terms.code, self.terms.reason, order.choice)
        return order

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
        return Built(
            checked(model, body | (terms_of(vocabulary, draft, said, defaults).fields if said.grade else {}))
        )

    is_ours_to_say = not defaults.has_party and "party" not in draft.body
    if is_ours_to_say and draft.transcript.kind != "analysis":
        body["party"] = "supplier"
    said, terms = _terms(vocabulary, draft, said, defaults)
    catalogue, request = vocabulary.catalogue, checked(model, body | terms.fields | {"results": ()})
    contract = contract_for(catalogue, request.specification, request.limits)
    printed = on_the_report(vocabulary, (*draft.lines, *draft.limits), contract.characteristics, said.grades)
    if (limits := _with_sulphur(draft, said, request, contract, printed.limits)) != request.limits:
        if contract.specification and not request.limits:
            draft.transcript.title = title_with_sulphur(contract.specification, limits[0])
        contract = contract_for(catalogue, request.specification, limits)
    changes: dict[str, Any] = {"limits": limits} | ({"date": _either_day(draft, contract)} if faults else {})
    changes["results"], report = usable_results(draft, contract, request.appearance)
    if said.sulphur_ordered and not any(
        each.characteristic == "sulphur" and each.max for each in canonical(catalogue, limits, "")
    ):
        _doubt_an_unread_order(draft, said, report.readings.get("sulphur"))
    if draft.unread or draft.unweighed:
        weigh_unread(draft, vocabulary, contract, report)
    if known := [
        f"{quoted(e.said or e.name.name)} as {in_sentence(e.name.name)}"
        for e in draft.lines
        if e.is_by_evidence
    ]:
        detail = f"Some lines were known by their methods and units, or by part of a name: {listed(known)}."
        draft.warnings.append(Caveat("known_by_evidence", detail))
    request = first = request.model_copy(update=changes)
    if terms.others and contract.specification:
        request = _under_one_edition(catalogue, draft, request, contract.specification.name, terms)
    if draft.transcript.is_kind_in_doubt and is_ours_to_say and not draft.transcript.open_point:
        request = _for_one_party(catalogue, draft, request)
    return Built(
        request,
        printed,
        report
        if request is first
        else read_report(
            contract_for(catalogue, request.specification, request.limits),
            request.results,
            request.appearance,
        ),
        vocabulary.left_out,
        terms,
    )


def _terms(vocabulary: Vocabulary, draft: Draft, said: Said, defaults: Defaults) -> tuple[Said, Terms]:
    """An order that the caller chose stands for all that the file says of it."""
    chosen = (
        next((each for each in defaults.orders if each.says == said.text), None) if defaults.orders else None
    )
    if chosen is None:
        return said, terms_of(vocabulary, draft, said, defaults)
    said = Said(grade=chosen.specification or "", sulphur_ordered=chosen.sulphur or "")
    others = {
        name: {"specification": vocabulary.catalogue.specification(name, "/plan/orders").id}
        for name in chosen.other_editions
        if name != chosen.specification
    }
    return said, Terms(terms_of(vocabulary, draft, said, defaults).fields, "chosen", "", others)


def _under_one_edition(catalogue: Catalogue, draft: Draft, request: R, name: str, terms: Terms) -> R:
    choices = {f"under {name}": request}
    choices |= {f"under {other}": request.model_copy(update=fields) for other, fields in terms.others.items()}
    chosen = settled(
        catalogue, choices, draft.transcript, "The file names no edition: say which the contract does."
    )
    if draft.transcript.open_point:
        names = [name, *(other for other, fields in terms.others.items() if fields["specification"])]
        options = tuple(option(each, "particulars", "grade", value=each) for each in names)
        draft.questions.append(
            Question("ambiguous_specification", draft.transcript.open_point, None, options)
        )
        draft.transcript.title = title_in(said_in(draft))
    return chosen


def _for_one_party(catalogue: Catalogue, draft: Draft, request: R) -> R:
    parties = {
        "supplier": "as the supplier's result",
        "recipient": "as the ship's, which has a testing margin",
    }
    choices = {parties[request.party]: request}
    choices |= {
        words: request.model_copy(update={"party": e}) for e, words in parties.items() if e != request.party
    }
    chosen = settled(
        catalogue, choices, draft.transcript, "The file does not show which it is: say whose it is."
    )
    if draft.transcript.open_point:
        options = tuple(
            option(f"Take it {words}", "particulars", "party", value=e) for e, words in parties.items()
        )
        draft.questions.append(Question("party_unclear", draft.transcript.open_point, None, options))
    return chosen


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
    fault, days = draft.faults["date"], days_of(draft.stated["date"].text)
    if fault.code != "ambiguous_date" or len(set(map(contract.period_of, days))) != 1:
        raise all_invalid([fault])
    draft.warnings.append(Caveat(fault.code, f"{fault.detail} The verdict is the same either way."))
    return days[0]
