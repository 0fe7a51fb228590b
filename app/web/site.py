"""Every page, and the files that they load."""

from pathlib import PurePosixPath
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.responses import RedirectResponse
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from app.web import checking, claims, disputes, home, limits, reports, reviewing, settings, signing_in
from app.web.rendering import STATIC

__all__ = ["PAGES", "routes"]

_GROUPS = (
    home.pages,
    signing_in.pages,
    checking.pages,
    checking.keyed_pages,
    reviewing.pages,
    reviewing.keyed_pages,
    limits.pages,
    reports.pages,
    claims.pages,
    disputes.pages,
    disputes.keyed_pages,
    settings.pages,
    settings.operators_pages,
)
PAGES = [route for group in _GROUPS for route in group.routes]
_SHOWN = {route.path for route in PAGES if "GET" in (route.methods or ())}
_FORMS_ONLY = {route.path for route in PAGES} - _SHOWN


def _way_back(path: str) -> Route:
    """For the address of a form's answer, opened again: the nearest page above it."""
    above = next(str(each) for each in PurePosixPath(path).parents if str(each) in _SHOWN)

    def go_back(request: Request) -> Response:
        ids = {name: quote(value, safe="") for name, value in request.path_params.items()}
        return RedirectResponse(request.scope.get("root_path", "") + above.format(**ids), 303)

    return Route(path, go_back, include_in_schema=False)


routes: list[BaseRoute] = [
    *PAGES,
    *map(_way_back, sorted(_FORMS_ONLY)),
    Mount("/static", StaticFiles(directory=STATIC)),
]
