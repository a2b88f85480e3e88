import json
from dataclasses import replace

import pytest

from tests.helpers.library import EX, form_of, library, open_data
from vocab.formats.schemas import load_schema
from vocab.forms.choices import ChoiceIndex
from vocab.forms.description import describe_form, entry_form
from vocab.forms.draft import RecordDraft
from vocab.forms.fields import Choice, Control, Form, Section, ShapeForm
from vocab.forms.values import term_for
from vocab.model import Document, Element, Group, NodeKind, Obligation, Profile, Scheme, Text, Usage, Value
from vocab.rdf.namespaces import DASH, DCTERMS, RDF, XSD
from vocab.rdf.terms import Literal


def field_for(*statements, **usage):
    document = library()
    document.put(
        Usage(iri=EX.new, shape=EX.book, element=EX.element, **usage),
        Scheme(iri=EX.stem, stem="https://orcid.org/"),
        Element(iri=EX.narrow, refines=(EX.element,)),
        Element(iri=EX.narrower, refines=(EX.narrow,)),
    )
    document.extra.update((EX.new, *each) for each in statements)
    return form_of(document).field(EX.new)


def test_fields_come_in_order_under_their_groups():
    book, person = form_of(library()).shapes
    assert [(each.headings, [field.label for field in each.fields]) for each in book.sections] == [
        ((), ["Title", "Summary", "Author", "Subject"]),
        (("Edition",), ["Issued", "Pages", "Genre"]),
    ]
    assert " ".join(field.control for field in book.fields) == "text paragraph nested search date number list"
    assert person.fields[1].shapes == (person.iri,)


@pytest.mark.parametrize(
    ("usage", "control"),
    [
        ({"datatypes": (XSD.boolean,)}, Control.LIST),
        ({"allowed_values": (Literal("a"),)}, Control.LIST),
        ({"node_kind": NodeKind.IRI}, Control.LINK),
        ({"classes": (EX.Place,)}, Control.LINK),
        ({"schemes": (EX.stem,)}, Control.LINK),
        ({"schemes": (EX.genres, EX.stem)}, Control.SEARCH),
        ({"value_shapes": (EX.missing,)}, Control.LINK),
        ({"schemes": (DCTERMS.W3CDTF,)}, Control.DATE),
        ({"min_inclusive": Literal("1", datatype=XSD.integer)}, Control.NUMBER),
    ],
)
def test_the_control_follows_the_rules(usage, control):
    assert field_for(**usage).control is control


def test_datatypes_that_only_kept_shacl_gives_can_be_typed():
    document = open_data()
    field = describe_form(document, document.get(Profile, EX.data)).field(EX["dataset-released"])
    assert (field.control, field.takes_language) == (Control.DATE, False)
    assert term_for(field, "1999") == Literal("1999", datatype=XSD.gYear)


def test_a_class_nests_the_shape_that_targets_it():
    document = open_data()
    form = entry_form(document, document.get(Profile, EX.data))
    download, standard = form.field(EX["dataset-download"]), form.field(EX["dataset-standard"])
    assert (download.control, download.shapes) == (Control.NESTED, (EX.distribution,))
    assert (standard.control, standard.shapes) == (Control.LINK, ())


def test_a_caption_has_the_code_only_if_that_adds_something():
    captions = [Choice(EX.x, "Still image", code).caption for code in ("StillImage", "", "img")]
    assert captions == ["Still image", "Still image", "Still image (img)"]


def test_dash_hints_are_followed():
    assert field_for((DASH.editor, DASH.TextAreaEditor)).control is Control.PARAGRAPH
    assert field_for((DASH.singleLine, Literal("false", datatype=XSD.boolean))).control is Control.PARAGRAPH
    assert field_for((DASH.hidden, Literal("true", datatype=XSD.boolean))).hidden
    assert not field_for((DASH.readOnly, Literal("true", datatype=XSD.boolean))).has_room(0)


def test_a_forbidden_element_has_no_field_and_refinements_share_one():
    assert field_for(max_occurs=0) is None
    assert field_for(accepts_refinements=True).properties == (EX.element, EX.narrow, EX.narrower)


def test_two_usages_of_one_element_are_one_field():
    document = library()
    document.put(
        Usage(
            iri=EX.z,
            shape=EX.book,
            element=DCTERMS.description,
            obligation=Obligation.MANDATORY,
            max_occurs=2,
        )
    )
    (field,) = (each for each in form_of(document).shapes[0].fields if DCTERMS.description in each.properties)
    assert (field.label, field.least, field.most) == ("Summary", 1, 2)


