"""Keeps the catalogue's index in step with what is published."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, delete, func, insert, select, update

from registry_server.catalogue import term_index
from registry_server.catalogue.json_columns import decode_item, encode_item
from registry_server.catalogue.starter import starter_documents
from registry_server.catalogue.starter.profiles import PROFILES
from registry_server.catalogue.starter.schemes import document_iri
from registry_server.catalogue.usage_index import Key, replace_uses, usage_label
from registry_server.catalogue.versions import free_slug
from registry_server.database import fulltext
from registry_server.database.prepared import inserting
from registry_server.database.tables.catalogue import definitions, links, schemas, terms, uses
from vocab.derivation import flatten
from vocab.matching.word_forms import words
from vocab.model import Agency, Class, Document, Element, ElementSet, Item, Profile, Value
from vocab.rdf.namespaces import SCART, compact
from vocab.schemes.builtin import BY_IRI

# The tiers of `schemas.standing`. Within a tier, the later publication stands higher.
_TRANSLATION, _STARTER, _OFFICIAL = 0, 1 << 48, 2 << 48
_AGENCY = SCART["starter:agency:"]
_ADD_DEFINITION = inserting(definitions)


def defined_by(document: Document) -> list[Item]:
    """What a document defines: its agency, and all else that it does not borrow."""
    iri = document.agency or ""
    agency = replace(document.get(Agency, iri) or Agency(iri=iri), borrowed=False)
    return [agency, *(item for item in document if not item.borrowed and not isinstance(item, Agency))]


def indexable(document: Document) -> Document:
    """With inherited usages written out, and yet with each profile still naming its parent."""
    flat = flatten(document)
    if flat is not document:
        flat.put(*document.own(Profile))
    return flat


def index_version(
    connection: Connection, schema_id: int, number: int, sequence: int, document: Document
) -> None:
    """Index a schema's next version. `sequence` grows with every publication in the registry."""
    is_translation = _is_translation(document)
    standing = (_TRANSLATION if is_translation else _OFFICIAL) + sequence
    connection.execute(update(schemas).filter_by(id=schema_id).values(standing=standing))
    replaced = () if is_translation else _starters_replaced_by(connection, document)
    _define(connection, schema_id, number, document, _forget(connection, replaced))


def index_withdrawal(connection: Connection, schema_id: int, latest: int, document: Document) -> None:
    """As if a further version had dropped all but the agency."""
    bare = Document(document.iri, document.agency, document.all(Agency).values())
    _define(connection, schema_id, latest + 1, bare, set())


def index_agency(connection: Connection, agency: Agency) -> None:
    """Register an agency by itself, through a schema with no versions. Its publications outrank that."""
    name = _AGENCY + hashlib.sha256(agency.iri.encode()).hexdigest()
    schema_id = _unversioned(connection, name, agency.iri, is_starter=False)
    _define(connection, schema_id, 0, Document(name, agency.iri, [agency]), set())


def add_starters(connection: Connection) -> None:
    for document in starter_documents():
        schema_id = _unversioned(connection, document.iri, document.agency, is_starter=True)
        _define(connection, schema_id, 0, document, set())


def _unversioned(connection: Connection, iri: str, agency: str | None, *, is_starter: bool) -> int:
    """The id of a schema that only the index knows, which is made if need be."""
    schema_id: int | None = connection.scalar(select(schemas.c.id).filter_by(iri=iri))
    if schema_id is None:
        schema_id = (connection.scalar(select(func.max(schemas.c.id))) or 0) + 1
        # A starter profile counts as a version 1, and has an address.
        name = PROFILES.get(iri) if is_starter else None
        slug = free_slug(connection, f"scart-{name}") if name else iri
        row = {"id": schema_id, "iri": iri, "slug": slug, "agency": agency, "latest": 1 if name else 0}
        connection.execute(insert(schemas).values(**row, is_starter=is_starter, standing=_STARTER))
    return schema_id


