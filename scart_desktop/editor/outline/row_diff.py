"""Computes the removals and insertions that turn one list of rows into another."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import compress, count
from operator import ne
from typing import TypeVar

Member = TypeVar("Member")


def splices(old: Sequence[Member], new: Sequence[Member]) -> list[tuple[int, int, list[Member]]]:
    """Steps of (where, how many to remove, what to insert). One member that moves leaves the rest alone.

    >>> splices("abcd", "axyd"), splices("abcd", "bcda")
    ([(1, 2, ['x', 'y'])], [(0, 1, []), (3, 0, ['a'])])
    """
    if old == new:
        return []
    shorter = min(len(old), len(new))
    start = _alike(old, new, shorter)
    tail = min(_alike(reversed(old), reversed(new), shorter), shorter - start)
    gone, come = old[start : len(old) - tail], new[start : len(new) - tail]
    if len(gone) == len(come) > 1:
        last = start + len(gone) - 1
        if gone[1:] == come[:-1]:
            return [(start, 1, []), (last, 0, [come[-1]])]
        if gone[:-1] == come[1:]:
            return [(last, 1, []), (start, 0, [come[0]])]
    return [(start, len(gone), list(come))]


def _alike(some: Iterable[Member], others: Iterable[Member], most: int) -> int:
    """How many members the two begin with in common."""
    return next(compress(count(), map(ne, some, others)), most)
