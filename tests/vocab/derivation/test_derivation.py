from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers.books import BOOK, PERSON, PROFILE, books, newly_invalid, person, turtle, usage
from tests.helpers.strategies import EX, profiles, restated, separate_records
from vocab.comparison import compare
from vocab.derivation import Parent, build_on, derivation_problems, derive, flatten, inherited_usages, tighten
from vocab.errors import ScartError
from vocab.files import Source
from vocab.formats.schemas import read_schema, write_schema
from vocab.model import Change, Document, Group, Obligation, Profile, Severity, Shape, Text, Usage, Value
from vocab.rdf.namespaces import XSD
from vocab.validation.validator import Validator

MANDATORY = {"obligation": Obligation.MANDATORY}
NATIONAL = "https://national.example/document/national"


def derived(parent, iri="https://national.example/document"):
    document = Document(iri, "https://national.example/")
    document.apply(derive(document, Parent.within(parent), Text.of("National")))
    return document


def first_shape(document):
    return document.shapes_of(document.own(Profile)[0].iri)[0]


def tightened(parent, **rules):
    document = derived(parent)
    document.put(replace(tighten(inherited_usages(document, first_shape(document).iri)[0]), **rules))
    return document


def faults(document, graph):
    findings = Validator(document).validate(turtle(graph)).findings
    return sorted({finding.record for finding in findings if finding.severity is Severity.ERROR})


def rules_that_differ(old, new):
    return [each.message for each in compare(old, new).changes if each.label != "The profile"]


def test_a_document_that_derives_nothing_is_left_as_it_is():
    document = books(usage())
    assert flatten(document) is document


def test_a_derived_profile_works_offline_after_saving():
    parent = books(
        usage(schemes=(EX.colours,), **MANDATORY),
        version="2.1",
        shacl='<book/title> sh:not [ sh:hasValue "blue" ] .',
    )
    data = write_schema(derived(parent))
    assert f"prof:isProfileOf <{PROFILE}>".encode() in data
    document = read_schema(Source("a.ttl", data)).document
    assert document.get(Profile, NATIONAL).parent_version == "2.1"
    graph = ':a :title "red" . :b :title "pink" . :c :maker "x" . :d :title "blue" .'
    assert faults(document, graph) == [EX.b, EX.c, EX.d]


@given(profiles())
def test_an_untouched_derivation_has_the_rules_of_its_parent(parent):
    document = derived(parent)
    assert (derivation_problems(document), rules_that_differ(parent, document)) == ([], [])
    flat = flatten(document)
    assert flatten(flat) is flat
    assert not build_on(document, NATIONAL, Parent.within(parent)).remove
    pinned = Parent.pinned(document, document.get(Profile, NATIONAL))
    assert compare(pinned.document, Parent.within(parent).document).changes == ()


@given(st.data(), profiles(), separate_records(20))
def test_whatever_is_restated_the_parents_rules_still_hold(data, parent, records):
    document = derived(parent)
    shapes = [shape.iri for shape in document.shapes_of(NATIONAL)]
    inherited = data.draw(st.sampled_from(inherited_usages(document, shapes[0])))
    own = data.draw(restated(tighten(inherited), shapes))
    document.put(
        replace(own, nests_strictly=False) if own.nests_strictly != inherited.nests_strictly else own
    )
    assert newly_invalid(document, parent, records) == []


@pytest.mark.parametrize(
    ("loose", "tight", "both"),
    [
        ({"obligation": Obligation.OPTIONAL}, MANDATORY, "optional here, but mandatory"),
        (
            {"obligation": Obligation.OPTIONAL},
            {"obligation": Obligation.RECOMMENDED},
            "optional here, but recommended",
        ),
        ({"max_occurs": 3}, {"max_occurs": 1}, "at most 3 values here, but at most 1 value"),
        ({"max_occurs": None}, {"max_occurs": 1}, "repeatable here, but at most 1 value"),
        (
            {"schemes": (EX.colours,)},
            {"schemes": (EX.warmColours,)},
            "from Colours here, but from Warm colours",
        ),
        (
            {"schemes": ()},
            {"schemes": (EX.onlyALink,)},
            "from no particular scheme here, but from Only A link",
        ),
        (
            {"datatypes": (XSD.date, XSD.gYear)},
            {"datatypes": (XSD.date,)},
            "a date or a year here, but a date",
        ),
        ({"pattern": None}, {"pattern": "a"}, 'with no pattern here, but matching "a"'),
        (
            {"severity": Severity.WARNING},
            {"severity": Severity.ERROR},
            "a warning to get wrong here, but an error to get wrong",
        ),
    ],
)
def test_loosening_is_an_error_that_names_both_rules(loose, tight, both):
    (problem,) = derivation_problems(tightened(books(usage(**tight)), **loose))
    assert (problem.severity, problem.rule) == (Severity.ERROR, "loosened")
    assert problem.message.startswith(f"Title is {both} in Books.")
    document = tightened(books(usage(**loose)), **tight)
    assert derivation_problems(document) == []
    (effective,) = flatten(document).own(Usage)
    assert effective == replace(effective, **tight)


def test_of_two_patterns_both_apply_and_that_is_said():
    document = tightened(books(usage(pattern="[a-z]+")), pattern="r.*")
    (problem,) = derivation_problems(document)
    assert (problem.severity, problem.rule) == (Severity.WARNING, "undecided")
    assert faults(document, ':a :title "red" . :b :title "blue" . :c :title "r2" .') == [EX.b, EX.c]


