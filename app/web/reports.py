"""Stored reports: the list, one report, and suppliers and ports compared."""

from fastapi import Response

from app.claims.service import assess_judged, claim_on
from app.disputes.service import disputes_named
from app.evaluations.documents import evaluation_download
from app.files.downloads import original_download, sheet_download
from app.platform.fields import Model
from app.reports import service
from app.reports.documents import particulars_of, report_sheet
from app.reports.originals import original_of
from app.reports.quality import quality_by
from app.reports.schemas import Grouping, ReportFilter
from app.web.carried import terms_for
from app.web.routing import Pages
from app.web.verdicts import shown
from app.web.visits import Visit

__all__ = ["pages", "report_page"]

pages = Pages("accounts")


class _Compared(Model):
    by: Grouping = "supplier"


def _no_reports(visit: Visit) -> Response:
    return visit.page("reports", reports=None, is_filtered=True)


@pages.get("/reports", again=_no_reports)
def reports_page(visit: Visit) -> Response:
    wanted = visit.given(ReportFilter)
    if visit.fields.get("format") == "xlsx":
        return sheet_download(report_sheet(visit.database, visit.who, wanted), "xlsx")
    reports = visit.read(service.list_reports, wanted, visit.paging)
    return visit.page("reports", reports=reports, is_filtered=bool(wanted.model_fields_set))


@pages.get("/reports/{id}")
def report_page(visit: Visit, id: str) -> Response:
    catalogue, report, format = (
        visit.catalogue,
        visit.read(service.get_report, id),
        visit.fields.get("format"),
    )
    if format in ("pdf", "xlsx"):
        return evaluation_download(catalogue, report.evaluation, format, particulars_of(report), report.id)
    if format == "original":
        content = visit.read(original_of, report)
        assert report.source
        return original_download(content, report.source.name or report.id, report.source.media_type)
    with visit.database.reading() as session:
        claim = claim_on(session, id)
    return visit.page(
        "report",
        report=report,
        verdict=shown(catalogue, report.evaluation, particulars_of(report)),
        assessment=assess_judged(catalogue, report, report.evaluation, terms_for(visit)),
        claim=claim,
        disputes=visit.read(disputes_named, report.disputes),
    )


def _no_groups(visit: Visit) -> Response:
    return visit.page("quality", groups=None, by="supplier")


@pages.get("/quality", again=_no_groups)
def quality_page(visit: Visit) -> Response:
    by = visit.given(_Compared).by
    return visit.page(
        "quality", groups=visit.read(quality_by, by, visit.given(ReportFilter), visit.paging), by=by
    )
