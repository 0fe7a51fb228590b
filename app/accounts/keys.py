"""Making keys, and finding whose a key is."""

import secrets
import time
from dataclasses import dataclass
from hashlib import sha256
from typing import TypeVar

from sqlalchemy import bindparam, false, select, update
from sqlalchemy.orm import Session

from app.accounts.tables import OPERATOR, KeyRow, OrganisationRow
from app.platform.database import Database, take_turn
from app.platform.tables import new_id, now

LEASE_SECONDS = 0.2
"""How long a worker may go on trusting what it has learnt of a key."""
T = TypeVar("T")

_OWNER = (OrganisationRow.id, OrganisationRow.name, OrganisationRow.catalogue_revision)
_BY_DIGEST = (
    select(*_OWNER, KeyRow.read_only, OrganisationRow.guest_of)
    .join(KeyRow)
    .where(KeyRow.digest == bindparam("digest"), KeyRow.revoked_at.is_(None))
)
_THE_OPERATOR = select(*_OWNER, false()).where(OrganisationRow.id == OPERATOR)
_OPERATORS_KEYS = (KeyRow.organisation_id == OPERATOR, KeyRow.revoked_at.is_(None))


@dataclass(frozen=True, slots=True)
class Caller:
    """The organisation behind a request."""

    id: str
    name: str
    catalogue_revision: int
    read_only: bool
    guest_of: str | None = None

    @property
    def is_operator(self) -> bool:
        return self.id == OPERATOR


def once_known_everywhere(answer: T) -> T:
    """Hold back the answer to a committed change until every worker's lease on the old state has run out."""
    time.sleep(LEASE_SECONDS)
    return answer


def digest_of(secret: str) -> str:
    """A key holds 256 random bits, so a fast hash is enough: there is nothing to guess."""
    return sha256(secret.encode()).hexdigest()


def issue(session: Session, organisation_id: str, name: str, read_only: bool = False) -> tuple[KeyRow, str]:
    secret = f"fv_{secrets.token_urlsafe(32)}"
    row = KeyRow(
        id=new_id("key"),
        organisation_id=organisation_id,
        name=name,
        digest=digest_of(secret),
        read_only=read_only,
    )
    session.add(row)
    session.flush()
    return row, secret


def identify(database: Database, digest: str, operators_digest: str | None) -> Caller | None:
    """One query. While the setting gives the operator's key, no stored key is the operator's."""
    is_set_key = operators_digest is not None and secrets.compare_digest(digest, operators_digest)
    with database.glancing() as connection:
        row = connection.execute(_THE_OPERATOR if is_set_key else _BY_DIGEST, {"digest": digest}).first()
    if row is None or (row.id == OPERATOR and operators_digest and not is_set_key):
        return None
    return Caller(*row)


def first_operator_key(database: Database) -> str | None:
    """A key for the operator, unless there is one already."""
    with database.writing() as session:
        take_turn(session, "operator key")
        if session.scalar(select(KeyRow.id).where(*_OPERATORS_KEYS)):
            return None
        return issue(session, OPERATOR, "Operator")[1]


def replace_operator_key(database: Database) -> str:
    with database.writing() as session:
        take_turn(session, "operator key")
        session.execute(update(KeyRow).where(*_OPERATORS_KEYS).values(revoked_at=now()))
        return issue(session, OPERATOR, "Operator")[1]
