"""A load generator for a loopback server, light enough to leave the server a core of its own."""

import asyncio
import json
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from typing import Any

import httpx

from harness.servers import Server


@dataclass(frozen=True)
class Load:
    seconds: float
    latencies: list[float]

    def __add__(self, other: "Load") -> "Load":
        return Load(self.seconds + other.seconds, self.latencies + other.latencies)

    @property
    def rate(self) -> float:
        return len(self.latencies) / self.seconds

    def milliseconds(self, share: float) -> float:
        return 1000 * sorted(self.latencies)[int(share * (len(self.latencies) - 1))]

    def __str__(self) -> str:
        return (
            f"{self.rate:6.0f}/s  p50 {self.milliseconds(0.5):6.2f} ms  p99 {self.milliseconds(0.99):6.2f} ms"
        )


def post_for(
    seconds: float, url: str, bodies: Sequence[Any], connections: int, key: str | None = None
) -> Load:
    """POST the bodies in turn until the time is up. Any refusal ends the run."""
    target = httpx.URL(url)
    head = f"POST {target.raw_path.decode()} HTTP/1.1\r\nhost: loopback\r\ncontent-type: application/json\r\n"
    head += f"authorization: Bearer {key}\r\n" if key else ""
    encoded = [json.dumps(body) for body in bodies]
    requests = cycle([f"{head}content-length: {len(body)}\r\n\r\n{body}".encode() for body in encoded])

    async def run() -> Load:
        started = time.perf_counter()
        each = [_connection(target.port or 80, requests, started + seconds) for _ in range(connections)]
        latencies = [latency for part in await asyncio.gather(*each) for latency in part]
        return Load(time.perf_counter() - started, latencies)

    return asyncio.run(run())


def peak_megabytes(server: Server) -> float:
    """Of a server with one worker, on Linux."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


async def _connection(port: int, requests: Iterator[bytes], until: float) -> list[float]:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    latencies = []
    while (sent := time.perf_counter()) < until:
        writer.write(next(requests))
        head = await reader.readuntil(b"\r\n\r\n")
        body = await reader.readexactly(int(head.split(b"content-length: ")[1].split(b"\r")[0]))
        if not head.startswith(b"HTTP/1.1 20"):
            raise RuntimeError(f"{head[:12]!r} {body[:300]!r}")
        latencies.append(time.perf_counter() - sent)
    writer.close()
    return latencies
