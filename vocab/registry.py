"""What the editor and the commands ask of a registry, wherever it runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Protocol

from vocab.errors import ScartError
from vocab.files import Source
from vocab.findings import Finding, Impact
from vocab.model import Document
from vocab.schemes.lookup import SchemeLookup
from vocab.wording import count, listing, quoted


class RegistryError(ScartError):
    """A registry could not be reached, or refused."""


class SignInError(RegistryError):
    """Credentials are missing, wrong or no longer valid."""


class RefusedError(RegistryError):
    """A document was not published, for its problems or for want of the right."""

    def __init__(self, message: str, problems: Sequence[Finding] = ()) -> None:
        super().__init__(message)
        self.problems = tuple(problems)


class Match(StrEnum):
    """How a hit matches its query."""

    #: The query is empty, or the registry does not say.
    NONE = ""
    #: The whole query is one of its own names, in some form.
    NAME = "name"
    #: The whole query is what people in the field call it.
    SYNONYM = "synonym"
    PROFILE_LABEL = "profile-label"
    #: To the element that the query names.
    EQUIVALENT = "equivalent"
    RELATED = "related"
    #: It has every word of the query.
    WORDS = "words"
    #: One of its names or synonyms shares only some of the words.
    PART = "part"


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
    #: A value of `Match`, and the same in a sentence.
    match: str = Match.NONE
    why: str = ""

    @property
    def is_named(self) -> bool:
        """Whether the whole query is a name that it goes by."""
        return self.match in (Match.NAME, Match.SYNONYM, Match.PROFILE_LABEL)


@dataclass(frozen=True, slots=True)
class Page:
    total: int
    hits: tuple[Hit, ...]
    #: What was searched for instead, if the query had typos.
    corrected: str = ""
    #: For a page with no hits: other queries that have some, and how many there are without the filters.
    suggestions: tuple[str, ...] = ()
    unfiltered: int = 0

    @property
    def advice(self) -> str:
        """What to tell the user about a corrected query or an empty page."""
        if self.total:
            return self.corrected and f"These are the results for {quoted(self.corrected)}."
        if self.unfiltered:
            return f"Without the filters it finds {count(self.unfiltered, 'term')}."
        others = listing(map(quoted, self.suggestions), "or")
        return f"Try {others}." if others else "Try other words, or just the start of one."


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


@dataclass(frozen=True, slots=True, kw_only=True)
class UploadMetadata:
    """What the sender says in place of the file. Tables and SHACL files seldom say any of it themselves."""

    title: str = ""
    description: str = ""
    #: The IRI of a registered agency, or the home page of a new one.
    agency: str = ""
    #: Of a new agency.
    agency_name: str = ""
    #: Any address of the published schema that this is the next version of, which gives the agency too.
    version_of: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Content:
    """A profile, element set or scheme that a schema maintains."""

    iri: str
    kind: str
    label: str
    #: In words, such as "12 element usages".
    size: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Preview:
    """What publishing a document would do."""

    title: str
    description: str
    agency: str
    agency_name: str
    is_new_agency: bool
    #: The number that it would have.
    version: int
    #: False when this content is the latest version already.
    is_changed: bool
    contents: tuple[Content, ...]
    #: Why it would be refused.
    problems: tuple[str, ...]


class Registry(SchemeLookup, Protocol):
    """Every method may block, may be called from any thread, and raises only `RegistryError`."""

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

    def publish(self, document: Document, naming: UploadMetadata | None = None) -> Publication: ...

    def preview(self, document: Document, naming: UploadMetadata) -> Preview: ...

    def publish_large(self, file: Path, naming: UploadMetadata) -> tuple[Publication, list[str]]:
        """Publish a SKOS file of any size, and give the notes on its reading too."""

    def preview_large(self, file: Path, naming: UploadMetadata) -> Preview: ...

    def save_draft(self, document: Document, naming: UploadMetadata) -> str:
        """Keep it for the members of its agency alone, and return the address of its page."""

    def publish_crosswalk(self, source: Source, profile: str) -> str:
        """Publish a crosswalk under its file's name, for a published profile, and give its URL."""
