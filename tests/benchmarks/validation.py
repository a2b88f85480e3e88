"""`scart validate` beside pySHACL and `shacl`, each as a whole process: python -m tests.benchmarks.validation

Times are CPU seconds on one core. pySHACL is run on a sample and scaled, less its time on one record.
`--full` runs it on all of them. `--large` times one large file beside `shacl`, and a table, instead;
`--one-core` leaves out its runs on all cores.
The DCAT-AP parts need SCART_CORPUS.
"""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from decimal import Decimal
from functools import partial
from pathlib import Path

from tests.helpers.profiles import EX, LANGUAGES, profile, usage
from vocab.formats.schemas import save_schema
from vocab.model import NodeKind, Obligation
from vocab.rdf.namespaces import XSD
from vocab.rdf.writing import write_rdf
from vocab.shacl.standalone import compile_shacl

KINDS = [
    ({"obligation": Obligation.MANDATORY, "datatypes": (XSD.string,)}, '"Value {n} {k}"'),
    ({"node_kind": NodeKind.IRI, "max_occurs": 3}, "<https://example.org/thing/{n}/{k}>"),
    ({"pattern": "[A-Z]{2}-[0-9]+", "obligation": Obligation.RECOMMENDED}, '"AB-{n}{k}"'),
    ({"datatypes": (XSD.date,)}, '"20{k}1-03-14"^^xsd:date'),
    ({"languages": ("en", "sv"), "unique_languages": True}, '"Text {n}"@{language}'),
    ({"schemes": (LANGUAGES,)}, '"{language}"'),
]
HEADER = f"@prefix : <{EX}> . @prefix xsd: <{XSD}> .\n"
DCAT_HEADER = (
    HEADER + "@prefix dcat: <http://www.w3.org/ns/dcat#> . @prefix dct: <http://purl.org/dc/terms/> .\n"
    "@prefix foaf: <http://xmlns.com/foaf/0.1/> .\n"
)
PYSHACL = """
import pathlib, sys, pyshacl, rdflib
shapes, records = rdflib.Graph().parse(sys.argv[1]), pathlib.Path(sys.argv[2])
for path in records.iterdir() if records.is_dir() else [records]:
    pyshacl.validate(rdflib.Graph().parse(path), shacl_graph=shapes)
"""
SHACL = "import sys, shacl; shacl.validate(sys.argv[2], sys.argv[1])"
ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "docs" / "examples"


def book(n):
    """40 triples. One record in a hundred has an error."""
    lines = [f":book{n} a :Book"]
    for field in range(20):
        template = KINDS[field % len(KINDS)][1]
        values = [template.format(n=n, k=k, language=("en", "sv")[k]) for k in range(1 + (field > 0))]
        lines.append(f":p{field} " + ('"wrong"' if field == 2 and n % 100 == 99 else ", ".join(values)))
    return " ;\n  ".join(lines) + " .\n"


def dataset(n):
    distributions = "".join(
        f""":d{n}-{k} a dcat:Distribution ; dct:title "File {k}"@en ; dcat:accessURL <{EX}get/{n}/{k}> ;
        dct:format :csv ; dct:license :cc0 ; dcat:byteSize "{n}"^^xsd:nonNegativeInteger ;
        dct:issued "2024-01-0{k + 1}"^^xsd:date .\n"""
        for k in range(3)
    )
    return f""":d{n} a dcat:Dataset ; dct:title "Set {n}"@en, "Mängd {n}"@sv ; dct:identifier "{n}" ;
        {"" if n % 100 == 99 else f'dct:description "About {n}"@en ;'} dcat:keyword "a"@en, "b"@en, "c"@en ;
        dct:publisher :agent{n} ; dcat:theme :environment ; dct:language :english ;
        dct:issued "2024-01-01"^^xsd:date ; dcat:landingPage <{EX}page/{n}> ;
        dcat:distribution :d{n}-0, :d{n}-1, :d{n}-2 .
        :agent{n} a foaf:Agent ; foaf:name "Agency {n}" ; dct:type :authority .\n{distributions}"""


def write(folder, header, record, count, as_many):
    path = folder / f"{record.__name__}-{count}{'' if as_many else '.ttl'}"
    if not as_many:
        path.write_text(header + "".join(map(record, range(count))), encoding="utf-8")
    elif not path.exists():
        path.mkdir()
        for n in range(count):
            (path / f"{n}.ttl").write_text(header + record(n), encoding="utf-8")
    return path


