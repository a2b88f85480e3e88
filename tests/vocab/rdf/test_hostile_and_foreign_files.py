import io
import json

import pytest

from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.rdf.reading import parse_error, read_rdf, stream_quads, triples_of
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Literal
from vocab.records.inputs import RecordReader

DEEP = b"<urn:a> <urn:p> " + b"<<( <urn:a> <urn:p> " * 30_000 + b"<urn:b>" + b" )>>" * 30_000 + b" .\n"
RDFXML = (
    '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
    "<r:Description><r:value>{}</r:value></r:Description>{}</r:RDF>"
)


class Trickle(io.BytesIO):
    def read(self, size=-1):
        return super().read(1)


def read(text, syntax=None, name="a"):
    return read_rdf(Source(name, text if isinstance(text, bytes) else text.encode()), syntax)


@pytest.mark.parametrize("syntax", [None, Syntax.TURTLE, Syntax.TRIG, Syntax.NTRIPLES, Syntax.NQUADS])
def test_deep_triple_terms_never_reach_the_parser(syntax):
    with pytest.raises(LimitError, match="line 1: triple terms are nested past the limit of 100"):
        read(DEEP, syntax)
    for data in (DEEP, io.BytesIO(DEEP), Trickle(DEEP)):
        with pytest.raises(SyntaxError) as caught:
            list(stream_quads(data, syntax or Syntax.TURTLE))
        assert "triple terms" in str(parse_error("a", caught.value))


def test_the_mark_of_a_triple_term_is_text_within_a_string():
    data = b'# <<(\n<urn:a> <urn:p> "a <<( b \\\\<<(" .'
    for each in (data, data.decode(), Trickle(data)):
        assert [o for *_, o in triples_of(stream_quads(each, Syntax.TURTLE))] == [Literal("a <<( b \\<<(")]


@pytest.mark.parametrize(
    "line", ["<< :a :p 1 >> :by :b .", ":a :p <<( :a :p 1 )>> .", ":a :p 1 {| :by :b |} ."]
)
def test_rdf_star_is_named_with_its_line(line):
    with pytest.raises(InputError, match=r"line 3: statements about statements \(RDF-star"):
        read(f'@prefix : <http://e.example/#> .\n:a :p "<<" .\n{line}')


@pytest.mark.parametrize("last", ["http://e.example/", "t0:x/"])
def test_a_long_chain_of_terms_never_reaches_the_parser(last):
    context = {f"t{n}": f"t{n + 1}:x/" for n in range(5000)} | {"t5000": last}
    with pytest.raises(LimitError, match="defines terms through each other"):
        read(json.dumps({"@context": context, "t0": "a"}))


def test_xml_has_the_same_limit_on_a_value_as_the_other_syntaxes():
    long = "x" * (12 << 20)
    assert [len(o.text) for *_, o in read(RDFXML.format(long, "")).graph] == [len(long)]
    with pytest.raises(LimitError, match="limit of 16 MiB"):
        read(RDFXML.format(long + long, ""))
    with pytest.raises(LimitError, match="256 levels"):
        read(RDFXML.format(long, "<a>" * 300 + "</a>" * 300))


@pytest.mark.parametrize(
    "value", [{"type": "literal", "@value": "Mill"}, {"@value": "Mill", "type": "literal"}]
)
def test_an_undefined_key_beside_a_value_costs_only_itself(value):
    parsed = read(json.dumps({"@context": {"t": "urn:t"}, "@id": "urn:a", "t": [value]}))
    assert list(parsed.graph) == [("urn:a", "urn:t", Literal("Mill"))]
    assert parsed.notes == ['a: keys that have no meaning beside @value were not read: "type".']


def test_an_alias_beside_a_value_is_kept():
    record = {"@context": {"type": "@type"}, "urn:t": {"type": "urn:d", "@value": "1"}}
    assert [o for *_, o in read(json.dumps(record)).graph] == [Literal("1", datatype="urn:d")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("@book{emma,\n  title = {Emma},\n  year = 1815,\n}", "a BibTeX bibliography. Export"),
        ("TY  - BOOK\nAU  - Austen, Jane\nER  - ", "a RIS bibliography"),
        ("=LDR  00000nam\n=245  10$aEmma", "MarcEdit"),
        ("%PDF-1.7\n\0", "a PDF document"),
        ('// exported\n{\n"a": 1,\n"b": 2,\n"c": 3}', "not valid JSON, because of its first line"),
        ('```json\n{"@context": {}}\n```', "not valid JSON, because of its first line"),
        (
            '<ead xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>',
            "EAD finding aid, not RDF. To read",
        ),
        ('<l:lido xmlns:l="http://www.lido-schema.org"/>', "LIDO"),
        ('{"name": "a", "resources": []}', "CKAN dataset"),
        ("<!DOCTYPE html><meta charset=utf-8><p itemscope>", "no JSON-LD in it, only Microdata"),
    ],
)
def test_another_format_is_named_with_the_next_step(text, expected):
    [finding] = [each for unit in RecordReader().read(Source("a", text.encode())) for each in unit.findings]
    assert expected in finding.message


def test_marc_is_never_called_turtle():
    with pytest.raises(InputError, match="this is a MARC file"):
        read(b"00044nam a2200037 a 4500245000600000\x1e10\x1faA\x1e\x1d")


def test_rdf_with_a_root_that_another_format_has_too_is_read():
    names = 'xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://www.w3.org/2002/07/owl#"'
    assert read(f'<Ontology {names} r:about="urn:a"/>').graph.subjects() == ["urn:a"]
