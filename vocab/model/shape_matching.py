"""Matches the shapes of two profiles, whatever their IRIs and order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from vocab.model.document import Document
from vocab.model.items import Shape, Usage
from vocab.rdf.namespaces import SH

Pair = tuple[Shape, Shape]
_LEAST_LIKENESS = 0.5
_OTHER_TARGETS = (SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf)


@dataclass(frozen=True, slots=True)
class _Side:
    document: Document
    shapes: Sequence[Shape]
    usages: Mapping[str | None, list[Usage]]

    @classmethod
    def of(cls, document: Document, shapes: Sequence[Shape]) -> _Side:
        usages = defaultdict(list)
        for usage in document.all(Usage).values():
            usages[usage.shape].append(usage)
        return cls(document, shapes, usages)

    def elements(self, shape: Shape) -> set[str | None]:
        return {usage.element for usage in self.usages[shape.iri]}

    def first(self) -> set[str]:
        has_targets = any(self.document.extra.subjects(target) for target in _OTHER_TARGETS)
        return set() if has_targets else first_shapes(self.shapes)

    def name(self, shape: Shape) -> str:
        return self.document.label(shape).casefold()


def first_shapes(shapes: Sequence[Shape]) -> set[str]:
    """The shapes that apply to whatever is at top level: the first of each profile with no target class."""
    targeted = {shape.profile for shape in shapes if shape.target_classes}
    return set(
        {shape.profile: shape.iri for shape in reversed(shapes) if shape.profile not in targeted}.values()
    )


def pair_shapes(
    old_document: Document, old: Sequence[Shape], new_document: Document, new: Sequence[Shape]
) -> list[Pair]:
    """By what they apply to; then by the element that nests them; then by IRI, label or like elements."""
    ours, theirs = _Side.of(old_document, old), _Side.of(new_document, new)
    old_first, new_first = ours.first(), theirs.first()
    likeness = cache(lambda a, b: _likeness(ours.elements(a), theirs.elements(b)))
    pairs: list[Pair] = []

    def take(fits: Callable[[Shape, Shape], object]) -> bool:
        left, right = {a.iri for a, _ in pairs}, {b.iri for _, b in pairs}
        found = [(a, b) for a in old if a.iri not in left for b in new if b.iri not in right and fits(a, b)]
        found.sort(
            key=lambda pair: (
                pair[0].iri != pair[1].iri,
                -likeness(*pair),
                ours.name(pair[0]) != theirs.name(pair[1]),
            )
        )
        for a, b in found:
            if a.iri not in left and b.iri not in right:
                pairs.append((a, b))
                left.add(a.iri)
                right.add(b.iri)
        return bool(found)

    def take_nested() -> None:
        while True:
            nested = set(_nested_alike(pairs, ours, theirs))
            if not take(lambda a, b: (a.iri, b.iri) in nested):  # noqa: B023
                return

    take(lambda a, b: a.target_classes and set(a.target_classes) == set(b.target_classes))
    take(lambda a, b: set(a.target_classes) & set(b.target_classes))
    take(lambda a, b: a.iri in old_first and b.iri in new_first)
    take_nested()
    take(lambda a, b: a.iri == b.iri)
    take(lambda a, b: ours.name(a) == theirs.name(b))
    take(lambda a, b: not (a.target_classes and b.target_classes) and likeness(a, b) >= _LEAST_LIKENESS)
    take(lambda a, b: (a.iri in old_first and b is new[0]) or (b.iri in new_first and a is old[0]))
    take_nested()
    return pairs


def _likeness(a: set[str | None], b: set[str | None]) -> float:
    return len(a & b) / (len(a | b) or 1)


def _nested_alike(pairs: Sequence[Pair], ours: _Side, theirs: _Side) -> Iterator[tuple[str, str]]:
    for old, new in pairs:
        for a in ours.usages[old.iri]:
            for b in theirs.usages[new.iri] if a.value_shapes else ():
                if a.element == b.element:
                    yield from ((x, y) for x in a.value_shapes for y in b.value_shapes)
