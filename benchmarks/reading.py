"""How long a PDF takes, and which generated PDFs are no longer read right. That count is no measure of the reader.

Run with `python -m benchmarks.reading [FIRST_SEED]`. It needs Chromium.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice

import httpx

from benchmarks.batches import seconds
from benchmarks.load import Load, post_for
from benchmarks.reports import varied_reports
from harness.databases import temporary_database
from harness.lab_reports import Printer, draw, long_pdf
from harness.lab_reports.checking import check
from harness.servers import Server

_REPORTS = 500
_ONLY_WORDS = (
    "import io, sys, pdfplumber\n"
    "for page in pdfplumber.open(io.BytesIO(sys.stdin.buffer.read())).pages: page.extract_words()"
)


def measure_accuracy(client: httpx.Client, first_seed: int) -> None:
    reports = {seed: draw(seed) for seed in range(first_seed, first_seed + _REPORTS)}
    with Printer() as printer:
        files = [printer.pdf(report) for report in reports.values()]
    with ThreadPoolExecutor(2) as pool:
        outcomes = dict(zip(reports, pool.map(partial(check, client), reports.values(), files), strict=True))
    for seed, outcome in outcomes.items():
        if not outcome.is_wholly_right:
            print(f"seed {seed}: {outcome}"[:300])
    right = sum(each.is_wholly_right for each in outcomes.values())
    misleading = sum(each.misleads for each in outcomes.values())
    print(
        f"of {_REPORTS} from seed {first_seed}: {right} wholly right, {misleading} wrong without a question"
    )


def measure_speed(server: Server, client: httpx.Client) -> None:
    def judge(content: bytes) -> None:
        client.post("/v1/evaluations/batch", content=content).raise_for_status()

    short, long = long_pdf(3), long_pdf(30)
    only_words = partial(subprocess.run, [sys.executable, "-c", _ONLY_WORDS], input=short, check=True)
    turns = [
        (seconds(only_words), seconds(partial(judge, short)), seconds(partial(judge, long))) for _ in range(7)
    ]
    floor, three, thirty = (min(each) for each in zip(*turns, strict=True))
    print(f"three pages {three:.2f} s, only their words {floor:.2f} s: ratio {three / floor:.2f}")
    print(f"thirty pages {thirty:.2f} s: {thirty / three:.1f} times as long as three")

    bodies, load = list(islice(varied_reports(), 200)), Load(0, [])
    with ThreadPoolExecutor(60) as pool:
        running = [pool.submit(judge, short) for _ in range(60)]
        while not all(each.done() for each in running):
            load += post_for(0.2, f"{server.url}/v1/evaluations?format=json", bodies, 1)
        for each in running:
            each.result()
    print(f"single evaluations while 60 PDFs wait: {load}, slowest {load.milliseconds(1):.0f} ms")


if __name__ == "__main__":
    with (
        temporary_database("sqlite") as database_url,
        Server(database_url=database_url, rate_limit="0") as served,
        served.client() as caller,
    ):
        measure_speed(served, caller)
        measure_accuracy(caller, int(sys.argv[1]) if sys.argv[1:] else 100_000)
