"""Gives a published profile the values of the schemes that it only names, where they are published here."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from sqlalchemy import select

from registry_server.catalogue.service import Catalogue
from registry_server.catalogue.versions import Version
from registry_server.database.tables.catalogue import is_storable, schemas, terms
from registry_server.store.transaction import Store
from vocab.model import Document, Scheme, Usage, Value
from vocab.model.embedded_terms import borrow
from vocab.rdf.terms import is_absolute_iri
from vocab.schemes.lookup import is_looked_up

#: Each such scheme, with the id and the latest version of the schema that defines it.
Editions = tuple[tuple[str, int, int], ...]


class NamedLists:
    def __init__(self, store: Store) -> None:
        self._store, self._catalogue = store, Catalogue.of(store)
        self._named = lru_cache(256)(lambda version: _only_named(self._catalogue.flattened(version)))
        self._completed = lru_cache(32)(self._complete)

    def editions(self, version: Version) -> Editions:
        """What is worked out from `document` holds for as long as this stays the same."""
        if not (named := self._named(version)):
            return ()
        is_current = (terms.c.kind == Scheme.kind, terms.c.withdrawn_in.is_(None), ~terms.c.is_starter)
        query = (
            select(terms.c.iri, schemas.c.id, schemas.c.latest)
            .join_from(terms, schemas, terms.c.schema_id == schemas.c.id)
            .where(terms.c.iri.in_(list(named.values())), *is_current)
        )
        with self._store.database.reading() as connection:
            return tuple(sorted(map(tuple, connection.execute(query))))

    def document(self, version: Version) -> Document:
        """Flattened, and shared as `Catalogue.document` is."""
        editions = self.editions(version)
        return self._completed(version, editions) if editions else self._catalogue.flattened(version)

    def _complete(self, version: Version, editions: Editions) -> Document:
        document = self._catalogue.flattened(version).copy()
        found = [iri for iri, _, _ in editions]
        document.apply(borrow(document, self._catalogue.excerpt(found)))
        meant = {own: iri for own, iri in self._named(version).items() if iri in found}
        for usage in list(document.all(Usage).values()):
            document.put(replace(usage, schemes=tuple(meant.get(each, each) for each in usage.schemes)))
        return document


def _only_named(document: Document) -> dict[str, str]:
    """For each scheme that has no values and no rule, the IRI to look for. A table gives that as a label."""
    listed = {scheme for value in document.all(Value).values() for scheme in value.schemes}
    used = {scheme for usage in document.all(Usage).values() for scheme in document.schemes_for(usage)}
    return {
        each.iri: meant
        for each in used
        if not (each.has_rule or is_looked_up(each) or each.iri in listed)
        if is_storable(meant := each.iri if each.borrowed else each.label.best()) and is_absolute_iri(meant)
    }
