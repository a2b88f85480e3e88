"""How much input SCART takes. docs/formats.md states these to users."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from vocab.errors import LimitError

MEBIBYTE = 1 << 20
MOST_NESTED_ARCHIVES = 3
MOST_WORKBOOK_PARTS = 10_000
# Workbooks and N-Triples, the most repetitive of the syntaxes, shrink to about a fiftieth.
_HIGHEST_RATIO = 300
_HARMLESS_SIZE = 16 * MEBIBYTE


@dataclass(frozen=True, slots=True)
class Limits:
    """Bounds on one file, after it is unpacked."""

    size: int = 512 * MEBIBYTE
    triples: int = 10_000_000
    nesting: int = 100

    def check_size(self, size: int, source: str) -> None:
        if size > self.size:
            raise LimitError(source, f"it is larger than the limit of {self.size / MEBIBYTE:g} MiB")

    def too_deep(self, inner: Mapping[str, Collection[str]]) -> str | None:
        """The start of a chain that is nested past the limit, given what each thing nests directly.

        A thing lies as deep as the shortest way to it, so a dense network of things is not deep.

        >>> Limits(nesting=2).too_deep({"b": ["c"], "a": ["b"], "c": ["d"]})
        'a'
        """
        nested = {each for within in inner.values() for each in within}
        seen: set[str] = set()
        # After the outermost things come the rings, which have no outermost member.
        for starts in ([each for each in inner if each not in nested], *([each] for each in inner)):
            level = {start: start for start in starts if start not in seen}
            for _ in range(self.nesting):
                if not level:
                    break
                seen.update(level)
                level = {e: top for at, top in level.items() for e in inner.get(at, ()) if e not in seen}
            if level:
                return min(level.values())
        return None


DEFAULT_LIMITS = Limits()


def most_unpacked(packed: int) -> int:
    """How many bytes may come out of an archive or workbook of `packed` bytes."""
    return max(_HARMLESS_SIZE, _HIGHEST_RATIO * packed)


def check_unpacked(size: int, most: int, source: str) -> None:
    if size > most:
        raise LimitError(source, f"it unpacks to more than the limit of {_HIGHEST_RATIO} times its size")


class TimeLimit:
    """The seconds that one try at something may take. They are halved whenever a try runs out of them,
    so that ten thousand hopeless tries do not add up to hours."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._least = seconds, seconds / 100

    def __enter__(self) -> float:
        return self._seconds

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is TimeoutError:
            self._seconds = max(self._seconds / 2, self._least)
