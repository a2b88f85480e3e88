"""Batches, run by a job runner in this process."""

import csv
import io
import json

import pytest
from sqlalchemy import update

from registry_server.catalogue import Catalogue
from registry_server.database.tables.batches import batches
from registry_server.errors import ConflictError, NotFoundError
from registry_server.services.batches import exporting, jobs, ledger, selection, sheet_layouts
from registry_server.services.batches.ledger import Kind
from registry_server.services.bulk.loader import load
from registry_server.store.access import ADMIN, Acl
from registry_server.store.accounts import users
from registry_server.store.conformance.rules import Policy, Rule, Rules, put_rules
from registry_server.store.editing import creating, history, lists, sharing, trash, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import EntryType, GraphType
from registry_server.store.jobs import Interrupted, JobRun, JobRunner
from tests.helpers.contexts import word
from tests.helpers.dspace_export import dspace_export, dspace_profile, publishable_dspace_profile
from tests.helpers.servers import open_registry
from tests.helpers.table_files import delimited
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal
from vocab.records.inputs import RecordReader
from vocab.records.options import DEFAULT_OPTIONS

DOCUMENT, PROFILE = publishable_dspace_profile()
HEADINGS = ["id", "Title", "Author", "Date issued", "Type", "Language", "Access rights"]


def item(id, title, kind="Report"):
    return [id, title, "Ann", "2020", kind, "en", "open"]


ROWS = [HEADINGS, item("1", "Bees"), item("2", "Peat"), item("3", "Soil")]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("data")) as opened:
        Catalogue.of(opened).publish(DOCUMENT, ADMIN)
        yield opened


class Desk:
    """A portfolio, and a user who may edit it."""

    def __init__(self, store):
        self.store = store
        with store.write(ADMIN) as tx:
            self.user = users.principal_for(tx, users.create_user(tx, word(), None).id)
            self.home = creating.create_context(tx, acl=Acl(admin=[ADMIN.id], rwrite=[self.user.id]))
            self.id = self.home.id
        self.follow(Policy.WARN)

    def follow(self, policy):
        with self.store.write(ADMIN) as tx:
            put_rules(tx, self.id, Rules(policy, (Rule(profile=PROFILE),)))

    def preview(self, kind, given=None, **settings):
        with self.store.write(self.user) as tx:
            given = json.dumps(selection.keys_where(tx, self.id)).encode() if given is None else given
            id = jobs.start(tx, self.home, kind, given, {"folder": "", "steps": [], "choices": {}} | settings)
        return self.run(id)

    def preview_import(self, rows, name="items.csv", **settings):
        usual = {"options": sheet_layouts.options_as_json(DEFAULT_OPTIONS), "keeps_others": True}
        usual |= {"name": name, "key": "", "overwrites": False}
        return self.preview(
            Kind.IMPORT, rows if isinstance(rows, bytes) else delimited(rows), **usual | settings
        )

    def run(self, id):
        JobRunner(self.store, jobs.JOBS).drain()
        with self.store.read(self.user) as tx:
            return ledger.get(tx, self.home, id)

    def apply(self, batch):
        with self.store.write(self.user) as tx:
            jobs.apply(tx, batch, "Tidying", batch.job.id)
        return self.run(batch.id)

    def undo(self, batch):
        with self.store.write(self.user) as tx:
            jobs.undo(tx, batch)
        return self.run(batch.id)

    def take(self, rows, **settings):
        return self.apply(self.preview_import(rows, **settings))

    def items(self, batch):
        assert batch.job.error == ""
        with self.store.read() as tx:
            return ledger.items_of(tx, batch)

    def ends(self, batch):
        return [f"{each.action} {each.state}" for each in self.items(batch)]

    def entries(self):
        with self.store.read(ADMIN) as tx:
            return {reading.title(tx, e): e for e in selection.selected(tx, self.keys(tx))}

    def keys(self, tx):
        return [each.key for each in reading.where(tx, reading.entries.c.context == self.id)]

    def edit(self, title, predicate, text):
        entry = self.entries()[title]
        with self.store.write(ADMIN) as tx:
            graph = reading.metadata(tx, entry)
            graph.remove(entry.resource, predicate)
            graph.add(entry.resource, predicate, Literal(text))
            writing.put_metadata(tx, entry, graph)

    def export(self, like=""):
        with self.store.read(self.user) as tx:
            data = exporting.export(tx, self.id, self.keys(tx), like=like, as_workbook=False)
        return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))

    def add_folder(self, title):
        with self.store.write(ADMIN) as tx:
            about = Graph([(tx.addresses.of(self.id, "resource", title), DCTERMS.title, Literal(title))])
            return creating.create(tx, self.id, id=title, graph_type=GraphType.LIST, metadata=about)

    def inside(self, folder):
        with self.store.read(ADMIN) as tx:
            return sorted(reading.title(tx, each) for each in lists.children(tx, folder))


