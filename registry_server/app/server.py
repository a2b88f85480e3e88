"""Running the application under uvicorn, from the first signal that may come to a clean end."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import socket
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import NoReturn

import uvicorn
from starlette.types import ASGIApp
from uvicorn.supervisors import Multiprocess

from registry_server.app.application import create_app
from registry_server.app.instrumentation import InstrumentationMiddleware
from registry_server.services.operations import logs, metrics
from registry_server.services.startup import open_store
from registry_server.settings import Settings
from registry_server.store.transaction import Store
from vocab.errors import ScartError

_BACKLOG = 2048
#: Longer than proxies keep an idle connection, or they would send requests on one that is being closed.
_KEEP_ALIVE_SECONDS = 75
#: A worker that is silent for this long is replaced. A busy machine must not pass for a hung worker.
_WORKER_SILENCE_SECONDS = 60


def serve(settings: Settings, before: Callable[[Store], None]) -> None:
    """Listen, open the registry, call `before` with it, and answer requests until the process is stopped."""
    # uvicorn takes these over while it serves, and raises the signal again once it has shut down.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _leave)
    logs.set_up(settings)
    with _listen(settings) as listener:
        settings = replace(settings, port=listener.getsockname()[1])
        with open_store(settings) as store:
            before(store)
            if settings.workers == 1:
                return uvicorn.Server(_config(settings, lambda: _observed(store))).run([listener])
        os.environ.update(settings.as_environment())
        with metrics.shared_by_workers():
            return Multiprocess(_config(settings, f"{__name__}:worker"), sockets=[listener]).run()


def worker() -> ASGIApp:
    """The application of one worker process."""
    settings = Settings.load()
    logs.set_up(settings)
    threading.Thread(target=_stop_with_parent, name="parent", daemon=True).start()
    return _observed(open_store(settings))


def _observed(store: Store) -> ASGIApp:
    app = InstrumentationMiddleware(create_app(store), store)
    # What is there by now lasts, so the collector need not walk through it again and again.
    gc.freeze()
    return app


def _config(settings: Settings, factory: str | Callable[[], ASGIApp]) -> uvicorn.Config:
    return uvicorn.Config(
        factory,
        factory=True,
        workers=settings.workers,
        backlog=_BACKLOG,
        log_config=None,
        log_level="warning",
        access_log=False,
        server_header=False,
        forwarded_allow_ips=settings.trusted_proxies,
        timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        timeout_graceful_shutdown=settings.shutdown_seconds,
        timeout_worker_healthcheck=_WORKER_SILENCE_SECONDS,
    )


def _leave(*_: object) -> NoReturn:
    raise SystemExit(0)


def _stop_with_parent() -> None:
    """Workers that outlived a killed parent would hold the port, and keep the next server from starting."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)


def _listen(settings: Settings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family, backlog=_BACKLOG)
    except (OSError, OverflowError) as error:
        number = getattr(error, "errno", None) or 0
        cause = os.strerror(number) if number > 0 else error
        raise ScartError(
            f"Cannot listen on {settings.host}, port {settings.port}: {cause}. "
            "Choose another with --host or --port."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    listener.set_inheritable(True)
    return listener
