from dataclasses import replace
from decimal import Decimal

import pytest

from tests.helpers.books import BOOK, PERSON, books, person, usage
from tests.helpers.strategies import EX, NUMBERS
from vocab.comparison import Risk, compare
from vocab.model import Document, NodeKind, Obligation, Profile, Severity, Shape, Text, Usage, Value
from vocab.rdf.namespaces import DC, DCTERMS, RDFS, XSD
from vocab.rdf.terms import Literal

SAFE, MAY_BREAK, BREAKS = Risk
MANDATORY = {"obligation": Obligation.MANDATORY}
RECOMMENDED = {"obligation": Obligation.RECOMMENDED}
ONE, FIVE, _ = NUMBERS
RED, BLUE = Literal("red"), Literal("blue")


def found(old, new):
    return [(each.label, each.change, each.risk) for each in compare(old, new).changes]


@pytest.mark.parametrize(
    ("old", "new", "words", "risk", "back"),
    [
        ({}, MANDATORY, "optional, now mandatory", BREAKS, SAFE),
        ({}, RECOMMENDED, "optional, now recommended", SAFE, SAFE),
        (MANDATORY, {"min_occurs": 2}, "mandatory, now mandatory with at least 2 values", BREAKS, SAFE),
        ({}, {"max_occurs": 1}, "repeatable, now at most 1 value", BREAKS, SAFE),
        (
            {},
            {"max_occurs": 1, "severity": Severity.WARNING},
            "repeatable, now at most 1 value (or else a warning)",
            SAFE,
            SAFE,
        ),
        (
            {**MANDATORY, "severity": Severity.WARNING},
            MANDATORY,
            "a fault was a warning, now an error",
            BREAKS,
            SAFE,
        ),
        ({}, {"node_kind": NodeKind.IRI}, "any kind of value, now a link (IRI)", BREAKS, SAFE),
        (
            {"datatypes": (XSD.date, XSD.gYear)},
            {"datatypes": (XSD.date,)},
            "a date or a year, now a date",
            BREAKS,
            SAFE,
        ),
        ({"datatypes": (RDFS.Literal,)}, {"datatypes": (XSD.date,)}, "text, now a date", BREAKS, SAFE),
        (
            {"classes": (EX.Book,)},
            {"classes": (EX.Novel,)},
            "of the class Book, now of the class Novel",
            BREAKS,
            SAFE,
        ),
        (
            {"schemes": (EX.colours,)},
            {"schemes": (EX.warmColours,)},
            'from Colours, now from Warm colours; no longer allows "blue"',
            BREAKS,
            SAFE,
        ),
        ({}, {"schemes": (EX.onlyALink,)}, "from no particular scheme, now from Only A link", SAFE, SAFE),
        (
            {"allowed_values": (RED, BLUE)},
            {"allowed_values": (RED,)},
            'no longer allows "blue"',
            BREAKS,
            SAFE,
        ),
        (
            {"languages": ("en",)},
            {"languages": ("en-GB",)},
            "in the language en, now in the language en-GB",
            BREAKS,
            SAFE,
        ),
        ({"pattern": "a+"}, {"pattern": "a*"}, 'matching "a+", now matching "a*"', MAY_BREAK, MAY_BREAK),
        (
            {"max_length": 9},
            {"max_length": 8},
            "at most 9 characters, now at most 8 characters",
            BREAKS,
            SAFE,
        ),
        ({"min_inclusive": ONE}, {"min_exclusive": ONE}, "at least 1, now above 1", BREAKS, SAFE),
        ({"max_inclusive": FIVE}, {"max_inclusive": ONE}, "up to 5, now up to 1", BREAKS, SAFE),
        (
            MANDATORY,
            {**MANDATORY, "accepts_refinements": True},
            "may now also be given as Subtitle",
            SAFE,
            BREAKS,
        ),
        (
            {"max_occurs": 1},
            {"max_occurs": 1, "alternatives": (EX.maker,)},
            "may now also be given as Maker",
            BREAKS,
            SAFE,
        ),
        ({}, {"comment": Text.of("As printed.")}, 'comment added: "As printed."', SAFE, SAFE),
    ],
)
def test_a_changed_rule_is_worded_and_judged_both_ways(old, new, words, risk, back):
    old, new = books(usage(**old)), books(usage(**new))
    assert found(old, new) == [("Title", words, risk)]
    assert [each.risk for each in compare(new, old).changes] == [back]


