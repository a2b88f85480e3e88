"""Fetching a Reference's external metadata again, in whichever format its source offers."""

from __future__ import annotations

from functools import partial

from registry_server.errors import NotApplicableError
from registry_server.fetching import Fetcher
from registry_server.services.harvesting import references
from registry_server.services.harvesting.crosswalks import reader_for
from registry_server.services.harvesting.references import HarvestedRecord
from registry_server.services.harvesting.tally import Result
from registry_server.services.linked_data import publication
from registry_server.services.linked_data.dcat_catalog import DCAT
from registry_server.store.access import Principal, Right
from registry_server.store.editing import writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Store
from vocab.errors import InputError
from vocab.files import Source
from vocab.rdf.reading import read_rdf
from vocab.xml.converters import elements, read_record
from vocab.xml.converters.ese import describe_item_directly
from vocab.xml.oai.client import split_address
from vocab.xml.oai.responses import read_response


def refresh(store: Store, principal: Principal, context: str, id: str) -> tuple[Result, list[str]]:
    """What became of the cached metadata, and what could not be mapped. On an error the old copy stays."""
    with store.read(principal) as tx:
        entry = reading.get_known(tx, context, id)
        tx.require(Right.WRITE_METADATA, entry)
        if principal.is_guest:
            raise tx.refusal("fetch metadata")
        licence = publication.licence_of(tx, entry.context)
        origins = references.origins_of(tx, entry)
    if origins and origins[0].namespace == str(DCAT) and origins[0].identifier == entry.external:
        raise InputError(
            origins[0].base_url, "a catalogue gives its records only together, so run its harvest"
        )
    if entry.external is None:
        raise NotApplicableError(f"A {entry.entry_type} entry has no external metadata.")
    place = store.addresses.locate(entry.external)
    if place and place.part == "metadata":
        return Result.UNCHANGED, ["This metadata is in the same registry, so it is always up to date."]
    reply = Fetcher.for_settings(store.settings).get(entry.external, references.ACCEPT_RDF)
    if reply.status != 200:
        raise InputError(entry.external, f"the server answered with status {reply.status}")
    source = Source(entry.external, reply.data, reply.url)
    if elements.root_name(source.data) == "OAI-PMH":
        return _from_repository(store, principal, entry, source, licence)
    found = read_record(source, entry.resource) or read_rdf(source, limits=store.settings.entry_limits)
    if not found.graph:
        raise InputError(entry.external, "the answer holds no statements")
    describe_item_directly(found.graph, entry.resource)
    after = store.perform(principal, lambda tx: writing.put_cached(tx, entry, found.graph))
    return Result.UNCHANGED if after.packed_cached == entry.packed_cached else Result.UPDATED, found.notes


def _from_repository(
    store: Store, principal: Principal, entry: Entry, source: Source, licence: str
) -> tuple[Result, list[str]]:
    response = read_response(source)
    if response.verb != "GetRecord" or len(response.items) != 1:
        raise InputError(source.name, "the answer is not one record")
    base_url, arguments = split_address(source.name)
    arrival = HarvestedRecord(
        base_url, arguments.get("metadataPrefix", "oai_dc"), response.date, response.items[0]
    )
    if arrival.item.deleted:
        return store.perform(
            principal, lambda tx: references.withdraw(tx, reading.by_key(tx, entry.key), arrival)
        ), []
    reader = reader_for(store, entry.context, base_url, arrival.prefix)
    record = arrival.read(
        entry.resource, licence=licence, publisher=store.settings.name, converter=reader.convert
    )
    keep = partial(references.keep, context=entry.context, entry=entry, arrival=arrival, record=record)
    return store.perform(principal, keep), [*record.notes, *reader.notes()]
