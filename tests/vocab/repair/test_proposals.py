from types import SimpleNamespace

import pytest

from tests.helpers.profiles import EX, profile, usage
from tests.helpers.repairs import proposed
from tests.helpers.table_files import delimited
from vocab.model import Scheme, Text, Value
from vocab.rdf.terms import Literal
from vocab.repair.repairer import Repairer
from vocab.validation.validator import Validator


@pytest.mark.parametrize(
    ("field", "values", "expected"),
    [
        ("Type", ["Bok", "Zebra"], [("Bok", "Book", True)]),
        ("Language", ["Englsh"], [("Englsh", "en", True)]),
        ("Language", ["en_US"], [("en_US", "en", False)]),
        ("Kind", ["Datset"], [("Datset", "http://purl.org/dc/dcmitype/Dataset", True)]),
        ("Subject", ["smith j", "Smith, J."], [("smith j", "Smith, J.", True)]),
        ("Subject", ["Li, Wei", "Li, Wei", "Wei, Li"], [("Wei, Li", "Li, Wei", False)]),
        ("Subject", ["C", "C++", "C#", "1.5 m", "15 m", "1-5 m"], []),
        ("Subject", ["a; b", "c;d"], [(";", "split", True)]),
        ("Subject", ["a; b", "name=x; id=y"], [("a; b", "a || b", True)]),
        ("Language", ["English, German"], [(",", "split", True)]),
        ("Language", ["en; Germn"], [(";", "split", True), ("Germn", "de", True)]),
        ("Title", ["War; peace"], []),
        ("Subject", ["N/A"], [("N/A", "", True)]),
        ("Title", ["unknown"], [("unknown", "", False)]),
        ("Type", ["unknown"], []),
        ("Type", ["", "Map"], [("", "Book", False)]),
        ("Subject", ["", "a"], []),
        ("Issued", ["01/02/2024", "12/31/2024"], [("", "month first", True)]),
        ("Issued", ["01/02/2024"], [("", "day first", False), ("", "month first", False)]),
        (
            "Issued",
            ["1/2/2024", "13/2/2024", "2/13/2024"],
            [("", "day first", False), ("", "month first", False)],
        ),
        ("Issued", ["01/02/24", "13/02/2024"], []),
        ("Title", ["Emma", "emma", "Sanditon"], [("Emma", "remove duplicates", False)]),
        ("Number", ["A-1", "a-1", "A 1"], [("A-1", "remove duplicates", False)]),
    ],
)
def test_proposals_for_a_column(field, values, expected):
    table = delimited([["id", field], *([f"r{number}", each] for number, each in enumerate(values))])
    assert proposed(table) == [(field, *each) for each in expected]


def test_chapters_that_share_an_isbn_and_editions_that_share_a_title_are_no_duplicates():
    assert proposed("Title,ISBN,Issued\nOne,080442957X,\nTwo,080442957X,\nEmma,,1815\nEmma,,1996\n") == []


def test_a_graph_gets_the_same_proposals_also_for_what_it_nests():
    records = ':a dcterms:title "A" ; dcterms:type "Bok" ; dcterms:creator [ foaf:status "ded" ] .'
    assert proposed(records, "a.ttl") == [("Type", "Bok", "Book", True), ("Status", "ded", "dead", True)]


def test_a_label_in_a_scheme_that_is_looked_up_is_proposed_as_its_code():
    places = Scheme(iri=EX + "places", label=Text.of("Places"), indexed_values=9000, borrowed=True)
    oslo = Value(iri=EX + "oslo", label=Text.of("Oslo"), codes=(Literal("P1"),), schemes=(places.iri,))
    lookup = SimpleNamespace(name="a registry", values_named=lambda scheme, names: [oslo])
    document = profile(places, usage("place", schemes=(places.iri,)))
    by = Repairer(document, validator=Validator(document, lookup=lookup))

    assert proposed("place\noslo\nP1\n", by=by) == [("Place", "oslo", "P1", True)]
