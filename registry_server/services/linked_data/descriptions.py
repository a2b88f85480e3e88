"""Describes a thing from all the entries that are about it or link to it."""

from __future__ import annotations

from urllib.parse import urlencode

from registry_server.addresses import Addresses
from registry_server.database.tables.store import entries
from registry_server.errors import NotFoundError
from registry_server.services.linked_data import publication
from registry_server.store.editing import provenance
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.search import field_types
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF, PROV
from vocab.rdf.terms import is_blank
from vocab.wording import quoted

#: Of the entries that describe a thing, and of those that link to it.
_MOST = 200


def data_url(addresses: Addresses, iri: str) -> str:
    return f"{addresses.site}data?{urlencode({'iri': iri})}"


def describing(tx: Transaction, iri: str) -> list[Entry]:
    """The entries of this resource whose metadata the principal may read, the oldest first."""
    found = (
        reading.where(tx, entries.c.resource == tx.addresses.relative(iri), limit=_MOST)
        if iri.isprintable()
        else []
    )
    if not found:
        raise NotFoundError(f"Nothing that you may read here describes {quoted(iri, 200)}.")
    return found


def description(tx: Transaction, iri: str) -> Graph:
    """What the principal may read of a thing, where that is from, and the statements that point at it."""
    document = data_url(tx.addresses, iri)
    graph = Graph([(document, FOAF.primaryTopic, iri)])
    for entry in describing(tx, iri):
        graph.merge(reading.merged(tx, entry))
        for each in provenance.sets_of(tx, entry):
            if each.about is None:
                graph.merge(each.graph)
        graph.add(document, PROV.wasDerivedFrom, entry.uri)
        if entry.public and (licence := publication.licence_of(tx, entry.context)):
            graph.add(entry.uri, DCTERMS.license, licence)
    for entry in reading.where(tx, field_types.pointing_at(tx, iri), limit=_MOST):
        graph.update(each for each in reading.merged(tx, entry) if each[2] == iri and not is_blank(each[0]))
    return graph
