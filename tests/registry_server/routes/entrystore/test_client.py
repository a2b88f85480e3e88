import os
import subprocess
from pathlib import Path

import pytest

from tests.helpers.servers import ADMIN_PASSWORD, Server


def test_the_unmodified_entrystore_client_passes_every_step(corpus, tmp_path):
    if not os.environ.get("SCART_NODE_MODULES"):
        pytest.skip("SCART_NODE_MODULES does not name a folder with @entryscape/entrystore-js in it")
    check = corpus.parent / "checks" / "entrystore_client.cjs"
    with Server(tmp_path) as server:
        run = subprocess.run(
            ["node", check, server.url + "store/", "admin", ADMIN_PASSWORD],
            cwd=Path(os.environ["SCART_NODE_MODULES"]).parent,
            capture_output=True,
            text=True,
            timeout=600,
        )
    failures = [line for line in run.stdout.splitlines() if not line.startswith("PASS")]
    assert failures == ["31 passed, 0 failed"], run.stderr + server.log.read_text()[-3000:]
