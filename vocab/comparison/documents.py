"""Comparing two schema documents: their profiles, and the terms that they define."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from vocab.comparison.descriptions import reworded
from vocab.comparison.differences import Comparison, Difference
from vocab.comparison.profiles import compare_profiles
from vocab.comparison.terms import TermComparer, UsedBy
from vocab.derivation.flatten import flatten
from vocab.derivation.strictness import SchemaIndex
from vocab.model import Document, Profile, Shape, Usage
from vocab.registry import Reference

Pair = tuple[Profile | None, Profile | None]


def compare(
    old: Document, new: Document, languages: Sequence[str] = (), used_by: UsedBy | None = None
) -> Comparison:
    """What differs, in the words of a reader of `languages`.

    `used_by` names the profiles elsewhere that use an element, class or scheme.
    """
    before, after = SchemaIndex(flatten(old), languages), SchemaIndex(flatten(new), languages)
    pairs = _pair_profiles(before, after)
    changes: list[Difference] = []
    for was, now in pairs:
        found = [*_about_profile(old, was, new, now, languages), *compare_profiles(before, was, after, now)]
        if len(pairs) > 1:
            name = after.label(now) if now else before.label(was or "")
            found = [replace(each, section=" > ".join(filter(None, (name, each.section)))) for each in found]
        changes += found
    here = profiles_using([after.document], languages)

    @cache
    def users(iri: str) -> list[Reference]:
        known = {each.iri: each for each in (*(used_by(iri) if used_by else ()), *here(iri))}
        return sorted(known.values(), key=lambda each: (each.label, each.iri))

    unrelated = old.iri != new.iri and any(was and now for was, now in pairs)
    changes += TermComparer(before, after, users, unrelated).differences()
    return Comparison(tuple(dict.fromkeys(changes)))


def profiles_using(documents: Iterable[Document], languages: Sequence[str] = ()) -> UsedBy:
    """For `compare`: which of these documents' profiles use an element, class or scheme."""
    index: dict[str | None, dict[Reference, None]] = defaultdict(dict)
    for document in map(flatten, documents):
        for profile in document.own(Profile):
            reference = Reference(iri=profile.iri, label=document.label(profile, languages))
            for shape in document.shapes_of(profile.iri):
                for iri in _used(document, shape, document.usages_of(shape.iri)):
                    index[iri][reference] = None
    return lambda iri: index.get(iri, ())


def _used(document: Document, shape: Shape, usages: Sequence[Usage]) -> Iterator[str | None]:
    yield from shape.target_classes
    for usage in usages:
        yield from (usage.element, *usage.alternatives, *usage.classes)
        yield from (scheme.iri for scheme in document.schemes_for(usage))


def _pair_profiles(old: SchemaIndex, new: SchemaIndex) -> list[Pair]:
    left, right = (
        each.document.own(Profile) or list(each.document.all(Profile).values()) for each in (old, new)
    )
    tests: list[Callable[[Profile, Profile], bool]] = [
        lambda a, b: a.iri == b.iri,
        lambda a, b: old.label(a) == new.label(b),
        lambda a, b: len(left) == len(right) == 1,
    ]
    pairs: list[Pair] = []
    for fits in tests:
        for now in list(right):
            if was := next((each for each in left if fits(each, now)), None):
                pairs.append((was, now))
                left.remove(was)
                right.remove(now)
    return [*pairs, *((None, now) for now in right), *((was, None) for was in left)]


def _about_profile(
    old: Document, was: Profile | None, new: Document, now: Profile | None, languages: Sequence[str]
) -> Iterator[Difference]:
    words: Iterable[str] = ["new" if now else "removed"]
    if was and now:
        # Flattening forgets what a profile builds on.
        words = reworded(old.all(Profile)[was.iri], new.all(Profile)[now.iri], languages)
    for profile in filter(None, [now or was]):
        yield from (Difference(element=profile.iri, label="The profile", change=each) for each in words)
