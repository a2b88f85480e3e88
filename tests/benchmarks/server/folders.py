"""The data that is measured on. Each folder is made once, and kept for later runs."""

import hashlib
import json
import multiprocessing
import random
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote, urlencode

from sqlalchemy import select

from registry_server.catalogue import Catalogue
from registry_server.database.migrate import MIGRATIONS
from registry_server.database.tables.store import entries
from registry_server.store.access import ADMIN, Acl
from registry_server.store.accounts import sessions, users
from registry_server.store.editing import lists, sharing
from registry_server.store.entries import reading
from tests.benchmarks.server import processes, records
from tests.benchmarks.server.peers import program
from tests.helpers.servers import open_registry

CONTEXT = "records"
_MOST_TARGETS = 200_000
_SET_SIZE = 1000


class Folders:
    def __init__(self, root):
        """Data of another layout, or of other records, goes in a folder of its own."""
        sources = [Path(records.__file__), *MIGRATIONS.glob("*.py")]
        self.root = root / hashlib.sha256(b"".join(map(Path.read_bytes, sorted(sources)))).hexdigest()[:8]
        self.root.mkdir(parents=True, exist_ok=True)

    def registry(self, size):
        """Has `data`, the files of targets `reads`, `writes` and `searches`, a `token` and `load.json`."""
        return self.once(f"registry-{size}", _fill_registry, size)

    def oxigraph(self, size):
        """Has `data`, and the file of targets `graphs`."""
        return self.once(f"oxigraph-{size}", _fill_oxigraph, size)

    def catalogue(self, size):
        """Has `data`, and the file of targets `searches`."""
        return self.once(f"catalogue-{size}", _fill_catalogue, size)

    def bodies(self):
        """Records in Turtle, one to a line. Each differs from any that is stored in nearly every value."""
        return self.once("bodies", _fill_bodies, 2000) / "bodies"

    def once(self, name, fill, size):
        folder = self.root / name
        if not (folder / "ready").exists():
            print(f"Making {folder}", file=sys.stderr)
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            fill(folder, size)
            (folder / "ready").touch()
        return folder


def _write_quads(folder, size):
    with multiprocessing.Pool() as pool, (folder / "records.nq").open("w") as file:
        file.writelines(pool.imap(records.quads, range(size), 500))
    return folder / "records.nq"


def _write_lines(path, lines):
    path.write_text("".join(line + "\n" for line in lines))


def _fill_registry(folder, size):
    quads = _write_quads(folder, size)
    (folder / "load.json").write_text(json.dumps(_load(quads, folder / "data")))
    quads.unlink()
    with open_registry(folder / "data", database="") as store, store.write() as tx:
        # The long way to a right: a token, its user, their group, and that group's grant on the context.
        user, group = users.create_user(tx, "cataloguer", None), users.create_group(tx, "cataloguers")
        lists.add_child(tx, group, user)
        sharing.set_acl(tx, reading.get_context(tx, CONTEXT), Acl(rwrite=[group.id]))
        (folder / "token").write_text(sessions.issue(tx.acting_as(users.principal_for(tx, user.id)), ""))
        held = tx.connection.execute(
            select(entries.c.id, entries.c.resource).filter_by(context=CONTEXT)
        ).all()
    assert len(held) == size, f"{len(held)} of {size} records were loaded"
    chance = random.Random(size)
    held = chance.sample(held, min(size, _MOST_TARGETS))
    _write_lines(folder / "reads", (f"/store/{CONTEXT}/entry/{id}?includeAll" for id, _ in held))
    _write_lines(folder / "writes", (f"/store/{CONTEXT}/metadata/{id} <{iri}>" for id, iri in held))
    _write_lines(folder / "searches", (_selective(chance, size) for _ in held))


def _selective(chance, size):
    """A rare word: alone, with the commonest word of all, or among things of the class that all have."""
    word = records.rare_word(chance.randrange(size))
    query = chance.choice(
        [word, f"{word} AND {records.WORDS[0]}", f'title:{word} AND rdfType:"{records.KIND}"']
    )
    return "/store/search?" + urlencode({"type": "solr", "query": query})


def _load(quads, data):
    command = [sys.executable, "-m", "registry_server.commands", "load", quads, "--context", CONTEXT]
    took = processes.run_measured([*command, "--data", data])
    size = sum(file.stat().st_size for file in data.rglob("*"))
    return {"seconds": took.seconds, "memory": took.memory, "bytes": size}


def _fill_oxigraph(folder, size):
    quads = _write_quads(folder, size)
    for command in (["load", "--file", quads], ["optimize"]):
        subprocess.run(
            [program("oxigraph"), *command, "-l", folder / "data"], capture_output=True, check=True
        )
    quads.unlink()
    names = map(records.resource, range(size))
    _write_lines(folder / "graphs", (f"/store?graph={quote(name, safe='')} <{name}>" for name in names))


def _fill_catalogue(folder, size):
    with open_registry(folder / "data", database="") as store:
        for start in range(0, size, _SET_SIZE):
            Catalogue.of(store).publish(records.element_set(start, min(_SET_SIZE, size - start)), ADMIN)
    chance = random.Random(size)
    _write_lines(
        folder / "searches", ("/api/search?" + urlencode({"q": _typed(chance)}) for _ in range(5000))
    )


def _typed(chance):
    """One word, two words or a word's first four letters, each as likely as it is common in the terms."""
    first, second = records.words(chance, 2)
    return chance.choice([first, f"{first} {second}", first[:4]])


def _fill_bodies(folder, size):
    bodies = (records.statements(f"body {number}", "revised") for number in range(size))
    _write_lines(folder / "bodies", (f"SUBJECT {' ; '.join(pairs)} ." for pairs in bodies))
