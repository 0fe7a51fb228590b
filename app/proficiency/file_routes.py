from typing import Annotated

from fastapi import Query, Response

from app.accounts.access import Who, keyed_router, open_router
from app.accounts.writes import Write
from app.catalogue.library import CallersCatalogue
from app.files.downloads import AnyFormat, offers, pdf_download
from app.files.uploads import FileOptions, Uploaded, takes_a_file
from app.intake.mappings.routes import CallersMappings
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.routing import in_query
from app.proficiency import documents, file_service, publishing
from app.proficiency.file_service import FileAnalysis, FileEntries, ScoringOptions
from app.proficiency.routes import EVERY_FORM, SampleName, WhichChart

open_routes = open_router("Interlaboratory rounds")
routes = keyed_router("Interlaboratory rounds")


@open_routes.post(
    "/round-analyses/file",
    summary="Score the laboratories in a file",
    openapi_extra=takes_a_file("round"),
    response_model=FileAnalysis,
    responses=EVERY_FORM,
)
def analyse_round_file(
    upload: Uploaded,
    catalogue: CallersCatalogue,
    mappings: CallersMappings,
    options: Annotated[ScoringOptions, in_query(ScoringOptions)],
    format: AnyFormat = "json",
    chart: WhichChart = "results",
) -> FileAnalysis | Response:
    """A row for each laboratory. Without a column of codes, they are numbered in order."""
    found = file_service.analyse_file(catalogue, upload, options, mappings)
    return found if format == "json" else documents.analysis_download(catalogue, found, format, chart)


@routes.post(
    "/rounds/{id}/entries/file", summary="Enter results from a file", openapi_extra=takes_a_file("round")
)
def enter_round_file(
    id: Text,
    upload: Uploaded,
    write: Write,
    catalogue: CallersCatalogue,
    options: Annotated[FileOptions, in_query(FileOptions)],
    sample: SampleName = None,
) -> FileEntries:
    """For the organiser. All of it is entered, or none."""
    with write.database.reading() as session:
        file = file_service.read_entries(session, write.caller, catalogue, id, upload, options, sample)
    return write.of_file(upload.fingerprint)(file_service.enter_file, catalogue, id, file)


@routes.get(
    "/rounds/{id}/certificate",
    summary="A laboratory's certificate",
    response_class=Response,
    responses=offers("pdf", "bytes"),
)
def get_certificate(
    id: Text,
    database: Db,
    caller: Who,
    catalogue: CallersCatalogue,
    code: Annotated[
        Text | None, Query(description="For the organiser: whose. A participant gets its own.")
    ] = None,
) -> Response:
    """A PDF of its scores on every sample, once the round is published."""
    with database.reading() as session:
        parts = publishing.performance_of(session, caller, catalogue, id, code)
    return pdf_download(documents.certificate(catalogue, *parts))