@pytest.fixture
def desk(store):
    return Desk(store)


def test_a_preview_changes_nothing_and_tells_what_would_be_added_changed_and_refused(desk):
    desk.take(ROWS)
    desk.follow(Policy.ENFORCE)
    rows = [
        *ROWS[:2],
        item("2", "Peat", "Thesis"),
        item("3", "Soil", "Bok"),
        item("4", "Moss"),
        item("4", "Fen"),
    ]
    batch = desk.preview_import([*rows, [*item("5", "A"), "spilt"]], "corrected.csv")
    assert desk.ends(batch) == [
        *("change unchanged", "change planned", "change refused"),
        *("add planned", "add refused", "add refused"),
    ]
    _, changed, broken, _, repeated, spilt = desk.items(batch)
    assert (changed.place, changed.changes) == ("row 3", [["Type", ["Report"], ["Thesis"]]])
    assert ("Bok" in broken.note, "row 5" in repeated.note, "more cells" in spilt.note) == (True, True, True)
    assert [each.revision for each in desk.entries().values()] == [1, 1, 1]
    desk.apply(batch)
    assert {t: e.revision for t, e in desk.entries().items()} == {"Bees": 1, "Peat": 2, "Soil": 1, "Moss": 1}
    with desk.store.read(ADMIN) as tx:
        assert history.revisions(tx, desk.entries()["Peat"])[0][2:] == (desk.user.id, "Tidying")


def test_another_table_that_numbers_its_rows_alike_overwrites_nothing_unless_told_to(desk):
    desk.take(ROWS)
    other = [HEADINGS, item("1", "Maps"), item("2", "Coins")]
    batch = desk.preview_import(other, "other.csv")
    assert desk.ends(batch) == ["add planned"] * 2
    assert "same ID as an entry from another file" in batch.outcome["notes"][0]
    assert desk.ends(desk.preview_import(other, "other.csv", key="@id")) == ["change planned"] * 2


def test_rows_without_ids_are_asked_about_and_then_matched_by_the_key(desk):
    desk.take([row[1:] for row in [*ROWS, item("", "Soil", "Thesis")]])
    corrected = [
        row[1:]
        for row in (HEADINGS, item("", "bees", "Dataset"), item("", "Soil", "Article"), item("", "Fen"))
    ]
    asked = desk.preview_import(corrected)
    assert (asked.outcome["asks"], desk.items(asked), asked.outcome["keys"][DCTERMS.title]) == (
        True,
        [],
        "Title",
    )
    batch = desk.preview_import(corrected, key=DCTERMS.title)
    assert desk.ends(batch) == ["change planned", "add refused", "add planned"]
    assert "2 entries have its key" in desk.items(batch)[1].note
    assert desk.ends(desk.preview_import(corrected, key="none")) == ["add planned"] * 3


@pytest.mark.parametrize("like", ["", "items.csv"])
def test_an_export_does_not_take_back_what_was_edited_after_it(desk, like):
    desk.take(ROWS)
    rows = desk.export(like)
    desk.edit("Bees", DCTERMS.type, "Thesis")
    rows[1][rows[0].index("Author")] = "Bo"
    batch = desk.preview_import(rows, "portfolio.csv")
    assert [each.changes for each in desk.items(batch)] == [[["Author", ["Ann"], ["Bo"]]], [], []]
    assert "earlier value" in desk.items(batch)[0].note
    forced = desk.preview_import(rows, "portfolio.csv", overwrites=True)
    assert ["Type", ["Thesis"], ["Report"]] in desk.items(forced)[0].changes


@pytest.mark.parametrize("like", ["", "items.csv"])
def test_a_cell_that_both_have_edited_is_refused(desk, like):
    desk.take(ROWS)
    with desk.store.write(desk.user) as tx:
        sheet_layouts.note_export(tx, desk.id, tx.now if like else 0)
    rows = desk.export(like)
    desk.edit("Bees", DCTERMS.type, "Thesis")
    rows[1][rows[0].index("Type")] = "Dataset"
    first = desk.items(desk.preview_import(rows))[0]
    assert (first.state, first.note.startswith('"Type" has been edited both')) == ("refused", True)


