"""The first tables of the catalogue."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "catalogue_0001"
down_revision = None
depends_on = "store_0001"

_KEY = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_ORDINAL = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def _required(name: str, kind: Any = sa.Text) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, autoincrement=False)


def _table(name: str, key: list[str], *parts: Any, **options: Any) -> None:
    primary = [sa.PrimaryKeyConstraint(*key, name=f"pk_{name}")] if key else []
    columns = [part.name for part in parts if isinstance(part, sa.Column)]
    foreign = [
        sa.ForeignKeyConstraint(["schema_id"], ["catalogue_schemas.id"], name=f"fk_{name}_schema_id")
        for column in columns
        if column == "schema_id"
    ]
    op.create_table(name, *parts, *primary, *foreign, **options)


def _index(table: str, *columns: str, unique: bool = False) -> None:
    op.create_index(f"ix_{table}_{'_'.join(columns)}", table, list(columns), unique=unique)


def upgrade() -> None:
    _table("catalogue_agencies", ["iri"], _required("iri", _ORDINAL), _required("context"))
    _table(
        "catalogue_schemas",
        ["id"],
        _required("id", _KEY),
        _required("iri", _ORDINAL),
        _required("slug", _ORDINAL),
        _required("agency", _ORDINAL),
        sa.Column("entry", sa.BigInteger),
        _required("latest", sa.Integer),
        _required("is_starter", sa.Boolean),
        _required("standing", sa.BigInteger),
        sa.UniqueConstraint("iri", name="uq_catalogue_schemas_iri"),
        sa.UniqueConstraint("slug", name="uq_catalogue_schemas_slug"),
    )
    _index("catalogue_schemas", "agency")
    _table(
        "catalogue_versions",
        ["schema_id", "number"],
        _required("schema_id", _KEY),
        _required("number", sa.Integer),
        _required("entry", _KEY),
        _required("digest"),
        _required("title"),
        _required("edition"),
        sa.ForeignKeyConstraint(["entry"], ["entries.key"], name="fk_catalogue_versions_entry"),
        sa.UniqueConstraint("entry", name="uq_catalogue_versions_entry"),
    )
    _add_index_tables()
    _add_text_index()


def _add_index_tables() -> None:
    _table(
        "catalogue_definitions",
        ["iri", "kind", "schema_id"],
        _required("iri", _ORDINAL),
        _required("kind"),
        _required("schema_id", _KEY),
        sa.Column("withdrawn_in", sa.Integer),
        _required("short_name"),
        _required("keywords"),
        _required("statements"),
    )
    _index("catalogue_definitions", "schema_id")
    _table(
        "catalogue_terms",
        ["id"],
        _required("id", _KEY),
        _required("iri", _ORDINAL),
        _required("kind"),
        _required("agency", _ORDINAL),
        _required("schema_id", _KEY),
        sa.Column("withdrawn_in", sa.Integer),
        _required("is_starter", sa.Boolean),
        _required("used_by", sa.Integer),
        sa.Column("whole", _ORDINAL),
        sa.Column("whole_kind", sa.Text),
        _required("short_name"),
        _required("sort_key", _ORDINAL),
        _required("version"),
        _required("label"),
        _required("definition"),
        _required("statements"),
    )
    _index("catalogue_terms", "iri", "kind", unique=True)
    _index("catalogue_terms", "kind", "withdrawn_in")
    _table(
        "catalogue_links",
        ["target", "field", "term_id"],
        _required("target", _ORDINAL),
        _required("field"),
        _required("term_id", sa.BigInteger),
        sqlite_with_rowid=False,
    )
    _index("catalogue_links", "term_id")
    _table(
        "catalogue_uses",
        [],
        _required("term", _ORDINAL),
        _required("kind"),
        _required("schema_id", _KEY),
        _required("profile", _ORDINAL),
        _required("part"),
        _required("details"),
    )
    _index("catalogue_uses", "term")
    _index("catalogue_uses", "schema_id")


def _add_text_index() -> None:
    if op.get_bind().dialect.name == "sqlite":
        # A token's first letter is its sort, so these are the first one to twelve letters of each word.
        # FTS5 streams the matches of an indexed prefix, but gathers all those of any other first.
        op.execute(
            "CREATE VIRTUAL TABLE catalogue_search USING "
            "fts5(tokens, tokenize='ascii', detail=none, columnsize=0, prefix='2 3 4 5 6 7 8 9 10 11 12 13')"
        )
    else:
        op.execute("CREATE TABLE catalogue_search (rowid BIGINT PRIMARY KEY, tokens TSVECTOR NOT NULL)")
        op.execute(
            "CREATE INDEX ix_catalogue_search ON catalogue_search USING gin (tokens) WITH (fastupdate = off)"
        )
