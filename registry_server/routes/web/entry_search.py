"""The entries that the site's search page finds beside the terms."""

from __future__ import annotations

from dataclasses import dataclass, field

from registry_server.addresses import CONTEXTS
from registry_server.database.tables.store import entries
from registry_server.routes.web.page_request import PageRequest
from registry_server.store.access import Right
from registry_server.store.entries import reading
from registry_server.store.entries.model import RECORD_TYPES, Entry
from registry_server.store.search import index_rows
from registry_server.store.search.query import search_words
from registry_server.store.transaction import Transaction
from vocab.model import Text
from vocab.rdf.terms import Literal

#: The page's `kind` that shows entries alone.
KIND = "entry"
_MOST = 10_000


@dataclass(frozen=True, slots=True)
class EntryHit:
    entry: Entry
    title: str
    description: str
    #: Its portfolio's title, if the reader may know that.
    portfolio: str


@dataclass(frozen=True, slots=True)
class EntryHits:
    total: int = 0
    #: Whether there are more than `total`, which were not counted.
    has_more: bool = False
    rows: list[EntryHit] = field(default_factory=list)


def find_entries(request: PageRequest, words: str, limit: int, offset: int = 0) -> EntryHits:
    """The records that the reader may read. Published schemas are entries too, but are found as terms."""
    with request.store.read(request.principal) as tx, tx.within(request.store.settings.search_seconds):
        records = entries.c.graph_type.in_(RECORD_TYPES), ~entries.c.sealed
        found = search_words(tx, words, *records, limit=limit, offset=offset, most=_MOST + 1)
        rows = [_hit(tx, entry, request.languages) for entry in found.entries]
    return EntryHits(min(found.total, _MOST), found.total > _MOST, rows)


def _hit(tx: Transaction, entry: Entry, languages: tuple[str, ...]) -> EntryHit:
    graph, home = reading.merged(tx, entry), reading.find(tx, CONTEXTS, entry.context)
    texts = (term for each in index_rows.DESCRIPTIONS for term in graph.objects(entry.resource, each))
    return EntryHit(
        entry,
        reading.title(tx, entry, languages).strip()[:200] or entry.resource,
        Text(term for term in texts if isinstance(term, Literal)).best(languages),
        reading.title(tx, home, languages) if home and tx.may(Right.READ_METADATA, home) else "",
    )
