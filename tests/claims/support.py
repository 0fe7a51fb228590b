from datetime import timedelta

from app.platform.clock import today
from tests.support import RMG_380, lines, ok, stored

NOTE = {
    "tonnes": "1200",
    "density": "975.0",
    "measured_by": "volume",
    "price_per_tonne": "560",
    "currency": "USD",
}
WET_AND_LIGHT = {"density": "971.2", "water": "1.20"}


def days_ago(days):
    return (today() - timedelta(days)).isoformat()


def assessed(client, results, delivery=NOTE, **fields):
    body = {"specification": RMG_380, "results": lines(results), "delivery": delivery} | fields
    return ok(client.post("/v1/claim-assessments", json=body))


def head(assessment, kind):
    [found] = [each for each in assessment["heads"] if each["kind"] == kind]
    return found


def claimed(client, results=WET_AND_LIGHT, **fields):
    """A claim on a new report, delivered five days ago, and its path."""
    given = {"delivery": NOTE, "delivery_date": days_ago(5), "supplier": "Their Bunkers"} | fields
    claim = ok(client.post("/v1/claims", json={"report": stored(client, results, **given)["id"]}), 201)
    return claim, f"/v1/claims/{claim['id']}"
