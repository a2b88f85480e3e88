import random
import resource
import sqlite3
import stat
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count

import pytest
from sqlalchemy import text

from registry_server.database.engines import FILE_NAME
from tests.helpers.contexts import TITLE, Context, eventually, ok
from tests.helpers.database_contents import hits, rows_of, solutions
from tests.helpers.postgresql import PostgreSQL
from tests.helpers.processes import ForkedServer, run
from tests.helpers.sample_registry import fill
from tests.helpers.servers import Client, open_registry

FILM = random.Random(1).randbytes(2_300_000)
OLD, NEW = "http://old.example:8080/", "https://new.example/registry/"
PATHS = [
    *(f"store/charts/entry/{id}?includeAll" for id in ("harbour", "drawer", "estuary", "note", "wreck")),
    *(f"store/charts/{part}/harbour" for part in ("revisions", "annotations", "conformance", "resource")),
    *("store/charts/resource/film", "store/charts/profiles", "store/charts?deleted", "store/auth/tokens"),
    *('store/search?query="saltmere harbour"', "store/search?query=ebb", "store/search?query=title:stuar"),
    *("api/search?q=chart", "api/schemas", "api/versions?schema=/schemas/sea-charts", "harvester/charts"),
    "api/document?iri=https%3A//wend.example/document",
]


def answers(server, token):
    client = Client(server.url, token)
    found = {path: ok(client.get(path)).content for path in PATHS}
    found["sparql"] = repr(solutions(client, f"SELECT ?thing ?title {{ ?thing <{TITLE}> ?title }}")).encode()
    return found


def where(server):
    return "--data", server.data, "--database", server.settings["database"]


@pytest.fixture(scope="module")
def postgresql():
    with PostgreSQL() as started:
        yield started


def database_of(kind, request):
    return request.getfixturevalue("postgresql").fresh_database() if kind == "postgresql" else ""


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def live(request, tmp_path_factory):
    database = database_of(request.param, request)
    with ForkedServer(tmp_path_factory.mktemp("live"), base_url=OLD, database=database) as server:
        server.token = fill(server.store)
        ok(server.admin.post("store/charts?id=film", json={}))
        ok(server.admin.put("store/charts/resource/film", FILM))
        yield server


