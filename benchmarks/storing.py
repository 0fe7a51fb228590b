"""Storing one report against its floor, and an import against judging its file. Run `python -m benchmarks.storing`."""

import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import httpx
import typer

from benchmarks.batches import seconds, wide_csv
from benchmarks.evaluations import NEVER_REACHED, WITH_THE_FLOOR, compare
from benchmarks.load import peak_megabytes
from benchmarks.reports import varied_reports
from harness.databases import BACKENDS, temporary_database
from harness.servers import OPERATOR_KEY, Server


def post_file(client: httpx.Client, route: str, content: bytes) -> None:
    with client.stream("POST", f"/v1/{route}?sulphur_area=global", content=content, timeout=3600) as response:
        for _ in response.raise_for_status().iter_raw():
            pass


def time_an_import(url: str, label: str, count: int) -> None:
    """Meanwhile a report is stored five times a second, by turns in the same worker and in another."""
    content, report = wide_csv(list(islice(varied_reports(), count))), next(varied_reports())
    with Server(database_url=url) as server, Server(database_url=url) as other, ThreadPoolExecutor() as pool:
        client, waits = server.client(OPERATOR_KEY), list[float]()
        writers = [each.client(OPERATOR_KEY) for each in (server, other)]
        before = seconds(lambda: post_file(client, "evaluations/batch", content))
        running = pool.submit(seconds, lambda: post_file(client, "reports/import", content))
        while not running.done():
            started = time.perf_counter()
            writers[len(waits) % 2].post("/v1/reports", json=report).raise_for_status()
            waits.append(time.perf_counter() - started)
            time.sleep(0.2)
        judging = (before + seconds(lambda: post_file(client, "evaluations/batch", content))) / 2
        print(
            f"{label:10} {count} reports: judged in {judging:.1f} s, imported in {running.result():.1f} s, ratio "
            f"{running.result() / judging:.2f}; longest wait {max(waits):.2f} s; peak {peak_megabytes(server):.0f} MB"
        )


def main(reports: int = 100_000, singles: bool = True) -> None:
    routes = {"floor": ("/floor/storing", None), "storing": ("/v1/reports", OPERATOR_KEY)}
    for backend in BACKENDS:
        if singles:
            with (
                temporary_database(backend) as url,
                Server(command=WITH_THE_FLOOR, database_url=url, rate_limit=NEVER_REACHED) as server,
            ):
                compare(server, routes, backend)
        if reports:
            with temporary_database(backend) as url:
                time_an_import(url, backend, reports)


if __name__ == "__main__":
    typer.run(main)
