from dataclasses import replace

import pytest

from tests.helpers.profiles import (
    BOOK,
    EX,
    LANGUAGES,
    PERSON,
    imported,
    profile,
    pyshacl_results,
    turtle,
    usage,
)
from vocab.model import Class, Group, Obligation, Text
from vocab.rdf.namespaces import DASH, SH, XSD
from vocab.rdf.terms import Literal
from vocab.rdf.writing import write_rdf
from vocab.shacl.constraint_text import describe_kept
from vocab.shacl.standalone import compile_shacl

AUTHOR = usage("author", value_shapes=(PERSON,))
NAME = usage("name", PERSON, obligation=Obligation.MANDATORY)


def severities(document, records):
    return {severity for *_, severity in pyshacl_results(turtle(records), compile_shacl(document).graph)}


def books(*items):
    return profile(*items, target_classes=(EX + "Book",))


def test_a_nested_warning_stays_a_warning_in_plain_pyshacl():
    document = books(AUTHOR, replace(NAME, obligation=Obligation.RECOMMENDED))
    assert severities(document, ":b a :Book ; :author [] .") == {SH.Warning}


@pytest.mark.parametrize(("last", "expected"), [('"Z"', set()), ("", {SH.Violation})])
def test_a_cycle_of_shapes_is_followed_to_any_depth(last, expected):
    wrote, knows = (
        usage("wrote", PERSON, value_shapes=(BOOK,)),
        usage("knows", PERSON, value_shapes=(PERSON,)),
    )
    steps = "".join(
        f':p{n} :name "N" ; :knows [ :name "K" ; :wrote [ :author :p{n + 1} ] ] . ' for n in range(9)
    )
    records = f":b a :Book ; :author :p0 . {steps} :p9 :knows :p0" + (f" ; :name {last} ." if last else " .")
    assert severities(books(AUTHOR, NAME, wrote, knows), records) == expected


@pytest.mark.parametrize(
    ("fields", "right", "wrong"),
    [
        ({"schemes": (LANGUAGES,)}, f'"en", <{LANGUAGES}/sv>', '"english"'),
        ({"datatypes": (XSD.gYear,)}, '"1851"^^xsd:gYear', '"abc"^^xsd:gYear'),
        ({"pattern": r"\p{L}+"}, '"Åsa"', '"Åsa 1"'),
        ({"classes": (EX + "Book",)}, "[ a :Novel ]", "[ a :Map ]"),
    ],
)
def test_plain_pyshacl_needs_no_reasoner_vocabulary_or_correction(fields, right, wrong):
    document = books(Class(iri=EX + "Novel", parents=(EX + "Book",)), usage("field", **fields))
    assert severities(document, f":b a :Novel ; :field {right} .") == set()
    assert severities(document, f":b a :Novel ; :field {wrong} .") == {SH.Violation}


def test_with_no_target_class_the_nearest_target_is_exported_and_said():
    compiled = compile_shacl(profile(usage("title"), AUTHOR, NAME))
    assert set(compiled.graph.objects(BOOK, SH.targetSubjectsOf)) == {EX + "title", EX + "author"}
    assert "SHACL cannot target whatever is at top level" in compiled.notes[0]


def test_form_hints_come_with_the_rules():
    group = Group(iri=EX + "main", label=Text.of("Main"), profile=EX + "profile")
    issued = usage("issued", label=Text.of("Published", "en"), datatypes=(XSD.date,), group=group.iri)
    graph = compile_shacl(books(group, issued)).graph
    assert graph.value(issued.iri, SH.name) == Literal("Published", "en")
    assert graph.value(issued.iri, SH.group) == group.iri
    assert graph.value(issued.iri, DASH.editor) == DASH.DatePickerEditor


def test_the_same_profile_gives_the_same_bytes_in_whatever_order_it_was_made():
    items = [AUTHOR, NAME, usage("language", schemes=(LANGUAGES,))]
    one, other = (write_rdf(compile_shacl(books(*each)).graph) for each in (items, items[::-1]))
    assert one == other


def test_kept_shacl_is_described_in_words():
    document = imported(
        """:S sh:targetSubjectsOf :isbn ; sh:property :start .
        :start sh:path :begins ; sh:lessThan :end ; sh:not [ sh:datatype xsd:date ] ."""
    )
    assert describe_kept(document, EX + "start") == [
        "Each value must be less than End.",
        "Each value must be anything but a date.",
    ]
    assert describe_kept(document, EX + "S") == [f"Applies to anything that has {EX}isbn."]
