"""Writing an entry's rows in the search index."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, repeat
from typing import NamedTuple

from sqlalchemy import BigInteger, Select, bindparam, delete, insert, select, tuple_

from registry_server.addresses import Addresses, compact_json
from registry_server.database import fulltext
from registry_server.database.prepared import PreparedStatement, rows_given
from registry_server.database.tables.store import entry_values
from registry_server.store.entries.model import EMPTY_GRAPH, ES, Entry
from registry_server.store.entries.titles import personal_name, title_in
from registry_server.store.search import index_rows
from registry_server.store.search.index_rows import Kind, Zone
from registry_server.store.transaction import Transaction
from vocab.findings import Report
from vocab.matching.word_forms import english_stems
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, XSD
from vocab.rdf.terms import is_iri, text_of

_OF_ENTRY = entry_values.c.entry == bindparam("entry")
_HELD = PreparedStatement(select(entry_values.c.field, entry_values.c.value).where(_OF_ENTRY))
_GIVEN = {dialect: rows_given(dialect, "rows", "field", "value") for dialect in ("sqlite", "postgresql")}
_ADD = {
    dialect: PreparedStatement(
        insert(entry_values).from_select(
            ["entry", "field", "value"], select(bindparam("entry", type_=BigInteger), *given.selected_columns)
        )
    )
    for dialect, given in _GIVEN.items()
}
_DROP = {
    dialect: PreparedStatement(
        delete(entry_values).where(_OF_ENTRY, tuple_(entry_values.c.field, entry_values.c.value).in_(given))
    )
    for dialect, given in _GIVEN.items()
}
_ZONES = {
    predicate: zone
    for zone, predicates in (
        (Zone.TITLE, index_rows.TITLES),
        (Zone.DESCRIPTION, index_rows.DESCRIPTIONS),
        (Zone.TAG, index_rows.TAGS),
    )
    for predicate in predicates
}
_INTEGERS = {
    XSD[name] for name in ("integer", "int", "long", "short", "nonNegativeInteger", "positiveInteger")
}
_DATES = {XSD[name] for name in ("date", "dateTime", "dateTimeStamp", "gYear", "gYearMonth")}
_NEVER_LOOKED_UP = (Kind.MORE, Kind.INTEGER, Kind.DATE, "title.")
#: Stands between two values, so that no phrase runs from one into the next.
_GAP = "0"
_OVERLAP = 50
_SORTED_BY = 100
_WORDS_REMEMBERED = 1 << 16


def sort_title(entry: Entry, described: Graph) -> str:
    return _sortable(title_in(described, entry.resource) or entry.name or entry.filename or "")


def index(
    tx: Transaction, entry: Entry, described: Graph, report: Report | None, *, new: bool = False
) -> None:
    wanted, tokens = rows_for(tx, entry, described, report)
    held = set() if new else set(_HELD.run(tx.connection, entry=entry.key).fetchall())
    for statement, rows in ((_DROP, held - wanted), (_ADD, wanted - held)):
        if rows:
            statement[tx.connection.dialect.name].run(
                tx.connection, entry=entry.key, rows=compact_json([*rows])
            )
    fulltext.METADATA.put(tx.connection, entry.key, tokens, new=new)


def rows_for(
    tx: Transaction, entry: Entry, described: Graph, report: Report | None
) -> tuple[frozenset[tuple[str, str]], list[str]]:
    """The entry's `values_of` and `tokens_of`."""
    stated = tx.once(
        described, entry.resource, lambda: frozenset(_statement_values(entry.addresses, entry, described))
    )
    values = stated.union(_entry_values(entry, described, report))
    names = entry.resource, entry.name, entry.filename
    return values, tx.once(described, (values, names), lambda: tokens_of(entry, described, values))


def values_of(entry: Entry, described: Graph, report: Report | None) -> set[tuple[str, str]]:
    """The field and value of each of the entry's rows in `entry_values`."""
    return {*_statement_values(entry.addresses, entry, described), *_entry_values(entry, described, report)}


