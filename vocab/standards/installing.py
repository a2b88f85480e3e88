"""Adds a standard, and the lists that it needs, to a registry."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from vocab.model import Document, Scheme
from vocab.model.embedded_terms import excerpt
from vocab.registry import Publication
from vocab.schemes.builtin import BUILT_IN
from vocab.standards.definitions import Standard, all_standards
from vocab.standards.origin import Origin

#: Told of each step as it begins: how many are done, how many there are, and what this one does.
Progress = Callable[[int, int, str], object]


class Destination(Protocol):
    """The part of `vocab.registry.Registry` that installing needs."""

    def latest(self, document_iri: str) -> Document | None: ...

    def publish(self, document: Document) -> Publication: ...


@dataclass(frozen=True, slots=True)
class InstalledSchema:
    title: str
    url: str
    version: int


def is_installed(standard: Standard, registry: Destination) -> bool:
    """Its schemas are published in order, so the last one tells."""
    return registry.latest(standard.schemas[-1].iri) is not None


def install(
    standard: Standard,
    registry: Destination,
    origin: Origin,
    progress: Progress = lambda *_: None,
    *,
    again: bool = False,
) -> list[InstalledSchema]:
    """Publish the schemas that the registry lacks, or with `again` all of the standard's own.

    Every file is fetched and read before anything is published. A list that the registry has is used as
    it stands there, since that may be a later edition.
    """
    from vocab.standards.arranging import arrange

    parts = [(each, schema) for each in (*standard.needs, standard) for schema in each.schemas]
    held = {schema.iri: registry.latest(schema.iri) for _, schema in parts}
    due = [(each, schema) for each, schema in parts if not held[schema.iri] or (again and each is standard)]
    total, done = sum(len(schema.files) + 1 for _, schema in due), 0
    documents = {iri: document for iri, document in held.items() if document}
    for owner, schema in due:
        sources = []
        for file in schema.files:
            progress(done, total, f"Getting {file.name}")
            sources.append(origin.read(file))
            done += 1
        lists = {name: _list(owner, name, documents) for name in owner.lists}
        documents[schema.iri] = arrange(owner, schema, sources, lists)
    added = []
    for step, (_, schema) in enumerate(due, done):
        progress(step, total, f"Publishing {schema.title}")
        publication = registry.publish(documents[schema.iri])
        if publication.created:
            added.append(InstalledSchema(schema.title, publication.url, publication.version))
    return added


def _list(standard: Standard, name: str, documents: dict[str, Document]) -> Document:
    if name not in all_standards():
        return Document(name, items=standard.short_lists.get(name) or BUILT_IN[name].borrowed())
    document = documents[all_standards()[name].schemas[0].iri]
    return excerpt(document, [each.iri for each in document.own(Scheme)[:1]])
