"""What an edit supplies by itself: a range, a nested shape, a narrower class."""

from dataclasses import replace

import pytest

from tests.helpers.schemas import new_agency, profile, text
from vocab.derivation import Parent, derive, inherited_usages, tighten
from vocab.derivation.problems import derivation_problems
from vocab.editing.drop import plan_drop
from vocab.editing.drop_plan import DraggedItem, DropTarget
from vocab.editing.ranges import ANY_DATE
from vocab.files import Source
from vocab.forms.description import entry_form
from vocab.forms.draft import RecordDraft
from vocab.model import Class, Document, Element, NodeKind, Profile, Scheme, Shape, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, PROV, RDF, RDFS, SCHEMA, XSD
from vocab.rdf.reading import read_rdf
from vocab.validation.validator import Validator
from vocab.vocabularies import expand


def drop(document, item, target, *statements):
    source = Document("urn:source", items=[item], extra=Graph(statements))
    plan = plan_drop(document, [DraggedItem(item.kind, item.iri, "it")], DropTarget(target), language="en")
    document.apply(plan.make(source))


def usage_of(document, element):
    return next(each for each in document.own(Usage) if each.element == element)


def broken_rules(document, turtle):
    record = Source(
        "r.ttl", f"@prefix d: <{DCTERMS['']}> . @prefix f: <{FOAF['']}> . <urn:r> {turtle} .".encode()
    )
    return [each.rule for each in Validator(document).validate(read_rdf(record).graph).findings]


@pytest.mark.parametrize(
    ("element", "datatypes", "kind"),
    [
        (Element(iri=DCTERMS.issued), ANY_DATE, None),
        (Element(iri=SCHEMA.birthDate), ANY_DATE, None),
        (Element(iri="urn:printed", refines=(DC.date,)), ANY_DATE, None),
        (Element(iri=PROV.endedAtTime), (XSD.dateTime,), None),
        (Element(iri="urn:pages"), (XSD.integer,), None),
        (Element(iri=DCTERMS.title), (), NodeKind.LITERAL),
        (Element(iri=expand("dcat:accessURL")), (), NodeKind.IRI),
        (Element(iri=expand("dcat:distribution")), (), NodeKind.BLANK_OR_IRI),
        (Element(iri=DCTERMS.creator), (), None),
        (Element(iri=DCTERMS.created, schemes=(DCTERMS.W3CDTF,)), (), None),
    ],
)
def test_a_dropped_element_takes_its_range(element, datatypes, kind):
    document = profile(new_agency())
    drop(document, element, document.own(Shape)[0], ("urn:pages", RDFS.range, XSD.integer))
    (usage,) = document.own(Usage)
    assert (usage.datatypes, usage.node_kind, usage.classes) == (datatypes, kind, ())


def test_a_name_dropped_on_an_author_goes_inside_it():
    document = profile(new_agency(), {"element": DCTERMS.creator, "node_kind": NodeKind.LITERAL})
    for element in (FOAF.name, FOAF.mbox):
        drop(document, Element(iri=element), usage_of(document, DCTERMS.creator))
    (shape,) = usage_of(document, DCTERMS.creator).value_shapes
    assert [each.element for each in document.usages_of(shape)] == [FOAF.name, FOAF.mbox]
    assert broken_rules(document, 'd:creator [ f:name "Melville" ]') == []
    assert len(broken_rules(document, "d:creator []")) == 1


@pytest.fixture
def heir():
    """Its parent asks for a foaf:Agent, and states no hierarchy."""
    parent = profile(new_agency(), {"element": DCTERMS.publisher, "classes": (FOAF.Agent,)})
    agency = new_agency()
    document = Document(agency.iri + "document", agency.iri, [agency])
    document.apply(derive(document, Parent.within(parent), text("National")))
    return document


def inherited(document):
    return tighten(inherited_usages(document, document.own(Shape)[0].iri)[0])


@pytest.mark.parametrize("is_dropped", [True, False])
def test_agent_is_narrowed_to_organization(heir, is_dropped):
    if is_dropped:
        drop(heir, Class(iri=FOAF.Organization), inherited(heir))
    else:
        heir.put(replace(inherited(heir), classes=(FOAF.Organization,)))
    assert usage_of(heir, DCTERMS.publisher).classes == (FOAF.Organization,)
    assert derivation_problems(heir) == []
    assert broken_rules(heir, "d:publisher [ a f:Organization ]") == []
    assert broken_rules(heir, "d:publisher [ a f:Agent ]") == ["class"]


def test_a_form_describes_a_narrower_class_with_the_broader_ones_shape(heir):
    (national,) = heir.own(Profile)
    heir.put(
        replace(inherited(heir), classes=(FOAF.Organization,)),
        Shape(iri="urn:agent", profile=national.iri, target_classes=(FOAF.Agent,)),
        Usage(iri="urn:name", shape="urn:agent", element=FOAF.name),
    )
    form = entry_form(heir, national)
    field, draft = form.field(usage_of(heir, DCTERMS.publisher).iri), RecordDraft.new(form.shapes[0])
    assert field.shapes == ("urn:agent",)
    nested = draft.add_nested(draft.resource, field, form.shape("urn:agent")).term
    assert (nested, RDF.type, FOAF.Organization) in draft.graph


def test_a_scheme_takes_the_place_of_proposed_dates():
    document = profile(new_agency(), {"element": DCTERMS.created, "datatypes": ANY_DATE})
    drop(document, Scheme(iri="urn:edtf"), usage_of(document, DCTERMS.created))
    assert usage_of(document, DCTERMS.created).datatypes == ()


def test_an_unrelated_class_still_loosens(heir):
    drop(heir, Class(iri=FOAF.Document), inherited(heir))
    assert [each.rule for each in derivation_problems(heir)] == ["loosened"]


def test_a_dropped_subclass_takes_the_place_of_its_superclass_only():
    document = profile(new_agency(), {"element": DCTERMS.subject, "classes": (FOAF.Agent, FOAF.Document)})
    drop(document, Class(iri=FOAF.Person), usage_of(document, DCTERMS.subject))
    assert usage_of(document, DCTERMS.subject).classes == (FOAF.Document, FOAF.Person)


def test_a_scheme_dropped_on_an_inherited_usage_takes_the_place_of_the_parents(heir):
    (theirs,) = heir.all(Usage).values()
    heir.put(replace(theirs, schemes=("urn:all",)))
    drop(heir, Scheme(iri="urn:some"), inherited(heir))
    assert usage_of(heir, DCTERMS.publisher).schemes == ("urn:some",)
