from typing import Annotated, Literal

from fastapi import Path, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import TypeAdapter

from app.accounts.access import open_router
from app.batches import service
from app.batches.schemas import BatchOptions, JudgedReport, RefusedReport
from app.batches.sheets import template, verdict_sheet
from app.catalogue.library import CallersCatalogue
from app.evaluations.encoding import evaluation_json
from app.files.downloads import MEDIA_TYPES, in_chunks, offers, sheet_download
from app.files.uploads import Uploaded, takes_a_file
from app.platform.openapi import prefilled
from app.platform.routing import in_query

routes = open_router("Judge a report")

Options = Annotated[BatchOptions, in_query(BatchOptions)]
_REFUSED = TypeAdapter(RefusedReport)


@routes.post(
    "/evaluations/batch",
    summary="Judge every report in a file",
    openapi_extra=takes_a_file("wide"),
    response_class=Response,
    responses=offers("ndjson", "csv", "xlsx"),
)
def evaluate_batch(
    upload: Uploaded,
    catalogue: CallersCatalogue,
    options: Options,
    format: Annotated[
        Literal["ndjson", "csv", "xlsx"], Query(description="Choose `xlsx` to read it in Excel.")
    ] = "ndjson",
) -> Response:
    """Long or wide, as the laboratory sent it. Nothing is stored.

    Each line of the answer is an evaluation with its `sample`, `row` and `unread`; or has an `error` in place
    of a verdict. The lines stream, and the header `X-Report-Count` says how many will come.
    """
    batch = service.read_batch(catalogue, upload, options)
    reports, headers = service.judge_batch(batch), {"X-Report-Count": str(batch.count)}
    if format != "ndjson":
        return sheet_download(verdict_sheet(reports), format, headers)
    lines = (
        evaluation_json(each, b"\n") if isinstance(each, JudgedReport) else _REFUSED.dump_json(each) + b"\n"
        for each in reports
    )
    return StreamingResponse(in_chunks(lines), headers=headers, media_type=MEDIA_TYPES["ndjson"])


@routes.get(
    "/templates/{shape}",
    summary="Download a file to fill in",
    response_class=Response,
    responses=offers("csv", "xlsx"),
)
def get_template(
    shape: Annotated[Literal["long", "wide", "round"], Path(openapi_examples=prefilled("wide"))],
    format: Literal["xlsx", "csv"] = "xlsx",
) -> Response:
    """`long` has a row for each result, `wide` for each sample, and `round` for each laboratory."""
    return sheet_download(template(shape), format)
