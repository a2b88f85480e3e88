import pytest

from registry_server.catalogue import Catalogue
from registry_server.errors import NonconformingError
from registry_server.services.bulk import loader
from registry_server.store.access import ADMIN, GUEST_ID, Acl
from registry_server.store.conformance import validate_entry
from registry_server.store.conformance.rules import Criterion, Policy, Rule, Rules, put_rules
from registry_server.store.editing import creating, deleting, sharing, trash, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import EntryType
from tests.helpers.contexts import graph, turtle
from tests.helpers.schemas import new_agency, profile
from tests.helpers.servers import open_registry
from vocab.rdf.namespaces import DCTERMS
from vocab.records.inputs import RecordReader


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("unique")) as opened:
        yield opened


@pytest.fixture(scope="module")
def portfolio(store):
    document = profile(new_agency(), {"element": DCTERMS.identifier, "is_unique": True})
    url = Catalogue.of(store).publish(document, ADMIN).url
    rule = Rule(aspect=Criterion.RDF_TYPE, match="urn:ex:Book", profile=url)

    def make(policy=Policy.WARN):
        with store.write() as tx:
            id = creating.create_context(tx).id
            put_rules(tx, id, Rules(policy, (rule,)))
        return id

    return make


def book(name, identifier, kind="Book"):
    return f'ex:{name} a ex:{kind} ; dcterms:title "Book {name}" ; dcterms:identifier "{identifier}" .'


def add(store, context, name, identifier, kind="Book", **options):
    options |= {"entry_type": EntryType.LINK, "resource": f"urn:ex:{name}"}
    metadata = graph(book(name, identifier, kind))
    return store.perform(ADMIN, lambda tx: creating.create(tx, context, metadata=metadata, **options))


def said(store, context, name):
    with store.read(ADMIN) as tx:
        report = validate_entry.report_of(tx, reading.by_resource(tx, f"urn:ex:{name}", context)[0])
    return " ".join([*(each.message for each in report.findings), *report.not_run])


def test_a_finding_comes_and_goes_with_the_entry_that_shares_the_value(store, portfolio):
    books = portfolio()
    add(store, portfolio(), "elsewhere", 1)
    add(store, books, "review", 1, "Review")
    first = add(store, books, "a", 1)
    add(store, books, "b", 1)
    assert said(store, books, "a") == ""
    assert '"1" must be unique, and the entry "Book a" has it too.' in said(store, books, "b")
    store.perform(ADMIN, lambda tx: deleting.delete(tx, first))
    assert said(store, books, "b") == ""
    store.perform(ADMIN, lambda tx: trash.restore(tx, books, first.id))
    assert '"Book b" has it too' in said(store, books, "a")
    other = add(store, books, "c", 2)
    add(store, books, "d", 2)
    store.perform(ADMIN, lambda tx: writing.put_metadata(tx, other, graph(book("c", 3))))
    assert said(store, books, "d") == ""


def test_an_enforcing_portfolio_refuses_the_second_and_lets_the_first_be_edited(store, portfolio):
    books = portfolio(Policy.ENFORCE)
    first = add(store, books, "a", 1)
    with pytest.raises(NonconformingError, match="must be unique"):
        add(store, books, "b", 1)
    store.perform(ADMIN, lambda tx: writing.put_metadata(tx, first, graph(book("a", 1) + "ex:a ex:p 1 .")))


def test_an_entry_with_other_readers_is_not_named(store, portfolio):
    books = portfolio()
    add(store, books, "a", 1, acl=Acl(admin=[ADMIN.id]))
    add(store, books, "b", 1)
    assert "and another entry of this portfolio has it too" in said(store, books, "b")


@pytest.mark.parametrize(
    ("name", "acl"), [("a", Acl(admin=[ADMIN.id])), ("b", Acl(read=[GUEST_ID]))], ids=["hidden", "shown"]
)
def test_nor_is_it_once_either_is_shared_by_itself(store, portfolio, name, acl):
    books = portfolio()
    added = {each: add(store, books, each, 1) for each in "ab"}
    store.perform(ADMIN, lambda tx: sharing.set_acl(tx, added[name], acl))
    assert "and another entry of this portfolio has it too" in said(store, books, "b")
    assert said(store, books, "a") == ""


def test_a_load_compares_its_records_with_each_other(store, portfolio, tmp_path):
    books = portfolio()
    (tmp_path / "books.ttl").write_bytes(turtle(book("a", 1) + book("b", 1) + book("c", 2)))
    loader.load(store, books, [str(tmp_path / "books.ttl")], RecordReader())
    assert ["must be unique" in said(store, books, name) for name in "abc"] == [False, True, False]
