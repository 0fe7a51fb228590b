"""Turning every failure into a problem document."""

import json
import logging
from collections.abc import Mapping
from dataclasses import asdict
from http import HTTPStatus
from typing import Any, TypeVar

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, ValidationError
from starlette.exceptions import HTTPException

from app.platform.database import OUTAGES, ReadOnlyError
from app.platform.logs import request_id
from app.platform.problems import MEDIA_TYPE, Fault, Problem, all_invalid

M = TypeVar("M", bound=BaseModel)

_PLAINER = {
    "missing": "This field is required.",
    "model_attributes_type": "Expected a JSON object.",
    "model_type": "Expected a JSON object.",
    "string_pattern_mismatch": "This text has a character or a form that is not allowed here.",
    "string_too_short": "This cannot be empty.",
    "tuple_type": "Expected a list.",
}


def problem_response(problem: Problem) -> Response:
    body = json.dumps(asdict(problem.document()))
    return Response(body, problem.status, problem.headers, MEDIA_TYPE)


def fault_of(error: Mapping[str, Any], skip: int = 0) -> Fault:
    """One of pydantic's errors, pointing at its field. `skip` drops leading parts of the location."""
    parts = error["loc"][skip:]
    pointer = "".join("/" + str(part).replace("~", "~0").replace("/", "~1") for part in parts)
    kind = error["type"]
    if kind == "missing" and not parts:
        return Fault(pointer, "The request needs a JSON body.", "missing_field")
    if kind == "extra_forbidden":
        return Fault(pointer, f"There is no field named '{parts[-1]}' here.", "unknown_field")
    if isinstance(cause := error.get("ctx", {}).get("error"), InvalidValue):
        return Fault(pointer + cause.pointer, str(cause), cause.code)
    code = "missing_field" if kind == "missing" else "invalid_value"
    return Fault(pointer, _PLAINER.get(kind) or error["msg"].removeprefix("Value error, "), code)


def checked(model: type[M], body: object) -> M:
    """The body as the model, or the refusal that a route would give."""
    try:
        return model.model_validate(body)
    except ValidationError as error:
        raise refusal_of(error) from None


def refusal_of(error: ValidationError) -> Problem:
    """For a model that is validated outside a route's own parameters."""
    return all_invalid([fault_of(each) for each in error.errors()])


def outage(error: Exception) -> Problem:
    """Logs the cause, which the caller is not told."""
    logging.getLogger(__name__).warning("The database is away: %s", str(getattr(error, "orig", error)))
    state = "is read-only" if isinstance(error, ReadOnlyError) else "cannot be reached"
    detail = f"The database {state}. Try again shortly."
    return Problem(503, "database_unavailable", detail, headers={"Retry-After": "5"})


class InvalidValue(ValueError):
    """Raised in a validator, to give the fault its own code and a pointer below the model's."""

    def __init__(self, code: str, detail: str, pointer: str = "") -> None:
        super().__init__(detail)
        self.code, self.pointer = code, pointer


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(Problem)
    async def refused(_: Request, problem: Problem) -> Response:
        return problem_response(problem)

    @app.exception_handler(RequestValidationError)
    async def malformed(_: Request, error: RequestValidationError) -> Response:
        faults = [fault_of(each, skip=each["loc"][0] == "body") for each in error.errors()]
        return problem_response(all_invalid(faults))

    @app.exception_handler(HTTPException)
    async def unrouted(_: Request, error: HTTPException) -> Response:
        code = HTTPStatus(error.status_code).name.lower()
        detail = "There is no such route. /docs lists them." if code == "not_found" else f"{error.detail}."
        return problem_response(Problem(error.status_code, code, detail, headers=error.headers))

    async def away(_: Request, error: Exception) -> Response:
        return problem_response(outage(error))

    for kind in OUTAGES:
        app.add_exception_handler(kind, away)

    @app.exception_handler(Exception)
    async def crashed(_: Request, __: Exception) -> Response:
        detail = (
            f"The service failed. The fault is ours: give the operator the request id {request_id.get()}."
        )
        headers = {"X-Request-ID": request_id.get() or ""}  # this answer is sent from outside our middleware
        return problem_response(Problem(500, "internal_error", detail, headers=headers))
