from typing import Annotated

from fastapi import Body, Query, Response

from app.accounts.access import Who, keyed_router, open_router
from app.accounts.writes import Write
from app.catalogue.library import CallersCatalogue
from app.events import chain
from app.events.schemas import ChainCheck, Event, NotedHash
from app.files.downloads import AnyFormat, offers
from app.platform.bodies import MIB
from app.platform.database import Db
from app.platform.fields import PositiveNumber, Text
from app.platform.paging import Page, Paging
from app.platform.routing import takes_up_to
from app.proficiency import analysis, examples, laboratories, publishing, schemas, service
from app.proficiency.analysis_schemas import Analysis, AnalysisRequest
from app.proficiency.documents import Chart, analysis_download
from app.proficiency.schemas import (
    Laboratories,
    Laboratory,
    Round,
    SampleScores,
)

open_routes = open_router("Interlaboratory rounds")
routes = keyed_router("Interlaboratory rounds")

SampleName = Annotated[Text | None, Query(description="Its name. May be left out if the round has one.")]
WhichChart = Annotated[Chart, Query(description="With `format=svg`: which chart.")]
EVERY_FORM = offers("pdf", "svg", "csv", "xlsx")
_MANY_RESULTS = takes_up_to(4 * MIB)


@open_routes.post(
    "/round-analyses",
    summary="Score the laboratories of a round",
    openapi_extra=_MANY_RESULTS,
    response_model=Analysis,
    responses=EVERY_FORM,
)
def analyse_round(
    request: Annotated[AnalysisRequest, Body(openapi_examples=examples.ANALYSES)],
    catalogue: CallersCatalogue,
    format: AnyFormat = "json",
    chart: WhichChart = "results",
) -> Analysis | Response:
    """Classical and robust statistics, outliers, and z, z', zeta and En for each. Nothing is stored."""
    found = analysis.analyse(catalogue, request)
    return found if format == "json" else analysis_download(catalogue, found, format, chart)


@routes.post("/rounds", status_code=201, summary="Open a round")
def open_round(
    request: Annotated[schemas.NewRound, Body(openapi_examples=examples.ROUNDS)],
    write: Write,
    catalogue: CallersCatalogue,
) -> Round:
    """You are its organiser. Enrol laboratories next."""
    return write(service.open_round, catalogue, request)


@routes.get("/rounds", summary="List your rounds")
def list_rounds(database: Db, caller: Who, paging: Paging, programme: Text | None = None) -> Page[Round]:
    """Those that you organise or are enrolled in, newest first."""
    with database.reading() as session:
        return service.list_rounds(session, caller, programme, paging)


@routes.get("/rounds/{id}", summary="Read a round")
def get_round(id: Text, database: Db, caller: Who) -> Round:
    """A participant sees the assigned value only after publication."""
    with database.reading() as session:
        return service.get_round(session, caller, id)


@routes.post("/rounds/{id}/laboratories", status_code=201, summary="Enrol a laboratory")
def enrol_laboratory(
    id: Text, request: Annotated[schemas.Enrolment, Body(openapi_examples=examples.ENROLMENTS)], write: Write
) -> Laboratory:
    """For the organiser. It gets a confidential code."""
    return write(laboratories.enrol, id, request)


@routes.get("/rounds/{id}/laboratories", summary="List laboratories and their results")
def list_laboratories(id: Text, database: Db, caller: Who, paging: Paging) -> Page[Laboratory]:
    """The organiser sees all. A participant sees only itself."""
    with database.reading() as session:
        return laboratories.list_laboratories(session, caller, id, paging)


@routes.post("/rounds/{id}/results", summary="Submit or correct your results")
def submit_round_results(
    id: Text,
    request: Annotated[schemas.OwnResults, Body(openapi_examples=examples.OWN_RESULTS)],
    write: Write,
    catalogue: CallersCatalogue,
) -> Laboratory:
    """For a participant, until the deadline."""
    return write(laboratories.submit, catalogue, id, request)


@routes.post(
    "/rounds/{id}/entries",
    summary="Enter results for laboratories with no account",
    openapi_extra=_MANY_RESULTS,
)
def enter_round_results(
    id: Text,
    request: Annotated[schemas.EnteredResults, Body(openapi_examples=examples.ENTRIES)],
    write: Write,
    catalogue: CallersCatalogue,
) -> Laboratories:
    """For the organiser, until publication. Entering a result again corrects it."""
    return write(laboratories.enter, catalogue, id, request)


@routes.post("/rounds/{id}/deadline", summary="Move the deadline")
def move_deadline(
    id: Text, request: Annotated[schemas.NewDeadline, Body(openapi_examples=examples.DEADLINES)], write: Write
) -> Round:
    """For the organiser."""
    return write(service.move_deadline, id, request)


@routes.post("/rounds/{id}/samples", summary="Correct how a sample is scored")
def correct_sample(
    id: Text,
    request: Annotated[schemas.Sample, Body(openapi_examples=examples.SAMPLES)],
    write: Write,
    catalogue: CallersCatalogue,
) -> Round:
    """For the organiser, until publication. Send the whole sample again, under its `name`."""
    return write(service.correct_sample, catalogue, id, request)


@routes.post("/rounds/{id}/cancel", summary="Cancel a round")
def cancel_round(id: Text, write: Write) -> Round:
    """For the organiser, until publication. Nobody is scored, and it cannot be undone."""
    return write(service.cancel, id)


@routes.post("/rounds/{id}/publish", summary="Publish the scores")
def publish_round(
    id: Text,
    write: Write,
    catalogue: CallersCatalogue,
    request: Annotated[schemas.Publication | None, Body(openapi_examples=examples.PUBLICATIONS)] = None,
) -> Round:
    """For the organiser. It freezes the scores, and cannot be undone."""
    return write(publishing.publish, catalogue, id, request)


@routes.get(
    "/rounds/{id}/scores", summary="Read a sample's scores", response_model=SampleScores, responses=EVERY_FORM
)
def get_round_scores(
    id: Text,
    database: Db,
    caller: Who,
    catalogue: CallersCatalogue,
    sample: SampleName = None,
    sigma_pt: Annotated[
        PositiveNumber | None, Query(description="Recalculate with your own. The record stays.")
    ] = None,
    format: AnyFormat = "json",
    chart: WhichChart = "results",
) -> SampleScores | Response:
    """Everyone's, under their codes. Before publication the organiser gets a preview."""
    with database.reading() as session:
        found = publishing.scores_of(session, caller, catalogue, id, sample, sigma_pt)
        if format == "json":
            return found
        round = service.get_round(session, caller, id)
    return analysis_download(catalogue, found, format, chart, round)


@routes.get("/rounds/{id}/events", summary="Who did what in a round, and when")
def list_round_events(id: Text, database: Db, caller: Who, paging: Paging) -> Page[Event]:
    """For the organiser. Oldest first, with every result as it was sent, corrected ones too."""
    with database.reading() as session:
        rows, cursor = paging.of_listed(service.events_of(session, caller, id))
        return Page(items=[chain.shown(each, unsealed=True) for each in rows], next_cursor=cursor)


@routes.get("/rounds/{id}/verification", summary="Has a round's record been altered?")
def verify_round(id: Text, database: Db, caller: Who, hash: NotedHash = None) -> ChainCheck:
    """For the organiser. Recomputes every hash in the chain."""
    with database.reading() as session:
        return service.verify_chain(session, caller, id, hash)
