"""One request under /store/, as its handler sees it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, TypeVar
from urllib.parse import parse_qsl
from wsgiref.handlers import format_date_time

from fastapi import Request, Response

from registry_server.addresses import compact_json
from registry_server.errors import BadRequestError
from registry_server.http import authentication
from registry_server.http.conditions import Conditions, entity_tag
from registry_server.store.access import GUEST, Principal, Right
from registry_server.store.accounts import sessions
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, Precondition
from registry_server.store.transaction import Store, Transaction, now
from vocab.decoding import decode
from vocab.rdf.json_input import parse_json
from vocab.wording import quoted

T = TypeVar("T")
JSON = "application/json"
BODY = "The request's body"
#: Whatever users have stored, a browser that opens it runs nothing and gives it no origin.
INERT = {
    "content-security-policy": "sandbox; default-src 'none'",
    "x-content-type-options": "nosniff",
    "cache-control": "private, no-cache",
    "vary": "Accept",
}
_LARGEST_NUMBER = 2**31 - 1


def _as_sent(headers: Mapping[str, str]) -> list[tuple[bytes, bytes]]:
    return [(name.encode(), value.encode()) for name, value in headers.items()]


_INERT_AS_SENT = _as_sent(INERT)


class NeedsWorkerThread(Exception):
    """The answer takes too long to make on the event loop, so the handler is to be run in a thread."""


class StoreRequest:
    def __init__(self, request: Request, store: Store) -> None:
        self.raw = request
        self.store = store
        self.addresses = store.addresses
        #: The named parts of the route.
        self.path: Mapping[str, str] = request.path_params
        self.body = b""
        #: True while the handler runs on the event loop.
        self.on_event_loop = False
        self.pairs = _pairs(request.scope["query_string"])
        self.query = dict(self.pairs)
        self._principal: Principal | None = None
        self._headers: dict[bytes, bytes] = dict(reversed(request.scope["headers"]))

    def header(self, name: str) -> str:
        return self._headers.get(name.encode(), b"").decode("latin-1")

    def values(self, name: str) -> list[str]:
        return [value for key, value in self.pairs if key == name]

    def required(self, name: str) -> str:
        if not self.query.get(name):
            raise BadRequestError(f"The parameter {name} is missing.")
        return self.query[name]

    def flag(self, name: str) -> bool:
        return self.query.get(name, "false").lower() != "false"

    def number(self, name: str, default: int, most: int = _LARGEST_NUMBER) -> int:
        return min(whole_number(self.query[name], name), most) if self.query.get(name) else default

    def take_form(self) -> None:
        """Treat the fields of a posted form as parameters."""
        self.pairs = (*self.pairs, *_pairs.__wrapped__(self.body))
        self.query = dict(self.pairs)

    def json(self) -> Any:
        content = parse_json(decode(self.body, BODY, []), BODY, self.store.settings.limits)
        try:
            compact_json(content).encode()
        except UnicodeEncodeError:
            raise BadRequestError(
                "The request's body spells half of a surrogate pair, which is not text."
            ) from None
        return content

    def json_object(self) -> dict[str, Any]:
        content = self.json() if self.body.strip() else {}
        if not isinstance(content, dict):
            raise BadRequestError("The request's body must be a JSON object.")
        return content

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        authorization = self.header("authorization")
        if self._principal is None and (credentials := authentication.basic_credentials(authorization)):
            self.leave_event_loop()
            self._principal = sessions.verify(self.store, *credentials)
        with self.store.database.reading() as connection:
            tx = Transaction(self.store, connection, GUEST, self.addresses, now(), writable=False)
            if self._principal is None:
                token = authentication.bearer_token(authorization) or authentication.token_of(self.raw)
                self._principal = GUEST if token is None else sessions.identify(tx, token)
            tx.principal = self._principal
            yield tx

    @property
    def principal(self) -> Principal:
        if self._principal is None:
            self._principal = authentication.caller(self.raw)
        return self._principal

    def write(self, work: Callable[[Transaction], T]) -> T:
        return self.store.perform(self.principal, work, brief=True)

    def leave_event_loop(self) -> None:
        if self.on_event_loop:
            raise NeedsWorkerThread

    def entry(self, tx: Transaction) -> Entry:
        return reading.get_known(tx, self.path["context"], self.path["id"])

    def entry_for(self, right: Right) -> Entry:
        """The entry, and a refusal before any body is parsed. The write checks the right again."""
        with self.read() as tx:
            entry = self.entry(tx)
            tx.require(right, entry)
        return entry

    @property
    def conditions(self) -> Conditions:
        return Conditions.of(self.raw.scope["headers"])

    def condition(self, entry: Entry, *, exists: bool = True) -> Precondition | None:
        """Refuse a write whose conditions fail now. The write checks what this returns once more.

        `exists` is false if the part of the entry that is written to has nothing in it yet.
        """
        conditions = self.conditions
        # A file's first upload may be conditional on the entry that it is for.
        is_versioned = exists or "*" not in (conditions.if_match, conditions.if_none_match)
        conditions.check_write(entry.modified if is_versioned else None, entry.modified)
        if conditions.if_match not in ("", "*") or conditions.if_none_match == "*":
            return Precondition(modified=entry.modified)
        return (
            None if conditions.unmodified_since is None else Precondition(since=conditions.unmodified_since)
        )


def whole_number(text: str, name: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", text):
        raise BadRequestError(f"{name} must be a whole number, not {quoted(text)}.")
    return int(text)


def text_member(body: Mapping[str, Any], key: str) -> str | None:
    value = body.get(key)
    if value is not None and not isinstance(value, str):
        raise BadRequestError(f'"{key}" must be a string.')
    return value


def version_of(entry: Entry) -> dict[str, str]:
    return {"etag": f'"{entry.modified}"', "last-modified": format_date_time(entry.modified // 1000)}


def answer(
    body: str | bytes, media_type: str, entry: Entry | None = None, status: int = 200, **headers: str
) -> Response:
    response = Response(body, status, headers or None, media_type)
    response.raw_headers += _INERT_AS_SENT
    if entry:
        response.raw_headers += _as_sent(version_of(entry) | {"etag": entity_tag(entry.modified, response)})
    return response


def json_answer(value: object, entry: Entry | None = None, status: int = 200, **headers: str) -> Response:
    return answer(compact_json(value), JSON, entry, status, **headers)


def done(entry: Entry | None = None, status: int = 204) -> Response:
    return Response(None, status, version_of(entry) if entry else None)


@lru_cache(maxsize=64)
def _pairs(query: bytes) -> tuple[tuple[str, str], ...]:
    try:
        return tuple(parse_qsl(query.decode(errors="replace"), keep_blank_values=True, max_num_fields=1000))
    except ValueError:
        raise BadRequestError("There are more than 1,000 parameters.") from None
