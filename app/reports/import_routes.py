from collections import deque
from collections.abc import Iterator
from typing import Annotated, Literal

from fastapi import Query, Response
from fastapi.responses import StreamingResponse

from app.accounts.access import Who, keyed_router
from app.accounts.writes import Write, Writer
from app.batches.routes import Options
from app.batches.service import read_batch
from app.catalogue.library import CallersCatalogue
from app.contract_terms.routes import CallersTerms
from app.files.downloads import MEDIA_TYPES, offers
from app.files.uploads import Uploaded, takes_a_file
from app.intake.mappings.routes import CallersMappings
from app.platform.database import OUTAGES, Db
from app.platform.errors import outage
from app.platform.fields import Text
from app.platform.problems import Problem
from app.platform.routing import AnswerInstead
from app.reports import imports, removal
from app.reports.schemas import Import, ImportProgress, OnChange

routes = keyed_router("Stored reports")


@routes.post(
    "/reports/import",
    status_code=201,
    summary="Store every report in a file",
    openapi_extra=takes_a_file("wide"),
    response_model=Import,
    responses={200: {"model": Import, "description": "A dry run, or a stream.", **offers("ndjson")[200]}},
)
def import_reports(
    upload: Uploaded,
    write: Write,
    catalogue: CallersCatalogue,
    mappings: CallersMappings,
    saved: CallersTerms,
    options: Options,
    response: Response,
    dry_run: Annotated[bool, Query(description="Check the file, and store nothing.")] = False,
    format: Annotated[
        Literal["json", "ndjson"], Query(description="`ndjson` streams the progress.")
    ] = "json",
    on_change: Annotated[
        OnChange,
        Query(
            description="For a report that you hold with other contents: `flag` it and store nothing of it, "
            "`amend` yours, or `store` it beside yours."
        ),
    ] = "flag",
) -> Import | Response:
    """All of them, or none if any has a fault. One that you hold unchanged is skipped; the same file gets 409.

    Each line of a stream has a `stage`, and how many of the `reports` are `checked`. The last is `done`, with
    the answer as its `result`, or `refused`, with an `error`.
    """
    write = write.of_file(upload.fingerprint)
    try:
        with write.database.reading() as session:
            write.replay_if_answered(session)
            imports.refuse_if_imported(session, write.caller, upload.digest)
    except AnswerInstead as replay:
        if format == "json":
            raise
        return _stream(iter([_replayed(replay)]), {"Idempotent-Replayed": "true"})
    batch = read_batch(catalogue, upload, options, mappings, saved)
    importing = imports.Importing(write.database, write.caller, batch, upload, dry_run, on_change)
    if format == "ndjson":
        return _stream(_progress(importing, write), {})
    response.status_code = 200 if dry_run else 201
    with importing.or_nothing():
        deque(importing.check(), maxlen=0)
        return _finish(importing, write)


@routes.delete("/imports/{id}", status_code=204, summary="Undo an import")
def undo_import(id: Text, database: Db, caller: Who) -> None:
    """Its reports go, and any that they amended count again. It is refused if a claim or a dispute rests on one."""
    with database.writing() as session:
        removal.undo_import(session, caller, id)


def _finish(importing: imports.Importing, write: Writer) -> Import:
    return write(imports.store_import, importing) if importing.id else importing.outcome()


def _progress(importing: imports.Importing, write: Writer) -> Iterator[ImportProgress]:
    """Nothing is sent from inside a transaction, so a slow reader holds up no other writer."""
    checked, count = 0, importing.count
    try:
        with importing.or_nothing():
            yield ImportProgress(stage="checking", checked=checked, reports=count)
            for checked in importing.check():
                yield ImportProgress(stage="checking", checked=checked, reports=count)
            if importing.id:
                yield ImportProgress(stage="storing", checked=checked, reports=count)
            done = _finish(importing, write)
        yield _done(done)
    except AnswerInstead as replay:
        yield _replayed(replay)
    except (Problem, *OUTAGES) as error:
        problem = error if isinstance(error, Problem) else outage(error)
        yield ImportProgress(stage="refused", checked=checked, reports=count, error=problem.document())


def _done(result: Import) -> ImportProgress:
    return ImportProgress(stage="done", checked=result.reports, reports=result.reports, result=result)


def _replayed(replay: AnswerInstead) -> ImportProgress:
    return _done(Import.model_validate_json(bytes(replay.response.body)))


def _stream(steps: Iterator[ImportProgress], headers: dict[str, str]) -> Response:
    lines = (f"{each.model_dump_json()}\n" for each in steps)
    return StreamingResponse(lines, 200, headers, MEDIA_TYPES["ndjson"])
