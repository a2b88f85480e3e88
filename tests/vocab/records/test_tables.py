import io
import tracemalloc
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from tests.helpers.table_files import WAYS, delimited, saved, xlsx
from vocab.errors import InputError
from vocab.files import Source, open_source
from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import load_schema, read_schema
from vocab.model import Scheme, Shape, Text, Usage, Value
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF, SCHEMA, XSD
from vocab.rdf.terms import Literal, typed
from vocab.records.tables import read_table_records
from vocab.validation.validator import Validator

EXAMPLES = Path(__file__).parents[3] / "docs/examples"
PROFILE = """\
shapeID,propertyID,propertyLabel,mandatory,repeatable,valueNodeType,valueDataType,valueShape,target
Book,dct:title,Title,y,n,literal,xsd:string,,sdo:Book
,dct:alternative,Other title,,,literal,rdf:langString,
,dct:issued,Issued,,n,literal,xsd:date,
,dct:created,Written,,,literal,xsd:gYear xsd:date,
,sdo:numberOfPages,Pages,,n,literal,xsd:integer,
,sdo:width,Width (cm),,n,literal,xsd:decimal,
,sdo:isAccessibleForFree,Free,,n,literal,xsd:boolean,
,sdo:isbn,ISBN 13,,,literal,xsd:string,
,dct:language,Language,,,IRI,,
,dct:creator,Author,,,IRI bnode,,Person Firm
,dct:relation,Related,,,IRI,,Book
Person,foaf:familyName,Family name,y,n,literal,,,foaf:Person
,foaf:givenName,Given name,,n,literal,,
Firm,foaf:name,Name,y,n,literal,,,foaf:Organization
"""
LANGUAGES = {"en": "English", "fr": "French", "nb": "Norwegian", "nn": "Norwegian"}


def profile():
    document = read_schema(Source("books.csv", PROFILE.encode())).document
    [language] = [each for each in document.own(Usage) if each.element == DCTERMS.language]
    document.put(replace(language, schemes=("urn:l",)), Scheme(iri="urn:l"))
    for code, name in LANGUAGES.items():
        document.put(
            Value(iri=f"urn:l:{code}", label=Text.of(name), codes=(Literal(code),), schemes=("urn:l",))
        )
    return document


BOOKS = profile()


def read(data, document=BOOKS, notes=None):
    return list(read_table_records(Source("t.csv", data), document, [] if notes is None else notes))


def values(record, predicate, subject=None):
    return list(record.graph.objects(subject or record.resource, predicate))


def findings(records, document=BOOKS):
    validator = Validator(document)
    return [
        finding
        for each in records
        for finding in each.locate(
            validator.validate(each.graph, resource=each.resource, shape=each.shape).findings
        )
    ]


@pytest.mark.parametrize(
    ("heading", "cell", "predicate", "expected"),
    [
        (" TITLE *", "War | Peace", DCTERMS.title, [Literal("War | Peace")]),
        ("dct:title", "1984", DCTERMS.title, [Literal("1984")]),
        (DCTERMS.title, "Emma", DCTERMS.title, [Literal("Emma")]),
        ("number_of_pages", "1,200", SCHEMA.numberOfPages, [typed("1200", XSD.integer)]),
        ("Pages", "many", SCHEMA.numberOfPages, [typed("many", XSD.integer)]),
        ("Width (cm)", "12,5", SCHEMA.width, [typed("12.5", XSD.decimal)]),
        ("Free", "Yes", SCHEMA.isAccessibleForFree, [typed("true", XSD.boolean)]),
        ("Issued", "23/12/1815", DCTERMS.issued, [typed("1815-12-23", XSD.date)]),
        ("Issued", "2020-01-01T10:00:00", DCTERMS.issued, [typed("2020-01-01T10:00:00", XSD.date)]),
        (
            "Written",
            "1814|3 Mar 1815",
            DCTERMS.created,
            [typed("1814", XSD.gYear), typed("1815-03-03", XSD.date)],
        ),
        ("ISBN 13", r"007 || a\|b", SCHEMA.isbn, [Literal("007"), Literal("a|b")]),
        ("ISBN 13 2", "007", SCHEMA.isbn, [Literal("007")]),
        (
            "Other title (de)",
            "Eins | One@en",
            DCTERMS.alternative,
            [Literal("Eins", "de"), Literal("One", "en")],
        ),
        ("OTHER TITLE （EN）", "One", DCTERMS.alternative, [Literal("One", "en")]),
        ("Pages", "４７４", SCHEMA.numberOfPages, [typed("474", XSD.integer)]),
        ("Other title@grc", "Ἰλιάς", DCTERMS.alternative, [Literal("Ἰλιάς", "grc")]),
        ("Language", "english; fr", DCTERMS.language, ["urn:l:en", "urn:l:fr"]),
        ("Language", "Norwegian (nn) | urn:l:nb", DCTERMS.language, ["urn:l:nn", "urn:l:nb"]),
        ("Author", "https://example.org/a,b", DCTERMS.creator, ["https://example.org/a,b"]),
    ],
)
def test_what_a_cell_gives(heading, cell, predicate, expected):
    [record] = read(delimited([[heading], [cell]]))
    assert (values(record, predicate), record.findings) == (expected, [])


