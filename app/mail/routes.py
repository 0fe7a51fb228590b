from datetime import datetime
from typing import Literal

from fastapi import Request
from pydantic import Field
from sqlalchemy import select

from app.accounts.access import Who, keyed_router
from app.mail.tables import MailRow
from app.platform.database import Db
from app.platform.fields import Answer
from app.platform.paging import Page, Paging

__all__ = ["LoggedEmail", "routes"]

routes = keyed_router("Events and webhooks")


class LoggedEmail(Answer):
    kind: str = Field(description="`invitation`, `your_turn`, `reminder` or `notice_due`.")
    subject: str = Field(description="The id of the dispute or claim.")
    status: Literal["pending", "sent", "failed", "dropped"]
    detail: str | None
    due_at: datetime
    sent_at: datetime | None


@routes.get("/emails", summary="The e-mail that you have caused")
def list_emails(database: Db, caller: Who, paging: Paging, request: Request) -> Page[LoggedEmail]:
    """Newest first, without addresses. It is empty if the operator has set up no e-mail."""
    if request.app.state.settings.smtp_url is None:
        return Page(items=[], next_cursor=None)
    with database.reading() as session:
        query = select(MailRow).where(MailRow.organisation_id == caller.id)
        rows, cursor = paging.of_rows(session, query, MailRow.number)
        return Page(items=[LoggedEmail.model_validate(row) for row in rows], next_cursor=cursor)
