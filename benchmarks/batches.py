"""Wide CSV batches, a round and a PDF, and what they do to single evaluations.

Run with `python -m benchmarks.batches`.
"""

import csv
import io
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from random import Random
from typing import Any

import xlsxwriter

from benchmarks.load import Load, peak_megabytes, post_for
from benchmarks.reports import LINES, varied_reports
from harness.databases import temporary_database
from harness.servers import OPERATOR_KEY, Server


def wide_csv(reports: list[dict[str, Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ["Sample", "Grade", "Party", "Date", *(f"{names[1]} ({unit})" for names, unit, *_ in LINES)]
    )
    for number, report in enumerate(reports):
        values = [each.get("value") or ";".join(each["values"]) for each in report["results"]]
        writer.writerow([f"S{number}", report["specification"], report["party"], report["date"], *values])
    return text.getvalue().encode()


def as_xlsx(content: bytes) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(csv.reader(io.StringIO(content.decode()))):
            sheet.write_row(number, 0, row)
    return file.getvalue()


def round_of(count: int) -> dict[str, Any]:
    random = Random(13528)
    measured = {"uncertainty": "2", "coverage_factor": "2", "technique": "UVF"}
    values = (random.gauss(20, 2 if random.random() < 0.95 else 10) for _ in range(count))
    return {
        "results": [
            {"laboratory": f"L{n}", "value": f"{value:.2f}", **measured} for n, value in enumerate(values)
        ]
    }


def seconds(work: Callable[[], object], tries: int = 1) -> float:
    """The best of several tries."""
    times = []
    for _ in range(tries):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times)


def measure(server: Server) -> None:
    fresh, client, url = varied_reports(), server.client(OPERATOR_KEY), f"{server.url}/v1/evaluations"

    def batch(content: bytes, reports: int = 0) -> None:
        with client.stream("POST", "/v1/evaluations/batch?sulphur_area=global", content=content) as response:
            lines = sum(chunk.count(b"\n") for chunk in response.raise_for_status().iter_raw())
        assert lines == (reports or content.count(b"\n") - 1)

    def singles(connections: int) -> Load:
        return post_for(4, url, list(islice(fresh, 8000)), connections, OPERATOR_KEY)

    def meanwhile(label: str, work: Callable[[], object]) -> None:
        bodies, load = list(islice(fresh, 200)), Load(0, [])
        with ThreadPoolExecutor() as pool:
            running = pool.submit(work)
            while not running.done():
                load += post_for(0.2, url, bodies, 1)
            running.result()
        print(f"single evaluations during {label}: {load}, slowest {load.milliseconds(1):.0f} ms")

    small, large = (wide_csv(list(islice(fresh, count))) for count in (10_000, 100_000))
    batch(wide_csv(list(islice(fresh, 5000))))
    before = seconds(lambda: batch(small))
    long = seconds(lambda: batch(large))
    short = (before + seconds(lambda: batch(small))) / 2
    print(f"10,000 reports {short:.1f} s, 100,000 reports {long:.1f} s: ratio {long / short:.1f}")
    print(f"peak memory {peak_megabytes(server):.0f} MB")
    for connections in (1, 32):  # in turns, so that a slow spell falls on both alike
        turns = [
            (seconds(partial(batch, wide_csv(list(islice(fresh, 10_000))))), singles(connections))
            for _ in range(5)
        ]
        batched, single = (
            50_000 / sum(each for each, _ in turns),
            sum((each for _, each in turns), Load(0, [])).rate,
        )
        print(
            f"batch {batched:.0f}/s, singles on {connections} connections {single:.0f}/s: ratio {batched / single:.1f}"
        )
    meanwhile("a batch", lambda: batch(small))
    workbook = as_xlsx(small)
    print(
        f"10,000 reports as xlsx: {seconds(lambda: batch(workbook, 10_000)) / short:.1f} times as long as CSV"
    )

    def analyse(body: dict[str, Any], format: str = "json") -> Callable[[], object]:
        return lambda: client.post(f"/v1/round-analyses?format={format}", json=body).raise_for_status()

    few, many = (seconds(analyse(round_of(count)), tries=5) for count in (1000, 10_000))
    print(f"round of 1,000 {few:.2f} s, of 10,000 {many:.2f} s: ratio {many / few:.1f}")
    meanwhile("a round of 10,000", analyse(round_of(10_000)))
    meanwhile("a PDF of 500 laboratories", analyse(round_of(500), "pdf"))
    print(f"peak memory after all of it {peak_megabytes(server):.0f} MB")


if __name__ == "__main__":
    with (
        temporary_database("sqlite") as database_url,
        Server(database_url=database_url, rate_limit="0") as running,
    ):
        measure(running)
