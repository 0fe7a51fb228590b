"""Letting reports that arrive together share one commit, which is most of what storing costs."""

import asyncio
from collections.abc import Sequence

from fastapi.concurrency import run_in_threadpool

from app.platform.database import OUTAGES, Database
from app.reports.service import Ready, store_ready

__all__ = ["SharedCommits"]

_MOST_IN_A_COMMIT = 50


class SharedCommits:
    """No report waits for company: each commit takes those that came while the last one ran."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._waiting: list[tuple[Ready, asyncio.Future[None]]] = []
        self._committing: asyncio.Task[None] | None = None

    async def store(self, ready: Ready) -> None:
        """Return once the report is on disk, or raise what storing it alone would."""
        stored: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiting.append((ready, stored))
        if self._committing is None or self._committing.done():
            self._committing = asyncio.create_task(self._commit_all())
        await asyncio.shield(stored)

    async def _commit_all(self) -> None:
        while self._waiting:
            group, self._waiting = self._waiting[:_MOST_IN_A_COMMIT], self._waiting[_MOST_IN_A_COMMIT:]
            errors = await run_in_threadpool(self._commit, [ready for ready, _ in group])
            for (_, stored), error in zip(group, errors, strict=True):
                if error:
                    stored.set_exception(error)
                else:
                    stored.set_result(None)

    def _commit(self, group: Sequence[Ready]) -> list[Exception | None]:
        """Each report's error, or None. If one is refused, each is tried alone, so that it fails no other."""
        try:
            with self._database.writing() as session:
                store_ready(session, group)
        except Exception as error:
            if len(group) == 1 or isinstance(error, OUTAGES):
                return [error] * len(group)
            return [self._commit([ready])[0] for ready in group]
        return [None] * len(group)
