from dataclasses import replace
from itertools import product

import pytest

from vocab.errors import InputError
from vocab.files import Source
from vocab.limits import DEFAULT_LIMITS
from vocab.rdf import large_turtle
from vocab.rdf.reading import read_rdf
from vocab.rdf.writing import canonical_triples

TRICKY = r'''@prefix : <urn:x:> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:a :p "", " .\n", "a \"b\" \\ \t\r\b\f\u0000\u007F\uFFFF\U0001F600 \u2028", """two
lines""", "x"@en-GB, "y"@ar--rtl, 007, "1"^^xsd:string, "\"^^<urn:x>", "<<(", <relative>, <urn:é%20> ;
    :q [ :p _:b ], ( 1 _:b ) .
_:b :p :a, :a .'''


NUMBERS = ["".join(each) for size in range(1, 6) for each in product("-.0eE", repeat=size)]


def outcome(text, cores=1, most=DEFAULT_LIMITS.triples):
    source, limits = (
        Source("a.ttl", text.encode(), "https://example.org/"),
        replace(DEFAULT_LIMITS, triples=most),
    )
    try:
        parsed = read_rdf(source, limits=limits, cores=cores)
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


@pytest.mark.parametrize(
    "statements",
    [
        ':a :p "a , b" . :b :p "a , b", "c\\" , \\\\", " ;\\n\\t"@en, <urn:,>, "" ; a :C, :D ; :q "a" .',
        ":a :p 1, 1, 2 ; :q 1 ; :p 3, 2 . :b :p 1 . :a :r 1 . :b :q 2 . :a :q 2 .",
        ":a :p 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 . :b :p 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 . :a :p 11 .",
        " ".join(
            f':{kind} :p "{text}"^^xsd:{kind} .'
            for kind in ("integer", "decimal", "double", "boolean", "float")
            for text in (*NUMBERS, "", "+1", "+1.0", "+1e+1", "1 ", "true", "false", "TRUE", "INF", "a")
        ),
    ],
    ids=["separators", "repeats", "many values", "numbers"],
)
def test_grouping_keeps_every_statement_and_their_order(monkeypatch, statements):
    source = Source("a.ttl", f"{TRICKY.splitlines()[0]} {statements}".encode())
    expected = list(read_rdf(source).graph)
    monkeypatch.setattr(large_turtle, "LARGE", 0)
    monkeypatch.delattr("vocab.rdf.reading.triples_of")
    assert list(read_rdf(source).graph) == expected


def test_a_large_file_has_the_same_limit_on_statements(monkeypatch):
    text = "<urn:a> <urn:p> 1, 2, 3 ."
    expected = [outcome(text, most=most) for most in (2, 3)]
    assert "limit of 2 statements" in expected[0]
    monkeypatch.setattr(large_turtle, "LARGE", 0)
    monkeypatch.delattr("vocab.rdf.reading.triples_of")
    assert [outcome(text, most=most) for most in (2, 3)] == expected
