"""A real Virtuoso of a test's own, on loopback, set up as docs/postgresql.md says."""

import secrets
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
import requests
from requests.auth import HTTPDigestAuth

from tests.helpers.postgresql import free_port

MOST_ROWS = 300
_SETTINGS = """\
[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temporary.db
TransactionFile = temporary.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = 10000
MaxDirtyBuffers = 6000
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerThreads = 10
[SPARQL]
ResultSetMaxRows = {most_rows}
MaxQueryExecutionTime = 120
"""


class Virtuoso:
    """`with Virtuoso(folder) as virtuoso:` skips the test where it is not installed."""

    def __init__(self, folder):
        self.folder, self._password = Path(folder), secrets.token_hex(8)
        self._port, self._sql_port = free_port(), free_port()
        self.url = f"http://127.0.0.1:{self._port}/sparql"
        self.update_url = f"http://scart:{self._password}@127.0.0.1:{self._port}/sparql-auth"
        self.process = None

    def __enter__(self):
        if not (shutil.which("virtuoso-t") and shutil.which("isql-vt")):
            pytest.skip("Virtuoso is not installed (Debian's package is virtuoso-opensource-7-bin)")
        settings = _SETTINGS.format(port=self._port, sql_port=self._sql_port, most_rows=MOST_ROWS)
        (self.folder / "virtuoso.ini").write_text(settings)
        try:
            self.start()
            self.sql(f"DB.DBA.USER_CREATE('scart', '{self._password}'); GRANT SPARQL_UPDATE TO \"scart\";")
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        log = self.folder / "output.log"
        with log.open("w") as output:
            command = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
            self.process = subprocess.Popen(command, cwd=self.folder, stdout=output, stderr=output)
        deadline = time.monotonic() + 300
        while "Server online at" not in log.read_text():
            assert self.process.poll() is None, log.read_text()
            assert time.monotonic() < deadline, log.read_text()
            time.sleep(0.05)

    def kill(self):
        if self.process:
            self.process.send_signal(signal.SIGKILL)
            self.process.wait()
        (self.folder / "virtuoso.lck").unlink(missing_ok=True)

    def sql(self, statements):
        command = ["isql-vt", f"127.0.0.1:{self._sql_port}", "dba", "dba", f"exec={statements}"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
        assert "Error" not in done.stderr, done.stderr

    def values(self, query):
        """Of ?x, asked of the store itself."""
        accept = {"Accept": "application/sparql-results+json"}
        answer = requests.post(self.url, {"query": query}, headers=accept, timeout=120)
        return sorted(row["x"]["value"] for row in answer.json()["results"]["bindings"])

    def update(self, update):
        auth = HTTPDigestAuth("scart", self._password)
        requests.post(self.url + "-auth", {"update": update}, auth=auth, timeout=120).raise_for_status()
