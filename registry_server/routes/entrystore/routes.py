"""The routes under /store/, and where each handler runs."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from inspect import iscoroutinefunction
from typing import cast

from anyio import CapacityLimiter, to_thread
from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.routing import Route, Router
from starlette.types import Receive, Scope, Send

from registry_server.errors import NotFoundError
from registry_server.routes.entrystore import (
    annotation_sets,
    auth,
    conformance,
    context,
    entry,
    events,
    metadata,
    queries,
    resource,
    transfers,
    trash,
)
from registry_server.routes.entrystore.request import NeedsWorkerThread, StoreRequest
from registry_server.store.transaction import Store

Handler = Callable[[StoreRequest], Response | Awaitable[Response]]

_SPARQL: dict[str, Handler] = {"GET": queries.sparql, "POST": queries.sparql, "OPTIONS": queries.preflight}
#: The first that fits is taken.
ROUTES: dict[str, dict[str, Handler]] = {
    "{context}/entry/{id}": {"GET": entry.get, "PUT": entry.put, "DELETE": entry.delete},
    "{context}/metadata/{id}": {
        "GET": metadata.get_local,
        "PUT": metadata.put_local,
        "DELETE": metadata.put_local,
    },
    "{context}/resource/{id}": {
        "GET": resource.get,
        "PUT": resource.put,
        "POST": resource.post,
        "DELETE": resource.delete,
    },
    "{context}/cached-external-metadata/{id}": {
        "GET": metadata.get_cached,
        "PUT": metadata.put_cached,
        "DELETE": metadata.put_cached,
    },
    "{context}/merged-metadata/{id}": {"GET": metadata.get_merged},
    "{context}/relations/{id}": {"GET": entry.get_relations},
    "{context}/entry/{id}/name": {"GET": entry.get_name, "PUT": entry.put_name},
    "{context}/revisions/{id}": {"GET": metadata.get_revisions},
    "{context}/revisions/{id}/{number}": {"GET": metadata.get_revision},
    "{context}/revisions/{id}/{number}/restore": {"POST": metadata.restore},
    "{context}/annotations/{id}": {"GET": annotation_sets.get_all, "POST": annotation_sets.put},
    "{context}/annotations/{id}/{name}": {
        "GET": annotation_sets.get,
        "PUT": annotation_sets.put,
        "DELETE": annotation_sets.delete,
    },
    "{context}/conformance/{id}": {"GET": conformance.get_report},
    "{context}/trash/{id}": {"DELETE": trash.purge},
    "{context}/trash/{id}/restore": {"POST": trash.restore},
    "auth/cookie": {"POST": auth.sign_in},
    "auth/user": {"GET": auth.get_user},
    "auth/logout": {"GET": auth.sign_out, "POST": auth.sign_out},
    "auth/tokens": {"GET": auth.get_tokens, "POST": auth.post_token},
    "auth/tokens/{number}": {"DELETE": auth.delete_token},
    "management/status": {"GET": auth.get_status},
    "search": {"GET": queries.search},
    "lookup": {"GET": queries.lookup},
    "sparql": _SPARQL,
    "events": {"GET": events.get},
    "provenance": {"GET": annotation_sets.find},
    "_principals/groups": {"POST": context.post_group},
    "{context}/lookup": {"GET": queries.lookup},
    "{context}/sparql": _SPARQL,
    "{context}/profiles": {"GET": conformance.get_rules, "PUT": conformance.put_rules},
    "{context}/conformance": {"GET": conformance.get_summary},
    "{context}/trash": {"GET": trash.get},
    "{context}": {"GET": context.get, "POST": context.post},
}
#: A few look-ups by key. SQLite answers those sooner than a thread could be woken, and never makes them wait.
_QUICK = (entry.get, metadata.get_local)
_STREAMING = {h for handlers in ROUTES.values() for h in handlers.values() if iscoroutinefunction(h)}


def install(app: FastAPI) -> None:
    # Each kind of work that can queue has threads of its own, so that it holds up no other kind.
    threads = {name: CapacityLimiter(16) for name in ("read", "write", "search", "sparql", "sign in")}
    routes = [
        Route(f"/{path}{ending}", _Endpoint(app.state.store, handlers, threads))
        for ending in ("", "/")
        for path, handlers in ROUTES.items()
    ]
    app.mount("/store", Router(routes, redirect_slashes=False, default=_not_found))


@dataclass(frozen=True)
class _Endpoint:
    """Takes every method, so that a wrong one is refused here and does not fall through to `{context}`."""

    store: Store
    handlers: dict[str, Handler]
    threads: dict[str, CapacityLimiter]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = StoreRequest(Request(scope, receive), self.store)
        response = await self._respond(request)
        if scope["method"] in ("GET", "HEAD"):
            # Any other answer may tell of other entries, whose changes do not move this one's date.
            is_dated = self.handlers["GET"] is metadata.get_local or "accept-ranges" in response.headers
            response = request.conditions.answer_read(response, is_dated=is_dated)
        await response(scope, receive, send)

    async def _respond(self, request: StoreRequest) -> Response:
        method = "GET" if request.raw.method == "HEAD" else request.raw.method
        if (handler := self.handlers.get(method)) is None:
            allowed = ", ".join(self.handlers)
            raise HTTPException(405, f"This takes {allowed}.", {"Allow": allowed})
        if handler in _STREAMING:
            return await cast(Awaitable[Response], handler(request))
        run = cast(Callable[[StoreRequest], Response], handler)
        if handler in _QUICK and self.store.database.dialect == "sqlite":
            request.on_event_loop = True
            try:
                return run(request)
            except NeedsWorkerThread:
                request.on_event_loop = False
        if method != "GET":
            request.body = await transfers.whole_body(request)
        return await to_thread.run_sync(run, request, limiter=self.threads[_queue(handler, method)])


async def _not_found(scope: Scope, receive: Receive, send: Send) -> None:
    raise NotFoundError("The store has nothing at this address.")


def _queue(handler: Handler, method: str) -> str:
    own: dict[Handler, str] = {queries.search: "search", queries.sparql: "sparql", auth.sign_in: "sign in"}
    return own.get(handler, "read" if method == "GET" else "write")
