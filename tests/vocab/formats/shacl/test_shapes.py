import pytest

from tests.helpers.profiles import EX, HEADER, imported, said
from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.schemas import read_schema, read_schemas, write_schema
from vocab.model import Obligation, Profile, Severity, Shape, Usage
from vocab.rdf.namespaces import OWL, XSD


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


@pytest.mark.parametrize(
    ("versions", "taken", "is_told"),
    [
        ((None, "2.1"), None, True),
        (("3", "2.1"), "3", True),
        (("3", None), "3", False),
        (("3", "3"), "3", False),
    ],
)
def test_the_first_file_gives_the_version_and_a_disagreement_is_told(versions, taken, is_told):
    def file(name, version):
        header = f':p a <{OWL.Ontology}> ; <{OWL.versionInfo}> "{version}" .' if version else ""
        return Source(name, f"{HEADER} {header} :S sh:targetClass :Book .".encode())

    loaded = read_schemas(list(map(file, ("a.ttl", "b.ttl"), versions)))
    assert loaded.document.own(Profile)[0].version == taken
    assert any('b.ttl says "2.1"' in note for note in loaded.notes) == is_told


def test_values_that_read_the_same_are_told_apart():
    document = imported(":S sh:targetClass :Book ; sh:property [ sh:path :title ; sh:maxCount 1 ] .")
    told = str(said(document, ':b a :Book ; :title "X", "X"@en .'))
    assert ('"X" (en)' in told, '"X" (no language)' in told) == (True, True)
