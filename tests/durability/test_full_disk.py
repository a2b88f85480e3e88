"""A full disk gives clear errors and loses nothing, and service resumes once there is room."""

import contextlib
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import schemas
from tests.helpers.contexts import TITLE, Context, ok
from tests.helpers.database_contents import hits, solutions
from tests.helpers.processes import ForkedServer
from tests.helpers.servers import ADMIN_PASSWORD, Client, Server
from vocab.formats.schemas import write_schema

_OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]


class OnSmallDisk(Server):
    """Its data and temporary files are on a tmpfs that only it can see."""

    def start(self):
        self.data.mkdir(parents=True)
        mount = ["mount", "-t", "tmpfs", "-o", "size=96m", "tmpfs", self.data]
        if not shutil.which("unshare") or subprocess.run([*_OWN_MOUNTS, *mount], check=False).returncode:
            pytest.skip("This user may not mount a tmpfs")
        script = f'{" ".join(mount[:-1])} "$TMPDIR" && exec "$0" -m registry_server.commands serve'
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [*_OWN_MOUNTS, "sh", "-c", script, sys.executable],
                env=self.environment | {"TMPDIR": str(self.data)},
                stderr=log,
                start_new_session=True,
            )
        self._wait_until_ready()
        return self

    @contextlib.contextmanager
    def full(self):
        ballast = Path(f"/proc/{self.process.pid}/root{self.data}/ballast")
        with contextlib.suppress(OSError), ballast.open("wb", buffering=0) as file:
            while file.write(bytes(1 << 20)):
                pass
        yield
        ballast.unlink()


class UnderQuota(ForkedServer):
    """No write to any file succeeds, not even to the log."""

    @contextlib.contextmanager
    def full(self):
        soft, hard = resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (0, hard))
        yield
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (soft, hard))


@pytest.mark.skipif(sys.platform != "linux", reason="It needs Linux to fill a disk")
@pytest.mark.parametrize("kind", [OnSmallDisk, UnderQuota])
def test_writes_are_refused_reads_go_on_and_service_resumes(kind, tmp_path):
    with kind(tmp_path, database="") as server:
        made = ok(server.guest.post("api/tokens", json={"user": "admin", "password": ADMIN_PASSWORD}))
        admin = server._admin = Client(server.url, made.json()["token"])
        context, schema = Context(server), write_schema(schemas.element_set(schemas.new_agency(), "Depth"))
        context.share(admin="_admin", rread="_guest")
        entry, titles = context.add('dcterms:title "Zero"'), f"SELECT ?t {{ ?s <{TITLE}> ?t }}"
        assert solutions(server.guest, titles) == [("Zero",)]
        ok(entry.describe('dcterms:title "Before"'))
        ok(admin.put(entry.resource, b"the first file".ljust(2_000_000)))
        # SQLite writes over its log from the start, which needs no new space until the end is reached.
        bulk = ", ".join(f'"{number} {"filler " * 20_000}"' for number in range(40))
        writes = {
            "metadata": lambda: entry.describe(f'dcterms:title "After"; ex:bulk {bulk}'),
            "file": lambda: admin.put(entry.resource, bytes(12_000_000)),
            "form": lambda: admin.post(entry.resource, files={"file": ("zeros", bytes(12_000_000))}),
            "schema": lambda: admin.post("api/schemas", files={"file": ("long", schema.ljust(2_000_000))}),
            "sparql": lambda: server.guest.get("store/sparql", params={"query": titles}),
        }
        with server.full():
            refusals = {name: write() for name, write in writes.items()}
            said = {name: (each.status_code, "full" in each.text) for name, each in refusals.items()}
            assert said == dict.fromkeys(writes, (503, True)), [each.text[:200] for each in refusals.values()]
            assert (entry.title(), admin.get(entry.resource).content.strip()) == ("Before", b"the first file")
            assert (hits(admin, "before"), hits(admin, "after")) == ([entry.id], [])
            ok(server.guest.get("metrics"))
        ok(entry.describe('dcterms:title "After"'))
        ok(writes["file"]())
        assert solutions(server.guest, titles) == [("After",)]
        assert (hits(admin, "before"), hits(admin, "after")) == ([], [entry.id])
        assert len(admin.get(entry.at("revisions")).json()) == 3
