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
from registry_server.http.authentication import OpenServices
from registry_server.services.sparql.replication import Endpoints
from registry_server.store.editing import files
from registry_server.store.transaction import Services

_SWEEP_SECONDS = 600
#: A read lets go of the interpreter at each of some twenty calls to SQLite. Beside a busy thread it waits
#: this long to have it back each time, and Python's own interval is 5 ms.
_SWITCH_SECONDS = 0.0002


def create_app(services: Services) -> ASGIApp:
    """The application closes `services` when it stops."""

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        sys.setswitchinterval(_SWITCH_SECONDS)
        services.shared(assembly.job_runner).start()
        threading.Thread(target=_sweep, args=[services], name="sweep", daemon=True).start()
        if services.settings.sparql:
            threading.Thread(target=services.shared(Endpoints).keep_up, name="sparql", daemon=True).start()
        _notice_signals(services)
        yield
        services.close()

    app = FastAPI(
        title=services.settings.name,
        version=version("scart"),
        openapi_url="/api/openapi.json",
        servers=[{"url": services.addresses.site.rstrip("/")}],
        # Both of FastAPI's documentation pages load their scripts from another site.
        docs_url=None,
        redoc_url=None,
        # Its redirects go by the Host header and lose the base URL's path. See `refusals` for ours.
        redirect_slashes=False,
        lifespan=lifespan,
    )
    app.state.services = services
    errors.install(app)
    app.add_api_route("/health", _health, methods=["GET", "HEAD"], include_in_schema=False)
    assembly.install_routes(app)
    return RequestGuard(app)


def _notice_signals(services: Services) -> None:
    """Event streams must end at the signal: uvicorn waits for them before it tells the application."""
    if threading.current_thread() is not threading.main_thread():
        return
    for number in (signal.SIGINT, signal.SIGTERM):
        if callable(previous := signal.getsignal(number)):
            signal.signal(number, partial(_stop, services, previous))


def _stop(services: Services, then: Callable[..., object], *arguments: object) -> None:
    services.stopping.set()
    then(*arguments)


def _health(services: OpenServices) -> dict[str, str]:
    with services.read() as tx:
        tx.connection.execute(select(properties.c.name).limit(1)).all()
    return {"status": "ready"}


def _sweep(services: Services) -> None:
    while not services.stopping.wait(_SWEEP_SECONDS):
        try:
            files.sweep(services)
        except UnavailableError as error:
            logging.getLogger(__name__).warning("Unused files were not removed: %s", error)
