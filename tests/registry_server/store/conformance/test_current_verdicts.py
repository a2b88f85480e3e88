import pytest

from registry_server.app.assembly import job_runner
from registry_server.catalogue import Catalogue
from registry_server.commands.options import open_registry as open_for_command
from registry_server.services.bulk import loader
from registry_server.services.startup import record_base_url
from registry_server.store.access import ADMIN
from registry_server.store.conformance.rules import Criterion, Rule, Rules, put_rules
from registry_server.store.editing import creating, deleting, trash, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import EntryType
from tests.helpers.contexts import graph, turtle
from tests.helpers.schemas import new_agency, profile
from tests.helpers.servers import open_registry
from vocab.model import Class
from vocab.rdf.namespaces import DCTERMS
from vocab.records.inputs import RecordReader

BOOK = "a ex:Book ; dcterms:creator ex:ann"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("verdicts")) as opened:
        yield opened


@pytest.fixture
def books(store):
    """A context whose books need a person for their author."""
    document = profile(new_agency(), {"element": DCTERMS.creator, "classes": ("urn:ex:Person",)})
    document.put(Class(iri="urn:ex:Person", borrowed=True))
    rule = Rule(
        aspect=Criterion.RDF_TYPE,
        match="urn:ex:Book",
        profile=Catalogue.of(store).publish(document, ADMIN).url,
    )
    with store.write() as tx:
        id = creating.create_context(tx).id
        put_rules(tx, id, Rules(rules=(rule,)))
    return id


def add(store, context, name, said):
    options = {
        "entry_type": EntryType.LINK,
        "resource": f"urn:ex:{name}",
        "metadata": graph(f"ex:{name} {said} ."),
    }
    return store.perform(ADMIN, lambda tx: creating.create(tx, context, **options))


def verdicts(store, context, *names):
    with store.read(ADMIN) as tx:
        return [reading.by_resource(tx, f"urn:ex:{name}", context)[0].conformance for name in names]


def test_a_verdict_follows_the_linked_entry_as_it_comes_changes_and_goes(store, books):
    add(store, books, "book", BOOK)
    assert verdicts(store, books, "book") == ["invalid"]
    ann = add(store, books, "ann", "a ex:Person")
    assert verdicts(store, books, "book") == ["valid"]
    for change, verdict in (
        (lambda tx: deleting.delete(tx, ann), "invalid"),
        (lambda tx: trash.restore(tx, books, ann.id), "valid"),
        (lambda tx: writing.put_metadata(tx, ann, graph("ex:ann a ex:Ship .")), "invalid"),
    ):
        store.perform(ADMIN, change)
        assert verdicts(store, books, "book") == [verdict]


def test_those_that_one_write_cannot_judge_again_have_no_verdict_until_the_job_has(store, books, monkeypatch):
    monkeypatch.setattr(writing, "MOST_RECHECKED", 1)
    ann = add(store, books, "ann", "a ex:Person")
    for name in "abc":
        add(store, books, name, BOOK)
    store.perform(ADMIN, lambda tx: deleting.delete(tx, ann))
    assert sorted(verdicts(store, books, *"abc")) == ["invalid", "unchecked", "unchecked"]
    job_runner(store).drain()
    assert verdicts(store, books, *"abc") == ["invalid"] * 3


def test_a_load_judges_a_link_by_an_entry_that_comes_later(store, books, tmp_path):
    for name, said in (("book", BOOK), ("ann", "a ex:Person")):
        (tmp_path / f"{name}.ttl").write_bytes(turtle(f"ex:{name} {said} ."))
    loader.load(store, books, [str(tmp_path / f"{name}.ttl") for name in ("book", "ann")], RecordReader())
    assert verdicts(store, books, "book") == ["valid"]


def test_commands_take_the_served_base_url_and_a_new_one_renews_verdicts(store, books):
    site, data, database = "https://registry.example/", store.settings.data, store.settings.database
    with store.write() as tx:
        person = graph(f"<{tx.addresses.of(books, 'resource', 'ann')}> a ex:Person .")
        creating.create(tx, books, id="ann", metadata=person)
    add(store, books, "book", f"a ex:Book ; dcterms:creator <{site}store/{books}/resource/ann>")
    assert verdicts(store, books, "book") == ["invalid"]
    with open_registry(data, database=database, base_url=site) as served:
        record_base_url(served)
        job_runner(served).drain()
    assert verdicts(store, books, "book") == ["valid"]
    with open_for_command(data, database) as opened:
        assert opened.addresses.site == site
