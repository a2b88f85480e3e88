"""Linking places, subjects and times that are given as text to the values of a registered scheme."""

from __future__ import annotations

import hashlib
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import asdict, dataclass, field
from functools import partial

from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.store.access import Principal, Right
from registry_server.store.editing import provenance
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Store, Transaction, as_iso
from vocab.model import Scheme, Value
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, PROV, RDF, SKOS, XSD
from vocab.rdf.terms import Literal
from vocab.wording import count, listing, quoted
from vocab.xml.converters.terms import EDM
from vocab.xml.oai.origins import DCPROV

#: The names of the description sets that are made here begin with this.
SET_PREFIX = "links-"
_COVERAGE = (DC.coverage, DCTERMS.coverage)
FIELDS = {
    "places": (DCTERMS.spatial, *_COVERAGE),
    "subjects": (DC.subject, DCTERMS.subject),
    "times": (DCTERMS.temporal, *_COVERAGE, DC.date, DCTERMS.date, DCTERMS.created, EDM.year),
}
_BATCH = 100
_MOST_AMBIGUOUS = 50


@dataclass(slots=True)
class Progress:
    #: The key of the last entry done.
    last: int = 0
    done: int = 0
    total: int = 0
    #: How many entries have links, and how many links there are.
    linked: int = 0
    links: int = 0
    #: The first texts that fit several values.
    ambiguous: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"{count(self.links, 'link')} in {self.linked:,} of {count(self.done, 'entry', 'entries')}"


class LabelIndex:
    """A scheme's values by their labels and synonyms, whatever the case and spacing."""

    def __init__(self, values: Iterable[Value]) -> None:
        self._values: dict[str, list[tuple[str, Value]]] = defaultdict(list)
        for value in values:
            for label in (*value.label, *value.synonyms):
                self._values[_folded(label.text)].append((_primary(label.language), value))

    def matches(self, text: Literal) -> list[Value]:
        """Text in one language does not match a label in another: German "Gift" is no present."""
        language = _primary(text.language)
        candidates = self._values.get(_folded(text.text), ())
        return list(
            {value.iri: value for tag, value in candidates if not language or tag in ("", language)}.values()
        )


class Enricher:
    """Each entry's links to one scheme are a description set, which another run replaces."""

    def __init__(self, store: Store, scheme: str, fields: Collection[str] = ()) -> None:
        from registry_server.catalogue import Catalogue

        if unknown := set(fields) - FIELDS.keys():
            raise BadRequestError(f"Choose among {listing(FIELDS)}, not {listing(map(quoted, unknown))}.")
        catalogue = Catalogue.of(store)
        term = next((each for each in catalogue.find(scheme) if isinstance(each.item, Scheme)), None)
        if term is None:
            raise NotFoundError(f"No encoding scheme is registered as {quoted(scheme, 200)}.")
        members = (each.item for each in catalogue.members(term, Value)[1] if not each.withdrawn_in)
        values = [value for value in members if isinstance(value, Value)]
        if not values:
            raise BadRequestError(f"{quoted(term.item.label.best())} lists no values to link to.")
        version = catalogue.version_of(scheme)
        self.title = term.item.label.best()
        self._store = store
        self._labels = LabelIndex(values)
        self._sources = [scheme, *([catalogue.url(version.path)] if version else [])]
        self._predicates = dict.fromkeys(predicate for name in fields or FIELDS for predicate in FIELDS[name])
        self._name = SET_PREFIX + hashlib.sha256(scheme.encode()).hexdigest()[:8]

    def run(
        self,
        principal: Principal,
        context: str,
        progress: Progress,
        report: Callable[[Transaction, Progress], object],
    ) -> Progress:
        """Go on from `progress`. `report` is called in the transaction of each batch."""
        with self._store.read(principal) as tx:
            home = reading.get_context(tx, context)
            tx.require(Right.WRITE_RESOURCE, home)
            progress.total = reading.count(tx, entries.c.context == home.id)
        while True:
            advanced = self._store.perform(principal, partial(self._advance, home.id, progress, report))
            if advanced.last == progress.last:
                return advanced
            progress = advanced

    def _advance(
        self,
        context: str,
        before: Progress,
        report: Callable[[Transaction, Progress], object],
        tx: Transaction,
    ) -> Progress:
        progress = Progress(**asdict(before))
        for entry in reading.where(
            tx, entries.c.context == context, entries.c.key > before.last, limit=_BATCH
        ):
            if tx.may(Right.WRITE_METADATA, entry) and not entry.sealed:
                self._enrich(tx, entry, progress)
            progress.last, progress.done = entry.key, progress.done + 1
        report(tx, progress)
        return progress

    def _enrich(self, tx: Transaction, entry: Entry, progress: Progress) -> None:
        described, links = reading.metadata(tx, entry), Graph()
        # Not `reading.merged`: what that shows of another entry may be private to this principal.
        described.merge(tx.addresses.triples(entry.packed_cached))
        for predicate in self._predicates:
            for text in described.objects(entry.resource, predicate):
                values = self._labels.matches(text) if isinstance(text, Literal) else []
                if len(values) == 1:
                    links.add(entry.resource, predicate, values[0].iri)
                    links.update((values[0].iri, SKOS.prefLabel, label) for label in values[0].label)
                elif values and isinstance(text, Literal) and text.text not in progress.ambiguous:
                    progress.ambiguous = [*progress.ambiguous, text.text][:_MOST_AMBIGUOUS]
        progress.linked += bool(links)
        progress.links += sum(map(len, links.properties(entry.resource).values()))
        old = next((each.graph for each in provenance.sets_of(tx, entry) if each.name == self._name), Graph())
        if links == old:
            return
        if not links:
            provenance.delete(tx, entry, self._name)
            return
        uri = provenance.put(tx, entry, self._name, links, about=None)
        provenance.put(tx, entry, f"{self._name}-origin", self._origin(tx, entry, uri), about=uri)

    def _origin(self, tx: Transaction, entry: Entry, uri: str) -> Graph:
        described = [entry.metadata_uri] * entry.has_metadata + [entry.cached_uri] * entry.has_cached
        return Graph(
            [
                (uri, RDF.type, DCPROV.DescriptionSet),
                (
                    uri,
                    DCTERMS.description,
                    Literal(f"Matched automatically, by label, to {self.title}", "en"),
                ),
                (uri, DCTERMS.creator, tx.addresses.principal(tx.principal.id)),
                (uri, DCTERMS.created, Literal(as_iso(tx.now), "", XSD.dateTime)),
                *((uri, DCTERMS.source, each) for each in self._sources),
                *((uri, PROV.wasDerivedFrom, each) for each in described),
            ]
        )


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _primary(language: str) -> str:
    return language.partition("-")[0].lower()
