from dataclasses import replace

import pytest

from vocab.formats import native
from vocab.model import Document, Profile, Scheme, Shape, Text, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, RDF, RDFS, Namespace
from vocab.rdf.rdflib_bridge import to_rdflib
from vocab.rdf.terms import Literal
from vocab.schemes.builtin import BUILT_IN, named
from vocab.schemes.checks import CHECKS
from vocab.shacl.standalone import compile_shacl
from vocab.validation.validator import Validator

EX = Namespace("https://example.org/")


def profile(*schemes):
    built_in = [named(each) for each in schemes]
    usage = Usage(
        iri=EX.id,
        shape=EX.shape,
        element=DCTERMS.identifier,
        label=Text.of("ID"),
        schemes=tuple(each.iri for each in built_in),
    )
    own = [Profile(iri=EX.profile), Shape(iri=EX.shape, profile=EX.profile, target_classes=(EX.Book,)), usage]
    return Document(EX.document, EX.us, [*own, *(item for each in built_in for item in each.borrowed())])


def record(value):
    return Graph([(EX.book, RDF.type, EX.Book), (EX.book, DCTERMS.identifier, value)])


def messages(document, value, **options):
    return [each.message for each in Validator(document, **options).validate(record(value)).findings]


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
@pytest.mark.parametrize(
    ("schemes", "value", "said"),
    [
        ("ISBN", Literal("9780306406157"), None),
        ("ISBN", "urn:isbn:9780306406157", None),
        ("ISBN", Literal("9780306406151"), '"9780306406151" is not an ISBN: the check digit should be 7.'),
        ("ISBN", "_:b", "a value with no IRI does not follow ISBN."),
        ("BCP 47", Literal("en_GB"), 'not written in the standard way. Did you mean "en-GB"?'),
        ("ISBN,ISSN", Literal("0378-5955"), None),
        ("ISBN,ISSN", Literal("0378-5954"), "is not an ISSN: the check digit should be 5."),
        ("ISBN,ISSN", Literal("none"), "does not follow ISBN or ISSN. Write it like 978-0-306-40615-7 or"),
        ("URL,Licences", Literal("CC0-1.0"), None),
        (
            "Licences",
            "http://creativecommons.org/licenses/by-sa/4.0/legalcode",
            'Did you mean "https://creativecommons.org/licenses/by-sa/4.0/"?',
        ),
        ("Countries", Literal("Deutschland"), 'Did you mean "DE'),
    ],
)
def test_a_value_passes_or_is_told_what_is_wrong(schemes, value, said, engine):
    found = messages(profile(*schemes.split(",")), value, engine=engine)

    assert [said in each for each in found] == [True] if said else found == [], found


def test_a_check_and_a_pattern_must_both_be_met():
    document = profile("ISBN")
    document.put(replace(named("ISBN").scheme, pattern="[0-9]{13}"))

    found = [len(messages(document, Literal(each))) for each in ("9780306406157", "0306406152", "9" * 13)]

    assert found == [0, 1, 1]


def test_a_check_of_a_later_release_is_said_not_to_have_run():
    document = profile("ISBN")
    document.put(Scheme(iri=named("ISBN").iri, check="isil"))

    assert 'does not know the check "isil"' in Validator(document).notes[0]


def test_a_check_needs_format_2_and_a_list_does_not():
    assert [native.format_needed(native.to_graph(profile(each))) for each in ("ISBN", "DCMI Type")] == [2, 1]


@pytest.mark.parametrize("name", CHECKS)
def test_exported_shacl_tests_the_form_and_says_what_it_cannot(name):
    import pyshacl

    check, compiled = CHECKS[name], compile_shacl(profile(name))

    def conforms(text):
        return pyshacl.validate(to_rdflib(record(Literal(text))), shacl_graph=to_rdflib(compiled.graph))[0]

    assert (BUILT_IN[name].check, conforms(check.example), conforms("no such thing")) == (name, True, False)
    said = [*compiled.notes, *(each.text for each in compiled.graph.objects(EX.id, RDFS.comment))]
    assert [f"cannot test {check.beyond_pattern}" in each for each in said] == [True] * 2 * bool(
        check.beyond_pattern
    )
