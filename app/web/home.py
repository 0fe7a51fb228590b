"""The first page: the worklist for an account, its dispute for a guest, and the check for anyone else."""

from fastapi import Response

from app.claims.worklist import worklist
from app.web.checking import start_page
from app.web.routing import Pages
from app.web.visits import Visit

__all__ = ["pages"]

pages = Pages("anyone")


@pages.get("/")
def home(visit: Visit) -> Response:
    if visit.caller is None:
        return visit.go_to("/sign-in") if visit.settings.require_key else start_page(visit)
    if visit.caller.guest_of:
        return visit.go_to(f"/disputes/{visit.caller.guest_of}")
    return visit.page("worklist", work=visit.read(worklist, visit.catalogue, visit.paging))
