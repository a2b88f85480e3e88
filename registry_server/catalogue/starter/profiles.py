"""The four profiles of the starter catalogue, from the files in `profile_data`.

Entries and derived profiles are pinned to these as version 1, so the rules in a released file never change.
A profile with other rules gets a file, and so an address, of its own.
"""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from registry_server.catalogue.starter.vocabularies import STARTER, english, vocabulary_documents
from vocab.model import Document, Group, Item, NodeKind, Obligation, Profile, Shape, Usage
from vocab.model.embedded_terms import borrow, excerpt
from vocab.model.links import links_of
from vocab.model.minting import slug
from vocab.rdf.terms import Literal, split_iri
from vocab.schemes.builtin import BUILT_IN, BY_IRI, SCART_AGENCY
from vocab.vocabularies import expand

#: Each one's name, by the IRI of its document.
PROFILES = {
    STARTER + name: name
    for name in ("thesis", "digitised-photograph", "research-dataset", "learning-resource")
}
PUBLISHED = datetime(2026, 12, 24, tzinfo=UTC)
_KINDS = {"text": NodeKind.LITERAL, "link": NodeKind.IRI}


def outline(iri: str) -> Document:
    """A profile's own parts, and its schemes without their values."""
    data = tomllib.loads((files(__package__) / "profile_data" / f"{PROFILES[iri]}.toml").read_text("utf-8"))
    document = Document(iri, SCART_AGENCY.iri, [SCART_AGENCY, *_parts(iri, data)])
    for usage in document.own(Usage):
        document.put(*(replace(BY_IRI[each].scheme, borrowed=True) for each in usage.schemes))
    return document


def in_full(iri: str) -> Document:
    """With copies of all that it uses, as a published profile has."""
    document = outline(iri)
    used = {target for item in document for _, target in links_of(item)}
    document.apply(borrow(document, excerpt(_vocabularies(), sorted(used))))
    for scheme in sorted(used & BY_IRI.keys()):
        document.put(*BY_IRI[scheme].borrowed())
    document.put(SCART_AGENCY)
    return document


@cache
def _vocabularies() -> Document:
    return Document(STARTER, items=(item for document in vocabulary_documents() for item in document))


def _parts(base: str, data: Mapping[str, Any]) -> Iterator[Item]:
    profile = f"{base}/profile"
    yield Profile(
        iri=profile,
        label=english(data["title"]),
        definition=english(data["description"]),
        classification=english(data["subject"]),
        agency=SCART_AGENCY.iri,
        version="1.0",
    )
    groups: dict[str, str] = {}
    for order, (name, shape) in enumerate(data["shapes"].items(), 1):
        yield Shape(
            iri=f"{base}/{name}",
            label=english(shape["label"]),
            profile=profile,
            target_classes=tuple(map(expand, shape.get("classes", ()))),
            order=Decimal(order),
        )
        for place, row in enumerate(shape["usages"], 1):
            heading = row.get("group")
            group = groups.setdefault(heading, f"{base}/groups/{slug(heading)}") if heading else None
            yield replace(_usage(base, name, row), order=Decimal(place), group=group)
    for order, (heading, iri) in enumerate(groups.items(), 1):
        yield Group(iri=iri, label=english(heading), profile=profile, order=Decimal(order))


def _usage(base: str, shape: str, row: Mapping[str, Any]) -> Usage:
    """`value` is "text", "link" or datatypes. `shape` nests one; with a datatype, text will do too."""
    element, value = expand(row["element"]), row.get("value", "")
    return Usage(
        iri=f"{base}/{shape}/{split_iri(element)[1]}",
        shape=f"{base}/{shape}",
        element=element,
        label=english(row["label"]),
        comment=english(row.get("help", "")),
        obligation=Obligation(row.get("obligation", "optional")),
        max_occurs=None if row.get("repeats") else 1,
        node_kind=_KINDS.get(value),
        datatypes=() if value in _KINDS else tuple(sorted(map(expand, value.split()))),
        schemes=tuple(sorted(BUILT_IN[name].iri for name in row.get("schemes", ()))),
        allowed_values=tuple(map(Literal, row.get("one_of", ()))),
        value_shapes=(f"{base}/{row['shape']}",) if "shape" in row else (),
    )
