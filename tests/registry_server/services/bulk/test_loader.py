import gzip
import random

import pyoxigraph as ox
import pytest
from sqlalchemy import select

from registry_server.database import fulltext
from registry_server.database.tables.store import metadata
from registry_server.services.bulk import rdf_stream, records, workers
from registry_server.services.bulk.loader import load
from registry_server.services.harvesting.references import origins_of
from registry_server.services.linked_data import dumps, publication
from registry_server.services.linked_data.dumps import VOID
from registry_server.store.access import SYSTEM, Acl
from registry_server.store.conformance import rules
from registry_server.store.editing import bulk_insert, creating, deleting, provenance, sharing, writing
from registry_server.store.entries import reading, relations
from registry_server.store.entries.model import EntryType
from tests.helpers.harvesting import PROFILE, add_link, harvest, held, new_context, publish_map_schema
from tests.helpers.oai_sources import page, record, repository
from tests.helpers.servers import open_registry
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, XSD
from vocab.rdf.terms import Literal
from vocab.records.inputs import RecordReader


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("data")) as opened:
        yield opened


def loaded(store, context, *paths):
    return load(store, context, map(str, paths), RecordReader())


def book(number, graph=""):
    return [
        f'<urn:book:{number}> <{DC.title}> "Book {number}"@en-GB {graph} .\n',
        f"<urn:book:{number}> <{DC.creator}> _:a{number} {graph} .\n",
        f'_:a{number} <{FOAF.age}> "007"^^<{XSD.integer}> {graph} .\n',
    ]


@pytest.mark.parametrize("small", [10, 1 << 20], ids=["streamed", "read whole"])
@pytest.mark.parametrize("name", ["books.nq", "books.nq.gz", "books.nt.gz", "books.nt", "books.ttl"])
def test_each_record_comes_together_as_typed_whatever_the_order(store, tmp_path, monkeypatch, name, small):
    monkeypatch.setattr(rdf_stream, "_SMALL", small)
    lines = [line for n in range(5) for line in book(n, f"<urn:graph:{n}>" if ".nq" in name else "")]
    random.Random(3).shuffle(lines)
    data, path, context = "".join(lines).encode("utf-8-sig"), tmp_path / name, new_context(store)
    path.write_bytes(gzip.compress(data) if name.endswith(".gz") else data)
    assert loaded(store, context, path).counts == {"added": 5}
    assert loaded(store, context, path).counts == {"unchanged": 5}
    for number in range(5):
        entry = held(store, context)[f"Book {number}"]
        graph = store.addresses.unpack(entry.packed_metadata)
        assert (entry.resource, len(graph), entry.revision) == (f"urn:book:{number}", 3, 1)
        assert graph.value(entry.resource, DC.title).language == "en-GB"
        assert graph.value(graph.value(entry.resource, DC.creator), FOAF.age).text == "007"


@pytest.mark.parametrize("name", ["a.nq", "a.nt", "a.ttl"])
def test_a_streamed_record_that_nests_past_the_limit_is_refused(store, tmp_path, monkeypatch, name):
    monkeypatch.setattr(rdf_stream, "_SMALL", 10)
    chain = ["<urn:deep> <urn:p> _:0 .\n", *(f"_:{n} <urn:p> _:{n + 1} .\n" for n in range(150))]
    (tmp_path / name).write_text("".join(book(1) + chain))
    (tmp_path / f"b{name}").write_text(
        "<urn:a> <urn:p> <<( " * 30_000 + "<urn:a> <urn:p> <urn:b>" + " )>>" * 30_000
    )
    tally = loaded(store, new_context(store), tmp_path / name, tmp_path / f"b{name}")
    assert tally.counts["added"] == 1
    assert any("urn:deep: descriptions are nested past the limit" in each for each in tally.problems)
    assert any("triple terms" in each for each in tally.problems)


def test_a_bad_line_or_file_is_reported_and_the_rest_is_loaded(store, tmp_path):
    (tmp_path / "a.nq").write_text("".join([*book(1, "<urn:g1>"), "<urn:no good\n", *book(2, "<urn:g2>")]))
    (tmp_path / "b.nq.gz").write_bytes(gzip.compress("".join(book(3, "<urn:g3>")).encode())[:-9])
    (tmp_path / "c.ttl").write_text(f'[] <{DC.title}> "Nameless" .')
    context = new_context(store)
    tally = loaded(store, context, *sorted(tmp_path.glob("*.*")))
    assert held(store, context).keys() == {"Book 1", "Book 2", "Nameless"}
    assert held(store, context)["Nameless"].entry_type is EntryType.LOCAL
    assert "a.nq, line 4" in tally.problems[0]
    assert "b.nq.gz: it could not be read to the end" in tally.problems[1]


