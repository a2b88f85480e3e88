"""Flattens a derived profile into a plain one, for validation, forms and exports."""

from __future__ import annotations

from dataclasses import replace

from vocab.derivation.inheritance import Inheritance, lineage
from vocab.derivation.narrowing import classes_of_listed_values, with_known_subclasses
from vocab.derivation.overrides import combine
from vocab.derivation.statements import only_about, parts_of, renamed
from vocab.derivation.strictness import ResolvedUsage, SchemaIndex
from vocab.model import Change, Document, Group, Profile, Shape, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART


def flatten(document: Document) -> Document:
    """A document in which each derived profile has all the shapes and usages that apply, as its own.

    The pinned copies of parents are left out. A document that derives nothing is returned as it is.
    """
    profiles = document.all(Profile).values()
    derived = [profile for profile in profiles if Inheritance.of(document, profile)]
    if not derived:
        return document
    flat = with_known_subclasses(document).copy()
    names: dict[str, str] = {}
    for profile in sorted(derived, key=lambda each: (len(lineage(document, each)), each.iri)):
        if inheritance := Inheritance.of(flat, profile):
            flat.extra.update(list(classes_of_listed_values(inheritance)))
            names |= _inherit(inheritance)
    parents = {profile.parent for profile in derived}
    _drop(flat, [profile for profile in profiles if profile.borrowed and profile.iri in parents], names)
    return flat


def _inherit(inheritance: Inheritance) -> dict[str, str]:
    """Write the parent's parts into the profile, and return what each of them is now called."""
    flat, profile = inheritance.document, inheritance.profile
    schema, names = SchemaIndex(flat), dict(inheritance.names)
    shapes = list(inheritance.shapes())
    for theirs, ours in shapes:
        copies = {theirs.iri: ours.iri}
        for inherited, own in inheritance.usages(ours):
            held = _within(own, inherited, schema) if own and theirs.closed else own
            # Format 1 left a parent's message out of the usage that tightens it.
            held = held and replace(held, message=held.message or inherited.message)
            usages = combine(held, inherited, schema) if held else [inherited]
            flat.put(*(replace(each, borrowed=profile.borrowed, tightens=None) for each in usages))
            # The inherited rule's unmodelled SHACL goes with the last usage, which has the parent's severity.
            copies[inherited.tightens or ""] = usages[-1].iri
        flat.put(_extended(ours, theirs, profile))
        flat.extra.merge(list(renamed(flat.extra.describe(*copies), inheritance.names | copies)))
        names = copies | names
    for group in flat.groups_of(inheritance.parent.iri):
        own_group = flat.get(Group, names[group.iri]) or inheritance.heir(group)
        flat.put(replace(own_group, borrowed=profile.borrowed, extends=None))
    flat.put(replace(profile, parent=None, parent_version=None, parent_document=None, parent_source=None))
    return names


def _within(own: Usage, inherited: Usage, schema: SchemaIndex) -> Usage:
    """A closed shape allows whatever its usages name, so naming more would open it."""
    if ResolvedUsage(own, schema).properties <= ResolvedUsage(inherited, schema).properties:
        return own
    return replace(
        own, alternatives=inherited.alternatives, accepts_refinements=inherited.accepts_refinements
    )


def _extended(ours: Shape, theirs: Shape, profile: Profile) -> Shape:
    return replace(
        ours,
        borrowed=profile.borrowed,
        extends=None,
        label=ours.label or theirs.label,
        definition=ours.definition or theirs.definition,
        target_classes=tuple(sorted({*ours.target_classes, *theirs.target_classes})),
        closed=ours.closed or theirs.closed,
    )


def _drop(flat: Document, parents: list[Profile], names: dict[str, str]) -> None:
    gone = [part for parent in parents for part in (parent, *parts_of(flat, parent.iri))]
    iris = {part.iri for part in gone}
    flat.apply(Change(remove=tuple(gone), remove_statements=tuple(only_about(flat.extra, iris))))
    kept = (triple for triple in flat.extra if triple[1] != SCART.inheritedFrom)
    flat.extra = Graph(renamed(kept, {old: new for old, new in names.items() if old in iris}))
