"""The search fields, by the names that EntryStore gives them, and ours for conformance."""

from __future__ import annotations

import re
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, Select, select

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.store import entries, entry_values, grants, members
from registry_server.errors import BadRequestError
from registry_server.store.access import Right, permitted
from registry_server.store.search import index_rows
from registry_server.store.search.field_types import (
    Condition,
    Containing,
    Exact,
    Field,
    Ordered,
    Substring,
    Words,
    listed,
    rows_of,
)
from registry_server.store.search.index_rows import Kind, Zone
from registry_server.store.search.solr_syntax import Term
from registry_server.store.transaction import Transaction, as_datetime, as_iso
from vocab.rdf.namespaces import DC, DCTERMS, FOAF
from vocab.wording import quoted

_BY_PREDICATE = re.compile(
    r"metadata\.predicate\.(uri|literal_s|literal_t|literal|integer|date)\.([0-9a-f]{8})\Z"
)
_PERMISSIONS = {
    "acl.admin": "admin",
    "acl.metadata.r": "mread",
    "acl.metadata.rw": "mwrite",
    "acl.resource.r": "rread",
    "acl.resource.rw": "rwrite",
}
_IN_ROWS = ("rdfType", "status", "profile", "projectType", "finding")
_FINDINGS = ("finding.rule", "finding.property", "finding.usage")
#: Where the client's constants differ from the vocabulary's names.
_CLIENT_NAMES = {
    "Systemcontext": "SystemContext",
    "Resultlist": "ResultList",
    "Information": "InformationResource",
    "Resolvable": "ResolvableInformationResource",
    "Named": "NamedResource",
}
_NOW = re.compile(r"NOW(?:([+-][0-9]{1,4})(MINUTE|HOUR|DAY)S?)?\Z")


def field_named(tx: Transaction, name: str) -> Field:
    if found := _BY_PREDICATE.match(name):
        return _by_predicate(tx, found[1], found[2])
    if language := re.fullmatch(r"title\.([A-Za-z]{2,8})(-[\w-]+)?", name):
        return Containing(["title." + language[1].lower()], Substring(Zone.TITLE), folded=True)
    if name in _PERMISSIONS:
        granted = select(grants.c.entry.label("key")).where(grants.c.permission == _PERMISSIONS[name])
        return _principals(tx, grants.c.principal, granted)
    if name in (*_IN_ROWS, *_FINDINGS):
        return _listed_iris(tx, name)
    if name not in _FIELDS:
        raise BadRequestError(f"There is no search field {quoted(name)}. Write \\: for a colon in a word.")
    return _FIELDS[name](tx)


def _by_predicate(tx: Transaction, kind: str, hashed: str) -> Field:
    literals = [Kind.LITERAL + hashed, Kind.MORE + hashed]
    if kind == "uri":
        return _listed_iris(tx, Kind.IRI + hashed)
    if kind == "literal_s":
        return listed(literals[0])
    if kind in ("literal", "literal_t"):
        return Containing(literals, Words() if kind == "literal_t" else None)
    is_date = kind == "date"
    return Ordered(
        entry_values.c.value,
        rows_of((Kind.DATE if is_date else Kind.INTEGER) + hashed),
        lambda text: as_iso(_moment(tx, text)).zfill(24) if is_date else _integer(text),
        lambda stored: stored if is_date else str(index_rows.integer_from(stored)),
        textual=False,
    )


def _listed_iris(tx: Transaction, *names: str) -> Exact:
    addresses = tx.addresses
    return listed(
        *names, encode=lambda iri: index_rows.exact(addresses.relative(iri)), decode=addresses.absolute
    )


def _iris(tx: Transaction, column: ColumnElement[Any], source: Select[int] | None = None) -> Exact:
    addresses = tx.addresses
    return Exact(column, source, lambda iri: addresses.relative(iri).replace("\x00", ""), addresses.absolute)


def _ids_in(tx: Transaction, context: str) -> Callable[[str], str | None]:
    def id_of(uri: str) -> str | None:
        place = tx.addresses.locate(uri)
        return place.id if place and place.context == context else None

    return id_of


def _principals(tx: Transaction, column: ColumnElement[Any], source: Select[int] | None = None) -> Exact:
    return Exact(column, source, _ids_in(tx, PRINCIPALS), tx.addresses.principal, textual=False)


def _of(kind: Kind, *predicates: str) -> list[str]:
    return [kind + index_rows.predicate_hash(predicate) for predicate in predicates]


