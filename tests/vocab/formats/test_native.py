from dataclasses import fields, replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.native import FORMAT_OF_TERM, to_graph
from vocab.formats.schemas import read_schema, write_schema
from vocab.model import KINDS, CrossFieldRule, Document, NodeKind, Obligation, Severity, Text, Usage, mapping
from vocab.model.mapping import FIELDS, Multiplicity, field_for
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SCART, SH, XSD
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Literal, is_blank, sort_key

SYNTAXES = {Syntax.TURTLE: "a.ttl", Syntax.RDFXML: "a.rdf", Syntax.JSONLD: "a.jsonld"}

iris = st.sampled_from(
    [
        "https://example.org/a",
        "https://example.org/a#b",
        "urn:x:c",
        "https://example.org/é/1?x=1&y=2",
        XSD.date,
    ]
)
# XML 1.0 cannot hold other control characters.
texts = st.text(st.sampled_from(" \t\n\r\"'\\<>&;]#@^aZ0é字😀\u2028"), max_size=6)
awkward = st.sampled_from(
    [
        Literal("007", datatype=XSD.integer),
        Literal("+1.50", datatype=XSD.decimal),
        Literal("1.23456789012345678E2", datatype=XSD.double),
        Literal("TRUE", datatype=XSD.boolean),
        Literal("1", datatype=XSD.boolean),
        Literal("2024-03-31+02:00", datatype=XSD.date),
        Literal("not a number", datatype=XSD.integer),
        Literal("<b>unclosed", datatype=RDF.XMLLiteral),
    ]
)
tagged = st.builds(Literal, texts, st.sampled_from(["", "en", "en-GB", "zh-Hant"]), st.just(""))
literals = tagged | awkward | st.builds(Literal, texts, st.just(""), st.just("urn:x:type"))
VALUES = {
    mapping.IRI: iris,
    mapping.TERM: iris | literals,
    mapping.LITERAL: literals,
    mapping.STRING: texts,
    mapping.FLAG: st.just(True),
    mapping.COUNT: st.integers(0, 1000),
    mapping.ORDER: st.decimals(-100, 100, places=2),
}
CHOICES = {"obligation": Obligation, "severity": Severity, "node_kind": NodeKind, "classless_kind": NodeKind}


def field_values(field):
    one = st.sampled_from(CHOICES[field.name]) if field.name in CHOICES else VALUES[field.codec]
    return {
        Multiplicity.ONE: one,
        Multiplicity.TEXT: st.lists(tagged, max_size=3).map(Text),
        Multiplicity.RULES: st.lists(
            st.builds(CrossFieldRule.of, st.sets(iris, min_size=1), st.sets(one, max_size=2), texts),
            max_size=2,
        ).map(CrossFieldRule.as_set),
        Multiplicity.LIST: st.lists(one, max_size=3).map(tuple),
        Multiplicity.SET: st.sets(one, max_size=3).map(
            lambda members: tuple(sorted(members, key=lambda each: sort_key(field.codec.write(each))))
        ),
    }[field.form]


@st.composite
def documents(draw):
    document = Document("https://example.org/document", draw(st.none() | iris))
    for number, kind in enumerate(draw(st.lists(st.sampled_from(list(FIELDS)), min_size=1, max_size=4))):
        stated = draw(st.lists(st.sampled_from(FIELDS[kind]), max_size=6))
        values = {field.name: draw(field_values(field)) for field in stated}
        document.put(kind(iri=f"https://example.org/item/{number}", **values))
    nodes = st.sampled_from(["https://example.org/item/0", "urn:x:stranger", "_:a", "_:b", "_:c"])
    predicates = st.sampled_from(["https://example.org/unknown#p", SH["not"], RDF.first, RDF.rest])
    unknown = st.tuples(nodes, predicates, nodes | literals | st.just(RDF.nil))
    document.extra.update(draw(st.lists(unknown, max_size=6)))
    return document


