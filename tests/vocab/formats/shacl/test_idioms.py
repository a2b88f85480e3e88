"""Each idiom becomes fields, or stays SHACL, and either way gives pySHACL's findings on the original."""

import pytest

from tests.helpers.profiles import EX, imported, said, turtle
from tests.helpers.raw_shacl import our_findings, raw_findings, reopened
from vocab.editing.fields import set_fields
from vocab.formats.exports import EXPORTS
from vocab.forms.description import describe_form
from vocab.forms.fields import Control
from vocab.model import Obligation, Profile, Shape, Usage
from vocab.shacl.constraint_text import describe_kept

VALUES = ['"ab"', '"AB"@en', "7", '"2024"^^xsd:gYear', ":x", ":key", "[]", "[ a :Key ]"]
RECORDS = turtle(
    ":key a :Key . :none a :Book . :all a :Book ; :p " + ", ".join(VALUES) + " . "
    + "".join(f":b{n} a :Book ; :p {value} . " for n, value in enumerate(VALUES))
)  # fmt: skip
KEY, STRING, LINK, TEXT = (
    "[sh:class :Key]",
    "[sh:datatype xsd:string]",
    "[sh:nodeKind sh:IRI]",
    "[sh:nodeKind sh:Literal]",
)
MODELLED = [
    f"sh:node [ sh:or ({STRING} [sh:datatype xsd:gYear]) ]",
    'sh:node [ sh:in ("ab" :x) ]',
    "sh:node [ sh:hasValue :x ]",
    'sh:node [ sh:nodeKind sh:IRI ; sh:pattern "^https://example\\\\.org/k" ]',
    f"sh:or ({LINK} {KEY})",
    f"sh:or ({TEXT} {KEY})",
    f"sh:or ({STRING} {KEY})",
    f"sh:or ({STRING} {LINK})",
    f"sh:or ({TEXT} {LINK})",
    f"sh:or ({STRING} {KEY} {LINK})",
    f"sh:or ({STRING} [sh:nodeKind sh:BlankNodeOrIRI])",
    f"sh:or ({STRING} {KEY}) ; sh:nodeKind sh:IRI",
    "sh:datatype xsd:string ; sh:nodeKind sh:IRIOrLiteral",
    "sh:datatype xsd:string ; sh:class :Key",
    'sh:pattern "b"',
    'sh:pattern "^ab$" ; sh:flags "i"',
    'sh:not [ sh:pattern "^a" ] ; sh:not [ sh:in (7 :x) ]',
    f"sh:qualifiedValueShape {KEY} ; sh:qualifiedMinCount 1 ; sh:qualifiedMaxCount 1 ; sh:maxCount 2",
    f"sh:qualifiedValueShape {KEY} ; sh:qualifiedMinCount 1 ; sh:nodeKind sh:IRI",
    "sh:node [ sh:property [ sh:path rdf:type ; sh:minCount 1 ] ]",
    'sh:minCount 1 ; sh:severity sh:Info ; sh:message "Add it" ], [ sh:path :p ; sh:maxCount 1',
    "sh:minCount 1 ], [ sh:path :p ; sh:minCount 2 ; sh:severity sh:Warning",
]
KEPT = [
    f"sh:or ([ sh:nodeKind sh:IRI ; sh:class :Key ] {STRING})",
    f"sh:xone ({LINK} {KEY})",
    "sh:node [ sh:class :Key ; sh:deactivated true ]",
]


def book(rule):
    return f":S sh:targetClass :Book ; sh:property [ sh:path :p ; {rule} ] ."


@pytest.mark.parametrize("rule", MODELLED + KEPT)
def test_an_idiom_keeps_its_findings(rule):
    document = reopened(imported(book(rule)))
    assert our_findings(RECORDS, document) == raw_findings(RECORDS, turtle(book(rule)))
    assert any(describe_kept(document, iri) for iri in document.all(Usage)) == (rule in KEPT)


