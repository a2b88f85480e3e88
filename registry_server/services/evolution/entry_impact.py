"""Which entries would break under another version of the profile that they follow."""

from __future__ import annotations

import pickle
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from sqlalchemy import or_

from registry_server.catalogue import Catalogue, Version
from registry_server.database.tables.store import entries
from registry_server.sandbox import EndedError, Sandbox
from registry_server.services.evolution.move_entries import shape_successors
from registry_server.store.access import Principal
from registry_server.store.conformance import profiles
from registry_server.store.editing import writing
from registry_server.store.entries import reading
from registry_server.store.transaction import Store
from vocab.derivation import flatten
from vocab.findings import Impact
from vocab.model import Document, Profile, Severity
from vocab.rdf.graph import Graph
from vocab.validation.validator import Validator
from vocab.wording import count, quoted

_BATCH = 200
#: After either of these the answer is given, and says how many entries were left.
_PATIENCE_SECONDS = 120
_MOST_FINDINGS = 10_000
_BATCH_FACTOR = 6
_UNIQUE_NOTE = "Each entry was checked alone, so values that must be unique were not compared."


class _Case(NamedTuple):
    uri: str
    title: str
    resource: str
    graph: Graph
    #: The shape that it is judged by under each version, if one is named.
    old_shape: str | None
    new_shape: str | None


def impact_of_draft(store: Store, principal: Principal, document: Document, following: str) -> Impact:
    """For the entries that follow any version of the schema that `following` names."""
    catalogue = Catalogue.of(store)
    found = catalogue.resolve(following)
    if found is None:
        return Impact(notes=[f"No entry follows {quoted(following, 200)}, since it is not published here."])
    return impact_on_entries(store, principal, catalogue.versions(found.schema_id), document)


def impact_on_entries(
    store: Store,
    principal: Principal,
    followed: Sequence[Version],
    document: Document,
    context: str | None = None,
) -> Impact:
    """Only entries whose metadata the principal may read are tried or counted. Nothing is stored."""
    impact, deadline = Impact(), time.monotonic() + _PATIENCE_SECONDS
    if not document.all(Profile):
        return impact
    flat = flatten(document)
    new, seconds = (
        pickle.dumps((flat, store.profiles.schemes)),
        store.settings.validation_seconds * _BATCH_FACTOR,
    )
    for version in followed:
        old = profiles.load(store, Catalogue.of(store).url(version.path))
        old_pickled = pickle.dumps((old.document, old.lookup))
        for cases in _cases(store, principal, version, context, shape_successors(old.document, flat)):
            if time.monotonic() > deadline or len(impact.findings) > _MOST_FINDINGS:
                impact.notes.append(
                    f"There are more entries. Only {count(impact.checked, 'entry', 'entries')} were tried."
                )
                return impact
            try:
                # The new version may be anyone's upload, so it runs where it can be ended.
                impact.extend(store.shared(Sandbox).run(seconds, _try, old_pickled, new, cases))
            except EndedError as error:
                impact.notes.append(f"Not all the entries could be tried. {error}")
                return impact
    return impact


def _cases(
    store: Store, principal: Principal, version: Version, context: str | None, shapes: Mapping[str, str]
) -> Iterator[list[_Case]]:
    """In batches, so that no transaction stays open while they are judged."""
    url, last = Catalogue.of(store).url(version.path), 0
    conditions = [
        or_(entries.c.profile == version.path, (entries.c.combined + " ").contains(f"{version.path} ")),
        *([entries.c.context == context] if context else []),
    ]
    while True:
        with store.read(principal) as tx:
            batch = reading.where(tx, entries.c.key > last, *conditions, limit=_BATCH)
            cases = []
            for entry in batch:
                shape = entry.shape if entry.profile == url else None
                successor = shape if entry.profile_chosen else shapes.get(shape or "")
                described = writing.descriptions(entry)
                cases.append(
                    _Case(entry.uri, reading.title(tx, entry), entry.resource, described, shape, successor)
                )
        if not batch:
            return
        last = batch[-1].key
        yield cases


@lru_cache(maxsize=4)
def _validator(pickled: bytes) -> Validator:
    document, lookup = pickle.loads(pickled)
    return Validator(document, lookup=lookup)


def _try(old: bytes, new: bytes, cases: Sequence[_Case]) -> Impact:
    impact = Impact(checked=len(cases))
    for case in cases:
        after = _validator(new).validate(case.graph, case.uri, resource=case.resource, shape=case.new_shape)
        if _validator(new).unique and _UNIQUE_NOTE not in impact.notes:
            impact.notes.append(_UNIQUE_NOTE)
        if not after.count(Severity.ERROR):
            continue
        if (
            _validator(old)
            .validate(case.graph, resource=case.resource, shape=case.old_shape)
            .count(Severity.ERROR)
        ):
            impact.already_invalid += 1
        else:
            named = [replace(each, record=case.resource, record_label=case.title) for each in after.findings]
            impact.add((), named, 0)
    return impact
