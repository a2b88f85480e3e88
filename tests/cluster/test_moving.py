"""Copying a registry between databases, and `scart-registry move`."""

import random
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest
from sqlalchemy import select, text

from registry_server.database.connections import Database
from registry_server.database.copy import copy_registry, move_to_postgresql
from registry_server.database.engines import FILE_NAME
from registry_server.database.fulltext import TEXT_INDEXES
from registry_server.database.tables import metadata
from registry_server.settings import Settings
from tests.helpers.contexts import Context, ok
from tests.helpers.servers import PASSWORD, Server
from vocab.errors import ScartError

FILE = random.Random(1).randbytes(1_500_000)
TITLE = "Tab\\t, back\\\\slash, line\\nbreak, \\\\N and Ærøskøbing 🗺"


def move(*arguments):
    line = [sys.executable, "-m", "registry_server.commands", "move", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, timeout=300)


def opened(place):
    return closing(Database(Settings(database=place) if isinstance(place, str) else Settings(data=place)))


def rows_of(database):
    with database.reading() as connection:
        tables = metadata.tables.items()
        return {name: sorted(connection.execute(select(table)), key=repr) for name, table in tables}


def tokens_of(database):
    with database.reading() as connection:
        return {
            name: dict(connection.execute(text(f"SELECT rowid, tokens FROM {name}")).all())
            for name in TEXT_INDEXES
        }


def answers(registry):
    """What users see of the registry."""
    server, context, entry = registry.server, registry.context, registry.entry
    return {
        "entry": entry.whole(registry.ann),
        "file": ok(registry.ann.get(registry.file.resource)).content,
        "guest": server.guest.get(entry.metadata).status_code,
        "password": server.guest.get("store/auth/user", auth=("ann", PASSWORD)).json()["user"],
        "found": [context.found(query) for query in ("ærøskøbing", '"line break"', '"break line"', "heron")],
        "terms": ok(server.guest.get("api/search?q=audience")).json(),
        "sparql": ok(
            server.guest.get("store/sparql", params={"query": "SELECT (COUNT(*) AS ?n) {?s ?p ?o}"})
        ).text,
    }


@pytest.fixture(scope="module")
def registry(tmp_path_factory, postgresql):
    """A registry on SQLite that has been used, and whose server has been stopped."""
    with Server(tmp_path_factory.mktemp("moving"), "--demo", database="") as server:
        made = SimpleNamespace(server=server, ann=server.add_user("ann"), context=Context(server))
        made.context.share(rread=made.ann.id)
        made.entry, made.file, note = (made.context.add() for _ in range(3))
        ok(made.entry.describe('dcterms:title "First"'))
        ok(made.entry.describe(f'dcterms:title "{TITLE}"'))
        ok(server.admin.put(made.file.resource, FILE))
        ok(server.admin.put(note.resource, b"A grey heron", headers={"Content-Type": "text/plain"}))
        ok(server.admin.delete(made.context.add().uri))
        made.answers = answers(made)
        made.while_serving = move("--data", server.data, "--database", postgresql.fresh_database())
    assert made.answers["found"] == [[made.entry.id], [made.entry.id], [], [note.id]]
    assert made.answers["terms"]["total"] > 0
    return made


def test_a_registry_that_is_being_served_is_not_moved(registry):
    assert (registry.while_serving.returncode, "is in use" in registry.while_serving.stderr) == (2, True)


def test_a_moved_registry_has_the_same_rows_and_gives_the_same_answers(registry, postgresql, tmp_path):
    server, url = registry.server, postgresql.fresh_database()
    before = (server.data / FILE_NAME).read_bytes()
    done = move("--data", server.data, "--database", url)
    assert done.returncode == 0, done.stderr
    assert (server.data / FILE_NAME).read_bytes() == before
    with opened(server.data) as source, opened(url) as target:
        rows = rows_of(source)
        assert rows_of(target) == rows
    assert done.stdout.startswith(f"Moved {len(rows['entries'])} entries")

    moved = Server(tmp_path, database=url)
    moved.port = server.port
    with moved:
        assert answers(registry) == registry.answers
        added = registry.context.add('dcterms:title "Afterwards"')
        assert registry.context.found("afterwards") == [added.id]
        with moved.store.read() as tx:
            newest = tx.connection.scalar(text("SELECT max(key) FROM entries"))
    assert newest > max(row.key for row in rows["tombstones"]) > max(row.key for row in rows["entries"])


def test_there_and_back_again_changes_nothing(registry, postgresql, tmp_path):
    def numbering(database):
        with database.reading() as connection:
            return dict(connection.execute(text("SELECT * FROM sqlite_sequence WHERE seq > 0")).all())

    with (
        opened(registry.server.data) as first,
        opened(postgresql.fresh_database()) as there,
        opened(tmp_path) as back,
    ):
        assert copy_registry(first, there) == copy_registry(there, back)
        assert (rows_of(back), numbering(back)) == (rows_of(first), numbering(first))
        before, after = tokens_of(first), tokens_of(back)
        for tokens in (before, after):
            # The order of a term's tokens means nothing.
            tokens["catalogue_search"] = {
                key: set(row.split()) for key, row in tokens["catalogue_search"].items()
            }
        assert after == before
        assert all(rows for name, rows in before.items() if name != "catalogue_value_search")

        with pytest.raises(ScartError, match="holds a registry already"):
            copy_registry(back, there)
        copy_registry(back, there, replace=True)
        assert rows_of(there) == rows_of(first)


@pytest.mark.parametrize(
    ("value", "cause"),
    [("urn:a\0b", "it has a NUL character"), (random.Random(1).randbytes(4000).hex(), "a value is too long")],
    ids=["NUL", "long"],
)
def test_what_postgresql_cannot_hold_is_named_and_nothing_is_copied(
    registry, postgresql, tmp_path, value, cause
):
    shutil.copy(registry.server.data / FILE_NAME, tmp_path)
    context, id = registry.context.id, registry.entry.id
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection, connection:
        connection.execute(
            "UPDATE entries SET resource = ? WHERE context = ? AND id = ?", (value, context, id)
        )
    with opened(tmp_path) as source, opened(postgresql.fresh_database()) as target:
        with pytest.raises(ScartError, match=f"table entries, context '{context}', id '{id}': {cause}"):
            copy_registry(source, target)
        assert [name for name, rows in rows_of(target).items() if rows] == ["properties"]


def test_a_mistyped_folder_is_not_moved_as_an_empty_registry(postgresql, tmp_path):
    with pytest.raises(ScartError, match="There is no registry in"):
        move_to_postgresql(Settings(data=tmp_path / "typo", database=postgresql.url), print)
    assert not (tmp_path / "typo").exists()
