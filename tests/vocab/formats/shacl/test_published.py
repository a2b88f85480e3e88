"""Published profiles: the same findings as their SHACL gives, and nearly all of their usages editable."""

import random
from collections import Counter
from functools import cache

import pytest

from tests.helpers.raw_shacl import our_findings, raw_findings, reopened
from vocab.checking import check_document
from vocab.errors import InputError
from vocab.files import open_source
from vocab.formats.schemas import load_schemas
from vocab.model import Obligation, Severity, Shape, Usage
from vocab.model.field_rules import fields_of
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SKOS, XSD
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal
from vocab.shacl.ill_formed import set_flaws_aside
from vocab.shacl.parameters import PARAMETERS, statements_with
from vocab.shacl.standalone import compile_shacl

AP3, SAMPLES = "shacl/dcat-ap-3.0.1/", "../samples/shacl/"
PUBLISHED = {
    "DCAT-AP 3": (AP3 + "[srm][had][anr][pg-]*.ttl", AP3 + "examples/*series-[a-i]*.ttl"),
    "DCAT-AP 3, generated": (AP3 + "generated/*.ttl", "shacl/dcat-ap-2.1.1/examples/*.nt"),
    "DCAT-AP 2": ("shacl/dcat-ap-2.1.1/*.ttl", "shacl/dcat-ap-2.1.1/examples/*.nt"),
    "DCAT-AP 1": ("shacl/dcat-ap-1.x/*.shapes.ttl", "shacl/dcat-ap-1.x/test/catalogue.ttl"),
    "EDM": ("shacl/edm/*shapes.ttl", "shacl/edm/records/*.xml"),
    "NDE": ("shacl/nde/shacl.ttl", "shacl/nde/records/*.ttl"),
    "DCAT-US": (SAMPLES + "dcat-us-3/shapes.ttl", SAMPLES + "dcat-us-3/examples/*.ttl"),
    "GeoDCAT-AP": (SAMPLES + "geodcat-ap-2/shapes.ttl", SAMPLES + "geodcat-ap-2/examples/*.ttl"),
    "mobilityDCAT-AP": (SAMPLES + "mobilitydcat-ap/shapes.ttl", AP3 + "examples/*series-[a-i]*.ttl"),
    "science-on-schema.org": (SAMPLES + "science-on-schema/shapes.ttl", "shacl/nde/records/*http*.ttl"),
}
ODD_VALUES = [
    Literal("text"),
    Literal(" "),
    Literal("tekst", "nl"),
    Literal("2024-03-31", datatype=XSD.date),
    Literal("2024", datatype=XSD.gYear),
    Literal("7", datatype=XSD.integer),
    Literal("application/zip"),
    "https://example.org/undescribed",
    "http://creativecommons.org/licenses/by/4.0",
    "_:undescribed",
]


@cache
def opened(corpus, name):
    paths = sorted(corpus.glob(PUBLISHED[name][0]))
    if not paths:
        pytest.skip(f"{name} is not beside the corpus")
    original = Graph()
    for path in paths:
        original.merge(read_rdf(open_source(path)).graph)
    set_flaws_aside(original)  # pySHACL refuses to run with them.
    return original, reopened(load_schemas(paths).document)


def examples(corpus, name):
    for path in sorted(corpus.glob(PUBLISHED[name][1])):
        try:
            yield read_rdf(open_source(path)).graph
        except InputError:
            continue


def broken(data, chance):
    """A copy in which some statements are lost, and some have another value or a second one."""
    copy = Graph()
    for subject, predicate, value in data:
        odd = chance.choice(ODD_VALUES)
        values = chance.choice([[value], [value], [], [odd], [value, odd]])
        copy.update((subject, predicate, each) for each in ([value] if predicate == RDF.type else values))
    return copy


def made_up(document, chance):
    """A thing for each shape, with odd values or other such things in its fields."""
    things = {f"urn:x:{n}": shape for n, shape in enumerate(document.own(Shape))}
    data = Graph()
    for thing, shape in things.items():
        data.update((thing, RDF.type, each) for each in shape.target_classes)
        data.update(
            (thing, SKOS.inScheme, each) for u in document.usages_of(shape.iri) for each in u.required_values
        )
        for field in fields_of(document, shape.iri):
            values = chance.sample([*ODD_VALUES, *chance.sample(list(things), 3)], chance.randrange(3))
            data.update((thing, field.main.element, each) for each in values)
    return data


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_import_and_its_export_give_the_findings_and_messages_of_the_original(corpus, name):
    original, document = opened(corpus, name)
    chance, records = random.Random(1), list(examples(corpus, name))
    invented = made_up(document, chance)
    for data in (*records, *(broken(each, chance) for each in records[:3]), invented):
        expected = raw_findings(data, original)
        assert our_findings(data, document) == expected
    assert expected
    assert raw_findings(invented, compile_shacl(document).graph).keys() == expected.keys()


@pytest.mark.parametrize("name", PUBLISHED)
def test_nearly_every_usage_is_wholly_editable_and_each_class_has_one_shape(corpus, name):
    _, document = opened(corpus, name)
    usages = document.own(Usage)
    kept = [each for each in usages if statements_with(document.extra, each.iri, PARAMETERS)]
    assert len(kept) <= 0.05 * len(usages)
    classes = Counter(shape.target_classes for shape in document.own(Shape) if shape.target_classes)
    assert set(classes.values()) <= {1}
    mains = Counter(
        (u.shape, frozenset({u.element, *u.alternatives})) for u in usages if not u.is_further_rule
    )
    assert set(mains.values()) == {1}


def test_the_three_files_of_dcat_ap_are_one_profile_that_can_be_published(corpus):
    files = [corpus / AP3 / f"{name}.ttl" for name in ("shapes", "range", "shapes_recommended")]
    document = load_schemas(files).document
    dataset = document.shapes_of(document.own(Shape)[0].profile)[0]
    title, description, contact, *_ = document.usages_of(dataset.iri)
    assert [document.label(each) for each in (dataset, title, description)] == [
        "Dataset",
        "Title",
        "Description",
    ]
    assert (title.obligation, contact.obligation) == (Obligation.MANDATORY, Obligation.RECOMMENDED)
    assert not any(each.is_further_rule for each in document.own(Usage))
    assert [each for each in check_document(document) if each.severity is Severity.ERROR] == []
