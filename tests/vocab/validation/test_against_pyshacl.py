"""Our findings beside those of plain pySHACL, which shares no code with us."""

import random
from collections import Counter

import pytest

from tests.helpers.profiles import EX, imported, pyshacl_results, turtle
from vocab.validation.data import DataGraph
from vocab.validation.engine import Engine, EngineName
from vocab.validation.targets import Targets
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
    graph, data = turtle(shapes), DataGraph(turtle(" ".join(statements)))
    expected = Counter(pyshacl_results(data.records, graph))
    for name in EngineName:
        results = Engine(graph, name).run(data, dict.fromkeys(Targets(graph).find(data)))
        assert (
            Counter((each.focus, each.component, each.value, each.severity) for each in results) == expected
        )
    # An import may restate a rule, which changes the component.
    findings = Validator(imported(shapes)).validate(data.records).findings
    assert {(each.node, each.value) for each in findings} == {(node, value) for node, _, value, _ in expected}
