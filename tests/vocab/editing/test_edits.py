from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vocab.derivation import Parent, build_on
from vocab.editing import create, field_input
from vocab.editing.delete import delete
from vocab.editing.drop import plan_drop
from vocab.editing.drop_plan import DraggedItem, DropTarget
from vocab.editing.fields import EditError, occurrence_of, set_fields, set_occurrence
from vocab.editing.links import plan_link
from vocab.editing.ordering import arrange
from vocab.editing.translations import reworded
from vocab.formats.schemas import load_schema, write_schema
from vocab.model import Element, NodeKind, Obligation, Profile, Shape, Text, Usage, Value
from vocab.model.document import in_order
from vocab.model.embedded_terms import excerpt
from vocab.model.minting import new_document
from vocab.rdf.namespaces import DCTERMS, PREFIXES, SH, XSD
from vocab.rdf.terms import Literal

USAGE = Usage(iri="urn:x:usage")


@pytest.fixture
def example(pytestconfig):
    return load_schema(pytestconfig.rootpath / "scart_desktop/editor/example.ttl").document


@pytest.fixture
def blank():
    document = new_document("https://museum.example/", Text.of("Museum"))
    document.apply(create.new_profile(document, Text.of("Exhibits")))
    return document


def named(document, kind, label):
    return next(item for item in document.all(kind).values() if document.label(item) == label)


def put_in(document, source, item):
    plan = plan_drop(document, [DraggedItem(item.kind, item.iri, "")], DropTarget(document.own(Profile)[0]))
    document.apply(plan.make(excerpt(source, [item.iri])))


@pytest.mark.parametrize(
    ("typed", "shown", "obligation"),
    [
        ("1", "1", Obligation.MANDATORY),
        ("0..1", "0–1", Obligation.OPTIONAL),
        (" 1-N ", "1–n", Obligation.MANDATORY),
        ("2 to 5", "2–5", Obligation.MANDATORY),
        ("3+", "3–n", Obligation.MANDATORY),
    ],
)
def test_an_occurrence_is_read_as_people_write_it(typed, shown, obligation):
    (usage,) = set_occurrence(USAGE, typed).put
    assert (occurrence_of(usage), usage.obligation) == (shown, obligation)


def test_an_optional_usage_keeps_no_minimum():
    (usage,) = set_fields(replace(USAGE, min_occurs=2), obligation=Obligation.RECOMMENDED).put
    assert usage.least == 0


def test_typing_over_another_languages_text_adds_a_translation():
    assert reworded(Text.of("Title", "en"), "Titel", "de", "en") == Text.of("Title", "en").with_text(
        "Titel", "de"
    )
    assert reworded(Text.of("Color", "en-US"), "Hue", "en", "en") == Text.of("Hue", "en-US")


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 6)), max_size=40))
def test_moves_give_the_order_that_was_asked_for(moves):
    held = {str(n): Usage(iri=str(n), order=Decimal(n // 2) if n < 4 else None) for n in range(6)}
    for source, target in moves:
        siblings = in_order(held.values())
        wanted = [each.iri for each in siblings]
        before = wanted[target] if target < len(wanted) else None
        wanted.insert(target - (source < target), wanted.pop(source))
        held |= {each.iri: each for each in arrange(siblings, [siblings[source]], before)}
        assert [each.iri for each in in_order(held.values())] == wanted


def test_a_move_changes_one_item(example):
    usages = example.usages_of(named(example, Shape, "Resource").iri)
    assert len(arrange(usages, [usages[-1]], usages[1].iri)) == 1


def test_deleting_a_usage_gives_back_what_only_it_borrowed(example, blank):
    before = write_schema(blank)
    put_in(blank, example, named(example, Usage, "Made for"))
    assert len(blank.all(Value)) == 6
    blank.apply(delete(blank, blank.own(Usage)).change)
    assert write_schema(blank) == before


def test_deleting_a_derived_profile_takes_the_pinned_parent_along(example, blank):
    blank.apply(build_on(blank, blank.own(Profile)[0].iri, Parent.within(example)))
    blank.apply(delete(blank, blank.own(Profile)).change)
    assert not blank.all(Profile)
    assert not blank.all(Usage)


def test_a_derived_profile_is_copied_with_what_it_inherits(example, blank):
    derived = new_document("https://school.example/", Text.of("School"))
    derived.apply(create.new_profile(derived, Text.of("Ours")))
    derived.apply(build_on(derived, derived.own(Profile)[0].iri, Parent.within(example)))
    put_in(blank, derived, derived.own(Profile)[0])
    assert len(blank.own(Usage)) == len(example.own(Usage))
    assert not any(usage.tightens for usage in blank.own(Usage))


def test_deleting_an_element_takes_its_usages_and_a_value_leaves_its_narrower_ones(example):
    deletion = delete(example, [named(example, Element, "Lesson minutes"), named(example, Value, "Staff")])
    assert [example.label(each) for each in deletion.casualties] == ["Minutes needed"]
    example.apply(deletion.change)
    assert named(example, Value, "Teachers").broader == ()


def test_the_last_shape_stays(blank):
    with pytest.raises(EditError, match="at least one shape"):
        delete(blank, blank.own(Shape))


def test_kept_shacl_goes_with_a_copy(example, blank):
    usage = named(example, Usage, "Published")
    example.extra.add(usage.iri, SH.lessThan, DCTERMS.modified)
    put_in(blank, example, usage)
    assert list(blank.extra) == [(blank.own(Usage)[0].iri, SH.lessThan, DCTERMS.modified)]


def test_two_elements_may_each_be_related_to_the_other_and_none_to_itself(blank):
    one, other = Element(iri=DCTERMS.title, related=(DCTERMS.alternative,)), Element(iri=DCTERMS.alternative)
    blank.put(one, other)
    dragged = [DraggedItem("element", one.iri, "")]

    blank.apply(plan_link(blank, other, "related", dragged).make(blank))

    assert blank.get(Element, other.iri).related == (one.iri,)
    with pytest.raises(EditError, match="other than"):
        plan_link(blank, one, "equivalents", dragged)


def test_a_link_cannot_make_a_ring(example):
    teachers = named(example, Value, "Teachers")
    with pytest.raises(EditError, match="under itself"):
        plan_link(
            example, named(example, Value, "Staff"), "broader", [DraggedItem("value", teachers.iri, "")]
        )


@pytest.mark.parametrize(
    ("usage", "typed", "term"),
    [
        (USAGE, "dcmitype:Text", "http://purl.org/dc/dcmitype/Text"),
        (USAGE, "note:this", Literal("note:this")),
        (replace(USAGE, node_kind=NodeKind.LITERAL), "https://a.example/", Literal("https://a.example/")),
        (replace(USAGE, datatypes=(XSD.integer,)), "007", Literal("007", datatype=XSD.integer)),
    ],
)
def test_a_typed_value_is_of_the_kind_that_the_usage_takes(usage, typed, term):
    assert field_input.read_terms(typed, usage, PREFIXES, ()) == (term,)


def test_an_untouched_line_keeps_its_exact_term():
    held = Literal("Karte", "de")
    assert field_input.read_terms("Karte\nMap", USAGE, PREFIXES, [held]) == (held, Literal("Map"))


@pytest.mark.parametrize("typed", ["our library", "https://", "https://a.example/%zz", "https://[x/"])
def test_an_address_that_could_not_be_read_back_is_refused(typed):
    with pytest.raises(EditError, match="is not an address"):
        field_input.read_iri(typed)
