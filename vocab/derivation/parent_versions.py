"""Making a profile build on a version of another, and moving it to a later version."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

from vocab.derivation.flatten import flatten
from vocab.derivation.inheritance import Inheritance, parent_of
from vocab.derivation.statements import inherited_subjects, only_about, parts_of
from vocab.errors import ScartError
from vocab.model import Change, Document, Group, Item, Profile, Shape, Text, Usage, Value
from vocab.model.constraints import CONSTRAINTS
from vocab.model.embedded_terms import excerpt, loose_shacl
from vocab.model.links import key_of
from vocab.model.minting import mint
from vocab.model.shape_matching import pair_shapes
from vocab.rdf.namespaces import RDF, SCART
from vocab.rdf.terms import is_absolute_iri, is_iri
from vocab.wording import listing, quoted

Part = TypeVar("Part", Shape, Group, Usage)


@dataclass(frozen=True, slots=True)
class Parent:
    """One version of a profile, with all that it needs and nothing else."""

    document: Document
    profile: Profile
    #: A web address that gives this version, or its later ones.
    source: str | None = None

    @classmethod
    def within(cls, document: Document, profile: str | None = None, source: str | None = None) -> Parent:
        """The profile of this IRI or label, or else the only one in `document`."""
        flat = flatten(document)
        found = flat.own(Profile) or list(flat.all(Profile).values())
        names = listing(quoted(flat.label(each)) for each in found)
        if not found:
            raise ScartError(f"{quoted(document.title())} holds no application profile to build on.")
        if profile:
            found = [each for each in found if profile in (each.iri, flat.label(each))]
        if len(found) != 1:
            raise ScartError(f"Name one of these profiles to build on: {names}.")
        is_web = source and source.startswith(("http://", "https://")) and is_absolute_iri(source)
        return cls(_around(flat, found[0]), found[0], source if is_web else None)

    @classmethod
    def pinned(cls, document: Document, profile: Profile) -> Parent | None:
        """The version that `profile` builds on."""
        parent = parent_of(document, profile)
        if parent is None:
            return None
        copy = _around(document, parent)
        copy.iri = profile.parent_document or document.iri
        others = set(loose_shacl(copy)) - set(inherited_subjects(document, parent))
        copy.apply(Change(remove_statements=tuple(only_about(copy.extra, others))))
        for subject in copy.extra.subjects(SCART.inheritedFrom):
            copy.extra.remove(subject, SCART.inheritedFrom)
        return cls(copy, replace(parent, borrowed=False), profile.parent_source)


def _around(document: Document, profile: Profile) -> Document:
    """A document that defines the profile, and borrows the terms that it needs."""
    terms = [
        term
        for part in parts_of(document, profile.iri)
        if isinstance(part, Usage)
        for term in (*part.allowed_values, *part.required_values)
        if is_iri(term)
    ]
    named = [iri for iri in terms if document.get(Value, iri)]
    copy = excerpt(document, [profile.iri, *named])
    copy.put(*[replace(item, borrowed=True) for item in copy])
    copy.put(*(replace(part, borrowed=False) for part in (profile, *parts_of(copy, profile.iri))))
    return copy


def derive(document: Document, parent: Parent, label: Text) -> Change:
    """The change that adds a new profile, built on `parent`. The profile is the first item that it puts."""
    iri = mint(document, document.iri, label.best(), fallback="profile")
    definition = Text.of(f"Builds on {parent.document.label(parent.profile)}.", "en")
    return _pin(
        document, Profile(iri=iri, label=label, definition=definition, agency=document.agency), parent
    )


def build_on(document: Document, profile: str, parent: Parent) -> Change:
    """The change that pins a profile to `parent`, which may be a later version of what it builds on.

    What the profile states itself stays. What it only repeated from the earlier version follows the later.
    """
    return _pin(document, document.all(Profile)[profile], parent)


def _pin(document: Document, profile: Profile, parent: Parent) -> Change:
    _refuse_clashes(document, profile, parent)
    after = document.copy()
    after.put(profile)
    before = Inheritance.of(after.copy(), profile)
    if before and before.parent.borrowed:
        _forget(after, before.parent)
    _hold(after, parent)
    pinned = replace(
        profile,
        parent=parent.profile.iri,
        parent_version=parent.profile.version,
        parent_document=parent.document.iri,
        parent_source=parent.source,
        ancestors=tuple(sorted({parent.profile.iri, *parent.profile.ancestors})),
    )
    after.put(pinned)
    _reattach(after, pinned, parent, before)
    changed = [item for item in after if item != document.get(type(item), item.iri) and item != pinned]
    return Change(
        put=(pinned, *changed),
        remove=tuple(item for item in document if not after.get(type(item), item.iri)),
        add_statements=tuple(triple for triple in after.extra if triple not in document.extra),
        remove_statements=tuple(triple for triple in document.extra if triple not in after.extra),
    )


def _refuse_clashes(document: Document, profile: Profile, parent: Parent) -> None:
    ours, theirs = quoted(document.label(profile)), quoted(parent.document.label(parent.profile))
    if profile.iri == parent.profile.iri:
        raise ScartError(f"{ours} cannot build on itself.")
    if profile.iri in parent.profile.ancestors:
        raise ScartError(f"{ours} cannot build on {theirs}, because that profile builds on this one.")
    own = {key_of(item) for item in document if not item.borrowed}
    if any(key_of(part) in own for part in (parent.profile, *parts_of(parent.document, parent.profile.iri))):
        raise ScartError(f"{theirs} is defined in this document. Build on it in a new document.")
    for other in document.own(Profile):
        if other.iri != profile.iri and other.parent and other.parent in (profile.parent, parent.profile.iri):
            raise ScartError(
                f"{quoted(document.label(other))} builds on {quoted(document.label(other.parent))} already, "
                "and a document holds one version of a profile. Use a new document."
            )


def _forget(document: Document, parent: Profile) -> None:
    parts = (parent, *parts_of(document, parent.iri))
    subjects = [*(part.iri for part in parts), *inherited_subjects(document, parent)]
    document.apply(Change(remove=parts, remove_statements=tuple(only_about(document.extra, subjects))))


def _hold(document: Document, parent: Parent) -> None:
    source = parent.document
    listed = {scheme.iri for scheme in source if scheme.kind == "scheme"}
    # Values that a scheme has lost must not outlive the version that had them.
    stale = [value for iri in listed for value in document.values_of(iri) if value.borrowed]
    document.apply(Change(remove=tuple(value for value in stale if listed.issuperset(value.schemes))))
    for item in source:
        held = document.get(type(item), item.iri)
        if held is None or (held.borrowed and (item.label or not held.label)):
            document.put(replace(item, borrowed=True))
    parts = [part.iri for part in parts_of(source, parent.profile.iri)]
    loose = list(loose_shacl(source))
    marks = [(subject, SCART.inheritedFrom, parent.profile.iri) for subject in loose]
    # A value's classes decide whether it passes for an instance.
    classes = [
        (iri, RDF.type, each) for iri in source.all(Value) for each in source.extra.objects(iri, RDF.type)
    ]
    document.extra.merge([*source.extra.describe(*parts, *loose), *marks, *classes])


def _reattach(document: Document, profile: Profile, parent: Parent, before: Inheritance | None) -> None:
    """Point the profile's parts at the new parent's, and give it the shapes and groups that it lacks."""
    _relink_shapes(document, profile, parent, before)
    repeated = _repeated(before)
    _join_heirs(document, profile)
    now = Inheritance.of(document, profile)
    assert now is not None
    earlier = before.document if before else Document(document.iri)
    for theirs in document.groups_of(parent.profile.iri):
        group, was = document.get(Group, now.names[theirs.iri]), earlier.get(Group, theirs.iri)
        document.put(_follow(group, before.heir(was) if before and was else None, now.heir(theirs)))
    for their_shape, shape in list(now.shapes()):
        old = earlier.get(Shape, shape.iri)
        old_parent = earlier.get(Shape, old.extends) if old else None
        heir = before.heir(old_parent) if before and old_parent else None
        document.put(_follow(shape, heir, now.heir(their_shape)))
        _relink_usages(document, shape, repeated)
        for inherited, own in now.usages(shape):
            if own:
                document.put(
                    replace(_follow(own, repeated.get(own.iri), inherited), tightens=inherited.tightens)
                )
    document.apply(Change(put=tuple(_detached(document, profile)), remove=tuple(_unused(document, profile))))


def _relink_shapes(document: Document, profile: Profile, parent: Parent, before: Inheritance | None) -> None:
    ours, theirs = document.shapes_of(profile.iri), document.shapes_of(parent.profile.iri)
    if before is None:
        pairs = pair_shapes(document, ours, document, theirs)
        document.put(*(replace(own, extends=their.iri) for own, their in pairs))
        return
    earlier = before.document.shapes_of(before.parent.iri)
    later = {old.iri: new.iri for old, new in pair_shapes(before.document, earlier, document, theirs)}
    document.put(*(replace(own, extends=later.get(own.extends, own.extends)) for own in ours if own.extends))


def _repeated(before: Inheritance | None) -> dict[str, Usage]:
    """For each usage that tightened one of the earlier parent's, that one."""
    pairs = (pair for _, shape in before.shapes() for pair in before.usages(shape)) if before else ()
    return {own.iri: inherited for inherited, own in pairs if own}


