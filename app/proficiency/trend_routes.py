from typing import Annotated

from fastapi import Body, Path, Query

from app.accounts.access import Who, keyed_router
from app.accounts.writes import Write
from app.catalogue.library import CallersCatalogue
from app.platform.database import Db
from app.platform.fields import Text
from app.platform.openapi import prefilled
from app.platform.paging import Page, Paging
from app.proficiency import examples, trends
from app.proficiency.schemas import Disclosure, NewDisclosure, SampleTrend, TrackRecord

routes = keyed_router("Interlaboratory rounds")


@routes.get("/programme-trends", summary="A programme, round by round")
def get_programme_trend(
    database: Db,
    caller: Who,
    paging: Paging,
    programme: Annotated[Text, Query(openapi_examples=prefilled("Sulphur in petrol"))],
    organiser: Annotated[Text | None, Query(description="Its id, if two use the same name.")] = None,
) -> Page[SampleTrend]:
    """The spread, and the shares satisfactory and beyond one SD, in the published rounds that you can see."""
    with database.reading() as session:
        return trends.programme_trend(session, caller, programme, organiser, paging)


@routes.get("/laboratory-trends", summary="A laboratory's scores over time")
def get_laboratory_trend(
    database: Db,
    caller: Who,
    paging: Paging,
    laboratory: Annotated[
        Text | None, Query(description="For an organiser: a participant's id or name.")
    ] = None,
) -> Page[TrackRecord]:
    """Your own, by characteristic, with any persistent bias pointed out."""
    with database.reading() as session:
        return trends.laboratory_trend(session, caller, laboratory, paging)


@routes.post("/disclosures", status_code=201, summary="Show your record in disputes")
def disclose_record(
    request: Annotated[NewDisclosure, Body(openapi_examples=examples.DISCLOSURES)],
    write: Write,
    catalogue: CallersCatalogue,
) -> Disclosure:
    """Every published score for the characteristic is then shown wherever you are a party or the referee."""
    return write(trends.disclose, catalogue, request)


@routes.get("/disclosures", summary="List what you disclose")
def list_disclosures(database: Db, caller: Who, paging: Paging) -> Page[Disclosure]:
    """Without an entry here, no dispute shows anything of your scores."""
    with database.reading() as session:
        return trends.list_disclosures(session, caller, paging)


@routes.delete("/disclosures/{characteristic}", summary="Stop showing your record")
def delete_disclosure(
    characteristic: Annotated[Text, Path(openapi_examples=prefilled("sulphur"))], write: Write
) -> Disclosure:
    """It disappears from every dispute at once."""
    return write(trends.withhold, characteristic)
