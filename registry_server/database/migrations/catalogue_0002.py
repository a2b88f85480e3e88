"""Drafts, a schema's status, and agencies that have published nothing."""

import sqlalchemy as sa
from alembic import op

revision = "catalogue_0002"
down_revision = "catalogue_0001"

_KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_ORDINAL = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.add_column("catalogue_agencies", sa.Column("statements", sa.Text(), nullable=True))
    op.add_column(
        "catalogue_schemas", sa.Column("status", sa.Text(), nullable=False, server_default="published")
    )
    op.add_column("catalogue_schemas", sa.Column("successor", sa.BigInteger(), nullable=True))
    op.add_column("catalogue_schemas", sa.Column("reason", sa.Text(), nullable=False, server_default=""))
    op.create_table(
        "catalogue_drafts",
        sa.Column("id", _KEY, nullable=False),
        sa.Column("iri", _ORDINAL, nullable=False),
        sa.Column("agency", _ORDINAL, nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("saved", sa.BigInteger(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("document", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_catalogue_drafts")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_catalogue_drafts_agency"), "catalogue_drafts", ["agency"], unique=False)
