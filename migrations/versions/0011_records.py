"""Reports' identities and links, imports stored in stages, webhooks' choices, and the end of a round's chain."""

import json
import zlib
from typing import Any

import sqlalchemy as sa
from alembic import op

from app.reports.identity import keys_of
from app.reports.schemas import Report

revision = "0011"
down_revision = "0010"

_LOOKED_UP = ("external_id", "sample_key", "report_number_key", "delivery_note_key")
_MATCHED = ("identity", "fingerprint", "file_digest")
_COLUMNS: dict[str, dict[str, Any]] = {
    "reports": {**dict.fromkeys((*_LOOKED_UP, *_MATCHED), sa.Text), "own_data": sa.JSON},
    "report_contents": {"file_notes": sa.JSON},
    "webhooks": {
        "types": sa.Text,
        "stopped_at": sa.DateTime,
        "old_secret": sa.Text,
        "old_secret_until": sa.DateTime,
    },
    "organisations": {"erased_at": sa.DateTime},
    "idempotent_answers": {"subject": sa.Text},
    "rounds": {"latest_hash": sa.Text},
}


def upgrade() -> None:
    for table, columns in _COLUMNS.items():
        for name, kind in columns.items():
            op.add_column(table, sa.Column(name, kind))
    op.create_table(
        "report_disputes",
        sa.Column("dispute_id", sa.Text, primary_key=True),
        sa.Column("report_id", sa.Text, sa.ForeignKey("reports.id"), nullable=False, index=True),
    )
    op.create_table(
        "hidden_imports",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("organisation_id", sa.Text, sa.ForeignKey("organisations.id"), nullable=False),
        sa.Column("held_until", sa.DateTime),
    )
    connection = op.get_bind()
    _key_reports(connection)
    _link_disputes(connection)
    _name_answers(connection)
    op.execute(
        "UPDATE rounds SET latest_hash = "
        "(SELECT hash FROM events WHERE subject = rounds.id ORDER BY sequence DESC LIMIT 1)"
    )
    for column in (*_LOOKED_UP, *_MATCHED):
        indexed = ["organisation_id", column, *(("day", "number") if column in _LOOKED_UP else ())]
        given = sa.text(f"{column} IS NOT NULL")
        op.create_index(
            f"ix_reports_{'_'.join(indexed)}", "reports", indexed, sqlite_where=given, postgresql_where=given
        )
    op.create_index("ix_idempotent_answers_subject", "idempotent_answers", ["subject"])
    for table in ("event_recipients", "webhook_deliveries"):
        op.create_index(f"ix_{table}_event_number", table, ["event_number"])


def _key_reports(connection: sa.Connection) -> None:
    """By the service's own function, since the keys must be those that it gives a new report."""
    some = sa.text(
        "SELECT report_id, document FROM report_contents WHERE report_id > :last ORDER BY 1 LIMIT 500"
    )
    last = ""
    while rows := connection.execute(some, {"last": last}).all():
        keys = [
            keys_of(Report.model_validate(json.loads(zlib.decompress(document)))) | {"id": id}
            for id, document in rows
        ]
        changes = ", ".join(f"{name} = :{name}" for name in (*_LOOKED_UP, *_MATCHED))
        connection.execute(sa.text(f"UPDATE reports SET {changes} WHERE id = :id"), keys)
        last = rows[-1][0]


def _link_disputes(connection: sa.Connection) -> None:
    opened = sa.text("SELECT subject, private FROM events WHERE type = 'dispute.opened'")
    successor = sa.text("SELECT superseded_by FROM reports WHERE id = :id")
    for dispute, private in connection.execute(opened.columns(subject=sa.Text, private=sa.JSON)).all():
        if report := (private or {}).get("report"):
            while later := connection.scalar(successor, {"id": report}):
                report = later
            link = sa.text("INSERT INTO report_disputes SELECT :dispute, id FROM reports WHERE id = :report")
            connection.execute(link, {"dispute": dispute, "report": report})


def _name_answers(connection: sa.Connection) -> None:
    """And forget the secrets of webhooks that were deleted earlier."""
    one = "WHERE organisation_id = :organisation_id AND key = :key"
    for which in (
        connection.execute(sa.text("SELECT organisation_id, key FROM idempotent_answers")).mappings().all()
    ):
        body = connection.execute(
            sa.text(f"SELECT body FROM idempotent_answers {one}"), dict(which)
        ).scalar_one()
        subject = {"subject": json.loads(body).get("id")}
        connection.execute(
            sa.text(f"UPDATE idempotent_answers SET subject = :subject {one}"), {**which, **subject}
        )
    op.execute(
        "UPDATE idempotent_answers SET body = '' WHERE substr(subject, 1, 4) = 'whk_' "
        "AND body LIKE '%whsec%' AND subject NOT IN (SELECT id FROM webhooks)"
    )
