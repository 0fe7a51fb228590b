"""Evaluating reports, against the floor. Run with `python -m benchmarks.evaluations`."""

import sys
import time
from collections.abc import Iterator, Mapping
from typing import Any

from benchmarks.load import Load, peak_megabytes, post_for
from benchmarks.reports import varied_reports
from harness.databases import BACKENDS, temporary_database
from harness.servers import OPERATOR_KEY, Server

TURNS, SECONDS = 5, 2
WITH_THE_FLOOR = (sys.executable, "-m", "benchmarks.floor")
NEVER_REACHED = "10000000"
"""A rate limit that is checked on every request."""


def compare(server: Server, routes: Mapping[str, tuple[str, str | None]], label: str) -> None:
    """No report is sent twice to the service, so only lines that truly recur are found in its caches."""
    fresh = varied_reports()

    def load(name: str, connections: int) -> Load:
        path, key = routes[name]
        return post_for(SECONDS, server.url + path, take(fresh, 6000), connections, key)

    for name in routes:
        load(name, 4)
    for connections in (1, 32):
        loads = dict.fromkeys(routes, Load(0, []))
        for _ in range(TURNS):  # in turns, so that a slow spell falls on all alike
            for name in routes:
                loads[name] += load(name, connections)
        for name, each in loads.items():
            print(
                f"{label:10} {connections:2} connections  {name:16} {each}  ratio {each.rate / loads['floor'].rate:.2f}"
            )
    print(f"{label:10} peak memory {peak_megabytes(server):.0f} MB")


def take(reports: Iterator[dict[str, Any]], count: int) -> list[dict[str, Any]]:
    return [next(reports) for _ in range(count)]


def seconds_to_start(url: str) -> float:
    started = time.perf_counter()
    with Server(database_url=url):
        return time.perf_counter() - started


def main() -> None:
    floor = {"floor": ("/floor", None)}
    with (
        temporary_database("sqlite") as url,
        Server(command=WITH_THE_FLOOR, database_url=url, rate_limit=NEVER_REACHED) as server,
    ):
        compare(server, floor | {"evaluation": ("/v1/evaluations", None)}, "no key")
    for backend in () if "--quick" in sys.argv else BACKENDS:
        with temporary_database(backend) as url:
            first, later = seconds_to_start(url), seconds_to_start(url)
            print(f"{backend:10} start: {first:.1f} s on an empty database, then {later:.1f} s")
            with Server(command=WITH_THE_FLOOR, database_url=url, rate_limit=NEVER_REACHED) as server:
                compare(server, {**floor, "evaluation, key": ("/v1/evaluations", OPERATOR_KEY)}, backend)


if __name__ == "__main__":
    main()
