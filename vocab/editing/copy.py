"""Copying parts of one profile into another. A copy uses the same element, never the original usage."""

from __future__ import annotations

import secrets
from collections.abc import Sequence
from dataclasses import replace

from vocab.derivation import flatten
from vocab.editing.create import IriMinter, UsagePosition
from vocab.editing.cross_field import rule_repairs
from vocab.editing.ordering import arrange, usages_in
from vocab.model import Change, Document, Group, Profile, Shape, Usage
from vocab.model.embedded_terms import loose_shacl
from vocab.model.field_rules import with_further_rules
from vocab.model.minting import child_iri
from vocab.rdf.terms import Term, Triple, is_blank


def copy_usages(document: Document, source: Document, usages: Sequence[Usage], slot: UsagePosition) -> Change:
    """Copies of usages, and of the shapes nested in them."""
    copier = _Copier(document, source, document.all(Shape)[slot.shape].profile or "")
    copies = [
        replace(copier.usage(usage, slot.shape), group=slot.group)
        for usage in with_further_rules(source, usages)
    ]
    return copier.finish(arrange(usages_in(document, slot.shape), copies, slot.before))


def copy_shapes(
    document: Document, source: Document, shapes: Sequence[Shape], profile: str
) -> tuple[Change, list[str]]:
    """Copies of shapes with their usages, and the IRIs that the copies have."""
    copier = _Copier(document, source, profile)
    iris = [copier.shape(shape.iri) for shape in shapes]
    return copier.finish([]), iris


def copy_profile(document: Document, source: Document, profile: Profile, slot: UsagePosition) -> Change:
    """The main shape's usages join those at `slot`; the other shapes, and the groups, are copied whole."""
    source = flatten(source)
    shapes, target = source.shapes_of(profile.iri), document.all(Shape)[slot.shape]
    if not shapes:
        return Change()
    copier = _Copier(document, source, target.profile or "")
    copier.renamed[shapes[0].iri] = target.iri
    copies = [copier.usage(usage, target.iri, slot.group) for usage in source.usages_of(shapes[0].iri)]
    for shape in shapes[1:]:
        copier.shape(shape.iri)
    change = copier.finish(arrange(usages_in(document, target.iri), copies, slot.before))
    if not target.target_classes and not usages_in(document, target.iri):
        change += Change(put=(replace(target, target_classes=shapes[0].target_classes),))
    return change


class _Copier:
    def __init__(self, document: Document, source: Document, profile: str) -> None:
        self._document, self._source, self._profile = document, flatten(source), profile
        self._minter = IriMinter(document)
        self.renamed: dict[str, str] = {}
        self._shapes: list[Shape] = []
        self._groups: list[Group] = []
        self._usages: list[Usage] = []
        self._unfilled: list[Shape] = []

    def usage(self, usage: Usage, shape: str, group: str | None = None) -> Usage:
        iri = self.renamed[usage.iri] = self._minter.mint(shape, self._source.label(usage), "usage")
        nested = tuple(sorted(map(self.shape, usage.value_shapes)))
        return replace(
            usage,
            iri=iri,
            shape=shape,
            value_shapes=nested,
            group=usage.group or group,
            borrowed=False,
            tightens=None,
        )

    def shape(self, iri: str) -> str:
        original = self._source.get(Shape, iri)
        if original is None or iri in self.renamed:
            return self.renamed.get(iri, iri)
        if original.profile == self._profile:
            return iri
        owner = self._source.get(Profile, original.profile)
        label = original.label or (owner or original).label
        copy = self.renamed[iri] = self._minter.mint(self._profile, label.best(), "shape")
        self._shapes.append(
            replace(original, iri=copy, label=label, profile=self._profile, borrowed=False, extends=None)
        )
        self._unfilled.append(original)
        return copy

    def finish(self, arranged: Sequence[Usage]) -> Change:
        for original in self._unfilled:
            shape = self.renamed[original.iri]
            self._usages += [self.usage(usage, shape) for usage in self._source.usages_of(original.iri)]
        usages = [replace(usage, group=self._group(usage.group)) for usage in (*arranged, *self._usages)]
        document, profile = self._document, self._profile
        shapes = arrange(document.shapes_of(profile), self._shapes) if self._shapes else []
        self._groups.sort(key=lambda group: (group.order is None, group.order))
        groups = arrange(document.groups_of(profile), self._groups) if self._groups else []
        change = Change(put=(*usages, *shapes, *groups), add_statements=self._unmodelled_statements())
        return change + rule_repairs(document, change)

    def _group(self, iri: str | None) -> str | None:
        held = self._document.get(Group, iri)
        if iri is None or (held and held.profile == self._profile):
            return iri
        original = self._source.get(Group, iri)
        if original and iri not in self.renamed:
            folder = child_iri(self._profile, "groups")
            copy = self.renamed[iri] = self._minter.mint(folder, original.label.best(), "group")
            parent = self._group(original.parent)
            self._groups.append(
                replace(
                    original, iri=copy, profile=self._profile, parent=parent, borrowed=False, extends=None
                )
            )
        return self.renamed.get(iri)

    def _unmodelled_statements(self) -> tuple[Triple, ...]:
        """Rules that the model cannot express go with their copies, as do the loose shapes that they name."""
        extra, batch = self._source.extra, secrets.token_hex(4)
        if not any(map(extra.properties, self.renamed)):
            return ()
        subjects = list(self.renamed)
        loose = {each for each in loose_shacl(self._source) if not self._document.extra.properties(each)}
        while named := loose.intersection(value for _, _, value in extra.describe(*subjects)):
            subjects += sorted(named)
            loose -= named

        def node(name: str) -> str:
            return f"{name}x{batch}" if is_blank(name) else self.renamed.get(name, name)

        def term(value: Term) -> Term:
            return node(value) if isinstance(value, str) else value

        return tuple((node(s), p, term(o)) for s, p, o in extra.describe(*subjects))
