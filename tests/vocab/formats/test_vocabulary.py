import pytest

from tests.helpers.profiles import EX, HEADER
from vocab.checking import check_document
from vocab.errors import InputError
from vocab.files import Source, open_source
from vocab.formats.native import to_graph
from vocab.formats.schemas import load_schema, read_schema, write_schema
from vocab.model import Agency, Class, Element, ElementSet, Scheme, Severity, Value
from vocab.rdf.namespaces import OWL, RDF, RDFS, SKOS
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal, is_blank, is_iri

KINDS = {RDF.Property: Element, OWL.ObjectProperty: Element, OWL.Class: Class, SKOS.Concept: Value}


def read(text):
    return read_schema(Source("terms.ttl", (HEADER + text).encode()))


@pytest.mark.parametrize("folder", ["vocabularies", "schemes"])
def test_every_published_file_imports_whole_and_can_be_published_as_it_is(corpus, folder):
    paths = [path for path in sorted((corpus / folder).rglob("*")) if path.is_file()]
    assert len(paths) > 3
    for path in paths:
        original, document = read_rdf(open_source(path)).graph, load_schema(path).document
        for type_, kind in KINDS.items():
            for iri in filter(is_iri, original.subjects(RDF.type, type_)):
                labels = original.objects(iri, SKOS.prefLabel if kind is Value else RDFS.label)
                assert {each for each in labels if isinstance(each, Literal)} <= set(
                    document.all(kind)[iri].label
                )
        saved = to_graph(document)
        assert [t for t in original if not is_blank(t[0]) and not is_blank(t[2]) and t not in saved] == []
        assert [each for each in check_document(document) if each.severity is Severity.ERROR] == [], path


def test_a_missing_agency_and_title_are_derived_and_said():
    loaded = read(':shelf a rdf:Property ; rdfs:label "Shelf"@en, "Hylla"@sv ; rdfs:comment "Where." .')
    document = loaded.document
    assert document.own(Agency)[0].label.best() == "example.org"
    assert document.own(ElementSet)[0].namespace == EX
    assert document.own(Element)[0].label.languages == ["en", "sv"]
    assert any("names no agency" in note for note in loaded.notes)
    assert any("gives no title" in note for note in loaded.notes)
    assert check_document(document) == []
    assert write_schema(read_schema(Source("x", write_schema(document))).document) == write_schema(document)


def test_a_concept_scheme_keeps_its_hierarchy_and_codes():
    document = read(
        """:s a skos:ConceptScheme ; skos:hasTopConcept :a .
        :a a skos:Concept ; skos:prefLabel "A" ; skos:narrower :b .
        :b a skos:Concept ; skos:notation "007" ."""
    ).document
    assert [each.iri for each in document.own(Scheme)] == [EX + "s"]
    assert (document.all(Value)[EX + "b"].broader, document.all(Value)[EX + "b"].spellings) == (
        (EX + "a",),
        ["007"],
    )


def test_records_are_no_schema():
    with pytest.raises(InputError, match=r"terms\.ttl: it defines no elements"):
        read(':b :title "T" .')


def test_concepts_that_are_only_mapped_to_belong_to_others():
    document = read(
        f"""<http://ours.example/s1> a <{SKOS.Concept}>; <{SKOS.inScheme}> <http://ours.example/subjects>;
            <{SKOS.closeMatch}> <http://a.example/1> .
        <http://a.example/1> a <{SKOS.Concept}>; <{SKOS.prefLabel}> "Brücken"@de ."""
    ).document
    assert [each.iri for each in document.own(Scheme)] == ["http://ours.example/subjects"]
    assert [each.iri for each in document.own(Value)] == ["http://ours.example/s1"]
    assert document.agency == "http://ours.example/"
