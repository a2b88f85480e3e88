from collections import Counter

import pytest

from tests.helpers.profiles import EX, imported, pyshacl_results, said
from vocab.checking import check_document
from vocab.errors import InputError
from vocab.files import Source, open_source
from vocab.formats.schemas import load_schemas, read_schema, write_schema
from vocab.model import Obligation, Severity, Shape, Usage
from vocab.model.mapping import SEVERITIES
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import XSD
from vocab.rdf.reading import read_rdf
from vocab.shacl.ill_formed import set_flaws_aside
from vocab.shacl.standalone import compile_shacl
from vocab.validation.validator import Validator

PUBLISHED = {
    "DCAT-AP 3": ("dcat-ap-3.0.1/[srm][had][anr][pg-]*.ttl", "dcat-ap-3.0.1/examples/*series-[a-i]*.ttl"),
    "DCAT-AP 3, generated": ("dcat-ap-3.0.1/generated/*.ttl", "dcat-ap-2.1.1/examples/*.nt"),
    "DCAT-AP 2": ("dcat-ap-2.1.1/*shapes*.ttl", "dcat-ap-2.1.1/examples/*.nt"),
    "DCAT-AP 1": ("dcat-ap-1.x/*.shapes.ttl", "dcat-ap-1.x/test/catalogue.ttl"),
    "EDM": ("edm/*shapes.ttl", "edm/records/*.xml"),
    "NDE": ("nde/shacl.ttl", "nde/records/*.ttl"),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_shacl_gives_pyshacls_findings_after_import_saving_and_export(corpus, name):
    shapes, records = (sorted((corpus / "shacl").glob(pattern)) for pattern in PUBLISHED[name])
    original = Graph()
    for path in shapes:
        original.merge(read_rdf(open_source(path)).graph)
    set_flaws_aside(original)  # pySHACL refuses to run with them.
    document = read_schema(Source("saved.ttl", write_schema(load_schemas(shapes).document))).document
    assert len(document.own(Usage)) > 90
    assert [each for each in check_document(document) if each.severity is Severity.ERROR] == []

    validator, exported, findings = Validator(document), compile_shacl(document).graph, 0
    for path in records:
        try:
            data = read_rdf(open_source(path)).graph
        except InputError:
            continue
        expected = Counter(pyshacl_results(data, original))
        ours = [
            (e.node, e.component, e.value, SEVERITIES[e.severity]) for e in validator.validate(data).findings
        ]
        assert Counter(ours) == expected, path.name
        assert Counter(pyshacl_results(data, exported)) == expected, path.name
        findings += expected.total()
    assert findings


def test_a_shape_to_a_rule_becomes_one_editable_usage():
    document = imported(
        """:BookShape sh:targetClass :Book ; sh:property
            [ sh:path :issued ; sh:name "Published" ; sh:maxCount 1 ],
            [ sh:path :issued ; sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:gYear ] ) ],
            [ sh:path :issued ; sh:pattern "^1.*$" ],
            [ sh:path :issued ; sh:minCount 1 ; sh:severity sh:Warning ] ."""
    )
    [usage] = document.own(Usage)
    assert (usage.label.best(), usage.obligation, usage.max_occurs) == (
        "Published",
        Obligation.RECOMMENDED,
        1,
    )
    assert (usage.datatypes, usage.pattern, usage.severity) == ((XSD.date, XSD.gYear), "1.*", Severity.ERROR)
    assert document.label(document.own(Shape)[0]) == "Book"
    assert not document.extra


def test_imported_nesting_keeps_its_meaning_that_a_warning_inside_is_an_error_outside():
    document = imported(
        """:S sh:targetClass :Book ; sh:property [ sh:path :author ; sh:node :P ] .
        :P sh:property [ sh:path :name ; sh:minCount 1 ; sh:severity sh:Warning ] ."""
    )
    assert said(document, ":b a :Book ; :author [] .") == [
        "error: Author > Name is recommended, and missing."
    ]


@pytest.mark.parametrize(
    ("flaw", "named"),
    [
        (":S sh:property :nowhere .", "a property shape has no path"),
        (":S sh:property [ sh:path ( :x ) ] .", "a list of one item"),
        (":S sh:property [ sh:path _:loop ] . _:loop sh:inversePath _:loop .", "a path is not well formed"),
        (':S sh:property [ sh:path :x ; sh:minCount "one" ] .', "sh:minCount is not well formed"),
        (':S sh:property [ sh:path :x ; sh:pattern "(" ] .', "sh:pattern is not well formed"),
        (":S sh:or :notAList .", "sh:or is not well formed"),
        (":S sh:minCount 1 .", "stands on a shape with no path"),
        (':S sh:sparql [ sh:select "SELECT $this { SERVICE <urn:x> {} }" ] .', "may call another service"),
    ],
)
@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_a_flaw_is_named_and_the_rest_checked(engine, flaw, named):
    notes = []
    document = imported(
        f":S sh:targetClass :Book ; sh:property [ sh:path :title ; sh:minCount 1 ] . {flaw}", notes
    )
    assert named in notes[0]
    assert said(document, ":b a :Book .", engine=engine) == ["error: Title is mandatory, and missing."]


def test_importing_twice_gives_the_same_document():
    shacl = "[] sh:targetClass :Book ; sh:property [ sh:path :a ; sh:node [ sh:class :B ] ] ."
    assert write_schema(imported(shacl)) == write_schema(imported(shacl))
    assert imported(shacl).own(Usage)[0].element == EX + "a"


@pytest.mark.parametrize(
    ("rule", "note"),
    [
        ("sh:mincount 1", "and is not checked. Did you mean sh:minCount?"),
        ("sh:severity sh:warning", "counts as an error. Did you mean sh:Warning?"),
        ("sh:datatype xsd:Date", "Did you mean xsd:date?"),
        ("sh:node :Persn", "Persn, which the SHACL does not define, so any value passes."),
        ('sh:targetClass "Book"', '"Book" is quoted text, so nothing is of it.'),
    ],
)
def test_a_slip_of_the_pen_is_named(rule, note):
    notes = []
    imported(f":S sh:targetClass :Book ; sh:property [ sh:path :issued ; {rule} ] .", notes)
    assert notes[0].endswith(note)


def test_a_wrong_namespace_for_shacl_is_named():
    shapes = b"PREFIX sh: <https://www.w3.org/ns/shacl#> <urn:s> sh:property [ sh:path <urn:p> ] ."
    with pytest.raises(InputError, match=r"Write <http://www\.w3\.org/ns/shacl#>"):
        read_schema(Source("s.ttl", shapes))
