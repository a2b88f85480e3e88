"""Asking a repository for its records, over whatever HTTP client the caller trusts."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import parse_qsl, urlencode, urlsplit

from vocab.download import Reply
from vocab.errors import InputError
from vocab.files import Source
from vocab.xml.converters import elements
from vocab.xml.oai.responses import NotOaiError, ProtocolError, Response, read_response

_ARGUMENTS = ("verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken")
_ATTEMPTS = 6
_LONGEST_WAIT = 3600
_BUSY = (429, 502, 503, 504)
_MOST_PAGES_OF_SETS = 100


#: Gets a URL. It raises an `InputError` if there is no answer, and returns any status as it is.
Transport = Callable[[str], Reply]


@dataclass(frozen=True, slots=True)
class Identity:
    name: str
    #: Whether `from` and `until` may give a time of day.
    has_seconds: bool
    #: Whether it promises to tell of every record that it deletes.
    keeps_deletions: bool = False

    def datestamp(self, moment: str) -> str:
        """A moment in the form that this repository accepts."""
        return moment if self.has_seconds else moment[:10]


def split_address(address: str) -> tuple[str, dict[str, str]]:
    """A repository's base URL, and the OAI-PMH arguments that were pasted along with it.

    >>> split_address("https://example.org/oai?site=2&verb=ListRecords&set=maps")
    ('https://example.org/oai?site=2', {'verb': 'ListRecords', 'set': 'maps'})
    """
    try:
        parts = urlsplit(address.strip())
    except ValueError:
        raise InputError(address, "this is not a valid address") from None
    pairs = parse_qsl(parts.query)
    own = urlencode([pair for pair in pairs if pair[0] not in _ARGUMENTS])
    arguments = {name: value for name, value in pairs if name in _ARGUMENTS}
    return parts._replace(query=own, fragment="").geturl(), arguments


class Client:
    """`wait` is called with the seconds that a busy repository asks for."""

    def __init__(
        self, base_url: str, transport: Transport, wait: Callable[[float], object] = time.sleep
    ) -> None:
        self.base_url = base_url
        self._transport = transport
        self._wait = wait

    def address(self, arguments: Mapping[str, str]) -> str:
        query = urlencode({name: value for name, value in arguments.items() if value})
        return f"{self.base_url}{'&' if '?' in self.base_url else '?'}{query}"

    def identify(self) -> Identity:
        response = self.ask({"verb": "Identify"})
        if response.body is None or response.verb != "Identify":
            raise InputError(self.base_url, "the answer is not that of an OAI-PMH repository")
        name, granularity, deletions = (
            elements.content(response.body.find(f"{{*}}{each}"))
            for each in ("repositoryName", "granularity", "deletedRecord")
        )
        return Identity(name, "hh" in granularity, deletions == "persistent")

    def formats(self) -> list[str]:
        """The metadata prefixes on offer."""
        body = self.ask({"verb": "ListMetadataFormats"}).body
        return (
            [] if body is None else [elements.content(each) for each in body.iterfind("*/{*}metadataPrefix")]
        )

    def sets_unless(self, wanted: str) -> list[str]:
        """The sets on offer, if it is certain that `wanted` is not among them, nor above one."""
        offered, token = list[str](), ""
        with suppress(InputError):
            for _ in range(_MOST_PAGES_OF_SETS):
                page = self.ask({"verb": "ListSets", "resumptionToken": token})
                offered += map(
                    elements.content, [] if page.body is None else page.body.iterfind("*/{*}setSpec")
                )
                if any(f"{each}:".startswith(f"{wanted}:") for each in offered):
                    break
                if not (token := page.token):
                    return offered
        return []

    def records(self, arguments: Mapping[str, str], token: str = "") -> Iterator[Response]:
        """The pages of `ListRecords`, from the start or from a resumption token."""
        seen, is_from_start, arrived, size = {hash(token)}, not token, 0, 0
        while True:
            page = self.ask({"verb": "ListRecords", **({"resumptionToken": token} if token else arguments)})
            if page.verb not in ("", "ListRecords"):
                raise InputError(self.base_url, f"the repository answered ListRecords with {page.verb}")
            arrived, size = arrived + len(page.items), max(size, page.size or 0)
            # Only an empty token ends a list (section 3.5), unless all that was announced has come.
            if token and page.body is None and not (is_from_start and 0 < size <= arrived):
                raise ProtocolError(self.base_url, "noRecordsMatch")
            yield page
            token = page.token
            if not token:
                return
            if hash(token) in seen:
                raise RepeatedTokenError(
                    self.base_url, "the repository repeated a resumption token, so its list would never end"
                )
            seen.add(hash(token))

    def ask(self, arguments: Mapping[str, str]) -> Response:
        reply = patiently(self._transport, self.address(arguments), self.base_url, self._wait)
        # Some repositories send the protocol's errors with a status of 4xx.
        if reply.status != 200 and elements.root_name(reply.data) != "OAI-PMH":
            raise NotOaiError(self.base_url, f"the server answered with status {reply.status}")
        return read_response(Source(self.base_url, reply.data))


def patiently(transport: Transport, url: str, name: str, wait: Callable[[float], object]) -> Reply:
    """Get `url`, and again for as long as it is reasonable to wait for a busy server."""
    for attempt in range(1, _ATTEMPTS + 1):
        reply = transport(url)
        if reply.status not in _BUSY:
            return reply
        seconds = _seconds(reply.headers.get("retry-after", ""), 2.0**attempt)
        if seconds > _LONGEST_WAIT:
            cause = f"the repository is busy, and asks to be left alone for {seconds / 3600:,.1f} hours"
            raise InputError(name, cause)
        if attempt < _ATTEMPTS:
            wait(seconds)
    raise InputError(name, f"the repository was still busy after {_ATTEMPTS} tries")


class RepeatedTokenError(InputError):
    """A list goes round in a circle."""


def _seconds(retry_after: str, default: float) -> float:
    if re.fullmatch(r"\s*[0-9]+\s*", retry_after):
        return float(retry_after)
    try:
        moment = parsedate_to_datetime(retry_after)
    except ValueError:
        return default
    return max((moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds(), 0)
