"""A command that runs out of memory or disk space says so, and ends with status 2."""

import subprocess
import sys
from pathlib import Path

import pytest

from registry_server import commands
from registry_server.store.accounts import users
from registry_server.store.entries.model import GraphType
from tests.helpers.servers import PASSWORD, open_registry

PROFILE = Path(__file__).parents[2] / "docs/examples/map-profile.csv"
SCART = "from scart_desktop.commands import main; main()"
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="It needs /dev/full and RLIMIT_DATA")


def scart(*arguments, before="", **options):
    done = subprocess.run(
        [sys.executable, "-c", before + SCART, *arguments], stderr=subprocess.PIPE, text=True, **options
    )
    assert "Traceback" not in done.stderr
    return done.returncode, done.stderr


def test_output_to_a_full_disk():
    with Path("/dev/full").open("w") as full:
        status, said = scart("show", PROFILE, stdout=full)
    assert (status, "not enough disk space" in said) == (2, True), said


def test_a_file_that_does_not_fit_in_memory_leaves_the_output_as_it_was(tmp_path):
    with (large := tmp_path / "large.ttl").open("wb") as file:
        file.truncate(500 << 20)
    (output := tmp_path / "out.ttl").write_text("as it was")
    limit = "import resource; resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20)); "
    status, said = scart("convert", large, "-o", output, before=limit)
    assert (status, "not enough memory" in said, output.read_text()) == (2, True, "as it was"), said


def test_a_write_that_runs_out_of_memory_is_undone(tmp_path, monkeypatch, capsys):
    def exhaust(*_, **__):
        raise MemoryError

    monkeypatch.setattr("registry_server.store.editing.lists.add_child", exhaust)
    monkeypatch.setattr(
        sys, "argv", ["scart-registry", "user", "add", "ann", "--admin", "--data", str(tmp_path)]
    )
    monkeypatch.setenv("SCART_PASSWORD", PASSWORD)
    with pytest.raises(SystemExit) as ended:
        commands.main()
    assert (ended.value.code, "not enough memory" in capsys.readouterr().err) == (2, True)
    with open_registry(tmp_path, database="") as store, store.write() as tx:
        assert [user.name for user in users.all_of(tx, GraphType.USER)] == ["admin", "guest"]
