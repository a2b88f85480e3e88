"""What a profile's diagram shows: a box for each shape, some of its fields, and the links worth an arrow."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from vocab.formats.specification.layout import Link
from vocab.formats.specification.phrases import cardinality, short_name
from vocab.forms.description import describe_form
from vocab.forms.fields import Field, Form
from vocab.model import Document, Obligation, Profile, Usage

#: More arrows than this are a tangle.
_MOST_ARROWS = 12
#: A shape with this many fields is one of the things that the profile is about.
_MAIN_FIELDS = 6
_FEW_BOXES = 3


class FieldLine(NamedTuple):
    """One field."""

    usage: str
    label: str
    occurs: str
    obligation: Obligation
    #: The shapes that describe its values.
    targets: tuple[str, ...]

    @property
    def arrows(self) -> tuple[str, ...]:
        """A choice of many shapes reads better as words."""
        return () if self.targets[2:] else self.targets


@dataclass(frozen=True, slots=True)
class Box:
    shape: str
    label: str
    classes: str
    lines: tuple[FieldLine, ...]
    #: How many of its fields have no line.
    left_out: int = 0


def boxes_of(
    document: Document,
    profiles: Sequence[Profile],
    languages: Sequence[str] = (),
    only: Collection[str] | None = None,
) -> list[Box]:
    """Every shape, or `only` some, with all its fields, the main shape first."""
    forms = (describe_form(document, profile, languages) for profile in profiles)
    shapes = {
        shape.iri: shape for form in forms for shape in form.shapes if only is None or shape.iri in only
    }
    prefixes, together = document.prefixes(), Form("", "", tuple(shapes.values()))

    def line(field: Field) -> FieldLine:
        named = field.shapes or together.shapes_for(field.classes)
        return FieldLine(
            field.usage,
            field.label,
            cardinality(Usage(iri=field.usage, min_occurs=field.least, max_occurs=field.most)),
            Obligation.MANDATORY if field.least else field.obligation,
            tuple(iri for iri in dict.fromkeys(named) if iri in shapes),
        )

    return [
        Box(
            shape.iri,
            shape.label,
            ", ".join(short_name(each, prefixes) for each in shape.target_classes),
            tuple(map(line, shape.fields)),
        )
        for shape in shapes.values()
    ]


def main_shapes(boxes: Sequence[Box]) -> list[str]:
    """The shapes that arrows join: all of a small profile's, and of a large one's those that it is about.

    The others, such as Agent or Concept, are what nearly every shape links to.
    """
    targets = {each for box in boxes for line in box.lines for each in line.targets}
    main = [box for box in boxes if box.lines or box.shape in targets or len(boxes) <= _FEW_BOXES]
    if len(links_among(main)) > _MOST_ARROWS or len(main) > _MOST_ARROWS:
        main = main[:1] + [box for box in main[1:] if len(box.lines) >= _MAIN_FIELDS]
    while (
        len({(each.source, each.target) for each in links_among(main)}) > _MOST_ARROWS or main[_MOST_ARROWS:]
    ):
        main.remove(min(reversed(main[1:]), key=lambda box: len(box.lines)))
    return [box.shape for box in main]


def links_among(boxes: Sequence[Box]) -> list[Link]:
    names = {box.shape for box in boxes}
    return [
        Link(box.shape, number, target)
        for box in boxes
        for number, line in enumerate(box.lines)
        for target in line.arrows
        if target in names and target != box.shape
    ]


def abridged(boxes: Sequence[Box], main: Collection[str], kept: Collection[str] = ()) -> Mapping[str, Box]:
    """The boxes with their weightiest fields. `kept` has the usages, and whole shapes, that must show."""

    def shortened(box: Box) -> Box:
        room = 24 if len(boxes) <= _FEW_BOXES else 10 if box.shape in main else 4
        if len(box.lines) <= room + 1 or box.shape in kept:
            return box
        ranked = sorted(
            box.lines,
            key=lambda line: (
                line.obligation is not Obligation.MANDATORY,
                not line.targets,
                line.obligation is Obligation.OPTIONAL,
            ),
        )
        others = set(main) - {box.shape} if box.shape in main else set()
        arrows = [line for line in box.lines if others.intersection(line.arrows)]
        wanted = arrows + [line for line in ranked if line not in arrows][: max(room - len(arrows), 4)]
        lines = tuple(line for line in box.lines if line in wanted or line.usage in kept)
        return replace(box, lines=lines, left_out=len(box.lines) - len(lines))

    return {box.shape: shortened(box) for box in boxes}