def _join_heirs(document: Document, profile: Profile) -> None:
    """Where the parent has joined several shapes for a class, the usages that were added to them follow."""
    nested = {iri for usage in document.own(Usage) for iri in usage.value_shapes}
    orphans = list(_orphans(document, profile))
    heirs = [each for each in document.shapes_of(profile.iri) if each.extends and each not in orphans]
    for shape in orphans:
        if isinstance(shape, Shape) and shape.target_classes and not (shape.closed or shape.iri in nested):
            alike = (each for each in heirs if each.target_classes == shape.target_classes)
            heir = next(alike, None)
            if heir is None or heir.iri in nested or document.extra.properties(shape.iri):
                continue
            usages = document.usages_of(shape.iri)
            allowed = {each.element for each in document.usages_of(heir.extends or "")}
            if not heir.closed or allowed.issuperset(each.element for each in usages):
                document.put(*(replace(each, shape=heir.iri) for each in usages))


def _relink_usages(document: Document, shape: Shape, repeated: Mapping[str, Usage]) -> None:
    """Of the parent's rules for an element, a usage tightens the one most like what it tightened before.

    One that is left with none, because the parent has joined two rules, becomes a further rule.
    """
    theirs = document.usages_of(shape.extends or "")
    ours = [each for each in document.usages_of(shape.iri) if each.iri in repeated]
    pairs = [(own, their) for own in ours for their in theirs if own.element == their.element]
    pairs.sort(key=lambda pair: -_likeness(repeated[pair[0].iri], pair[1]))
    links: dict[str, str] = {}
    for own, their in pairs:
        if own.iri not in links and their.iri not in links.values():
            links[own.iri] = their.iri
    for own, _ in pairs:
        is_further = own.is_further_rule or own.iri not in links
        document.put(replace(own, tightens=links.get(own.iri), is_further_rule=is_further))


