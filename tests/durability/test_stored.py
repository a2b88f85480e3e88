"""What earlier releases stored opens whole, and what a later one stored is left alone."""

import sqlite3
from contextlib import closing

import pytest

from registry_server.catalogue import Catalogue
from registry_server.database.engines import FILE_NAME
from registry_server.database.tables import metadata
from registry_server.routes.portfolios import comments
from registry_server.services.harvesting.references import HarvestedRecord
from registry_server.services.operations import backups
from registry_server.settings import Settings
from registry_server.store.entries import reading
from tests.helpers.contexts import TITLE, ok
from tests.helpers.database_contents import hits, rows_of, solutions
from tests.helpers.harvesting import harvest
from tests.helpers.oai_sources import page, record, repository
from tests.helpers.processes import ForkedServer, run
from tests.helpers.sample_registry import TIDES, WEND, charts
from tests.helpers.servers import PASSWORD, open_registry
from tests.helpers.stored_releases import STORED, as_sql, unpack
from vocab.errors import InputError
from vocab.formats.schemas import load_schema
from vocab.xml.oai.responses import Item

RELEASES = sorted(STORED.iterdir())
each_release = pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)


@each_release
def test_a_stored_document_opens_whole(folder):
    loaded = load_schema(folder / "document.ttl")
    assert (set(loaded.document), list(loaded.document.extra), loaded.notes) == (set(charts()), [], [])


@each_release
def test_a_stored_registry_opens_whole(folder, tmp_path):
    server = ForkedServer(tmp_path, database="")
    with closing(sqlite3.connect(unpack(folder, server.data) / FILE_NAME)) as old:
        tables = {name for [name] in old.execute("SELECT name FROM sqlite_master")} & {*metadata.tables}
        counts = {name: old.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in tables}
    with open_registry(server.data, database="") as store:
        assert {name: len(rows) for name, rows in rows_of(store, *tables).items()} == counts
        with store.read() as tx:
            [comment] = comments.on(tx, reading.get(tx, "charts", "harbour"))
        assert comment.text == "The 'north' mole is gone."
        catalogue = Catalogue.of(store)
        for edition in "12":
            document = catalogue.document(catalogue.require(f"/schemas/sea-charts/{edition}"))
            assert set(document) == set(charts(edition))
    with server:
        guest, ingrid, home = server.guest, server.guest, server.url + "store/charts/"
        ok(ingrid.post("store/auth/cookie", {"auth_username": "ingrid", "auth_password": PASSWORD}))
        harbour = ok(guest.get(home + "entry/harbour?includeAll")).json()
        assert harbour["metadata"][home + "resource/harbour"][WEND.sounding][0]["value"] == "07.50"
        assert set(harbour["relations"]) == {WEND.estuary, home + "resource/drawer"}
        assert guest.get(home + "resource/harbour").content == TIDES
        assert [each["reason"] for each in ingrid.get(home + "revisions/harbour").json()] == ["Surveyed", ""]
        assert guest.get(home + "conformance/harbour").json()["conformance"] == "valid"
        assert "Old quay" in guest.get(home + "annotations/harbour/guess").text
        assert ingrid.get("harvester/charts").json()[0]["url"] == WEND.oai
        assert ingrid.get("store/charts?deleted").json() == ["spoilt"]
        assert (hits(guest, "wreck"), hits(ingrid, "wreck")) == ([], ["wreck"])
        assert (hits(guest, "dredged"), hits(guest, "ebb")) == (["note"], ["harbour"])
        assert guest.get("api/search?q=sounding").json()["hits"][0]["iri"] == WEND.sounding
        titles = solutions(guest, f"SELECT ?title {{ <{WEND.estuary}> <{TITLE}> ?title }}")
        assert titles == [("Estuary",), ("Mouth of the Wend",)]
        ok(ingrid.post("store/charts", json={}))


@each_release
def test_an_upgraded_registry_has_the_tables_of_a_new_one(folder, tmp_path):
    """This fails when a migration is changed in place. Before a release, write the folder again."""

    def layout(data):
        open_registry(data, database="").close()
        with closing(sqlite3.connect(data / FILE_NAME)) as connection:
            made = connection.execute("SELECT name, coalesce(sql, '') FROM sqlite_master")
            return {name: sorted(sql.replace(",", " ").split()) for name, sql in made}

    assert layout(unpack(folder, tmp_path / "old")) == layout(tmp_path / "new")


def test_a_document_of_a_newer_format_is_refused_untouched(tmp_path):
    text = (RELEASES[0] / "document.ttl").read_text(encoding="utf-8")
    (file := tmp_path / "newer.ttl").write_text(newer := text.replace("formatVersion 1", "formatVersion 999"))
    with pytest.raises(InputError, match=r"newer\.ttl: it is in format 999.*Upgrade SCART"):
        load_schema(file)
    status, said = run("index", file, "--data", tmp_path / "data")
    assert (status, "Upgrade SCART" in said, file.read_text()) == (2, True, newer)


@pytest.fixture
def newer(tmp_path):
    file = unpack(RELEASES[0], tmp_path / "newer") / FILE_NAME
    with closing(sqlite3.connect(file)) as connection, connection:
        connection.execute("UPDATE properties SET value = value || ' store_9999' WHERE name = 'migrations'")
    return file


@pytest.mark.parametrize("command", ["serve --port 0", "reindex", "user list", "backup {}"])
def test_a_database_of_a_newer_format_is_refused_untouched(command, newer, tmp_path):
    before = newer.read_bytes(), as_sql(newer)
    status, said = run(*(word.format(tmp_path) for word in command.split()), "--data", newer.parent)
    assert (status, "newer release of SCART" in said) == (2, True), said
    assert (newer.read_bytes(), as_sql(newer)) == before
    assert list(tmp_path.iterdir()) == [newer.parent]


def test_a_backup_of_a_newer_format_is_refused_untouched(newer, tmp_path, monkeypatch):
    monkeypatch.setattr(backups, "is_current", lambda database: True)
    backups.back_up(Settings(data=newer.parent), file := tmp_path / "backup")
    before = file.read_bytes()
    status, said = run("restore", file, "--data", tmp_path / "data")
    assert (status, "newer release of SCART" in said) == (2, True), said
    assert (file.read_bytes(), list(tmp_path.glob("data/*"))) == (before, [])


def test_what_the_first_release_harvested_is_withdrawn_when_it_vanishes(tmp_path):
    with repository({"": page(record(2))}) as source:
        gone = HarvestedRecord(source.url, "oai_dc", "", Item(identifier="oai:maps.example:1"))
        with closing(sqlite3.connect(unpack(STORED / "0.1", tmp_path / "data") / FILE_NAME)) as old, old:
            old.execute("UPDATE harvests SET base_url = ?", [source.url])
            harvested = "UPDATE entries SET entry_type = 'Reference', id = ?, external = ? WHERE id = 'wreck'"
            old.execute(harvested, [gone.entry_id, gone.address])
        with open_registry(tmp_path / "data", database="") as store:
            assert sum(harvest(store, "charts", source.url).tally.vanished.values()) == 1
