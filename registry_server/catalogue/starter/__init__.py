"""The starter catalogue: the vocabularies, schemes and profiles that a new registry already has."""

from __future__ import annotations

from collections.abc import Iterator

from registry_server.catalogue.starter.profiles import PROFILES, outline
from registry_server.catalogue.starter.schemes import scheme_documents
from registry_server.catalogue.starter.vocabularies import vocabulary_documents
from vocab.model import Document

#: Raise it when the content or the search's tokens change.
#: A registry that holds an earlier edition then rebuilds its index.
EDITION = 3


def starter_documents() -> Iterator[Document]:
    """As much of each as the index needs."""
    yield from vocabulary_documents()
    yield from scheme_documents()
    yield from map(outline, PROFILES)
