import re

import pytest
from hypothesis import given, settings

from scart_desktop.registries import open_registry
from scart_desktop.registries.personal import PersonalRegistry
from tests.helpers.strategies import EX, records
from vocab.checking import check_document
from vocab.drafting import NoRecordsError, draft_profile
from vocab.drafting.registry_lookup import RegistryLookup
from vocab.files import Source
from vocab.model import Element, NodeKind, Obligation, Scheme, Severity, Shape, Text, Usage
from vocab.model.minting import new_document
from vocab.rdf.namespaces import DC, DCTERMS, RDF, RDFS, SCHEMA, XSD
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import write_rdf
from vocab.validation.batch import validate_files, validate_source
from vocab.validation.validator import Validator

HEAD = f"@prefix : <{EX}> . @prefix xsd: <{XSD}> . @prefix dcterms: <{DCTERMS}> . @prefix rdfs: <{RDFS}> .\n"


@pytest.fixture(scope="module")
def registry(tmp_path_factory):
    return PersonalRegistry(tmp_path_factory.mktemp("registry"))


def turtle(*lines):
    return Source("a.ttl", (HEAD + "\n".join(lines)).encode())


def table(*lines):
    return Source("a.csv", "\n".join(lines).encode())


def drafted(*locations, registry=None):
    empty = new_document("https://library.example/", Text.of("Library"))
    return draft_profile(empty, Text.of("Books"), locations, registry=registry)


def usages(draft):
    return {draft.document.label(usage): usage for usage in draft.document.own(Usage)}


def errors(draft, source):
    report = validate_source(Validator(draft.document), source)
    assert report.checked
    return [finding.message for finding in report.findings if finding.severity is Severity.ERROR]


def test_obligations_and_occurrences_are_as_observed_with_their_evidence():
    lines = [f':b{n} a :Book ; :title "T{n}" .' for n in range(100)]
    lines += [f':b{n} :maker "M{n}", "N{n}" .' for n in range(97)] + [':b0 :note "rare" .']
    draft = drafted(turtle(*lines))
    assert {
        name: (each.obligation, each.max_occurs, each.comment.best()) for name, each in usages(draft).items()
    } == {
        "Title": (Obligation.MANDATORY, 1, "In 100 of 100 records; never repeated."),
        "Maker": (Obligation.RECOMMENDED, None, "In 97 of 100 records; repeated in 97, up to 2 times."),
        "Note": (Obligation.OPTIONAL, 1, "In 1 of 100 records; never repeated."),
    }


def test_shapes_go_by_class_and_nest():
    draft = drafted(
        turtle(':a a :Book ; :maker [ a :Person ; :name "A" ] ; :place [ :name "P" ] ; :seeAlso :far .')
    )
    shapes = {draft.document.label(each): each for each in draft.document.own(Shape)}
    assert {name: each.target_classes for name, each in shapes.items()} == {
        "Book": (EX.Book,),
        "Person": (EX.Person,),
        "Place": (),
    }
    found = usages(draft)
    assert (found["Maker"].value_shapes, found["Place"].value_shapes) == (
        (shapes["Person"].iri,),
        (shapes["Place"].iri,),
    )
    assert (found["See also"].value_shapes, found["See also"].node_kind) == ((), NodeKind.IRI)


def test_an_instance_of_a_subclass_counts_for_its_superclass():
    draft = drafted(
        turtle(':Novel rdfs:subClassOf :Book . :a a :Book ; :pages 1 . :b a :Novel ; :title "T" .')
    )
    assert usages(draft)["Pages"].obligation is Obligation.OPTIONAL


def test_datatypes_and_languages():
    found = usages(
        drafted(
            turtle(
                ':a :title "A"@en-GB, "B"@de ; :year "1999"^^xsd:gYear . :b :year "2001-01-01"^^xsd:date .'
            )
        )
    )
    title = found["Title"]
    assert (title.datatypes, title.languages, title.unique_languages) == (
        (RDF.langString,),
        ("de", "en"),
        True,
    )
    assert found["Year"].datatypes == (XSD.date, XSD.gYear)


def test_an_ill_formed_value_is_pointed_out_and_is_the_only_error():
    source = turtle(':a :issued "2020-01-01"^^xsd:date . :b :issued "last May"^^xsd:date .')
    draft = drafted(source)
    assert [(each.record, each.value.text) for each in draft.faults] == [(EX.b, "last May")]
    assert errors(draft, source) == [draft.faults[0].message]
    assert 'Ill-formed: "last May"' in usages(draft)["Issued"].comment.best()


