"""Contract terms, claims, invitations, guests, deadlines and the outbox of e-mail."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"

_SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")
_JSON = sa.JSON(none_as_null=True)


def _owner() -> sa.Column[str]:
    return sa.Column("organisation_id", sa.Text, sa.ForeignKey("organisations.id"), nullable=False)


def upgrade() -> None:
    for name in ("email", "guest_of", "host_id"):
        op.add_column("organisations", sa.Column(name, sa.Text))
    op.add_column("reports", sa.Column("quality_days", sa.Integer))
    op.add_column("disputes", sa.Column("respond_by", sa.DateTime))
    op.add_column("disputes", sa.Column("claim_id", sa.Text))
    op.create_index(None, "disputes", ["claim_id"])
    op.create_table(
        "contract_terms",
        sa.Column("id", sa.Text, primary_key=True),
        _owner(),
        sa.Column("supplier_key", sa.Text, nullable=False),
        sa.Column("terms", _JSON, nullable=False),
        sa.Column("updated_at", sa.DateTime, nullable=False),
        sa.UniqueConstraint("organisation_id", "supplier_key"),
    )
    op.create_table(
        "claims",
        sa.Column("number", _SERIAL, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        _owner(),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("state", _JSON, nullable=False),
        sa.Column("created_at", sa.DateTime, nullable=False),
        sa.Column("updated_at", sa.DateTime, nullable=False),
        sa.Index(None, "organisation_id", "status", "number"),
    )
    op.create_table(
        "report_claims",
        sa.Column("claim_id", sa.Text, primary_key=True),
        sa.Column("report_id", sa.Text, sa.ForeignKey("reports.id"), nullable=False, unique=True),
        sa.Column("currency", sa.Text),
        sa.Column("claimed", sa.Text, nullable=False),
        sa.Column("recovered", sa.Text, nullable=False),
    )
    op.create_table(
        "invitations",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("dispute_id", sa.Text, nullable=False, index=True),
        sa.Column("email", sa.Text),
        sa.Column("digest", sa.Text, nullable=False, unique=True),
        sa.Column("mailed_digest", sa.Text, unique=True),
        sa.Column("expires_at", sa.DateTime, nullable=False),
    )
    op.create_table(
        "emails",
        sa.Column("number", _SERIAL, primary_key=True),
        _owner(),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("kind", "subject", "recipient", "occasion", "status")
        ),
        sa.Column("detail", sa.Text),
        sa.Column("failures", sa.Integer, nullable=False),
        sa.Column("due_at", sa.DateTime, nullable=False),
        sa.Column("next_attempt_at", sa.DateTime, index=True),
        sa.Column("sent_at", sa.DateTime),
        sa.UniqueConstraint("subject", "kind", "recipient", "occasion"),
        sa.Index(None, "organisation_id", "sent_at"),
    )
