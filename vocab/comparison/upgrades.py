"""Previews moving a derived profile to another version of its parent."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from vocab.comparison.differences import Comparison
from vocab.comparison.documents import compare
from vocab.derivation import Parent, build_on, derivation_problems
from vocab.findings import Finding
from vocab.model import Change, Document, Profile
from vocab.registry import Registry
from vocab.wording import quoted


@dataclass(frozen=True, slots=True)
class Upgrade:
    headline: str
    #: Whether the other version differs from the pinned one.
    is_news: bool
    #: Of the pinned version with the other.
    comparison: Comparison
    #: The derived profile's own rules that would be looser than the parent's, or undecided.
    problems: list[Finding]
    change: Change


def latest_parent(profile: Profile, registries: Iterable[Registry]) -> Parent | None:
    """The latest version of a profile's parent, from the first registry that has it."""
    for registry in registries if profile.parent else ():
        document = registry.latest(profile.parent_document) if profile.parent_document else None
        document = document or registry.excerpt([profile.parent or ""])
        if document.own(Profile):
            return Parent.within(document, profile.parent if document.get(Profile, profile.parent) else None)
    return None


def plan_upgrade(
    document: Document, profile: Profile, later: Parent, languages: Sequence[str] = ()
) -> Upgrade:
    change = build_on(document, profile.iri, later)
    pinned = Parent.pinned(document, profile)
    comparison = compare(pinned.document if pinned else Document(""), later.document, languages)
    after = document.copy()
    after.apply(change)
    name = quoted(later.document.label(later.profile, languages))
    ours = quoted(document.label(profile, languages))
    if not comparison.changes:
        return Upgrade(f"{ours} is up to date with {name}.", False, comparison, [], change)
    version = later.profile.version
    which = (
        f"version {quoted(version)}" if version and version != profile.parent_version else "another version"
    )
    headline = f"{ours} can move to {which} of {name}."
    return Upgrade(headline, True, comparison, derivation_problems(after, languages), change)