def test_a_ring_of_groups_ends():
    document = library()
    document.put(replace(document.get(Group, EX.edition), parent=EX.edition))
    assert form_of(document).shapes[0].sections[1].headings == ("Edition",)


def test_json_tells_literals_from_iris():
    document = library()
    document.put(replace(document.get(Usage, EX["use-pages"]), default=Literal("1", datatype=XSD.integer)))
    _, pages, genre = json.loads(json.dumps(form_of(document).as_json()))["shapes"][0]["sections"][1][
        "fields"
    ]
    assert pages["defaults"] == [{"text": "1", "language": "", "datatype": XSD.integer}]
    assert genre["choices"][0] == {"term": EX.novel, "label": "Novel", "code": ""}


def test_a_combined_form_adds_only_the_missing_fields():
    form = form_of(library())
    extra = ShapeForm(EX.other, "Other", (), (Section((), (form.field(EX["use-title"]), field_for())),))
    added = form.combined(EX.book, [(Form(EX.rights, "Rights", (extra,)), extra)]).shapes[0].sections[-1]
    assert (added.headings, [field.usage for field in added.fields]) == (("Rights",), [EX.new])


@pytest.mark.parametrize(
    ("query", "first"),
    [("cetac", EX.whales), ("LEVI", EX.whales), ("t3", EX["topic-3"]), ("31 top", EX["topic-31"])],
)
def test_search_takes_codes_synonyms_and_any_language(query, first):
    document = library()
    field = form_of(document).field(EX["use-subject"])
    assert ChoiceIndex(document, field.schemes).search(query, field)[0].term == first


def test_a_field_for_text_gets_the_code_and_only_a_whole_name_is_a_choice():
    field = field_for(schemes=(EX.topics,), node_kind=NodeKind.LITERAL)
    index = ChoiceIndex(library(), field.schemes)
    assert index.named("topic 3", field).term == Literal("T3")
    assert index.named("topic", field) is None


@pytest.mark.parametrize(
    ("usage", "text", "language", "previous", "expected"),
    [
        ({}, "  ", "en", None, None),
        ({}, "colour", "en_GB", None, Literal("colour", "en-GB")),
        ({}, "Farbe", "German", None, Literal("Farbe", "de")),
        ({}, "https://a.example/", "", None, "https://a.example/"),
        ({}, "https://a.example/", "", Literal("x"), Literal("https://a.example/")),
        ({}, "008", "", Literal("007", "", XSD.int), Literal("008", "", XSD.int)),
        ({"datatypes": (XSD.date, XSD.gYear)}, "1851 ", "", None, Literal("1851", "", XSD.gYear)),
        ({"datatypes": (XSD.date,)}, "soon", "", None, Literal("soon", "", XSD.date)),
        ({"datatypes": (RDF.langString,)}, "word", "", None, Literal("word")),
        ({"node_kind": NodeKind.IRI}, "http://a.example/%zz", "", None, Literal("http://a.example/%zz")),
    ],
)
def test_what_typing_gives(usage, text, language, previous, expected):
    assert term_for(field_for(**usage), text, language, previous) == expected


def test_a_tables_class_row_is_filled_in_and_not_asked_for(request):
    document = load_schema(str(request.config.rootpath / "docs/examples/map-profile.csv")).document
    shape = describe_form(document, document.own(Profile)[0]).shapes[0]
    assert [field.label for field in shape.fields if field.hidden] == ["Class"]
    assert RecordDraft.new(shape, EX.map).graph.value(EX.map, RDF.type) == "https://schema.org/Map"


def test_a_form_finds_a_value_by_plain_letters_and_still_tells_like_names_apart():
    names = ["Łódź", "sø", "so"]
    values = [
        Value(iri=f"urn:x:{n}", label=Text.of(name), schemes=("urn:x:s",)) for n, name in enumerate(names)
    ]
    index = ChoiceIndex(Document("urn:x:d", None, values), ["urn:x:s"])
    field = field_for(schemes=(EX.topics,), node_kind=NodeKind.LITERAL)
    assert [choice.label for choice in index.search("lodz", field)] == ["Łódź"]
    assert [index.named(name, field).label for name in names] == names
