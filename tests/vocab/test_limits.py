import json

import pytest

from tests.helpers.profiles import BOOK, EX, profile, turtle, usage
from vocab.errors import LimitError
from vocab.files import Source
from vocab.formats.shacl import read_shacl
from vocab.limits import Limits
from vocab.model import Class, Shape
from vocab.rdf.reading import read_rdf
from vocab.shacl.standalone import compile_shacl
from vocab.validation.validator import Validator


@pytest.mark.parametrize(
    ("inner", "start"),
    [
        ({"a": "b", "b": "c"}, None),
        ({"c": "d", "b": "c", "a": "b"}, "a"),
        ({"a": "bcd", "b": "c", "c": "d"}, None),
        ({"a": "b", "b": "a"}, None),
        ({"a": "b", "b": "c", "c": "d", "d": "a"}, "a"),
    ],
)
def test_a_thing_lies_as_deep_as_the_shortest_way_to_it(inner, start):
    assert Limits(nesting=3).too_deep(inner) == start


def test_descriptions_nest_to_the_limit_and_a_long_list_is_not_deep():
    assert len(turtle(":a :p " + "[ :p " * 100 + "1" + " ]" * 100 + " .")) == 101
    assert len(turtle(":a :p (" + " 1" * 500 + ") .")) == 1001
    with pytest.raises(
        LimitError, match=f"test.ttl, in {EX}a: descriptions are nested past the limit of 100"
    ):
        turtle(":a :p " + "[ :p " * 101 + "1" + " ]" * 101 + " .")


def test_a_flat_syntax_hides_no_nesting():
    chain = {f"_:b{n}": {EX + "p": [{"type": "bnode", "value": f"_:b{n + 1}"}]} for n in range(200)}
    with pytest.raises(LimitError, match="nested past the limit"):
        read_rdf(Source("a.json", json.dumps(chain).encode()))


@pytest.mark.parametrize("link", ["sh:node :s{}", "sh:not :s{}", "sh:property [ sh:path :p; sh:node :s{} ]"])
def test_a_chain_of_shacl_shapes_is_refused(link):
    chain = "".join(f":s{n} a sh:NodeShape; {link.format(n + 1)} . " for n in range(120))
    document = read_shacl(turtle(":s0 sh:targetClass :T; rdfs:label 'Top' . " + chain), "shapes.ttl", [])
    with pytest.raises(LimitError, match='"Top": shapes are nested past the limit'):
        Validator(document)


def test_a_chain_of_our_own_shapes_is_refused():
    shapes = [Shape(iri=f"{EX}s{n}", profile=EX + "profile") for n in range(120)]
    holders = [BOOK, *(shape.iri for shape in shapes)]
    usages = [usage("p", at, value_shapes=(to.iri,)) for at, to in zip(holders, shapes, strict=False)]
    with pytest.raises(LimitError, match="shapes are nested past the limit"):
        compile_shacl(profile(*shapes, *usages))


def test_a_chain_of_subclasses_is_refused():
    classes = [Class(iri=f"{EX}c{n + 1}", parents=(f"{EX}c{n}",)) for n in range(120)]
    with pytest.raises(LimitError, match=f"{EX}c0: the hierarchy below it is past the limit"):
        Validator(profile(*classes, target_classes=(EX + "c0",)))
