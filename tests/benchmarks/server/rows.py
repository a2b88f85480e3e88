"""What is measured. Each row is a function that yields lines: a name, and `Figures` or a remark."""

import json
import shutil
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from registry_server.catalogue import Catalogue
from registry_server.database.connections import Database
from registry_server.database.copy import copy_registry
from registry_server.http.authentication import COOKIE
from registry_server.settings import Settings
from registry_server.store.access import ADMIN
from registry_server.store.conformance.rules import Policy, Rule, Rules, put_rules
from tests.benchmarks.server import driving, peers, records
from tests.benchmarks.server.driving import Traffic, at_least, at_most
from tests.benchmarks.server.folders import CONTEXT, Folders
from tests.benchmarks.server.large_scheme import scheme
from tests.helpers.postgresql import PostgreSQL
from tests.helpers.servers import Client, Server

READERS, WRITERS, CROWD = 20, 5, 300
_TURTLE = {"Content-Type": "text/turtle"}


class Bench(ExitStack):
    """Starts servers, which last until the row is done. One that is written to gets a copy of its data."""

    def __init__(self, options):
        super().__init__()
        self.options, self.folders = options, Folders(options.work)

    def measure(self, traffics, **options):
        figures = driving.in_turns(traffics.values(), self.options.seconds, self.options.rounds, **options)
        yield from zip(traffics, figures, strict=True)
        return figures

    def scart(self, folder, *, copy=False, workers=1, database=""):
        data = self._copy(folder) if copy else folder / "data"
        server = Server(self.scratch(), "--data", str(data), "--workers", str(workers), database=database)
        server.data, server.source = data, folder
        return self.enter_context(server)

    def registry(self, size=None, **options):
        server = self.scart(self.folders.registry(size or self.options.entries), **options)
        server.token = (server.source / "token").read_text()
        return server

    def enforcing(self, server):
        published = Catalogue.of(server.store).publish(records.profile(), ADMIN)
        with server.store.write() as tx:
            put_rules(tx, CONTEXT, Rules(Policy.ENFORCE, (Rule(profile=published.version_url),)))
        return server

    def reading(self, server, connections, targets="reads"):
        headers = {"Authorization": f"Bearer {server.token}", "Accept": "application/json"}
        return Traffic(server, server.source / targets, connections, headers)

    def writing(self, server, connections):
        headers = {"Authorization": f"Bearer {server.token}", **_TURTLE}
        return Traffic(server, server.source / "writes", connections, headers, self.folders.bodies())

    def reading_bare(self, workers):
        folder = self.folders.registry(self.options.entries)
        server = self.enter_context(peers.bare(folder / "data" / "registry.sqlite", workers))
        return Traffic(server, folder / "reads", READERS)

    def of_oxigraph(self, *traffic):
        folder = self.folders.oxigraph(self.options.entries)
        return Traffic(self.enter_context(peers.oxigraph(self._copy(folder))), folder / "graphs", *traffic)

    def _copy(self, folder):
        return shutil.copytree(folder / "data", self.scratch() / "data")

    def scratch(self):
        return Path(self.enter_context(tempfile.TemporaryDirectory(dir=self.folders.root)))


def reads(bench):
    """Whole entries with access checked, 20 connections, one worker."""
    ours, bare, oxigraph = yield from bench.measure(
        {
            "SCART": bench.reading(bench.registry(), READERS),
            "bare FastAPI": bench.reading_bare(1),
            "Oxigraph": bench.of_oxigraph(READERS, {"Accept": "application/n-triples"}),
        }
    )
    yield "rate to the bare handler's", at_least(ours.rate / bare.rate, 1 / 2)
    yield "rate to Oxigraph's", f"{ours.rate / oxigraph.rate:.2f}"


def workers(bench):
    """The same reads with two workers."""
    server = bench.registry(workers=2)
    ours, bare = yield from bench.measure(
        {"SCART": bench.reading(server, READERS), "bare FastAPI": bench.reading_bare(2)}
    )
    yield "rate to the bare handler's", at_least(ours.rate / bare.rate, 1 / 2)


def writes(bench):
    """Replacing metadata durably, with a revision and the search index, 5 connections."""
    one, two = (bench.enforcing(bench.registry(copy=True, workers=number)) for number in (1, 2))
    ours, checked, shared, oxigraph = yield from bench.measure(
        {
            "SCART": bench.writing(bench.registry(copy=True), WRITERS),
            "SCART, profile enforced": bench.writing(one, WRITERS),
            "the same, two workers": bench.writing(two, WRITERS),
            "Oxigraph": bench.of_oxigraph(WRITERS, _TURTLE, bench.folders.bodies()),
        }
    )
    yield "rate to Oxigraph's", f"{ours.rate / oxigraph.rate:.2f}"
    yield "with the profile", at_least(checked.rate / oxigraph.rate, 1 / 2)
    yield "and with two workers", at_least(shared.rate / oxigraph.rate, 1 / 2)


def postgresql(bench):
    """The same reads, and the writes with the profile enforced, on PostgreSQL. CPU is SCART's alone."""
    url = bench.enter_context(PostgreSQL(fsync="on")).fresh_database()
    data = bench.folders.registry(bench.options.entries) / "data"
    with (
        closing(Database(Settings(data=data))) as source,
        closing(Database(Settings(database=url))) as target,
    ):
        copy_registry(source, target)
    one, two = (bench.registry(workers=number, database=url) for number in (1, 2))
    bench.enforcing(one)
    yield from bench.measure(
        {
            f"{kind}, {name}": traffic(server, connections)
            for kind, traffic, connections in (
                ("reads", bench.reading, READERS),
                ("writes", bench.writing, WRITERS),
            )
            for name, server in (("one worker", one), ("two workers", two))
        }
    )