def test_neither_applying_nor_undoing_overwrites_a_later_edit(desk):
    desk.take(ROWS)
    batch = desk.preview_import([HEADINGS, *(item(id, title, "Thesis") for id, title, *_ in ROWS[1:])])
    desk.edit("Bees", DCTERMS.type, "Article")
    assert desk.ends(batch := desk.apply(batch)) == ["change refused", "change done", "change done"]
    desk.edit("Peat", DCTERMS.type, "Dataset")
    assert desk.ends(desk.undo(batch)) == ["change refused", "change kept", "change undone"]
    assert [row[4] for row in desk.export("items.csv")[1:]] == ["Article", "Dataset", "Report"]


def test_batches_are_undone_one_after_the_other_and_a_new_import_leaves_the_trash_alone(desk):
    first = desk.take([HEADINGS, item("1", "Bees  and ants")])
    repair = desk.apply(desk.preview(Kind.REPAIR))
    assert list(desk.entries()) == ["Bees and ants"]
    assert desk.ends(desk.undo(repair)) + desk.ends(desk.undo(first)) == ["change undone", "add undone"]
    assert desk.entries() == {}
    desk.take([HEADINGS, item("1", "Bees")])
    with desk.store.read(ADMIN) as tx:
        assert [each.title for each in trash.listed(tx, desk.id)] == ["Bees  and ants"]


def test_a_job_that_is_interrupted_goes_on_where_it_was(desk, monkeypatch):
    batch, report, turns = desk.preview_import(ROWS), JobRun.report, []

    def dying(run, progress, tx=None):
        turns.append((run.job.attempts, progress["done"], progress["total"]))
        if len(turns) == 2:
            raise Interrupted
        report(run, progress, tx)

    monkeypatch.setattr(jobs, "_AT_A_TIME", 1)
    monkeypatch.setattr(JobRun, "report", dying)
    assert desk.ends(desk.apply(batch)) == ["add done"] * 3
    assert turns[:4] == [(1, 1, 3), (1, 2, 3), (2, 2, 3), (2, 3, 3)]


def test_rights_are_those_of_the_moment_and_a_preview_is_its_authors_own(desk):
    desk.take(ROWS)
    with desk.store.write(ADMIN) as tx:
        sharing.set_acl(tx, desk.entries()["Bees"], Acl(admin=[ADMIN.id]))
        sharing.set_acl(tx, desk.entries()["Peat"], Acl(mread=[desk.user.id]))
    assert [row[1] for row in desk.export()[1:]] == ["Peat", "Soil"]
    assert desk.ends(desk.preview(Kind.DELETE)) == ["delete planned", "delete refused"]
    batch = desk.preview_import([["id", "Type"], *([id, "Thesis"] for id in "123")])
    assert [(e.title, e.state) for e in desk.items(batch)][1:] == [("Peat", "refused"), ("Soil", "planned")]
    assert (desk.items(batch)[0].state, "Bees" in repr(desk.items(batch))) == ("refused", False)
    with desk.store.write(ADMIN) as tx:
        sharing.set_acl(tx, desk.entries()["Soil"], Acl(mread=[desk.user.id]))
        with pytest.raises(NotFoundError):
            ledger.get(tx, desk.home, batch.id)
    assert desk.items(desk.apply(batch))[2].note == "You may not change this metadata."


def test_a_move_and_a_deletion_with_folders_are_undone(desk):
    old, new = desk.add_folder("Old"), desk.add_folder("New")
    desk.take(ROWS, folder="Old")
    keys = json.dumps([desk.entries()[title].key for title in ("Bees", "Peat")]).encode()
    move = desk.apply(desk.preview(Kind.MOVE, keys, folder="New"))
    assert (desk.inside(old), desk.inside(new)) == (["Soil"], ["Bees", "Peat"])
    deletion = desk.preview(Kind.DELETE, json.dumps([old.key, new.key]).encode())
    desk.edit("Soil", DCTERMS.type, "Thesis")
    deletion = desk.apply(deletion)
    assert sorted(desk.entries()) == ["Old", "Soil"]
    desk.undo(deletion)
    assert desk.inside(new) == ["Bees", "Peat"]
    desk.undo(move)
    assert (desk.inside(old), desk.inside(new)) == (["Bees", "Peat", "Soil"], [])


