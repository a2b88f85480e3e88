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
