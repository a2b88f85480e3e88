"""The files and the values of large schemes."""

import sqlalchemy as sa
from alembic import op

revision = "catalogue_0003"
down_revision = "catalogue_0002"

_KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_ORDINAL = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "catalogue_scheme_files",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_catalogue_scheme_files")),
    )
    op.create_table(
        "catalogue_value_lists",
        sa.Column("first_id", _KEY, autoincrement=False, nullable=False),
        sa.Column("last_id", sa.BigInteger(), nullable=False),
        sa.Column("scheme", _ORDINAL, nullable=False),
        sa.Column("digest", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("first_id", name=op.f("pk_catalogue_value_lists")),
    )
    op.create_table(
        "catalogue_values",
        sa.Column("id", _KEY, autoincrement=False, nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_catalogue_values")),
    )
    if op.get_bind().dialect.name == "sqlite":
        op.execute(
            "CREATE VIRTUAL TABLE catalogue_value_search USING "
            "fts5(tokens, tokenize='ascii', detail=none, columnsize=0, prefix='2 3')"
        )
    else:
        op.execute("CREATE TABLE catalogue_value_search (rowid BIGINT PRIMARY KEY, tokens TSVECTOR NOT NULL)")
        op.execute("CREATE INDEX ix_catalogue_value_search ON catalogue_value_search USING gin (tokens)")
