"""Labels and links for the entries, scheme values and people that a page mentions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.catalogue import terms
from registry_server.routes.portfolios.portfolio import entry_url
from registry_server.routes.portfolios.profiles import FormCache
from registry_server.routes.web.page_request import PageRequest
from registry_server.routes.web.templating import safe_url
from registry_server.store.access import GUEST_ID, USERS_ID, Right
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, EntryType, GraphType, ResourceType
from registry_server.store.transaction import Transaction
from vocab.forms.draft import RecordDraft
from vocab.model import Value
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import label_from_iri

EVERYONE = {GUEST_ID: "Anyone, without signing in", USERS_ID: "Everyone who is signed in"}
#: Each look-up is a query, and a record may hold thousands of links.
_MOST_LOOKUPS = 200


class EntryKind(NamedTuple):
    icon: str
    name: str


def kind_of(entry: Entry) -> EntryKind:
    if entry.holds(GraphType.LIST):
        return EntryKind("folder", "Folder")
    if entry.has_cached:
        return EntryKind(
            "harvested", "Harvested" if entry.entry_type is EntryType.REFERENCE else "Harvested and enriched"
        )
    if entry.resource_type is ResourceType.NAMED:
        return EntryKind("thing", "Named thing")
    if not entry.is_local:
        return EntryKind("link", "Link")
    if entry.blob:
        return (
            EntryKind("picture", "Picture")
            if (entry.media_type or "").startswith("image/")
            else EntryKind("file", "File")
        )
    return EntryKind("thing", "Entry" if entry.graph_type is GraphType.NONE else entry.graph_type.value)


class Labels:
    """It knows only what the reader may read."""

    def __init__(
        self, request: PageRequest, tx: Transaction, context: str | None, versions: Sequence[str] = ()
    ) -> None:
        self._request, self._tx, self._context = request, tx, context
        self._documents = [FormCache.of(request.store).document(version) for version in versions]
        self._entries: dict[str, Entry | None] = {}
        self._people: dict[str, str] = {}
        self._values: dict[str, str] = {}

    def title(self, entry: Entry) -> str:
        tx, languages = self._tx, self._request.languages
        title = reading.title(tx, entry, languages).strip()
        if not title and tx.may(Right.READ_METADATA, entry):
            title = RecordDraft(reading.merged(tx, entry), entry.resource, "").name_of(
                entry.resource, languages
            )
        kind = "Portfolio" if entry.context == CONTEXTS else "Untitled"
        return title[:200] or (
            f"{kind} {entry.id}" if entry.is_local or not tx.knows(entry) else entry.resource
        )

    def kind(self, entry: Entry, described: Graph) -> EntryKind:
        """A named thing goes by the name of its shape in its profile, such as Dataset."""
        kind = kind_of(entry)
        if entry.resource_type is not ResourceType.NAMED or entry.has_cached or not entry.profile:
            return kind
        forms, languages = FormCache.of(self._request.store), self._request.languages
        _, shape = forms.fitting(entry.profile, entry.shape, described, entry.resource, languages)
        is_one = any((entry.resource, RDF.type, each) in described for each in shape.target_classes)
        return kind._replace(name=shape.label) if is_one else kind

    def person(self, id: str) -> str:
        if id not in self._people:
            found = reading.find(self._tx, PRINCIPALS, id)
            self._people[id] = (reading.title(self._tx, found) or "A user") if found else "A former user"
        return self._people[id]

    def label(self, iri: str) -> str:
        """The IRI itself if nothing is known of it."""
        if document := next((each for each in self._documents if iri in each), None):
            return document.label(iri, self._request.languages)
        entry = self.entry(iri)
        return self.title(entry) if entry else self._value_label(iri) or iri

    def _value_label(self, iri: str) -> str:
        """Of a value in any scheme that is published here."""
        if iri not in self._values and len(self._values) < _MOST_LOOKUPS:
            found = (term.item for term in terms.find(self._tx.connection, [iri]))
            labels = (item.label.best(self._request.languages) for item in found if isinstance(item, Value))
            self._values[iri] = next(labels, "")
        return self._values.get(iri, "")

    def class_name(self, iri: str) -> str:
        label = self.label(iri)
        return label_from_iri(iri) if label == iri else label

    def href(self, iri: str) -> str:
        """The page here for a registered term or an entry. Empty if it is not safe to follow."""
        if any(iri in each for each in self._documents):
            return self._request.term_url(iri) if self._request.catalogue.find(iri) else safe_url(iri)
        entry = self.entry(iri)
        return entry_url(self._request, entry) if entry else safe_url(iri)

    def entry(self, iri: str) -> Entry | None:
        """The entry that has this as its own address, or in this portfolio as its resource."""
        if (
            iri not in self._entries
            and len(self._entries) < _MOST_LOOKUPS
            and self._context
            and iri.isprintable()
        ):
            tx = self._tx
            found = reading.by_uri(tx, iri) or next(iter(reading.by_resource(tx, iri, self._context)), None)
            is_shown = (
                found and found.context not in (CONTEXTS, PRINCIPALS) and tx.may(Right.READ_METADATA, found)
            )
            self._entries[iri] = found if is_shown else None
        return self._entries.get(iri)
