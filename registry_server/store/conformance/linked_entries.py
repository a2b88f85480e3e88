"""Checks a link to another entry by the class that the linked entry itself states."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction
from vocab.findings import Finding
from vocab.model import Document, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Term, is_iri
from vocab.shacl.hierarchy import Hierarchy

#: Each is a query or two, and a record may hold thousands of links.
_MOST_LOOKUPS = 200


def unanswered(
    tx: Transaction, context: str, document: Document, findings: Iterable[Finding]
) -> list[Finding]:
    """Without those that ask a link for a class which a readable entry of the context gives it."""
    known: dict[str, set[Term]] = {}
    hierarchy = cache(lambda: Hierarchy(document))

    def is_answered(finding: Finding) -> bool:
        link = finding.value
        if finding.rule != "class" or not is_iri(link) or not (usage := document.get(Usage, finding.usage)):
            return False
        if link not in known and len(known) < _MOST_LOOKUPS:
            known[link] = _classes_of(tx, context, link)
        held = known.get(link)
        return bool(held and held.intersection(hierarchy().with_subclasses(usage.classes)))

    return [finding for finding in findings if not is_answered(finding)]


def stated_classes(entry: Entry, described: Graph) -> set[Term]:
    """What an entry gives the links to it."""
    return set(described.objects(entry.resource, RDF.type))


def _classes_of(tx: Transaction, context: str, link: str) -> set[Term]:
    entries = reading.by_resource(tx, link, context) if link.isprintable() else []
    return {each for entry in entries for each in reading.merged(tx, entry).objects(link, RDF.type)}
