"""A record as its source has it, and the texts that a row of a crosswalk finds there."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

from vocab.records.crosswalks.table import Condition, Rule, split_outside_brackets


class PathError(ValueError):
    """A path is not in the notation of its source."""


class Match(NamedTuple):
    """What a path leads to."""

    text: str
    #: The source field, in the notation of its source.
    place: str
    #: Where the paths of conditions, templates and nested rows start.
    context: Any
    #: The values of the source that make up `text`.
    parts: Sequence[Hashable] = ()
    language: str = ""
    line: int | None = None


class SourceRecord(Protocol):
    @property
    def root(self) -> Match: ...

    def find(self, path: str, context: Any) -> list[Match]:
        """In the order of the source. Raises `PathError`."""

    def values(self) -> Iterator[tuple[Hashable, str]]:
        """Every value that it holds, with the name of its field."""


@lru_cache(maxsize=4096)
def alternatives(path: str) -> list[str]:
    return split_outside_brackets(path, r"\|")


class RuleMatcher:
    """Applies rows to one record, and remembers in `used` which of its values they took."""

    def __init__(self, record: SourceRecord, used: set[Hashable]) -> None:
        self._record, self._used = record, used

    def matches(self, rule: Rule, within: Match) -> list[Match]:
        found = self._at(rule.source, within) if rule.source else [_nothing_at(within)]
        if rule.is_otherwise:
            found = [each for each in found if self._used.isdisjoint(each.parts)]
        if rule.conditions:
            found = [each for each in found if self.meets(rule, each)]
        return found

    def meets(self, rule: Rule, match: Match) -> bool:
        evidence: list[Match] = []
        for condition in rule.conditions:
            found = self._fitting(condition, match)
            if bool(found) == condition.is_negated:
                return False
            evidence += found if condition.values else ()
        # A role or a type that chose the element has not been lost.
        self._used.update(part for each in evidence for part in each.parts)
        return True

    def text(self, rule: Rule, match: Match) -> str:
        """The value that a row makes of a match, or nothing."""
        text, sources = match.text, [match]
        if len(rule.template) > 1:
            text, sources = self._filled(rule.template, match)
        if text and rule.lookup:
            text = rule.lookup.get(text.casefold(), rule.lookup.get("*", text))
        if len(rule.template) == 1 and (text or not rule.source):
            text = rule.template[0]
        if text:
            for each in sources:
                self._used.update(each.parts)
        return text

    def ignore(self, match: Match) -> None:
        self._used.update(match.parts)

    def _fitting(self, condition: Condition, match: Match) -> list[Match]:
        found = self._at(condition.path, match)
        if condition.values:
            return [each for each in found if each.text.casefold() in condition.values]
        return [each for each in found if each.text or each.parts]

    def _at(self, path: str, match: Match) -> list[Match]:
        is_itself = path in ("", ".") and (match.parts or match.text)
        return [match] if is_itself else self._record.find(path or ".", match.context)

    def _filled(self, template: Sequence[str], match: Match) -> tuple[str, list[Match]]:
        """A part that is missing takes with it the text that stands before it."""
        text, sources = "", list[Match]()
        for number, (before, path) in enumerate(zip(template[::2], template[1::2], strict=False)):
            for each in self._at(path.strip(), match):
                if each.text:
                    text += ((before if number else " ") if text else "") + each.text
                    sources.append(each)
        return text and template[0] + text + template[-1], sources


def _nothing_at(match: Match) -> Match:
    return Match("", match.place, match.context, line=match.line)
