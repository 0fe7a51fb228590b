from datetime import date, timedelta

from tests.support import RMG_380, ok


def deliver(client, sulphurs, limit="0.50", first=0, **columns):
    """Store a report a day from one supplier. Each further column has a value for each report, or one for all."""
    heading = ["Sample", "Supplier", "Bunker date", "Sulphur", *columns]
    rows = [
        [f"S{first + n}", "Harbour Oil", date(2026, 1, 1) + timedelta(first + n), sulphur]
        + [each if isinstance(each, str) else each[n] for each in columns.values()]
        for n, sulphur in enumerate(sulphurs)
    ]
    content = "\n".join(",".join(map(str, row)) for row in (heading, *rows))
    query = {"specification": RMG_380, "limits": f"sulphur<={limit}"}
    return [
        each["id"]
        for each in ok(client.post("/v1/reports/import", content=content, params=query), 201)["items"]
    ]
