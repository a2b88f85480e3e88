"""Searching Europeana and SQI repositories, and keeping a hit as a LinkReference."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from lxml import etree

from registry_server.fetching import Fetcher
from registry_server.services.harvesting import sources
from registry_server.services.harvesting.references import stable_id
from registry_server.services.sqi.client import SqiClient
from registry_server.settings import Settings
from registry_server.store.editing import creating
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, EntryType
from registry_server.store.transaction import Transaction
from vocab.errors import InputError
from vocab.rdf.graph import Graph
from vocab.wording import printable
from vocab.xml.converters import ConversionContext, ConvertedRecord, convert
from vocab.xml.converters.europeana import read_hit
from vocab.xml.oai.origins import record_iri

PAGE_SIZE = 20
#: Europeana pages by position only this far.
DEEPEST = 1000


class RemoteResults(NamedTuple):
    total: int
    records: list[ConvertedRecord]


@dataclass(frozen=True, slots=True)
class Collection:
    """Somewhere that the operator has set up to be searched."""

    key: str
    name: str
    #: Takes the words, and the position of the first hit wanted, counting from 1.
    search: Callable[[str, int], RemoteResults]
    #: Where a hit's metadata comes from, if not from the hit's own IRI.
    address: str = ""


def collections(settings: Settings) -> dict[str, Collection]:
    fetcher, found = Fetcher.for_settings(settings), []
    if settings.europeana_key:
        found.append(Collection("europeana", "Europeana", partial(_search_europeana, fetcher, settings)))
    for addresses in filter(None, map(str.split, settings.sqi_sources.split(","))):
        target = SqiClient(addresses[0], addresses[-1])
        name = urlsplit(target.address).netloc
        found.append(
            Collection(stable_id(target.address), name, partial(_search_sqi, fetcher, target), target.address)
        )
    return {each.key: each for each in found}


def kept_as(tx: Transaction, context: str, resource: str) -> Entry | None:
    return reading.find(tx, context, stable_id(resource))


def keep(
    tx: Transaction,
    context: str,
    collection: Collection,
    record: ConvertedRecord,
    parent: Entry | None = None,
) -> Entry:
    """Keeping a hit twice gives the same entry.

    It is stored even where a profile is enforced, since what is missing is about to be added to it.
    """
    context = sources.open_context(tx, context).id
    return kept_as(tx, context, record.resource) or creating.create(
        tx,
        context,
        id=stable_id(record.resource),
        entry_type=EntryType.LINK_REFERENCE,
        resource=record.resource,
        external=collection.address or record.resource,
        metadata=Graph(),
        cached=record.graph,
        parent=parent,
        reason=f"Found in {collection.name}",
        tolerate=True,
    )


def _search_europeana(fetcher: Fetcher, settings: Settings, words: str, start: int) -> RemoteResults:
    base = settings.europeana_url.removesuffix("search.json").rstrip("/")
    query = urlencode({"query": _escaped(words), "start": start, "rows": PAGE_SIZE, "profile": "rich"})
    reply = fetcher.trusting(base).get(
        f"{base}/search.json?{query}", "application/json", settings.europeana_key.strip()
    )
    try:
        answer = json.loads(reply.data)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise InputError("Europeana", f"its answer, with status {reply.status}, is not a search result")
    hits, total = answer.get("items", []), answer.get("totalResults")
    if reply.status != 200 or not isinstance(hits, list) or not isinstance(total, int):
        reason = str(answer.get("error") or f"status {reply.status}").replace(settings.europeana_key, "…")
        raise InputError("Europeana", f"it refused the search ({printable(reason[:300])})")
    return RemoteResults(
        total, [record for hit in hits if isinstance(hit, dict) and (record := read_hit(hit))]
    )


def _escaped(words: str) -> str:
    r"""Europeana reads a query in Lucene's syntax, and what people type is only words.

    >>> print(_escaped("Paris: 1914/18 (War AND Peace"))
    Paris\: 1914\/18 \(War and Peace
    """
    plain = (word.lower() if word in ("AND", "OR", "NOT") else word for word in words.split())
    return re.sub(r'[-+&|!(){}\[\]^"~*?:\\/]', r"\\\g<0>", " ".join(plain))


def _search_sqi(fetcher: Fetcher, target: SqiClient, words: str, start: int) -> RemoteResults:
    total, hits = target.search(
        fetcher.trusting(target.address).trusting(target.sessions), words, start, PAGE_SIZE
    )
    records = []
    for hit in hits:
        name = stable_id(etree.tostring(hit, encoding="unicode", with_tail=False))
        records.append(convert(hit, ConversionContext(target.address, record_iri(target.address, name))))
    return RemoteResults(total, records)