@pytest.fixture(scope="module")
def backup(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backup")
    with open_registry(folder / "data", database="") as store:
        fill(store)
    assert run("backup", folder, "--data", folder / "data")[0] == 0
    [file] = folder.glob("scart-*.backup")
    return file


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_backup_restores_to_the_same_registry_under_another_base_url(live, kind, request, tmp_path):
    before, file = answers(live, live.token), tmp_path / "a backup?.db"
    status, said = run("backup", file, *where(live))
    assert (status, "2 files" in said) == (0, True), said
    assert (list(tmp_path.iterdir()), stat.S_IMODE(file.stat().st_mode)) == ([file], 0o600)
    restored = ForkedServer(tmp_path, base_url=NEW, database=database_of(kind, request))
    status, said = run("restore", file, *where(restored), "--base-url", NEW)
    assert status == 0, said
    with open_registry(restored.data, database=restored.settings["database"]) as unserved:
        assert rows_of(unserved) == rows_of(live.store)
    with restored:
        after = answers(restored, live.token)
        assert after == {path: body.replace(OLD.encode(), NEW.encode()) for path, body in before.items()}
        assert after["store/charts/resource/film"] == FILM
        assert hits(restored.guest, "wreck") == []
        made = [ok(each.admin.post("store/charts", json={})).json() for each in (live, restored)]
        assert made[0] == made[1]
        assert rows_of(restored.store)["changes"][-1][:2] == rows_of(live.store)["changes"][-1][:2]
    status, said = run("restore", file, *where(restored))
    assert (status, "left untouched" in said) == (2, True), said


def test_a_backup_under_writes_is_of_one_moment(live, tmp_path):
    acknowledged, enough, client = [], threading.Event(), Client(live.url, live.admin.token)
    home = ok(client.post("store/_contexts?graphtype=context")).json()["entryId"]

    def keep_writing():
        for number in count():
            acknowledged.append(ok(client.post(f"store/{home}?id={number}", json={})))
            if enough.wait(0.01):
                return

    with ThreadPoolExecutor() as pool:
        writing = pool.submit(keep_writing)
        try:
            least = eventually(lambda: len(acknowledged))
            assert run("backup", tmp_path / "backup", *where(live))[0] == 0
        finally:
            enough.set()
        writing.result()
    assert run("restore", tmp_path / "backup", "--data", tmp_path / "data")[0] == 0
    with open_registry(tmp_path / "data", database="") as store:
        rows = rows_of(store, "entries", "changes")
    held = sorted(int(id) for _, context, id, *_ in rows["entries"] if context == home)
    assert least <= len(held) < len(acknowledged)
    assert held == list(range(len(held)))
    assert held == sorted(int(id) for _, _, context, id, *_ in rows["changes"] if context == home)


def test_reindex_mends_every_index_beside_a_running_server_and_changes_no_entry(live):
    own = ("entries", "changes", "revisions", "reports", "entry_values", "links", "metadata_words")
    before = rows_of(live.store, *own, "resource_words"), answers(live, live.token)
    with live.store.write() as tx:
        for table in ("entry_values", "links", "resource_words", "catalogue_search", "catalogue_uses"):
            tx.connection.execute(text(f"DELETE FROM {table}"))
        tx.connection.execute(text("UPDATE metadata_words SET rowid = rowid + 100000"))
        tx.connection.execute(text("UPDATE entries SET sort_title = ''"))
    for state in live.data.glob("sparql/all/snapshot-*/*.sst"):
        state.write_bytes(b"")
    assert hits(live.guest, "ebb") == []
    status, said = run("reindex", *where(live), "--base-url", OLD)
    assert status == 0, said
    after = rows_of(live.store, *own, "resource_words"), answers(live, live.token)
    # The starter catalogue has been added as well.
    ours = b'"iri":"https://wend.example/'
    assert after[1].pop("api/search?q=chart").count(ours) == before[1].pop("api/search?q=chart").count(ours)
    assert after == before


def test_a_restored_registry_has_its_write_ahead_log_back(backup, tmp_path):
    assert run("restore", backup, "--data", tmp_path)[0] == 0
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchone() == ("wal",)


def test_the_sparql_copy_of_a_later_time_does_not_outlive_a_restore(backup, tmp_path):
    server = ForkedServer(tmp_path, database="")
    later = f'SELECT ?thing {{ ?thing <{TITLE}> "Later" }}'
    assert run("restore", backup, "--data", server.data)[0] == 0
    with server:
        Context(server).add('dcterms:title "Later"').share(mread="_guest")
        assert len(solutions(server.guest, later)) == 1
    for file in server.data.glob(FILE_NAME + "*"):
        file.unlink()
    assert run("restore", backup, "--data", server.data)[0] == 0
    with server:
        assert solutions(server.guest, later) == []


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: b"", "this is no backup"),
        (lambda data: b"title,creator\n", "this is no backup"),
        (lambda data: data[: len(data) // 2], "damaged or cut short"),
        (lambda data: data[:-10], "damaged or cut short"),
        (lambda data: data.replace(b"06:12", b"06:13"), "damaged or cut short"),
    ],
)
def test_a_spoilt_backup_is_refused_and_nothing_is_made(backup, spoil, cause, tmp_path):
    (file := tmp_path / "spoilt").write_bytes(spoil(backup.read_bytes()))
    status, said = run("restore", file, "--data", tmp_path / "data")
    assert (status, said.startswith(f"scart-registry: {file}: "), cause in said) == (2, True, True), said
    assert list(tmp_path.iterdir()) == [file]


def test_a_backup_replaces_only_a_backup_and_only_once_it_is_whole(backup, tmp_path):
    data, file = backup.with_name("data"), tmp_path / "nightly"
    status, said = run("backup", data / FILE_NAME, "--data", data)
    assert (status, "is no backup" in said) == (2, True)
    assert [run("backup", file, "--data", data)[0] for _ in range(2)] == [0, 0]
    whole = file.stat()
    status, said = run("backup", file, "--data", data, limits={resource.RLIMIT_FSIZE: 100_000})
    assert (status, f"{file} could not be written" in said) == (2, True), said
    assert (list(tmp_path.iterdir()), file.stat().st_ino) == ([file], whole.st_ino)


def test_a_mistyped_folder_is_named_and_not_made(backup, tmp_path):
    missing = tmp_path / "missing"
    for arguments in (
        ["backup", tmp_path / "file", "--data", missing],
        ["backup", missing / "file", "--data", backup.with_name("data")],
        ["restore", missing, "--data", tmp_path / "data"],
        ["reindex", "--data", missing],
    ):
        status, said = run(*arguments)
        assert (status, str(missing) in said, list(tmp_path.iterdir())) == (2, True, []), said
