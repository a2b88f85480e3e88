"""Lays out a diagram's boxes, and routes the arrows so that none crosses a box."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

BOX_WIDTH = 236
HEAD_HEIGHT = 44
LINE_HEIGHT = 20

_MOST_COLUMNS = 3
_MARGIN = 8
_GAP = 22
_LANE = 8
_ROOM = 18
# Columns may be this uneven before a box is moved to even them out.
_EASY_HEIGHT = 640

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


def box_height(lines: int) -> int:
    return HEAD_HEIGHT + (lines * LINE_HEIGHT + 10 if lines else 0)


def lay_out(lines: Mapping[str, int], links: Sequence[Link]) -> Layout:
    """Boxes stand in columns by how deeply they are nested. `lines` has each one's length, main box first.

    Paths run in lanes between the columns, and over the top to skip one. Those to one box share their lanes.
    """
    spots = _stack(lines, _depths(list(lines), links))
    column = {name: spot[0] for name, spot in spots.items()}
    columns = max(column.values(), default=0) + 1

    def gutters(link: Link) -> tuple[int, int]:
        """Gutter n is left of column n: where a path leaves its box, and where it meets its target."""
        start, end = column[link.source], column[link.target]
        if start == end:
            return (0, 0) if start == 0 and columns > 1 else (start + 1, start + 1)
        return (start + 1, end) if start < end else (start, end + 1)

    def ends(link: Link) -> tuple[int, int]:
        start = spots[link.source][1] + HEAD_HEIGHT + 5 + link.line * LINE_HEIGHT + LINE_HEIGHT // 2
        return start, spots[link.target][1] + HEAD_HEIGHT // 2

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
    bottom = max((corners[name][1] + box_height(size) for name, size in lines.items()), default=0)
    return Layout(starts[-1] + widths[-1] + _MARGIN, bottom + _MARGIN, corners, paths)


def _depths(names: Sequence[str], links: Sequence[Link]) -> dict[str, int]:
    targets = defaultdict(list)
    for link in links:
        targets[link.source].append(link.target)
    nested = {link.target for link in links if link.source != link.target}
    depths: dict[str, int] = {}
    for root in [*names[:1], *sorted(names, key=nested.__contains__)]:
        waiting = [] if root in depths else [(root, 0)]
        for name, depth in waiting:
            if name not in depths:
                depths[name] = depth
                waiting += [(target, depth + 1) for target in targets[name]]
    return depths


def _stack(lines: Mapping[str, int], depths: Mapping[str, int]) -> dict[str, tuple[int, int]]:
    """Each box's column, and its distance from the top."""
    fair = max(_EASY_HEIGHT, sum(box_height(size) + _GAP for size in lines.values()) // _MOST_COLUMNS)
    is_flat = not any(depths.values())
    heights, spots = [0] * _MOST_COLUMNS, {}
    for name, depth in depths.items():
        column, height = min(depth, _MOST_COLUMNS - 1), box_height(lines[name]) + _GAP
        if is_flat or (heights[column] and heights[column] + height > fair):
            column = heights.index(min(heights))
        spots[name] = column, heights[column]
        heights[column] += height
    return spots


def _lanes(spans: Mapping[str, Sequence[int]]) -> dict[str, int]:
    """A lane for each target. Two share one where their stretches do not meet."""
    lanes: dict[str, int] = {}
    ends: list[int] = []
    for target, heights in sorted(spans.items(), key=lambda each: min(each[1])):
        lane = next((index for index, end in enumerate(ends) if end + _LANE < min(heights)), len(ends))
        ends[lane : lane + 1] = [max(heights)]
        lanes[target] = lane
    return lanes
