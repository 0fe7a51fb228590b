"""A grade's limits, as the supplier and the recipient are each held to them."""

from fastapi import Response

from app.catalogue.specifications import SulphurArea
from app.evaluations.documents import limit_document
from app.evaluations.limit_tables import grade_table
from app.evaluations.sheets import limit_sheet
from app.files.downloads import pdf_download, sheet_download
from app.platform.clock import today
from app.platform.fields import Model, Text
from app.web.routing import Pages
from app.web.verdicts import grades_in
from app.web.visits import Visit

__all__ = ["pages"]

pages = Pages("open")


class _Wanted(Model):
    grade: Text = "ISO 8217:2017 RMG 380"
    sulphur_area: SulphurArea | None = None


def _without_a_table(visit: Visit) -> Response:
    return visit.page("limits", grades=grades_in(visit.catalogue), document=None)


@pages.get("/limits", again=_without_a_table)
def limits_page(visit: Visit) -> Response:
    wanted, catalogue = visit.given(_Wanted), visit.catalogue
    table = grade_table(
        catalogue, catalogue.specification(wanted.grade, "/grade"), today(), wanted.sulphur_area, None, False
    )
    document, format = limit_document(catalogue, table), visit.fields.get("format")
    if format == "pdf":
        return pdf_download(document)
    if format == "xlsx":
        return sheet_download(limit_sheet(table), format)
    return visit.page("limits", grades=grades_in(catalogue), document=document)