def test_a_second_usage_of_an_inherited_element_tightens_it():
    document = derived(books(usage(**MANDATORY)))
    shape = first_shape(document).iri
    document.put(usage(shape=shape))
    assert inherited_usages(document, shape) == []
    assert [problem.rule for problem in derivation_problems(document)] == ["loosened"]


def test_a_shape_can_be_neither_opened_nor_narrowed_nor_dropped():
    document = derived(books(usage(**MANDATORY), closed=True, target_classes=(EX.Book,)))
    shape = first_shape(document)
    document.put(replace(shape, closed=False, target_classes=(EX.Novel,)), usage(EX.maker, shape.iri))
    assert [problem.label for problem in derivation_problems(document)] == [
        "Closed",
        "Target classes",
        "Element",
    ]
    document.apply(Change(remove=(shape,)))
    assert faults(document, ":a a :Book .") == [EX.a]


def test_nested_shapes_and_groups_are_the_derived_profiles_own():
    nesting = usage(EX.maker, value_shapes=(PERSON,), group=EX.people)
    document = derived(books(person(), Group(iri=EX.people, profile=PROFILE), nesting, usage(shape=PERSON)))
    book, maker = document.shapes_of(NATIONAL)
    document.put(replace(tighten(inherited_usages(document, maker.iri)[0]), **MANDATORY))
    assert inherited_usages(document, book.iri)[0].group == document.groups_of(NATIONAL)[0].iri
    assert faults(document, ':a :maker [ :title "x" ] . :b :maker [ :maker "x" ] .') == [EX.b]


def test_a_chain_inherits_from_every_ancestor_and_cannot_be_closed():
    first = books(usage(**MANDATORY))
    third = derived(tightened(first, max_occurs=1), "https://local.example/document")
    assert faults(third, ':a :title "x" . :b :title "x", "y" . :c :maker "x" .') == [EX.b, EX.c]
    with pytest.raises(ScartError, match="builds on this one"):
        build_on(first, PROFILE, Parent.within(third))
    with pytest.raises(ScartError, match="cannot build on itself"):
        build_on(first, PROFILE, Parent.within(first))


@pytest.mark.parametrize("wider", [{"accepts_refinements": True}, {"alternatives": (EX.subtitle,)}])
def test_a_usage_of_more_elements_does_not_open_a_closed_shape(wider):
    parent = books(usage(), closed=True)
    document = tightened(parent, **wider)
    assert {each.rule for each in derivation_problems(document)} == {"loosened"}
    assert newly_invalid(document, parent, [turtle('<record/0> :title "A" ; :subtitle "B" .')]) == []


def test_a_cycle_written_by_hand_is_an_error():
    document = Document(EX.document, items=[Profile(iri=EX.a, parent=EX.b), Profile(iri=EX.b, parent=EX.a)])
    assert [each.message for each in derivation_problems(document)] == [
        "A builds on itself, through B.",
        "B builds on itself, through A.",
    ]
    assert flatten(document) is document


def test_an_existing_profile_can_be_put_on_a_parent():
    mine = Shape(iri=EX.mine, profile=NATIONAL)
    document = Document("urn:x:d", items=[Profile(iri=NATIONAL), mine, usage(shape=EX.mine, max_occurs=1)])
    document.apply(build_on(document, NATIONAL, Parent.within(books(usage(), usage(EX.maker, **MANDATORY)))))
    assert document.get(Shape, EX.mine).extends == BOOK
    assert [each.element for each in inherited_usages(document, EX.mine)] == [EX.maker]


def test_an_upgrade_keeps_what_was_tightened_follows_the_rest_and_can_be_undone():
    kept = ":old sh:targetSubjectsOf :maker ; sh:class :Person ."
    old = books(usage(max_occurs=2, schemes=(EX.colours,)), person(), version="1", shacl=kept)
    document = tightened(old, **MANDATORY)
    before = write_schema(document)
    # The new version has minted other IRIs, as an import does.
    shape = Shape(iri=EX.work, profile=PROFILE, order=Decimal(0))
    items = [each for each in books(version="2") if each.kind != "shape" and each.iri != EX["colour/blue"]]
    new = Document(old.iri, items=[*items, shape, usage(shape=EX.work, max_occurs=1, schemes=(EX.colours,))])
    undo = document.apply(build_on(document, NATIONAL, Parent.within(new)))
    (title,) = flatten(document).own(Usage)
    assert (title.obligation, title.max_occurs) == (Obligation.MANDATORY, 1)
    assert (document.get(Profile, NATIONAL).parent_version, len(document.own(Shape))) == ("2", 1)
    assert (derivation_problems(document), len(document.extra), document.get(Value, EX["colour/blue"])) == (
        [],
        0,
        None,
    )
    document.apply(undo)
    assert write_schema(document) == before


def test_an_upgrade_that_overtakes_a_tightening_is_a_problem():
    document = tightened(books(usage(max_occurs=5)), max_occurs=3)
    document.apply(build_on(document, NATIONAL, Parent.within(books(usage(max_occurs=1)))))
    assert "at most 3 values here, but at most 1 value" in derivation_problems(document)[0].message


def test_the_parent_must_be_one_profile():
    with pytest.raises(ScartError, match="no application profile"):
        Parent.within(Document(EX.document))
    two = books(Profile(iri=EX.maps))
    with pytest.raises(ScartError, match='"Maps" and "Books"'):
        Parent.within(two)
    assert Parent.within(two, "Maps").profile.iri == EX.maps
