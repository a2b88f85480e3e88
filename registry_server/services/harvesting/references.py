"""One harvested record as a Reference entry, with where it came from. Local metadata is never touched."""

from __future__ import annotations

import hashlib
from base64 import b32encode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from registry_server.services.harvesting.tally import Result
from registry_server.services.linked_data.enrichment import SET_PREFIX
from registry_server.store.access import Right
from registry_server.store.editing import creating, deleting, provenance, writing
from registry_server.store.entries import relations
from registry_server.store.entries.model import Entry, EntryType
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.entries.titles import TITLE_PROPERTIES
from registry_server.store.transaction import Transaction, as_iso
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import PROV, XSD
from vocab.rdf.terms import Literal
from vocab.records.crosswalks.mapping import MappedRecord
from vocab.xml.converters import ConvertedRecord, elements
from vocab.xml.oai.origins import Origin, origins_in_graph, origins_to_graph
from vocab.xml.oai.responses import Item

#: The name of the annotation set that says where an entry's record came from.
ORIGINS = "harvest"
ACCEPT_RDF = (
    "text/turtle, application/rdf+xml;q=0.9, application/n-triples;q=0.8, application/ld+json;q=0.7, "
    "application/xml;q=0.5, */*;q=0.1"
)


@dataclass(frozen=True, slots=True)
class HarvestedRecord:
    """A record, as a repository sent it."""

    base_url: str
    prefix: str
    #: The date of the response.
    date: str
    item: Item

    @property
    def address(self) -> str:
        query = urlencode(
            {"verb": "GetRecord", "metadataPrefix": self.prefix, "identifier": self.item.identifier}
        )
        return f"{self.base_url}{'&' if '?' in self.base_url else '?'}{query}"

    @property
    def entry_id(self) -> str:
        return stable_id(self.base_url.partition("://")[2].rstrip("/"), self.item.identifier)

    def origins(self, *, altered: bool) -> tuple[Origin, ...]:
        item = self.item
        namespace = "" if item.metadata is None else elements.split_tag(item.metadata)[0]
        return (
            Origin(self.base_url, item.identifier, item.datestamp, namespace, self.date, altered),
            *item.origins,
        )

    def read(self, resource: str | None, **options: Any) -> ConvertedRecord:
        """Its metadata as RDF, or an `InputError`. The options are those of `Item.read`."""
        return self.item.read(self.base_url, resource, **options)


def stable_id(*names: str) -> str:
    """An entry id that depends only on what the record is called, so that it gets the same URI every time."""
    digest = hashlib.sha256("\n".join(names).encode(errors="replace")).digest()
    return b32encode(digest[:10]).decode().lower()


def origins_of(tx: Transaction, entry: Entry) -> tuple[Origin, ...]:
    """The harvests that the entry's record has been through, the latest first."""
    for each in provenance.sets_of(tx, entry):
        if each.name == ORIGINS and each.about:
            return origins_in_graph(each.graph, each.about)
    return ()


def keep(
    tx: Transaction, context: str, entry: Entry | None, arrival: HarvestedRecord, record: ConvertedRecord
) -> Result:
    origins = arrival.origins(altered=bool(record.notes) or isinstance(record, MappedRecord))
    if entry is None:
        entry = creating.create(
            tx,
            context,
            id=arrival.entry_id,
            entry_type=EntryType.REFERENCE,
            resource=record.resource,
            external=arrival.address,
            cached=record.graph,
        )
        result = Result.ADDED
    else:
        changed = tx.addresses.pack(record.graph) != entry.packed_cached
        if not changed and _undated(origins_of(tx, entry)) == _undated(origins):
            return Result.UNCHANGED
        entry = writing.put_cached(tx, entry, record.graph)
        if entry.external != arrival.address:
            before = writing.opened(tx, entry, Right.WRITE_METADATA)
            moved = replace(before, external=creating.checked_iri(arrival.address, "record"))
            entry = writing.save_described(tx, before, moved, ChangeKind.INFORMATION, tolerate=True)
        result = Result.UPDATED
    provenance.put(tx, entry, ORIGINS, origins_to_graph(entry.cached_uri, origins), about=entry.cached_uri)
    return result


def withdraw(tx: Transaction, entry: Entry | None, arrival: HarvestedRecord) -> Result:
    """The source has deleted the record. An entry that people have worked on stays, with only its title."""
    if entry is None:
        return Result.UNCHANGED
    sets = provenance.sets_of(tx, entry)
    annotated = any(each.name != ORIGINS and not each.name.startswith(SET_PREFIX) for each in sets)
    if not (entry.has_metadata or annotated or relations.incoming(tx.elevated(), entry)):
        deleting.delete(tx, entry)
        return Result.DELETED
    if any(each.name == ORIGINS and each.graph.subjects(PROV.invalidatedAtTime) for each in sets):
        return Result.UNCHANGED
    described = tx.addresses.triples(entry.packed_cached)
    titles = Graph(each for each in described if each[0] == entry.resource and each[1] in TITLE_PROPERTIES)
    origins = [each._replace(altered=True) for each in origins_of(tx, entry)[:1]] + [
        *origins_of(tx, entry)[1:]
    ]
    origins = origins or list(arrival.origins(altered=True))
    graph = origins_to_graph(entry.cached_uri, origins)
    graph.add(origins[0].iri, PROV.invalidatedAtTime, Literal(as_iso(tx.now), "", XSD.dateTime))
    entry = writing.put_cached(tx, entry, titles, tolerate=True)
    provenance.put(tx, entry, ORIGINS, graph, about=entry.cached_uri)
    return Result.KEPT


def _undated(chain: Sequence[Origin]) -> list[Origin]:
    return [origin._replace(harvested="") for origin in chain[:1]] + list(chain[1:])
