"""What ISO 17025 asks a test report to state, as Appendix I of CIMAC Guideline 02/2016 abridges it."""

from collections.abc import Iterator
from functools import cache

from app.catalogue.index import Catalogue
from app.engine.memory import remembered
from app.engine.notes import listed
from app.evaluations.answers import Evaluation
from app.evaluations.schemas import Result
from app.reports.schemas import Checklist, NewReport, Omission
from app.spelling.values import is_no_result

_ITEMS = (
    # letter, what is missing, fields, only where relevant
    ("a", "a title", ("title",), False),
    ("b", "the laboratory's name and address", ("laboratory", "laboratory_address"), False),
    ("c", "a number that identifies it", ("report_number",), False),
    ("d", "the customer's name and address", ("customer", "customer_address"), False),
    ("f", "what the sample is, its state and its number", ("sample_description", "sample"), False),
    ("g", "when the tests were made", ("tested_date",), False),
    ("g", "when the sample was received", ("received_date",), True),
    ("h", "how the sample was drawn", ("sampling_procedure",), True),
    ("j", "who authorised it", ("authorised_by",), False),
    ("k", "that its results hold only for the sample tested", ("relates_only_to_sample",), True),
)
_FOR_INTERPRETATION = (
    ("l", "any deviation from a test method", "deviations"),
    ("m", "whether the laboratory finds that the fuel complies", "compliance_statement"),
    ("n", "the uncertainty of its results", "uncertainty_statement"),
    ("o", "any opinion or interpretation", "opinions"),
    ("p", "anything more that a method or the customer calls for", "additional_information"),
)


def checklist(catalogue: Catalogue, report: NewReport, evaluation: Evaluation | None = None) -> Checklist:
    missing = [
        _omission(item, what, absent, optional)
        for item, what, fields, optional in _ITEMS
        if (absent := tuple([name for name in fields if not getattr(report, name)]))
    ]
    results = {
        n: each for n, each in enumerate(report.results) if each.values or not is_no_result(each.value or "")
    }
    no_method = [n for n, each in results.items() if not each.method]
    no_unit = [n for n, each in results.items() if not each.unit and _lacks_unit(catalogue, each)]
    for item, field, places in (("e", "method", no_method), ("i", "unit", no_unit)):
        if places:
            detail = f"The report does not state the {field} for {listed(results[n].characteristic for n in places)}."
            fields = [f"results/{n}/{field}" for n in places]
            missing.append(Omission(item=item, detail=detail, fields=fields, only_where_relevant=False))
    missing.sort(key=lambda each: each.item)
    return Checklist(
        complete=all(each.only_where_relevant for each in missing),
        missing=missing,
        for_interpretation=list(_for_interpretation(report, evaluation)),
    )


def _for_interpretation(report: NewReport, evaluation: Evaluation | None) -> Iterator[Omission]:
    """The uncertainty is called for where it bears on compliance, and an opinion calls for its basis [source]."""
    is_near_a_limit = (
        any(each.zone in ("marginal", "grey") for each in evaluation.findings) if evaluation else False
    )
    for item, what, field in _FOR_INTERPRETATION:
        if getattr(report, field):
            if item == "o" and not report.opinions_basis:
                yield _omission(item, "what its opinions rest on", ("opinions_basis",), False)
        elif item == "n" and is_near_a_limit:
            yield _omission(
                item, f"{what}, though one is within the test's margin of a limit", (field,), False
            )
        else:
            yield _omission(item, what, (field,), True)


@cache
def _omission(item: str, what: str, fields: tuple[str, ...], optional: bool) -> Omission:
    detail = f"The report does not state {what}."
    return Omission(item=item, detail=detail, fields=list(fields), only_where_relevant=optional)


def _lacks_unit(catalogue: Catalogue, result: Result) -> bool:
    """An index or an appearance needs none, and a value may carry its own."""
    ends_in_a_digit = any(text[-1:].isdigit() for text in result.values or (result.value or "",))
    return ends_in_a_digit and _has_dimension(catalogue, result.characteristic)


@remembered
def _has_dimension(catalogue: Catalogue, name: str) -> bool:
    return any(meaning.characteristic.unit != "1" for meaning in catalogue.meanings(name))
