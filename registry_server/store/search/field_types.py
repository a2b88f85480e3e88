"""The kinds of search field: how each turns a term into a SQL condition, and lists its values for a facet."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Select,
    and_,
    bindparam,
    exists,
    false,
    func,
    or_,
    select,
    true,
)

from registry_server.database import fulltext
from registry_server.database.fulltext import Phrase
from registry_server.database.tables.store import IS_ORDERED, entries, entry_values
from registry_server.errors import BadRequestError
from registry_server.store.access import Right, permitted
from registry_server.store.search import index_rows
from registry_server.store.search.index_rows import Kind, Zone
from registry_server.store.search.solr_syntax import Range, Term
from registry_server.store.transaction import Transaction
from vocab.matching.word_forms import english_stems

Condition = ColumnElement[bool]
#: Phrases of the full-text index, of which an entry must have one.
Ways = list[Phrase]
_MOST_WORDS = 50
_LAST_CHARACTER = "\U0010ffff"
_holder = entries.alias()
#: Executed with a value for this, a condition reads the index only from that key on.
FROM_KEY = bindparam("from_key", 0, type_=BigInteger)


def having(tx: Transaction, value: str, *names: str) -> Condition:
    """The entries with a row of `entry_values` in one of these fields. `value` is as it is stored."""
    return together(tx, [_ways_to(value, names)])


def pointing_at(tx: Transaction, iri: str) -> Condition:
    """The entries whose metadata has this IRI as a value of any property."""
    return having(tx, index_rows.exact(tx.addresses.relative(iri)), Kind.IRI)


def together(tx: Transaction, in_metadata: Sequence[Ways], anywhere: Sequence[Ways] = ()) -> Condition:
    """The entries that have all of these, `anywhere` in their metadata or in a resource that may be read.

    It is one question to the index, which skips through the entries of a common word by those of a rare one.
    """
    if not all((*in_metadata, *anywhere)):
        return false()
    described = partial(fulltext.METADATA.matching, tx.connection.dialect.name)
    held = partial(fulltext.RESOURCES.matching, tx.connection.dialect.name)
    keys = described([*in_metadata, *anywhere]).where(fulltext.METADATA.table.c.rowid >= FROM_KEY)
    if not anywhere:
        return entries.c.key.in_(keys)
    # As a sum it leads to no index, so what it is compared with is looked up only if some resource matches.
    key = _holder.c.key + 0
    further: list[Condition] = [key.in_(described(in_metadata))] if in_metadata else []
    if len(anywhere) > 1:
        further += [key.in_(described([ways])) | key.in_(held([ways])) for ways in anywhere]
    with_resource = select(_holder.c.key).where(
        _holder.c.key.in_(held([list(chain(*anywhere))])),
        permitted(tx.principal, Right.READ_RESOURCE, _holder),
        *further,
    )
    return entries.c.key.in_(keys.union_all(with_resource))


class Field:
    #: Whether its `ways` count in the text of files and strings too.
    resources = False

    def ways(self, term: Term) -> Ways | None:
        """None unless the full-text index alone decides the term."""
        return None

    def term(self, tx: Transaction, term: Term) -> Condition:
        if (ways := self.ways(term)) is None:
            return self._otherwise(tx, term)
        return together(tx, [], [ways]) if self.resources else together(tx, [ways])

    def _otherwise(self, tx: Transaction, term: Term) -> Condition:
        raise NotImplementedError

    def range(self, tx: Transaction, asked: Range) -> Condition:
        if asked.low is None and asked.high is None:
            return self.term(tx, Term(asked.field, "", prefix=True))
        raise BadRequestError(f"The field {asked.field} holds words, so it cannot be searched by range.")

    def values(self, tx: Transaction) -> Select[Any, Any] | None:
        """Pairs of `key` and `value`, one for each value of each entry; None if it cannot be faceted."""
        return None

    def shown(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True)
class Exact(Field):
    """Whole values. They are in `column`, of `entries` or of a table that `source` selects `key` from."""

    column: ColumnElement[Any]
    source: Select[int] | None = None
    #: From what is typed to what is stored, or None if nothing can be equal to it; and back.
    encode: Callable[[str], Any] = index_rows.exact
    decode: Callable[[Any], str] = str
    #: Whether what is stored starts as what is typed does.
    textual: bool = True

    def _otherwise(self, tx: Transaction, term: Term) -> Condition:
        if term.prefix and not term.text:
            return self._where(true())
        if term.suffix or (term.prefix and not self.textual):
            raise BadRequestError(f"The field {term.field} cannot be searched with * there.")
        if (value := self.encode(term.text)) is None:
            return false()
        if not term.prefix:
            return self._where(self.column == value)
        starts = [value]
        if tx.addresses.site.startswith(term.text):
            starts.append("/")
        return self._where(or_(*(self.column.between(start, start + _LAST_CHARACTER) for start in starts)))

    def range(self, tx: Transaction, asked: Range) -> Condition:
        conditions: list[Condition] = []
        for text, compare in (
            (asked.low, self.column.__ge__ if asked.with_low else self.column.__gt__),
            (asked.high, self.column.__le__ if asked.with_high else self.column.__lt__),
        ):
            if text is not None:
                if (value := self.encode(text)) is None or isinstance(value, bool):
                    raise BadRequestError(f"The field {asked.field} cannot be searched by this range.")
                conditions.append(compare(value))
        return self._where(and_(true(), *conditions))

    def values(self, tx: Transaction) -> Select[Any, Any]:
        source = select(entries.c.key) if self.source is None else self.source
        return source.add_columns(self.column.label("value")).where(self.column.is_not(None))

    def shown(self, value: Any) -> str:
        return self.decode(value)

    def _where(self, condition: Condition) -> Condition:
        if self.source is None:
            return and_(self.column.is_not(None), condition)
        return entries.c.key.in_(self.source.where(condition))


@dataclass(frozen=True, kw_only=True)
class MultiValued(Exact):
    """Whole values in `entry_values`. The index finds one; a prefix or a range is tried entry by entry."""

    names: Sequence[str]

    def ways(self, term: Term) -> Ways | None:
        if term.prefix or term.suffix:
            return None
        return [] if (value := self.encode(term.text)) is None else _ways_to(value, self.names)

    def _where(self, condition: Condition) -> Condition:
        return rows_of(*self.names).where(entry_values.c.entry == entries.c.key, condition).exists()


class Ordered(Exact):
    """Dates or integers in `entry_values`, which have an index of their own for ranges."""

    def _where(self, condition: Condition) -> Condition:
        return super()._where(and_(condition, IS_ORDERED))


def listed(*names: str, **options: Any) -> MultiValued:
    return MultiValued(entry_values.c.value, rows_of(*names), names=names, **options)


def rows_of(*names: str) -> Select[int]:
    """`Kind.IRI` by itself, as a name, stands for the IRIs of every property."""
    field = entry_values.c.field
    chosen = field.between("u", "v") if names == (Kind.IRI,) else field.in_(names)
    return select(entry_values.c.entry.label("key")).where(chosen)


@dataclass(frozen=True)
class Words(Field):
    """Words in any literal, with English stemming."""

    resources: bool = False

    def ways(self, term: Term) -> Ways | None:
        if term.suffix:
            raise BadRequestError(f"In the field {term.field}, * can only stand at the end of a word.")
        if term.prefix and not term.text:
            return None
        if not (words := _words(term.text)):
            return []
        stemmed = [Zone.TEXT + stem for stem in english_stems(words)]
        ways = [Phrase(stemmed)]
        if term.prefix:
            ways.append(Phrase([*stemmed[:-1], Zone.TEXT + words[-1]], prefix=True))
        return ways

    def _otherwise(self, tx: Transaction, term: Term) -> Condition:
        return true()


@dataclass(frozen=True)
class Substring(Field):
    """Any part of a word of the titles, descriptions or tags."""

    zone: Zone
    #: For facets, the same values whole.
    whole: Exact | None = None

    def ways(self, term: Term) -> Ways:
        words = _words(term.text)
        if not words and not (term.prefix and not term.text):
            return []
        tokens = [self.zone + word for word in words] or [self.zone.value]
        ways = [Phrase(tokens, prefix=True)]
        if len(words) == 1 and len(words[0]) >= 3:
            ways.append(Phrase([index_rows.INSIDE[self.zone] + words[0]], prefix=True))
        return ways

    def values(self, tx: Transaction) -> Select[Any, Any] | None:
        return self.whole.values(tx) if self.whole else None


@dataclass(frozen=True)
class Containing(Field):
    """Text within the rows of some fields. No index serves this, so `narrowed` picks the entries first."""

    names: Sequence[str]
    narrowed: Field | None = None
    folded: bool = False

    def _otherwise(self, tx: Transaction, term: Term) -> Condition:
        parts = [index_rows.fold(term.text) if self.folded else term.text.lower()]
        if isinstance(self.narrowed, Words):
            # Stemming can change a stem's last letter (library, librari), but the rest is in every form.
            typed = parts[0].split()[:_MOST_WORDS]
            parts = [stem[:-1] or stem for stem in english_stems(typed)]
        value: ColumnElement[str] = entry_values.c.value
        if tx.connection.dialect.name == "postgresql":
            value = value.collate("default")
        found = exists().where(
            entry_values.c.entry == entries.c.key,
            entry_values.c.field.in_(self.names),
            *(func.lower(value).contains(index_rows.exact(part), autoescape=True) for part in parts),
        )
        return and_(self.narrowed.term(tx, term), found) if self.narrowed else found

    def values(self, tx: Transaction) -> Select[Any, Any]:
        return listed(self.names[0]).values(tx)


def _ways_to(value: str, names: Sequence[str]) -> Ways:
    return [Phrase([index_rows.value_token(name, value)], prefix=name == Kind.IRI) for name in names]


def _words(text: str) -> list[str]:
    return index_rows.words(text)[:_MOST_WORDS]


def of_class(tx: Transaction, classes: Sequence[str]) -> ColumnElement[bool]:
    wanted = [index_rows.exact(tx.addresses.relative(each)) for each in classes]
    return exists().where(
        entry_values.c.entry == entries.c.key,
        entry_values.c.field == "rdfType",
        entry_values.c.value.in_(wanted),
    )