def run(*arguments, one_core=True):
    """Seconds, the peak memory of the largest process in MB, and the CPU seconds of all."""
    cores = sorted(os.sched_getaffinity(0))[: 1 if one_core else None]
    # With this, the child is forked. Under vfork it would report this process's peak memory as its own.
    pin = partial(os.sched_setaffinity, 0, cores)
    start = time.perf_counter()
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen([sys.executable, *map(str, arguments)], preexec_fn=pin, **quiet)
    _, status, usage_ = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) not in (0, 1) or (arguments[0] == "-c" and status):
        sys.exit(f"{arguments} failed")
    return time.perf_counter() - start, usage_.ru_maxrss / 1024, usage_.ru_utime + usage_.ru_stime


def compare(name, folder, ours, shacl, header, record, as_many, options):
    def records(count):
        return write(folder, header, record, count, as_many)

    scart = ("-m", "scart_desktop", "validate", "--profile", ours)
    count, sample = options.records, options.records if options.full else options.records // 20
    _, memory, one = run(*scart, records(count))
    _, small_memory, tenth = run(*scart, records(count // 10))
    start, some = (run("-c", PYSHACL, shacl, records(each))[2] for each in (1, sample))
    theirs = start + (some - start) * count / sample
    print(
        f"| {name} | {theirs:.0f} s | {one:.1f} s | {theirs / one:.0f}× "
        f"| {one / tenth:.1f}× | {small_memory:.0f} → {memory:.0f} MB |",
        flush=True,
    )


def large(folder, count, one_core):
    def show(name, *arguments, one_core=True):
        seconds, memory, cpu = run(*arguments, one_core=one_core)
        print(f"| {name} | {seconds:.1f} s | {cpu:.1f} s | {memory:.0f} MB |", flush=True)

    dcat = Path(os.environ["SCART_CORPUS"], "shacl", "dcat-ap-3.0.1", "shapes.ttl")
    turtle, table = write(folder, DCAT_HEADER, dataset, count, False), folder / "maps.csv"
    heading, row, *_ = (EXAMPLES / "map-records.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    table.write_text(
        heading + "".join(row.replace("maps/", f"maps/{n}-") for n in range(count)), encoding="utf-8"
    )
    print("| Run | Time | CPU | Memory |")
    show("Turtle, `shacl`, one core", "-c", SHACL, dcat, turtle)
    for name, files in (("Turtle", (dcat, turtle)), ("CSV", (EXAMPLES / "map-profile.csv", table))):
        show(f"{name}, SCART, one core", "-m", "scart_desktop", "validate", "-p", *files)
        if not one_core:
            show(f"{name}, SCART, all cores", "-m", "scart_desktop", "validate", "-p", *files, one_core=False)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--records", type=int, help="10,000 by default, and 100,000 with --large")
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--full", action="store_true")
    parser.add_argument("--one-core", action="store_true")
    options = parser.parse_args()
    # pip has done this for the others. Under PYTHONDONTWRITEBYTECODE every run would compile SCART again.
    for package in ("vocab", "scart_desktop"):
        compileall.compile_dir(ROOT / package, quiet=1)
    options.records = options.records or (100_000 if options.large else 10_000)
    if options.large:
        with tempfile.TemporaryDirectory() as name:
            large(Path(name), options.records, options.one_core)
        return
    usages = [usage(f"p{n}", order=Decimal(n), **KINDS[n % len(KINDS)][0]) for n in range(20)]
    document = profile(*usages, target_classes=(EX + "Book",))
    print("| Records | pySHACL | SCART | Speed-up | Time for 10× the records | Memory |")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        save_schema(document, ours := folder / "profile.ttl")
        (shacl := folder / "shacl.ttl").write_bytes(write_rdf(compile_shacl(document).graph))
        compare("one file", folder, ours, shacl, HEADER, book, False, options)
        compare("a file each", folder, ours, shacl, HEADER, book, True, options)
        if corpus := os.environ.get("SCART_CORPUS"):
            dcat = Path(corpus, "shacl", "dcat-ap-3.0.1", "shapes.ttl")
            compare("DCAT-AP 3.0.1, one file", folder, dcat, dcat, DCAT_HEADER, dataset, False, options)


if __name__ == "__main__":
    main()
