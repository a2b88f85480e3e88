"""The row for a scheme of LCSH's size."""

import multiprocessing
import random
import sys
from functools import partial
from urllib.parse import urlencode

from tests.benchmarks.server import processes
from tests.benchmarks.server.driving import Traffic, at_most
from tests.benchmarks.server.peers import program
from tests.helpers.large_schemes import concept, heading

SCHEME = "https://example.org/subjects"


def _fill(folder, size):
    with multiprocessing.Pool() as pool, (folder / "subjects.nt").open("w") as file:
        file.writelines(pool.imap(partial(concept, SCHEME), range(size), 2000))
    chance = random.Random(size)
    typed = (heading(chance.randrange(size))[: chance.randint(1, 12)] for _ in range(5000))
    lines = (f"/api/values?{urlencode({'scheme': SCHEME, 'q': each})}\n" for each in typed)
    (folder / "typed").write_text("".join(lines))


def scheme(bench):
    """`scart-registry index` of a SKOS file, beside Oxigraph's bulk load; then type-ahead."""
    folder = bench.folders.once(f"scheme-{bench.options.concepts}", _fill, bench.options.concepts)
    file, scratch = folder / "subjects.nt", bench.scratch()
    ours, oxigraph = (
        processes.run_measured(command)
        for command in (
            [sys.executable, "-m", "registry_server.commands", "index", file, "--data", scratch / "data"],
            [program("oxigraph"), "load", "--file", file, "--location", scratch / "oxigraph"],
        )
    )
    for name, took in (("SCART", ours), ("Oxigraph", oxigraph)):
        yield name, f"{took.seconds:.1f} s, {took.cpu:.1f} s of CPU, {took.memory / 1e6:,.0f} MB of memory"
    yield "time to Oxigraph's", at_most(ours.seconds / oxigraph.seconds, 10)
    yield "processor time to Oxigraph's", f"{ours.cpu / oxigraph.cpu:.2f}"
    held = sum(each.stat().st_size for each in (scratch / "data").iterdir())
    yield "the file, and the registry", f"{file.stat().st_size / 1e6:,.0f} MB, {held / 1e6:,.0f} MB"
    yield from bench.measure({"type-ahead": Traffic(bench.scart(scratch), folder / "typed", 1)})