def test_a_repair_takes_own_steps_and_deletes_duplicates_only_when_they_are_ticked(desk):
    desk.take([*ROWS, item("4", "bees")])
    steps = [{"field": "Author", "from": "Ann", "to": "Lee, Ann", "action": "replace"}]
    batch = desk.preview(Kind.REPAIR, steps=steps)
    [proposal] = batch.outcome["proposals"]
    assert (desk.ends(batch), proposal["is_ticked"]) == (["change planned"] * 4, False)
    with desk.store.write(desk.user) as tx:
        jobs.revise(tx, batch, {"choices": {proposal["name"]: True}})
    revised = desk.run(batch.id)
    with desk.store.write(desk.user) as tx, pytest.raises(ConflictError, match="preview has changed"):
        jobs.apply(tx, revised, "Unseen", batch.job.id)
    desk.apply(revised)
    assert [row[1:3] for row in desk.export()[1:]] == [[t, "Lee, Ann"] for t in ("Bees", "Peat", "Soil")]


def test_other_record_files_update_what_they_state_and_harvested_values_stay(desk):
    with desk.store.write(ADMIN) as tx:
        cached = Graph([("urn:x:a", DCTERMS.title, Literal("Far"))])
        more = {"entry_type": EntryType.REFERENCE, "external": "urn:x:source", "cached": cached}
        creating.create(tx, desk.id, resource="urn:x:a", **more)
    turtle = f'<urn:x:b> <{DCTERMS.title}> "Near"; <urn:x:p> [ <urn:x:q> 1 ] .'.encode()
    desk.take(turtle, name="b.ttl")
    assert desk.ends(desk.preview_import(turtle, "b.ttl")) == ["change unchanged"]
    desk.take(f'<urn:x:b> <{DCTERMS.title}> "Nearer" .'.encode(), name="b.ttl")
    assert "urn:x:q" in desk.entries()["Nearer"].packed_metadata
    desk.take([["id", "Title", "Type"], ["urn:x:a", "Far", "Report"]])
    assert list(desk.store.addresses.unpack(desk.entries()["Far"].packed_metadata)) == [
        ("urn:x:a", DCTERMS.type, Literal("Report"))
    ]
    assert (
        "was harvested" in desk.items(desk.preview_import([["id", "Title"], ["urn:x:a", "Farther"]]))[0].note
    )


def test_a_file_that_cannot_be_read_fails_with_the_cause_and_old_previews_are_swept(desk):
    batch = desk.preview_import(b"<a> <b> .", "broken.ttl")
    assert batch.job.error.startswith("broken.ttl, line 1")
    kept = desk.take(ROWS)
    with desk.store.write(desk.user) as tx:
        tx.connection.execute(update(batches).values(created=tx.now - 2 * 24 * 3600 * 1000))
    ledger.sweep(desk.store)
    with desk.store.read(desk.user) as tx:
        assert [each.id for each in ledger.listed(tx, desk.home)] == [kept.id]


def loaded(desk, path, rows, key=""):
    path.write_bytes(delimited(rows))
    return load(desk.store, desk.id, [str(path)], RecordReader(dspace_profile()), key=key)


def test_loading_a_corrected_table_under_another_name_makes_no_duplicates(desk, tmp_path):
    export = dspace_export(30)
    assert loaded(desk, tmp_path / "export.csv", export.rows).counts == {"added": 30}
    desk.edit(export.rows[2][10], DCTERMS.provenance, "Kept")
    assert set(loaded(desk, tmp_path / "mended.csv", export.mended).counts) == {"updated", "unchanged"}
    assert {each.conformance for each in desk.entries().values()} == {"valid"}
    assert "Kept" in desk.entries()[export.rows[2][10]].packed_metadata


def test_loading_a_corrected_table_without_ids_asks_for_a_key(desk, tmp_path):
    rows = [row[1:] for row in ROWS]
    loaded(desk, tmp_path / "a.csv", rows)
    rows[1], rows[3] = item("", "Bees", "Thesis")[1:], item("", "Moss")[1:]
    tally = loaded(desk, tmp_path / "a.csv", rows)
    assert tally.counts == {"skipped": 1, "unchanged": 1, "added": 1}
    assert tally.problems[0].startswith(
        'a, row 2: It has no ID, and may be a corrected copy of the entry "Bees"'
    )
    assert loaded(desk, tmp_path / "a.csv", rows, "title").counts == {"updated": 1, "unchanged": 2}