def common(bench):
    """The first page for the commonest word, with ten times the entries, one connection."""
    servers = {size: bench.registry(size) for size in (bench.options.entries * n for n in (1, 10))}
    word = records.WORDS[0]
    for server in servers.values():
        page = Client(server.url).get(f"search?kind=entry&q={word}", cookies={COOKIE: server.token})
        assert page.text.count(f"/{CONTEXT}/") > 10, "the site finds no entries"
    for kind, target in {
        "site": f"/search?kind=entry&q={word}",
        "store, 1,000 hits": f"/store/search?maxResults=1000&query={word}",
        "store, exact count": f"/store/search?query={word}",
    }.items():
        (targets := bench.scratch() / "targets").write_text(target + "\n")
        small, large = yield from bench.measure(
            {
                f"{kind} at {size:,}": Traffic(server, targets, 1, {"Cookie": f"{COOKIE}={server.token}"})
                for size, server in servers.items()
            }
        )
        ratio = large.median / small.median
        yield "ratio of the medians", f"{ratio:.2f}" if "exact" in kind else at_most(ratio, 3)


def growth(bench):
    """Latency with ten times the entries, one connection."""
    servers = {size: bench.registry(size, copy=True) for size in (bench.options.entries * n for n in (1, 10))}
    kinds = {
        "read": lambda server: bench.reading(server, 1),
        "search": lambda server: bench.reading(server, 1, "searches"),
        "write": lambda server: bench.writing(server, 1),
    }
    for kind, traffic in kinds.items():
        small, large = yield from bench.measure(
            {f"{kind} at {size:,}": traffic(server) for size, server in servers.items()}
        )
        yield f"{kind}, ratio of the medians", at_most(large.median / small.median, 1.5)


def terms(bench):
    """The registry's search for terms, one connection."""
    folder = bench.folders.catalogue(bench.options.terms)
    search, read = yield from bench.measure(
        {
            f"search of {bench.options.terms:,} terms": Traffic(bench.scart(folder), folder / "searches", 1),
            "entry read": bench.reading(bench.registry(), 1),
        }
    )
    yield "95% of searches to the median read", at_most(search.p95 / read.median, 20)


def load(bench):
    """`scart-registry load`, as measured when each folder was made, and then reads over one connection."""
    sizes = [bench.options.entries, bench.options.entries * 10, *bench.options.bulk]
    for size in sizes:
        took = json.loads((bench.folders.registry(size) / "load.json").read_text())
        time = f"{took['seconds']:,.0f} s, {took['seconds'] / size * 1000:.2f} ms an entry"
        yield (
            f"{size:,} entries",
            f"{time}; {took['memory'] / 1e6:.0f} MB of memory; {took['bytes'] / 1e9:.2f} GB",
        )
    servers = {size: bench.registry(size) for size in sizes}
    yield from bench.measure(
        {
            f"{kind} at {size:,}": bench.reading(server, 1, targets)
            for kind, targets in (("read", "reads"), ("search", "searches"))
            for size, server in servers.items()
        }
    )


def crowd(bench):
    """Reads over 300 connections."""
    server = bench.registry()
    few, many = yield from bench.measure(
        {f"{number} connections": bench.reading(server, number) for number in (READERS, CROWD)}
    )
    yield "ratio of the rates", at_least(many.rate / few.rate, 0.8)


def slow(bench):
    """Reads over one connection, while another client repeats a slow request to the same worker."""
    server = bench.registry(copy=True)
    client = Client(server.url, server.token)
    large = (
        client.post(f"store/{CONTEXT}?graphtype=graph").headers["Location"].replace("/entry/", "/resource/")
    )
    graph = "".join(map(records.quads, range(1000)))
    endless = (
        "SELECT (COUNT(*) AS ?n) {" + "".join(f"VALUES ?v{n} {{1 2 3 4 5 6 7 8}}" for n in range(12)) + "}"
    )
    facets = {"query": "*:*", "facetFields": "tag.literal,metadata.object.uri"}
    requests = {
        "a PUT of 40,000 statements": lambda: client.put(large + "?format=application/n-quads", graph),
        "the same as RDF/XML": lambda: client.get(large),
        "facets of every entry": lambda: client.get("store/search", params=facets),
        "a runaway SPARQL query": lambda: client.get("store/sparql", params={"query": endless}),
    }
    yield from bench.measure({"alone": bench.reading(server, 1)})
    for name, request in requests.items():
        with _repeating(request) as answers:
            yield from bench.measure({f"beside {name}": bench.reading(server, 1)}, settle=False)
        yield "  which itself", _took(answers[-1])


ROWS = {
    row.__name__: row
    for row in (reads, workers, writes, postgresql, growth, common, terms, scheme, load, crowd, slow)
}


@contextmanager
def _repeating(request):
    answers, enough = [], threading.Event()

    def repeat():
        while not enough.is_set():
            answers.append(request())

    with ThreadPoolExecutor() as pool:
        repeating = pool.submit(repeat)
        try:
            yield answers
        finally:
            enough.set()
        repeating.result()


def _took(answer):
    return f"took {answer.elapsed.total_seconds():.2f} s, and got {answer.status_code}"
