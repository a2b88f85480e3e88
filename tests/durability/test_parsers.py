"""Generated input is read or refused in words, and crashes none of our parsers.

SCART_FUZZ=50 tries fifty times as many inputs.
"""

import contextlib
import csv
import gzip
import json
import os
import random
import traceback
from functools import cache, partial
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from registry_server.routes.oai import arguments
from registry_server.services.bulk.records import batches_in, records_of
from registry_server.services.sqi import soap
from registry_server.store.search import query as search_query
from tests.helpers import corruption, oai_sources
from tests.helpers.contexts import graph
from tests.helpers.sample_registry import charts, fill
from tests.helpers.servers import open_registry
from tests.helpers.table_files import delimited, ods, xlsx, zipped
from vocab.errors import ScartError
from vocab.files import Source
from vocab.formats import native
from vocab.formats.schemas import load_schema, read_schema, write_schema
from vocab.rdf.json_output import as_rdf_json
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import write_rdf
from vocab.records.inputs import RecordReader

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
TIMES = float(os.environ.get("SCART_FUZZ", 1))
DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"'

RECORD = """:map a dcterms:Location; dcterms:title "Saltmere"@en-GB, "Saltmäre"; :scale 1.50, 7, true;
    dcterms:issued "1931"^^xsd:gYear; dcterms:creator [ foaf:name "Okafor" ]; :sheets (:a "b") ."""
SKOS = """:seas a skos:ConceptScheme; dcterms:title "Seas"@en; dcterms:publisher [ foaf:name "Archive" ] .
    :north a skos:Concept; skos:inScheme :seas; skos:prefLabel "North"@en; skos:notation "7"; skos:narrower
    :bight . :bight a skos:Concept; skos:topConceptOf :seas; skos:altLabel "Bay" . : a owl:Ontology;
    owl:versionInfo "2"; vann:preferredNamespacePrefix "w" . :Chart a rdfs:Class; rdfs:subClassOf :Map;
    rdfs:label "Chart" . :depth a owl:DatatypeProperty; rdfs:subPropertyOf :size; rdfs:isDefinedBy :;
    rdfs:range xsd:decimal ."""
SHACL = """:chart a sh:NodeShape; sh:targetClass :Chart; sh:closed true; sh:ignoredProperties (rdf:type);
    sh:property [ sh:path :title; sh:name "Title"@en; sh:minCount 1; sh:maxCount 2; sh:languageIn ("en");
    sh:order 1.5; sh:pattern "^a"; sh:flags "i"; sh:severity sh:Warning; sh:group :main ], [ sh:path [
    sh:inversePath :in ]; sh:or ([ sh:datatype xsd:date ] [ sh:class :Day ]) ], [ sh:path :by; sh:node
    :person; sh:nodeKind sh:IRI; sh:in (:a "b"); sh:minInclusive 3 ] . :person a sh:NodeShape; sh:not :chart
    . :main a sh:PropertyGroup ."""
MEG = """:college a reg:Agency; reg:agencyName "College" . :terms a reg:ElementSet; reg:responsibleAgency
    :college . :level a rdf:Property; reg:isElementOf :terms . :levels a reg:EncodingScheme . :easy a
    :levels . :courses a reg:AppProfile; dc:title "Courses" . [] a reg:ElementUsage; reg:uses :level;
    reg:isUsageIn :courses; reg:obligation "Mandatory"; reg:maximumOccurrence "1";
    reg:associatedEncodingScheme :levels ."""