def _starters_replaced_by(connection: Connection, document: Document) -> set[int]:
    """Those with an element set in the same namespace, and the lists of the same schemes."""
    namespaces = {element_set.namespace for element_set in document.own(ElementSet)}
    sets = (
        select(definitions).join(schemas).where(schemas.c.is_starter, definitions.c.kind == ElementSet.kind)
    )
    replaced = {
        row.schema_id
        for row in connection.execute(sets)
        if isinstance(item := decode_item(row.kind, row.statements), ElementSet)
        and item.namespace in namespaces
    }
    listed = {scheme for value in document.own(Value) for scheme in value.schemes} & BY_IRI.keys()
    lists = select(schemas.c.id).where(schemas.c.iri.in_([document_iri(BY_IRI[iri]) for iri in listed]))
    return replaced.union(connection.scalars(lists))


def _is_translation(document: Document) -> bool:
    """Whether it only labels elements in one language other than English. Such a schema adds to a term."""
    members: list[Item] = [*document.own(Element), *document.own(Class)]
    languages = {language.lower() for item in members for language in item.label.languages}
    return len(languages) == 1 and min(languages).partition("-")[0] not in ("", "en")


def _define(
    connection: Connection, schema_id: int, version: int, document: Document, forgotten: set[Key]
) -> None:
    """Make `document` what the schema now says. What it no longer defines stays, as withdrawn."""
    items = {(item.iri, item.kind): item for item in defined_by(document)}
    held = {
        (row.iri, row.kind): row
        for row in connection.execute(select(definitions).where(definitions.c.schema_id == schema_id))
    }
    prefixes = document.prefixes()
    encoded = {key: encode_item(item) for key, item in items.items()}
    rows: dict[Key, dict[str, Any]] = {
        key: {
            "statements": encoded[key],
            "short_name": _short_name(item, prefixes),
            "keywords": _keywords(item, document),
            "withdrawn_in": None,
        }
        for key, item in items.items()
    }
    for key in held.keys() - items.keys():
        old = held[key]
        kept = {"statements": old.statements, "short_name": old.short_name, "keywords": old.keywords}
        rows[key] = kept | {"withdrawn_in": old.withdrawn_in or version}
    connection.execute(delete(definitions).where(definitions.c.schema_id == schema_id))
    _ADD_DEFINITION.run_many(
        connection,
        (row | {"schema_id": schema_id, "iri": iri, "kind": kind} for (iri, kind), row in rows.items()),
    )
    used = replace_uses(connection, schema_id, document)
    decoded = {encoded[key]: item for key, item in items.items()}
    term_index.merge(connection, rows.keys() | forgotten, used, decoded)


def _forget(connection: Connection, schema_ids: Collection[int]) -> set[Key]:
    """Drop these schemas' definitions, and return the terms that they were of."""
    chosen = definitions.c.schema_id.in_(schema_ids)
    keys = connection.execute(select(definitions.c.iri, definitions.c.kind).where(chosen)).all()
    connection.execute(delete(definitions).where(chosen))
    return {(iri, kind) for iri, kind in keys}


def clear(connection: Connection) -> None:
    for table in (links, uses, terms, definitions):
        connection.execute(delete(table))
    fulltext.CATALOGUE.clear(connection)


def _short_name(item: Item, prefixes: Mapping[str, str]) -> str:
    if isinstance(item, ElementSet):
        return item.prefix or ""
    name = compact(item.iri, prefixes) if item.kind in ("element", "class", "scheme") else item.iri
    return "" if name == item.iri else name


def _keywords(item: Item, document: Document) -> str:
    """A profile is also found by what it calls its shapes and usages."""
    if not isinstance(item, Profile):
        return ""
    shapes = document.shapes_of(item.iri)
    usages = [usage for shape in shapes for usage in document.usages_of(shape.iri)]
    labels = [*(shape.label for shape in shapes), *(usage_label(usage, document) for usage in usages)]
    return " ".join(words(" ".join(literal.text for label in labels for literal in label)))
