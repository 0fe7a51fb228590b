from typing import Annotated

from fastapi import Body, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.accounts.access import Who, keyed_router
from app.accounts.writes import IdempotencyKey, Write, writer_of
from app.catalogue.library import CallersCatalogue, catalogue_of
from app.contract_terms.applying import NONE_SAVED
from app.evaluations.documents import evaluation_download
from app.evaluations.examples import BUNKER_REPORT
from app.evaluations.service import is_quick
from app.files.downloads import AnyFormat, SheetFormat, offers, original_download, sheet_download
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import examples
from app.platform.paging import Page, Paging
from app.platform.routing import in_query
from app.reports import finding, removal, service
from app.reports.documents import particulars_of, report_sheet
from app.reports.originals import original_of
from app.reports.quality import quality_by
from app.reports.rows import report_json
from app.reports.schemas import Amendment, Grouping, NewReport, Quality, Report, ReportFilter, ReportSummary

routes = keyed_router("Stored reports")

Wanted = Annotated[ReportFilter, in_query(ReportFilter)]
_REPORT = BUNKER_REPORT | {
    "vessel": "Example Trader",
    "imo_number": "9074729",
    "port": "Rotterdam",
    "supplier": "Example Bunkers",
    "delivery_date": "2026-11-30",
    "delivery_note": "BDN 20417",
    "sampling_point": "Ship's manifold",
    "seal_numbers": ["A100231"],
    "laboratory": "Example Laboratory",
}
_NEW = examples(report=("A report on RMG 380, with its particulars", _REPORT))
_AMENDED = examples(
    report=("A reissued report", _REPORT | {"amendment_reason": "The seal number was wrong."})
)


@routes.post("/reports", status_code=201, summary="Judge a report and store it", response_model=Report)
async def store_report(
    report: Annotated[NewReport, Body(openapi_examples=_NEW)], request: Request, key: IdempotencyKey = None
) -> Response:
    """The evaluation is kept as it was given, whatever later changes in the catalogue."""
    catalogue, write = await catalogue_of(request), await writer_of(request, key)
    if key or not (is_quick(catalogue, report) and await request.app.state.gate.still_admits(request)):
        stored = await run_in_threadpool(write, service.store_report, catalogue, report)
        return Response(report_json(stored), 201, media_type="application/json")
    ready = service.ready_to_store(write.caller, catalogue, report, NONE_SAVED)
    await request.app.state.shared_commits.store(ready)
    return Response(ready.rows.json, 201, media_type="application/json")


@routes.get(
    "/reports", summary="List your reports", response_model=Page[Report], responses=offers("csv", "xlsx")
)
def list_reports(
    database: Db, caller: Who, wanted: Wanted, paging: Paging, format: SheetFormat = "json"
) -> Page[Report] | Response:
    """The latest delivery first. A spreadsheet holds every page."""
    if format != "json":
        return sheet_download(report_sheet(database, caller, wanted), format)
    with database.reading() as session:
        return service.list_reports(session, caller, wanted, paging)


@routes.get("/report-summaries", summary="List your reports in short")
def list_report_summaries(database: Db, caller: Who, wanted: Wanted, paging: Paging) -> Page[ReportSummary]:
    """The same list as `/v1/reports`, without the results and their working."""
    with database.reading() as session:
        return finding.list_summaries(session, caller, wanted, paging)


@routes.get(
    "/reports/{id}",
    summary="Read a report",
    response_model=Report,
    responses=offers("pdf", "svg", "csv", "xlsx"),
)
def get_report(
    id: Text, database: Db, caller: Who, catalogue: CallersCatalogue, format: AnyFormat = "json"
) -> Report | Response:
    """A superseded report stays readable, and names its successor."""
    with database.reading() as session:
        report = service.get_report(session, caller, id)
    if format == "json":
        return report
    return evaluation_download(catalogue, report.evaluation, format, particulars_of(report), report.id)


@routes.get(
    "/reports/{id}/file",
    summary="Download a report's original file",
    response_class=Response,
    responses=offers("bytes"),
)
def get_report_file(id: Text, database: Db, caller: Who) -> Response:
    """Byte for byte as it was imported. The report's `source` says whether it was kept."""
    with database.reading() as session:
        report = service.get_report(session, caller, id)
        content = original_of(session, caller, report)
    assert report.source
    return original_download(content, report.source.name or report.id, report.source.media_type)


@routes.post("/reports/{id}/amend", status_code=201, summary="Amend a report")
def amend_report(
    id: Text,
    request: Annotated[Amendment, Body(openapi_examples=_AMENDED)],
    write: Write,
    catalogue: CallersCatalogue,
) -> Report:
    """Stores a new report that supersedes this one. Lists and summaries then count only the new."""
    return write(service.amend_report, catalogue, id, request)


@routes.post("/reports/{id}/rejudge", status_code=201, summary="Judge a stored report again")
def rejudge_report(id: Text, write: Write, catalogue: CallersCatalogue) -> Report:
    """By today's rules and catalogue. The result is stored as an amendment, and the earlier verdict stays readable."""
    return write(service.rejudge_report, catalogue, id)


@routes.delete("/reports/{id}", status_code=204, summary="Delete a report")
def delete_report(id: Text, database: Db, caller: Who) -> None:
    """For good, with its earlier versions. It is refused if a claim or a dispute rests on it."""
    with database.writing() as session:
        removal.delete_report(session, caller, id)


@routes.get("/quality-summary", summary="Fuel quality by supplier, port or vessel")
def get_quality_summary(
    database: Db, caller: Who, wanted: Wanted, paging: Paging, by: Grouping = "supplier"
) -> Page[Quality]:
    """Over your own reports: how many, the share in each zone, and what is most often off."""
    with database.reading() as session:
        return quality_by(session, caller, by, wanted, paging)