def _types(column: ColumnElement[Any]) -> Exact:
    return Exact(column, encode=lambda name: _CLIENT_NAMES.get(name, index_rows.exact(name)))


def _times(tx: Transaction, column: ColumnElement[Any]) -> Exact:
    return Exact(column, None, lambda text: _moment(tx, text), as_iso, textual=False)


def _names(context: str) -> Exact:
    named = entries.alias()
    return Exact(named.c.name, select(named.c.key).where(named.c.context == context))


def _context_names(_: Transaction) -> Exact:
    entry, context = entries.alias(), entries.alias()
    within = select(entry.c.key).where(context.c.context == CONTEXTS, context.c.id == entry.c.context)
    return Exact(context.c.name, within)


def _lists(tx: Transaction) -> Exact:
    parent = entries.alias()
    held = select(members.c.child.label("key")).join(parent, parent.c.key == members.c.parent)
    return _iris(tx, parent.c.resource, held.where(permitted(tx.principal, Right.READ_RESOURCE, parent)))


def _either(tx: Transaction, *predicates: str) -> Exact:
    return _listed_iris(tx, *_of(Kind.IRI, *predicates), *_of(Kind.LITERAL, *predicates))


class _EntryUris(Field):
    def _otherwise(self, tx: Transaction, term: Term) -> Condition:
        if term.suffix or (term.prefix and term.text):
            raise BadRequestError("The field uri cannot be searched with * there. Search by context instead.")
        if term.prefix:
            return entries.c.key > 0
        place = tx.addresses.locate(term.text)
        context, id = (place.context, place.id) if place and place.part == "entry" else ("", "")
        return (entries.c.context == context) & (entries.c.id == id)


def _moment(tx: Transaction, text: str) -> int:
    if relative := _NOW.match(text):
        return tx.now + int(relative[1] or 0) * {"MINUTE": 60, "HOUR": 3600}.get(relative[2], 86400) * 1000
    if (moment := index_rows.parse_date(text)) is None:
        raise BadRequestError(f"{quoted(text)} is not a date such as 2024-05-01T12:00:00Z or NOW-7DAYS.")
    return (moment - as_datetime(0)) // timedelta(milliseconds=1)


def _integer(text: str) -> str:
    if (ordered := index_rows.ordered_integer(text)) is None:
        raise BadRequestError(f"{quoted(text)} is not a whole number.")
    return ordered


def _boolean(text: str) -> bool:
    if text not in ("true", "false"):
        raise BadRequestError(f"The field public is true or false, not {quoted(text)}.")
    return text == "true"


_FIELDS: dict[str, Callable[[Transaction], Field]] = {
    "all": lambda _: Words(resources=True),
    "*": lambda _: Words(resources=True),
    "uri": lambda _: _EntryUris(),
    "resource": lambda tx: _iris(tx, entries.c.resource),
    "context": lambda tx: Exact(entries.c.context, None, _ids_in(tx, CONTEXTS), tx.addresses.context, False),
    "contextname": _context_names,
    "entryType": lambda _: _types(entries.c.entry_type),
    "graphType": lambda _: _types(entries.c.graph_type),
    "resourceType": lambda _: _types(entries.c.resource_type),
    "creator": lambda tx: _principals(tx, entries.c.creator),
    "contributors": lambda tx: listed(
        "contributors", encode=_ids_in(tx, PRINCIPALS), decode=tx.addresses.principal, textual=False
    ),
    "lists": _lists,
    "public": lambda _: Exact(
        entries.c.public, None, _boolean, lambda value: str(bool(value)).lower(), False
    ),
    "created": lambda tx: _times(tx, entries.c.created),
    "modified": lambda tx: _times(tx, entries.c.modified),
    "username": lambda _: _names(PRINCIPALS),
    "lang": lambda tx: _either(tx, DCTERMS.language, DC.language),
    "email": lambda tx: _either(tx, FOAF.mbox),
    "title": lambda _: Substring(Zone.TITLE),
    "description": lambda _: Substring(Zone.DESCRIPTION),
    "tag.literal": lambda _: Substring(Zone.TAG, listed(*_of(Kind.LITERAL, *index_rows.TAGS))),
    "tag.uri": lambda tx: _listed_iris(tx, *_of(Kind.IRI, *index_rows.TAGS)),
    "metadata.object.literal": lambda _: Words(),
    "metadata.object.uri": lambda tx: _listed_iris(tx, Kind.IRI),
    "conformance": lambda _: Exact(entries.c.conformance),
}
