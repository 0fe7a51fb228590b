from typing import Annotated

from fastapi import Body, Request, Response
from fastapi.concurrency import run_in_threadpool

from app.accounts.access import caller_of, open_router
from app.catalogue.library import catalogue_of
from app.contract_terms.service import terms_on_demand
from app.evaluations import service
from app.evaluations.answers import Evaluation
from app.evaluations.documents import evaluation_download
from app.evaluations.encoding import evaluation_json
from app.evaluations.examples import EVALUATIONS
from app.evaluations.schemas import EvaluationRequest
from app.files.downloads import AnyFormat, offers

routes = open_router("Judge a report")


@routes.post(
    "/evaluations",
    summary="Judge a laboratory's report",
    response_model=Evaluation,
    responses=offers("pdf", "svg", "csv", "xlsx"),
)
async def evaluate(
    report: Annotated[EvaluationRequest, Body(openapi_examples=EVALUATIONS)],
    request: Request,
    format: AnyFormat = "json",
) -> Response:
    """Is there a claim? Each result is held against its limit with the testing margin of ISO 4259.

    Read `summary` first, then each finding's `explanation`. Nothing is stored.
    """
    catalogue = await catalogue_of(request)

    def answer(evaluation: Evaluation) -> Response:
        if format == "json":
            return Response(evaluation_json(evaluation), media_type="application/json")
        return evaluation_download(catalogue, evaluation, format, report.labelled())

    if format == "json" and service.is_quick(catalogue, report):
        return answer(service.evaluate(catalogue, report))
    saved = terms_on_demand(request.app.state.database, caller_of(request))
    return await run_in_threadpool(lambda: answer(service.evaluate_under_terms(catalogue, report, saved)[1]))
