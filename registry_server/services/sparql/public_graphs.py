"""What of each entry goes into the copy: the graphs that guests may read, and nothing else."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator
from urllib.parse import quote

import pyoxigraph as ox

from registry_server.store import entry_information
from registry_server.store.access import Right
from registry_server.store.editing import provenance
from registry_server.store.entries import reading
from registry_server.store.entries.model import HOLDS_GRAPH, Entry
from registry_server.store.transaction import Transaction
from vocab.rdf.namespaces import RDF, SCART
from vocab.rdf.terms import Literal, Term, Triple
from vocab.xml.oai.origins import DCPROV

#: In an entry's own graph, this leads to each of its named sets, by which they are found and removed again.
HAS_SET = SCART.descriptionSet


def graphs_of(tx: Transaction, entry: Entry) -> dict[str, Iterable[Triple]]:
    assert tx.principal.is_guest
    graphs: dict[str, Iterable[Triple]] = {}
    if tx.may(Right.READ_METADATA, entry):
        sets = provenance.sets_of(tx, entry)
        graphs[entry.uri] = [
            *entry_information.statements(tx, entry, revisions=False),
            *((entry.uri, HAS_SET, each.uri) for each in sets),
        ]
        graphs[entry.metadata_uri] = tx.addresses.triples(entry.packed_metadata)
        graphs[entry.cached_uri] = tx.addresses.triples(entry.packed_cached)
        for each in sets:
            kind = DCPROV.AnnotationSet if each.about else DCPROV.DescriptionSet
            graphs[each.uri] = [*each.graph, (each.uri, RDF.type, kind)]
    if entry.holds(*HOLDS_GRAPH) and tx.may(Right.READ_RESOURCE, entry):
        graphs[entry.resource] = reading.graph(tx, entry)
    return graphs


def quads_of(tx: Transaction, entry: Entry) -> Iterator[ox.Quad]:
    """A statement that SPARQL could not spell, even with its IRIs percent-encoded, is left out."""
    for number, (name, triples) in enumerate(graphs_of(tx, entry).items()):
        graph, scope = ox.NamedNode(name), f"e{entry.key}g{number}x"
        for subject, predicate, value in triples:
            with contextlib.suppress(ValueError):
                yield ox.Quad(_node(subject, scope), _iri(predicate), _term(value, scope), graph)


def _iri(text: str) -> ox.NamedNode:
    try:
        return ox.NamedNode(text)
    except ValueError:
        return ox.NamedNode(quote(text, safe="%/:?#@!$&'()*+,;="))


def _node(node: str, scope: str) -> ox.NamedNode | ox.BlankNode:
    return ox.BlankNode(scope + node[2:].encode().hex()) if node.startswith("_:") else _iri(node)


def _term(term: Term, scope: str) -> ox.NamedNode | ox.BlankNode | ox.Literal:
    if not isinstance(term, Literal):
        return _node(term, scope)
    if term.language:
        return ox.Literal(term.text, language=term.language)
    return ox.Literal(term.text, datatype=_iri(term.datatype)) if term.datatype else ox.Literal(term.text)
