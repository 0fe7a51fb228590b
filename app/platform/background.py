"""Work that every worker does in the background."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from app.platform.database import OUTAGES
from app.platform.metrics import BACKGROUND_FAILURES

__all__ = ["every"]


async def every(seconds: float, name: str, step: Callable[[], Awaitable[object]]) -> None:
    """Take a step for ever. No error ends the loop: each is counted, and logged once until it passes."""
    failing: type[Exception] | None = None
    while True:
        await asyncio.sleep(seconds)
        try:
            await step()
        except Exception as error:
            BACKGROUND_FAILURES.labels(name).inc()
            if type(error) is not failing:
                is_away = isinstance(error, OUTAGES)
                cause = f": {getattr(error, 'orig', error)}" * is_away
                logging.getLogger(__name__).log(
                    logging.WARNING if is_away else logging.ERROR,
                    f"{name} failed, and will be tried again{cause}",
                    exc_info=not is_away,
                )
            failing = type(error)
        else:
            failing = None
