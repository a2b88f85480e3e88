"""The servers that ours is measured beside."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

from tests.helpers.servers import Client


def program(name):
    if found := shutil.which(name, path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"):
        return found
    sys.exit(f"{name} is needed. Debian has the package wrk, and PyPI the package oxigraph.")


def bare(database, workers):
    port = _free_port()
    options = ["--port", str(port), "--workers", str(workers), "--log-level", "warning", "--no-access-log"]
    command = [sys.executable, "-m", "uvicorn", f"{__package__}.bare:app", *options]
    return _serving(command, port, BARE_DATABASE=str(database))


def oxigraph(folder):
    port = _free_port()
    return _serving([program("oxigraph"), "serve", "--location", folder, "--bind", f"127.0.0.1:{port}"], port)


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextlib.contextmanager
def _serving(command, port, **environment):
    url, quiet = f"http://127.0.0.1:{port}/", subprocess.DEVNULL
    with subprocess.Popen(
        command, env=os.environ | environment, stderr=quiet, start_new_session=True
    ) as process:
        try:
            while not _answers(url):
                assert process.poll() is None, f"{command} did not start"
                time.sleep(0.1)
            yield SimpleNamespace(url=url, process=process)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def _answers(url):
    try:
        Client(url).get("")
    except OSError:
        return False
    return True
