"""Logs as one JSON object a line, on standard error."""

import asyncio
import logging
import sys
import time
from contextvars import ContextVar
from typing import Any

from pydantic_core import to_json

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
_waiting: list[str] = []


def write_soon(level: str, event: str, **fields: object) -> None:
    """For the line that every request writes: those of one turn of the event loop go out together."""
    if not _waiting:
        asyncio.get_running_loop().call_soon(_flush)
    _waiting.append(_line(level, event, **fields))


def _flush() -> None:
    lines = "".join(_waiting)
    _waiting.clear()
    sys.stderr.write(lines)


def _line(level: str, event: str, **fields: object) -> str:
    line = {
        "time": round(time.time(), 3),
        "level": level,
        "event": event,
        "request_id": request_id.get(),
        **fields,
    }
    return to_json(line).decode() + "\n"


class JsonHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        details = (
            {"exception": logging.Formatter().formatException(record.exc_info)} if record.exc_info else {}
        )
        # A lone surrogate in a message cannot be encoded.
        texts = {
            name: text.encode(errors="replace").decode()
            for name, text in ({"event": record.getMessage()} | details).items()
        }
        sys.stderr.write(_line(record.levelname.lower(), logger=record.name, **texts))


def log_config(level: str) -> dict[str, Any]:
    """Libraries are heard from only when something is wrong: httpx would log each webhook's address."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "handlers": {"json": {"()": f"{__name__}.JsonHandler"}},
        "root": {"handlers": ["json"], "level": "ERROR" if level == "error" else "WARNING"},
        "loggers": {name: {"level": level.upper()} for name in ("app", "uvicorn")},
    }