@pytest.mark.parametrize(
    ("values", "listed"),
    [
        (["Map", "Book", "Book"] * 4, ["Book", "Map"]),
        ([f"Title {n}" for n in range(12)], []),
        (["Map", "Book"], []),
        (["Book"] * 9 + ["a", "b", "c"], []),
    ],
)
def test_a_scheme_is_made_only_where_few_values_recur(values, listed):
    draft = drafted(turtle(*(f':b{n} :kind "{value}" .' for n, value in enumerate(values))))
    document = draft.document
    assert [
        document.label(value) for iri in usages(draft)["Kind"].schemes for value in document.values_of(iri)
    ] == listed


def test_registered_elements_and_schemes_are_reused(registry):
    rows = [("en", "2001", "Text"), ("de", "2002-03", "Image"), ("nl", "2003-04-05", "Novel")]
    lines = [
        f':b{a} dcterms:language "{a}" ; dcterms:issued "{b}" ; dcterms:type "{c}" .' for a, b, c in rows
    ]
    draft = drafted(turtle(*lines), registry=registry)
    document, found = draft.document, usages(draft)
    assert document.get(Element, DCTERMS.language).definition
    assert {each.element: [*map(document.label, each.schemes)] for each in found.values()} == {
        DCTERMS.language: ["ISO 639-1"],
        DCTERMS.issued: ["W3CDTF"],
        DCTERMS.type: [],
    }
    assert 'DCMI Type fits 2 of 3 values, but not "Novel" (1)' in found["Type"].comment.best()
    assert document.own(Scheme) == []


def test_a_tables_columns_get_registered_elements_or_suggestions(registry):
    source = table(
        "ID,Title,Author,Shelf location,Pages,Title (de)",
        "1,Emma,Austen,A1,474,Emma",
        "2,Kim,Kipling | Anon,,368,",
    )
    draft = drafted(source, registry=registry)
    found = usages(draft)
    assert (found["Title"].element, found["Author"].element) == (DCTERMS.title, SCHEMA.author)
    assert (found["Author"].max_occurs, found["Pages"].datatypes) == (None, (XSD.integer,))
    assert "Consider Location" in found["Shelf location"].comment.best()
    assert errors(draft, source) == []
    assert [each.message for each in check_document(draft.document) if each.severity is Severity.ERROR] == []


@pytest.mark.parametrize(
    ("heading", "suggested"),
    [
        ("Inv. No.", ["dcterms:identifier"]),
        ("Width (cm)", ["schema:width"]),
        ("Date taken", ["dcterms:created"]),
        ("Shelf mark", ["dcterms:identifier"]),
        ("Digitised?", []),
    ],
)
def test_only_elements_that_a_heading_may_mean_are_suggested(registry, heading, suggested):
    draft = drafted(table(f"Title,{heading}", "Emma,a"), registry=registry)
    assert re.findall(r"\((\w+:\w+)\)", usages(draft)[heading].comment.best()) == suggested


def test_a_heading_that_is_a_relator_gets_its_element(registry):
    draft = drafted(table("Title,Photographer", "Emma,a"), registry=registry)
    assert usages(draft)["Photographer"].element == "http://id.loc.gov/vocabulary/relators/pht"


def test_a_messy_table_is_read_as_it_was_meant_and_its_untidiness_is_pointed_out(registry):
    rows = [
        'Photo;EN;Denmark;12,5;Yes;n/a;"ships; quay";',
        "photo;en;Germany;9;no;torn;storm;",
        "Photo;nl;Germany;9;yes;torn;storm;",
    ]
    source = table("Kind;Language;Country;Width;Scanned;Notes;Topics;Spare", *rows * 4)
    draft = drafted(source, registry=registry)
    document, found = draft.document, usages(draft)
    assert {name: [*map(document.label, each.schemes), *each.datatypes] for name, each in found.items()} == {
        "Kind": ["Kind values"],
        "Language": ["ISO 639-1"],
        "Country": ["ISO 3166"],
        "Width": [XSD.decimal],
        "Scanned": [XSD.boolean],
        "Notes": [],
        "Topics": ["Topics values"],
    }
    assert [*map(document.label, document.values_of(found["Kind"].schemes[0]))] == ["Photo"]
    assert '4 values only say that there is none: "n/a"' in found["Notes"].comment.best()
    assert '4 of 12 values may be several in one, such as "ships; quay"' in found["Topics"].comment.best()
    assert '"ships; quay" under "Topics" was read as one value' in draft.notes[0]
    assert draft.notes[1:] == ['Left out, for having no values: the column "Spare".']
    assert (draft.faults, errors(draft, source)) == ([], [])


