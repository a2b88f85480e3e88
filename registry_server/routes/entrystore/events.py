"""The change log as server-sent events (https://html.spec.whatwg.org/multipage/server-sent-events.html)."""

from __future__ import annotations

import asyncio
import time
from collections.abc import AsyncIterator

from fastapi import Response
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool

from registry_server.addresses import compact_json
from registry_server.errors import ServiceError
from registry_server.http.authentication import token_of
from registry_server.routes.entrystore.request import INERT, StoreRequest, whole_number
from registry_server.store.accounts import sessions, users
from registry_server.store.entries import change_log, reading
from registry_server.store.transaction import Store, as_iso

_POLL_SECONDS = 0.2
_KEEP_ALIVE_SECONDS = 15
_BATCH = 100


class _LatestChange:
    """The newest change, looked up once for all the streams of a process."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._number, self._seen = 0, 0.0

    async def number(self) -> int:
        if time.monotonic() - self._seen >= _POLL_SECONDS:
            self._seen = time.monotonic()
            self._number = await run_in_threadpool(self._read)
        return self._number

    def _read(self) -> int:
        with self._store.read() as tx:
            return change_log.latest(tx)


def get(request: StoreRequest) -> Response:
    with request.read() as tx:
        context = reading.get_context(tx, request.query["context"]).id if "context" in request.query else None
        latest = change_log.latest(tx)
    resumed = request.header("last-event-id") or request.query.get("after")
    after = min(whole_number(resumed, "The last event's id"), latest) if resumed else latest
    headers = INERT | {"x-accel-buffering": "no"}
    events = () if request.raw.method == "HEAD" else _stream(request, context, after)
    return StreamingResponse(events, headers=headers, media_type="text/event-stream")


async def _stream(request: StoreRequest, context: str | None, after: int) -> AsyncIterator[str]:
    head, last_sent = request.store.shared(_LatestChange), time.monotonic()
    # With an id from the start, a client that loses the line before any event still misses nothing.
    yield f"retry: 2000\nid: {after}\n\n"
    try:
        while not request.store.stopping.is_set():
            text = ""
            if await head.number() > after:
                after, text = await run_in_threadpool(_next, request, context, after)
            else:
                await asyncio.sleep(_POLL_SECONDS)
            if text or time.monotonic() - last_sent > _KEEP_ALIVE_SECONDS:
                last_sent = time.monotonic()
                yield text or ":\n\n"
    except ServiceError:
        # The token has been revoked or the database is away. The client hears which when it reconnects.
        return


def _next(request: StoreRequest, context: str | None, after: int) -> tuple[int, str]:
    with request.store.read() as tx:
        # Rights are those of now, not of when the stream began.
        token = token_of(request.raw)
        tx.principal = (
            sessions.identify(tx, token) if token else users.principal_for(tx, request.principal.id)
        )
        batch = change_log.after(tx, after, _BATCH)
        shown = [
            change
            for change in batch
            if context in (None, change.context) and change_log.is_visible(tx, change)
        ]
    return batch[-1].number if batch else after, "".join(_event(request, change) for change in shown)


def _event(request: StoreRequest, change: change_log.Change) -> str:
    data = {
        "change": change.kind,
        "entry": request.addresses.of(change.context, "entry", change.id),
        "contextId": change.context,
        "entryId": change.id,
        "time": as_iso(change.at),
        "by": request.addresses.principal(change.principal),
    }
    return f"id: {change.number}\ndata: {compact_json(data)}\n\n"
