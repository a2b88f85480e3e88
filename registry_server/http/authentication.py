"""Who is calling: FastAPI dependencies, and the session cookie."""

from __future__ import annotations

import base64
from typing import Annotated, cast
from urllib.parse import urlsplit

from fastapi import Depends, Request, Response

from registry_server.errors import CredentialsError
from registry_server.store.access import GUEST, Principal
from registry_server.store.accounts import sessions
from registry_server.store.transaction import Store

COOKIE = "auth_token"


def store_of(request: Request) -> Store:
    return cast(Store, request.app.state.store)


def bearer_token(authorization: str) -> str | None:
    scheme, _, credentials = authorization.partition(" ")
    return credentials.strip() if scheme.lower() == "bearer" else None


def token_of(request: Request) -> str | None:
    if (token := bearer_token(request.headers.get("authorization", ""))) is not None:
        return token
    return (request.cookies.get(COOKIE) or None) if "cookie" in request.headers else None


def basic_credentials(authorization: str) -> tuple[str, str] | None:
    scheme, _, credentials = authorization.partition(" ")
    if scheme.lower() != "basic":
        return None
    try:
        data = base64.b64decode(credentials)
    except ValueError:
        raise CredentialsError("The Authorization header cannot be read.") from None
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    name, _, password = text.partition(":")
    return name, password


def caller(request: Request) -> Principal:
    """By bearer token, Basic or cookie, and otherwise the guest. Credentials that fail are refused."""
    store = store_of(request)
    if credentials := basic_credentials(request.headers.get("authorization", "")):
        return sessions.verify(store, *credentials)
    if (token := token_of(request)) is None:
        return GUEST
    with store.read() as tx:
        return sessions.identify(tx, token)


def visitor(request: Request) -> Principal:
    """For pages: someone whose session has run out is a guest again."""
    try:
        return caller(request)
    except CredentialsError:
        return GUEST


def set_session(response: Response, store: Store, token: str | None, seconds: int | None = None) -> None:
    """Give the browser a session's token, or with None take it away."""
    site, longest = urlsplit(store.addresses.site), store.settings.session_seconds
    response.set_cookie(
        COOKIE,
        token or "",
        max_age=min(seconds or longest, longest) if token else 0,
        path=site.path,
        secure=site.scheme == "https",
        httponly=True,
        samesite="lax",
    )


async def _open_store(request: Request) -> Store:
    return store_of(request)


OpenStore = Annotated[Store, Depends(_open_store)]
Caller = Annotated[Principal, Depends(caller)]
Visitor = Annotated[Principal, Depends(visitor)]
