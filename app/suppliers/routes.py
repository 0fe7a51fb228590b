"""Charts and records are imported when they are asked for, so that the service starts without their libraries."""

from typing import Annotated

from fastapi import Body, Query, Response

from app.accounts.access import MaybeWho, Who, keyed_router, open_router
from app.catalogue.library import CallersCatalogue
from app.evaluations.examples import SULPHUR_TERMS
from app.files.downloads import SvgFormat, offers, svg_response
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import examples, prefilled
from app.platform.routing import in_query
from app.suppliers.blending import blend_target
from app.suppliers.deliveries import History, history_of
from app.suppliers.schemas import BlendRequest, BlendTarget, RecordQuery, ReportsWanted, SupplierRecord

__all__ = ["open_routes", "routes"]

open_routes = open_router("Suppliers")
routes = keyed_router("Suppliers")

_BLENDS = examples(
    sulphur=(
        "Sulphur, with a claim on 1 delivery in 100",
        SULPHUR_TERMS | {"process_sd": "0.015", "claim_risk": 0.01},
    ),
    viscosity=(
        "A grade's minimum and maximum",
        {"specification": "ISO 8217:2017 DMA", "characteristic": "viscosity_40", "process_sd": "0.15"},
    ),
)


@open_routes.post(
    "/blend-targets",
    summary="What should a supplier blend to?",
    response_model=BlendTarget,
    responses=offers("svg"),
)
def get_blend_target(
    request: Annotated[BlendRequest, Body(openapi_examples=_BLENDS)],
    catalogue: CallersCatalogue,
    database: Db,
    caller: MaybeWho,
    format: SvgFormat = "json",
) -> BlendTarget | Response:
    """The target that keeps claims within a risk, and how often batches would still be past the limit."""

    def history(characteristic: str) -> History:
        assert caller
        with database.reading() as session:
            return history_of(session, caller, request.reports or ReportsWanted(), characteristic)

    found = blend_target(catalogue, request, history if caller else None)
    if format == "json":
        return found
    from app.suppliers.charts import risk_svg

    return svg_response(risk_svg(catalogue, found))


@routes.get(
    "/supplier-records",
    summary="A supplier's record over time",
    response_model=SupplierRecord,
    responses=offers("svg"),
)
def get_supplier_record(
    database: Db,
    caller: Who,
    catalogue: CallersCatalogue,
    characteristic: Annotated[Text, Query(openapi_examples=prefilled("sulphur"))],
    query: Annotated[RecordQuery, in_query(RecordQuery)],
    format: SvgFormat = "json",
) -> SupplierRecord | Response:
    """From your stored reports: a control chart, and whether its delivery notes lean one way. It changes no verdict."""
    from app.suppliers.records import supplier_record

    with database.reading() as session:
        found = supplier_record(session, caller, catalogue, characteristic, query)
    if format == "json":
        return found
    from app.suppliers.charts import record_svg

    return svg_response(record_svg(catalogue, found))
