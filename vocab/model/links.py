"""How items point at each other: what goes with an item when it is copied, and what depends on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from vocab.model.document import Document
from vocab.model.items import (
    Agency,
    Class,
    Element,
    ElementSet,
    Group,
    Item,
    Profile,
    Scheme,
    Shape,
    Usage,
    Value,
)

Key = tuple[type[Item], str]


class Link(NamedTuple):
    """A field that holds one IRI or a tuple of them. `is_membership`: the item is a part of its target."""

    field: str
    target: type[Item]
    is_membership: bool = False
    #: A cross-reference: a copy of the item does without its target.
    is_reference: bool = False


_AGENCY = Link("agency", Agency)
LINKS: Mapping[type[Item], tuple[Link, ...]] = {
    Agency: (),
    ElementSet: (_AGENCY,),
    Scheme: (_AGENCY,),
    Profile: (_AGENCY, Link("parent", Profile)),
    Element: (
        Link("element_set", ElementSet, True),
        Link("refines", Element),
        Link("equivalents", Element, is_reference=True),
        Link("related", Element, is_reference=True),
        Link("schemes", Scheme),
    ),
    Class: (Link("element_set", ElementSet, True), Link("parents", Class)),
    Value: (Link("schemes", Scheme, True), Link("broader", Value)),
    Shape: (Link("profile", Profile, True), Link("target_classes", Class)),
    Group: (Link("profile", Profile, True), Link("parent", Group)),
    Usage: (
        Link("shape", Shape, True),
        Link("element", Element),
        Link("alternatives", Element),
        Link("classes", Class),
        Link("schemes", Scheme),
        Link("value_shapes", Shape),
        Link("group", Group),
    ),
}


def key_of(item: Item) -> Key:
    return type(item), item.iri


def links_of(item: Item, *, references: bool = False) -> Iterator[tuple[Link, str]]:
    """Each IRI that `item` depends on, with the field that names it; and its cross-references, if asked."""
    for link in LINKS[type(item)]:
        held = getattr(item, link.field) if references or not link.is_reference else None
        for iri in (held,) if isinstance(held, str) else held or ():
            yield link, iri


def backlinks(document: Document) -> Mapping[Key, list[tuple[Link, Item]]]:
    """For every item that something points at, what does and by which field."""
    index: dict[Key, list[tuple[Link, Item]]] = defaultdict(list)
    for item in document:
        for link, iri in links_of(item):
            index[link.target, iri].append((link, item))
    return dict(index)
