from dataclasses import replace
from importlib.resources import files

import pytest

from tests.helpers.profiles import BOOK, EX, LANGUAGES, profile, usage
from vocab.checking import check_document
from vocab.files import open_source
from vocab.model import Agency, Element, ElementSet, Obligation, Profile, Scheme, Severity, Text, Value
from vocab.model.mapping import FIELDS, TYPES, field_for
from vocab.rdf.namespaces import RDFS, SCART
from vocab.rdf.reading import read_rdf

TEXT = Text.of("Something")
SET = ElementSet(iri=EX + "set", label=TEXT, definition=TEXT, agency=EX, namespace=EX)
ELEMENT = Element(iri=EX + "shelf", label=TEXT, definition=TEXT, element_set=SET.iri)


def sound(*items):
    return profile(SET, ELEMENT, usage("title", schemes=(LANGUAGES,)), *items)


def test_a_sound_document_has_no_problems():
    assert check_document(sound()) == []


@pytest.mark.parametrize(
    ("item", "rule", "field"),
    [
        (Agency(iri=EX), "name", "label"),
        (replace(SET, label=Text.of("  ")), "title", "label"),
        (replace(SET, definition=Text()), "description", "definition"),
        (replace(SET, namespace="terms"), "namespace", "namespace"),
        (replace(SET, agency=EX + "stranger"), "agency", "agency"),
        (replace(ELEMENT, definition=Text()), "definition", "definition"),
        (replace(ELEMENT, element_set=None), "element-set", "element_set"),
        (Value(iri=EX + "v", schemes=(LANGUAGES,)), "value-label", "label"),
        (usage("x", element=None), "element", "element"),
        (usage("x", element=BOOK + "/title"), "element", "element"),
        (usage("x", obligation=Obligation.CONDITIONAL), "condition", "condition"),
        (usage("x", obligation=Obligation.MANDATORY, max_occurs=0), "mandatory-but-forbidden", "max_occurs"),
        (usage("x", obligation=Obligation.MANDATORY, min_occurs=3, max_occurs=2), "occurrence", "min_occurs"),
        (usage("x", value_shapes=(EX + "gone",)), "value-shape", "value_shapes"),
        (usage("x", languages=("English language",)), "language", "languages"),
        (usage("x", pattern="[a-"), "pattern", "pattern"),
    ],
)
def test_each_broken_rule_is_an_error_that_leads_to_its_field(item, rule, field):
    [problem] = check_document(sound(item))
    assert (problem.record, problem.rule, problem.severity) == (item.iri, rule, Severity.ERROR)
    assert field_for(type(item), problem.property) == field
    assert check_document(sound(item), only=[item.iri]) == [problem]
    assert check_document(sound(item), only=[BOOK]) == []


def test_a_problem_names_its_item():
    [problem] = check_document(sound(Profile(iri=EX + "profile", label=Text.of("Books"), agency=EX)))
    assert problem.message == 'The profile "Books" needs a description.'


def test_borrowed_items_are_not_ours_to_mend():
    assert check_document(sound(Element(iri=EX + "bare", borrowed=True))) == []


def test_the_one_fault_among_many_values_is_found():
    scheme = Scheme(iri=EX + "s", label=TEXT, definition=TEXT, agency=EX)
    values = [
        Value(iri=f"{EX}s/{n}", label=Text.of(str(n) * (n != 777)), schemes=(scheme.iri,)) for n in range(900)
    ]
    assert [each.record for each in check_document(sound(scheme, *values))] == [EX + "s/777"]


def test_our_vocabulary_defines_every_term_that_documents_use():
    vocabulary = read_rdf(open_source(str(files("vocab") / "data" / "scart.ttl"))).graph
    used = {*TYPES.values(), *(field.predicate for fields in FIELDS.values() for field in fields)}
    assert [
        term for term in sorted(used) if term in SCART and not vocabulary.objects(term, RDFS.comment)
    ] == []
