"""A registry that one person opens from a folder, with no server and no account."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from registry_server.catalogue import Catalogue
from registry_server.errors import AccessError, NonconformingError
from registry_server.services.startup import open_store
from registry_server.settings import Settings
from registry_server.store.access import ADMIN
from vocab.errors import ScartError
from vocab.files import Source
from vocab.model import Document, Value
from vocab.registry import (
    Page,
    Preview,
    Publication,
    Reference,
    RefusedError,
    RegistryError,
    UploadMetadata,
    Use,
)

if TYPE_CHECKING:
    from vocab.findings import Impact


class InProcessRegistry:
    """A `vocab.registry.Registry` whose user is its administrator.

    `scart-registry serve --data` on the same folder shows it as a web site, at the URLs that it gives out.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self.name = name
        with _as_registry_errors():
            self._store = open_store(Settings(data=folder))
        self._catalogue = Catalogue.of(self._store)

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
        with _as_registry_errors():
            return self._catalogue.search(
                query, kinds=kinds, agency=agency, languages=languages, limit=limit, offset=offset
            )

    def usages(self, element: str, languages: Sequence[str] = ()) -> list[Use]:
        with _as_registry_errors():
            return [use.in_brief() for use in self._catalogue.usages(element, languages)]

    def excerpt(self, iris: Sequence[str]) -> Document:
        with _as_registry_errors():
            return self._catalogue.excerpt(iris)

    def latest(self, document_iri: str) -> Document | None:
        with _as_registry_errors():
            is_ours = self._store.addresses.relative(document_iri).startswith("/schemas/")
            version = self._catalogue.latest(document_iri)
            version = version or (self._catalogue.resolve(document_iri) if is_ours else None)
            return self._catalogue.document(version).copy() if version else None

    def publish(self, document: Document, naming: UploadMetadata | None = None) -> Publication:
        with _as_registry_errors():
            return self._catalogue.publish(self._named(document, naming) if naming else document, ADMIN)

    def preview(self, document: Document, naming: UploadMetadata) -> Preview:
        from registry_server.catalogue.previews import preview

        with _as_registry_errors():
            return preview(self._catalogue, self._named(document, naming), ADMIN)

    def publish_large(self, file: Path, naming: UploadMetadata) -> tuple[Publication, list[str]]:
        from registry_server.catalogue import large_schemes

        with _as_registry_errors(), large_schemes.read(self._store, file, str(file), naming, ADMIN) as large:
            return large_schemes.publish(self._store, large, ADMIN), large.loaded.notes

    def preview_large(self, file: Path, naming: UploadMetadata) -> Preview:
        from registry_server.catalogue import large_schemes, previews

        with _as_registry_errors(), large_schemes.read(self._store, file, str(file), naming, ADMIN) as large:
            return previews.preview(self._catalogue, large.loaded.document, ADMIN)

    def values_named(self, scheme: str, names: Sequence[str]) -> list[Value] | None:
        with _as_registry_errors():
            return self._catalogue.lookup.values_named(scheme, names)

    def values_matching(self, scheme: str, typed: str, limit: int) -> list[Value] | None:
        with _as_registry_errors():
            return self._catalogue.lookup.values_matching(scheme, typed, limit)

    def save_draft(self, document: Document, naming: UploadMetadata) -> str:
        from registry_server.catalogue import drafts

        with _as_registry_errors():
            return self._catalogue.url(
                drafts.save(self._catalogue, self._named(document, naming), ADMIN).path
            )

    def publish_crosswalk(self, source: Source, profile: str) -> str:
        from registry_server.catalogue.crosswalks import ProfileCrosswalks

        with _as_registry_errors():
            return ProfileCrosswalks(self._catalogue, profile).publish(source, ADMIN).url

    def profiles_using(self, iri: str) -> list[Reference]:
        from registry_server.services.evolution.version_comparison import profiles_using

        with _as_registry_errors():
            return profiles_using(self._store, iri)

    def impact(self, document: Document, following: str | None = None) -> Impact:
        from registry_server.services.evolution.entry_impact import impact_of_draft

        with _as_registry_errors():
            return impact_of_draft(self._store, ADMIN, document, following or document.iri)

    def _named(self, document: Document, naming: UploadMetadata) -> Document:
        from registry_server.catalogue.uploads import as_named
        from vocab.formats.schemas import LoadedSchema

        return as_named(self._catalogue, LoadedSchema(document.copy(), []), naming, ADMIN).document


@contextmanager
def _as_registry_errors() -> Iterator[None]:
    try:
        yield
    except NonconformingError as error:
        raise RefusedError(str(error), error.report.findings) from None
    except AccessError as error:
        raise RefusedError(str(error)) from None
    except ScartError as error:
        raise RegistryError(str(error)) from None
