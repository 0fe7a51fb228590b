"""The service with the floor beside it: one process, one server, two ways to answer the same request.

The floors are routes of a bare FastAPI application. They pass through none of the service's guards or dependencies.
"""

import zlib
from itertools import cycle, islice

import typer
import uvicorn
from fastapi import FastAPI
from sqlalchemy import Column, Integer, LargeBinary, MetaData, Table, insert
from starlette.types import Receive, Scope, Send

from app.catalogue.seed import load_seed
from app.cli import server_options
from app.evaluations.answers import Evaluation
from app.evaluations.schemas import EvaluationRequest
from app.evaluations.service import evaluate
from app.main import create_app
from app.platform.database import Database
from app.platform.migrate import migrate
from app.platform.settings import Settings
from app.reports.schemas import NewReport, Report
from app.reports.service import judged
from benchmarks.reports import varied_reports

_ROWS = Table(
    "floor", MetaData(), Column("number", Integer, primary_key=True), Column("document", LargeBinary)
)
_INSERT = insert(_ROWS)


def serve(port: int = typer.Option(), workers: int = 1) -> None:
    database = Database(Settings().database_url)
    migrate(database)
    catalogue = load_seed(database)
    answers = cycle(
        [evaluate(catalogue, EvaluationRequest.model_validate(each)) for each in islice(varied_reports(), 50)]
    )
    service, bare = create_app(), FastAPI()

    @bare.post("/floor")
    async def floor(request: EvaluationRequest) -> Evaluation:
        return next(answers)

    reports = [judged(catalogue, NewReport.model_validate(each)) for each in islice(varied_reports(), 50)]
    rows = cycle([(each, {"document": zlib.compress(each.model_dump_json().encode())}) for each in reports])
    _ROWS.create(database.engine, checkfirst=True)

    @bare.post("/floor/storing")
    def storing_floor(request: NewReport) -> Report:
        report, row = next(rows)
        with database.writing() as session:
            session.execute(_INSERT, row)
        return report

    async def both(scope: Scope, receive: Receive, send: Send) -> None:
        await (bare if scope.get("path", "").startswith("/floor") else service)(scope, receive, send)

    uvicorn.run(both, port=port, workers=workers, **server_options(Settings()))


if __name__ == "__main__":
    typer.run(serve)
