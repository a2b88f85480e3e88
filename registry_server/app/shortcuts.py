"""The busiest routes, answered ahead of FastAPI, whose middleware and router cost a third of a read."""

from __future__ import annotations

from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response
from starlette.types import Receive, Scope, Send

from registry_server.http import errors
from registry_server.routes.api import search
from registry_server.routes.entrystore.routes import StoreRouter


class Shortcuts:
    def __init__(self, app: FastAPI) -> None:
        self._app = app
        self._store = StoreRouter(app.state.services)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        respond: Callable[[Request], Awaitable[Response]]
        if scope["type"] == "http" and scope["path"].startswith("/store/"):
            respond = self._store.respond
        elif scope["type"] == "http" and scope["path"] == "/api/search" and scope["method"] == "GET":
            respond = search.search
        else:
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        try:
            response = await respond(request)
        except errors.EXPECTED as error:
            response = errors.answer(request, error)
        except Exception as error:
            await errors.answer(request, error)(scope, receive, send)
            raise
        return await response(scope, receive, send)
