"""Finds the entry that an incoming record is a new state of: by its ID, or by a key that the user chose."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import ColumnElement, func, select

from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError
from registry_server.services.bulk.records import LoadRecord
from registry_server.store.access import permitted
from registry_server.store.entries import reading
from registry_server.store.entries.model import RECORD_TYPES, Entry, EntryType
from registry_server.store.transaction import Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import is_blank, is_valid_iri, text_of
from vocab.records.tables.headings import SURE_RECORD_HEADING
from vocab.records.tables.rows import LOCAL_RECORDS, plain_identifier
from vocab.records.updating import with_nodes_renamed
from vocab.repair.spellings import caseless, words_of
from vocab.validation.record_names import TITLES
from vocab.wording import count, listing, quoted

#: As a key: IDs match whichever file they came from.
BY_ID = SURE_RECORD_HEADING
#: As a key: whatever is not certainly an entry's record is new.
NO_KEY = "none"
_AT_A_TIME = 1000
#: An ID as long as a UUID is not given twice by chance.
_UNIQUE_LENGTH = 32


class Match(NamedTuple):
    #: With the names that the context has for it, and for the rows that it links to.
    record: LoadRecord
    entry: Entry | None = None
    #: Why it can be neither added nor matched, as a sentence.
    doubt: str = ""


class Matcher:
    """It knows the entries that the principal may read, and that were there when it was made.

    `key` is a property, or a column's heading or label, for the records that no ID matches.
    """

    def __init__(self, tx: Transaction, context: str, key: str = "") -> None:
        self._context, self._key = context, key
        newest = select(func.max(entries.c.key)).where(entries.c.context == context)
        self._newest = tx.connection.scalar(newest) or 0
        self._plain: dict[str, list[int]] | None = None
        self._unnamed: dict[tuple[str, str], list[int]] | None = None
        self._keyed: dict[str, dict[str, list[int]]] = {}
        #: The entries that a record has matched by their key or likeness, or by its own content.
        self._taken: set[int] = set()
        self.notes: list[str] = []

    def match(self, tx: Transaction, records: Sequence[LoadRecord]) -> list[Match]:
        """Raises `BadRequestError` if the key is no column."""
        keys = [self._key_property(each) for each in records]
        if not self._newest:
            return [Match(each) for each in records]
        if names := self._stored_names(tx, records):
            records = [_renamed(each, names) for each in records]
        matches = [Match(each, self._by_id(tx, each)) for each in records]
        self._taken.update(each.entry.key for each in matches if each.entry and not each.record.is_named)
        left = [each.record for each in matches if not (each.entry or each.record.is_named)]
        seen = Counter(value for each in left for value in _values(each.graph or Graph()))
        return [
            match if match.entry else self._without_id(tx, match.record, key, seen)
            for match, key in zip(matches, keys, strict=True)
        ]

    def _key_property(self, record: LoadRecord) -> str:
        if self._key in ("", BY_ID, NO_KEY):
            return ""
        if record.row is None:
            return self._key
        columns = record.row.columns
        if found := columns.property_named(self._key) or (is_valid_iri(self._key) and self._key):
            return found
        known = listing(map(quoted, columns.properties()), "or")
        raise BadRequestError(f"The key {quoted(self._key)} is none of the columns that are read: {known}.")

    def _by_id(self, tx: Transaction, record: LoadRecord) -> Entry | None:
        entry = reading.find(tx, self._context, record.id)
        if entry is None and record.is_named and record.resource.isprintable():
            return next(iter(reading.by_resource(tx, record.resource, self._context)), None)
        return entry

    def _without_id(
        self, tx: Transaction, record: LoadRecord, key: str, seen: Counter[tuple[str, str]]
    ) -> Match:
        values = _key_values(record.graph or Graph(), record.resource, key)
        if values:
            return self._by_key(tx, record, key, values)
        if self._key == NO_KEY or record.is_named or not (like := self._lookalike(tx, record, seen)):
            return Match(record)
        title = quoted(reading.title(tx, like) or like.id)
        return Match(record, doubt=f"It has no ID, and may be a corrected copy of the entry {title}.")

    def _by_key(self, tx: Transaction, record: LoadRecord, key: str, values: set[str]) -> Match:
        if key not in self._keyed:
            index = self._keyed[key] = defaultdict(list)
            for entry in self._entries(tx):
                for value in _key_values(reading.merged(tx, entry), entry.resource, key):
                    index[value].append(entry.key)
        found = {each for value in values for each in self._keyed[key].get(value, ())}
        if len(found) > 1:
            return Match(record, doubt=f"{len(found):,} entries have its key, {quoted(min(values))}.")
        if found & self._taken:
            return Match(record, doubt=f"Another record has its key too, {quoted(min(values))}.")
        self._taken |= found
        return Match(record, reading.by_key(tx, found.pop()) if found else None)

    def _lookalike(self, tx: Transaction, record: LoadRecord, seen: Counter[tuple[str, str]]) -> Entry | None:
        """An entry with no ID that has half of the record's values, and one that nothing else has."""
        if self._unnamed is None:
            self._unnamed = defaultdict(list)
            for entry in self._entries(tx, entries.c.entry_type == EntryType.LOCAL.value):
                for value in _values(reading.metadata(tx, entry)):
                    self._unnamed[value].append(entry.key)
        values = _values(record.graph or Graph())
        for value in sorted(each for each in values if seen[each] == 1):
            holders = self._unnamed.get(value, [])
            if len(holders) == 1 and holders[0] not in self._taken:
                found = reading.by_key(tx, holders[0])
                if found and _are_alike(values, _values(reading.metadata(tx, found))):
                    return found
        return None

    def _stored_names(self, tx: Transaction, records: Sequence[LoadRecord]) -> dict[str, str]:
        """A plain ID belongs to the name of its file, but a corrected file is often given another."""
        strangers = [
            each
            for each in records
            if self._key != NO_KEY and plain_identifier(each.resource) and not self._by_id(tx, each)
        ]
        names, alike = {}, 0
        for record in strangers:
            found = self._plain_ids(tx).get(plain_identifier(record.resource), [])
            if len(found) == 1 and (entry := reading.by_key(tx, found[0])):
                names[record.resource] = entry.resource
                is_unique = len(plain_identifier(record.resource)) >= _UNIQUE_LENGTH
                stored = _values(reading.metadata(tx, entry))
                alike += is_unique or _is_same_record(_values(record.graph or Graph()), stored)
        if self._key == BY_ID or alike * 2 > len(names):
            return names
        if names and not self._key:
            self.notes.append(
                f"{count(len(names), 'row has', 'rows have')} the same ID as an entry from another file, "
                "but other values, and did not count as the same record."
            )
        return {}

    def _plain_ids(self, tx: Transaction) -> dict[str, list[int]]:
        if self._plain is None:
            self._plain = defaultdict(list)
            is_plain = entries.c.resource.between(LOCAL_RECORDS, LOCAL_RECORDS + "~~")
            query = select(entries.c.key, entries.c.resource).where(*self._scope, permitted(tx.principal))
            for key, resource in tx.connection.execute(query.where(is_plain)):
                self._plain[plain_identifier(resource)].append(key)
        return self._plain

    @property
    def _scope(self) -> list[ColumnElement[bool]]:
        is_record = entries.c.graph_type.in_(RECORD_TYPES)
        return [entries.c.context == self._context, entries.c.key <= self._newest, is_record]

    def _entries(self, tx: Transaction, *conditions: ColumnElement[bool]) -> Iterator[Entry]:
        last = 0
        while page := reading.where(tx, *self._scope, *conditions, entries.c.key > last, limit=_AT_A_TIME):
            yield from page
            last = page[-1].key


def _renamed(record: LoadRecord, names: dict[str, str]) -> LoadRecord:
    return replace(
        record,
        resource=names.get(record.resource, record.resource),
        graph=with_nodes_renamed(record.graph or Graph(), names),
        row=record.row and record.row.renamed(names),
    )


def _key_values(graph: Graph, resource: str, key: str) -> set[str]:
    return {caseless(text_of(each)) for each in graph.objects(resource, key) if not is_blank(each)} - {""}


def _values(graph: Graph) -> set[tuple[str, str]]:
    """Apart from case, spacing and punctuation."""
    return {(p, words_of(text_of(o))) for _, p, o in graph if p != RDF.type and not is_blank(o)}


def _are_alike(new: set[tuple[str, str]], stored: set[tuple[str, str]]) -> bool:
    return len(new & stored) * 2 >= len(new)


def _is_same_record(new: set[tuple[str, str]], stored: set[tuple[str, str]]) -> bool:
    """Two books that are both number 1 may share a language and a type, but not a title."""
    titles = [{each for each in values if each[0] in TITLES} for values in (new, stored)]
    return not titles[0].isdisjoint(titles[1]) if all(titles) else _are_alike(new, stored)
