"""Registries and documents as a release stored them, kept so that every later release has to open them.

`python -m tests.helpers.stored_releases NAME` writes those of this release to stored/NAME. Do that for each
release that adds a migration or a document format. A folder of a released format is never written again.
"""

import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from registry_server.database.engines import FILE_NAME
from tests.helpers.sample_registry import charts, fill
from tests.helpers.servers import open_registry
from vocab.formats.schemas import save_schema

STORED = Path(__file__).parents[1] / "durability" / "stored"


def as_sql(file):
    """Python's own `iterdump` cannot write out a full-text table that SQLite will take back."""
    with closing(sqlite3.connect(file)) as connection:
        kinds = {name: kind for _, name, kind, *_ in connection.execute("PRAGMA main.table_list")}
        made = connection.execute("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL").fetchall()
        made = [(name, sql) for name, sql in sorted(made) if kinds.get(name) != "shadow"]
        tables = [name for name, _ in made if name in kinds and name != "sqlite_sequence"]
        lines = [f"{sql};" for name, sql in made if name in tables]
        lines += [f"{sql};" for name, sql in made if name not in kinds]
        for name in (*tables, "sqlite_sequence"):
            columns = "rowid, tokens" if kinds[name] == "virtual" else ""
            if name == "sqlite_sequence":
                lines.append("DELETE FROM sqlite_sequence;")
            lines += [
                f"INSERT INTO {name}{columns and f' ({columns})'} VALUES ({', '.join(map(_literal, row))});"
                for row in connection.execute(f"SELECT {columns or '*'} FROM {name}")
            ]
    return "\n".join(["BEGIN;", *lines, "COMMIT;", ""]).replace(" \n", "\n")


def unpack(folder, data):
    """Make a data folder of a stored registry."""
    data.mkdir(parents=True)
    with closing(sqlite3.connect(data / FILE_NAME)) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
        connection.executescript((folder / "registry.sql").read_text(encoding="utf-8"))
    return data


def _literal(value):
    if isinstance(value, str):
        return "'" + value.replace("'", "''").replace("\x01", "'||char(1)||'") + "'"
    return "NULL" if value is None else f"X'{value.hex()}'" if isinstance(value, bytes) else repr(value)


if __name__ == "__main__":
    [name] = sys.argv[1:]
    (STORED / name).mkdir(exist_ok=True)
    save_schema(charts(), STORED / name / "document.ttl")
    with tempfile.TemporaryDirectory() as scratch:
        with open_registry(scratch, database="") as store:
            fill(store)
        (STORED / name / "registry.sql").write_text(as_sql(Path(scratch, FILE_NAME)), encoding="utf-8")
