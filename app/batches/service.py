"""Reading the reports of a file, and judging each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar

from pydantic import ValidationError

from app.batches.assembly import drafts_of
from app.batches.drafts import Draft
from app.batches.finding_layout import EXPECTED, find_layout
from app.batches.grades import other_grades, specification_for
from app.batches.labels import FIELDS, field_named
from app.batches.row_kinds import names_a_result
from app.batches.schemas import BatchOptions, JudgedReport, RefusedReport
from app.batches.survey import Survey
from app.catalogue.index import Catalogue
from app.catalogue.spelling import squash
from app.engine.notes import Caveat
from app.evaluations.answers import Evaluation
from app.evaluations.contracts import contract_for
from app.evaluations.schemas import EvaluationRequest
from app.evaluations.service import evaluate
from app.files.reading import HEAD_ROWS, JsonItems, read_file
from app.files.rows import Row, Spool, Unread, text_of
from app.files.uploads import Upload
from app.platform.errors import refusal_of
from app.platform.problems import Fault, Problem, all_invalid, invalid

R = TypeVar("R", bound=EvaluationRequest)
T = TypeVar("T")
_IN_A_RUN = 100
_PARTICULARS = FIELDS | {"delivery_date", "relates_only_to_sample", "note"}
_fields_of = attrgetter(*(each.name for each in fields(Evaluation)))


@dataclass(frozen=True)
class Batch:
    """A file that has been read through once, and is known to be within the limits."""

    catalogue: Catalogue
    options: BatchOptions
    defaults: dict[str, Any]
    count: int
    drafts: Iterator[Draft]
    unread: Sequence[Unread] = ()
    warnings: Sequence[Caveat] = ()

    def request(self, draft: Draft, model: type[R]) -> R:
        """The draft as a checked request. Particulars that the model has no place for are left out."""
        wanted = model.__pydantic_fields__
        if faults := [
            fault
            for name, fault in draft.faults.items()
            if name in wanted or name not in _PARTICULARS or name == "grade"
        ]:
            raise all_invalid(faults)
        body = {
            name: value for name, value in draft.body.items() if name in wanted or name not in _PARTICULARS
        }
        if "delivery_date" in draft.body:
            body.setdefault("date", draft.body["delivery_date"])
        if "date" in body and "delivery_date" in wanted:
            body.setdefault("delivery_date", body["date"])
        if "grade" in draft.body or "specification" in draft.places:
            named = [
                str(draft.body[name])[:200] if draft.body.get(name) else None
                for name in ("grade", "specification")
            ]
            body["specification"], overridden = specification_for(
                self.catalogue, named[0], named[1], self.options.specification, self.options.edition
            )
            draft.warnings += overridden
        elif draft.grades and self.options.specification:
            draft.grade_doubt = other_grades(self.catalogue, self.options.specification, draft.grades)
        try:
            if not draft.has_checked_results:
                return model.model_validate(self.defaults | body)
            request = model.model_validate(self.defaults | body | {"results": ()})
            return request.model_copy(update={"results": tuple(body["results"])})
        except ValidationError as error:
            raise refusal_of(error) from None


def read_batch(catalogue: Catalogue, upload: Upload, options: BatchOptions) -> Batch:
    defaults = options.defaults()
    _check_options(catalogue, defaults)
    ignored = {squash(each) for each in (options.ignore or "").split(";")} - {""}

    def fit(head: Sequence[Row]) -> int:
        """Of two delimiters that suit the table, the one that also finds the labels above it."""
        layout = find_layout(catalogue, head, options.columns, ignored)
        labelled = sum(field_named(text_of(cells[0])) is not None for _, cells in head)
        return len(layout.known) * (HEAD_ROWS + 1) + labelled if layout else 0

    table = read_file(upload, options, fit, EXPECTED, lambda cells: names_a_result(catalogue, cells, ignored))
    if isinstance(table, JsonItems):
        return Batch(catalogue, options, defaults, *_json_drafts(table, upload))
    layout = find_layout(catalogue, table.head, options.columns, ignored)
    assert layout
    survey = Survey(catalogue, table, layout, options, ignored)
    survey.read(upload.allowance)
    if not survey.reports:
        raise invalid("no_reports", "", f"The table at row {layout.row} has no results beneath its heading.")
    return Batch(
        catalogue, options, defaults, len(survey.reports), drafts_of(survey), survey.unread, table.warnings
    )


def _check_options(catalogue: Catalogue, defaults: dict[str, Any]) -> None:
    """A fault in the query is told once, and not for every report."""
    if not defaults["limits"] and "specification" not in defaults:
        return
    try:
        request = EvaluationRequest.model_validate(defaults | {"results": []})
        contract_for(catalogue, request.specification, request.limits)
    except ValidationError as error:
        raise refusal_of(error).under("/query") from None
    except Problem as problem:
        raise problem.under("/query") from None


def _json_drafts(lines: JsonItems, upload: Upload) -> tuple[int, Iterator[Draft]]:
    spool, count = Spool[Draft](), 0
    for count, (number, item) in enumerate(lines.items, start=1):
        if count > upload.allowance.reports:
            raise upload.allowance.too_many()
        if isinstance(item, dict):
            spool.put(Draft(number, item))
        else:
            fault = (
                item.errors[0]
                if isinstance(item, Problem)
                else Fault("", "Expected a JSON object.", "invalid_value")
            )
            spool.put(Draft(number, faults={"": fault}))
    if not count:
        raise invalid("no_reports", "", "The file holds no reports.")
    return count, iter(spool)


def judge_batch(batch: Batch) -> Iterator[JudgedReport | RefusedReport]:
    """One bad report gets its own error, and the rest are judged."""
    requests = ((draft, _request_or_refusal(batch, draft)) for draft in _in_runs(batch.drafts))
    return _in_runs(_judged(batch, _in_runs(requests)))


def _in_runs(items: Iterator[T]) -> Iterator[T]:
    """Each stage does many reports before the next begins, which keeps its code in the processor's cache."""
    while run := list(islice(items, _IN_A_RUN)):
        yield from run


def _request_or_refusal(batch: Batch, draft: Draft) -> EvaluationRequest | Problem:
    try:
        return batch.request(draft, EvaluationRequest)
    except Problem as problem:
        return problem


def _judged(
    batch: Batch, requests: Iterator[tuple[Draft, EvaluationRequest | Problem]]
) -> Iterator[JudgedReport | RefusedReport]:
    of_the_file, warnings = list(batch.unread), list(batch.warnings)
    for draft, request in requests:
        unread = draft.unread + of_the_file
        draft.warnings += warnings
        of_the_file, warnings = [], []
        try:
            if isinstance(request, Problem):
                raise request
            evaluation = evaluate(batch.catalogue, request, draft.gaps())
        except Problem as problem:
            yield RefusedReport(draft.sample, draft.row, unread, draft.located(problem).document())
            continue
        evaluation.warnings += draft.warnings
        given: tuple[Any, ...] = (*_fields_of(evaluation), draft.sample, draft.row, unread)
        yield JudgedReport(*given)
