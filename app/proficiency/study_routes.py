"""Each route imports `studies` when it is called, so that the service starts without scipy."""

from typing import Annotated

from fastapi import Body

from app.accounts.access import open_router
from app.proficiency import examples
from app.proficiency.study_schemas import (
    HomogeneityCheck,
    HomogeneityRequest,
    ReferenceValue,
    ReferenceValueRequest,
    StabilityCheck,
    StabilityStudy,
)

__all__ = ["routes"]

routes = open_router("Interlaboratory rounds")


@routes.post("/homogeneity-checks", summary="Are a test material's items alike?")
def check_homogeneity(
    request: Annotated[HomogeneityRequest, Body(openapi_examples=examples.HOMOGENEITY)],
) -> HomogeneityCheck:
    """An analysis of variance, with checks for outliers, normality and trends. Nothing is stored."""
    from app.proficiency import studies

    return studies.check_homogeneity(request, float(request.sigma_pt))


@routes.post("/stability-checks", summary="Does a test material keep?")
def check_stability(
    request: Annotated[StabilityStudy, Body(openapi_examples=examples.STABILITY)],
) -> StabilityCheck:
    """A regression of its results on time, and the uncertainty for a shelf life. Nothing is stored."""
    from app.proficiency import studies

    return studies.check_stability(request)


@routes.post("/reference-values", summary="Work out a reference value's uncertainty")
def get_reference_value(
    request: Annotated[ReferenceValueRequest, Body(openapi_examples=examples.REFERENCE_VALUES)],
) -> ReferenceValue:
    """The parts are added in quadrature, and expanded with k = 2."""
    from app.proficiency import studies

    return studies.reference_value(request)
