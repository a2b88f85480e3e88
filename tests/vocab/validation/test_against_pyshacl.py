"""Our findings beside those of plain pySHACL, which shares no code with us."""

import random
from collections import Counter

import pytest

from tests.helpers.profiles import EX, imported, pyshacl_results, turtle
from vocab.files import open_source
from vocab.formats.schemas import load_schema
from vocab.model.mapping import SEVERITIES
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, XSD
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal, is_iri
from vocab.validation.validator import Validator

PATHS = [
    *(":p", ":q") * 3,
    "( :p :q )",
    "[ sh:inversePath :p ]",
    "[ sh:alternativePath ( :p :q ) ]",
    "[ sh:zeroOrMorePath :p ]",
    "[ sh:oneOrMorePath [ sh:inversePath :q ] ]",
    "[ sh:zeroOrOnePath :q ]",
]
QUERIES = [
    "$this :p ?value FILTER isBlank(?value)",
    "FILTER NOT EXISTS { $this :q ?any } BIND ($this AS ?value)",
    "?value :p $this . ?value a :A",
    "$this :p ?value . ?value :q ?other FILTER (?other != $this)",
]
ON_VALUES = [
    "sh:class :A",
    "sh:datatype xsd:integer",
    "sh:nodeKind sh:BlankNodeOrLiteral",
    "sh:nodeKind sh:IRI",
    'sh:in ( 1 :a "x" )',
    "sh:hasValue :b",
    "sh:minExclusive 1",
    "sh:maxLength 1",
    'sh:pattern "[ax]$"',
    'sh:languageIn ( "en" )',
    "sh:disjoint :q",
    "sh:equals :p",
    "sh:closed true ; sh:ignoredProperties ( rdf:type :p )",
    *(f'sh:sparql [ sh:select "PREFIX : <{EX}> SELECT $this ?value {{ {each} }}" ]' for each in QUERIES),
]
ON_PROPERTIES = ["sh:minCount 1", "sh:minCount 2", "sh:maxCount 1", "sh:uniqueLang true"]
NODES = [":a", ":b", "_:x", "_:y", "_:z"]
VALUES = [*NODES, *NODES, "1", "2", '"x"', '"x"@en', '"yy"@en']


def random_rule(chance, depth, has_path=False):
    def inner():
        return f"[ {random_rule(chance, depth - 1)} ]"

    kinds = ["value"] + ["count"] * has_path
    kinds += ["not", "node", "and", "or", "xone", "property", "property", *["qualified"] * has_path] * bool(
        depth
    )
    match kind := chance.choice(kinds):
        case "value" | "count":
            return chance.choice(ON_VALUES if kind == "value" else ON_PROPERTIES)
        case "not" | "node":
            return f"sh:{kind} {inner()}"
        case "qualified":
            return f"sh:qualifiedValueShape {inner()} ; sh:qualified{chance.choice(['Min', 'Max'])}Count 1"
        case "property":
            return f"sh:property [ sh:path {chance.choice(PATHS)} ; {random_rule(chance, depth - 1, True)} ]"
    return f"sh:{kind} ( {inner()} {inner()} )"


def results(validator, data):
    found = (each for each in validator.validate(data).findings if each.rule != "empty")
    return Counter((each.node, each.component, each.value, SEVERITIES[each.severity]) for each in found)


@pytest.mark.parametrize("seed", range(60))
def test_random_shapes_give_the_same_results_on_blank_nodes_queries_and_logic(seed):
    chance = random.Random(seed)
    shapes = " ".join(
        f":S{n} sh:targetClass :{name} ; {random_rule(chance, 3)} ." for n, name in enumerate("ABAB")
    )
    statements = [f"{node} a :{chance.choice('AB')} ." for node in NODES]
    statements += [
        f"{chance.choice(NODES)} :{chance.choice('pq')} {chance.choice(VALUES)} ." for _ in range(12)
    ]
    data, document = turtle(" ".join(statements)), imported(shapes)
    expected = Counter(pyshacl_results(data, turtle(shapes)))
    for engine in ("fast", "pyshacl"):
        assert results(Validator(document, engine=engine), data) == expected, (engine, shapes, statements)


def broken(graph, chance):
    """A copy with a tenth of its statements dropped, doubled or given a value of another kind."""
    copy = Graph()
    for node, predicate, value in graph:
        other = chance.choice([Literal("oops"), EX + "oops", Literal("7", datatype=XSD.integer)])
        changes = (
            [[], [other], [value, other]] if predicate not in (RDF.type, RDF.first, RDF.rest) else [[value]]
        )
        values = chance.choice(changes) if chance.random() < 0.1 else [value]
        copy.update((node, predicate, each) for each in values)
    return copy


def made_up(shapes, chance):
    """For a profile that comes with no example: a thing of each target class, with some of its fields."""
    targets = {EX + str(n): shape for n, shape in enumerate(shapes.subjects(SH.targetClass))}
    graph = Graph((node, RDF.type, shapes.value(shape, SH.targetClass)) for node, shape in targets.items())
    for node, shape in targets.items():
        for path in (shapes.value(rule, SH.path) for rule in shapes.objects(shape, SH.property)):
            if is_iri(path) and chance.random() < 0.7:
                graph.add(
                    node, path, chance.choice([*targets, *[Literal("text"), Literal("text", "en")] * 5])
                )
    return graph


@pytest.mark.parametrize("name", ["dcat-us-3", "geodcat-ap-2", "mobilitydcat-ap", "science-on-schema"])
def test_a_national_profile_gives_the_same_results_on_examples_and_broken_copies(corpus, name):
    folder, chance = corpus.parent / "samples" / "shacl" / name, random.Random(name)
    if not folder.is_dir():
        pytest.skip("There are no samples beside the corpus.")
    shapes, validator = (
        read_rdf(open_source(folder / "shapes.ttl")).graph,
        Validator(load_schema(folder / "shapes.ttl").document),
    )
    examples = [read_rdf(open_source(path)).graph for path in sorted(folder.glob("examples/*.ttl"))]
    examples, total = examples or [made_up(shapes, chance)], 0
    for data in (*examples, *(broken(each, chance) for each in examples)):
        expected = Counter(pyshacl_results(data, shapes))
        ours = results(validator, data)
        assert (ours - expected, expected - ours) == ({}, {})
        total += expected.total()
    assert total