@pytest.mark.parametrize(
    ("cells", "datatypes", "evidence"),
    [
        (["13.01.2020", "24 March 2021", "2019-11-30"], (XSD.date,), "All the values are dates"),
        (["13/01/2020", "24/03/2021", "03/04/2019"], (), '2 of 3 values are dates, but not "03/04/2019"'),
        (["1,200.5", "9", "12.5"], (XSD.decimal,), "All the values are numbers"),
        (["12.5", "9", "about 7"], (), '2 of 3 values are numbers, but not "about 7"'),
        (["007", "120", "300"], (), "never repeated. A new element"),
    ],
)
def test_a_column_gets_the_datatype_that_its_cells_are_typed_in(cells, datatypes, evidence):
    source = table("Title;Mark", *(f"A;{cell}" for cell in cells))
    draft = drafted(source)
    mark = usages(draft)["Mark"]
    assert (mark.datatypes, errors(draft, source)) == (datatypes, [])
    assert evidence in mark.comment.best()


@pytest.mark.parametrize(
    "lines",
    [
        ["Date,Note", *(f"2020-01-{n + 1:02},x" for n in range(25)), "03/04/2021,y", "n.d.,z"],
        ["Name,Name,Link", "a,b,https://example.org/1", "c,,plain text"],
        ["Kind;Price", *["Map;1,50", "map;2", "Book;1.000"] * 4],
        ["题名,Größe (cm),Author > Name,dct:creator,?,!", "甲,12,A,B,1,2"],
        ["Author 1,Author 2,Title@en,Title@fr", "A,B,Cat,Chat", "C,,Dog,"],
    ],
)
def test_a_table_has_no_errors_against_its_own_draft(lines):
    draft = drafted(table(*lines))
    assert (draft.faults, errors(draft, table(*lines))) == ([], [])


@settings(max_examples=40)
@given(records(12))
def test_records_have_no_errors_against_their_own_draft(graph):
    source = Source("a.ttl", write_rdf(graph, Syntax.TURTLE))
    draft = drafted(source)
    assert (draft.faults, errors(draft, source)) == ([], [])


def test_a_dead_registry_is_a_note():
    draft = drafted(turtle(':a :title "A" .'), registry=open_registry("http://127.0.0.1:1"))
    assert list(usages(draft)) == ["Title"]
    assert [note.endswith("The draft was made without it.") for note in draft.notes] == [True]


@pytest.mark.parametrize(("source", "unreadable"), [(turtle(), False), (turtle(":a :b"), True)])
def test_no_records_is_an_error_that_says_why(source, unreadable):
    with pytest.raises(NoRecordsError, match=r"a\.ttl") as raised:
        drafted(source)
    assert raised.value.unreadable is unreadable


def test_harvested_records(corpus, registry):
    folder = str(corpus / "records/oai/eur2004")
    draft = drafted(folder, registry=registry)
    title, language = usages(draft)["Title"], usages(draft)["Language"]
    assert (title.element, title.obligation) == (DC.title, Obligation.MANDATORY)
    assert "ISO 639-1 fits" in language.comment.best()
    assert validate_files(draft.document, [folder]).count(Severity.ERROR) == 0


@pytest.mark.parametrize(
    "folder", ["records/lom", "records/edm", "shacl/nde/records", "shacl/dcat-ap-2.1.1/examples"]
)
def test_real_records_have_only_ill_formed_values_against_their_draft(corpus, folder):
    draft = drafted(str(corpus / folder))
    assert draft.records
    assert {fault.rule for fault in draft.faults} <= {"datatype"}


@pytest.mark.parametrize(
    ("heading", "first"),
    [
        ("Urheber", DCTERMS.creator),
        ("Year of publication", DCTERMS.issued),
        ("Langauge", DCTERMS.language),
        ("lastUpdated (UTC)", DCTERMS.modified),
        ("Inv. no.", DCTERMS.identifier),
        ("Zebra stripes", None),
    ],
)
def test_a_heading_is_matched_as_a_query_is(registry, heading, first):
    same, near = RegistryLookup(registry, []).elements_for(heading)

    assert (same, near[0].iri if near else None) == (None, first)


def test_the_fields_synonyms_need_no_registry():
    _, near = RegistryLookup(None, []).elements_for("Supervisor of the project")

    assert [hit.label for hit in near] == ["Supervisor"]
