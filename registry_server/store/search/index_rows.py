"""How statements become the rows of `entry_values` and the tokens of the full-text index.

A row's field is one letter for the kind of value, then the hash by which EntryStore names the predicate.
"""

from __future__ import annotations

import hashlib
import re
from datetime import UTC, datetime
from enum import StrEnum
from functools import lru_cache, partial

from registry_server.store.entries.titles import TITLE_PROPERTIES
from vocab import text as folding
from vocab.rdf.namespaces import DC, DCTERMS, SKOS

TITLES = (*TITLE_PROPERTIES, SKOS.hiddenLabel)
DESCRIPTIONS = (DCTERMS.description, DC.description)
TAGS = (DCTERMS.subject, DC.subject, "http://www.w3.org/ns/dcat#keyword")

#: Longer values are kept as their start and a digest, which PostgreSQL's indexes have room for.
LONGEST_VALUE = 400
_LONGEST_WORD = 40
_UNSPACED = "\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff"
_WORD = re.compile(f"[{_UNSPACED}]|[^\\W_{_UNSPACED}]+")
_ASCII_WORD = re.compile("[a-z0-9]+")
# Stored tokens have these letters and the format characters unfolded.
fold = partial(folding.fold, keep=("ð", "ħ", "þ", "ـ", "Cf"))
_DATE_START = re.compile(r"\d{4}(-\d\d){0,2}(?=Z|[+-]\d\d:\d\d|\Z)")


class Kind(StrEnum):
    IRI = "u"
    LITERAL = "s"
    #: The rest of a long literal, in overlapping pieces.
    MORE = "m"
    INTEGER = "i"
    DATE = "d"


class Zone(StrEnum):
    """The first letter of a token: where its word stands."""

    TEXT = "w"
    TITLE = "t"
    DESCRIPTION = "d"
    TAG = "g"


#: The first letter of the tokens for the tails of a zone's words, by which a prefix finds a substring.
INSIDE = {Zone.TITLE: "u", Zone.DESCRIPTION: "e", Zone.TAG: "h"}


@lru_cache(maxsize=4096)
def predicate_hash(iri: str) -> str:
    """
    >>> predicate_hash("http://purl.org/dc/terms/title")
    '3f2ae919'
    """
    return hashlib.md5(iri.encode(), usedforsecurity=False).hexdigest()[:8]


def exact(value: str) -> str:
    if len(value) > LONGEST_VALUE:
        value = f"{value[:LONGEST_VALUE]}…{hashlib.sha256(value.encode()).hexdigest()[:16]}"
    return value.replace("\x00", "\ufffd")


def value_token(field: str, value: str) -> str:
    """Stands in the full-text index for a row of `entry_values`. The value leads, so a prefix spans fields.

    That index appends to a log. A B-tree by value would have each of an entry's rows on another page, which
    makes a write eight times as large.
    """
    return f"x{hashlib.blake2b(value.encode(), digest_size=8).hexdigest()}{field.replace('.', '')}"


def words(text: str) -> list[str]:
    """Without case or accents. In scripts that have no spaces, each character counts as a word."""
    found = _ASCII_WORD.findall(text.lower()) if text.isascii() else _WORD.findall(fold(text))
    return [word[:_LONGEST_WORD] for word in found]


def ordered_integer(text: str) -> str | None:
    """Text that sorts as the number does.

    >>> ordered_integer("-5") < ordered_integer("007") < ordered_integer("10")
    True
    """
    return f"{int(text) + 10**19:020}" if re.fullmatch(r"\s*[+-]?[0-9]{1,19}\s*", text) else None


def integer_from(ordered: str) -> int:
    return int(ordered) - 10**19


def parse_date(text: str) -> datetime | None:
    """A year, month, date or time, as the moment in UTC at which it starts."""
    if start := _DATE_START.match(text := text.strip()):
        text = (start[0] + "-01-01")[:10]
    try:
        moment = datetime.fromisoformat(text)
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        return None


def ordered_date(text: str) -> str | None:
    moment = parse_date(text)
    return None if moment is None else moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
