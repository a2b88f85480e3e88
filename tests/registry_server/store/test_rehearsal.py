"""What is worked out before a write's turn is used only if it still holds."""

import pytest

from registry_server.catalogue import Catalogue
from registry_server.errors import NonconformingError
from registry_server.store.access import ADMIN, SYSTEM
from registry_server.store.conformance.rules import Policy, Rule, Rules, put_rules
from registry_server.store.editing import creating, writing
from registry_server.store.search.query import search
from tests.helpers import schemas
from tests.helpers.servers import open_registry
from vocab.model import Obligation
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal


def test_rules_that_change_meanwhile_are_enforced_and_the_rest_is_indexed(tmp_path):
    def enforce(element):
        profile = schemas.profile(
            schemas.new_agency(), {"element": element, "obligation": Obligation.MANDATORY}
        )
        url = Catalogue.of(store).publish(profile, ADMIN).version_url
        with store.write() as tx:
            put_rules(tx, context.id, Rules(Policy.ENFORCE, (Rule(profile=url),)))

    def put(rehearsal=None):
        return store.perform(SYSTEM, lambda tx: writing.put_metadata(tx, entry, graph, rehearsal=rehearsal))

    with open_registry(tmp_path) as store:
        with store.write() as tx:
            context = creating.create_context(tx)
            entry = creating.create(tx, context.id)
        graph = Graph([(entry.resource, DCTERMS.title, Literal("Atlas"))])
        enforce(DCTERMS.title)
        put()
        graph = Graph([(entry.resource, DCTERMS.title, Literal("Globe"))])
        with store.read(SYSTEM) as tx:
            rehearsal = writing.rehearse(tx, entry, graph)
        assert put(rehearsal).conformance == "valid"
        with store.read(SYSTEM) as tx:
            assert [search(tx, word).total for word in ("atlas", "globe")] == [0, 1]
        enforce(DCTERMS.creator)
        with pytest.raises(NonconformingError):
            put(rehearsal)
