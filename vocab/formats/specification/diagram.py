"""The shapes of a profile as SVG: a box for each, and an arrow wherever a value is described by another."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from html import escape
from itertools import accumulate
from typing import NamedTuple

from vocab.formats.exported_shapes import shapes_with_rules
from vocab.formats.specification.boxes import Box, FieldLine, abridged, boxes_of, links_among, main_shapes
from vocab.formats.specification.layout import BOX_WIDTH, HEAD_HEIGHT, Point, box_height, lay_out, line_top
from vocab.model import Document, Obligation, Profile, Shape
from vocab.wording import count, listing, printable

_PAD = 11
#: How many average letters fit on a field's line.
_LINE_ROOM = 32.0


class DiagramStyle(NamedTuple):
    paper: str = "#fff"
    ink: str = "#1d2430"
    faint: str = "#5b6675"
    rule: str = "#c5ccd6"
    wash: str = "#e9edf2"
    #: One for each main shape in turn. Each must read on `paper`, and `paper` on it.
    colours: tuple[str, ...] = ("#1f3a5f", "#1b6b62", "#8a4b16", "#6a3d86", "#97313f", "#3d6321", "#1d5f96")
    font: str = "system-ui, sans-serif"


def shape_diagram(
    document: Document,
    profiles: Sequence[Profile],
    languages: Sequence[str] = (),
    address_of: Callable[[Shape], str | None] = lambda _: None,
) -> str:
    """An `<svg>` element with all text escaped, and no script, style or id, so it can stand in any page.

    A box links to the address that `address_of` gives. The result is empty if there is no shape.
    """
    addresses = {
        shape.iri: address_of(shape) for shape, _ in shapes_with_rules(document, profiles, languages)
    }
    boxes = boxes_of(document, profiles, languages, addresses)
    return Diagram(boxes).svg(DiagramStyle(), addresses.get) if boxes else ""


class Diagram:
    """Boxes in their places. `kept` has the usages, and whole shapes, that must not be left out."""

    def __init__(self, boxes: Sequence[Box], kept: Collection[str] = ()) -> None:
        self._main = main_shapes(boxes)
        self.boxes = abridged(boxes, self._main, kept)
        self.lengths = {iri: len(box.lines) + bool(box.left_out) for iri, box in self.boxes.items()}
        others = sorted(
            (iri for iri in self.boxes if iri not in self._main), key=lambda iri: not self.lengths[iri]
        )
        self.layout = lay_out(
            {iri: self.lengths[iri] for iri in self._main},
            links_among([self.boxes[iri] for iri in self._main]),
            {iri: self.lengths[iri] for iri in others},
        )

    def svg(self, style: DiagramStyle, address_of: Callable[[str], str | None] = lambda _: None) -> str:
        layout, boxes = self.layout, self.boxes.values()
        colours = {iri: style.colours[place % len(style.colours)] for place, iri in enumerate(self._main)}
        summary = f"{count(len(boxes), 'kind')} of thing: {listing(box.label for box in boxes)}"
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" class="shape-diagram" role="group" '
            f'aria-label="Diagram of {escape(printable(summary))}" width="{layout.width}" '
            f'height="{layout.height}" viewBox="0 0 {layout.width} {layout.height}" '
            f'font-family="{escape(style.font)}" font-size="13">',
            *(_arrow(points, colours[link.target]) for link, points in layout.paths.items()),
        ]
        if layout.divider is not None:
            left = min(x for x, _ in layout.corners.values())
            parts += [
                f'<path d="M{left} {layout.divider + 6}H{layout.width - 8}" stroke="{style.rule}"/>',
                _text("Supporting shapes", left, layout.divider + 31, style.faint, 'font-weight="600"'),
            ]
        for box in boxes:
            x, y = layout.corners[box.shape]
            drawn = "".join(_frame(box, self.lengths[box.shape], colours.get(box.shape), style))
            drawn += "".join(self._line(box, number, line, style) for number, line in enumerate(box.lines))
            if box.left_out:
                level = _baseline(len(box.lines))
                drawn += _text(f"and {box.left_out} more", _PAD, level, style.faint, 'font-style="italic"')
            if address := address_of(box.shape):
                drawn = f'<a href="{escape(address)}">{drawn}</a>'
            parts.append(f'<g transform="translate({x} {y})">{drawn}</g>')
        return "\n".join([*parts, "</svg>"])

    def _line(self, box: Box, number: int, line: FieldLine, style: DiagramStyle) -> str:
        """A link that has no arrow is written out."""
        unjoined = (each for each in line.targets if (box.shape, number, each) not in self.layout.paths)
        leads_to = ", ".join(self.boxes[each].label for each in unjoined)
        is_strong, level = line.obligation is Obligation.MANDATORY, _baseline(number)
        weight, room = 1.18 if is_strong else 1, _LINE_ROOM - max(len(line.occurs), 4)
        aside = ""
        if leads_to:
            aside_room = max(room - _length(line.label) * weight - 1.5, 12) / 0.88
            aside = _shortened(f"→ {leads_to}", aside_room)
            room -= _length(aside) * 0.88 + 1
        label = _shortened(line.label, room / weight)
        end = 'text-anchor="end" font-size="11.5"'
        return (
            f"<g><title>{escape(printable(f'{line.label} → {leads_to}' if leads_to else line.label))}</title>"
            + _text(label, _PAD, level, style.ink, 'font-weight="600"' * is_strong)
            + _text(aside, BOX_WIDTH - _PAD - 30, level, style.colours[-1], end)
            + _text(line.occurs, BOX_WIDTH - _PAD, level, style.faint, end)
            + "</g>"
        )


def _frame(box: Box, lines: int, colour: str | None, style: DiagramStyle) -> Iterator[str]:
    """A main shape has a colour."""
    ground, ink, size = colour or style.wash, style.paper if colour else style.ink, f'width="{BOX_WIDTH}"'
    yield f"<title>{escape(printable(box.label))}</title>"
    yield f'<rect {size} height="{box_height(lines)}" rx="6" fill="{style.paper}"/>'
    yield f'<rect {size} height="{HEAD_HEIGHT}" rx="6" fill="{ground}"/>'
    if lines:
        yield f'<rect y="{HEAD_HEIGHT - 8}" {size} height="8" fill="{ground}"/>'
    yield f'<rect {size} height="{box_height(lines)}" rx="6" fill="none" stroke="{colour or style.rule}"/>'
    level = 19 if box.classes else 26
    yield _text(_shortened(box.label, 27), _PAD, level, ink, 'font-size="14" font-weight="600"')
    yield _text(_shortened(box.classes, 37), _PAD, 34, ink, 'font-size="11" opacity=".85"')


def _baseline(line: int) -> int:
    return line_top(line) + 14


def _text(text: str, x: int, y: int, colour: str, attributes: str) -> str:
    return f'<text x="{x}" y="{y}" fill="{colour}" {attributes}>{escape(text)}</text>' if text else ""


def _shortened(text: str, room: float) -> str:
    """`room` is in average letters."""
    text = printable(text)
    fitting = sum(width <= room for width in accumulate(map(_width, text)))
    return text if fitting == len(text) else f"{text[: max(fitting - 1, 1)].rstrip()}…"


def _length(text: str) -> float:
    return sum(map(_width, text))


def _width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.9
    return 1.5 if letter in "mwMW" else 1.25 if letter.isupper() else 0.55 if letter in "ijltfr .,:" else 1.1


def _arrow(points: Sequence[Point], colour: str) -> str:
    (start_x, start_y), (before, _), (x, y) = points[0], points[-2], points[-1]
    back = x + (8 if before > x else -8)
    route = " ".join(f"{each_x},{each_y}" for each_x, each_y in (*points[:-1], (back, y)))
    return (
        f'<polyline points="{route}" fill="none" stroke="{colour}" stroke-width="1.5"/>'
        f'<polygon points="{x},{y} {back},{y - 4} {back},{y + 4}" fill="{colour}"/>'
        f'<circle cx="{start_x}" cy="{start_y}" r="3.5" fill="{colour}"/>'
    )
