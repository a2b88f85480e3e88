import pytest

from registry_server.errors import NotFoundError
from registry_server.services.linked_data.enrichment import Enricher, Progress
from registry_server.store.access import SYSTEM
from registry_server.store.editing import provenance, writing
from registry_server.store.entries import reading
from tests.helpers.harvesting import PLACES, add_link, new_context, publish_map_schema
from tests.helpers.servers import open_registry
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, PROV
from vocab.rdf.terms import Literal


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("data")) as opened:
        publish_map_schema(opened)
        yield opened


def enrich(store, context, *fields):
    return Enricher(store, PLACES, fields).run(SYSTEM, context, Progress(), lambda tx, made: None)


def sets_of(store, entry):
    with store.read() as tx:
        return provenance.sets_of(tx, entry)


@pytest.mark.parametrize(
    ("predicate", "text", "fields", "links"),
    [
        (DCTERMS.spatial, Literal(" GÖTEBORG "), (), 1),
        (DC.coverage, Literal("Gothenburg", "en-GB"), ("places",), 1),
        (DC.subject, Literal("Gothenburg"), ("places",), 0),
        (DC.subject, Literal("Gothenburg"), ("subjects",), 1),
        (DCTERMS.spatial, Literal("Gothenburg", "de"), (), 0),
        (DCTERMS.spatial, Literal("Near Gothenburg"), (), 0),
        (DC.publisher, Literal("Gothenburg"), (), 0),
    ],
)
def test_only_a_whole_label_in_the_right_field_and_language_is_linked(store, predicate, text, fields, links):
    context = new_context(store)
    with store.write() as tx:
        add_link(tx, context, "Harbour", [(predicate, text)])
    assert enrich(store, context, *fields).links == links


def test_links_have_a_graph_of_their_own_with_provenance_and_follow_the_metadata(store):
    context = new_context(store)
    with store.write() as tx:
        entry = add_link(
            tx, context, "Ports", [(DCTERMS.spatial, Literal(name)) for name in ("Göteborg", "Newport")]
        )
    assert enrich(store, context).ambiguous == ["Newport"]
    links, origin = before = sets_of(store, entry)
    assert list(links.graph.objects(entry.resource, DCTERMS.spatial)) == [f"{PLACES}/0"]
    assert (links.about, origin.about) == (None, links.uri)
    assert {(links.uri, DCTERMS.source, PLACES), (links.uri, PROV.wasDerivedFrom, entry.metadata_uri)} <= set(
        origin.graph
    )
    enrich(store, context)
    assert sets_of(store, entry) == before
    with store.write() as tx:
        assert reading.by_key(tx, entry.key).packed_metadata == entry.packed_metadata
        writing.put_metadata(tx, entry, Graph())
    enrich(store, context)
    assert sets_of(store, entry) == []


def test_an_unknown_scheme_is_named(store):
    with pytest.raises(NotFoundError, match="urn:nowhere"):
        Enricher(store, "urn:nowhere")
