"""A scheme too large to copy: published from a stream, referred to by profiles, and looked up."""

import gzip
from dataclasses import replace

import pytest
from sqlalchemy import func, select

from registry_server.catalogue import Catalogue, large_schemes, lifecycle
from registry_server.catalogue.large_scheme_reader import LargeSchemeReader
from registry_server.catalogue.versions import Status
from registry_server.database.tables.catalogue import values
from registry_server.errors import NonconformingError
from registry_server.store.access import ADMIN, SYSTEM
from registry_server.store.conformance.rules import Policy, Rule, Rules, put_rules
from registry_server.store.editing import creating, writing
from registry_server.store.entries import reading
from scart_desktop.registries.personal import PersonalRegistry
from scart_desktop.registries.remote import RemoteRegistry
from tests.helpers import schemas
from tests.helpers.contexts import eventually, ok
from tests.helpers.large_schemes import concept
from tests.helpers.postgresql import free_port
from tests.helpers.servers import Server
from vocab.comparison import compare
from vocab.comparison.differences import Risk
from vocab.comparison.impact import impact_on_files
from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.findings import Verdict
from vocab.formats.large_schemes import is_large_scheme
from vocab.formats.schemas import read_schema
from vocab.model import NodeKind, Scheme, Value
from vocab.model.embedded_terms import borrow
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, RDF, SKOS
from vocab.rdf.terms import Literal
from vocab.registry import RegistryError, UploadMetadata
from vocab.schemes.lookup import ChainedLookup
from vocab.validation.validator import Validator

HEADINGS = """
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix : <SCHEME/> .
:science a skos:Concept ; skos:prefLabel "Science"@en-GB ; skos:narrower :fiction ;
    skos:closeMatch <https://other.example.org/1> .
:history a skos:Concept ; skos:prefLabel "History of science"@en ; skos:definition "What was."@en .
:fiction a skos:Concept ; xl:prefLabel [ xl:literalForm "Science fiction"@en ] .
:ecole a skos:Concept ; skos:prefLabel "École"@fr ; skos:notation "E1" .
<https://other.example.org/1> a skos:Concept ; skos:prefLabel "Wissenschaft"@de .
:science skos:altLabel "Natural science"@en .
<SCHEME> a skos:ConceptScheme ; skos:prefLabel "Headings"@en .
"""
NAMING = UploadMetadata()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("large"), max_body_bytes=50_000) as server:
        yield server


class Published:
    def __init__(self, server, folder):
        self.agency = schemas.new_agency()
        self.iri, self.file = self.agency.iri + "headings", folder / "Subject headings.ttl"
        self.registry = RemoteRegistry(server.url, server.admin.token)
        self.text = HEADINGS.replace("SCHEME", self.iri)
        self.publication = self.publish(self.text)
        usage = {"element": DCTERMS.subject, "schemes": (self.iri,), "node_kind": NodeKind.IRI}
        self.profile = schemas.profile(self.agency, usage)
        self.profile.apply(borrow(self.profile, self.registry.excerpt([self.iri])))

    def publish(self, text):
        self.file.write_text(text, encoding="utf-8")
        return self.registry.publish_large(self.file, NAMING)[0]

    def offered(self, typed):
        return [value.label.best() for value in self.registry.values_matching(self.iri, typed, 20)]

    def record(self, *names):
        return Graph(("urn:x:book", DCTERMS.subject, f"{self.iri}/{name}") for name in names)


@pytest.fixture(scope="module")
def headings(server, tmp_path_factory):
    return Published(server, tmp_path_factory.mktemp("headings"))


@pytest.fixture
def own(server, tmp_path):
    return Published(server, tmp_path)


def streamed(path):
    reading = LargeSchemeReader(path, path.name)
    return {value.iri: value for value in reading.values()}, reading.schema()


def test_streaming_reads_the_values_that_the_ordinary_reader_does(headings):
    found, loaded = streamed(headings.file)
    ordinary = read_schema(Source("a.ttl", headings.text.encode())).document
    assert list(found.values()) == ordinary.own(Value)
    assert (loaded.document.iri, loaded.document.agency) == (ordinary.iri, ordinary.agency)


@pytest.mark.parametrize("name", ["eu-frequency.rdf", "lcsh-one-heading.rdf"])
def test_and_so_it_does_in_real_files(corpus, name):
    path = corpus.parent / "samples" / "schemes" / name
    ordinary = read_schema(Source(name, path.read_bytes())).document
    for ours, theirs in zip(streamed(path)[0].values(), ordinary.own(Value), strict=True):
        assert replace(ours, synonyms=theirs.synonyms) == theirs
        assert set(ours.synonyms) >= set(theirs.synonyms)


