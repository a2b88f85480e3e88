"""What the editor and the commands ask of a registry, wherever it runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from vocab.errors import ScartError
from vocab.files import Source
from vocab.findings import Finding, Impact
from vocab.model import Document


class RegistryError(ScartError):
    """A registry could not be reached, or refused."""


class SignInError(RegistryError):
    """Credentials are missing, wrong or no longer valid."""


class RefusedError(RegistryError):
    """A document was not published, for its problems or for want of the right."""

    def __init__(self, message: str, problems: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.problems = tuple(problems)


@dataclass(frozen=True, slots=True, kw_only=True)
class Hit:
    iri: str
    #: A key of `vocab.model.KINDS`.
    kind: str
    label: str
    definition: str = ""
    agency: str = ""
    agency_name: str = ""
    #: The label of its element set or scheme.
    part_of: str = ""
    version: str = ""
    #: How many published profiles use it.
    used_by: int = 0
    #: Whether it comes from the starter catalogue rather than from its agency's own file.
    starter: bool = False


@dataclass(frozen=True, slots=True)
class Page:
    total: int
    hits: tuple[Hit, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Reference:
    iri: str
    label: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Use:
    """How one published profile uses an element."""

    iri: str
    label: str
    obligation: str
    schemes: tuple[Reference, ...]
    profile: Reference
    agency: Reference


@dataclass(frozen=True, slots=True, kw_only=True)
class Publication:
    #: Always gives the latest version.
    url: str
    #: Always gives this version.
    version_url: str
    version: int
    #: False when this content was the latest version already.
    created: bool


class Registry(Protocol):
    """Every method may block, may be called from any thread, and raises only `RegistryError`."""

    @property
    def name(self) -> str: ...

    def search(
        self,
        query: str,
        *,
        kinds: Sequence[str] = (),
        agency: str | None = None,
        languages: Sequence[str] = (),
        limit: int = 20,
        offset: int = 0,
    ) -> Page: ...

    def usages(self, element: str, languages: Sequence[str] = ()) -> list[Use]: ...

    def profiles_using(self, iri: str) -> list[Reference]:
        """The published profiles that use an element, class or scheme."""

    def impact(self, document: Document, following: str | None = None) -> Impact:
        """Which readable entries would break under `document`, of those that follow it or `following`."""

    def excerpt(self, iris: Sequence[str]) -> Document:
        """These items with all that they need (`vocab.model.embedded_terms`), across schemas."""

    def latest(self, document_iri: str) -> Document | None:
        """The latest published version of a document."""

    def publish(self, document: Document) -> Publication: ...

    def publish_crosswalk(self, source: Source, profile: str) -> str:
        """Publish a crosswalk under its file's name, for a published profile, and give its URL."""
