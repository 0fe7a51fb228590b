"""`fuelverdict serve` as a process on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryFile
from typing import Self

import httpx

ROOT = Path(__file__).resolve().parent.parent
OPERATOR_KEY = "the-operator-key-of-a-test-server"
SERVE = (sys.executable, "-m", "app", "serve")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def environment(**settings: str | None) -> dict[str, str]:
    """This process's environment, with the settings given and no others."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("FUELVERDICT_")}
    return inherited | {f"FUELVERDICT_{name.upper()}": value for name, value in settings.items() if value}


class Server:
    """Runs for the length of a `with` block. Keyword arguments are settings; it sends no webhooks unless asked."""

    def __init__(
        self, workers: int = 1, command: Sequence[str] = SERVE, cwd: Path = ROOT, **settings: str | None
    ) -> None:
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        self._command = [*command, "--port", str(port), *["--workers", str(workers)] * (workers > 1)]
        self._environment = environment(**{"admin_key": OPERATOR_KEY, "send_webhooks": "false", **settings})
        self._cwd = cwd
        self._output = TemporaryFile("a+b")  # noqa: SIM115 (read after the block ends)

    def __enter__(self) -> Self:
        self.start()
        self.wait_until_ready()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def start(self) -> None:
        self.process = subprocess.Popen(
            self._command,
            env=self._environment,
            cwd=self._cwd,
            stdout=self._output,
            stderr=self._output,
            start_new_session=True,
        )

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + 120
        with self.client() as client:
            while self.process.poll() is None and time.monotonic() < deadline:
                with suppress(httpx.TransportError):
                    if client.get("/ready").is_success:
                        return
                time.sleep(0.02)
        self.kill()
        raise RuntimeError(f"The server did not start:\n{self.log()}")

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(30)
        finally:
            self.kill()

    def kill(self) -> None:
        """SIGKILL for the server and its workers."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def log(self) -> str:
        return os.pread(self._output.fileno(), 1 << 26, 0).decode()

    def client(self, key: str | None = None) -> httpx.Client:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        return httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False, verify=False)
