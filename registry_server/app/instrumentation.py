"""The outermost layer of the application, which counts and logs every request."""

from __future__ import annotations

from collections.abc import Awaitable
from time import perf_counter, time

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from registry_server.services.operations.logs import RequestLog
from registry_server.services.operations.metrics import Metrics
from registry_server.store.transaction import Store

_LONGEST_LOGGED = 500


class InstrumentationMiddleware:
    def __init__(self, app: ASGIApp, store: Store) -> None:
        self._app = app
        self._count = store.shared(Metrics).count
        self._log = None if store.settings.request_log == "off" else store.shared(RequestLog).add

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        status, began = 500, perf_counter()

        def noting(message: Message) -> Awaitable[None]:
            nonlocal status
            status = message.get("status", status)
            return send(message)

        try:
            return await self._app(scope, receive, noting)
        finally:
            seconds = perf_counter() - began
            # By now the base URL's own path has been taken off this one.
            self._count(scope["method"], scope["path"], status, seconds)
            if self._log:
                client = scope["client"][0][:_LONGEST_LOGGED] if scope["client"] else "-"
                path = scope["raw_path"][:_LONGEST_LOGGED]
                self._log((time(), client, scope["method"], path, status, seconds))
