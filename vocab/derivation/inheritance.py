"""Matches a derived profile's shapes and usages to its parent's."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

from vocab.model import Document, Group, Item, Profile, Shape, Usage
from vocab.model.minting import child_iri, slug
from vocab.rdf.terms import split_iri

Part = TypeVar("Part", Shape, Group)


def lineage(document: Document, profile: Profile) -> list[Profile]:
    """The profile, its parent and so on, as far as the document holds them and without going round."""
    line = {profile.iri: profile}
    while (parent := document.get(Profile, profile.parent)) and parent.iri not in line:
        line[parent.iri] = profile = parent
    return list(line.values())


def is_circular(document: Document, profile: Profile) -> bool:
    return any(profile.iri in (each.parent, *each.ancestors) for each in lineage(document, profile))


def parent_of(document: Document, profile: Profile) -> Profile | None:
    return None if is_circular(document, profile) else document.get(Profile, profile.parent)


@dataclass(frozen=True, slots=True)
class Inheritance:
    """What one profile takes from its parent."""

    document: Document
    profile: Profile
    parent: Profile
    #: For each of the parent's shapes and groups, the IRI of the profile's own, whether stated or not.
    names: dict[str, str]

    @classmethod
    def of(cls, document: Document, profile: Profile) -> Inheritance | None:
        parent = parent_of(document, profile)
        if parent is None:
            return None
        theirs: list[Item] = [*document.shapes_of(parent.iri), *document.groups_of(parent.iri)]
        ours: list[Shape | Group] = [*document.shapes_of(profile.iri), *document.groups_of(profile.iri)]
        stated = {part.extends: part.iri for part in reversed(ours)}
        names = {part.iri: stated.get(part.iri) or heir_iri(profile.iri, part) for part in theirs}
        return cls(document, profile, parent, names)

    def shapes(self) -> Iterator[tuple[Shape, Shape]]:
        """Each of the parent's shapes with the one that extends it."""
        for theirs in self.document.shapes_of(self.parent.iri):
            yield theirs, self.document.get(Shape, self.names[theirs.iri]) or self.heir(theirs)
            for ours in self.document.shapes_of(self.profile.iri):
                if ours.extends == theirs.iri and ours.iri != self.names[theirs.iri]:
                    yield theirs, ours

    def heir(self, part: Part) -> Part:
        """One of the parent's shapes or groups, as the profile has it before any edit."""
        heir = replace(part, iri=self.names[part.iri], profile=self.profile.iri, extends=part.iri)
        if isinstance(heir, Group):
            return replace(heir, borrowed=False, parent=self.names.get(heir.parent or ""))
        return replace(heir, borrowed=False)

    def usages(self, shape: Shape) -> list[tuple[Usage, Usage | None]]:
        """Each usage that `shape` inherits, with the one that tightens it.

        A usage that does not say what it tightens is taken to mean the main inherited usage of its element,
        unless it is a further rule.
        """
        inherited = [self._inherited(usage, shape) for usage in self.document.usages_of(shape.extends or "")]
        free = self.document.usages_of(shape.iri)
        chosen: dict[str, Usage] = {}
        for needs_link in (True, False):
            for theirs in inherited:
                for ours in free if theirs.iri not in chosen else ():
                    is_guess = not (needs_link or ours.is_further_rule or theirs.is_further_rule)
                    if ours.element == theirs.element and (ours.tightens == theirs.tightens or is_guess):
                        chosen[theirs.iri] = ours
                        free.remove(ours)
                        break
        # A usage that was tightened and then given another element still has the inherited one's IRI.
        taken = {usage.iri for usage in self.document.usages_of(shape.iri)}
        return [
            (replace(each, iri=f"{each.iri}-inherited") if each.iri in taken else each, chosen.get(each.iri))
            for each in inherited
        ]

    def _inherited(self, usage: Usage, shape: Shape) -> Usage:
        return replace(
            usage,
            iri=heir_iri(shape.iri, usage),
            borrowed=True,
            tightens=usage.iri,
            shape=shape.iri,
            group=self.names.get(usage.group or ""),
            value_shapes=tuple(sorted(self.names.get(iri, iri) for iri in usage.value_shapes)),
        )


def heir_iri(owner: str, part: Item) -> str:
    """The same on every call, so that an inherited part has one IRI in findings, forms and SHACL."""
    named = part.element if isinstance(part, Usage) and part.element else part.iri
    digest = hashlib.sha256(part.iri.encode(errors="replace")).hexdigest()[:6]
    return child_iri(owner, f"{digest}/{slug(split_iri(named)[1]) or part.kind}")


def inherited_usages(document: Document, shape: str) -> list[Usage]:
    """The usages that a shape inherits and does not tighten. They are marked borrowed, and not stored."""
    ours = document.get(Shape, shape)
    profile = document.get(Profile, ours.profile) if ours and ours.extends else None
    inheritance = Inheritance.of(document, profile) if profile else None
    if not (ours and inheritance):
        return []
    return [theirs for theirs, tightened in inheritance.usages(ours) if tightened is None]


def tighten(inherited: Usage) -> Usage:
    """The profile's own restatement of an inherited usage, to edit and put in the document."""
    return replace(inherited, borrowed=False)