def test_real_records_that_share_a_name_do_not_overwrite_each_other(store, corpus):
    names = ["oai/eur2004/00002.xml", "ese/esbirky-03.xml", "lom/ims-incomplete.xml"]
    paths = [*(corpus / "records" / name for name in names), *(corpus / "records/edm").iterdir()]
    context = new_context(store)
    assert loaded(store, context, *paths).counts == {"added": 183}
    assert loaded(store, context, *paths).counts == {"unchanged": 183}
    with store.write() as tx:
        publication.publish(tx, context, "CC0-1.0")
    dumped = b"".join(dumps.dump(store))
    with store.write() as tx:
        publication.withdraw(tx, context)
    assert len(list(ox.parse(dumped, ox.RdfFormat.N_QUADS))) == dumped.count(b"\n")
    assert b"<file:" not in dumped
    assert b'"linkToOtherWebResourceExample"' in dumped


def test_a_dump_holds_what_is_published_and_public_and_loads_again(store, tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_BATCH_RECORDS", 1)
    monkeypatch.setattr(workers, "_ALONE", 100)
    published, merely_public = new_context(store), new_context(store)
    with repository({"": page(record(1))}) as source:
        harvest(store, published, source.url)
    original = held(store, published)["Map 1"]
    with store.write() as tx:
        original = writing.put_metadata(
            tx, original, Graph([(original.resource, DC.subject, Literal("Tides"))])
        )
        for title in ("Atlas", "Globe"):
            add_link(tx, published, title, [(DC.creator, "_:same")])
        add_link(tx, published, "Secret", acl=Acl(admin=["_admin"]))
        add_link(tx, merely_public, "Unlicensed")
        publication.publish(tx, published, "cc-by-4.0")
    dumps.save(store, path := tmp_path / "dump.nq")
    quads = list(ox.parse(path=path))
    said = {(each.subject.value, each.predicate.value): each.object.value for each in quads}
    assert {each.object.value for each in quads if each.predicate.value == DC.title} == {
        "Map 1",
        "Atlas",
        "Globe",
    }
    assert len({each.object for each in quads if each.predicate.value == DC.creator}) == 2
    dataset = store.addresses.context(published)
    assert said[dataset, DCTERMS.license] == publication.LICENCES["CC-BY-4.0"]
    assert said[dataset, VOID.entities] == "3"
    assert int(said[dataset, VOID.triples]) == sum("void" not in each.graph_name.value for each in quads)

    with open_registry(tmp_path / "other", base_url="https://other.example/") as other:
        context = new_context(other)
        assert loaded(other, context, path).counts == {"added": 3}
        assert loaded(other, context, path).counts == {"unchanged": 3}
        copy = held(other, context)["Map 1"]
        with other.read(SYSTEM) as there, store.read(SYSTEM) as here:
            for part in (reading.metadata, reading.cached, origins_of):
                assert part(there, copy) == part(here, original)
            assert provenance.get(there, copy, "harvest").about == copy.cached_uri


def rows_of(tx, entry):
    """All that the database holds of an entry, but for its key and context."""
    found, connection = {}, tx.connection
    keys = {"entries": "key", "changes": "entry", "links": "source", fulltext.METADATA.table.name: "rowid"}
    for table in (*metadata.tables.values(), fulltext.METADATA.table):
        if (key := keys.get(table.name, "entry")) in table.c:
            columns = [c for c in table.c if c.name not in (key, "context", "number")]
            found[table.name] = set(connection.execute(select(*columns).where(table.c[key] == entry.key)))
    return found


@pytest.mark.parametrize("acl", [Acl(admin=["_admin"]), Acl(read=["_guest"])], ids=["private", "public"])
def test_a_bulk_write_leaves_the_rows_that_a_single_one_does(store, acl):
    publish_map_schema(store)
    one, other, iri = new_context(store, acl), new_context(store, acl), "https://maps.example/7"
    said = {
        DC.title: Literal("Tides\tof Göteborg\\", "en-GB"),
        DC.date: Literal("1901", "", XSD.gYear),
        DC.description: Literal("ebbing " * 100),
        DC.subject: "urn:sea",
    }
    graph = Graph((iri, *pair) for pair in said.items())
    with store.write() as tx:
        for context in (one, other):
            rules.put_rules(tx, context, rules.Rules(rules=(rules.Rule(profile=PROFILE),)))
            deleting.delete(tx, creating.create(tx, context, id="7"))
        single = creating.create(tx, one, id="7", entry_type=EntryType.LINK, resource=iri, metadata=graph)
        bulk_insert.add(tx, other, [bulk_insert.draft(tx, reading.get_context(tx, other), "7", iri, graph)])
        expected = rows_of(tx, single)
        assert rows_of(tx, reading.get(tx, other, "7")) == expected
        assert all(expected[name] for name in ("reports", "revisions", "changes", "entry_values"))
        assert tx.connection.execute(select(metadata.tables["tombstones"]).filter_by(id="7")).all() == []


def test_other_processes_keep_the_order_and_the_last_word_wins(store, tmp_path, monkeypatch):
    monkeypatch.setattr(records, "_BATCH_RECORDS", 2)
    context, first, second = new_context(store), tmp_path / "a.nq", tmp_path / "b.nq"
    with store.write() as tx:
        shelf = creating.create(tx, new := creating.create_context(tx).id)
    lines = [line for n in range(9) for line in book(n, f"<urn:graph:{n}>")]
    lines += [f"<urn:book:8> <{DCTERMS.isPartOf}> <{shelf.resource}> <urn:graph:8> .\n", "\n", "# note\n"]
    lines += [f'<urn:book:8> <{DC.title}> "open <urn:graph:8> .\n']
    first.write_text("".join(lines))
    second.write_text("".join(book(7, "<urn:graph:7>")).replace("Book 7", "Seventh"))
    tally = loaded(store, context, first, second)
    assert tally.counts == {"added": 9, "updated": 1, "skipped": 1}
    assert "a.nq, line 31" in tally.problems[0]
    assert list(held(store, context)) == [*(f"Book {n}" for n in range(7)), "Seventh", "Book 8"]
    with store.read(SYSTEM) as tx:
        assert [each.subject for each in relations.incoming(tx, reading.get(tx, new, shelf.id))] == [
            "urn:book:8"
        ]


def test_a_context_that_is_closed_during_a_load_gets_no_public_entries(store, tmp_path, monkeypatch):
    context, prepare = new_context(store), workers._prepare

    def prepare_and_close(*arguments):
        ready = prepare(*arguments)
        with store.write() as tx:
            sharing.set_acl(tx, reading.get_context(tx, context), Acl(admin=["_admin"]))
        return ready

    monkeypatch.setattr(workers, "_prepare", prepare_and_close)
    (tmp_path / "a.nq").write_text("".join(book(1, "<urn:g>")))
    loaded(store, context, tmp_path / "a.nq")
    assert not held(store, context)["Book 1"].ever_public


@pytest.mark.parametrize("name", ["all.nq", "all.trig"])
def test_a_graph_too_large_to_be_a_record_is_cut_into_records(tmp_path, name):
    if name.endswith(".nq"):
        text = "".join(line for n in range(3) for line in book(n, "<urn:all>"))
    else:
        books = (f'<urn:book:{n}> <{DC.title}> "Book {n}"; <{DC.creator}> [ a <urn:P> ] .' for n in range(3))
        text = f"<urn:all> {{ {' '.join(books)} }}"
    (tmp_path / name).write_text(text)
    with open_registry(tmp_path / "data", max_entry_triples=8) as store:
        context = new_context(store)
        assert loaded(store, context, tmp_path / name).counts == {"added": 3}
        assert loaded(store, context, tmp_path / name).counts == {"unchanged": 3}


def test_drafting_holds_no_snapshot_that_would_make_the_log_grow(store, tmp_path, monkeypatch):
    context, draft, seen = new_context(store), bulk_insert.draft, []

    def write_and_draft(tx, *arguments):
        seen.append(reading.find(tx, "_contexts", new_context(store)))
        return draft(tx, *arguments)

    monkeypatch.setattr(bulk_insert, "draft", write_and_draft)
    (tmp_path / "a.nq").write_text("".join(book(1, "<urn:g>")))
    assert loaded(store, context, tmp_path / "a.nq").counts == {"added": 1}
    assert seen[0] is not None
