"""Running a use case in one transaction, at most once for each Idempotency-Key.

The answer is stored in the use case's own transaction. So either both are there or neither is, whenever
the process dies, and two requests that arrive together simply take turns.
"""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from datetime import timedelta
from hashlib import sha256
from typing import Annotated, Concatenate, ParamSpec, TypeVar

from fastapi import Depends, Header, Request, Response
from pydantic import BaseModel
from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.accounts.keys import Caller
from app.accounts.tables import AnswerRow, OrganisationRow
from app.platform.database import Database, take_turn
from app.platform.fields import Answer
from app.platform.problems import Problem, invalid
from app.platform.routing import AnswerInstead, json_of
from app.platform.tables import now

P = ParamSpec("P")
A = TypeVar("A", bound=BaseModel)

KEPT_FOR = timedelta(days=30)
_HEADER = Header(
    alias="Idempotency-Key",
    pattern=r"^[ -~]{1,255}$",
    description="Any text of your own. A retry with the same text gets the first answer, and stores nothing.",
)


@dataclass(frozen=True)
class Writer:
    database: Database
    caller: Caller
    key: str | None
    request: str
    """All that makes this request what it is."""
    status: int

    def __call__(
        self, use_case: Callable[Concatenate[Session, Caller, P], A], *args: P.args, **kwargs: P.kwargs
    ) -> A:
        with self.database.writing() as session:
            _require_living(session, self.caller)
            if self.key is None:
                return use_case(session, self.caller, *args, **kwargs)
            take_turn(session, f"answer {self.caller.id} {self.key}")
            self.replay_if_answered(session)
            answer = use_case(session, self.caller, *args, **kwargs)
            kept = answer.without_secrets() if isinstance(answer, Answer) else answer
            session.add(
                AnswerRow(
                    organisation_id=self.caller.id,
                    key=self.key,
                    fingerprint=self._fingerprint(),
                    body=kept.model_dump_json(by_alias=True),
                    subject=getattr(answer, "id", None),
                )
            )
            expired = (AnswerRow.organisation_id == self.caller.id, AnswerRow.created_at < now() - KEPT_FOR)
            session.execute(delete(AnswerRow).where(*expired))
            return answer

    def of_file(self, digest: str) -> "Writer":
        return replace(self, request=self.request + digest)

    def _fingerprint(self) -> str:
        return sha256(self.request.encode()).hexdigest()

    def replay_if_answered(self, session: Session) -> None:
        first = session.get(AnswerRow, (self.caller.id, self.key)) if self.key else None
        if first is None:
            return
        if first.fingerprint != self._fingerprint():
            detail = "This Idempotency-Key was used for another request. Use a new one for each."
            raise invalid("idempotency_key_reused", "/header/Idempotency-Key", detail)
        if not first.body:
            detail = "This request was carried out, and what it made has since been deleted."
            raise Problem(410, "since_deleted", f"{detail} Use a new Idempotency-Key to make it again.")
        raise AnswerInstead(
            Response(first.body, self.status, {"Idempotent-Replayed": "true"}, "application/json")
        )


def _require_living(session: Session, caller: Caller) -> None:
    """A long request may have begun before its organisation was erased."""
    erased = select(OrganisationRow.erased_at).filter_by(id=caller.id)
    if session.scalar(erased):
        raise Problem(401, "invalid_key", "The organisation has been erased.")


def forget_answers(session: Session, caller: Caller, subjects: Collection[str]) -> None:
    """Empty the kept answers about things that are being deleted. A retry still stores nothing."""
    theirs = update(AnswerRow).where(AnswerRow.organisation_id == caller.id, AnswerRow.subject.in_(subjects))
    session.execute(theirs.values(body=""))


IdempotencyKey = Annotated[str | None, _HEADER]


async def writer_of(request: Request, key: IdempotencyKey = None) -> Writer:
    parts = (request.scope["path"], sorted(request.query_params.multi_items()), json_of(request))
    described = json.dumps(parts, sort_keys=True, default=str) if key else ""
    status = request.scope["route"].status_code or 200
    return Writer(request.app.state.database, request.scope["caller"], key, described, status)


Write = Annotated[Writer, Depends(writer_of)]
