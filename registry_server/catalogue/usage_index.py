"""Which terms each published profile uses, and how."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from sqlalchemy import Connection, delete, func, insert, select

from registry_server.catalogue.json_columns import decode_text, encode_text
from registry_server.database.tables.catalogue import in_batches, terms, uses
from vocab.model import Document, Element, Item, Profile, Shape, Text, Usage
from vocab.model.links import links_of

#: A term's IRI and kind.
Key = tuple[str, str]


def replace_uses(connection: Connection, schema_id: int, document: Document) -> set[Key]:
    """Record what the schema's profiles use, and return the terms whose uses may have changed."""
    chosen = uses.c.schema_id == schema_id
    before = {(iri, kind) for iri, kind in connection.execute(select(uses.c.term, uses.c.kind).where(chosen))}
    connection.execute(delete(uses).where(chosen))
    sets = _element_sets(connection, document)
    rows = [
        {"schema_id": schema_id, "profile": profile.iri, "part": part.iri, "details": details}
        | {"term": iri, "kind": kind}
        for profile in document.own(Profile)
        for part, keys in _used_by(profile, document, sets)
        for details in [_details(part, document)]
        for iri, kind in sorted(keys)
    ]
    if rows:
        connection.execute(insert(uses), rows)
    return before | {(str(row["term"]), str(row["kind"])) for row in rows}


def _element_sets(connection: Connection, document: Document) -> dict[str, str]:
    """The set of each element in use. A table or a SHACL file does not say, but the registry may know."""
    used = {usage.element for usage in document.own(Usage) if usage.element}
    registered = select(terms.c.iri, terms.c.whole).where(terms.c.kind == Element.kind)
    sets = {
        iri: whole
        for iris in in_batches(used)
        for iri, whole in connection.execute(registered.where(terms.c.iri.in_(iris)))
        if whole
    }
    return sets | {iri: each.element_set for iri, each in document.all(Element).items() if each.element_set}


def _used_by(
    profile: Profile, document: Document, sets: Mapping[str, str]
) -> Iterator[tuple[Item, set[Key]]]:
    """The profile and each of its parts, with the terms that it names."""

    def named(part: Item) -> set[Key]:
        keys = {(iri, link.target.kind) for link, iri in links_of(part) if not link.is_membership}
        return {key for key in keys if key[1] in ("element", "class", "scheme", "profile")}

    drawn_on: set[Key] = set()
    for shape in document.shapes_of(profile.iri):
        yield shape, named(shape)
        for usage in document.usages_of(shape.iri):
            yield usage, named(usage) | {(scheme.iri, scheme.kind) for scheme in document.schemes_for(usage)}
            if element_set := sets.get(usage.element or ""):
                drawn_on.add((element_set, "set"))
    yield profile, named(profile) | drawn_on


def usage_label(usage: Usage, document: Document) -> Text:
    element = document.get(Element, usage.element)
    return usage.label or (element.label if element else None) or Text.of(document.label(usage))


def _details(part: Item, document: Document) -> str:
    """What a list of uses shows, as this profile has it, so that the list needs no document to be read."""
    if not isinstance(part, Usage):
        return json.dumps(
            {"kind": part.kind, "label": encode_text(part.label or Text.of(document.label(part)))}
        )
    shape = document.get(Shape, part.shape)
    is_one_of_several = shape is not None and len(document.shapes_of(shape.profile or "")) > 1
    return json.dumps(
        {
            "kind": part.kind,
            "label": encode_text(usage_label(part, document)),
            "definition": encode_text(part.definition),
            "shape": encode_text(shape.label if shape and is_one_of_several else ()),
            "obligation": part.obligation.value,
            "least": part.least,
            "most": part.max_occurs,
            "schemes": [
                (scheme.iri, encode_text(scheme.label or Text.of(document.label(scheme))))
                for scheme in document.schemes_for(part)
            ],
        }
    )


def labels_given(connection: Connection, iris: Iterable[str]) -> dict[Key, list[str]]:
    """What published profiles call each of these elements, in every language."""
    found: dict[Key, set[str]] = defaultdict(set)
    given = select(uses.c.term, uses.c.details).where(uses.c.kind == Element.kind).distinct()
    for batch in in_batches(iris):
        for iri, details in connection.execute(given.where(uses.c.term.in_(batch))):
            found[iri, Element.kind].update(each.text for each in decode_text(json.loads(details)["label"]))
    return {key: sorted(labels) for key, labels in found.items()}


def count_uses(connection: Connection, iris: Iterable[str]) -> dict[Key, int]:
    counted = select(uses.c.term, uses.c.kind, func.count(uses.c.profile.distinct()))
    return {
        (iri, kind): number
        for batch in in_batches(iris)
        for iri, kind, number in connection.execute(
            counted.where(uses.c.term.in_(batch)).group_by(uses.c.term, uses.c.kind)
        )
    }
