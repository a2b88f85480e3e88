"""A real PostgreSQL of a test's own, on loopback, which it may stop and start.

`python -m tests.helpers.postgresql COMMAND` runs a command with SCART_TEST_DATABASE set to one.
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

MISSING = "PostgreSQL is not installed (Debian's package is postgresql)"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def fresh_schema(url):
    """The URL of a new, empty schema in a database."""
    import psycopg

    schema = "test_" + secrets.token_hex(6)
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE SCHEMA {schema}")
    return f"{url}{'&' if '?' in url else '?'}options=-csearch_path%3D{schema}"


def _programs():
    """The folder of PostgreSQL's server programs, which Debian keeps off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class PostgreSQL:
    """`with PostgreSQL() as postgresql:` skips the test where it is not installed. Keywords are settings."""

    def __init__(self, **settings):
        self.port, self._password = free_port(), secrets.token_hex(8)
        self.url = f"postgresql://scart:{self._password}@127.0.0.1:{self.port}/postgres"
        # Tests kill processes, never the machine, so nothing needs to reach the disk.
        self._settings = {"fsync": "off", "max_connections": 200, "unix_socket_directories": "", **settings}
        self._process = None

    def __enter__(self):
        if not _programs():
            pytest.skip(MISSING)
        # PostgreSQL refuses to run as root, and nobody else may enter root's pytest folder.
        self._user = "nobody" if os.geteuid() == 0 else None
        self.folder = Path(tempfile.mkdtemp(prefix="scart-postgresql-"))
        self.log = self.folder / "log"
        try:
            self._make()
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_):
        self.crash()
        shutil.rmtree(self.folder)

    def fresh_database(self):
        return fresh_schema(self.url)

    def start(self):
        import psycopg

        settings = {"listen_addresses": "127.0.0.1", "port": self.port, **self._settings}
        self._process = self._spawn("postgres", *(f"--{name}={value}" for name, value in settings.items()))
        deadline = time.monotonic() + 120
        while True:
            try:
                psycopg.connect(self.url).close()
                return self
            except psycopg.OperationalError:
                assert self._process.poll() is None, self.log.read_text()
                assert time.monotonic() < deadline, self.log.read_text()
                time.sleep(0.05)

    def stop(self):
        """As an operator would: open transactions are rolled back."""
        self._end(signal.SIGINT)

    def crash(self):
        """Without a checkpoint, so that the next start must recover."""
        self._end(signal.SIGQUIT)

    def _end(self, how):
        if self._process:
            self._process.send_signal(how)
            self._process.wait(120)

    def _make(self):
        (self.folder / "password").write_text(self._password)
        if self._user:
            for path in (self.folder, self.folder / "password"):
                shutil.chown(path, self._user)
        options = ["--username=scart", "--pwfile=password", "--auth=password", "--encoding=UTF8", "--no-sync"]
        # A real database sorts by the rules of a language, which shows where we count on code points.
        for locale in (["--locale-provider=icu", "--icu-locale=en", "--locale=C.UTF-8"], ["--locale=C"]):
            if self._spawn("initdb", *options, *locale).wait() == 0:
                return
        raise AssertionError(self.log.read_text())

    def _spawn(self, program, *arguments):
        with self.log.open("a") as log:
            command = [_programs() / program, "-D", "data", *arguments]
            return subprocess.Popen(command, cwd=self.folder, user=self._user, stdout=log, stderr=log)


if __name__ == "__main__":
    if not _programs():
        sys.exit(MISSING)
    with PostgreSQL() as postgresql:
        # Ctrl+C reaches the command too, which should have time to report.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"SCART_TEST_DATABASE": postgresql.url}))