def unlabelled(graph):
    """The statements, with each blank node replaced by what surrounds it."""
    names = {node: "" for triple in graph for node in triple if is_blank(node)}
    for _ in range(3):
        names = {
            node: hash(
                tuple(
                    sorted(
                        repr([each == node or names.get(each, each) for each in triple])
                        for triple in graph
                        if node in triple
                    )
                )
            )
            for node in names
        }
    return sorted(repr([names.get(each, each) for each in triple]) for triple in graph)


def reopened(data, name="a.ttl"):
    return read_schema(Source(name, data, "https://example.org/base")).document


@pytest.mark.parametrize("syntax", SYNTAXES)
@settings(max_examples=100)
@given(document=documents())
def test_items_literals_and_unknown_statements_survive_a_round_trip(syntax, document):
    data = write_schema(document, syntax)
    again = reopened(data, SYNTAXES[syntax])
    assert (again.iri, again.agency, set(again)) == (document.iri, document.agency, set(document))
    assert unlabelled(again.extra) == unlabelled(document.extra)
    assert write_schema(again, syntax) == data


@given(documents())
def test_the_bytes_depend_on_neither_order_nor_blank_node_labels(document):
    relabelled = Graph()
    relabelled.merge(reversed(list(document.extra)))
    twin = Document(document.iri, document.agency, reversed(list(document)), relabelled)
    assert write_schema(twin) == write_schema(document)


@pytest.mark.parametrize("kind", KINDS.values())
def test_every_field_has_a_term_of_its_own(kind):
    assert {field.name for field in FIELDS[kind]} == {field.name for field in fields(kind)} - {"iri"}
    assert all(field_for(kind, field.predicate) == field.name for field in FIELDS[kind])


def test_one_edit_changes_one_line():
    usages = [Usage(iri=f"urn:x:{n}", max_occurs=1, order=Decimal(n)) for n in range(5)]
    before = write_schema(Document("urn:x:d", None, usages)).splitlines()
    usages[2] = replace(usages[2], max_occurs=2)
    after = write_schema(Document("urn:x:d", None, usages)).splitlines()
    assert sum(a != b for a, b in zip(before, after, strict=True)) == 1


HEAD = f"""@prefix sh: <{SH}> . @prefix reg: <http://www.ukoln.ac.uk/metadata/education/regproj/reg/> .
<urn:x:d> a <urn:scart:SchemaDocument> ."""


@pytest.mark.parametrize(
    ("statement", "field", "value"),
    [
        ('sh:maxCount "many"', "max_occurs", None),
        ("sh:maxCount 1, 2", "max_occurs", 1),
        ("sh:nodeKind sh:Unheard", "node_kind", None),
        ("sh:in ( [] 1 )", "allowed_values", ()),
    ],
)
def test_what_a_field_cannot_hold_is_kept_as_a_statement(statement, field, value):
    document = reopened(f"{HEAD} <urn:x:u> a reg:ElementUsage ; {statement} .".encode())
    assert getattr(document.get(Usage, "urn:x:u"), field) == value
    assert document.extra.properties("urn:x:u")
    assert len(to_graph(reopened(write_schema(document)))) == len(to_graph(document))


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("<urn:x:d> <urn:scart:formatVersion> 3 .", "format 3.*Upgrade SCART"),
        ("<urn:x:e> a <urn:scart:SchemaDocument> .", "holds 2"),
    ],
)
def test_a_file_that_cannot_be_read_in_full_is_refused(more, cause):
    with pytest.raises(InputError, match=cause):
        reopened(f"{HEAD} {more}".encode())


@pytest.mark.parametrize("term", FORMAT_OF_TERM)
def test_a_document_is_written_in_a_later_format_only_while_it_uses_a_term_of_it(term):
    def version(document):
        return to_graph(reopened(write_schema(document))).value(document.iri, SCART.formatVersion).text

    document = Document("urn:x:d")
    document.extra.add("urn:x:a", term, "urn:x:b")
    assert version(document) == str(FORMAT_OF_TERM[term])
    document.extra.remove("urn:x:a", term)
    assert version(document) == "1"
