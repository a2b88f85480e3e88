"""The tables of crosswalks."""

import sqlalchemy as sa
from alembic import op

revision = "crosswalks_0001"
down_revision = None
depends_on = "harvesting_0001"

_KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_ORDINAL = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "crosswalks",
        sa.Column("profile", _ORDINAL, nullable=False),
        sa.Column("name", _ORDINAL, nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.Column("published", sa.BigInteger(), nullable=False),
        sa.PrimaryKeyConstraint("profile", "name", name=op.f("pk_crosswalks")),
    )
    op.create_table(
        "harvest_crosswalks",
        sa.Column("harvest", _KEY, autoincrement=False, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["harvest"], ["harvests.id"], name=op.f("fk_harvest_crosswalks_harvest"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("harvest", name=op.f("pk_harvest_crosswalks")),
    )
