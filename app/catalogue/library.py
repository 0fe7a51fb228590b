"""The catalogue that each caller sees, kept in memory and in step with the database."""

import asyncio
import threading
from typing import Annotated

from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.access import caller_of
from app.accounts.keys import Caller
from app.accounts.tables import OPERATOR, OrganisationRow
from app.catalogue.index import Catalogue
from app.catalogue.store import entry_of, latest, rows_where
from app.catalogue.tables import EntryRow
from app.platform.background import every
from app.platform.database import Database

REFRESH_SECONDS = 0.5
"""How often a worker looks for newly published entries, for the sake of callers with no key."""
_MOST_HELD = 256


class Library:
    """A caller with a key brings its revision along with its identity, so it never sees a stale entry."""

    def __init__(self, database: Database, built_in: Catalogue) -> None:
        self._database = database
        self._built_in = self.public = built_in
        self._published: set[tuple[str, str, int, bool]] = set()
        self._public_revision = -1
        self._held: dict[str, tuple[int, Catalogue]] = {}
        self._lock = threading.Lock()
        self.refresh()

    async def seen_by(self, caller: Caller | None) -> Catalogue:
        if caller is None:
            return self.public
        revision, catalogue = self._held.get(caller.id, (-1, self.public))
        return (
            catalogue
            if revision >= caller.catalogue_revision
            else await run_in_threadpool(self._load, caller)
        )

    async def keep_fresh(self) -> None:
        await every(REFRESH_SECONDS, "Refreshing the catalogue", lambda: asyncio.to_thread(self.refresh))

    def refresh(self) -> None:
        with self._database.reading() as session:
            self._refresh(session)

    def _refresh(self, session: Session) -> None:
        revision = session.scalar(
            select(OrganisationRow.catalogue_revision).where(OrganisationRow.id == OPERATOR)
        )
        if revision is None or revision <= self._public_revision:
            return
        rows = latest(rows_where(session, EntryRow.owner == OPERATOR, EntryRow.published.is_(True))).values()
        published = {(row.kind, row.id, row.version, row.retired) for row in rows}
        with self._lock:
            if revision > self._public_revision:
                if published != self._published:
                    self.public = Catalogue([*self._built_in.entries, *map(entry_of, rows)])
                self._published, self._public_revision = published, revision

    def _load(self, caller: Caller) -> Catalogue:
        with self._database.reading() as session:
            self._refresh(session)
            own = latest(rows_where(session, EntryRow.owner == caller.id)).values()
            catalogue = Catalogue([*self.public.entries, *map(entry_of, own)]) if own else self.public
        with self._lock:
            self._held[caller.id] = (caller.catalogue_revision, catalogue)
            if len(self._held) > _MOST_HELD:
                del self._held[next(iter(self._held))]
        return catalogue


async def catalogue_of(request: Request) -> Catalogue:
    library: Library = request.app.state.library
    return await library.seen_by(caller_of(request))


CallersCatalogue = Annotated[Catalogue, Depends(catalogue_of)]
