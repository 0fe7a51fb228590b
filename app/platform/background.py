"""Work that every worker does in the background."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from app.platform.database import OUTAGES
from app.platform.metrics import BACKGROUND_FAILURES

__all__ = ["every"]


async def every(seconds: float, name: str, step: Callable[[], Awaitable[object]]) -> None:
    """Take a step for ever. No error ends the loop: one that is not an outage is logged, once until it passes."""
    is_failing = False
    while True:
        await asyncio.sleep(seconds)
        try:
            await step()
        except OUTAGES:
            continue
        except Exception:
            BACKGROUND_FAILURES.labels(name).inc()
            if not is_failing:
                logging.getLogger(__name__).exception("%s failed, and will be tried again", name)
            is_failing = True
        else:
            is_failing = False