def tokens_of(entry: Entry, described: Graph, values: Iterable[tuple[str, str]]) -> list[str]:
    """The entry's row in the full-text index. `values` are its `values_of`."""
    # These come first, since PostgreSQL has no room for all the tokens of a very large entry.
    whole = [
        index_rows.value_token(*row) for row in sorted(values) if not row[0].startswith(_NEVER_LOOKED_UP)
    ]
    texts = [(value.text, _ZONES.get(p)) for _, p, value in described if not isinstance(value, str)]
    names = (personal_name(described, entry.resource), entry.name, entry.filename)
    texts += [(name, Zone.TITLE) for name in names if name]
    running: list[str] = []
    zoned: list[str] = []
    tails: list[str] = []
    for text, zone in texts:
        words = index_rows.words(text)
        running += map(_stemmed, words)
        running.append(_GAP)
        if zone is not None:
            zoned += map(zone.__add__, words)
            zoned.append(_GAP)
            tails += chain.from_iterable(map(_tails, repeat(index_rows.INSIDE[zone]), words))
    return [*whole, *zoned, *running, *dict.fromkeys(tails)]


def index_resource(tx: Transaction, entry: Entry, text: str) -> None:
    tokens = [Zone.TEXT.value + stem for stem in english_stems(index_rows.words(text))]
    fulltext.RESOURCES.put(tx.connection, entry.key, tokens)


def forget(tx: Transaction, keys: Select[int]) -> None:
    """Before entries are deleted. Their other rows go by themselves."""
    fulltext.METADATA.forget(tx.connection, keys)
    fulltext.RESOURCES.forget(tx.connection, keys)


def _sortable(title: str) -> str:
    return index_rows.exact(index_rows.fold(title.strip()[:_SORTED_BY]))


def _statement_values(addresses: Addresses, entry: Entry, described: Graph) -> Iterator[tuple[str, str]]:
    longest, exact = index_rows.LONGEST_VALUE, index_rows.exact
    for subject, predicate, value in described:
        names = _fields_for(predicate)
        if isinstance(value, str):
            if not value.startswith("_:"):
                yield names.iri, exact(addresses.relative(value))
            continue
        text, language, datatype = value
        yield names.literal, exact(text)
        if len(text) > longest:
            for start in range(longest - _OVERLAP, len(text), longest - _OVERLAP):
                yield names.more, exact(text[start : start + longest])
        if datatype in _INTEGERS and (ordered := index_rows.ordered_integer(text)):
            yield names.integer, ordered
        elif datatype in _DATES and (ordered := index_rows.ordered_date(text)):
            yield names.date, ordered
        elif language and subject == entry.resource and predicate in index_rows.TITLES:
            yield "title." + language.lower().partition("-")[0], _sortable(text)


class _Fields(NamedTuple):
    iri: str
    literal: str
    more: str
    integer: str
    date: str


@lru_cache(maxsize=4096)
def _fields_for(predicate: str) -> _Fields:
    hashed = index_rows.predicate_hash(predicate)
    return _Fields(*(kind + hashed for kind in (Kind.IRI, Kind.LITERAL, Kind.MORE, Kind.INTEGER, Kind.DATE)))


def _entry_values(entry: Entry, described: Graph, report: Report | None) -> Iterator[tuple[str, str]]:
    info = Graph() if entry.packed_info == EMPTY_GRAPH else entry.addresses.unpack(entry.packed_info)
    types = (*described.objects(entry.resource, RDF.type), *info.objects(entry.resource, RDF.type))
    findings = report.findings if report else []
    values: dict[str, Iterable[str | None]] = {
        "rdfType": [value for value in types if is_iri(value)],
        "contributors": entry.contributors,
        "status": map(text_of, info.objects(entry.uri, ES.status)),
        "projectType": map(text_of, info.objects(entry.uri, ES.projectType)),
        "profile": (*entry.profiles, *map(text_of, info.objects(entry.uri, ES.profile))),
        "finding.rule": (finding.rule for finding in findings),
        "finding.property": (finding.property for finding in findings),
        "finding.usage": (finding.usage for finding in findings),
        "finding": (f"{finding.rule} {finding.usage or finding.property or ''}" for finding in findings),
    }
    for field, texts in values.items():
        for text in texts:
            if text:
                yield field, index_rows.exact(entry.addresses.relative(text))


@lru_cache(maxsize=_WORDS_REMEMBERED)
def _stemmed(word: str) -> str:
    return Zone.TEXT.value + english_stems([word])[0]


@lru_cache(maxsize=_WORDS_REMEMBERED)
def _tails(inside: str, word: str) -> tuple[str, ...]:
    return tuple([inside + word[start:] for start in range(1, len(word) - 2)])
