"""Fifty reports out of 20,000 and of 200,000, by the route and as a page. Run `python -m benchmarks.report_pages`."""

import re
import time
from datetime import date, timedelta
from random import Random
from statistics import median

import httpx
from sqlalchemy import text

from app.accounts.keys import Caller
from app.accounts.tables import OPERATOR
from app.catalogue.seed import load_seed
from app.platform.database import Database
from app.platform.tables import new_id
from app.reports.schemas import NewReport
from app.reports.service import insert_reports, judged, prepared
from harness.databases import BACKENDS, temporary_database
from harness.servers import OPERATOR_KEY, Server

FILTERS = (
    "vessel=Vessel 7",
    "supplier=Supplier 3&port=Port 2",
    "verdict=fails",
    "from_date=2021-01-01&to_date=2021-06-30",
    "port=Port 2&verdict=fails&to_date=2024-12-31",
)


def fill(database: Database, count: int, random: Random) -> None:
    """One result each, so that the time of a page is the database's and not the serialiser's."""
    catalogue = load_seed(database)
    requests = [
        {"specification": "ISO 8217:2017 RMG 380", "results": [{"characteristic": "ash", "value": value}]}
        for value in ["0.01"] * 9 + ["0.2"]
    ]
    patterns = [judged(catalogue, NewReport.model_validate(each)) for each in requests]
    for _ in range(count // 5000):
        changes = (
            {
                "id": new_id("rep"),
                "vessel": f"Vessel {random.randrange(100)}",
                "supplier": f"Supplier {random.randrange(20)}",
                "port": f"Port {random.randrange(10)}",
                "delivery_date": date(2020, 1, 1) + timedelta(random.randrange(2500)),
            }
            for _ in range(5000)
        )
        reports = [prepared(catalogue, random.choice(patterns).model_copy(update=each)) for each in changes]
        with database.writing() as session:
            insert_reports(session, Caller(OPERATOR, "", 0, False), reports)
    if not database.is_sqlite:  # as autovacuum would within a minute
        with database.writing() as session:
            session.execute(text("ANALYZE"))


def milliseconds(client: httpx.Client, address: str) -> float:
    times = []
    for _ in range(41):
        started = time.perf_counter()
        page = client.get(address)
        times.append(1000 * (time.perf_counter() - started))
        assert len(set(re.findall(r"rep_\w+", page.text))) == 50
    return median(times)


def signed_in(server: Server) -> httpx.Client:
    browser = server.client()
    [token] = set(re.findall(r'name="csrf" value="([^"]+)"', browser.get("/sign-in").text))
    browser.post("/sign-in", data={"csrf": token, "key": OPERATOR_KEY})
    return browser


def main() -> None:
    for backend in BACKENDS:
        with temporary_database(backend) as url, Server(database_url=url) as server:
            database, client, random = Database(url), server.client(OPERATOR_KEY), Random(8217)
            fill(database, 20_000, random)
            small = [milliseconds(client, f"/v1/reports?page_size=50&{query}") for query in FILTERS]
            fill(database, 180_000, random)
            browser = signed_in(server)
            for query, before in zip(FILTERS, small, strict=True):
                after = milliseconds(client, f"/v1/reports?page_size=50&{query}")
                page = milliseconds(browser, f"/reports?{query}")
                print(
                    f"{backend:10} {query:48} {before:5.1f} ms -> {after:5.1f} ms  ratio {after / before:.2f}"
                    f"  page {page:5.1f} ms  ratio {page / after:.2f}"
                )
            database.close()


if __name__ == "__main__":
    main()