@pytest.mark.parametrize("way", WAYS)
def test_findings_give_row_and_column_however_the_table_was_saved(way):
    rows = [
        ["Stock list"],
        [],
        ["Title", "Pages", "Author > Given name"],
        ["Emma", "474"],
        [],
        ["", "x", "Jo"],
    ]
    records = read(WAYS[way](rows))
    assert [values(record, RDF.type) for record in records] == [[SCHEMA.Book]] * 2
    assert {(each.row, each.column, each.file) for each in findings(records)} >= {
        (6, "Title", "t.csv"),
        (6, "Pages", "t.csv"),
    }
    assert findings(records[:1]) == []


def test_typed_cells_of_a_workbook():
    rows = [
        ["Title", "Issued", "Written", "Width (cm)", "ISBN 13"],
        [1984, date(1949, 6, 8), 1948, 1.234, 10**12],
    ]
    [record] = read(xlsx(rows))
    assert [value for _, _, value in record.graph][:5] == [
        Literal("1984"),
        typed("1949-06-08", XSD.date),
        typed("1948", XSD.gYear),
        typed("1.234", XSD.decimal),
        Literal("1000000000000"),
    ]


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("Issued", "03/04/1972", "3 April or 4 March"),
        ("Width (cm)", "1.234", "thousands"),
        ("Language", "Norwegian", '"nb" or "nn"'),
    ],
)
def test_what_is_ambiguous_is_reported_once_and_not_guessed(heading, cell, words):
    [record] = read(delimited([["Title", heading], ["Emma", cell]], ";"))
    [finding] = findings([record])
    assert (finding.rule, finding.row, finding.column, finding.value) == (
        "ambiguous",
        2,
        heading,
        Literal(cell),
    )
    assert words in finding.message


def test_a_heading_that_fits_two_fields_is_refused_with_the_way_out():
    document = profile()
    [written] = [each for each in document.own(Usage) if each.element == DCTERMS.created]
    document.put(replace(written, label=Text.of("Issued")))
    with pytest.raises(InputError, match=r"column B: .*Issued \[dcterms:created\]"):
        read(b"Title,Issued\nEmma,1815\n", document)
    [record] = read(b"Title,Issued [dcterms:created]\nEmma,1815\n", document)
    assert values(record, DCTERMS.created) == [typed("1815", XSD.gYear)]


def test_an_unknown_column_is_a_note_and_in_a_closed_shape_an_error():
    document, notes, data = profile(), [], b"Title,Pagse\nEmma,474\n"
    assert read(data, document, notes)[0].findings == []
    assert 'Did you mean "Pages"?' in notes[0]
    document.put(*[replace(shape, closed=True) for shape in document.own(Shape)])
    assert [(each.rule, each.column) for each in read(data, document)[0].findings] == [("closed", "Pagse")]


