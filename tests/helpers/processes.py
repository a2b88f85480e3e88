"""`scart-registry` in processes that are forked from one that has imported it, which saves seconds each."""

import multiprocessing
import os
import pkgutil
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import registry_server
from tests.helpers.servers import Server

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        *(
            module.name
            for module in pkgutil.walk_packages(registry_server.__path__, "registry_server.")
            if not module.name.endswith((".env", "__main__"))
        ),
        *(
            "alembic.command",
            "pyshacl",
            "sqlalchemy.dialects.sqlite",
            "uvloop",
            "httptools",
            "tests.helpers.servers",
        ),
    ]
)


class Forked:
    """As much of `Popen` as `Server` uses. `limits` maps resources to their soft limits."""

    def __init__(self, arguments, environment, log, limits=()):
        Path(log).write_text("")
        self._process = _FORKS.Process(target=_main, args=(arguments, environment, log, dict(limits)))
        self._process.start()
        self.pid, self.terminate = self._process.pid, self._process.terminate

    def poll(self):
        return self._process.exitcode

    returncode = property(poll)

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("scart-registry", timeout)
        return self.poll()


class ForkedServer(Server):
    """It has one worker."""

    def start(self):
        self.folder.mkdir(parents=True, exist_ok=True)
        self.process = Forked(["serve", *self.arguments], self.environment, self.log)
        try:
            self._wait_until_ready()
        except BaseException:
            self.kill()
            raise
        return self


def run(*arguments, limits=(), **environment):
    """A command's exit status, and all that it printed."""
    with tempfile.NamedTemporaryFile() as log:
        status = Forked(list(map(str, arguments)), os.environ | environment, log.name, limits).wait(300)
        return status, Path(log.name).read_text()


def _main(arguments, environment, log, limits):
    from registry_server.commands import main

    os.setsid()
    with Path(log).open("a") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    os.environ.clear()
    os.environ.update(environment)
    for kind, most in limits.items():
        resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))
    sys.argv[1:] = arguments
    main()
