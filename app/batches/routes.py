from collections.abc import Iterator
from typing import Annotated, Literal

from fastapi import Path, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import TypeAdapter

from app.accounts.access import keyed_router, open_router
from app.accounts.keys import once_known_everywhere
from app.accounts.writes import Write
from app.batches import service
from app.batches.review import FileKind, FileReading, review_file
from app.batches.schemas import BatchOptions, JudgedReport, ReadingOptions, RefusedReport
from app.batches.sheets import template, verdict_sheet
from app.batches.specifications import specification_from
from app.catalogue.entries import Entry
from app.catalogue.library import CallersCatalogue
from app.catalogue.own_entries import add_version
from app.catalogue.specifications import Specification
from app.contract_terms.routes import CallersTerms
from app.evaluations.encoding import evaluation_json
from app.files.downloads import MEDIA_TYPES, in_chunks, offers, sheet_download
from app.files.uploads import Uploaded, takes_a_file
from app.intake.mappings.routes import CallersMappings
from app.platform.fields import Text
from app.platform.openapi import prefilled
from app.platform.routing import in_query

routes = open_router("Judge a report")
review_routes = open_router("Reading a file")
keyed_routes = keyed_router("Reading a file")

Options = Annotated[BatchOptions, in_query(BatchOptions)]
_REFUSED = TypeAdapter(RefusedReport)


@routes.post(
    "/evaluations/batch",
    summary="Judge every report in a file",
    openapi_extra=takes_a_file("wide"),
    response_class=Response,
    responses=offers("ndjson", "csv", "xlsx", "json"),
)
def evaluate_batch(
    upload: Uploaded,
    catalogue: CallersCatalogue,
    mappings: CallersMappings,
    saved: CallersTerms,
    options: Options,
    format: Annotated[
        Literal["ndjson", "json", "csv", "xlsx"],
        Query(
            description="`json` is the same lines as one array. Choose `xlsx` to read it in Excel.",
            openapi_examples=prefilled("json"),
        ),
    ] = "ndjson",
) -> Response:
    """A PDF, an e-mail, a scan or a spreadsheet, as the laboratory sent it. Nothing is stored.

    Each line of the answer is an evaluation with its `sample`, `row`, `particulars` and `unread`; or has an
    `error` in place of a verdict. The lines stream, and `X-Report-Count` says how many will come.
    """
    batch = service.read_batch(catalogue, upload, options, mappings, saved)
    reports, headers = service.judge_batch(batch), {"X-Report-Count": str(batch.count)}
    if format in ("csv", "xlsx"):
        return sheet_download(verdict_sheet(reports), format, headers)
    lines = (
        evaluation_json(each, b"\n") if isinstance(each, JudgedReport) else _REFUSED.dump_json(each) + b"\n"
        for each in reports
    )
    body = lines if format == "ndjson" else _as_an_array(lines)
    return StreamingResponse(in_chunks(body), headers=headers, media_type=MEDIA_TYPES[format])


def _as_an_array(lines: Iterator[bytes]) -> Iterator[bytes]:
    yield b"[" + next(lines)
    yield from (b"," + line for line in lines)
    yield b"]"


@routes.get(
    "/templates/{shape}",
    summary="Download a file to fill in",
    response_class=Response,
    responses=offers("csv", "xlsx"),
)
def get_template(
    shape: Annotated[Literal["long", "wide", "round", "report"], Path(openapi_examples=prefilled("wide"))],
    format: Literal["xlsx", "csv"] = "xlsx",
) -> Response:
    """`long` has a row for each result, `wide` for each sample, and `round` for each laboratory.

    `report` is one sample with printed limits, as a laboratory would send it.
    """
    return sheet_download(template(shape), format)


@review_routes.post("/file-readings", summary="See how a file is read", openapi_extra=takes_a_file("report"))
def read_file(
    upload: Uploaded,
    catalogue: CallersCatalogue,
    mappings: CallersMappings,
    saved: CallersTerms,
    options: Options,
    kind: Annotated[FileKind, Query(description="What the file holds.")] = "reports",
    pictures: Annotated[bool, Query(description="Add pictures of a PDF's or a scan's pages.")] = False,
) -> FileReading:
    """Judges nothing. To correct the reading, edit the `plan` and send it with the file, here or to any route."""
    return review_file(catalogue, upload, options, mappings, kind, saved, pictures)


@keyed_routes.post(
    "/specifications/from-report",
    status_code=201,
    summary="Save a report's printed limits as your own specification",
    openapi_extra=takes_a_file("report"),
    response_model=Specification,
)
def add_specification_from_report(
    upload: Uploaded,
    write: Write,
    catalogue: CallersCatalogue,
    mappings: CallersMappings,
    options: Annotated[ReadingOptions, in_query(ReadingOptions)],
    name: Annotated[Text | None, Query(description="The report's grade and edition, if left out.")] = None,
) -> Entry:
    """Named after an edition that we do not hold, it judges your later reports of that grade by itself."""
    batch = service.read_batch(catalogue, upload, BatchOptions(**dict(options)), mappings)
    draft = specification_from(batch, name, upload.name)
    return once_known_everywhere(write.of_file(upload.fingerprint)(add_version, catalogue, draft))
