"""The OpenAPI document, with refusals described as they really are."""

import json
from pathlib import Path
from typing import Any

from fastapi import FastAPI
from pydantic import TypeAdapter

from app.platform.error_codes import CODES
from app.platform.problems import MEDIA_TYPE, ProblemDocument

FIELD_ORDER = Path(__file__).with_name("field_order.json")
"""The published order of the fields of each schema whose class orders them otherwise. `make openapi` writes it."""
_SCHEMAS = "#/components/schemas/"
_HEADERS = {
    "X-Request-ID": "Quote it when you report a fault. It is the request's own, if that sent one.",
    "Idempotent-Replayed": "`true` if this is the first answer to the `Idempotency-Key`, given again.",
    "Retry-After": "The seconds to wait.",
}
_REFUSALS = {
    "429": "Over the rate limit.",
    "4XX": "Refused: `errors` says where and why.",
    "503": "The database is away. Try again.",
}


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
            _order_fields(generate()["components"]["schemas"])
        return generate()

    app.openapi = openapi  # type: ignore[method-assign]


def _order_fields(schemas: dict[str, Any]) -> None:
    """Put new fields after published ones, since generated clients take fields by position."""
    for name, order in json.loads(FIELD_ORDER.read_text(encoding="utf-8")).items():
        fields = schemas[name]["properties"]
        schemas[name]["properties"] = {each: fields[each] for each in order if each in fields} | fields


def _replace_errors(document: dict[str, Any]) -> None:
    schemas = document["components"]["schemas"]
    for default in ("HTTPValidationError", "ValidationError"):
        schemas.pop(default, None)
    problem = TypeAdapter(ProblemDocument).json_schema(ref_template=_SCHEMAS + "{model}")
    schemas.update(problem.pop("$defs"), ProblemDocument=problem)

    key = {"type": "http", "scheme": "bearer", "description": "Your organisation's key, or the operator's."}
    document["components"]["securitySchemes"] = {"key": key}

    _list_codes(problem["properties"]["code"])
    document["components"]["headers"] = {
        name: {"description": meaning, "schema": {"type": "string"}} for name, meaning in _HEADERS.items()
    }
    for path in document["paths"].values():
        for operation in path.values():
            _describe_answers(operation)
    for call in document["webhooks"].values():
        call["post"]["responses"].pop("422", None)


def _list_codes(field: dict[str, Any]) -> None:
    """Not as an enumeration, since a generated client would refuse a code that a later release adds."""
    field["x-codes-by-status"] = {str(status): list(codes) for status, codes in CODES.items()}
    field["description"] += " Later releases may add to these." + "".join(
        f"\n\n{status}: {', '.join(f'`{code}`' for code in codes)}" for status, codes in CODES.items()
    )


def _describe_answers(operation: dict[str, Any]) -> None:
    responses, content = (
        operation["responses"],
        {MEDIA_TYPE: {"schema": {"$ref": _SCHEMAS + "ProblemDocument"}}},
    )
    responses.pop("422", None)
    responses |= {
        status: {"description": meaning, "content": content} for status, meaning in _REFUSALS.items()
    }
    is_replayed = any(each["name"] == "Idempotency-Key" for each in operation.get("parameters", ()))
    for status, response in responses.items():
        sent = {
            "X-Request-ID": True,
            "Idempotent-Replayed": is_replayed and status.startswith("2"),
            "Retry-After": status in ("429", "503"),
        }
        response["headers"] = {name: {"$ref": f"#/components/headers/{name}"} for name in sent if sent[name]}
