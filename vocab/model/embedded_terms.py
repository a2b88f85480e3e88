"""Copies of other documents' items, enough of them to open a profile and check records offline."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from vocab.model.document import Change, Document
from vocab.model.items import Class, Element, ElementSet, Item, Profile, Scheme, Shape, Usage
from vocab.model.links import Key, backlinks, key_of, links_of
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.terms import Term, is_iri, text_of


def excerpt(document: Document, iris: Iterable[str]) -> Document:
    """The named items with all that they need.

    That is: whatever they point at; the values of each scheme and the parts of each profile; the members
    of an element set that is named itself; and the refinements and subclasses of what is named or used.
    """
    index = backlinks(document)
    chosen: dict[Key, Item] = {}
    expanded: set[Key] = set()
    waiting = [(item, True) for iri in iris for item in document.find(iri)]
    for item, in_full in waiting:
        key = key_of(item)
        if key not in chosen:
            chosen[key] = item
            for link, iri in links_of(item):
                if target := document.get(link.target, iri):
                    waiting.append((target, isinstance(item, Shape | Usage) and not link.is_membership))
        if (in_full or isinstance(item, Scheme | Profile | Shape)) and key not in expanded:
            expanded.add(key)
            for link, other in index.get(key, ()):
                is_narrower = isinstance(item, Element | Class) and type(other) is type(item)
                if link.is_membership or is_narrower:
                    waiting.append((other, is_narrower or isinstance(item, ElementSet)))
    return Document(
        document.iri, document.agency, chosen.values(), _statements_for(document, chosen.values())
    )


def _statements_for(document: Document, items: Iterable[Item]) -> Graph:
    """What is said about `items`, and with a profile all the SHACL that belongs to no item."""
    items, extra = list(items), document.extra
    subjects = [item.iri for item in items]
    if any(isinstance(item, Profile) for item in items):
        subjects += loose_shacl(document)
    return Graph(extra.describe(*subjects))


def loose_shacl(document: Document) -> Iterator[str]:
    """The subjects of unmodelled SHACL that have no item and that no blank node's owner leads to."""
    mentioned = {value for _, _, value in document.extra if isinstance(value, str)}
    for subject in document.extra.subjects():
        speaks_shacl = any(predicate in SH for predicate in document.extra.properties(subject))
        is_part = document.get(Shape, subject) or document.get(Usage, subject)
        if speaks_shacl and not is_part and (is_iri(subject) or subject not in mentioned):
            yield subject


def is_deactivated(graph: Graph, node: Term) -> bool:
    return any(text_of(each) in ("true", "1") for each in graph.objects(node, SH.deactivated))


def borrow(document: Document, source: Document) -> Change:
    """The change that gives `document` copies of an excerpt's terms. Its own items are left alone."""
    copies = []
    for item in source:
        if item.kind in ("profile", "shape", "group", "usage"):
            continue
        held, copy = document.get(type(item), item.iri), replace(item, borrowed=True)
        # A document often holds only the bare IRI of what it borrows, which must not displace a fuller copy.
        if held is None or (held.borrowed and held != copy and (copy.label or not held.label)):
            copies.append(copy)
    return Change(put=tuple(copies))
