"""A search that counts and sorts only its newest hits."""

import pytest

from registry_server.store.access import GUEST, GUEST_ID, SYSTEM, Acl
from registry_server.store.editing import creating, writing
from registry_server.store.search.query import search, search_words
from tests.helpers.servers import open_registry
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Of 60 entries, the oldest 20 are public. Every seventh is an atlas, and the others are maps."""
    with open_registry(tmp_path_factory.mktemp("newest")) as store:
        with store.write() as tx:
            public, private = (
                creating.create_context(tx, acl=Acl(read=[GUEST_ID], rread=[GUEST_ID])),
                creating.create_context(tx),
            )
            for number in range(60):
                entry = creating.create(tx, (public if number < 20 else private).id, id=f"e{number}")
                title = Literal("Map" if number % 7 else "Atlas")
                writing.put_metadata(tx, entry, Graph([(entry.resource, DCTERMS.title, title)]))
        yield store


@pytest.mark.parametrize("principal", [SYSTEM, GUEST])
@pytest.mark.parametrize("query", ["map", "atlas", "title:atl OR title:map", "-atlas AND title:*", "globe"])
@pytest.mark.parametrize("most", [1, 2, 5, 100])
def test_they_are_the_last_of_all_the_hits(store, principal, query, most):
    with store.read(principal) as tx:
        every = sorted(entry.key for entry in search(tx, query, limit=100).entries)
        found = search(tx, query, limit=100, most=most)
    assert sorted(entry.key for entry in found.entries) == every[-most:]
    assert found.total == len(every[-most:])


def test_typed_words_find_parts_of_words_unless_whole_ones_fill_the_count(store):
    with store.read() as tx:
        totals = [search_words(tx, typed, limit=5, offset=0, most=4).total for typed in ("map", "ma", "atl")]
    assert totals == [4, 4, 3]
