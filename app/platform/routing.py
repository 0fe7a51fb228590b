"""Routers whose routes read JSON exactly and refuse what they would otherwise ignore."""

from collections.abc import Callable, Coroutine, Iterator
from inspect import Parameter, Signature, iscoroutinefunction, signature
from typing import Annotated, Any, get_args, get_origin

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from pydantic import BaseModel

from app.platform.bodies import MAX_JSON_BYTES, bounded_chunks, parse_json
from app.platform.openapi import prefilled
from app.platform.problems import invalid, nearest_names, quoted

_Handler = Callable[[Request], Coroutine[Any, Any, Response]]
_JSON = (b"content-type", b"application/json")
_MOST_BYTES = "x-max-body-bytes"


class _JsonRequest(Request):
    """A request whose body is JSON whatever its Content-Type says, since `curl -d` says otherwise."""

    def __init__(self, request: Request, body: bytes) -> None:
        super().__init__(request.scope, request.receive)
        self.scope["headers"] = [*(h for h in self.scope["headers"] if h[0] != _JSON[0]), _JSON]
        self._body, self._json = body, json_of(request)


def json_of(request: Request) -> object:
    """The body as it was parsed, or None."""
    return request.scope.get("json")


class AnswerInstead(Exception):
    """Raised anywhere below a route to answer with this response."""

    def __init__(self, response: Response) -> None:
        self.response = response


class StrictRoute(APIRoute):
    def get_route_handler(self) -> _Handler:
        handle, call_directly = super().get_route_handler(), _direct_call(self)
        takes_json = self.body_field is not None
        is_optional = self.body_field is not None and not self.body_field.field_info.is_required()
        posts_no_file = "POST" in (self.methods or ()) and "requestBody" not in (self.openapi_extra or {})
        most = (self.openapi_extra or {}).get(_MOST_BYTES, MAX_JSON_BYTES)
        parameters = dict(_query_parameters(self.dependant))

        async def handle_strictly(request: Request) -> Response:
            if request.scope["query_string"]:
                _check_query(request, parameters)
            try:
                if takes_json or posts_no_file:
                    body = b"".join([chunk async for chunk in bounded_chunks(request, most)])
                    request.scope["json"] = parse_json(body) if body else None
                    if not takes_json and json_of(request):
                        raise invalid("unknown_field", "", "This route takes no body.")
                    if call_directly and (response := await call_directly(request)):
                        return response
                    request = _JsonRequest(request, b"" if is_optional and json_of(request) == {} else body)
                return await handle(request)
            except AnswerInstead as instead:
                return instead.response

        return handle_strictly


def _direct_call(route: APIRoute) -> Callable[[Request], Coroutine[Any, Any, Response | None]] | None:
    """Spare a route FastAPI's solving of dependencies, where it has none and the request has no query.

    The route's own function still serves every request. Give it a dependency, and this stands aside.
    The call answers None where FastAPI must take over: for a query or a header to check, or to word a refusal.
    """
    own = route.dependant
    needs_solving = own.dependencies or own.path_params or own.cookie_params
    answers_itself = signature(route.endpoint).return_annotation is Response
    if (
        needs_solving
        or len(own.body_params) != 1
        or not (answers_itself and iscoroutinefunction(route.endpoint))
    ):
        return None
    body, request_name = own.body_params[0], own.request_param_name
    if set(signature(route.endpoint).parameters) != {
        body.name,
        request_name,
        *(e.name for e in (*own.query_params, *own.header_params)),
    }:
        return None

    async def call(request: Request) -> Response | None:
        if request.scope["query_string"] or any(each.alias in request.headers for each in own.header_params):
            return None
        value, faults = body.validate(json_of(request))
        return None if faults else await route.endpoint(**{body.name: value, str(request_name): request})

    return call


def router(tag: str, prefix: str = "/v1", route_class: type[StrictRoute] = StrictRoute) -> APIRouter:
    """A group of routes. Each operation's id is the name of its function."""
    return APIRouter(
        prefix=prefix, tags=[tag], route_class=route_class, generate_unique_id_function=lambda r: r.name
    )


def takes_up_to(size: int) -> dict[str, Any]:
    """As a route's `openapi_extra`, raises its limit on the JSON body."""
    return {_MOST_BYTES: size}


def in_query(model: type[BaseModel]) -> Any:
    """A dependency that reads a model's fields from the query, beside the route's other parameters."""

    async def read(request: Request, **given: Any) -> BaseModel:
        return model.model_construct(given.keys() & request.query_params.keys(), **given)

    parameters = [Parameter("request", Parameter.KEYWORD_ONLY, annotation=Request)] + [
        Parameter(
            name,
            Parameter.KEYWORD_ONLY,
            default=field.default,
            annotation=Annotated[
                field.rebuild_annotation(),
                Query(
                    description=field.description,
                    openapi_examples=prefilled(field.examples[0]) if field.examples else None,
                ),
            ],
        )
        for name, field in model.model_fields.items()
    ]
    read.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return Depends(read)


def _query_parameters(dependant: Dependant) -> Iterator[tuple[str, bool]]:
    """Each query parameter's name, and whether it may be repeated."""
    for field in dependant.query_params:
        kind = field.field_info.annotation
        yield field.alias, any(get_origin(each) is list for each in (kind, *get_args(kind)))
    for each in dependant.dependencies:
        yield from _query_parameters(each)


def _check_query(request: Request, parameters: dict[str, bool]) -> None:
    seen: set[str] = set()
    for name, _ in request.query_params.multi_items():
        if name not in parameters:
            nearest = nearest_names(name, {known: known for known in parameters})
            detail = f"This route has no parameter {quoted(name)}."
            raise invalid("unknown_field", f"/query/{name}", detail, nearest)
        if name in seen and not parameters[name]:
            raise invalid("duplicate_field", f"/query/{name}", f"Give {quoted(name)} only once.")
        seen.add(name)
