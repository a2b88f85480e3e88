"""The shapes of a profile as SVG: a box for each, and an arrow wherever a value is described by another."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import accumulate

from vocab.formats.exported_shapes import shapes_with_rules
from vocab.formats.specification.layout import (
    BOX_WIDTH,
    HEAD_HEIGHT,
    LINE_HEIGHT,
    Link,
    Point,
    box_height,
    lay_out,
)
from vocab.formats.specification.phrases import cardinality, short_name
from vocab.model import Document, Obligation, Profile, Shape, Usage
from vocab.model.field_rules import fields_of
from vocab.wording import count, listing, printable

_COLOURS = ("#1f3a5f", "#1b6b62", "#8a4b16", "#6a3d86", "#97313f", "#3d6321", "#1d5f96")
_INK, _FAINT = "#1d2430", "#5b6675"
_PAD = 11
_FEW_SHAPES = 3


def shape_diagram(
    document: Document,
    profiles: Sequence[Profile],
    languages: Sequence[str] = (),
    address_of: Callable[[Shape], str | None] = lambda _: None,
) -> str:
    """An `<svg>` element with all text escaped, and no script, style or id, so it can stand in any page.

    A box links to the address that `address_of` gives. The result is empty if there is no shape.
    """
    shapes = shapes_with_rules(document, profiles, languages)
    if not shapes:
        return ""
    usages = {shape.iri: [each.summary for each in fields_of(document, shape.iri)] for shape, _ in shapes}
    describing = {each: shape.iri for shape, _ in reversed(shapes) for each in shape.target_classes}

    def targets(usage: Usage) -> list[str]:
        named = usage.value_shapes or [describing.get(each, "") for each in usage.classes]
        return [iri for iri in dict.fromkeys(named) if iri in usages]

    room = 24 if len(shapes) <= _FEW_SHAPES else 9
    shown = {iri: _chosen(held, room, targets) for iri, held in usages.items()}
    links = [
        Link(iri, line, target)
        for iri in shown
        for line, usage in enumerate(shown[iri])
        for target in targets(usage)
    ]
    lines = {iri: len(shown[iri]) + (len(shown[iri]) < len(usages[iri])) for iri in shown}
    layout = lay_out(lines, links)
    colours = {iri: _COLOURS[index % len(_COLOURS)] for index, iri in enumerate(layout.corners)}

    summary = f"{count(len(shapes), 'kind')} of thing: {listing(label for _, label in shapes)}"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="shape-diagram" role="group" '
        f'aria-label="Diagram of {escape(printable(summary))}" width="{layout.width}" '
        f'height="{layout.height}" '
        f'viewBox="0 0 {layout.width} {layout.height}" font-family="system-ui, sans-serif" font-size="12.5">',
        *(_arrow(points, colours[link.target]) for link, points in layout.paths.items()),
    ]
    prefixes = document.prefixes()
    for shape, label in shapes:
        (x, y), colour = layout.corners[shape.iri], colours[shape.iri]
        classes = ", ".join(short_name(each, prefixes) for each in shape.target_classes)
        box = "".join(_frame(label, classes, lines[shape.iri], colour))
        for line, usage in enumerate(shown[shape.iri]):
            box += _line(
                line, document.label(usage, languages), cardinality(usage), is_strong=usage.least > 0
            )
        if more := len(usages[shape.iri]) - len(shown[shape.iri]):
            box += _text(
                f"and {more} more", _PAD, _baseline(lines[shape.iri] - 1), _FAINT, 'font-style="italic"'
            )
        if address := address_of(shape):
            box = f'<a href="{escape(address)}">{box}</a>'
        parts.append(f'<g transform="translate({x} {y})">{box}</g>')
    return "\n".join([*parts, "</svg>"])


def _chosen(usages: Sequence[Usage], room: int, targets: Callable[[Usage], list[str]]) -> list[Usage]:
    """Every usage that an arrow starts from, and as many of the weightiest others as fit."""
    if len(usages) <= room + 1:
        return list(usages)
    ranked = sorted(usages, key=lambda each: (not each.least, each.obligation is Obligation.OPTIONAL))
    linking = {usage.iri for usage in usages if targets(usage)}
    others = [usage.iri for usage in ranked if usage.iri not in linking][: max(room - len(linking), 4)]
    return [usage for usage in usages if usage.iri in linking or usage.iri in others]


def _frame(label: str, classes: str, lines: int, colour: str) -> Iterator[str]:
    yield f'<rect width="{BOX_WIDTH}" height="{box_height(lines)}" rx="6" fill="#fff" stroke="{colour}"/>'
    yield f'<rect width="{BOX_WIDTH}" height="{HEAD_HEIGHT}" rx="6" fill="{colour}"/>'
    if lines:
        yield f'<rect y="{HEAD_HEIGHT - 8}" width="{BOX_WIDTH}" height="8" fill="{colour}"/>'
    yield _text(label, _PAD, 19 if classes else 27, "#fff", 'font-size="14" font-weight="600"', room=25)
    if classes:
        yield _text(classes, _PAD, 35, "#fff", 'font-size="11" opacity=".85"', room=34)


def _line(line: int, label: str, occurs: str, *, is_strong: bool) -> str:
    name = _text(
        label, _PAD, _baseline(line), _INK, 'font-weight="600"' * is_strong, room=24 if is_strong else 26
    )
    return name + _text(
        occurs, BOX_WIDTH - _PAD, _baseline(line), _FAINT, 'text-anchor="end" font-size="11.5"'
    )


def _baseline(line: int) -> int:
    return HEAD_HEIGHT + line * LINE_HEIGHT + 19


def _text(text: str, x: int, y: int, colour: str, attributes: str, room: float = 30) -> str:
    """`room` is in average letters. What is cut off shows on hovering."""
    text = printable(text)
    fitting = sum(width <= room for width in accumulate(map(_width, text)))
    content = escape(text)
    if fitting < len(text):
        content = f"{escape(text[: fitting - 1].rstrip())}…<title>{content}</title>"
    return f'<text x="{x}" y="{y}" fill="{colour}" {attributes}>{content}</text>'


def _width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.9
    return 1.5 if letter in "mwMW" else 1.25 if letter.isupper() else 0.55 if letter in "ijltfr .,:" else 1.1


def _arrow(points: Sequence[Point], colour: str) -> str:
    (start_x, start_y), (before, _), (x, y) = points[0], points[-2], points[-1]
    back = x + (8 if before > x else -8)
    route = " ".join(f"{each_x},{each_y}" for each_x, each_y in (*points[:-1], (back, y)))
    return (
        f'<polyline points="{route}" fill="none" stroke="{colour}" stroke-width="1.3"/>'
        f'<polygon points="{x},{y} {back},{y - 4} {back},{y + 4}" fill="{colour}"/>'
        f'<circle cx="{start_x}" cy="{start_y}" r="3.5" fill="{colour}"/>'
    )
