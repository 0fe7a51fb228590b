"""Reading the reports of a file, and judging each."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar

from pydantic import ValidationError

from app.batches.schemas import BatchOptions, JudgedReport, RefusedReport, delivery_of, particulars_of
from app.catalogue.index import Catalogue
from app.contract_terms.applying import NONE_SAVED, Applied, SavedTerms
from app.contract_terms.schemas import ContractTerms
from app.engine.notes import Caveat
from app.evaluations.answers import Evaluation
from app.evaluations.contracts import contract_for
from app.evaluations.schemas import BareRequest
from app.evaluations.service import evaluate, under_terms
from app.files.spool import Spool
from app.files.uploads import Upload
from app.intake.extract.drafts import Draft, located
from app.intake.extract.reports import drafts_of
from app.intake.grids import Unread
from app.intake.mappings.schemas import Mapping
from app.intake.plan import Plan
from app.intake.propose.report_tables import ReportTables
from app.intake.questions import Question
from app.intake.reading import FileRead, given_plan, read_file
from app.intake.requests.building import Built, build
from app.intake.requests.terms import Defaults
from app.intake.sources.exported import Exported
from app.intake.tags.vocabulary import Vocabulary
from app.platform.errors import refusal_of
from app.platform.problems import Fault, Problem, invalid

R = TypeVar("R", bound=BareRequest)
T = TypeVar("T")
_IN_A_RUN = 100
_fields_of = attrgetter(*(each.name for each in fields(Evaluation) if not each.kw_only))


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
    file: FileRead | None = None
    saved: SavedTerms = NONE_SAVED

    def built(self, draft: Draft, model: type[R]) -> Built[R]:
        """The draft as a checked request, with what its evaluation must be told of the file."""
        vocabulary = self.file.proposal.vocabulary if self.file else Vocabulary(self.catalogue, Plan())
        options = self.options
        defaults = Defaults(
            self.defaults,
            self._terms_of,
            options.edition,
            options.limits_from == "report",
            "party" in options.model_fields_set,
            self.file.proposal.plan.orders if self.file else (),
        )
        built = build(vocabulary, draft, defaults, model)
        if draft.grid is None:
            request, warnings = under_terms(self.catalogue, built.request, lambda: self._terms_of(draft))
            built, draft.warnings = replace(built, request=request), draft.warnings + warnings
        return built

    def _terms_of(self, draft: Draft) -> Applied:
        own, supplier = draft.body.get("contract_terms"), draft.body.get("supplier")
        try:
            terms = ContractTerms.model_validate(own) if own else None
        except ValidationError as error:
            raise refusal_of(error).under("/contract_terms") from None
        return self.saved.applied(supplier if isinstance(supplier, str) else None, terms)

    def request(self, draft: Draft, model: type[R]) -> R:
        return self.built(draft, model).request


def read_batch(
    catalogue: Catalogue,
    upload: Upload,
    options: BatchOptions,
    mappings: Sequence[Mapping] = (),
    saved: SavedTerms = NONE_SAVED,
) -> Batch:
    """A file with no report in it is refused."""
    batch = open_batch(catalogue, upload, options, mappings, saved)
    if not batch.count:
        assert batch.file
        raise no_reports(batch.file)
    return batch


def plan_of(upload: Upload, options: BatchOptions) -> Plan:
    ignored = [each.strip() for each in (options.ignore or "").split(";") if each.strip()]
    return given_plan(upload, options, date_order=options.date_order, ignore=ignored)


def open_batch(
    catalogue: Catalogue,
    upload: Upload,
    options: BatchOptions,
    mappings: Sequence[Mapping],
    saved: SavedTerms = NONE_SAVED,
) -> Batch:
    defaults = options.defaults()
    _check_options(catalogue, defaults)
    file = read_file(catalogue, upload, plan_of(upload, options), ReportTables, mappings, options.mapping)
    if file.records is None:
        if options.limits_from == "report":
            raise invalid("no_printed_limits", "/query/limits_from", "NDJSON has no printed limits.")
        return Batch(catalogue, options, defaults, *_json_drafts(file, upload), file=file, saved=saved)
    proposal = file.proposal
    drafts = drafts_of(
        file.records, proposal.plan, proposal.grids, proposal.vocabulary, file.unread, proposal.questions
    )
    unread = [each for each in file.unread if not each.looks_like_result]
    return Batch(
        catalogue, options, defaults, len(file.records), drafts, unread, proposal.warnings, file, saved
    )


def no_reports(file: FileRead) -> Problem:
    tables = file.proposal.plan.tables
    if any(table.purpose == "no_analysis" for table in tables):
        return invalid(
            "no_reports", "", "This is a quantity survey or a sludge report, and no analysis of a fuel."
        )
    if file.records is None:
        return invalid("no_reports", "", "The file holds no reports.")
    if tables and all(table.purpose == "limits" for table in tables):
        return invalid(
            "no_reports",
            "",
            "The file has limits and no results: it seems to be a specification or an order.",
        )
    other = next((table for table in tables if table.purpose != "results" and table.why), None)
    cause = (
        f"Its table was not read. {other.why.reason}"
        if other and other.why
        else "Its table has no results beneath its heading."
    )
    doubts = "".join(f" {each.detail}" for each in file.proposal.questions)
    return invalid(
        "no_reports",
        "",
        f"The file has no results. {cause}{doubts} POST /v1/file-readings shows how it was read.",
    )


def _check_options(catalogue: Catalogue, defaults: dict[str, Any]) -> None:
    """A fault in the query is told once, and not for every report."""
    if not defaults["limits"] and "specification" not in defaults:
        return
    try:
        request = BareRequest.model_validate(defaults | {"results": []})
        contract_for(catalogue, request.specification, request.limits)
    except ValidationError as error:
        raise refusal_of(error).under("/query") from None
    except Problem as problem:
        raise problem.under("/query") from None


def _json_drafts(file: FileRead, upload: Upload) -> tuple[int, Iterator[Draft]]:
    spool, count = Spool[Draft](), 0
    for count, (number, item) in enumerate(file.json_items or (), start=1):
        if count > upload.allowance.reports:
            raise upload.allowance.too_many()
        spool.put(_draft_of(number, item))
    return count, iter(spool)


def _draft_of(number: int, item: object) -> Draft:
    if isinstance(item, dict):
        return Draft(number, item)
    if isinstance(item, Exported):
        notes = item.notes
        doubts = [Question(each.code, each.detail) for each in notes.gaps]
        return Draft(
            number,
            item.body,
            warnings=notes.warnings,
            doubts=doubts,
            transcript=notes.transcript,
            afterword=notes.afterword,
        )
    fault = (
        item.errors[0] if isinstance(item, Problem) else Fault("", "Expected a JSON object.", "invalid_value")
    )
    return Draft(number, faults={"": located(fault, f"row {number}")})


def judge_batch(batch: Batch) -> Iterator[JudgedReport | RefusedReport]:
    """One bad report gets its own error, and the rest are judged."""
    requests = ((draft, _built_or_refusal(batch, draft)) for draft in in_runs(batch.drafts))
    return in_runs(_judged(batch, in_runs(requests)))


def judge_one(batch: Batch, index: int) -> tuple[JudgedReport | RefusedReport, BareRequest | None]:
    """The report at an index from 0, and the request that it was judged as."""
    draft = next(islice(batch.drafts, index, None))
    built = _built_or_refusal(batch, draft)
    return next(_judged(batch, iter([(draft, built)]))), None if isinstance(built, Problem) else built.request


def in_runs(items: Iterator[T]) -> Iterator[T]:
    """Each stage does many reports before the next begins, which keeps its code in the processor's cache."""
    while run := list(islice(items, _IN_A_RUN)):
        yield from run


