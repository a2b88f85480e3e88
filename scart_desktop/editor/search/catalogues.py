"""Searchable sources: a registry, or a local document with the same interface."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, Protocol

from scart_desktop.editor.session.session import file_stamp
from scart_desktop.registries import open_registry
from vocab.matching import reasons, synonyms
from vocab.matching.word_forms import content_words, stem, words
from vocab.model import KINDS, Document, Item, Maintained, Usage, Value
from vocab.model.embedded_terms import excerpt
from vocab.rdf.terms import split_iri
from vocab.registry import Hit, Match, Page, Reference, Use

_SEARCHED = ("element", "scheme", "profile", "set", "class", "value")


class Catalogue(Protocol):
    """The part of `vocab.registry.Registry` that searching needs."""

    def search(
        self, query: str, *, kinds: Sequence[str] = (), languages: Sequence[str] = (), limit: int = 20
    ) -> Page: ...

    def usages(self, element: str, languages: Sequence[str] = ()) -> list[Use]: ...

    def excerpt(self, iris: Sequence[str]) -> Document: ...


class _Entry(NamedTuple):
    #: The words of its names, such as "| deu | german |".
    names: str
    #: The words of all its texts, each after a space, and the stems of its labels between colons.
    words: str
    item: Item


class DocumentCatalogue:
    """Searches a document that nothing else changes: by synonyms, word forms and the starts of words."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._entries: dict[str, list[_Entry]] = {}
        self._usages: dict[str | None, list[Usage]] = defaultdict(list)
        for usage in document.all(Usage).values():
            self._usages[usage.element].append(usage)

    def search(
        self, query: str, *, kinds: Sequence[str] = (), languages: Sequence[str] = (), limit: int = 20
    ) -> Page:
        typed = words(query)
        usual = {(each.iri, each.kind): each for each in synonyms.named(typed)}
        found = [entry for kind in kinds or _SEARCHED for entry in self._entries_of(kind)]
        for word in content_words(typed):
            start, whole = f" {word}", f":{stem(word)}:"
            found = [
                entry
                for entry in found
                if start in entry.words or whole in entry.words or (entry.item.iri, entry.item.kind) in usual
            ]
        name = f"|{_spaced(typed)} |"
        found.sort(
            key=lambda entry: (
                name not in entry.names,
                (entry.item.iri, entry.item.kind) not in usual,
                not all(f" {word}" in entry.names for word in typed),
                entry.names,
            )
        )

        def explained(entry: _Entry) -> Hit:
            hit, sources = self._hit(entry.item, languages), self._sources(entry.item)
            if not typed:
                return hit
            if name in entry.names:
                return replace(hit, match=Match.NAME, why=reasons.by_name(typed, sources))
            if synonym := usual.get((hit.iri, hit.kind)):
                return replace(hit, match=Match.SYNONYM, why=reasons.by_synonym(synonym))
            return replace(hit, match=Match.WORDS, why=reasons.by_words(typed, sources))

        return Page(len(found), tuple(map(explained, found[:limit])))

    def usages(self, element: str, languages: Sequence[str] = ()) -> list[Use]:
        document = self._document

        def reference(iri: str | None) -> Reference:
            return Reference(iri=iri or "", label=document.label(iri or "", languages))

        return [
            Use(
                iri=usage.iri,
                label=document.label(usage, languages),
                obligation=usage.obligation.value,
                schemes=tuple(reference(scheme.iri) for scheme in document.schemes_for(usage)),
                profile=reference(profile.iri),
                agency=reference(profile.agency),
            )
            for usage in self._usages.get(element, ())
            if (profile := document.profile_of(usage))
        ]

    def excerpt(self, iris: Sequence[str]) -> Document:
        return excerpt(self._document, iris)

    def _entries_of(self, kind: str) -> list[_Entry]:
        if kind not in self._entries:
            self._entries[kind] = [*map(self._entry, self._document.all(KINDS[kind]).values())]
        return self._entries[kind]

    def _entry(self, item: Item) -> _Entry:
        others = (*item.codes, *item.synonyms) if isinstance(item, Value) else ()
        labels = [self._document.label(item), *(each.text for each in (*item.label, *others))]
        names = " |".join(_spaced(words(each)) for each in (*labels, split_iri(item.iri)[1]))
        about = " ".join([*(each.text for each in item.definition), *self._labels_given(item)])
        stems = ":".join(map(stem, words(labels[0])))
        return _Entry(f"|{names} |", f"{names}{_spaced(words(about))} :{stems}:", item)

    def _labels_given(self, item: Item) -> list[str]:
        return [each.text for usage in self._usages.get(item.iri, ()) for each in usage.label]

    def _sources(self, item: Item) -> Iterator[reasons.Source]:
        yield from reasons.sources_of(item)
        yield from ((reasons.PROFILE_LABEL, label) for label in self._labels_given(item))

    def _hit(self, item: Item, languages: Sequence[str]) -> Hit:
        document = self._document
        whole = (
            next(iter(item.schemes), None) if isinstance(item, Value) else getattr(item, "element_set", None)
        )
        unit = next(
            (each for each in (item, *document.find(whole or "")) if isinstance(each, Maintained)), None
        )
        agency = (unit.agency if unit else None) or ""
        return Hit(
            iri=item.iri,
            kind=item.kind,
            label=document.label(item, languages),
            definition=document.definition(item, languages),
            agency=agency,
            agency_name=document.label(agency, languages),
            part_of=document.label(whole or "", languages),
            version=(unit.version if unit else None) or "",
            used_by=len(self._usages.get(item.iri, ())),
        )


def _spaced(found: Sequence[str]) -> str:
    return "".join(f" {word}" for word in found)


class SearchSource:
    """A catalogue by its address, opened when a worker first needs it. The personal registry's is ""."""

    def __init__(
        self, address: str, name: str, opener: Callable[[], Catalogue], path: Path | None = None
    ) -> None:
        self.address, self.name, self.path = address, name, path
        self._opener, self._lock = opener, threading.Lock()
        self._opened: tuple[list[int] | None, Catalogue] | None = None

    def catalogue(self) -> Catalogue:
        """A file is read again once it has changed."""
        with self._lock:
            stamp = file_stamp(self.path)
            if self._opened is None or self._opened[0] != stamp:
                self._opened = stamp, self._opener()
            return self._opened[1]

    def probe(self) -> None:
        """Raises `ScartError` if it does not answer."""
        self.catalogue().search("a", limit=1)


def registry_source(url: str = "") -> SearchSource:
    return SearchSource(url, url.split("://")[-1] or "Personal registry", lambda: open_registry(url or None))


def file_source(path: Path) -> SearchSource:
    def opener() -> Catalogue:
        from vocab.formats.schemas import load_schema

        return DocumentCatalogue(load_schema(path).document)

    return SearchSource(str(path), path.name, opener, path)


def document_source(document: Document) -> SearchSource:
    snapshot = document.copy()
    return SearchSource(document.iri, "This document", lambda: DocumentCatalogue(snapshot))
