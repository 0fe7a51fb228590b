"""Prometheus metrics. With several workers, each writes to a shared folder and any can report for all."""

import os
from functools import cache

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Histogram, generate_latest, multiprocess

SHARED_FOLDER = "PROMETHEUS_MULTIPROC_DIR"

_REQUESTS = Histogram(
    "fuelverdict_request_seconds",
    "How long requests took; its count is the number of requests.",
    ("method", "route", "status"),
    buckets=(0.002, 0.01, 0.05, 0.25, 1, 5, 30),
)
WEBHOOK_ATTEMPTS = Counter("fuelverdict_webhook_attempts", "Attempts to send a webhook.", ("outcome",))
BACKGROUND_FAILURES = Counter(
    "fuelverdict_background_failures", "Steps of background work that failed.", ("work",)
)


@cache
def request_timer(method: str, route: str, status: int) -> Histogram:
    return _REQUESTS.labels(method, route, status)


def exposition() -> bytes:
    if SHARED_FOLDER not in os.environ:
        return generate_latest(REGISTRY)
    registry = CollectorRegistry()
    multiprocess.MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
    return generate_latest(registry)