def test_the_json_and_the_message():
    result = compare(books(usage()), books(usage(**MANDATORY))).as_json()
    assert result["breaking"] is True
    assert {key: result["changes"][0][key] for key in ("element", "breaking", "message")} == {
        "element": EX.title,
        "breaking": True,
        "message": "Title: optional, now mandatory. Breaks records that lack it.",
    }


@pytest.mark.parametrize(
    ("old", "new", "refused"),
    [
        ({}, {"node_kind": NodeKind.BLANK_OR_IRI}, "give it as text"),
        ({"max_occurs": 3}, {"max_occurs": 2}, "give more than 2 values"),
        ({}, {"max_occurs": 0}, "use it"),
        (
            {"datatypes": (XSD.decimal,)},
            {"datatypes": (XSD.integer,)},
            "have it marked as a decimal number, whatever the value",
        ),
    ],
)
def test_it_says_which_records_break(old, new, refused):
    (change,) = compare(books(usage(**old)), books(usage(**new))).changes
    assert change.consequence == f"Breaks records that {refused}."


def test_a_change_in_a_nested_shape_names_the_field_that_leads_to_it():
    nesting = person(), usage(EX.maker, value_shapes=(PERSON,))
    old, new = (books(*nesting, usage(shape=PERSON, **rules)) for rules in ({}, MANDATORY))
    assert compare(old, new).changes[0].consequence == "Breaks records that lack it, under Book > Maker."


def test_a_rule_that_another_makes_idle_is_no_change():
    link = usage(node_kind=NodeKind.IRI)
    assert found(books(link), books(link, usage(name="again", node_kind=NodeKind.BLANK_OR_IRI))) == []


def test_an_element_that_gives_way_to_a_namesake_says_so():
    changes = found(books(usage(DC.title)), books(usage(DCTERMS.title)))
    assert changes[-1][1] == "removed (was optional); dcterms:title takes its place"


@pytest.mark.parametrize("targets", [(), (EX.Book,)])
def test_row_order_and_minted_iris_do_not_matter(targets):
    def build(base, order):
        profile, book, maker = f"{base}p", f"{base}{order}b", f"{base}m"
        return Document(
            base,
            items=[
                Profile(iri=profile, label=Text.of("Books")),
                Shape(iri=book, profile=profile, order=Decimal(0), target_classes=targets),
                Shape(iri=maker + str(order), profile=profile, order=Decimal(1)),
                Usage(iri=f"{base}1", shape=book, element=EX.title, order=Decimal(order), **MANDATORY),
                Usage(
                    iri=f"{base}2",
                    shape=book,
                    element=EX.maker,
                    order=Decimal(0),
                    value_shapes=(maker + str(order),),
                ),
                Usage(iri=f"{base}3", shape=maker + str(order), element=EX.title, max_occurs=1),
            ],
        )

    assert found(build("urn:a:", 1), build("urn:b:", -1)) == []


def test_two_usages_of_an_element_count_as_one_field():
    split = books(usage(**MANDATORY), usage(name="again", max_occurs=1))
    assert found(split, books(usage(**MANDATORY, max_occurs=1))) == []


@pytest.mark.parametrize(
    ("rules", "closed", "risk"),
    [
        ({}, False, SAFE),
        (MANDATORY, True, BREAKS),
        ({"max_occurs": 1}, False, BREAKS),
        ({"max_occurs": 1}, True, SAFE),
    ],
)
def test_a_new_element_breaks_only_what_could_have_been_there(rules, closed, risk):
    old, new = books(usage(), closed=closed), books(usage(), usage(EX.maker, **rules), closed=closed)
    assert [(label, each) for label, _, each in found(old, new)] == [("Maker", risk)]


@pytest.mark.parametrize(("closed", "risk"), [(False, SAFE), (True, BREAKS)])
def test_a_removed_element_breaks_only_in_a_closed_shape(closed, risk):
    old, new = books(usage(), usage(EX.maker, **MANDATORY), closed=closed), books(usage(), closed=closed)
    assert found(old, new) == [("Maker", "removed (was mandatory)", risk)]


