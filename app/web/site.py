"""Every page, and the files that they load."""

from starlette.routing import BaseRoute, Mount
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
routes: list[BaseRoute] = [*PAGES, Mount("/static", StaticFiles(directory=STATIC))]