LOM = b"""<lom xmlns="http://ltsc.ieee.org/xsd/LOM"><general><identifier><catalog>URI</catalog>
<entry>https://wend.example/1</entry></identifier><title><string language="en">Tides</string></title>
<language>en</language><aggregationLevel><source>LOMv1.0</source><value>2</value></aggregationLevel></general>
<lifeCycle><contribute><role><source>LOMv1.0</source><value>author</value></role><entity>BEGIN:VCARD
N:Okafor;Adaeze
FN:Adaeze Okafor
END:VCARD</entity><date><dateTime>2009-01-23</dateTime></date></contribute></lifeCycle>
<technical><format>text/html</format><size>12</size><location>https://wend.example/tides</location>
<duration><duration>PT30M</duration></duration></technical><relation><kind><value>ispartof</value></kind>
<resource><identifier><entry>urn:x:1</entry></identifier></resource></relation><classification><taxonPath>
<source><string>Seas</string></source><taxon><id>7</id><entry><string language="en">North</string></entry>
</taxon></taxonPath></classification></lom>"""
ESE = f"""<metadata xmlns="http://www.europeana.eu/schemas/ese/" {DC}><record>
<dc:title xml:lang="sv">Hamnen</dc:title><dcterms:created>1931</dcterms:created><provider>Wend</provider>
<dataProvider>Archive</dataProvider><type>IMAGE</type><isShownAt>https://wend.example/1</isShownAt>
<rights>https://wend.example/rights</rights><uri>https://wend.example/record/00000/AB12</uri><year>1931</year>
<object>https://wend.example/1.jpg</object></record></metadata>""".encode()
ORIGIN = """<about><provenance xmlns="http://www.openarchives.org/OAI/2.0/provenance">
<originDescription harvestDate="2024-01-03T10:00:00Z" altered="true"><baseURL>https://wend.example/oai</baseURL>
<identifier>oai:wend:1</identifier><datestamp>2024-01-01</datestamp>
<metadataNamespace>urn:dc</metadataNamespace></originDescription></provenance></about>"""
OAI = oai_sources.page(
    oai_sources.record(1, fields='<dc:date xml:lang="en">1931</dc:date>', about=ORIGIN),
    oai_sources.deleted(2),
    token="next",
)
CODES = [["Code", "Label (en)", "Label@sv", "Broader", "Definition"], ["7", "North", "Norr", "", "A sea."]]
CODES += [["7.1", "Bight", "Bukt", "7", ""]]
QUERIES = [
    'title:"saltmere harbour" AND NOT (tag.literal:old* OR -public:false) +all:ebb^2 title.en:har*',
    "created:[2020-01-01T00:00:00Z TO NOW] modified:{NOW-1DAY TO *} entryType:(Local OR Link)",
    r"rdfType:https\://wend.example/* metadata.predicate.integer.1a2b3c4d:[1 TO 20] conformance:valid",
    r"metadata.predicate.date.1a2b3c4d:[* TO 2024-01-01] metadata.predicate.literal_s.1a2b3c4d:a?c",
    r"uri:urn\:x lists:* acl.admin:x username:ing* contextname:charts resource:https\://wend.example/estuary",
]


def rows(name):
    return list(csv.reader((EXAMPLES / name).read_text(encoding="utf-8").splitlines()))


def rdf(turtle, syntax=Syntax.NTRIPLES):
    return write_rdf(graph("@prefix : <https://wend.example/> . " + turtle), syntax)


@cache
def maps():
    return load_schema(EXAMPLES / "map-profile.csv").document


def as_schema(data):
    """What has been read can be saved, and opened again."""
    saved = write_schema(read_schema(Source("input", data)).document)
    try:
        read_schema(Source("saved", saved))
    except ScartError as error:
        raise AssertionError(error) from error


def as_records(data):
    found = list(RecordReader(maps()).read(Source("input", data)))
    for records in found:
        write_rdf(records.graph, Syntax.TURTLE)
    if not any(records.graph for records in found):
        raise ScartError("Nothing could be read.")


def survive(read, generate, tries):
    """Fails with the shortest input of each kind of crash."""
    crashes, outcomes = {}, set()
    for seed in range(int(tries * TIMES)):
        given = generate(random.Random(seed))
        try:
            read(given)
            outcomes.add("read")
        except (ScartError, arguments.ProtocolError) as refusal:
            assert str(refusal)  # noqa: PT017
        except Exception as error:
            ours = [
                each for each in traceback.extract_tb(error.__traceback__) if "-packages" not in each.filename
            ]
            place = f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}"
            crashes.setdefault(place, []).append(f"{error!s:.200}; seed {seed}: {given!r:.300}")
    assert not crashes, "\n".join(f"{place}: {min(found, key=len)}" for place, found in crashes.items())
    assert outcomes, "No input got through, so only the first check has been tried"


