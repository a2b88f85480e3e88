import pytest

from tests.helpers.contexts import graph as parsed
from tests.helpers.library import EX, record
from vocab.forms.changes import difference, merge
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF
from vocab.rdf.terms import Literal
from vocab.rdf.writing import write_rdf


def edited(**values):
    """The record with other blank node labels, as after a save by another program."""
    graph = Graph()
    graph.new_blank()
    graph.merge(record())
    for name, text in values.items():
        spot = (graph.value(EX.moby, DCTERMS.creator), FOAF.name) if name == "author" else (EX.moby, EX[name])
        graph.remove(*spot)
        graph.add(*spot, Literal(text))
    return graph


def test_new_blank_node_labels_are_no_difference():
    assert difference(record(), edited(shelf="C 1")) == (
        Graph([(EX.moby, EX.shelf, Literal("B 12"))]),
        Graph([(EX.moby, EX.shelf, Literal("C 1"))]),
    )


def test_changes_to_different_fields_are_both_kept():
    graph, overruled = merge(record(), edited(author="H. M."), edited(shelf="C 1"))
    assert (write_rdf(graph), overruled) == (write_rdf(edited(author="H. M.", shelf="C 1")), Graph())


def test_where_both_changed_a_field_mine_stands_and_theirs_is_reported():
    graph, overruled = merge(record(), edited(shelf="mine", pages="1"), edited(shelf="theirs", pages="1"))
    assert write_rdf(graph) == write_rdf(edited(shelf="mine", pages="1"))
    assert list(overruled) == [(EX.moby, EX.shelf, Literal("theirs"))]


def dataset(*distributions):
    return parsed(f"ex:set dcat:distribution {', '.join(distributions)} .") if distributions else Graph()


def distribution(name, *more):
    return f'[ a dcat:Distribution ; dcat:accessURL ex:{name} ; dcterms:title "{name}" ; {" ; ".join(more)} ]'


A, B, C, D = map(distribution, "abcd")
SMALL, LARGE, OPEN = "dcat:byteSize 1", "dcat:byteSize 9", "dcterms:license ex:open"


@pytest.mark.parametrize(
    ("mine", "theirs", "merged", "overruled"),
    [
        (
            [distribution("a", SMALL), B],
            [distribution("b", LARGE), A],
            [distribution("a", SMALL), distribution("b", LARGE)],
            [],
        ),
        (
            [distribution("a", SMALL), B],
            [distribution("a", OPEN), B],
            [distribution("a", SMALL, OPEN), B],
            [],
        ),
        (
            [distribution("a", SMALL), B],
            [distribution("a", LARGE), B],
            [distribution("a", SMALL), B],
            [f"[ {LARGE} ]"],
        ),
        ([A, B, C], [A, B, D], [A, B, C, D], []),
        ([A, B, C], [C, A, B], [A, B, C], []),
        ([A], [B], [], []),
        ([B, C], [distribution("a", OPEN), B], [B, C], [distribution("a", OPEN)]),
        ([distribution("a", OPEN), B], [B], [distribution("a", OPEN), B], []),
    ],
    ids=[
        "one each",
        "other fields",
        "same field",
        "both add",
        "both add the same",
        "both remove",
        "I replace what they edit",
        "they remove what I edit",
    ],
)
def test_nested_descriptions_are_merged_one_by_one(mine, theirs, merged, overruled):
    result = merge(dataset(A, B), dataset(*mine), dataset(*theirs))
    assert list(map(write_rdf, result)) == [write_rdf(dataset(*each)) for each in (merged, overruled)]


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "merged", "overruled"),
    [
        (
            "[ ex:n 1 ], [ ex:n 2 ]",
            "[ ex:n 3 ], [ ex:n 2 ]",
            "[ ex:n 1 ], [ ex:n 4 ]",
            "[ ex:n 3 ], [ ex:n 4 ]",
            "",
        ),
        ("[ ex:n 1 ]", "[ ex:n 2 ]", "[ ex:n 3 ]", "[ ex:n 2 ]", "[ ex:n 3 ]"),
        ("(1)", "(1 2)", "(1 3)", "(1 2)", "(1 3)"),
        (
            "1",
            "1, ex:a . ex:a ex:n 1",
            "1, ex:b . ex:b ex:n 2",
            "1, ex:a, ex:b . ex:a ex:n 1 . ex:b ex:n 2",
            "",
        ),
        (
            "1, ex:a . ex:a ex:n 1; ex:m 1",
            "1, ex:a . ex:a ex:n 2; ex:m 1",
            "1",
            "1, ex:a . ex:a ex:n 2; ex:m 1",
            "",
        ),
        ("1", "2", "1 . [] ex:n [ ex:n 5 ]", "2 . [] ex:n [ ex:n 5 ]", ""),
    ],
    ids=["one field each", "one author", "list", "named", "named and removed", "unattached"],
)
def test_other_forms_of_nesting(base, mine, theirs, merged, overruled):
    graphs = [parsed(each and f"ex:s ex:p {each} .") for each in (base, mine, theirs, merged, overruled)]
    assert list(map(write_rdf, merge(*graphs[:3]))) == list(map(write_rdf, graphs[3:]))
