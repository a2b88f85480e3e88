import pytest

from vocab.errors import InputError
from vocab.files import Source
from vocab.rdf import large_turtle
from vocab.rdf.reading import read_rdf
from vocab.rdf.writing import canonical_triples

TRICKY = r'''@prefix : <urn:x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:a :p "", " .\n", "a \"b\" \\ \t\r\b\f\u0000\u007F\uFFFF\U0001F600 \u2028", """two
lines""", "x"@en-GB, "y"@ar--rtl, 007, "1"^^xsd:string, "\"^^<urn:x>", "<<(", <relative>, <urn:é%20> ;
    :q [ :p _:b ], ( 1 _:b ) .
_:b :p :a, :a .'''


def outcome(text, cores=1):
    try:
        parsed = read_rdf(Source("a.ttl", text.encode(), "https://example.org/"), cores=cores)
    except InputError as error:
        return str(error)
    return list(canonical_triples(parsed.graph)), parsed.graph.prefixes, parsed.notes, parsed.syntax


@pytest.mark.parametrize(
    ("more", "cores"),
    [
        ("", 1),
        ("", 2),
        (":a :p .", 1),
        (":a :p .", 2),
        (":a :p <urn:a b> .", 1),
        (":g { :a :p 1 }", 1),
        ("<< :a :p 1 >> :p 1 .", 1),
    ],
)
def test_a_large_file_reads_as_a_small_one_does(monkeypatch, more, cores):
    expected = outcome(TRICKY + more)
    for name, value in {"LARGE": 0, "WORTH_A_PROCESS": 0, "_STATEMENTS_AT_ONCE": 4}.items():
        monkeypatch.setattr(large_turtle, name, value)
    if not more:
        monkeypatch.delattr("vocab.rdf.reading.triples_of")
    assert outcome(TRICKY + more, cores) == expected
