"""Deleted entries that can be restored, and links for setting a password."""

import sqlalchemy as sa
from alembic import op

revision = "store_0002"
down_revision = "store_0001"

_KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "trash",
        sa.Column("key", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("deleted_with", sa.BigInteger(), nullable=False),
        sa.Column("home", sa.BigInteger(), nullable=False),
        sa.Column("blob", sa.Text(), nullable=True),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("snapshot", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_trash")),
    )
    for column in ("deleted_with", "home", "blob"):
        op.create_index(op.f(f"ix_trash_{column}"), "trash", [column], unique=False)
    op.create_table(
        "password_links",
        sa.Column("account", _KEY, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("expires", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account"], ["entries.key"], name=op.f("fk_password_links_account"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("account", name=op.f("pk_password_links")),
        sa.UniqueConstraint("digest", name=op.f("uq_password_links_digest")),
    )
