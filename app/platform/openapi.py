"""The OpenAPI document, with refusals described as they really are."""

from typing import Any

from fastapi import FastAPI
from pydantic import TypeAdapter

from app.platform.problems import MEDIA_TYPE, ProblemDocument

_SCHEMAS = "#/components/schemas/"


def examples(**named: tuple[str, Any]) -> dict[str, Any]:
    """Request examples for Swagger UI's drop-down, each given as (summary, value)."""
    return {name: {"summary": summary, "value": value} for name, (summary, value) in named.items()}


def added_values(*values: str) -> dict[str, Any]:
    """Marks the values of an enumeration that an answer holds only once a later feature has been used."""
    return {"x-added-values": list(values)}


def prefilled(value: object) -> dict[str, Any]:
    """An example that Swagger UI puts in a parameter's box."""
    return examples(example=(str(value), value))


def describe_problems(app: FastAPI) -> None:
    generate = app.openapi

    def openapi() -> dict[str, Any]:
        if app.openapi_schema is None:
            _replace_errors(generate())
        return generate()

    app.openapi = openapi  # type: ignore[method-assign]


def _replace_errors(document: dict[str, Any]) -> None:
    schemas = document["components"]["schemas"]
    for default in ("HTTPValidationError", "ValidationError"):
        schemas.pop(default, None)
    problem = TypeAdapter(ProblemDocument).json_schema(ref_template=_SCHEMAS + "{model}")
    schemas.update(problem.pop("$defs"), ProblemDocument=problem)

    key = {"type": "http", "scheme": "bearer", "description": "Your organisation's key, or the operator's."}
    document["components"]["securitySchemes"] = {"key": key}

    content = {MEDIA_TYPE: {"schema": {"$ref": _SCHEMAS + "ProblemDocument"}}}
    for path in document["paths"].values():
        for operation in path.values():
            responses = operation["responses"]
            responses.pop("422", None)
            responses["4XX"] = {"description": "Refused: `errors` says where and why.", "content": content}
            responses["503"] = {"description": "The database is away. Try again.", "content": content}
