"""The first tables of the portfolios."""

import sqlalchemy as sa
from alembic import op

revision = "portfolios_0001"
down_revision = None
depends_on = "store_0001"

_KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "portfolio_comments",
        sa.Column("id", _KEY, nullable=False),
        sa.Column("entry", _KEY, nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("at", sa.BigInteger(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["entry"], ["entries.key"], name=op.f("fk_portfolio_comments_entry"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_portfolio_comments")),
    )
    op.create_index(op.f("ix_portfolio_comments_entry"), "portfolio_comments", ["entry"], unique=False)
