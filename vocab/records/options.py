"""What a user can say about how their records are to be read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from vocab.decoding import known_encoding
from vocab.records.crosswalks.table import Crosswalk

#: The marks between values that the editor and the web offer.
SEPARATORS = {";": "Semicolon", ",": "Comma", "|": "Bar", "||": "Two bars", "^^": "Two carets"}


@dataclass(frozen=True, slots=True)
class ReadOptions:
    """Every face that reads records passes one of these down to the readers."""

    #: The character encoding of text files, in place of a guess.
    encoding: str | None = None
    #: The mark between several values in a cell of a table.
    separator: str | None = None
    #: Whether the JSON-LD contexts that records name may be downloaded.
    fetch: bool = False
    #: Parsed local copies of JSON-LD contexts, by address or under `*`.
    contexts: Mapping[str, Any] = field(default_factory=dict)
    #: Says where the values are, in place of the crosswalk that a file's content would choose.
    crosswalk: Crosswalk | None = None
    #: The files that these options were read from, which a command must not write over.
    files: tuple[str, ...] = ()
    #: How many cores the reading of one large file may use.
    cores: int = 1

    def __post_init__(self) -> None:
        if self.encoding:
            known_encoding(self.encoding)


DEFAULT_OPTIONS = ReadOptions()
