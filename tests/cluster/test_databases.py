"""What must hold on SQLite and on PostgreSQL alike, and what an operator is told of an unfit database."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import insert, inspect, select, text
from sqlalchemy.exc import IntegrityError

from registry_server.database.connections import Database
from registry_server.database.fulltext import TEXT_INDEXES
from registry_server.database.migrate import migrate
from registry_server.database.tables import metadata
from registry_server.database.tables.store import properties
from registry_server.services.startup import open_store
from registry_server.settings import Settings
from vocab.errors import ScartError


@pytest.fixture(params=["sqlite", "postgresql"])
def opening(request, tmp_path_factory):
    """A function that gives the settings of a new, empty database."""
    postgresql = request.param == "postgresql" and request.getfixturevalue("postgresql")
    return lambda: Settings(
        data=tmp_path_factory.mktemp("data"), database=postgresql.fresh_database() if postgresql else ""
    )


@pytest.fixture
def database(opening):
    with closing(Database(opening())) as opened:
        migrate(opened)
        yield opened


def layout(connection):
    """All that the database says of its tables: more than Alembic compares, such as an index's condition."""
    inspector, found = inspect(connection), {}
    for name in inspector.get_table_names():
        columns = [
            (c["name"], repr(c["type"]), c["nullable"], c["default"]) for c in inspector.get_columns(name)
        ]
        indexes = [
            (
                i["name"],
                i["column_names"],
                i["unique"],
                {k: str(v) for k, v in i.get("dialect_options", {}).items()},
            )
            for i in inspector.get_indexes(name)
        ]
        keys = [*inspector.get_foreign_keys(name), *inspector.get_unique_constraints(name)]
        found[name] = [columns, sorted(indexes), inspector.get_pk_constraint(name), sorted(keys, key=str)]
        if connection.dialect.name == "sqlite":
            sql = connection.scalar(text("SELECT sql FROM sqlite_schema WHERE name = :name"), {"name": name})
            found[name].append([option in sql for option in ("AUTOINCREMENT", "WITHOUT ROWID")])
    return found


def test_the_migrations_give_exactly_the_tables_in_the_code(database, opening):
    with database.reading() as connection:
        migrated = layout(connection)
    with closing(Database(opening())) as other, other.writing() as connection:
        metadata.create_all(connection)
        described = layout(connection)
    assert {name: migrated.get(name) for name in described} == described
    inner = ("_config", "_content", "_data", "_idx") if database.dialect == "sqlite" else ()
    text_indexes = {name + part for name in TEXT_INDEXES for part in ("", *inner)}
    # A table that the code does not know of would be left out of moves and backups.
    assert migrated.keys() - described.keys() == {"alembic_version", *text_indexes}


def test_a_reader_keeps_its_snapshot_while_another_writes(database):
    count = text("SELECT count(*) FROM properties")
    with database.reading() as reader:
        before = reader.scalar(count)
        with database.writing() as writer:
            writer.execute(insert(properties).values(name="new", value=""))
        assert reader.scalar(count) == before
    with database.reading() as reader:
        assert reader.scalar(count) == before + 1


def test_many_readers_that_each_read_again_within_do_not_wait_for_each_other(database):
    together = threading.Barrier(10)

    def read(_):
        with database.reading():
            together.wait(120)
            with database.reading() as inner:
                return inner.scalar(select(1))

    with ThreadPoolExecutor(40) as pool:
        assert sum(pool.map(read, range(40))) == 40


def test_a_write_that_postgresql_has_dropped_is_not_acknowledged(postgresql):
    def write_twice(database):
        with database.writing() as connection:
            connection.execute(insert(properties).values(name="twice", value=""))
            with pytest.raises(IntegrityError):
                connection.execute(insert(properties).values(name="twice", value=""))

    with closing(Database(Settings(database=postgresql.fresh_database()))) as database:
        migrate(database)
        with pytest.raises(RuntimeError, match="has kept nothing"):
            write_twice(database)


def test_an_unfit_database_is_refused_with_the_cause_and_without_the_password(postgresql):
    import psycopg

    url, taken = postgresql.url, postgresql.fresh_database()
    with psycopg.connect(taken, autocommit=True) as connection:
        connection.execute("CREATE TABLE entries (id integer)")
        provider = "LOCALE_PROVIDER libc" if connection.info.server_version >= 150000 else ""
        connection.execute(f"CREATE DATABASE old ENCODING SQL_ASCII {provider} LOCALE 'C' TEMPLATE template0")
        connection.execute("CREATE USER lodger PASSWORD 'secret'")
        connection.execute("REVOKE CREATE ON SCHEMA public FROM PUBLIC")
    host = f"127.0.0.1:{postgresql.port}"
    causes = {
        f"postgresql://scart:secret@{host}/postgres": "password authentication failed",
        f"postgresql://lodger:secret@{host}/postgres": "Make the user its owner",
        url.removesuffix("postgres") + "typo": 'database "typo" does not exist',
        url.removesuffix("postgres") + "old": "encoded as SQL_ASCII",
        url + "?options=-csearch_path%3Dtypo": "no schema",
        url + "?options=-cdefault_transaction_read_only%3Don": "read-only",
        taken: "tables of another program",
        "mysql://scart:secret@127.0.0.1/scart": "must look like postgresql://",
    }
    for address, cause in causes.items():
        with pytest.raises(ScartError, match=cause) as refusal:
            open_store(Settings(database=address))
        assert "secret" not in str(refusal.value)
