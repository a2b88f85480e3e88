"""Resolves a reference to a published profile and its version."""

from __future__ import annotations

from collections.abc import Collection, Hashable
from dataclasses import dataclass
from functools import lru_cache
from urllib.parse import parse_qs, urlencode

from registry_server.catalogue.named_lists import NamedLists
from registry_server.catalogue.published_values import published_values
from registry_server.catalogue.service import Catalogue
from registry_server.catalogue.versions import Version
from registry_server.errors import NotFoundError
from registry_server.store.transaction import Store
from vocab.model import Document, Profile
from vocab.schemes.lookup import PublishedValues, SchemeLookup
from vocab.wording import quoted


@dataclass(frozen=True, slots=True)
class PublishedProfiles:
    version: Version
    #: The one that was named, or all of the schema's own if the schema was named as a whole. Never empty.
    profiles: tuple[Profile, ...]
    #: The version's URL, with `?profile=` if the schema holds several profiles and just one is meant.
    address: str


def published(catalogue: Catalogue, reference: str, number: int | None = None) -> PublishedProfiles:
    """`reference` is whatever `Catalogue.resolve` takes, and `number` asks for another version of it."""
    version = catalogue.require(reference)
    named = _named(catalogue, reference.strip(), version)
    if number is not None:
        version = catalogue.require(f"{version.latest_path}/{number}")
    own = catalogue.document(version).own(Profile)
    meant = tuple(profile for profile in own if named in (None, profile.iri))
    if not meant:
        raise NotFoundError(f"No profile has been published here as {quoted(reference, 200)}.")
    query = f"?{urlencode({'profile': named})}" if len(meant) < len(own) else ""
    return PublishedProfiles(version, meant, catalogue.url(version.path) + query)


class CatalogueProfiles:
    """The store's `ProfileLookup`."""

    def __init__(self, store: Store) -> None:
        self._catalogue = Catalogue.of(store)
        self._lists, self._version = store.shared(NamedLists), lru_cache(256)(self._catalogue.require)
        self.schemes: SchemeLookup = self._catalogue.lookup

    @property
    def is_prepared(self) -> bool:
        return self._catalogue.has_starters

    def prepare(self) -> None:
        self._catalogue.prepare()

    def address(self, reference: str) -> str:
        return published(self._catalogue, reference).address

    def load(self, version: str) -> tuple[Document, list[str]]:
        found = published(self._catalogue, version)
        return self._lists.document(found.version), [profile.iri for profile in found.profiles]

    def edition(self, version: str) -> Hashable:
        return self._lists.editions(self._version(version))

    def published_values(self, links: Collection[str]) -> PublishedValues:
        return published_values(self._catalogue, links)


def _named(catalogue: Catalogue, reference: str, version: Version) -> str | None:
    """The term that a reference names, if it is not a reference to the schema as a whole."""
    address, _, query = reference.partition("#")[0].partition("?")
    path = catalogue.url(address).removeprefix(catalogue.url("/")).rstrip("/")
    if path == "term" or f"/{path}" in (version.path, version.latest_path):
        return next(iter(parse_qs(query).get("iri" if path == "term" else "profile", ())), None)
    return None if reference == version.document_iri else reference
