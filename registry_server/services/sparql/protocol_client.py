"""Speaking the SPARQL 1.1 Protocol (https://www.w3.org/TR/sparql11-protocol/) to the operator's store."""

from __future__ import annotations

import logging
import time
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

import requests
from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth

from registry_server.errors import UnavailableError
from registry_server.services.sparql import queries
from vocab.errors import ScartError

_log = logging.getLogger(__name__)
_CONNECT_SECONDS = 3
_DOWN = "The SPARQL store cannot be reached. Try again shortly."
_REFUSING = "The SPARQL store refuses the registry's requests. The server's log has the details."


class RefusedError(UnavailableError):
    """The store is there, and has turned this one request down."""

    def __init__(self, said: str) -> None:
        super().__init__(_REFUSING)
        self.said = said


class QueryTimeoutError(UnavailableError):
    def __init__(self) -> None:
        super().__init__("The SPARQL store does not answer. Try again shortly.")


class Reply(NamedTuple):
    body: bytes
    #: Virtuoso stops at a number of rows, and says so only in a header.
    cut_at: str | None


class SparqlClient:
    """One address of a store. A user and password in it are sent by Basic or Digest, as the store asks."""

    def __init__(self, url: str) -> None:
        try:
            parts = urlsplit(url)
            usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable:
            raise ScartError("The address of the SPARQL store must look like http://host:8890/sparql")
        self._url = parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl()
        self._name = self._url.partition("?")[0]
        self._account = unquote(parts.username or ""), unquote(parts.password or "")
        self._auth: AuthBase | None = None
        self._complaint = ""

    def post(self, form: Mapping[str, object], accept: str, seconds: float) -> Reply:
        try:
            response, body = self._exchange(form, accept, seconds)
            if response.status_code == 401 and self._auth is None and self._account[0]:
                digest = "digest" in response.headers.get("www-authenticate", "").lower()
                user, password = self._account
                self._auth = (
                    HTTPDigestAuth(user, password)
                    if digest
                    else HTTPBasicAuth(user.encode(), password.encode())
                )
                response, body = self._exchange(form, accept, seconds)
        except requests.ReadTimeout:
            raise QueryTimeoutError from None
        except requests.RequestException as error:
            self.complain(f"cannot be reached ({type(error).__name__})")
            raise UnavailableError(_DOWN) from None
        status = response.status_code
        if status < 300:
            # With this header, Virtuoso has run out of time and sent what it had.
            if response.headers.get("x-sql-state") == "S1TAT":
                raise QueryTimeoutError
            return Reply(body, response.headers.get("x-sparql-maxrows"))
        said = body[:300].decode(errors="replace").strip().partition("\n")[0]
        if status in (400, 413, 500):
            raise RefusedError(said)
        if status in (401, 403):
            self.complain("does not accept the user and password in its address")
            raise UnavailableError(_REFUSING)
        self.complain(f"answered {status} {response.reason}")
        raise UnavailableError(_DOWN)

    def complain(self, trouble: str) -> None:
        """Log trouble, but the same only once a minute: it is met again every few seconds until it ends."""
        complaint = f"{time.monotonic() // 60} {trouble}"
        if complaint != self._complaint:
            self._complaint = complaint
            _log.warning("The SPARQL store at %s %s", self._name, trouble)

    def _exchange(
        self, form: Mapping[str, object], accept: str, seconds: float
    ) -> tuple[requests.Response, bytes]:
        deadline, body = time.monotonic() + seconds, bytearray()
        with requests.post(
            self._url,
            form,
            headers={"Accept": accept},
            auth=self._auth,
            timeout=(_CONNECT_SECONDS, seconds),
            stream=True,
            # A redirect would be followed by a GET, and an update that was never made would seem done.
            allow_redirects=False,
        ) as response:
            for chunk in response.iter_content(1 << 16):
                body += chunk
                if len(body) > queries.LARGEST_ANSWER:
                    raise queries.too_large()
                if time.monotonic() > deadline:
                    raise QueryTimeoutError
        return response, bytes(body)