def test_a_row_with_too_many_cells_is_reported():
    [record] = read(b"Title,Pages\nWalden, or Life in the Woods,352\n")
    assert [(each.rule, each.column) for each in record.findings] == [("extra-cells", "C")]


def test_a_missing_language_is_said():
    notes = []
    [record] = read(b"Other title\nOne\n", notes=notes)
    assert values(record, DCTERMS.alternative) == [Literal("One", "und")]
    assert "Other title (en)" in notes[0]


def test_a_table_of_something_else_is_refused():
    with pytest.raises(InputError, match=r'row 1: none of its columns \("ID" and "Price"\)'):
        read(b"ID,Price\nPear,2\n")


def test_nested_things_by_number_shape_and_iri():
    headings = ["id", "Author > Family name", "Author", "author2.familyName", "Author 3 (Firm) > Name"]
    [record] = read(delimited([headings, ["urn:b:1", "Austen", "urn:p:1", "Eliot", "Wend Press"]]))
    first, second, third = values(record, DCTERMS.creator)
    assert (record.resource, first) == ("urn:b:1", "urn:p:1")
    assert [values(record, FOAF.familyName, each) for each in (first, second)] == [
        [Literal("Austen")],
        [Literal("Eliot")],
    ]
    assert [values(record, RDF.type, each) for each in (second, third)] == [
        [FOAF.Person],
        [FOAF.Organization],
    ]


def test_rows_refer_to_each_other_by_their_identifiers():
    books = [["ID", "Title", "Author", "Related"], ["b1", "Emma", "p1", "b2"], ["b2", "Sanditon", "p1", "b1"]]
    records = read(xlsx(Books=books, People=[["ID", "Family name"], ["p1", "Austen"]]))
    assert values(records[0], DCTERMS.creator) == [records[2].resource] == ["urn:scart:record:t:p1"]
    assert records[2].file == 't.csv, sheet "People"'
    assert findings(records) == []


def test_without_a_profile_the_headings_give_the_properties():
    data = b"Export\nID,Title (en),foaf:age,Shelf mark\nurn:b:1,Emma,12,007\nurn:b:2,Ivanhoe,7,012\n"
    record, _ = read(data, None)
    assert list(record.graph) == [
        ("urn:b:1", DCTERMS.title, Literal("Emma", "en")),
        ("urn:b:1", FOAF.age, typed("12", XSD.integer)),
        ("urn:b:1", "urn:scart:column:shelfMark", Literal("007")),
    ]


def test_memory_does_not_grow_with_the_rows():
    def peak(rows):
        source = Source(
            "t.csv", b"ID,Title,Pages\n" + b"".join(b"b%d,Title %d,7\n" % (n, n) for n in range(rows))
        )
        tracemalloc.start()
        assert sum(1 for _ in read_table_records(source, BOOKS, [])) == rows
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)
    assert peak(5000) < peak(500) + 200_000


def test_the_example_has_its_faults_in_its_last_row():
    document = load_schema(EXAMPLES / "map-profile.csv").document
    records = read_table_records(open_source(EXAMPLES / "map-records.csv"), document, [])
    assert sorted((each.row, each.column) for each in findings(records, document)) == [
        (4, "Cartographer > Family name"),
        (4, "Date issued"),
        (4, "Kind of map"),
        (4, "Shelf mark"),
    ]


def template(document=BOOKS):
    return load_workbook(io.BytesIO(EXPORTS["template"].write(document, [])))


def test_a_template_has_help_and_drop_downs_and_no_records():
    book = template()
    sheet = book.worksheets[0]
    checks = {sheet[f"{str(each.sqref)[0]}1"].value: each for each in sheet.data_validations.dataValidation}
    assert book.sheetnames == ["Book", "Guide", "Lists"]
    assert checks["Title *"].prompt.startswith("Mandatory, once.")
    offered = [cell.value for (cell,) in book["Lists"][checks["Language"].formula1.removeprefix("Lists!")]]
    assert offered == ["English", "French", "Norwegian (nb)", "Norwegian (nn)"]
    assert read(saved(book)) == []


