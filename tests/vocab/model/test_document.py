from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers.strategies import EX, VOCABULARY, edits, profiles
from vocab.model import Change, Class, Document, Element, Scheme, Text, Usage, Value
from vocab.model.embedded_terms import borrow, excerpt
from vocab.model.minting import mint, new_document
from vocab.rdf.terms import Literal


@given(st.data(), profiles())
def test_the_inverse_of_a_change_takes_it_back(data, document):
    document.extra.add(EX.a, EX.says, Literal("kept"))
    before, edited = document.copy(), data.draw(edits(document))
    statements = ((EX.a, EX.says, Literal("kept")), (EX.b, EX.says, Literal("new")))
    undo = document.apply(Change(tuple(edited), tuple(document), statements[1:], statements))
    assert (set(document), list(document.extra)) == (set(edited), [statements[1]])
    document.apply(undo)
    assert (set(document), document.extra) == (set(before), before.extra)


def test_a_copy_is_out_of_reach_of_later_changes():
    document = Document(EX.document, items=VOCABULARY)
    twin = document.copy()
    document.apply(Change(remove=VOCABULARY, add_statements=((EX.a, EX.b, EX.c),)))
    assert (set(twin), len(twin.extra)) == (set(VOCABULARY), 0)


def test_one_iri_can_be_of_two_kinds():
    document = Document(EX.document, items=[Class(iri=EX.Text), Value(iri=EX.Text)])
    assert [item.kind for item in document.find(EX.Text)] == ["class", "value"]


def test_usages_come_in_stated_order_and_then_by_iri():
    orders = {"urn:c": None, "urn:b": Decimal(10), "urn:a": None, "urn:d": Decimal("9.5")}
    document = Document(EX.document, items=[Usage(iri=i, shape=EX.s, order=o) for i, o in orders.items()])
    assert [usage.iri for usage in document.usages_of(EX.s)] == ["urn:d", "urn:b", "urn:a", "urn:c"]


def test_a_usage_falls_back_on_its_element():
    label = Text.of("Title", "en").with_text("Titel", "de")
    element = Element(iri=EX.title, label=label, schemes=(EX.colours,))
    document, usage = Document(EX.document, items=[element]), Usage(iri=EX.u, element=EX.title)
    assert document.label(usage, ["de-AT"]) == "Titel"
    assert document.label(replace(usage, label=Text.of("Name"))) == "Name"
    assert [scheme.iri for scheme in document.schemes_for(usage)] == [EX.colours]
    assert [scheme.iri for scheme in document.schemes_for(replace(usage, schemes=(EX.digits,)))] == [
        EX.digits
    ]


@pytest.mark.parametrize(
    ("named", "expected"),
    [
        (EX.title, {EX.title, EX.subtitle}),
        (EX.Novel, {EX.Novel, EX.Book}),
        (EX.warmColours, {EX.warmColours, EX["colour/red"], EX.colours, EX["colour/blue"]}),
    ],
)
def test_an_excerpt_has_what_its_items_need(named, expected):
    assert {item.iri for item in excerpt(Document(EX.document, items=VOCABULARY), [named])} == expected


def test_borrowing_displaces_neither_own_items_nor_fuller_copies():
    own, fuller = Element(iri=EX.title), Element(iri=EX.maker, label=Text.of("Maker"), borrowed=True)
    document = Document(EX.mine, items=[own, fuller])
    document.apply(borrow(document, Document(EX.document, items=VOCABULARY)))
    assert (document.get(Element, EX.title), document.get(Element, EX.maker)) == (own, fuller)
    assert document.get(Scheme, EX.colours).borrowed


@pytest.mark.parametrize(
    ("hint", "case", "name"),
    [
        ("Date créée", "kebab", "date-creee"),
        ("2nd author", "camel", "item2ndAuthor"),
        ("题名", "pascal", "题名"),
        ("?!", "kebab", "item"),
    ],
)
def test_minted_iris_take_a_hint_from_the_label(hint, case, name):
    assert mint((), str(EX), hint, case=case) == EX[name]


def test_two_documents_of_an_agency_mint_apart():
    assert len({new_document(EX.agency, Text.of("Us")).iri for _ in range(2)}) == 2
