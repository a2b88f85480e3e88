"""The one HTTP client for whatever the server fetches on a user's word.

A name is looked up once, and the connection goes to the address that was checked, so that a second answer
from a name server cannot lead elsewhere. For the same reason no proxy is used.
"""

from __future__ import annotations

import socket
import ssl
import threading
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from http.client import HTTPException
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urljoin

from urllib3.connection import HTTPConnection, HTTPSConnection
from urllib3.exceptions import HTTPError
from urllib3.util import Url, parse_url

from registry_server.settings import Settings
from vocab.download import CHUNK_BYTES, Reply, read_body
from vocab.errors import InputError
from vocab.limits import Limits

_REDIRECTS = 5
_API_KEY = "X-Api-Key"
_HEADERS = {"User-Agent": "SCART", "Accept-Encoding": "gzip"}
#: IPv6 addresses that end in the IPv4 address that they lead to.
_TRANSLATED = tuple(map(ip_network, ("::/96", "::ffff:0:0/96", "::ffff:0:0:0/96", "64:ff9b::/96")))
_LOCAL_TRANSLATION = ip_network("64:ff9b:1::/48")


class RefusedAddressError(InputError):
    """The address is not on the public internet, and the operator has not allowed it."""


def is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        if any(address in network for network in _TRANSLATED):
            return is_public(IPv4Address(address.packed[-4:]))
        if address.sixtofour or address.teredo or address.is_site_local or address in _LOCAL_TRANSLATION:
            return False
    return address.is_global and not address.is_multicast


@dataclass(frozen=True, slots=True)
class Fetcher:
    #: For the whole of a request, redirects and body included.
    seconds: float
    #: Of the body, after it is unpacked.
    size: int
    #: Host names, addresses and networks that may be reached although they are not public.
    allowed: tuple[str, ...] = ()

    @classmethod
    def for_settings(cls, settings: Settings) -> Fetcher:
        allowed = tuple(settings.fetch_allow.lower().replace(",", " ").split())
        return cls(settings.fetch_seconds, settings.max_fetch_bytes, allowed)

    def trusting(self, url: str) -> Fetcher:
        """A client that also reaches the host of an address that the operator gave."""
        return replace(self, allowed=(*self.allowed, _host(_parsed(url))))

    def get(self, url: str, accept: str = "*/*", api_key: str = "") -> Reply:
        """The answer, whatever its status. If there is none, an `InputError` says why."""
        return self._follow(url, {"Accept": accept} | ({_API_KEY: api_key} if api_key else {}), None)

    def post(self, url: str, body: bytes, headers: Mapping[str, str]) -> Reply:
        return self._follow(url, headers, body)

    def _follow(self, url: str, headers: Mapping[str, str], body: bytes | None) -> Reply:
        deadline, first = time.monotonic() + self.seconds, _parsed(url)
        for _ in range(_REDIRECTS + 1):
            if (_parsed(url).scheme, _parsed(url).netloc) != (first.scheme, first.netloc):
                headers = {name: value for name, value in headers.items() if name != _API_KEY}
            reply = self._request(url, headers, body, deadline)
            if reply.status not in (301, 302, 303, 307, 308) or "location" not in reply.headers:
                return reply
            try:
                url = urljoin(url, reply.headers["location"])
            except ValueError:
                raise InputError(
                    _named(url), "the server redirected to something that is no address"
                ) from None
            body = None if reply.status == 303 else body
        raise InputError(_named(url), f"the server redirected more than {_REDIRECTS} times")

    def _request(self, url: str, headers: Mapping[str, str], body: bytes | None, deadline: float) -> Reply:
        target, name = _parsed(url), _named(url)
        try:
            connection = _connect(target, self._addresses(target, name), deadline)
            # A time-out on each read would let a server that drips its answer hold us for ever.
            alarm = threading.Timer(deadline - time.monotonic(), _hang_up, [connection.sock])
            alarm.start()
            try:
                sent = {**_HEADERS, **headers, "Host": target.netloc or ""}
                method = "GET" if body is None else "POST"
                connection.request(method, target.request_uri, body, sent, preload_content=False)
                with connection.getresponse() as response:
                    data = read_body(
                        response.stream(CHUNK_BYTES, decode_content=True), name, Limits(size=self.size)
                    )
            finally:
                alarm.cancel()
                connection.close()
        except ssl.SSLCertVerificationError:
            raise InputError(name, "the server's certificate could not be verified") from None
        except (OSError, HTTPError, HTTPException, ValueError):
            self._check_time(name, deadline)
            raise InputError(name, "the server could not be reached, or broke off its answer") from None
        self._check_time(name, deadline)
        return Reply(response.status, data, {k.lower(): v for k, v in response.headers.items()}, url)

    def _check_time(self, name: str, deadline: float) -> None:
        if time.monotonic() >= deadline:
            raise InputError(name, f"the server did not finish its answer within {self.seconds:g} seconds")

    def _addresses(self, target: Url, name: str) -> list[str]:
        host = _host(target)
        try:
            found = [str(each[4][0]) for each in socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)]
        except (OSError, UnicodeError):
            raise InputError(name, "there is no server of this name") from None
        if host not in self.allowed and not all(self._permits(ip_address(each)) for each in found):
            raise RefusedAddressError(
                name,
                "this address is on a private network, from which this registry does not fetch. "
                "Its operator can allow it with SCART_FETCH_ALLOW",
            )
        return found

    def _permits(self, address: IPv4Address | IPv6Address) -> bool:
        return is_public(address) or _within(address, self.allowed)


def _within(address: IPv4Address | IPv6Address, networks: Iterable[str]) -> bool:
    for network in networks:
        with suppress(ValueError):
            if address in ip_network(network, strict=False):
                return True
    return False


def _parsed(url: str) -> Url:
    try:
        target = parse_url(url)
    except ValueError:
        target = Url()
    if target.scheme not in ("http", "https") or not target.host:
        raise InputError(_named(url), "this is not an address that starts with http:// or https://")
    if target.auth:
        raise InputError(target.host, "an address with a user name or password in it is not fetched")
    return target


def _host(target: Url) -> str:
    return (target.host or "").strip("[]")


def _named(url: str) -> str:
    """For messages, without the query, which may hold a key."""
    return url.partition("?")[0]


def _connect(target: Url, addresses: list[str], deadline: float) -> HTTPConnection:
    # Given no port, http.client would take the last group of an IPv6 address for one.
    port = target.port or (443 if target.scheme == "https" else 80)
    for position, address in enumerate(addresses):
        remaining = max(deadline - time.monotonic(), 0.001)
        connection = (
            HTTPSConnection(address, port, server_hostname=_host(target), ssl_context=_tls())
            if target.scheme == "https"
            else HTTPConnection(address, port)
        )
        connection.timeout = remaining / (len(addresses) - position)
        try:
            connection.connect()
        except (OSError, HTTPError):
            connection.close()
            if position == len(addresses) - 1:
                raise
        else:
            break
    connection.timeout = remaining
    return connection


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()


def _hang_up(sock: socket.socket) -> None:
    with suppress(OSError):
        socket.socket.shutdown(sock, socket.SHUT_RDWR)