def _built_or_refusal(batch: Batch, draft: Draft) -> Built[BareRequest] | Problem:
    try:
        return batch.built(draft, BareRequest)
    except Problem as problem:
        return problem


def _judged(
    batch: Batch, requests: Iterator[tuple[Draft, Built[BareRequest] | Problem]]
) -> Iterator[JudgedReport | RefusedReport]:
    of_the_file = list(batch.unread)
    for draft, built in requests:
        unread, particulars = draft.unread + of_the_file, particulars_of(draft)
        draft.warnings += batch.warnings
        of_the_file = []
        try:
            if isinstance(built, Problem):
                raise built
            evaluation = evaluate(
                batch.catalogue, built.request, draft.gaps(), draft.transcript, built.report
            )
        except Problem as problem:
            error = draft.located(problem).document()
            yield RefusedReport(
                draft.sample, draft.row, unread, error, None, particulars, draft.transcript.kind
            )
            continue
        built.remark_on(evaluation, draft)
        given: tuple[Any, ...] = (*_fields_of(evaluation), draft.sample, draft.row, unread, particulars)
        yield JudgedReport(
            *given,
            statutory=evaluation.statutory,
            calculated=evaluation.calculated,
            delivery=delivery_of(draft),
            document_kind=draft.transcript.kind,
        )
