import pytest

from tests.helpers.table_files import xlsx
from vocab.files import Source
from vocab.formats.dctap.headings import UnclearHeadingsError
from vocab.formats.schemas import load_schema, read_schema
from vocab.model import NodeKind, Profile, Scheme, Shape
from vocab.rdf.namespaces import DCTERMS, XSD, compact
from vocab.rdf.reading import read_rdf
from vocab.validation.validator import Validator


def load(data, name="p.csv"):
    return read_schema(Source(name, data.encode() if isinstance(data, str) else data))


def usages(document):
    [profile] = document.own(Profile)
    return [usage for shape in document.shapes_of(profile.iri) for usage in document.usages_of(shape.iri)]


def summary(document):
    return [
        f"{document.label(each)} {compact(each.element).split('/')[-1]} {each.obligation} {each.max_occurs}"
        for each in usages(document)
    ]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "Element,Label,Obligation,Repeatable\ndct:title,Name,Required,No",
            ["Name dcterms:title mandatory 1"],
        ),
        ("Field,Label,Obligation,Repeatable\ntitle,Title,Required,No", ["Title title mandatory 1"]),
        ("Property,URI,Range,Card.\nname,dct:title,rdfs:Literal,1..n", ["name dcterms:title mandatory None"]),
        (
            "Photographs\n\nField;Dublin Core;Required? (Y/N);Repeatable?\nCaption;Title;Y;N\nBox;;N;N",
            ["Caption dc:title mandatory 1", "Box Box optional 1"],
        ),
        (
            "Label,Field,Requirement,Repeatability\nAbout,dc.subject,Required if known,Not repeatable",
            ["About dc:subject conditional 1"],
        ),
        ("Name,Predicate,Status,Count\nDay,dct:date,Recommended,0..1", ["Day dcterms:date recommended 1"]),
        ("Feld;URI;Pflichtfeld;Wiederholbar\nTitel;dct:title;ja;nein", ["Titel dcterms:title mandatory 1"]),
        (
            "Element,Obligation\nBasics,\ndct:title,M\ndct:date,O",
            ["Title dcterms:title mandatory None", "Date dcterms:date optional None"],
        ),
    ],
)
def test_headings_as_libraries_write_them(table, expected):
    assert summary(load(table).document) == expected


def test_a_code_list_is_no_profile():
    document = load("Term,Label,URI,Usage\nmap,Map,urn:x:map,For flat things").document
    assert document.own(Scheme)
    assert not document.own(Profile)


def test_ranges_and_vocabularies():
    loaded = load(
        "Element,Obligation,Range,Controlled vocabluary (if any)\n"
        "dct:date,O,xsd:date or xsd:gYear,NA\ndct:subject,O,skos:Concept (IRI),LCSH\n,,,Our own list"
    )
    date, subject = usages(loaded.document)
    assert (date.datatypes, date.schemes) == ((XSD.date, XSD.gYear), ())
    assert (subject.node_kind, subject.classes) == (NodeKind.IRI, ())
    assert subject.schemes[0] == DCTERMS.LCSH
    assert loaded.document.label(subject.schemes[1]) == "Our own list"


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ("Kenmerk,Moet\ndct:title,ja", 'If "Kenmerk" names the elements, rename it to propertyID'),
        ("Element,Mapping,Required\nex:a,dct:title,Y", '"Element" and "Mapping" could each name'),
    ],
)
def test_unclear_headings_get_what_to_rename(table, advice):
    with pytest.raises(UnclearHeadingsError, match=advice):
        load(table)


def test_an_unread_column_of_yes_and_no_is_pointed_out():
    loaded = load("Element,Label,Note,Needed\ndct:title,Title,,yes")
    assert any('If "Needed" does, rename it to mandatory' in note for note in loaded.notes)
    assert loaded.table.table.doubtful


def errors(document, turtle):
    prefixes = f"PREFIX dct: <{DCTERMS}> PREFIX foaf: <http://xmlns.com/foaf/0.1/> "
    graph = read_rdf(Source("r.ttl", (prefixes + turtle).encode())).graph
    return [each.label for each in Validator(document).validate(graph).findings if each.severity == "error"]


def test_each_sheet_is_a_shape():
    head = ["Property label", "Property URI", "Requirement level", "Cardinality"]
    loaded = load(
        xlsx(
            Map=[head, ["Title", "dct:title", "Mandatory", "1"]], Person=[head, ["Name", "foaf:name", "M", 1]]
        )
    )
    assert [loaded.document.label(each) for each in loaded.document.own(Shape)] == ["Map", "Person"]
    assert errors(loaded.document, '<urn:x:m> dct:title "A map" .') == []
    assert any('"Person" names no class' in note for note in loaded.notes)


def test_the_tables_of_a_markdown_page_are_shapes_that_ranges_nest():
    head = "| Property | Range | Card. |\n|:--|--|--|\n"
    page = (
        f"# Profile\n\nSome words.\n\n## Map (foaf:Document)\n\n{head}"
        "| [`dct:creator`](https://example.org/) | foaf:Person | **1** |\n\n"
        f"## Person\n\n{head}| foaf:name | Text | 1..n |\n"
    )
    document = load(page, "p.md").document
    assert errors(document, '<urn:x:m> a foaf:Document; dct:creator [ foaf:name "A" ] .') == []
    assert len(errors(document, "<urn:x:m> a foaf:Document; dct:creator [] .")) == 1


def test_health_ri_has_a_shape_and_a_class_for_each_sheet(corpus):
    shapes = load_schema(corpus.parent / "samples/tables/health-ri.xlsx").document.own(Shape)
    assert len({shape.target_classes[0] for shape in shapes}) == len(shapes) == 14
