"""Moving a context's entries to another version of their profile. Their metadata is not touched."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from sqlalchemy import func, select

from registry_server.catalogue import Catalogue, Version
from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError
from registry_server.store import jobs
from registry_server.store.access import Principal, Right
from registry_server.store.conformance import profiles
from registry_server.store.conformance.rules import put_rules, rules_of
from registry_server.store.editing import revalidate
from registry_server.store.entries import reading
from registry_server.store.entries.model import Conformance, Entry
from registry_server.store.transaction import Store
from vocab.model import Document, Profile, Shape
from vocab.model.shape_matching import pair_shapes
from vocab.wording import quoted


@dataclass(frozen=True, slots=True)
class FollowedVersion:
    version: Version
    entries: int
    with_errors: int
    #: Whether the context's rules name it, so that new entries follow it too.
    is_rule: bool


@dataclass(frozen=True, slots=True)
class ContextVersions:
    context: Entry
    title: str
    followed: list[FollowedVersion]
    #: The last time that its entries were checked again, or are being.
    job: jobs.Job | None


def standing_of(store: Store, principal: Principal, context: str) -> ContextVersions:
    """Which versions a context's entries follow. For those who administer it."""
    numbers: Counter[str] = Counter()
    faulty: Counter[str] = Counter()
    with store.read(principal) as tx:
        home = reading.get_context(tx, context)
        tx.require(Right.ADMINISTER, home)
        kinds = (entries.c.profile, entries.c.combined, entries.c.conformance)
        counted = select(*kinds, func.count()).where(entries.c.context == home.id).group_by(*kinds)
        for profile, combined, conformance, number in tx.connection.execute(counted):
            for url in map(tx.addresses.absolute, f"{profile or ''} {combined}".split()):
                numbers[url] += number
                faulty[url] += number if conformance == Conformance.INVALID else 0
        ruled = {rule.profile for rule in rules_of(tx, home.id).rules}
        job = next(iter(jobs.of_context(tx, home.id, revalidate.KIND, limit=1)), None)
        title = reading.title(tx, home) or home.id
    catalogue = Catalogue.of(store)
    followed = [
        FollowedVersion(catalogue.require(url), numbers[url], faulty[url], url in ruled)
        for url in {*numbers, *ruled}
    ]
    return ContextVersions(
        home, title, sorted(followed, key=lambda each: (each.version.slug, each.version.number)), job
    )


def move(
    store: Store, principal: Principal, context: str, target: Version, source: Version | None = None
) -> int:
    """Move what follows `source`, or else any other version of the same schema. Returns the job's id."""
    catalogue, standing = Catalogue.of(store), standing_of(store, principal, context)
    sources = [
        catalogue.url(each.version.path)
        for each in standing.followed
        if each.version != target
        and (each.version == source if source else each.version.schema_id == target.schema_id)
    ]
    if not sources:
        name = quoted((source or target).title.best())
        which = f"version {source.number}" if source and source != target else "another version"
        raise BadRequestError(f"Nothing here follows {which} of {name}.")
    new = catalogue.url(target.path)
    document = profiles.load(store, new).document
    if not document.own(Profile):
        raise BadRequestError(
            f"Version {target.number} of {quoted(target.title.best())} has no profile in it."
        )
    shapes = {url: shape_successors(profiles.load(store, url).document, document) for url in sources}
    with store.write(principal) as tx:
        before = rules_of(tx, standing.context.id)
        moved = [
            replace(rule, profile=new, shape=shapes[rule.profile].get(rule.shape or ""))
            if rule.profile in sources
            else rule
            for rule in before.rules
        ]
        put_rules(tx, standing.context.id, replace(before, rules=tuple(moved)))
        return revalidate.start(tx, standing.context.id, dict.fromkeys(sources, new))


def shape_successors(old: Document, new: Document) -> dict[str, str]:
    """What each shape is called in another version, which an import may have given other IRIs."""

    def shapes(document: Document) -> list[Shape]:
        return [shape for profile in document.own(Profile) for shape in document.shapes_of(profile.iri)]

    alike = {before.iri: after.iri for before, after in pair_shapes(old, shapes(old), new, shapes(new))}
    return alike | {iri: iri for iri in old.all(Shape) if new.get(Shape, iri)}
