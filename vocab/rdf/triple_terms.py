"""Keeps RDF 1.2's triple terms from the parser, whose stack overflows where they nest deeply.

Their opening mark is respelled with an escape. Within a string or a comment that changes nothing, and
anywhere else it is a syntax error, so the parser itself tells the two apart.
"""

from __future__ import annotations

import io
import re
from typing import IO

from vocab.errors import InputError, LimitError
from vocab.limits import Limits

UNSUPPORTED = "statements about statements (RDF-star, RDF 1.2 triple terms) are not supported"
#: How the parser begins its complaint about the respelled mark.
COMPLAINT = "'\\' is not allowed at the beginning"

_OPENING, _ESCAPED = "<<(", r"\u003C<("
_TOKEN = re.compile(
    r'''(<<|\{\|)|(>>|\|\})|"""(?:[^"\\]++|\\.|"(?!""))*+"""|"(?:[^"\\\n]++|\\.)*+"?'''
    r"""|'''(?:[^'\\]++|\\.|'(?!''))*+'''|'(?:[^'\\\n]++|\\.)*+'?|<[^<>\s]*+>|#[^\n\r]*+|\\.""",
    re.DOTALL,
)


def without_triple_terms(data: str | bytes | IO[bytes]) -> str | bytes | IO[bytes]:
    if isinstance(data, str):
        return data.replace(_OPENING, _ESCAPED)
    if isinstance(data, bytes):
        return data.replace(_OPENING.encode(), _ESCAPED.encode())
    return io.BufferedReader(_EscapingStream(data))


def refusal(text: str, source: str, limits: Limits) -> InputError | None:
    """The error for the first statement about a statement in Turtle or its relatives, if there is one."""
    depth, line = 0, None
    for token in _TOKEN.finditer(text):
        if token[1]:
            depth, line = depth + 1, line or text.count("\n", 0, token.start()) + 1
            if depth > limits.nesting:
                cause = f"triple terms are nested past the limit of {limits.nesting} levels"
                return LimitError(source, cause, line)
        elif token[2] and line and not (depth := depth - 1):
            break
    return InputError(source, UNSUPPORTED, line) if line else None


class _EscapingStream(io.RawIOBase):
    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._ready, self._held = file, io.BytesIO(), b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview, /) -> int:  # type: ignore[override]
        while not (size := self._ready.readinto(buffer)):
            chunk = self._file.read(1 << 16)
            if not chunk and not self._held:
                break
            data = (self._held + chunk).replace(_OPENING.encode(), _ESCAPED.encode())
            # The last two bytes may be the start of a mark.
            data, self._held = (data[:-2], data[-2:]) if chunk else (data, b"")
            self._ready = io.BytesIO(data)
        return size
