from tests.batches.support import ORDERED
from tests.support import every_item, ok


def sheet(*rows, heading="Vessel,Sample,Ash"):
    return "\n".join([heading, *rows])


def imported(client, content, **query):
    return ok(client.post("/v1/reports/import", content=content, params=ORDERED | query), 201)


def tally(done):
    """The outcomes of an import that are not zero."""
    return {name: done[name] for name in ("stored", "unchanged", "changed", "amended") if done[name]}


def held(client, **query):
    return every_item(client, "/v1/report-summaries", **query)
