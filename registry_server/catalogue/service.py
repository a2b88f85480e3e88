"""`Catalogue`, the one entry point to the schema registry for the routes and the personal registry."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache

from sqlalchemy import Connection, delete, insert, select

from registry_server.catalogue import (
    agencies,
    built_in_lists,
    excerpts,
    index,
    search,
    terms,
    value_index,
    versions,
)
from registry_server.catalogue.scheme_lookup import CatalogueLookup
from registry_server.catalogue.starter import EDITION
from registry_server.catalogue.starter import profiles as starter_profiles
from registry_server.catalogue.terms import DetailedUse, Term
from registry_server.catalogue.versions import Status, Version
from registry_server.database.tables.catalogue import is_storable, schemas, scheme_files
from registry_server.database.tables.store import properties
from registry_server.errors import NotFoundError
from registry_server.store.access import GUEST, Principal
from registry_server.store.entries import reading
from registry_server.store.transaction import Store, Transaction
from vocab.formats import native
from vocab.model import Document, Item, Scheme
from vocab.registry import Page, Publication
from vocab.wording import quoted

_DOCUMENTS_KEPT = 32
_EDITION = "starter_edition"


class Catalogue:
    """Anyone may read all of it. Each method is one transaction of its own."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self.lookup = CatalogueLookup(store.database, store.settings)
        self.has_starters = False
        self._searcher = search.Searcher()
        self._seeding = threading.Lock()
        self._document = lru_cache(_DOCUMENTS_KEPT)(self._read_document)
        self._flattened = lru_cache(_DOCUMENTS_KEPT)(lambda version: index.indexable(self.document(version)))

    @classmethod
    def of(cls, store: Store) -> Catalogue:
        return store.shared(cls)

    @contextmanager
    def read(self, principal: Principal = GUEST) -> Iterator[Transaction]:
        """A transaction that sees the starter catalogue, as the functions of `agencies` need."""
        self.prepare()
        with self._store.read(principal) as tx:
            yield tx

    @contextmanager
    def write(self, principal: Principal) -> Iterator[Transaction]:
        self.prepare()
        with self._store.write(principal) as tx:
            yield tx

    def prepare(self) -> None:
        """Add the starter catalogue, if the registry is new or holds an earlier edition of it."""
        if self.has_starters or self._store.database.is_writing:
            return
        with self._seeding:
            with self._store.database.reading() as connection:
                is_due = _edition(connection) < EDITION
            if is_due:
                with self._store.write() as tx:
                    if _edition(tx.connection) < EDITION:
                        _rebuild(tx)
            self.has_starters = True

    def search(
        self,
        query: str,
        *,
        kinds: Sequence[str] = (),
        agency: str | None = None,
        within: str | None = None,
        languages: Sequence[str] = (),
        limit: int = 20,
        offset: int = 0,
    ) -> Page:
        """Any text is a valid query, and none at all lists everything. `within` is a set or a scheme."""
        with self.read() as tx:
            if within and (found := built_in_lists.search(tx.connection, within, query, kinds, languages)):
                return Page(len(found), tuple(found[max(offset, 0) :][: min(limit, search.LONGEST_PAGE)]))
            for listed in value_index.current(tx.connection, within) if within else ():
                return search.within_large(tx.connection, listed, query, kinds, languages, limit, offset)
            if within and not agency:
                # Only its own agency can give a set or a scheme members.
                agency = next((term.agency for term in terms.find(tx.connection, [within])), None)
            filters = search.filters_for(kinds, agency, within)
            return self._searcher.search(tx.connection, query, filters, languages, limit, offset)

    def is_quick(self, query: str, most: int) -> bool:
        """Whether `search` will wait for nothing and end soon, so that it needs no thread of its own."""
        return self.has_starters and self._store.database.dialect == "sqlite" and search.is_light(query, most)

    def find(self, *iris: str) -> list[Term]:
        """The terms of any kind with these IRIs, withdrawn ones last."""
        with self.read() as tx:
            return terms.find(tx.connection, iris)

    def members(
        self, whole: Term, kind: type[Item], limit: int | None = None, offset: int = 0
    ) -> tuple[int, list[Term]]:
        with self.read() as tx:
            return terms.members(tx.connection, whole, kind, limit, offset)

    def pointing_at(self, targets: Iterable[str], field: str, kind: type[Item]) -> list[Term]:
        with self.read() as tx:
            return terms.pointing_at(tx.connection, targets, field, kind)

    def totals(self) -> dict[str, int]:
        with self.read() as tx:
            return terms.totals(tx.connection)

    def usages(self, iri: str, languages: Sequence[str] = (), kind: str = "element") -> list[DetailedUse]:
        """How the latest version of each published profile uses a term."""
        with self._store.read() as tx:
            return terms.uses_of(tx.connection, iri, kind, languages)

    def excerpt(self, iris: Sequence[str]) -> Document:
        with self.read() as tx:
            return excerpts.excerpt(tx.connection, iris, self._home_of)

    def resolve(self, reference: str) -> Version | None:
        """The version behind an address of ours, a `Version.path`, or a document's or term's IRI."""
        with self._store.read() as tx:
            found = versions.resolve(tx, reference)
        if found or self.has_starters:
            return found
        with self.read() as tx:
            return versions.resolve(tx, reference)

    def require(self, reference: str) -> Version:
        version = self.resolve(reference)
        if version is None:
            raise NotFoundError(f"Nothing is published here as {quoted(reference, 200)}.")
        return version

    def latest(self, document_iri: str) -> Version | None:
        with self._store.read() as tx:
            return versions.of_document(tx.connection, document_iri)

    def version_of(self, iri: str, number: int | None = None) -> Version | None:
        """A version of the schema that defines a term: by default the last one that has it."""
        with self._store.read() as tx:
            return versions.of_term(tx.connection, iri, number)

    def source_of(self, term: Term, number: int | None = None) -> Version | None:
        """The same for a term that is at hand. A starter copy has none."""
        with self._store.read() as tx:
            return versions.of_schema(tx.connection, term.schema_id, term.withdrawn_in, number)

    def versions(self, schema_id: int) -> list[Version]:
        """Newest first. A starter copy has none."""
        with self._store.read() as tx:
            chosen = schemas.c.id == schema_id
            return versions.where(tx.connection, chosen) or versions.starters(tx.connection, chosen)

    def starter_profiles(self) -> list[Version]:
        with self.read() as tx:
            return versions.starters(tx.connection)

    def schemas(self, agency: str | None = None, limit: int | None = None, offset: int = 0) -> list[Version]:
        """The latest version of each schema, the most recently published first; none that is withdrawn."""
        if agency is not None and not is_storable(agency):
            return []
        conditions = [versions.numbered(None), *([] if agency is None else [schemas.c.agency == agency])]
        conditions.append(schemas.c.status != Status.WITHDRAWN.value)
        with self._store.read() as tx:
            return versions.where(tx.connection, *conditions, limit=limit, offset=offset)

    def document(self, version: Version) -> Document:
        """As it was published. Everyone is handed the same object, so copy it before any change."""
        return self._document(version)

    def flattened(self, version: Version) -> Document:
        """The same, with each derived profile's inherited parts written out as its own."""
        return self._flattened(version)

    def file_of(self, scheme: Scheme) -> str | None:
        """The URL of the file that a large scheme was published from."""
        with self._store.read() as tx:
            key = tx.connection.scalar(select(scheme_files.c.entry).filter_by(digest=scheme.index_digest))
            entry = reading.by_key(tx, key) if key else None
        return entry.resource if entry else None

    def url(self, path: str) -> str:
        return self._store.addresses.absolute(path)

    def may_publish(self, agency: str, principal: Principal) -> bool:
        with self.read(principal) as tx:
            return agencies.may_publish(tx, agency)

    def publish(self, document: Document, principal: Principal) -> Publication:
        """All or nothing. Raises `AccessError` or `publishing.UnpublishableError`."""
        from registry_server.catalogue import publishing

        # Those with no right to publish are refused before the check, which can take seconds.
        with self.read(principal) as tx:
            version, created = publishing.authorise(tx, document), False
        digest = publishing.digest_of(document)
        if version is None or version.digest != digest:
            checked = publishing.check(document, digest)
            with self.write(principal) as tx:
                version, created = publishing.publish(tx, checked)
        return self.publication(version, created)

    def publication(self, version: Version, created: bool) -> Publication:
        return Publication(
            url=self.url(version.latest_path),
            version_url=self.url(version.path),
            version=version.number,
            created=created,
        )

    def reindex(self) -> None:
        """Rebuild the terms, their uses and their text index from the published versions."""
        with self._store.write() as tx:
            _rebuild(tx)

    def _read_document(self, version: Version) -> Document:
        if version.is_starter:
            return starter_profiles.in_full(version.document_iri)
        with self._store.read() as tx:
            return _read(tx, version)

    def _home_of(self, term: Term) -> Document:
        version = self.source_of(term)
        assert version is not None
        document = self.document(version)
        return document if document.get(type(term.item), term.item.iri) else self.flattened(version)


def _edition(connection: Connection) -> int:
    return int(connection.scalar(select(properties.c.value).filter_by(name=_EDITION)) or 0)


def _rebuild(tx: Transaction) -> None:
    """What is published comes after the starter catalogue, and so replaces its copies."""
    connection = tx.connection
    index.clear(connection)
    index.add_starters(connection)
    agencies.reindex(tx)
    for version in reversed(versions.where(connection)):
        document = index.indexable(_read(tx, version))
        index.index_version(connection, version.schema_id, version.number, version.entry_key, document)
        if version.is_latest and version.status is Status.WITHDRAWN:
            index.index_withdrawal(connection, version.schema_id, version.number, document)
    connection.execute(delete(properties).filter_by(name=_EDITION))
    connection.execute(insert(properties).values(name=_EDITION, value=str(EDITION)))


def _read(tx: Transaction, version: Version) -> Document:
    entry = reading.by_key(tx, version.entry_key)
    assert entry is not None
    return native.from_graph(reading.graph(tx.elevated(), entry), version.path)
