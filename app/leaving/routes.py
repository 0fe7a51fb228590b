from fastapi import Response
from fastapi.responses import StreamingResponse

from app.accounts.access import OPERATOR_ONLY, Who, keyed_router
from app.catalogue.library import CallersCatalogue
from app.files.downloads import MEDIA_TYPES, offers
from app.leaving.erasure import erase
from app.leaving.export import export_of
from app.platform.clock import today
from app.platform.database import Db
from app.platform.fields import Text

__all__ = ["download_export", "routes"]

routes = keyed_router("Organisations and keys")


@routes.get(
    "/export", summary="Download all that you own", response_class=Response, responses=offers("zip", "bytes")
)
def download_export(database: Db, caller: Who, catalogue: CallersCatalogue) -> Response:
    """A zip, with no secret in it. Its `results.csv` imports again to the same verdicts."""
    name = {"Content-Disposition": f'attachment; filename="fuelverdict-{today()}.zip"'}
    return StreamingResponse(export_of(database, caller, catalogue), 200, name, MEDIA_TYPES["zip"])


@routes.delete(
    "/organisations/{id}", status_code=204, dependencies=OPERATOR_ONLY, summary="Erase an organisation"
)
def erase_organisation(id: Text, database: Db) -> None:
    """For the operator, and for good. The disputes and rounds that it shares with others stay whole for them."""
    erase(database, id)
