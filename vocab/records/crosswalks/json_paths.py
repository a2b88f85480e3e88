"""JSON paths in a crosswalk: `creators.name`, `$.creators[*].name`, `titles[0]`, `['odd key']`, `*`."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from vocab.records.crosswalks.source_records import Match, PathError, alternatives
from vocab.wording import quoted

_STEP = re.compile(
    r"""\.?\[(?:(?P<index>[0-9]{1,9})|\*?|'(?P<a>[^']*)'|"(?P<b>[^"]*)")\]|(?:^|\.)([^.\[\]]+)"""
)
_PLAIN_KEY = re.compile(r"[^.\[\]|=*$]+")
_LANGUAGE_KEYS = ("lang", "@language")
#: Keys that only tell a JSON-LD processor or a reader of ours how to take the others.
_NO_VALUES = ("@context", "@type", *_LANGUAGE_KEYS)


class JsonNode(NamedTuple):
    value: Any
    #: The object that holds it. A member of an array belongs to what holds the array.
    parent: JsonNode | None
    #: The keys and indexes that lead to it from the record.
    steps: tuple[str | int, ...] = ()

    def members(self) -> list[JsonNode]:
        """Arrays are looked through, so that one value and a list of them are found alike."""
        if not isinstance(self.value, list):
            return [] if self.value is None else [self]
        return [member for each in self.items() for member in each.members()]

    def items(self) -> list[JsonNode]:
        if not isinstance(self.value, list):
            return [self]
        return [JsonNode(each, self.parent, (*self.steps, at)) for at, each in enumerate(self.value)]

    def child(self, key: str) -> JsonNode:
        return JsonNode(self.value.get(key), self, (*self.steps, key))

    def leaves(self) -> Iterator[JsonNode]:
        for member in self.members():
            if isinstance(member.value, dict):
                for key in member.value:
                    yield from member.child(key).leaves() if key not in _NO_VALUES else ()
            elif member.value != "":
                yield member

    @property
    def field(self) -> str:
        keys = (each for each in self.steps if isinstance(each, str))
        return "".join(f".{key}" if _PLAIN_KEY.fullmatch(key) else f"['{key}']" for key in keys).lstrip(".")


class JsonRecord:
    def __init__(self, value: Any) -> None:
        self._top = JsonNode(value, None)
        self.root = Match("", "", self._top)

    def find(self, path: str, context: Any) -> list[Match]:
        return [_match(node) for each in alternatives(path) for node in self._nodes(each, context)]

    def values(self) -> Iterator[tuple[Hashable, str]]:
        return ((each.steps, each.field) for each in self._top.leaves())

    def select(self, path: str) -> list[JsonNode]:
        """The objects at the first of the alternatives that leads to any."""
        found = (
            [n for n in self._nodes(each, self._top) if isinstance(n.value, dict)]
            for each in alternatives(path)
        )
        return next(filter(None, found), [])

    def _nodes(self, path: str, start: JsonNode) -> list[JsonNode]:
        if path == ".":
            return start.members()
        is_from_top = path == "$" or path.startswith(("$.", "$["))
        # The neighbours of a text are named as it is: "titleType" beside "titles.title".
        nodes = [
            self._top if is_from_top else start if isinstance(start.value, dict) else start.parent or start
        ]
        for step in _steps(path[1:] if is_from_top else path):
            if isinstance(step, int):
                nodes = [each for node in nodes for each in node.items()[step : step + 1]]
            else:
                holders = [each for node in nodes for each in node.members() if isinstance(each.value, dict)]
                nodes = [
                    each.child(key) for each in holders for key in (each.value if step == "*" else [step])
                ]
        return [each for node in nodes for each in node.members()]


def _match(node: JsonNode) -> Match:
    if isinstance(node.value, dict):
        return Match("", node.field, node, [each.steps for each in node.leaves()])
    holder = node.parent.value if node.parent else {}
    language = next((holder[key] for key in _LANGUAGE_KEYS if isinstance(holder.get(key), str)), "")
    text = str(node.value).lower() if isinstance(node.value, bool) else str(node.value).strip()
    # JSON can spell half of a surrogate pair, which no encoding can write.
    text = text if text.isascii() else text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return Match(text, node.field, node, [node.steps] if text else [], language)


@lru_cache(maxsize=4096)
def _steps(path: str) -> list[str | int]:
    found = list(_STEP.finditer(path))
    if sum(len(each[0]) for each in found) != len(path):
        raise PathError(
            f"{quoted(path)} is not a JSON path, such as creators.name or $.titles[0].title. "
            'To choose among values, use the column "condition"'
        )
    steps = (int(each["index"]) if each["index"] else each["a"] or each["b"] or each[4] for each in found)
    return [each for each in steps if each is not None]
