"""Metadata provenance, after DC-PROV (Eckert, Garijo and Panzer, 2011).

An entry's metadata graphs are description sets, and it can have further ones, by name. One that is `about`
another set of the entry is an annotation set. All are guarded as the entry's metadata is.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass

import sqlalchemy as sa

from registry_server.addresses import ID, Addresses
from registry_server.database.prepared import inserting
from registry_server.database.tables.store import described_statements, description_sets, entries
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.store.access import Right
from registry_server.store.editing import writing
from registry_server.store.entries import reading, rows
from registry_server.store.entries.model import Entry
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.search import field_types, index_rows
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal, Triple, is_blank
from vocab.wording import quoted

_ADD_STATEMENT = inserting(described_statements)
_BATCH = 200


@dataclass(frozen=True, slots=True)
class DescriptionSet:
    uri: str
    name: str
    #: The URI of the set that this one annotates; None if it describes the resource, as metadata does.
    about: str | None
    creator: str
    created: int
    modified: int
    graph: Graph


@dataclass(frozen=True, slots=True)
class StatementSource:
    """A description set that holds a statement, with its annotation sets and then theirs."""

    uri: str
    entry: Entry
    annotations: list[DescriptionSet]


def uri_of(entry: Entry, name: str) -> str:
    return f"{entry.addresses.of(entry.context, 'annotations', entry.id)}/{name}"


def sets_of(tx: Transaction, entry: Entry) -> list[DescriptionSet]:
    """The entry's named sets, the oldest first."""
    tx.require(Right.READ_METADATA, entry)
    query = sa.select(description_sets).filter_by(entry=entry.key).order_by(description_sets.c.key)
    return [
        DescriptionSet(
            uri_of(entry, row.name),
            row.name,
            row.about and tx.addresses.absolute(row.about),
            row.creator,
            row.created,
            row.modified,
            tx.addresses.unpack(row.graph),
        )
        for row in tx.connection.execute(query)
    ]


def get(tx: Transaction, entry: Entry, name: str) -> DescriptionSet:
    for found in sets_of(tx, entry):
        if found.name == name:
            return found
    raise NotFoundError(f"This entry has no annotation set {quoted(name)}.")


def above(sets: list[DescriptionSet], uri: str) -> list[DescriptionSet]:
    """Those of `sets` that annotate `uri`, then those that annotate them, to any depth."""
    found = [each for each in sets if each.about == uri]
    for annotated in found:
        found += [each for each in sets if each.about == annotated.uri]
    return found


def new_name(tx: Transaction, entry: Entry) -> str:
    numbers = (int(name) for name in _keys(tx, entry) if name.isdecimal())
    return str(max(numbers, default=0) + 1)


def put(tx: Transaction, entry: Entry, name: str, graph: Graph, *, about: str | None) -> str:
    """Make or replace a set, and return its URI. What an existing set is about cannot be changed."""
    entry = writing.opened(tx, entry, Right.WRITE_METADATA)
    if not ID.match(name):
        raise BadRequestError(f"A name has letters, digits, _ and -, which {quoted(name)} does not.")
    keys, stored_about = _keys(tx, entry), about and tx.addresses.relative(about)
    if about is not None and about not in {*_own_sets(entry), *(uri_of(entry, other) for other in keys)}:
        raise BadRequestError(
            f"{quoted(about)} is not one of this entry's metadata graphs or annotation sets."
        )
    values = {"graph": writing.packed(tx, graph), "modified": tx.now}
    if key := keys.get(name):
        replaced = sa.update(description_sets).filter_by(key=key, about=stored_about).values(values)
        if not tx.connection.execute(replaced).rowcount:
            raise BadRequestError(f"The set {quoted(name)} is about something else. Delete it first.")
        tx.connection.execute(sa.delete(described_statements).filter_by(description_set=key))
    else:
        values |= {"entry": entry.key, "name": name, "about": stored_about}
        added = sa.insert(description_sets).values(**values, creator=tx.principal.id, created=tx.now)
        key = tx.connection.execute(added.returning(description_sets.c.key)).scalar_one()
    digests = {_digest(tx.addresses, triple) for triple in graph}
    _ADD_STATEMENT.run_many(tx.connection, [{"description_set": key, "digest": each} for each in digests])
    _changed(tx, entry)
    return uri_of(entry, name)


def delete(tx: Transaction, entry: Entry, name: str) -> None:
    """Delete a set, and those that annotate it."""
    entry = writing.opened(tx, entry, Right.WRITE_METADATA)
    names = [name, *(each.name for each in above(sets_of(tx, entry), get(tx, entry, name).uri))]
    doomed = sa.delete(description_sets).filter_by(entry=entry.key).where(description_sets.c.name.in_(names))
    tx.connection.execute(doomed)
    _changed(tx, entry)


def holders(tx: Transaction, statement: Triple, limit: int = 100) -> list[StatementSource]:
    """The sets that hold a statement and that the principal may read (the paper's section 4.1)."""
    subject, _, value = statement
    if is_blank(subject) or is_blank(value):
        raise BadRequestError("A statement with a blank node cannot be looked up.")
    found: list[StatementSource] = []
    for entry in _candidates(tx, statement):
        sets = sets_of(tx, entry)
        graphs = {
            entry.metadata_uri: reading.metadata(tx, entry),
            entry.cached_uri: reading.cached(tx, entry),
        }
        graphs |= {each.uri: each.graph for each in sets}
        found += [
            StatementSource(uri, entry, above(sets, uri))
            for uri, graph in graphs.items()
            if statement in graph
        ]
        if len(found) >= limit:
            break
    return found[:limit]


def _candidates(tx: Transaction, statement: Triple) -> Iterator[Entry]:
    subject, predicate, value = statement
    if isinstance(value, Literal):
        kind, text = index_rows.Kind.LITERAL, value.text
    else:
        kind, text = index_rows.Kind.IRI, tx.addresses.relative(value)
    in_metadata = field_types.having(tx, index_rows.exact(text), kind + index_rows.predicate_hash(predicate))
    in_sets = (
        sa.select(description_sets.c.entry)
        .join(described_statements)
        .where(described_statements.c.digest == _digest(tx.addresses, statement))
    )
    # The index knows no subjects. Looking for its text spares unpacking every entry that shares the value.
    spelled = tx.addresses.pack_json(subject)[1:].lstrip("\x01")
    mentioned = (entries.c["metadata"] + entries.c.cached).contains(spelled, autoescape=True)
    possible = sa.or_(entries.c.key.in_(in_sets), sa.and_(in_metadata, mentioned))
    last = 0
    while batch := reading.where(tx, possible, entries.c.key > last, limit=_BATCH):
        yield from batch
        last = batch[-1].key


def _own_sets(entry: Entry) -> list[str]:
    return [entry.metadata_uri] * entry.has_metadata + [entry.cached_uri] * entry.has_cached


def _keys(tx: Transaction, entry: Entry) -> dict[str, int]:
    query = sa.select(description_sets.c.name, description_sets.c.key).filter_by(entry=entry.key)
    return {row.name: row.key for row in tx.connection.execute(query)}


def _changed(tx: Transaction, entry: Entry) -> None:
    # `modified` stays, so that a remark on the metadata does not make another editor's save fail.
    tx.connection.execute(sa.update(entries).filter_by(key=entry.key).values(stamped=tx.now))
    rows.log(tx, entry, ChangeKind.ANNOTATIONS)


def _digest(addresses: Addresses, triple: Triple) -> str:
    return hashlib.sha256(addresses.pack_json(triple).encode()).hexdigest()[:32]
