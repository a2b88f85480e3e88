"""Gathers terms, with the terms that they depend on, from across schemas into one document."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sqlalchemy import Connection

from registry_server.catalogue import terms
from registry_server.catalogue.terms import Term
from vocab.model import Class, Document, Element, ElementSet, Item, Scheme, Value, embedded_terms
from vocab.model.links import key_of, links_of
from vocab.model.mapping import TRUE
from vocab.rdf.namespaces import OWL

#: The kinds that mean something only inside their own document, with what that borrows.
PROFILE_KINDS = ("profile", "shape", "group", "usage")

IRI = "urn:scart:excerpt"
_WITHDRAWN = (
    (OWL.deprecated, TRUE),
    ("http://www.w3.org/ns/adms#status", "http://purl.org/adms/status/Withdrawn"),
)
_NARROWER: Sequence[tuple[type[Item], str]] = ((Element, "refines"), (Class, "parents"))


def excerpt(connection: Connection, iris: Sequence[str], document_of: Callable[[Term], Document]) -> Document:
    """See `vocab.model.embedded_terms.excerpt`. IRIs that are not registered are passed over."""
    named = terms.find(connection, iris)
    loose = [term for term in named if term.item.kind not in PROFILE_KINDS]
    result = embedded_terms.excerpt(_gather(connection, loose), iris)
    parts = [term for term in named if term.item.kind in PROFILE_KINDS]
    for term in parts:
        source = document_of(term)
        piece = embedded_terms.excerpt(source, [term.item.iri])
        if len(named) == 1:
            result = piece
            break
        result.put(*(item for item in piece if not item.borrowed or not result.get(type(item), item.iri)))
        result.extra.merge(piece.extra)
    for term in named:
        if term.withdrawn_in:
            mark_withdrawn(result, term.item.iri)
    return result


def mark_withdrawn(document: Document, iri: str) -> None:
    document.extra.update((iri, predicate, value) for predicate, value in _WITHDRAWN)


def _gather(connection: Connection, named: Sequence[Term]) -> Document:
    """At least all that an excerpt of these needs, in a few queries for each step away from them."""
    document = Document(IRI, named[0].agency if named else None)
    waiting = list(named)
    for term in named:
        if isinstance(term.item, ElementSet):
            waiting += _current_members(connection, term, Element) + _current_members(connection, term, Class)
    for kind, field in _NARROWER:
        seen = level = {term.item.iri for term in waiting if isinstance(term.item, kind)}
        while level:
            narrower = terms.pointing_at(connection, level, field, kind)
            waiting += narrower
            level = {term.item.iri for term in narrower} - seen
            seen = seen | level
    while waiting:
        fresh = {key_of(term.item): term for term in waiting if not document.get(*key_of(term.item))}
        document.put(*(term.item for term in fresh.values()))
        wanted = {(link.target, iri) for term in fresh.values() for link, iri in links_of(term.item)}
        lacking = {key for key in wanted if not document.get(*key)}
        waiting = [
            term
            for term in terms.find(connection, {iri for _, iri in lacking})
            # A link does not bring back a value that its scheme has dropped.
            if key_of(term.item) in lacking and not (term.withdrawn_in and isinstance(term.item, Value))
        ]
        for term in fresh.values():
            if isinstance(term.item, Scheme) and term.item.indexed_values is None:
                waiting += _current_members(connection, term, Value)
    return document


def _current_members(connection: Connection, whole: Term, kind: type[Item]) -> list[Term]:
    return [term for term in terms.members(connection, whole, kind)[1] if not term.withdrawn_in]