def test_a_shape_that_reaches_further_breaks():
    narrow, wide = (books(usage(**MANDATORY), target_classes=(each,)) for each in (EX.Novel, EX.Book))
    words = "applied to the class Novel, now to the class Book"
    assert found(narrow, wide) == [("The record as a whole", words, BREAKS)]
    assert not compare(wide, narrow).breaking


@pytest.mark.parametrize(("strictly", "risk"), [(False, SAFE), (True, BREAKS)])
def test_a_new_warning_breaks_where_its_shape_is_nested_strictly(strictly, risk):
    nesting = person(), usage(EX.maker, value_shapes=(PERSON,), nests_strictly=strictly)
    old, new = (books(*nesting, usage(shape=PERSON, **rules)) for rules in ({}, RECOMMENDED))
    (change,) = compare(old, new).changes
    assert (change.section, change.risk) == ("Person", risk)


def test_a_borrowed_scheme_that_lost_a_value_breaks_its_usage():
    old, new = (books(usage(schemes=(EX.colours,))) for _ in range(2))
    new.put(replace(new.get(Value, EX["colour/blue"]), schemes=()))
    for document in (old, new):
        document.put(
            *(replace(each, borrowed=True) for each in list(document) if each.kind in ("scheme", "value"))
        )
    assert found(old, new) == [("Title", 'no longer allows "blue"', BREAKS)]


@pytest.mark.parametrize(
    ("old", "new", "risks"),
    [
        ("", "<book/title> sh:not [ sh:class :A ] .", [MAY_BREAK]),
        ("<book/title> sh:not [ sh:class :A ] .", "", [SAFE]),
        ("<book/title> sh:not [ sh:class :A ] .", "<book/title> sh:not [ sh:class :B ] .", [MAY_BREAK]),
        (
            "<book/title> sh:node :a . :a sh:or ([ sh:class :A ] [ sh:class :B ]) .",
            "<book/title> sh:or ([ sh:class :C ] [ sh:class :B ] [ sh:class :A ]) .",
            [SAFE],
        ),
        ("", "<book/title> sh:node [ sh:or ([ sh:datatype :A ] [ sh:datatype :B ]) ] .", [BREAKS]),
        ("", "<book/title> sh:not [ sh:hasValue 1 ] .", [BREAKS]),
        ("", "<book/title> sh:Class :Text .", []),
        ("<book/title> sh:deactivated true .", "", [BREAKS, MAY_BREAK]),
        (
            ":book sh:or ([ sh:class :A ] [ sh:class :B ]) .",
            ":book sh:or ([ sh:class :B ] :a) . :a sh:class :A .",
            [],
        ),
        (":book sh:node :a . :a sh:class :A .", ":book sh:node :a . :a sh:class :B .", [MAY_BREAK]),
        (':book sh:node :a . :a sh:node :a ; sh:message "No" .', ":book sh:node :b . :b sh:node :b .", []),
        ("", ":a sh:targetSubjectsOf :maker ; sh:class :A .", [SAFE, MAY_BREAK]),
    ],
)
def test_kept_shacl_is_compared_by_what_it_says(old, new, risks):
    changes = found(books(usage(**MANDATORY), shacl=old), books(usage(**MANDATORY), shacl=new))
    assert [risk for _, _, risk in changes] == risks


def test_loosening_a_shape_that_records_must_not_meet_may_break():
    kept = f"<{BOOK}> sh:not <{PERSON}> ."
    old, new = (books(person(), usage(shape=PERSON, **rules), shacl=kept) for rules in (MANDATORY, {}))
    assert found(old, new) == [("Title", "mandatory, now optional", MAY_BREAK)]


def test_labels_are_in_the_readers_language_and_harmless_on_a_terminal():
    label = Text.of("Title", "en").with_text("Titel\x1b[2J", "de")
    (change,) = compare(books(usage(label=label)), books(usage(label=label, max_occurs=1)), ["de"]).changes
    assert change.label == "Titel\\x1b[2J"
