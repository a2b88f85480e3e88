"""Real registries for tests: a `scart-registry serve` process, or the store in this process.

With SCART_TEST_DATABASE set to a PostgreSQL URL, each gets a schema of its own there instead of SQLite.
"""

import contextlib
import os
import re
import secrets
import signal
import subprocess
import sys
import time
from pathlib import Path

import requests

from registry_server.services.startup import open_store
from tests.helpers.postgresql import fresh_schema

ADMIN_PASSWORD = "Admin-password-1"
PASSWORD = "User-password-1"


def fresh_database():
    """The URL of an empty PostgreSQL schema, or "" for SQLite."""
    url = os.environ.get("SCART_TEST_DATABASE")
    return fresh_schema(url) if url else ""


def open_registry(folder, **settings):
    """Use it in a `with` block."""
    from registry_server.settings import Settings

    if "database" not in settings:
        settings["database"] = fresh_database()
    return open_store(Settings(data=Path(folder), **settings))


class Client(requests.Session):
    """Takes paths relative to the server's base URL, as well as whole URLs."""

    def __init__(self, url, token=None):
        super().__init__()
        self.url, self.token, self.trust_env = url, token, False
        if token:
            self.headers["Authorization"] = f"Bearer {token}"

    def request(self, method, url, **options):
        options.setdefault("timeout", 120)
        return super().request(method, url if "://" in url else self.url + url.lstrip("/"), **options)


class Server:
    """`with Server(folder, "--workers", "2", max_body_bytes=1000) as server:`; keywords are settings."""

    program = "registry_server.commands"

    def __init__(self, folder, *arguments, **settings):
        self.folder, self.arguments, self.port = Path(folder), arguments, 0
        self.settings = {"admin_password": ADMIN_PASSWORD, **settings}
        if "database" not in settings:
            self.settings["database"] = fresh_database()
        self.data = self.folder / "data"
        self.log = self.folder / f"server-{secrets.token_hex(3)}.log"
        self.process = self._store = self._admin = None

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    @property
    def environment(self):
        """For other `scart-registry` commands on the same registry."""
        settings = {"data": self.data, "port": self.port, **self.settings}
        return os.environ | {f"SCART_{name.upper()}": str(value) for name, value in settings.items()}

    def start(self):
        """After `stop` or `kill`, it starts again with the same data and port."""
        self.folder.mkdir(parents=True, exist_ok=True)
        command = [sys.executable, "-m", self.program, "serve", *self.arguments]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command, env=self.environment, stdout=log, stderr=log, start_new_session=True
            )
        try:
            self._wait_until_ready()
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self):
        if self._store:
            self._store.close()
            self._store = None
        self.process.terminate()
        try:
            self.process.wait(20)
        finally:
            self.kill()

    def kill(self):
        """As a power cut would, with all its workers."""
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    @property
    def store(self):
        """The same registry, opened in this process, to arrange and inspect it."""
        if self._store is None:
            settings = {"port": self.port, **self.settings}
            self._store = open_registry(self.data, **settings)
        return self._store

    @property
    def guest(self):
        return Client(self.url)

    @property
    def admin(self):
        if self._admin is None:
            self._admin = self.client_for("admin")
        return self._admin

    def add_user(self, name=None, password=PASSWORD):
        """A new user's client, which has their `name`, `id` and `token`."""
        from registry_server.store.accounts import passwords, users

        name, hashed = name or "user-" + secrets.token_hex(4), passwords.hash_password(password)
        with self.store.write() as tx:
            users.create_user(tx, name, hashed)
        return self.client_for(name)

    def client_for(self, name):
        from registry_server.store.accounts import sessions, users

        with self.store.write() as tx:
            principal = users.principal_for(tx, users.named(tx, name).id)
            client = Client(self.url, sessions.issue(tx.acting_as(principal), "tests"))
        client.name, client.id, client.principal = principal.name, principal.id, principal
        return client

    def _wait_until_ready(self):
        deadline = time.monotonic() + 120
        while not (found := re.search(r"Serving (\S+) on port (\d+)\n", self.log.read_text())):
            assert self.process.poll() is None, self.log.read_text()
            assert time.monotonic() < deadline, "the server did not start"
            time.sleep(0.03)
        #: `base_url` is the one in its URIs, and `url` where it listens; they differ only if one is set.
        self.base_url, self.port = found[1], int(found[2])
        self.url = f"http://127.0.0.1:{self.port}/"
        try:
            self.guest.get("health").raise_for_status()
        except requests.RequestException as error:
            raise AssertionError(self.log.read_text()) from error
