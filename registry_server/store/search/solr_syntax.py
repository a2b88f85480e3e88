"""The part of Solr's query syntax that EntryStore's client uses, and little more."""

from __future__ import annotations

import re
from dataclasses import dataclass

from registry_server.errors import BadRequestError
from vocab.wording import quoted

MOST_CLAUSES, DEEPEST = 300, 12

_SPACE = re.compile(r"\s*")
# The client's `disjunctive()` leaves out the space after OR.
_OR = re.compile(r"(OR(?=[\s(]|[a-z][\w.-]*:)|\|\|)")
_AND = re.compile(r"(AND(?=[\s(])|&&)")
_NOT = re.compile(r"(NOT(?=[\s(])|[!-](?=\S))")
_REQUIRED = re.compile(r"\+(?=\S)")
_FIELD = re.compile(r"([A-Za-z_][\w.-]*|\*):")
_PHRASE = re.compile(r'"((?:\\.|[^"\\])*)"', re.DOTALL)
_BOUND = r'"?((?:\\.|[^\s\]}"\\])+)"?'
_RANGE = re.compile(rf"([\[{{])\s*{_BOUND}\s+TO\s+{_BOUND}\s*([\]}}])")
_BARE = re.compile(r'(?:\\.|[^\s()"^\\\[{])(?:\\.|[^\s()"^\\])*', re.DOTALL)
_BOOST = re.compile(r"\^[0-9]+(\.[0-9]+)?")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class Term:
    field: str
    text: str
    phrase: bool = False
    #: Whether it ended in *. With no text, the field need only be there.
    prefix: bool = False
    #: Whether it began with *.
    suffix: bool = False


@dataclass(frozen=True, slots=True)
class Range:
    field: str
    low: str | None
    high: str | None
    with_low: bool
    with_high: bool


@dataclass(frozen=True, slots=True)
class All:
    parts: tuple[Query, ...]


@dataclass(frozen=True, slots=True)
class Some:
    parts: tuple[Query, ...]


@dataclass(frozen=True, slots=True)
class Not:
    part: Query


Query = Term | Range | All | Some | Not


def parse(text: str) -> Query:
    """
    >>> parse("NOT(title:moby*)")
    Not(part=Term(field='title', text='moby', phrase=False, prefix=True, suffix=False))
    """
    parser = _Parser(text)
    query = parser.alternatives("all", 0)
    if not parser.at_end():
        raise parser.error("this bracket was not opened")
    return query


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._at, self._clauses = text, 0, 0

    def at_end(self) -> bool:
        self._take(_SPACE)
        return self._at == len(self._text)

    def error(self, cause: str) -> BadRequestError:
        rest = self._text[self._at :]
        place = f"character {self._at + 1}, {quoted(rest, 30)}" if rest else "its end"
        return BadRequestError(f"The query cannot be read at {place}: {cause}.")

    def alternatives(self, field: str, depth: int) -> Query:
        """Clauses side by side are alternatives too, unless + or - says that one must or must not hold."""
        optional: list[Query] = []
        required: list[Query] = []
        excluded: list[Query] = []
        after_or = False
        while True:
            self._take(_SPACE)
            marked = self._take(_REQUIRED)
            clause = self._conjunction(field, depth)
            before_or = self._take(_OR)
            if isinstance(clause, Not) and not (after_or or before_or):
                excluded.append(clause)
            else:
                (required if marked else optional).append(clause)
            after_or = bool(before_or)
            if not after_or and (self.at_end() or self._text[self._at] == ")"):
                break
        if optional and not required:
            required = [optional[0] if len(optional) == 1 else Some(tuple(optional))]
        parts = (*required, *excluded)
        return parts[0] if len(parts) == 1 else All(parts)

    def _conjunction(self, field: str, depth: int) -> Query:
        parts = [self._clause(field, depth)]
        while self._take(_SPACE) and self._take(_AND):
            parts.append(self._clause(field, depth))
        return parts[0] if len(parts) == 1 else All(tuple(parts))

    def _clause(self, field: str, depth: int) -> Query:
        if depth > DEEPEST:
            raise self.error(f"it is nested past the limit of {DEEPEST} levels")
        self._take(_SPACE)
        self._take(_REQUIRED)
        if self._take(_NOT):
            return Not(self._clause(field, depth + 1))
        if named := self._take(_FIELD):
            field = named[1]
        if self._text.startswith("(", self._at):
            self._at += 1
            query = self.alternatives(field, depth + 1)
            if self.at_end():
                raise self.error("a bracket is not closed")
            self._at += 1
        else:
            query = self._value(field)
        self._take(_BOOST)
        if self._text.startswith(("~", "^"), self._at):
            raise self.error("proximity (~) is not supported, and ^ must be followed by a number")
        return query

    def _value(self, field: str) -> Query:
        self._clauses += 1
        if self._clauses > MOST_CLAUSES:
            raise self.error(f"it has more than the limit of {MOST_CLAUSES} clauses")
        if found := self._take(_PHRASE):
            return Term(field, _unescaped(found[1]), phrase=True)
        if found := self._take(_RANGE):
            low, high = (None if bound == "*" else _unescaped(bound) for bound in (found[2], found[3]))
            return Range(field, low, high, found[1] == "[", found[4] == "]")
        found = _BARE.match(self._text, self._at)
        if found is None or found[0] in ("AND", "OR", "NOT"):
            raise self.error('a word, a "phrase" or a [range TO go] is expected')
        plain = _ESCAPE.sub("x", found[0])
        if re.search(r"~[0-9.]*\Z", plain) or re.fullmatch("/.+/", plain) or "*" in plain.strip("*"):
            raise self.error("fuzzy words (~), /regular expressions/ and * inside a word are not supported")
        self._at = found.end()
        prefix, suffix = plain.endswith("*"), plain.startswith("*") and bool(plain.strip("*"))
        text = found[0].lstrip("*")
        stars = len(plain.lstrip("*")) - len(plain.strip("*"))
        return Term(field, _unescaped(text[: len(text) - stars]), prefix=prefix, suffix=suffix)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self._text, self._at):
            self._at = found.end()
        return found


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(r"\1", text)
