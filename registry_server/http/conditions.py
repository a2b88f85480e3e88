"""Conditional requests (https://www.rfc-editor.org/rfc/rfc9110#section-13).

An entity tag is a version, and after a hyphen a digest where the version has several representations.
Reads compare the whole tag. Writes compare the version, so that one may read Turtle and write JSON.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime

from fastapi import Response

from registry_server.errors import StaleError

_NAMES = (b"if-match", b"if-none-match", b"if-unmodified-since", b"if-modified-since")
_KEPT_IN_304 = ("etag", "last-modified", "cache-control", "vary", "access-control-allow-origin")


def digest(body: bytes | memoryview) -> str:
    return hashlib.sha256(body).hexdigest()[:16]


def entity_tag(version: object, response: Response) -> str:
    return f'"{version}-{digest(f"{response.media_type} ".encode() + response.body)}"'


@dataclass(frozen=True, slots=True)
class Conditions:
    if_match: str = ""
    if_none_match: str = ""
    #: In milliseconds. None if the header is missing, is no date, or gives way to one with tags.
    unmodified_since: int | None = None
    modified_since: int | None = None

    @classmethod
    def of(cls, headers: Iterable[tuple[bytes, bytes]]) -> Conditions:
        if not (sent := [pair for pair in headers if pair[0] in _NAMES]):
            return _NONE
        match, none_match, unmodified, modified = (
            b",".join(value for name, value in sent if name == wanted).decode("latin-1").strip()
            for wanted in _NAMES
        )
        return cls(
            match,
            none_match,
            None if match else _moment(unmodified),
            None if none_match else _moment(modified),
        )

    def check_write(self, version: object | None, modified: int | None = None) -> None:
        """Raise unless the write may go ahead. `version` is None if there is nothing at the address yet."""

        def names(header: str, *, weak: bool) -> bool:
            versions = [tag.partition("-")[0] for tag in _tags(header, weak=weak)]
            return version is not None and (header == "*" or str(version) in versions)

        if self.if_match and not names(self.if_match, weak=False):
            raise StaleError(f"{self._mismatch()} Nothing was saved.")
        if _is_later(modified, self.unmodified_since):
            raise StaleError("This has been changed since you read it. Nothing was saved.")
        if names(self.if_none_match, weak=True):
            raise StaleError("What If-None-Match rules out is there already. Nothing was saved.")

    def answer_read(self, response: Response, *, is_dated: bool = False) -> Response:
        """`response` with a tag, or 304 in its place. `is_dated` if all its changes move `Last-Modified`."""
        if response.status_code not in (200, 206, 416):
            return response
        if "etag" not in response.headers and hasattr(response, "body"):
            response.headers["etag"] = f'"{digest(response.body)}"'
        if self is _NONE:
            return response
        tag = response.headers.get("etag", "").strip('"')
        modified = _moment(response.headers.get("last-modified", ""))
        if self.if_match not in ("", "*") and tag not in _tags(self.if_match, weak=False):
            raise StaleError(self._mismatch())
        if _is_later(modified, self.unmodified_since):
            raise StaleError("This has been changed since you read it.")
        is_held = self.if_none_match == "*" or tag in _tags(self.if_none_match, weak=True)
        if is_dated and modified is not None and self.modified_since is not None:
            is_held = not _is_later(modified, self.modified_since)
        if not is_held:
            return response
        return Response(
            None, 304, {name: value for name, value in response.headers.items() if name in _KEPT_IN_304}
        )

    def _mismatch(self) -> str:
        if self.if_match == "*":
            return "There is nothing here yet."
        if not _tags(self.if_match, weak=False):
            return "If-Match takes no weak tag. A proxy that compresses answers may have added the W/."
        return "This has been changed since you read it."


_NONE = Conditions()


def _tags(header: str, *, weak: bool) -> list[str]:
    tags = [tag for each in header.split(",") if (tag := each.strip())]
    return [tag.removeprefix("W/").strip('"') for tag in tags if weak or not tag.startswith("W/")]


def _moment(date: str) -> int | None:
    try:
        moment = parsedate_to_datetime(date)
        is_one = date.count("GMT") <= 1
        return int(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()) * 1000 if is_one else None
    except (ValueError, OverflowError):
        return None


def _is_later(modified: int | None, date: int | None) -> bool:
    """An HTTP date has whole seconds."""
    return modified is not None and date is not None and modified - date >= 1000