def test_a_filled_in_template_reads_back():
    book, notes = template(), []
    filled = {
        "Title *": "Emma",
        "Other title (en)": "A novel",
        "Issued": date(1815, 12, 23),
        "Language": "Norwegian (nn)",
        "Author (Person) > Family name": "Austen",
        "Record ID": "https://example.org/emma",
    }
    sheet = book.worksheets[0]
    sheet.append([filled.pop(cell.value, None) for cell in sheet[1]])
    [record] = read(saved(book), notes=notes)
    [author] = values(record, DCTERMS.creator)
    assert (filled, notes, findings([record]), len(record.graph)) == ({}, [], [], 8)
    assert values(record, FOAF.familyName, author) == [Literal("Austen")]
    assert values(record, DCTERMS.language) == ["urn:l:nn"]


LABELS = st.sampled_from(
    ["Name", "name", "Name 2", "Name (en)", "Name > Name", "Name name", "ID", "Record ID", "*", "a.b", "名"]
)


@settings(max_examples=30)
@given(st.lists(LABELS, min_size=4, max_size=4))
def test_each_column_of_a_template_reads_back_as_its_own_field_whatever_the_labels(labels):
    elements = [DCTERMS.title, DCTERMS.rights, DCTERMS.creator, FOAF.name]
    rows = zip(
        "aaab", elements, labels, ["", "", "b", ""], ["literal", "literal", "bnode", "literal"], strict=True
    )
    table = delimited([["shapeID", "propertyID", "propertyLabel", "valueShape", "valueNodeType"], *rows])
    document = read_schema(Source("p.csv", table)).document
    headings = [cell.value for cell in template(document).worksheets[0][1]]
    [record] = read(delimited([headings, ["one", "two", "three", "urn:r"]]), document)
    assert {(predicate, value) for _, predicate, value in record.graph if isinstance(value, Literal)} == {
        (DCTERMS.title, Literal("one")),
        (DCTERMS.rights, Literal("two")),
        (FOAF.name, Literal("three")),
    }
    assert record.resource == "urn:r"


@pytest.mark.parametrize(
    ("name", "expected", "doubts"), [("maps.csv", SCHEMA.Map, 0), ("t.csv", SCHEMA.Book, 1)]
)
def test_the_name_chooses_between_shapes_that_fit_alike(name, expected, doubts):
    table = b"shapeID,propertyID,target\nBook,dct:title,sdo:Book\nMap,dct:title,sdo:Map\n"
    document, notes = read_schema(Source("p.csv", table)).document, []
    [record] = read_table_records(Source(name, b"Title\nWend\n"), document, notes)
    assert (values(record, RDF.type), len(notes)) == ([expected], doubts)


def test_shapes_for_one_class_share_a_sheet_and_all_judge_its_rows():
    table = (
        b"shapeID,propertyID,target,mandatory,valueDataType\n"
        b"Book,dct:title,sdo:Book,,\n,dct:issued,,,\nMore,dct:issued,sdo:Book,,xsd:date\n,dct:rights,,y,\n"
    )
    document = read_schema(Source("p.csv", table)).document
    book = template(document)
    book.worksheets[0].append(["Emma", "23/12/1815"])
    assert book.sheetnames == ["Book", "Guide"]
    assert [(each.row, each.column) for each in findings(read(saved(book), document), document)] == [
        (2, "Rights *")
    ]


@pytest.mark.parametrize(
    "path", ["edm/edm_ext_shacl_shapes.ttl", "nde/shacl.ttl", "dcat-ap-3.0.1/shapes.ttl"]
)
def test_every_column_of_a_published_profiles_template_is_understood(corpus, path):
    document, notes = load_schema(corpus / "shacl" / path).document, []
    assert (read(EXPORTS["template"].write(document, []), document, notes), notes) == ([], [])