def test_a_fault_is_told_with_its_line_and_a_file_cut_short_is_refused(tmp_path):
    (broken := tmp_path / "a.ttl").write_text(HEADINGS.replace("SCHEME", "urn:x:s") + "oops .", "utf-8")
    with pytest.raises(InputError, match=r"a\.ttl.*13"):
        streamed(broken)
    (short := tmp_path / "a.nt.gz").write_bytes(gzip.compress(concept("urn:x:s", 1).encode())[:-9])
    with pytest.raises(InputError, match="to the end"):
        streamed(short)


@pytest.mark.parametrize(
    ("prolog", "body"),
    [("", "<Map><p>" * 30_000), ('<!DOCTYPE r [<!ENTITY a "a"><!ENTITY b "&a;&a;">]>', "")],
    ids=["nesting", "entities"],
)
def test_streamed_xml_has_limits_too(tmp_path, prolog, body):
    (file := tmp_path / "a.rdf").write_text(f'{prolog}<r:RDF xmlns:r="{RDF}" xmlns="urn:ex:">{body}')
    with pytest.raises(LimitError, match="past the limit"):
        streamed(file)
    assert not is_large_scheme(file)


def test_long_xml_is_streamed_whole(tmp_path):
    concept = '<Concept r:about="urn:x:{0}"><prefLabel>N{0}</prefLabel></Concept>'
    body = '<ConceptScheme r:about="urn:x:s"/>' + "".join(map(concept.format, range(3000)))
    (file := tmp_path / "a.rdf").write_text(f'<r:RDF xmlns:r="{RDF}" xmlns="{SKOS}">{body}</r:RDF>')
    assert len(streamed(file)[0]) == 3000


def test_a_file_is_large_by_its_concepts(tmp_path, monkeypatch):
    (file := tmp_path / "a.nt").write_text("".join(concept("urn:x:s", n) for n in range(200)))
    assert not is_large_scheme(file)
    monkeypatch.setattr("vocab.formats.large_schemes.MOST_COPIED", 199)
    assert is_large_scheme(file)


def test_type_ahead_offers_the_name_then_its_continuations_then_the_rest(headings):
    assert headings.offered("science") == ["Science", "Science fiction", "History of science"]
    assert headings.offered("natural sc") == ["Science"]
    assert headings.offered("ecol") == headings.offered("E1") == ["École"]
    assert headings.offered("wissenschaft") == headings.offered('"*') == []
    assert headings.registry.values_matching("urn:x:other", "science", 20) is None


def test_a_profile_refers_to_it_and_its_form_asks_the_index(headings, server):
    assert not headings.profile.all(Value)
    assert headings.profile.get(Scheme, headings.iri).indexed_values == 4
    url = headings.registry.publish(headings.profile).version_url
    asked = {"profile": url, "usage": headings.agency.iri + "books/usage0", "q": "hist"}
    [choice] = ok(server.guest.get("api/forms/choices", params=asked)).json()
    assert choice["label"] == "History of science"
    record = f"<urn:x:book> <{DCTERMS.subject}> <{headings.iri}/science>, <{headings.iri}/magic> ."
    report = ok(server.guest.post("api/validate", record, params={"profile": url, "name": "a.ttl"})).json()
    assert ([each["value"] for each in report["findings"]], report["not_run"]) == (
        [f"{headings.iri}/magic"],
        [],
    )


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_a_check_looks_values_up_and_suggests_the_one_that_a_synonym_names(headings, engine):
    record = headings.record("science", "magic")
    record.add("urn:x:book", DCTERMS.subject, Literal("natural science"))
    report = Validator(headings.profile, engine=engine, lookup=headings.registry).validate(record)
    assert {each.value: each.suggestion for each in report.findings if each.rule == "scheme"} == {
        f"{headings.iri}/magic": None,
        Literal("natural science"): f"{headings.iri}/science",
    }
    assert report.not_run == []


def test_a_check_that_cannot_reach_the_index_says_so(headings, tmp_path):
    away, personal = RemoteRegistry(f"http://127.0.0.1:{free_port()}"), PersonalRegistry(tmp_path / "none")
    for lookup, cause in (
        (None, "only a registry"),
        (away, "could not be reached"),
        (personal, "not published"),
    ):
        report = Validator(headings.profile, lookup=lookup).validate(headings.record("magic"))
        [sentence] = report.not_run
        assert "not checked against Headings" in sentence
        assert cause in sentence
        assert replace(report, strict=True).verdict is Verdict.INVALID
    lookup = ChainedLookup([personal, away, headings.registry])
    assert Validator(headings.profile, lookup=lookup).validate(headings.record("magic")).findings


