"""The bounds on reading PDFs and pictures, and running a worker within them."""

import json
import os
import resource
import sys
from collections.abc import Callable
from typing import Any

__all__ = [
    "MOST_CHARACTERS",
    "MOST_PAGES",
    "MOST_PIXELS",
    "MOST_SCANNED_PAGES",
    "MOST_SECONDS",
    "TOO_COMPLEX",
    "Refusal",
    "serve",
]

MOST_PAGES, MOST_SCANNED_PAGES = 100, 10
MOST_PIXELS = 50_000_000
MOST_CHARACTERS = 40_000
"""On one page. A dense report has about 5,000."""
MOST_SECONDS = 120
TOO_COMPLEX = (
    413,
    "file_too_complex",
    "Reading the file takes more time or memory than any report should. Send only the pages with results.",
)


class Refusal(Exception):
    """A status, a code and the cause, on their way back to the service."""


def serve(read: Callable[[], list[dict[str, Any]]], most_bytes: int, most_seconds: int) -> None:
    """Write the pages that `read` gives, or its refusal, to standard output."""
    os.nice(10)
    for kind, most in (
        (resource.RLIMIT_DATA, most_bytes),
        (resource.RLIMIT_CPU, most_seconds),
        (resource.RLIMIT_CORE, 0),
    ):
        allowed = resource.getrlimit(kind)[1]
        resource.setrlimit(kind, (most if allowed == resource.RLIM_INFINITY else min(most, allowed),) * 2)
    output, sys.stdout = sys.stdout, sys.stderr
    try:
        answer: dict[str, Any] = {"pages": read()}
    except Refusal as refusal:
        answer = {"refusal": refusal.args}
    except MemoryError:
        answer = {"refusal": TOO_COMPLEX}
    json.dump(answer, output)
    output.flush()
    os._exit(0)  # tidying up would take a tenth as long as the work
