"""Publishing here the schema versions that another registry has published."""

from __future__ import annotations

from registry_server.catalogue import Catalogue, Version, agencies, publishing
from registry_server.errors import ForbiddenError
from registry_server.services.harvesting.references import ORIGINS, HarvestedRecord, origins_of
from registry_server.services.harvesting.tally import Result
from registry_server.store.access import Principal
from registry_server.store.editing import provenance
from registry_server.store.entries import reading
from registry_server.store.transaction import Store, Transaction
from vocab.formats import native
from vocab.wording import quoted
from vocab.xml.oai.origins import origins_to_graph


def mirror(store: Store, principal: Principal, arrival: HarvestedRecord) -> Result:
    """A mirror adds only to the schemas that came from the same registry, and never to a local agency's."""
    if arrival.item.deleted:
        return Result.UNCHANGED
    catalogue = Catalogue.of(store)
    document = native.from_graph(arrival.item.read_graph(), arrival.item.identifier)
    digest, latest = publishing.digest_of(document), catalogue.latest(document.iri)
    versions = catalogue.versions(latest.schema_id) if latest and not latest.is_starter else []
    with catalogue.read(principal) as tx:
        sources = [_source(tx, version) for version in versions]
        home = agencies.context_of(tx, document.agency or "")
    is_ours = bool(home and home.acl.admin) or any(base_url != arrival.base_url for base_url, _ in sources)
    if (arrival.base_url, arrival.item.identifier) in sources:
        return Result.UNCHANGED
    if is_ours:
        if digest in (version.digest for version in versions):
            return Result.UNCHANGED
        raise ForbiddenError(f"{quoted(document.title())} or its agency is maintained here, not mirrored.")
    checked = publishing.check(document, digest)
    with catalogue.write(principal) as tx:
        version, created = publishing.publish(tx, checked)
        if not created:
            return Result.UNCHANGED
        entry = reading.get(tx, version.context, version.entry_id)
        origins = origins_to_graph(entry.metadata_uri, arrival.origins(altered=False))
        provenance.put(tx.elevated(), entry, ORIGINS, origins, about=entry.metadata_uri)
    return Result.UPDATED if latest else Result.ADDED


def _source(tx: Transaction, version: Version) -> tuple[str, str]:
    origins = origins_of(tx, reading.get(tx, version.context, version.entry_id))
    return (origins[0].base_url, origins[0].identifier) if origins else ("", "")