@pytest.mark.parametrize(
    ("first", "second", "shapes"),
    [
        ("", "", 1),
        ("", '; sh:nodeKind sh:BlankNode ; sh:severity sh:Warning ; sh:message "No IRI"', 1),
        ("; sh:closed true", "", 2),
        (". :T sh:targetNode :none ; sh:node :A", "", 3),
    ],
)
def test_shapes_for_one_class_are_joined_unless_that_would_change_a_finding(first, second, shapes):
    shacl = f""":A sh:targetClass :Book ; sh:property [ sh:path :q ; sh:maxCount 1 ] {first} .
        :B sh:targetClass :Book ; sh:property [ sh:path :p ; sh:minCount 1 ] {second} ."""
    document = reopened(imported(shacl))
    assert len(document.own(Shape)) == shapes
    assert our_findings(RECORDS, document) == raw_findings(RECORDS, turtle(shacl))


def test_split_rules_are_one_field_and_keep_their_messages():
    document = imported(
        """:S sh:targetClass :Map ; sh:property [ sh:path :licence ; sh:maxCount 1 ; sh:message "One only" ],
        [ sh:path :licence ; sh:minCount 1 ; sh:name "Terms" ; sh:message "It is needed" ],
        [ sh:path :licence ; sh:nodeKind sh:IRI ; sh:severity sh:Warning ; sh:message "Give a link" ] ."""
    )
    [field] = describe_form(document, document.own(Profile)[0]).shapes[0].fields
    assert (field.label, field.least, field.most, field.control) == ("Terms", 1, 1, Control.LINK)
    assert said(document, ':m a :Map ; :licence :a, "b" .') == [
        f'error: Terms: only one value is allowed, and it has 2: {EX}a and "b". The profile says: "One only"',
        'warning: Terms: "b" is plain text, and must be a link (an IRI). The profile says: "Give a link"',
    ]
    page = EXPORTS["html"].write(document, []).decode()
    assert (page.count('<tr id="usage'), "Further rules" in page, "Give a link" in page) == (1, False, True)


def test_inherited_fields_are_shown_and_the_title_and_mandatory_ones_come_first():
    document = imported(
        """:Empty sh:targetClass :Globe . :Item sh:property [ sh:path :id ] .
        :Map sh:targetClass :Map ; sh:node :Item ; sh:property [ sh:path :note ],
            [ sh:path :sheet ; sh:qualifiedValueShape [ sh:class :Key ] ; sh:qualifiedMinCount 1 ],
            [ sh:path dcterms:title ] ."""
    )
    form = describe_form(document, document.own(Profile)[0])
    assert [shape.label for shape in form.shapes] == ["Map", "Item", "Globe"]
    assert [each.label for each in form.shapes[0].fields] == ["Id", "Title", "Sheet", "Note"]
    assert form.shapes[0].fields[2].obligation is Obligation.MANDATORY
    page = EXPORTS["html"].write(document, []).decode()
    assert page.index("Also named") < page.index("Globe")


def test_a_shape_for_a_code_list_is_no_nested_form():
    document = imported(
        book("sh:node :L") + ":L sh:property [ sh:path skos:inScheme ; sh:hasValue :themes ] ."
    )
    assert describe_form(document, document.own(Profile)[0]).shapes[0].fields[0].control is Control.LINK
    assert "A concept of" in EXPORTS["html"].write(document, []).decode()


def test_and_within_or_reads_differently_from_or_within_and():
    def words(rule):
        document = imported(book(rule))
        return describe_kept(document, document.own(Usage)[0].iri)[0]

    assert "(a link (an IRI) and of the class Key) or text" in words(KEPT[0])
    assert "and (of the class Key or text" in words(f"sh:and ({LINK} [ sh:or ({KEY} {STRING}) ])")


@pytest.mark.parametrize("target", ["a rdfs:Class", "sh:targetClass :Map"])
def test_a_shape_that_is_its_own_class_can_be_edited_after_saving(target):
    document = reopened(imported(f":Map {target} ; sh:property [ sh:path :p ] ."))
    assert set_fields(document.all(Shape)[EX + "Map"], closed=True)
