"""Searchable sources: a registry, or a local document with the same interface."""

from __future__ import annotations

import re
import threading
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Protocol

from scart_desktop.editor.session.session import file_stamp
from scart_desktop.registries import open_registry
from vocab.model import KINDS, Document, Item, Maintained, Usage, Value
from vocab.model.embedded_terms import excerpt
from vocab.rdf.terms import split_iri
from vocab.registry import Hit, Page, Reference, Use
from vocab.text import fold

_SEARCHED = ("element", "scheme", "profile", "set", "class", "value")


class Catalogue(Protocol):
    """The part of `vocab.registry.Registry` that searching needs."""

    def search(
        self, query: str, *, kinds: Sequence[str] = (), languages: Sequence[str] = (), limit: int = 20
    ) -> Page: ...

    def usages(self, element: str, languages: Sequence[str] = ()) -> list[Use]: ...

    def excerpt(self, iris: Sequence[str]) -> Document: ...


class DocumentCatalogue:
    """Searches a document that nothing else changes: by prefix, blind to case and accents."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._entries: dict[str, list[tuple[str, str, Item]]] = {}
        self._uses = Counter(usage.element for usage in document.all(Usage).values())

    def search(
        self, query: str, *, kinds: Sequence[str] = (), languages: Sequence[str] = (), limit: int = 20
    ) -> Page:
        phrase = _words(query)
        wanted = [f" {word}" for word in phrase.split()]
        found = [entry for kind in kinds or _SEARCHED for entry in self._entries_of(kind)]
        for word in wanted:
            found = [entry for entry in found if word in entry[1]]
        found.sort(
            key=lambda each: (
                f"|{phrase} |" not in each[0],
                not all(word in each[0] for word in wanted),
                each[0],
            )
        )
        return Page(len(found), tuple(self._hit(item, languages) for _, _, item in found[:limit]))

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
            for usage in document.all(Usage).values()
            if usage.element == element and (profile := document.profile_of(usage))
        ]

    def excerpt(self, iris: Sequence[str]) -> Document:
        return excerpt(self._document, iris)

    def _entries_of(self, kind: str) -> list[tuple[str, str, Item]]:
        """Each item with the words of its names, and with all its words."""
        if kind not in self._entries:
            entries = []
            for item in self._document.all(KINDS[kind]).values():
                others = (*item.codes, *item.synonyms) if isinstance(item, Value) else ()
                labels = [self._document.label(item), *(each.text for each in (*item.label, *others))]
                names = " |".join(map(_words, [*labels, split_iri(item.iri)[1]]))
                entries.append(
                    (f"|{names} |", names + _words(" ".join(each.text for each in item.definition)), item)
                )
            self._entries[kind] = entries
        return self._entries[kind]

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
            used_by=self._uses[item.iri],
        )


def _words(text: str) -> str:
    return "".join(f" {word}" for word in re.findall(r"\w+", fold(text)))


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
