"""Checking a request's arguments (https://www.openarchives.org/OAI/openarchivesprotocol.html#ProtocolMessages)."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from datetime import UTC, datetime

from vocab.rdf.terms import is_absolute_iri
from vocab.wording import listing, quoted

_SELECTIVE = ({"metadataPrefix"}, {"from", "until", "set"})
#: Each verb's required and optional arguments.
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _SELECTIVE,
    "ListRecords": _SELECTIVE,
}
_RESUMABLE = ("ListSets", "ListIdentifiers", "ListRecords")
_NAME = r"[A-Za-z0-9_.!~*'()-]+"
_SYNTAX = {"metadataPrefix": re.compile(_NAME), "set": re.compile(f"{_NAME}(:{_NAME})*")}
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)
_TOKEN = re.compile(r"(\w+)\.([\w-]*)" + r"\.(-?\d{1,16})" * 2 + r"\.(\d{1,16})" * 4, re.ASCII)
_END_OF_TIME = 10**15


class ProtocolError(Exception):
    """Answered with an `error` element."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


@dataclass(frozen=True, slots=True)
class Selection:
    """A list and a place in it. As text it is the resumption token, which thus never expires."""

    prefix: str
    set: str
    #: In milliseconds, both included.
    since: int
    until: int
    #: Entries up to this key have been sent.
    after: int = 0
    #: The newest key when the list began, so that it ends however fast entries are added.
    last: int = 0
    cursor: int = 0
    size: int = 0

    @property
    def token(self) -> str:
        return ".".join(map(str, astuple(self)))

    @classmethod
    def from_token(cls, token: str) -> Selection:
        match = _TOKEN.fullmatch(token)
        if match is None:
            raise ProtocolError("badResumptionToken", "This is not one of this repository's tokens.")
        return cls(match[1], match[2], *map(int, match.groups()[2:]))

    @classmethod
    def from_arguments(cls, arguments: dict[str, str]) -> Selection:
        first, last = arguments.get("from"), arguments.get("until")
        since = _moment(first) if first else 0
        until = _moment(last) + (1000 if "T" in last else 86_400_000) - 1 if last else _END_OF_TIME
        if first and last and len(first) != len(last):
            raise ProtocolError("badArgument", "from and until must have the same granularity.")
        if first and since > until:
            raise ProtocolError("badArgument", "from is later than until.")
        return cls(arguments["metadataPrefix"], arguments.get("set", ""), since, until)


def checked(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    """The arguments by name, once it is certain that they are legal for their verb."""
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise ProtocolError("badVerb", f"Give one verb: {listing(_VERBS, 'or')}.")
    arguments = dict(pairs)
    if len(arguments) != len(pairs):
        raise ProtocolError("badArgument", "An argument is repeated.")
    given = arguments.keys() - {"verb"}
    required, optional = _VERBS[verbs[0]]
    if "resumptionToken" in given and verbs[0] in _RESUMABLE:
        required, optional = {"resumptionToken"}, set()
    if illegal := sorted(given - required - optional):
        raise ProtocolError("badArgument", f"{listing(map(quoted, illegal))} cannot be used in this request.")
    if missing := sorted(required - given):
        raise ProtocolError("badArgument", f"{verbs[0]} needs {listing(missing)}.")
    for name, value in arguments.items():
        if not value or not value.isprintable() or (name in _SYNTAX and not _SYNTAX[name].fullmatch(value)):
            raise ProtocolError("badArgument", f"{quoted(value)} is not a legal value of {name}.")
        if name in ("from", "until"):
            _moment(value)
    return arguments


def echoed(arguments: dict[str, str]) -> dict[str, str]:
    """The arguments that the schema lets a response repeat: an identifier has to be a URI."""
    identifier = arguments.get("identifier", "")
    plain = is_absolute_iri(identifier) and re.fullmatch(
        r"[\w+.-]+:(//[\w.-]+(:\d{1,5})?/|(?!/))[\w:/.~-]*", identifier
    )
    return {name: value for name, value in arguments.items() if name != "identifier" or plain}


def _moment(text: str) -> int:
    try:
        if _DATE.fullmatch(text):
            return int(datetime.fromisoformat(text).replace(tzinfo=UTC).timestamp()) * 1000
    except ValueError:
        pass
    raise ProtocolError(
        "badArgument", f"{quoted(text)} is not a date like 2024-12-31 or 2024-12-31T23:59:00Z."
    )
