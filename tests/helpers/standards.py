"""Small files of our own in place of DCAT-AP's and the EU's, and a mirror on loopback that serves them."""

import contextlib
import hashlib
import runpy
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

from tests.helpers.servers import Server
from vocab.standards.definitions import all_standards

EU = "http://publications.europa.eu/resource/authority/"
PREFIXES = """
@prefix : <https://portal.example/shapes#> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix dcat: <http://www.w3.org/ns/dcat#> . @prefix dct: <http://purl.org/dc/terms/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix vcard: <http://www.w3.org/2006/vcard/ns#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
"""
_SHAPES = """
:Dataset a sh:NodeShape ; sh:targetClass dcat:Dataset ; sh:property
    [ sh:path dcat:theme ; sh:nodeKind sh:IRI ], [ sh:path dct:publisher ; sh:maxCount 1 ],
    [ sh:path dct:description ; sh:nodeKind sh:Literal ; sh:minCount 1 ],
    [ sh:path dct:title ; sh:nodeKind sh:Literal ; sh:minCount 1 ], [ sh:path dct:language ] .
:Distribution a sh:NodeShape ; sh:targetClass dcat:Distribution ; sh:property
    [ sh:path dcat:accessURL ; sh:nodeKind sh:BlankNodeOrIRI ; sh:minCount 1 ],
    [ sh:path dct:title ; sh:nodeKind sh:Literal ],
    [ sh:path dcat:byteSize ; sh:datatype xsd:nonNegativeInteger ] .
:Catalog a sh:NodeShape ; sh:targetClass dcat:Catalog ; sh:property [ sh:path dct:title ; sh:minCount 1 ] .
:Agent a sh:NodeShape ; sh:targetClass foaf:Agent ;
    sh:property [ sh:path foaf:name ; sh:nodeKind sh:Literal ; sh:minCount 1 ] .
"""
_RANGES = """
:Dataset sh:property [ sh:path dcat:theme ; sh:class skos:Concept ],
    [ sh:path dct:publisher ; sh:class foaf:Agent ],
    [ sh:path dcat:contactPoint ; sh:class vcard:Kind ],
    [ sh:path dcat:distribution ; sh:class dcat:Distribution ],
    [ sh:path dct:accrualPeriodicity ; sh:class dct:Frequency ],
    [ sh:path dct:language ; sh:class dct:LinguisticSystem ] .
:Distribution sh:property [ sh:path dct:format ; sh:class dct:MediaTypeOrExtent ],
    [ sh:path dct:license ; sh:class dct:LicenseDocument ],
    [ sh:path dcat:mediaType ; sh:class dct:MediaType ] .
"""
_RECOMMENDED = """
:Dataset sh:property [ sh:path dcat:keyword ; sh:minCount 1 ; sh:severity sh:Warning ] .
:Distribution sh:property [ sh:path dct:description ; sh:minCount 1 ; sh:severity sh:Warning ] .
"""


def scheme(iri, title, labels):
    """Turtle for a list whose values are named by code."""
    values = (
        f'<{iri}/{code}> a skos:Concept ; skos:inScheme <{iri}> ; skos:prefLabel "{label}"@en .'
        for code, label in labels.items()
    )
    return "\n".join([PREFIXES, f'<{iri}> a skos:ConceptScheme ; dct:title "{title}"@en .', *values])


def _eu_list(name, labels):
    """The EU's files are RDF/XML, as their names say."""
    from vocab.files import Source
    from vocab.rdf.reading import read_rdf
    from vocab.rdf.syntaxes import Syntax
    from vocab.rdf.writing import write_rdf

    graph = read_rdf(Source("list.ttl", scheme(EU + name, name, labels).encode())).graph
    return write_rdf(graph, Syntax.for_name("list.rdf"))


STAND_INS = {
    "shapes.ttl": (PREFIXES + _SHAPES).encode(),
    "range.ttl": (PREFIXES + _RANGES).encode(),
    "shapes_recommended.ttl": (PREFIXES + _RECOMMENDED).encode(),
    "data-theme-skos-ap-act.rdf": _eu_list("data-theme", {"ENVI": "Environment", "TRAN": "Transport"}),
    "frequencies-skos-ap-act.rdf": _eu_list("frequency", {"ANNUAL": "annual", "DAILY": "daily"}),
    "filetypes-skos-ap-act.rdf": _eu_list(
        "file-type", {"CSV": "CSV", "JSON": "JSON"} | {f"F{n}": f"Format {n}" for n in range(30)}
    ),
}


@contextlib.contextmanager
def pinned_to_stand_ins():
    """DCAT-AP 3 and its lists keep their own tables, but have the checksums of `STAND_INS`."""

    def pinned(file):
        data = STAND_INS.get(file.name)
        return replace(file, size=len(data), sha256=hashlib.sha256(data).hexdigest()) if data else file

    standards = all_standards()
    for name, each in standards.items():
        schemas = tuple(replace(one, files=tuple(map(pinned, one.files))) for one in each.schemas)
        standards[name] = replace(each, schemas=schemas)
    try:
        yield
    finally:
        all_standards.cache_clear()


def write_mirror(folder, read=lambda file: STAND_INS[file.name]):
    for file in all_standards()["dcat-ap-3"].files:
        (folder / file.location).parent.mkdir(parents=True, exist_ok=True)
        (folder / file.location).write_bytes(read(file))
    return folder


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(folder):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class ServerOfStandIns(Server):
    program = "tests.helpers.standards"


if __name__ == "__main__":
    with pinned_to_stand_ins():
        runpy.run_module("registry_server.commands", run_name="__main__")