def test_its_pages_list_its_values_and_give_its_file(headings, server):
    page = ok(server.guest.get("term", params={"iri": headings.iri})).text
    assert page.index("École") < page.index("History of science") < page.index("Science fiction")
    assert "What was." in ok(server.guest.get("term", params={"iri": headings.iri + "/history"})).text
    found = ok(server.guest.get("api/search", params={"within": headings.iri, "q": "fict"})).json()
    assert [hit["label"] for hit in found["hits"]] == ["Science fiction"]
    url = Catalogue.of(server.store).file_of(headings.profile.get(Scheme, headings.iri))
    assert url in page
    assert gzip.decompress(ok(server.guest.get(url)).content).decode() == headings.text


def rows(server):
    with server.store.read() as tx:
        return tx.connection.scalar(select(func.count()).select_from(values))


def test_a_new_version_replaces_the_values_and_entries_are_checked_again(own, server):
    url, before = own.registry.publish(own.profile).version_url, rows(server)
    with server.store.write() as tx:
        context = creating.create_context(tx)
        put_rules(tx, context.id, Rules(Policy.ENFORCE, (Rule(profile=url),)))
        entry = creating.create(tx, context.id, metadata=Graph())

    def about(name):
        return Graph([(entry.resource, DCTERMS.subject, f"{own.iri}/{name}")])

    def conformance():
        with server.store.read(SYSTEM) as tx:
            return reading.by_key(tx, entry.key).conformance

    with pytest.raises(NonconformingError), server.store.write() as tx:
        writing.put_metadata(tx, entry, about("magic"))
    server.store.perform(SYSTEM, lambda tx: writing.put_metadata(tx, entry, about("history")))
    assert not own.publish(own.text).created
    assert own.publish(own.text.replace(":history", ":past")).version == 2
    assert rows(server) == before
    eventually(lambda: conformance() == "invalid")
    catalogue = Catalogue.of(server.store)
    old, new = (catalogue.document(catalogue.require(f"{own.publication.url}/{n}")) for n in (1, 2))
    assert [each.risk for each in compare(old, new).changes] == [Risk.MAY_BREAK]


def test_an_interrupted_publication_changes_nothing_and_the_next_clears_up(own, server, monkeypatch):
    before, changed = rows(server), own.text.replace("Science fiction", "Scientism")
    own.file.write_text(changed, encoding="utf-8")
    monkeypatch.setattr(large_schemes, "_receive", lambda *_: 1 / 0)
    with (
        large_schemes.read(server.store, own.file, "a", NAMING, ADMIN) as large,
        pytest.raises(ZeroDivisionError),
    ):
        large_schemes.publish(server.store, large, ADMIN)
    assert own.offered("scient") == []
    own.publish(changed)
    assert (own.offered("scient"), rows(server)) == (["Scientism"], before)


def test_checks_go_on_after_a_withdrawal_and_a_rebuild_of_the_catalogue(own, server):
    catalogue = Catalogue.of(server.store)
    lifecycle.set_status(catalogue, ADMIN, own.publication.url, Status.WITHDRAWN)
    catalogue.reindex()
    assert own.offered("ecole") == ["École"]


def test_it_may_be_larger_than_a_request_but_only_its_agency_may_publish_it(own, server):
    many = "".join(concept(own.iri, number) for number in range(100))
    sent = {"data": many, "params": {"name": "a.nt"}}
    assert server.guest.post("api/large-schemes", **sent).status_code == 401
    assert server.add_user().post("api/large-schemes", **sent).status_code == 403
    assert (
        ok(server.admin.post("api/large-schemes/preview", **sent)).json()["contents"][0]["size"]
        == "100 values"
    )
    own.file = own.file.with_suffix(".json")
    with pytest.raises(RegistryError, match="must end in"):
        own.publish("{}")


def test_trying_a_new_version_on_files_says_that_the_scheme_was_not_checked(headings):
    record = Source("a.ttl", f"<urn:x:book> <{DCTERMS.subject}> <urn:x:magic> .".encode())
    [note] = impact_on_files(headings.profile, headings.profile, [record]).notes
    assert "not checked against Headings" in note
