"""The application: its routes, and the work that goes on in the background."""

from __future__ import annotations

import logging
import signal
import sys
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from importlib.metadata import version

from fastapi import FastAPI
from sqlalchemy import select
from starlette.types import ASGIApp

from registry_server.app import assembly
from registry_server.app.guard import RequestGuard
from registry_server.database.tables.store import properties
from registry_server.errors import UnavailableError
from registry_server.http import errors
from registry_server.http.authentication import OpenStore
from registry_server.services.batches import ledger
from registry_server.services.harvesting import schedule
from registry_server.services.sparql.replication import Endpoints
from registry_server.store.editing import files, trash
from registry_server.store.transaction import Store

_SWEEP_SECONDS = 600
#: A read lets go of the interpreter at each of some twenty calls to SQLite. Beside a busy thread it waits
#: this long to have it back each time, and Python's own interval is 5 ms.
_SWITCH_SECONDS = 0.0002


def create_app(store: Store) -> ASGIApp:
    """The application closes `store` when it stops."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        sys.setswitchinterval(_SWITCH_SECONDS)
        store.shared(assembly.job_runner).start()
        threading.Thread(target=_sweep, args=[store], name="sweep", daemon=True).start()
        threading.Thread(target=schedule.keep, args=[store], name="schedule", daemon=True).start()
        if store.settings.sparql:
            threading.Thread(target=store.shared(Endpoints).keep_up, name="sparql", daemon=True).start()
        _notice_signals(store)
        yield
        store.close()

    app = FastAPI(
        title=store.settings.name,
        version=version("scart"),
        openapi_url="/api/openapi.json",
        servers=[{"url": store.addresses.site.rstrip("/")}],
        # Both of FastAPI's documentation pages load their scripts from another site.
        docs_url=None,
        redoc_url=None,
        # Its redirects go by the Host header and lose the base URL's path. See `refusals` for ours.
        redirect_slashes=False,
        lifespan=lifespan,
    )
    app.state.store = store
    errors.install(app)
    app.add_api_route("/health", _health, methods=["GET", "HEAD"], include_in_schema=False)
    assembly.install_routes(app)
    return RequestGuard(app)


def _notice_signals(store: Store) -> None:
    """Event streams must end at the signal: uvicorn waits for them before it tells the application."""
    if threading.current_thread() is not threading.main_thread():
        return
    for number in (signal.SIGINT, signal.SIGTERM):
        if callable(previous := signal.getsignal(number)):
            signal.signal(number, partial(_stop, store, previous))


def _stop(store: Store, then: Callable[..., object], *arguments: object) -> None:
    store.stopping.set()
    then(*arguments)


def _health(store: OpenStore) -> dict[str, str]:
    with store.read() as tx:
        tx.connection.execute(select(properties.c.name).limit(1)).all()
    return {"status": "ready"}


def _sweep(store: Store) -> None:
    while not store.stopping.wait(_SWEEP_SECONDS):
        try:
            trash.sweep(store)
            files.sweep(store)
            ledger.sweep(store)
        except UnavailableError as error:
            logging.getLogger(__name__).warning("Unused files were not removed: %s", error)
