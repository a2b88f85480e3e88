"""Middleware that strips the base URL's path, limits bodies and refuses cross-site requests."""

from __future__ import annotations

import re
from urllib.parse import unquote, urlsplit

from fastapi import FastAPI
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import Message, Receive, Scope, Send

from registry_server.http.authentication import COOKIE
from registry_server.http.errors import answer
from registry_server.settings import Settings
from vocab.limits import MEBIBYTE

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
#: The routes that take files, and so have the larger limit.
_UPLOADS = re.compile(r"/store/[^/]+/resource/|/portfolios/|/api/large-schemes")
_SCHEMA_UPLOADS = ("/publish", "/api/schemas", "/api/preview")
_FORM_OVERHEAD = 64 * 1024


class RequestGuard:
    """Plain ASGI, since Starlette's middleware class would cost a read a third of its time."""

    def __init__(self, app: FastAPI) -> None:
        self._app = app
        settings: Settings = app.state.store.settings
        self._settings = settings
        site = urlsplit(settings.site)
        self._origin = f"{site.scheme}://{site.netloc}".lower()
        self._prefix = unquote(site.path).rstrip("/")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        scope["app"] = self._app
        # A proxy may or may not take the base URL's path off.
        if self._prefix and (scope["path"] + "/").startswith(self._prefix + "/"):
            scope["path"] = scope["path"].removeprefix(self._prefix) or "/"
        if scope["method"] in _SAFE_METHODS:
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        if self._is_forged(scope["path"], headers):
            forged = HTTPException(403, "A page of another site may not act in your name here.")
            return await answer(Request(scope), forged)(scope, receive, send)
        limit, allowance = self._settings.max_body_bytes, 0
        if _UPLOADS.match(scope["path"]):
            limit, allowance = max(limit, self._settings.max_upload_bytes), _FORM_OVERHEAD
        too_large = f"The request is larger than the limit of {limit / MEBIBYTE:g} MiB."
        if scope["path"] in _SCHEMA_UPLOADS:
            too_large += " Send a large SKOS file with the command scart publish, which takes larger ones."
        if int(headers.get("content-length", 0)) > limit + allowance:
            return await answer(Request(scope), HTTPException(413, too_large))(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit + allowance:
                raise HTTPException(413, too_large)
            return message

        return await self._app(scope, counted, send)

    def _is_forged(self, path: str, headers: Headers) -> bool:
        """Whether a browser sent this for another site's page, with credentials that it adds by itself."""
        ambient = COOKIE in headers.get("cookie", "") or headers.get("authorization", "").lower().startswith(
            "basic"
        )
        if not ambient and path != "/store/auth/cookie":
            return False
        if headers.get("sec-fetch-site", "same-origin") not in ("same-origin", "none"):
            return True
        source = headers.get("origin") or headers.get("referer")
        if source is None or (source == "null" and "sec-fetch-site" in headers):
            return False
        origin = "/".join(source.lower().split("/")[:3])
        return origin != self._origin and origin.partition("://")[2] != headers.get("host", "").lower()
