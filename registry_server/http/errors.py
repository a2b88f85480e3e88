"""Errors as answers: `{"error": …}` for programs, and for people whatever `app.state.error_page` makes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, cast
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from registry_server.addresses import compact_json
from registry_server.errors import AccessError, NonconformingError, ServiceError, UnavailableError
from registry_server.http.authentication import token_of
from vocab.errors import LimitError, ScartError, exhausted_resource
from vocab.registry import RefusedError, SignInError

_FOR_PROGRAMS = ("/store/", "/api/", "/oai", "/health")
#: Any other exception is a fault of ours, and is logged.
_EXPECTED = (ScartError, HTTPException, RequestValidationError, ClientDisconnect, MemoryError)


def install(app: FastAPI) -> None:
    for kind in (*_EXPECTED, Exception):
        app.add_exception_handler(kind, answer)


def answer(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException) and error.status_code == 404 and (meant := _meant(request)):
        return Response(None, 308, {"location": meant})
    if resource := exhausted_resource(error):
        trouble = " has run out of memory" if resource == "memory" else "'s disk is full"
        error = UnavailableError(f"The server{trouble}. Nothing was changed.")
    status, message = _status(request, error), str(error)
    details: dict[str, Any] = {}
    headers: dict[str, str] = {}
    if isinstance(error, HTTPException):
        message, headers = error.detail, dict(error.headers or {})
    elif isinstance(error, RequestValidationError):
        message = "; ".join(f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors())
        if isinstance(error.body, bytes):
            message = "Send the body as JSON, with Content-Type: application/json."
    elif isinstance(error, NonconformingError):
        details = error.report.as_json()
    elif isinstance(error, RefusedError):
        details = {"findings": [problem.as_json() for problem in error.problems]}
    elif status == 500:
        message = "The server failed. Its log has the details."
    if status == 401:
        headers["WWW-Authenticate"] = "Bearer"
    elif status == 429:
        headers["Retry-After"] = str(request.app.state.store.settings.sign_in_lock_seconds)
    elif status == 503:
        headers["Retry-After"] = "5"
    page = getattr(request.app.state, "error_page", None)
    if (
        page
        and "text/html" in request.headers.get("accept", "")
        and not _path(request).startswith(_FOR_PROGRAMS)
    ):
        response = cast(Response, page(request, status, message))
        response.headers.update(headers)
        return response
    return refusal(status, message, details, headers)


def refusal(
    status: int, message: str, details: Mapping[str, Any] = {}, headers: Mapping[str, str] | None = None
) -> Response:
    body = compact_json({"error": message, **details}).encode(errors="replace")
    return Response(body, status, headers, "application/json")


def _meant(request: Request) -> str | None:
    """The address that has a slash more or less at its end, if there is a route for that."""
    path = _path(request)
    other = {**request.scope, "path": path.rstrip("/") if path.endswith("/") else path + "/"}
    if "endpoint" in request.scope or all(r.matches(other)[0] is Match.NONE for r in request.app.routes):
        return None
    query = quote(request.scope["query_string"], safe="%=&+/:,")
    site: str = request.app.state.store.addresses.site
    return site + quote(other["path"].lstrip("/")) + (query and "?" + query)


def _path(request: Request) -> str:
    return str(request.scope["path"])


def _status(request: Request, error: Exception) -> int:
    if isinstance(error, AccessError):
        anonymous = token_of(request) is None and "authorization" not in request.headers
        return 401 if anonymous or _path(request).startswith("/store/") else 403
    if isinstance(error, ServiceError):
        return error.status
    if isinstance(error, HTTPException):
        return error.status_code
    if isinstance(error, RefusedError):
        return 422 if error.problems else 403
    statuses: dict[type[Exception], int] = {
        SignInError: 401,
        LimitError: 413,
        ScartError: 400,
        RequestValidationError: 400,
        ClientDisconnect: 400,
    }
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 500)
