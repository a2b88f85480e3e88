"""Schedules, the history of runs, and which entries each harvest has brought."""

import sqlalchemy as sa
from alembic import op

revision = "harvesting_0002"
down_revision = "harvesting_0001"

_KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
# An entry's address does not tell which set it came in, so only harvests of whole repositories get theirs.
_BROUGHT_SO_FAR = """
    INSERT INTO harvested_entries (harvest, entry, seen)
    SELECT harvest.id, entry.key, 0
    FROM (
        SELECT id, context, base_url || CASE WHEN base_url LIKE '%?%' THEN '&' ELSE '?' END
            || 'verb=GetRecord&metadataPrefix=' || prefix || '&' AS stem
        FROM harvests WHERE set_spec = ''
    ) AS harvest
    JOIN entries AS home ON home.key = harvest.context
    JOIN entries AS entry ON entry.context = home.id
    WHERE length(entry.id) = 16 AND substr(entry.external, 1, length(harvest.stem)) = harvest.stem
"""


def upgrade() -> None:
    for name in ("protocol", "every", "scheduled_by"):
        op.add_column("harvests", sa.Column(name, sa.Text(), nullable=False, server_default=""))
    for name in ("turn", "listing"):
        op.add_column("harvests", sa.Column(name, sa.BigInteger(), nullable=False, server_default="0"))
    op.add_column("harvests", sa.Column("due", sa.BigInteger()))
    op.create_table(
        "harvested_entries",
        sa.Column("harvest", _KEY, nullable=False),
        sa.Column("entry", _KEY, nullable=False),
        sa.Column("seen", sa.BigInteger(), nullable=False),
        _owned_by("harvested_entries", "harvest", "harvests.id"),
        _owned_by("harvested_entries", "entry", "entries.key"),
        sa.PrimaryKeyConstraint("harvest", "entry", name=op.f("pk_harvested_entries")),
    )
    op.create_index(op.f("ix_harvested_entries_entry"), "harvested_entries", ["entry"])
    op.create_table(
        "harvest_runs",
        sa.Column("id", _KEY, nullable=False),
        sa.Column("harvest", _KEY, nullable=False),
        sa.Column("ended", sa.BigInteger(), nullable=False),
        sa.Column("is_full", sa.Boolean(), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("outcome", "message", "tally", "verdicts")),
        _owned_by("harvest_runs", "harvest", "harvests.id"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_harvest_runs")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_harvest_runs_harvest"), "harvest_runs", ["harvest"])
    op.execute(_BROUGHT_SO_FAR)


def _owned_by(table: str, column: str, owner: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [owner], name=op.f(f"fk_{table}_{column}"), ondelete="CASCADE")
