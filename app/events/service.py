"""The feed."""

from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.events.chain import shown
from app.events.schemas import Feed
from app.events.tables import EventRow, RecipientRow
from app.events.types import ON_REQUEST, checked_types, expanded
from app.platform.paging import PageRequest, cursor_of


def feed(session: Session, caller: Caller, paging: PageRequest, types: Sequence[str] = ()) -> Feed:
    patterns = checked_types(types, "/query/types")
    wanted = EventRow.type.in_(expanded(patterns)) if patterns else EventRow.type.not_in(ON_REQUEST)
    query = select(RecipientRow).join(EventRow).where(RecipientRow.organisation_id == caller.id, wanted)
    mine, cursor = paging.of_rows(session, query, RecipientRow.event_number, rising=True)
    numbers = [each.event_number for each in mine]
    rows = session.scalars(select(EventRow).where(EventRow.number.in_(numbers)).order_by(EventRow.number))
    resume = cursor_of(numbers[-1] if numbers else paging.after or 0)
    return Feed(items=[shown(row) for row in rows], next_cursor=cursor, resume_cursor=resume)