def _likeness(earlier: Usage, later: Usage) -> float:
    stated = [each.field for each in CONSTRAINTS if each.stated(earlier) is not None]
    same = sum(getattr(earlier, name) == getattr(later, name) for name in (*stated, "severity", "message"))
    return (
        same
        + (earlier.tightens == later.iri) / 2
        - (earlier.alternatives != later.alternatives) * len(CONSTRAINTS)
    )


def _follow(ours: Part | None, earlier: Part | None, later: Part) -> Part:
    """`ours`, with each field that only repeated the earlier parent's taken from the later."""
    if ours is None or earlier is None:
        return ours or later
    names = (
        field.name for field in fields(ours) if field.name not in ("iri", "borrowed", "shape", "tightens")
    )
    repeated: dict[str, Any] = {
        name: getattr(later, name) for name in names if getattr(ours, name) == getattr(earlier, name)
    }
    return replace(ours, **repeated)


def _orphans(document: Document, profile: Profile) -> Iterator[Shape | Group]:
    parts: Sequence[Shape | Group] = (*document.shapes_of(profile.iri), *document.groups_of(profile.iri))
    return (part for part in parts if part.extends and not document.get(type(part), part.extends))


def _unused(document: Document, profile: Profile) -> list[Item]:
    """Shapes and groups that the parent has dropped, and to which the profile added nothing."""
    named = {iri for each in document.own(Usage) for iri in (each.shape, each.group, *each.value_shapes)}
    named |= {group.parent for group in document.own(Group)}
    return [part for part in _orphans(document, profile) if part.iri not in named]


def _detached(document: Document, profile: Profile) -> Iterator[Item]:
    """Parts whose counterpart the parent has dropped become the profile's own."""
    unused = _unused(document, profile)
    yield from (replace(part, extends=None) for part in _orphans(document, profile) if part not in unused)
    for usage in document.own(Usage):
        if usage.tightens and not document.get(Usage, usage.tightens):
            yield replace(usage, tightens=None)