def spoilt(how, good):
    return partial(how, good=good)


def table(good):
    return lambda chance: delimited(corruption.cells(chance, good), chance.choice(",;\t"))


SCHEMAS = {
    "document": spoilt(corruption.statements, write_rdf(native.to_graph(charts()), Syntax.NTRIPLES)),
    "RDFS and SKOS": spoilt(corruption.statements, rdf(SKOS)),
    "SHACL": spoilt(corruption.statements, rdf(SHACL)),
    "MEG": spoilt(corruption.statements, rdf(MEG)),
    "DCTAP": table(rows("map-profile.csv")),
    "code list": table(CODES),
}
RECORDS = {
    "Turtle": spoilt(corruption.plain, rdf(RECORD, Syntax.TURTLE)),
    "RDF/XML": spoilt(corruption.xml, rdf(RECORD, Syntax.RDFXML)),
    "JSON-LD": spoilt(corruption.json_values, rdf(RECORD, Syntax.JSONLD)),
    "RDF/JSON": spoilt(corruption.json_values, json.dumps(as_rdf_json(graph(rdf(RECORD).decode())))),
    "table": table(rows("map-records.csv")),
    "CSV": spoilt(corruption.plain, delimited(rows("map-records.csv"))),
    "xlsx": spoilt(corruption.package, xlsx(rows("map-records.csv"))),
    "ods": spoilt(corruption.package, ods(rows("map-records.csv"))),
    "damaged xlsx": spoilt(corruption.raw, xlsx(rows("map-records.csv"))),
    "zip": spoilt(corruption.raw, zipped({"a.ttl": rdf(RECORD), "b.gz": gzip.compress(LOM, mtime=0)})),
    "LOM": spoilt(corruption.xml, LOM),
    "ESE": spoilt(corruption.xml, ESE),
    "OAI-PMH": spoilt(corruption.xml, OAI),
    "broken OAI-PMH": spoilt(corruption.plain, OAI),
}


@pytest.mark.parametrize("name", SCHEMAS)
def test_schemas(name):
    survive(as_schema, SCHEMAS[name], 30)


@pytest.mark.parametrize("name", RECORDS)
def test_records(name):
    survive(as_records, RECORDS[name], 30 if "xlsx" in name else 100)


def test_dumps(tmp_path):
    def load(data):
        (file := tmp_path / "dump.nq").write_bytes(data)
        for batch in batches_in([str(file)], RecordReader(), 1000, str, []):
            list(records_of(batch, str))

    survive(load, spoilt(corruption.plain, rdf(RECORD).replace(b" .\n", b" <urn:graph> .\n", 5)), 50)


def test_search_queries(tmp_path):
    def search(query):
        with store.read() as tx:
            search_query.search(tx, query, limit=5, offset=0, sort="")

    with open_registry(tmp_path) as store:
        fill(store)
        for query in QUERIES:
            search(query)
        # A query string cannot decode to half of a surrogate pair.
        survive(
            search, lambda c: corruption.text(c, c.choice(QUERIES)).encode(errors="replace").decode(), 200
        )


def test_oai_requests():
    def select(query):
        given = arguments.checked(parse_qsl(query))
        if "metadataPrefix" in given:
            token = arguments.Selection.from_arguments(given).token
            with contextlib.suppress(arguments.ProtocolError):
                arguments.Selection.from_token(
                    corruption.text(random.Random(query.encode(errors="replace")), token)
                )

    good = "verb=ListRecords&metadataPrefix=oai_dc&set=a&from=2024-01-01T00:00:00Z&until=2024-12-31T23:59:59Z"
    survive(select, spoilt(corruption.text, good), 500)


def test_sqi_calls():
    survive(soap.read_call, spoilt(corruption.xml, soap.write_call("synchronousQuery", "s", "tides", 1)), 200)
