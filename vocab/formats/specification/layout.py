"""Lays out a diagram's boxes, and routes the arrows so that none crosses a box."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

BOX_WIDTH = 264
HEAD_HEIGHT = 42
LINE_HEIGHT = 20

_MOST_COLUMNS = 3
_MARGIN = 8
_GAP = 20
_LANE = 8
_ROOM = 18
_CAPTION_HEIGHT = 44

Point = tuple[int, int]


class Link(NamedTuple):
    source: str
    line: int
    target: str


@dataclass(frozen=True, slots=True)
class Layout:
    width: int
    height: int
    #: The top left corner of each box.
    corners: dict[str, Point]
    paths: dict[Link, list[Point]]
    #: The level of the rule above the boxes that no arrow joins, if there are any.
    divider: int | None


def box_height(lines: int) -> int:
    return HEAD_HEIGHT + (lines * LINE_HEIGHT + 10 if lines else 0)


def line_top(line: int) -> int:
    """From the top of its box."""
    return HEAD_HEIGHT + 5 + line * LINE_HEIGHT


def lay_out(lines: Mapping[str, int], links: Sequence[Link], below: Mapping[str, int] = {}) -> Layout:
    """`lines` has the length of each box that `links` may join, main box first; `below`, that of the others.

    Boxes stand in columns. Paths run in lanes between those, and over the top to skip one. The paths to one
    box share their lanes.
    """
    cells = _cells(tuple(lines), frozenset((link.source, link.target) for link in links))
    used = sorted({cell[0] for cell in cells.values()})
    column = {name: used.index(cell[0]) for name, cell in cells.items()}
    columns = max(len(used), min(len(below), _MOST_COLUMNS), 1)
    spots, heights = {}, [0] * columns
    for name in sorted(cells, key=cells.__getitem__):
        spots[name] = column[name], heights[column[name]]
        heights[column[name]] += box_height(lines[name]) + _GAP
    divider, heights = max(heights), [max(heights) + _CAPTION_HEIGHT] * columns
    for name, size in below.items():
        shortest = heights.index(min(heights))
        spots[name] = shortest, heights[shortest]
        heights[shortest] += box_height(size) + _GAP // 2

    def gutters(link: Link) -> tuple[int, int]:
        """Gutter n is left of column n: where a path leaves its box, and where it meets its target."""
        start, end = column[link.source], column[link.target]
        if start == end:
            return (0, 0) if start == 0 and columns > 1 else (start + 1, start + 1)
        return (start + 1, end) if start < end else (start, end + 1)

    def ends(link: Link) -> tuple[int, int]:
        start = spots[link.source][1] + line_top(link.line) + LINE_HEIGHT // 2
        # Arrows to boxes that face each other would otherwise join into one with two heads.
        is_from_right = gutters(link)[1] > column[link.target]
        return start, spots[link.target][1] + HEAD_HEIGHT * (1 + is_from_right) // 3

    spans: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    bridges: dict[str, int] = {}
    for link in links:
        (first, last), (start, end) = gutters(link), ends(link)
        over = [] if first == last else [-_LANE * (bridges.setdefault(link.target, len(bridges)) + 2)]
        spans[first][link.target] += [start, *over]
        spans[last][link.target] += [end, *over]
    lanes = [_lanes(spans[gutter]) for gutter in range(columns + 1)]
    widths = [2 * _ROOM + _LANE * max(each.values()) if each else 0 for each in lanes]
    widths[1:-1] = [max(width, 2 * _ROOM) for width in widths[1:-1]]
    starts = [_MARGIN + sum(widths[:gutter]) + gutter * BOX_WIDTH for gutter in range(columns + 1)]
    top = _MARGIN + (_LANE * (len(bridges) + 1) if bridges else 0)
    corners = {name: (starts[at] + widths[at], top + y) for name, (at, y) in spots.items()}

    paths = {}
    for link in links:
        (first, last), (start, end) = gutters(link), ends(link)
        out, into = (starts[gutter] + _ROOM + _LANE * lanes[gutter][link.target] for gutter in (first, last))
        leave = corners[link.source][0] + (BOX_WIDTH if first > column[link.source] else 0)
        meet = corners[link.target][0] + (BOX_WIDTH if last > column[link.target] else 0)
        high = -_LANE * (bridges.get(link.target, 0) + 2)
        bridge = [] if first == last else [(out, high), (into, high)]
        points = [(leave, start), (out, start), *bridge, (into, end), (meet, end)]
        paths[link] = [(x, top + y) for x, y in points]
    bottom = max(
        (corners[name][1] + box_height(size) for name, size in {**lines, **below}.items()), default=0
    )
    width = starts[-1] + widths[-1] + _MARGIN
    return Layout(width, bottom + _MARGIN, corners, paths, top + divider if below else None)


@lru_cache(maxsize=32)
def _cells(names: tuple[str, ...], pairs: frozenset[tuple[str, str]]) -> Mapping[str, Point]:
    """Each box's column and rank, improved by swaps until none helps.

    They depend on the links alone, so that boxes keep their places while fields come and go.
    """
    grid = [
        (column, rank) for rank in range(len(names) // _MOST_COLUMNS + 2) for column in range(_MOST_COLUMNS)
    ]

    def cost(order: Sequence[str | None]) -> int:
        return _untidiness({name: cell for name, cell in zip(order, grid, strict=True) if name}, names, pairs)

    def improved(first: int) -> list[str | None]:
        order: list[str | None] = [*names[first:], *names[:first], *[None] * (len(grid) - len(names))]
        best, before = cost(order), None
        while best != before:
            before = best
            for a, b in combinations(range(len(grid)), 2):
                tried = order.copy()
                tried[a], tried[b] = order[b], order[a]
                if tried != order and (found := cost(tried)) < best:
                    order, best = tried, found
        return order

    order = min(map(improved, range(min(len(names), 4) or 1)), key=cost)
    return {name: cell for name, cell in zip(order, grid, strict=True) if name}


def _untidiness(cells: Mapping[str, Point], names: Sequence[str], pairs: frozenset[tuple[str, str]]) -> int:
    """Low where arrows are short, lead one column to the right and do not cross, and early boxes are high."""
    cost = sum(rank**2 * (12 if name == names[0] else 2) for name, (_, rank) in cells.items())
    ends = [(cells[source], cells[target]) for source, target in pairs]
    for start, end in ends:
        cost += {1: 0, 0: 4, -1: 5}.get(end[0] - start[0], 14) + abs(end[1] - start[1])
    across = [sorted(each) for each in ends if abs(each[0][0] - each[1][0]) == 1]
    crossings = sum(
        a[0] == c[0] and a[1] < c[1] and b[1] > d[1] for (a, b), (c, d) in product(across, across)
    )
    return cost + 3 * crossings


def _lanes(spans: Mapping[str, Sequence[int]]) -> dict[str, int]:
    """A lane for each target. Two share one where their stretches do not meet."""
    lanes: dict[str, int] = {}
    ends: list[int] = []
    for target, heights in sorted(spans.items(), key=lambda each: min(each[1])):
        lane = next((index for index, end in enumerate(ends) if end + _LANE < min(heights)), len(ends))
        ends[lane : lane + 1] = [max(heights)]
        lanes[target] = lane
    return lanes