@pytest.mark.parametrize(
    "rule", ["sh:node :when", "sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:gYear ] )"]
)
def test_a_datatype_that_only_kept_shacl_states(rule):
    shacl = f"""PREFIX sh: <http://www.w3.org/ns/shacl#> PREFIX xsd: <{XSD}> PREFIX : <urn:x:>
        :book sh:targetClass :Book ; sh:property [ sh:path :issued ; {rule} ] .
        :when a sh:NodeShape ; sh:or ( [ sh:datatype xsd:date ] [ sh:datatype xsd:gYear ] ) ."""
    document = read_schema(Source("s.ttl", shacl.encode())).document
    records = read(b"Issued\n23/12/1815\n1815\nlater\n", document)
    assert [values(record, "urn:x:issued") for record in records[:2]] == [
        [typed("1815-12-23", XSD.date)],
        [typed("1815", XSD.gYear)],
    ]
    assert {each.row for each in findings(records, document)} == {4}


STOCK = [["Title", "Pages", "Width (cm)"], ["Emma", "474", "12,5"], ["Kim", "1 026", "11"]]


@pytest.mark.parametrize("document", [BOOKS, None])
@pytest.mark.parametrize(
    ("rows", "read_rows", "note"),
    [
        ([STOCK[0], ["", "(count)", "cm"], *STOCK[1:]], [3, 4], "row 2: it gives units"),
        ([*STOCK, ["Total:", "1500", "23,5"]], [2, 3], "row 4: it is a total"),
        ([*STOCK, ["SUMME", "2"]], [2, 3], "row 4: it is a total"),
        ([*STOCK, ["Total", "212"]], [2, 3, 4], "row 4: it looks like a total, but does not add up"),
        ([STOCK[0], ["[Untitled]"], ["M"], *STOCK[1:], ["Total"]], [2, 3, 4, 5, 6], None),
        ([STOCK[0], ["M"], *STOCK[1:]], [2, 3, 4], None),
    ],
)
def test_units_and_totals_are_not_records_but_books_that_resemble_them_are(rows, read_rows, note, document):
    notes = []
    assert [record.row for record in read(delimited(rows, ";"), document, notes)] == read_rows
    assert [each.startswith(f"t.csv, {note}") for each in notes] == ([True] if note else [])


def test_subtotals_are_left_out_too():
    rows = [STOCK[0], ["A", 5], ["B", 6], ["Subtotal", 11], ["C", 7], ["Subtotal", 7], ["Grand total", 18]]
    assert [record.row for record in read(xlsx(rows))] == [2, 3, 5]


def test_rows_that_share_an_identifier_get_a_warning():
    books = [["ID", "Title"], ["1", "Emma"], ["2", "Kim"], ["1", "Ivanhoe"]]
    found = findings(read(xlsx(Books=books, People=[["ID", "Family name"], ["2", "Austen"]])))
    assert [(each.rule, each.severity, each.row, each.message.partition(" too")[0]) for each in found] == [
        ("repeated-id", "warning", 4, '"1" identifies row 2'),
        ("repeated-id", "warning", 2, '"2" identifies row 3 of t.csv'),
    ]


def test_full_rows_above_the_headings_are_not_dropped_in_silence():
    notes = []
    read(b"Word,Kind,Count\nEmma,girl,1\nTitle,noun,2\nKim,boy,3\n", notes=notes)
    assert "t.csv: row 3 was taken as the headings, and the rows above it were not read." in notes


def test_a_name_in_place_of_a_description_is_told_its_heading():
    [finding] = findings(read(b"Title,Author\nEmma,Jane Austen\n"))
    assert 'use a heading such as "Author > ' in finding.message


def test_what_a_spreadsheet_has_spoiled_gets_a_warning_that_hides_no_error():
    records = read(b"Title,ISBN 13,Issued,Pages\n#N/A,9.78123E+12,#REF!,\n#1,9781234567890,,\n")
    assert [(each.rule, each.severity, each.row, each.column) for each in findings(records)] == [
        ("damaged", "warning", 2, "Title"),
        ("damaged", "warning", 2, "ISBN 13"),
        ("damaged", "warning", 2, "Issued"),
        ("datatype", "error", 2, "Issued"),
    ]
