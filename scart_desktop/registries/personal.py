"""The registry in the user's own data folder. It needs no server, and starts with the starter catalogue."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from pathlib import Path

import registry_server
from vocab.files import Source
from vocab.findings import Impact
from vocab.home import data_folder
from vocab.model import Document, Value
from vocab.registry import Page, Preview, Publication, Reference, Registry, UploadMetadata, Use


class PersonalRegistry:
    """It is opened by the first call, so that whoever makes one need not wait."""

    name = "Personal registry"

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or data_folder() / "registry"
        self._opening = threading.Lock()
        self._registry: Registry | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return PersonalRegistry, (self.folder,)

    def search(
        self,
        query: str,
        *,
        kinds: Sequence[str] = (),
        agency: str | None = None,
        languages: Sequence[str] = (),
        limit: int = 20,
        offset: int = 0,
    ) -> Page:
        return self._opened().search(
            query, kinds=kinds, agency=agency, languages=languages, limit=limit, offset=offset
        )

    def usages(self, element: str, languages: Sequence[str] = ()) -> list[Use]:
        return self._opened().usages(element, languages)

    def excerpt(self, iris: Sequence[str]) -> Document:
        return self._opened().excerpt(iris)

    def latest(self, document_iri: str) -> Document | None:
        """`document_iri` may also be a URL that `publish` gave, since no server need be there to ask."""
        return self._opened().latest(document_iri)

    def publish(self, document: Document, naming: UploadMetadata | None = None) -> Publication:
        return self._opened().publish(document, naming)

    def preview(self, document: Document, naming: UploadMetadata) -> Preview:
        return self._opened().preview(document, naming)

    def publish_large(self, file: Path, naming: UploadMetadata) -> tuple[Publication, list[str]]:
        return self._opened().publish_large(file, naming)

    def preview_large(self, file: Path, naming: UploadMetadata) -> Preview:
        return self._opened().preview_large(file, naming)

    def values_named(self, scheme: str, names: Sequence[str]) -> list[Value] | None:
        """Checking records is no reason to make a registry."""
        return self._opened().values_named(scheme, names) if self.folder.exists() else None

    def values_matching(self, scheme: str, typed: str, limit: int) -> list[Value] | None:
        return self._opened().values_matching(scheme, typed, limit) if self.folder.exists() else None

    def save_draft(self, document: Document, naming: UploadMetadata) -> str:
        return self._opened().save_draft(document, naming)

    def publish_crosswalk(self, source: Source, profile: str) -> str:
        return self._opened().publish_crosswalk(source, profile)

    def profiles_using(self, iri: str) -> list[Reference]:
        return self._opened().profiles_using(iri)

    def impact(self, document: Document, following: str | None = None) -> Impact:
        return self._opened().impact(document, following)

    def _opened(self) -> Registry:
        with self._opening:
            if self._registry is None:
                self._registry = registry_server.open_in_process(self.folder, self.name)
            return self._registry
