"""A server that starts quickly, for killing many times: it is forked from a process that has done the imports."""

import multiprocessing
import os
import time
from contextlib import suppress
from typing import Self

import httpx

from harness.servers import OPERATOR_KEY, environment, free_port

__all__ = ["ForkedServer"]


def _serve(port: int, variables: dict[str, str]) -> None:
    from app.cli import serve

    os.environ.clear()
    os.environ.update(variables)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    serve(port=port)


class ForkedServer:
    """Runs for the length of a `with` block. Keyword arguments are settings."""

    def __init__(self, **settings: str) -> None:
        self._port, self._context = free_port(), multiprocessing.get_context("forkserver")
        self._context.set_forkserver_preload(["app.cli", "app.main"])
        self._variables = environment(
            admin_key=OPERATOR_KEY, send_webhooks="false", log_level="error", **settings
        )

    def __enter__(self) -> Self:
        self._process = self._context.Process(target=_serve, args=(self._port, self._variables))
        self._process.start()
        deadline = time.monotonic() + 120
        with self.client() as client:
            while self._process.is_alive() and time.monotonic() < deadline:
                with suppress(httpx.TransportError):
                    if client.get("/ready").is_success:
                        return self
                time.sleep(0.02)
        self.__exit__()
        raise RuntimeError("The server did not start.")

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.join()

    def restart(self) -> None:
        """SIGKILL, and start again on the same port."""
        self.__exit__()
        self.__enter__()

    def client(self, key: str | None = None) -> httpx.Client:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        url = f"http://127.0.0.1:{self._port}"
        return httpx.Client(base_url=url, headers=headers, timeout=120, trust_env=False, verify=False)
