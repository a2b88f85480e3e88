from dataclasses import replace

import pytest

from tests.helpers.books import books, usage
from tests.helpers.strategies import EX
from vocab.comparison import compare
from vocab.model import Document, Scheme, Severity, Value
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH
from vocab.shacl.standalone import StandaloneCompiler
from vocab.validation.validator import Validator

LIST = Scheme(iri=EX.licences, borrowed=True)
FREE = Value(iri=EX.free, schemes=(LIST.iri,), borrowed=True)
ASKING = usage(classes=(EX.Licence,))


def profile(*usages) -> Document:
    document = books(*usages)
    document.put(LIST, FREE)
    return document


def rules(document, value, **options):
    graph = Graph([(EX.book, RDF.type, EX.Book), (EX.book, ASKING.element, value)])
    return [each.rule for each in Validator(document, **options).validate(graph, resource=EX.book).findings]


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_only_a_fields_own_list_gives_its_class(engine):
    listed = profile(replace(ASKING, schemes=(LIST.iri,)))
    assert rules(listed, EX.free, engine=engine) == []
    assert rules(listed, EX.other, engine=engine) == ["scheme"]
    assert rules(profile(ASKING, usage(EX.maker, schemes=(LIST.iri,))), EX.free, engine=engine) == ["class"]


def test_a_list_in_a_further_rule_does_too_in_exports_and_comparisons():
    advice = replace(usage(schemes=(LIST.iri,), severity=Severity.INFO, is_further_rule=True), iri=EX.advice)
    advised = profile(ASKING, advice)
    assert rules(advised, EX.free) == []
    assert rules(advised, EX.other) == ["class", "scheme"]
    shapes = StandaloneCompiler(advised).graph
    choices = shapes.members(shapes.value(f"{ASKING.iri}/_class", SH["or"]))
    assert [shapes.members(shapes.value(each, SH["in"])) for each in choices] == [[], [EX.free]]
    assert any(row.risk for rows in compare(advised, profile(ASKING)).by_section().values() for row in rows)


def test_a_list_that_is_looked_up_does_too():
    class Lookup:
        name = "a registry"

        def values_named(self, scheme, names):
            return [FREE] if FREE.iri in names else []

    document = books(replace(ASKING, schemes=(LIST.iri,)))
    document.put(replace(LIST, indexed_values=1, index_digest="0"))
    assert [rules(document, each, lookup=Lookup()) for each in (EX.free, EX.other)] == [[], ["scheme"]]
