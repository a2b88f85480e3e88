"""The first tables of the sqi."""

import sqlalchemy as sa
from alembic import op

revision = "sqi_0001"
down_revision = None
depends_on = "store_0001"


def upgrade() -> None:
    op.create_table(
        "sqi_sessions",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("principal", sa.Text(), nullable=False),
        sa.Column("set_size", sa.Integer(), nullable=False),
        sa.Column("most", sa.Integer(), nullable=False),
        sa.Column("expires", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_sqi_sessions")),
    )
    op.create_index(op.f("ix_sqi_sessions_expires"), "sqi_sessions", ["expires"], unique=False)
