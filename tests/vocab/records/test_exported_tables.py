"""Tables as spreadsheets show them and as repository systems export them."""

import io
import zipfile
from datetime import datetime, timedelta

import pytest
from openpyxl import Workbook

from tests.helpers.table_files import delimited, ods_of, saved, xlsx, zipped
from vocab.files import Source
from vocab.formats.schemas import read_schema
from vocab.model import Value
from vocab.rdf.namespaces import DCTERMS, XSD
from vocab.rdf.terms import Literal, typed
from vocab.records.inputs import RecordReader
from vocab.records.merging import MergedRecords
from vocab.records.options import ReadOptions

PROFILE = b"""\
propertyID,propertyLabel,mandatory,repeatable,valueNodeType,valueDataType
dct:title,Name,y,n,literal,
dct:identifier,Code,,,literal,xsd:string
dct:creator,Maker,,,literal,
dct:date,When,,n,literal,
dct:issued,Out,,,literal,xsd:date
dct:extent,Length,,,literal,xsd:duration
dct:spatial,Place,,,literal,
dct:subject,Topic,,,IRI,
"""
DOCUMENT = read_schema(Source("p.csv", PROFILE)).document


def read(data, document=DOCUMENT, **options):
    """The rows' records, and all the notes as one text."""
    units = list(RecordReader(document, options=ReadOptions(**options)).read(Source("t.csv", data)))
    return [each for each in units if each.resource], "\n".join(n for each in units for n in each.notes)


def values(record, predicate):
    return list(record.graph.objects(record.resource, predicate))


def formatted(heading, value, number_format):
    book = Workbook()
    book.active.append([heading])
    cell = book.active.cell(2, 1, value)
    if isinstance(number_format, int):
        cell.number_format = "0"
        cell._style.numFmtId = number_format
    else:
        cell.number_format = number_format
    return saved(book)


def ods_cell(heading, attributes, shown):
    cell = "<table:table-row><table:table-cell {}><text:p>{}</text:p></table:table-cell></table:table-row>"
    return ods_of(cell.format("", heading) + cell.format(attributes, shown))


def only_value(data, document=DOCUMENT):
    [record], _ = read(data, document)
    [(_, _, value)] = record.graph
    return value


@pytest.mark.parametrize(
    ("value", "number_format", "expected"),
    [
        (20.1, "000.00", "020.10"),
        (41, '"HB-"0000', "HB-0041"),
        (42, "00000", "00042"),
        (9780141439587, "000-0-00-000000-0", "978-0-14-143958-7"),
        (5551234, "[<=9999999]###-####;(###) ###-####", "555-1234"),
        (-1234.5, "#,##0.00_);[Red](#,##0.00)", "(1,234.50)"),
        (-5, r"0.0\ [$€-407]", "-5.0 €"),
        (0.125, "0.0%", "12.5%"),
        (46.725562, "0.00", "46.725562"),
        (9780141439587, "0.00E+00", "9780141439587"),
        (datetime(1931, 3, 1), r"mmm\ yyyy", "Mar 1931"),
        (datetime(1931, 3, 15), "mmm yyyy", "1931-03-15"),
        (datetime(1931, 3, 15), "dd/mm/yy", "1931-03-15"),
        (datetime(1931, 3, 5, 14, 7), "d mmmm yyyy h:mm AM/PM", "5 March 1931 2:07 PM"),
        (datetime(1931, 3, 1), "[$-407]mmmm yyyy", "1931-03"),
        (timedelta(minutes=90), "[hh]:mm:ss", "01:30:00"),
        *((45352, built_in, "2024-03-01") for built_in in (14, 27, 31, 55, 58)),
    ],
)
def test_text_is_what_the_sheet_shows_unless_that_hides_part_of_the_value(value, number_format, expected):
    assert only_value(formatted("Code", value, number_format)) == Literal(expected)


@pytest.mark.parametrize(
    ("heading", "kind", "stored", "shown", "expected"),
    [
        ("Code", "float", "20.1", "020.10", Literal("020.10")),
        ("Code", "float", "9780141439587", "9.78E+12", Literal("9780141439587")),
        ("Code", "date", "1931-03-01", "Mar 1931", Literal("Mar 1931")),
        ("When", "date", "1931-03-01", "Mar 1931", Literal("1931-03")),
        ("When", "date", "1931-01-01", "1931", Literal("1931")),
        ("When", "date", "1931-01-01", "1 Jan 1931", Literal("1931-01-01")),
        ("Length", "time", "PT01H30M00S", "01:30:00", typed("PT1H30M0S", XSD.duration)),
    ],
)
def test_ods_reads_alike(heading, kind, stored, shown, expected):
    attribute = "value" if kind == "float" else f"{kind}-value"
    data = ods_cell(heading, f'office:value-type="{kind}" office:{attribute}="{stored}"', shown)
    assert only_value(data) == expected


def test_a_code_is_as_shown_with_no_profile_and_in_a_code_list():
    assert only_value(formatted("Shelf", 41, '"HB-"0000'), None) == Literal("HB-0041")
    document = read_schema(Source("dewey.xlsx", formatted("code", 1.1, "0.00"))).document
    assert [value.codes for value in document.own(Value)] == [(Literal("1.10"),)]


def test_a_formula_whose_saved_result_is_empty_gets_no_note():

    package = zipfile.ZipFile(io.BytesIO(xlsx([["Name", "Code"], ["A", '=""']])))
    parts = {name: package.read(name).replace(b'r="B2"', b'r="B2" t="str"') for name in package.namelist()}
    assert read(zipped(parts))[1] == ""


@pytest.mark.parametrize(
    ("heading", "cell", "predicate", "expected"),
    [
        ("dc.title[en_US]", "A", DCTERMS.title, [Literal("A", "en-US")]),
        ("dc.title[]", "A||B", DCTERMS.title, [Literal("A"), Literal("B")]),
        ("dc.contributor.author", "Doe, A", DCTERMS.creator, [Literal("Doe, A")]),
        ("dc.date.issued[en_US]", "3\u00a0Mar\u00a02024", DCTERMS.issued, [typed("2024-03-03", XSD.date)]),
        ("dc.identifier.isbn", "1", DCTERMS.identifier, [Literal("1")]),
        ("dcterms.spatial", "Ely", DCTERMS.spatial, [Literal("Ely")]),
        ("Dublin Core:Creator", "Doe", DCTERMS.creator, [Literal("Doe")]),
        ("Coverage-Spatial", "Ely", DCTERMS.spatial, [Literal("Ely")]),
        ("location", "Ely", DCTERMS.spatial, [Literal("Ely")]),
        ("based_near_2", "Ely", DCTERMS.spatial, [Literal("Ely")]),
        ("field_edtf_date_issued", "2024-03-03", DCTERMS.issued, [typed("2024-03-03", XSD.date)]),
        (
            "Topic",
            "http://a.example/1;http://b.example/",
            DCTERMS.subject,
            ["http://a.example/1", "http://b.example/"],
        ),
        ("Topic", "http://a.example/1;v=2", DCTERMS.subject, ["http://a.example/1;v=2"]),
    ],
)
def test_the_headings_and_cells_of_exports(heading, cell, predicate, expected):
    [record], _ = read(delimited([["id", heading], ["1", cell]]))
    assert values(record, predicate) == expected


def test_a_near_column_is_named_and_crowds_no_other_out():
    header = ["dc.title", "dc.title.alternative", "dc.date.accessioned", "dc.date.created"]
    [record], notes = read(delimited([header, ["A", "B", "2020", "1931"]]))
    assert values(record, DCTERMS.title) + values(record, DCTERMS.date) == [Literal("A"), Literal("1931")]
    assert '"dc.date.created" as "When"' in notes
    assert '"dc.title.alternative" is no field' in notes
    assert '"dc.date.accessioned" is no field' in notes


def test_dspace_with_no_profile_and_with_new_items():
    records, _ = read(b"id,dc.title[en_US],dc.contributor.author\n+,One,Doe\n+,Two,Roe\n", None)
    assert [(values(each, DCTERMS.title), each.findings) for each in records] == [
        ([Literal(title, "en-US")], []) for title in ("One", "Two")
    ]
    assert records[0].resource != records[1].resource
    assert values(records[0], DCTERMS.creator) == [Literal("Doe")]


def test_semicolons_are_pointed_out_once_and_split_when_named():
    data = delimited([["Name", "Maker"], ["A", "Doe, A; Roe, B"], ["B|C", r"Loe; Poe\; Co"]])
    records, notes = read(data)
    assert values(records[0], DCTERMS.creator) == [Literal("Doe, A; Roe, B")]
    assert notes.count('under "Maker" was read as one value') == notes.count('under "Name"') == 1
    records, notes = read(data, separator=";")
    assert (values(records[1], DCTERMS.creator), notes) == ([Literal("Loe"), Literal("Poe; Co")], "")


def test_a_stray_quotation_mark_swallows_no_rows_in_silence():
    text = 'Name\tMaker\tWhen\n"Big snow\tRoe\t1\nSteps\tPoe\t2\nRuler, 12"\tMoe\t3\nGym\tLoe\t4\n'
    records, notes = read(text.encode())
    titles = [values(each, DCTERMS.title)[0].text for each in records]
    assert titles == ['"Big snow', "Steps", 'Ruler, 12"', "Gym"]
    assert records[3].resource == "_:row5"
    assert "row 2: a quotation mark" in notes
    assert "row 2: one cell in quotation marks takes in lines" in read(text.replace("\t", ";").encode())[1]
    records, notes = read(b'Name\tMaker\tWhen\n"Two\nlines"\tRoe\t1\n')
    assert (len(records), notes) == (1, "")


def test_footnotes_and_look_up_sheets_are_no_records():
    books = [["Name", "Code"], ["A", "1"], [], ["B"], [], ["Source: stock take"]]
    records, notes = read(xlsx(Books=books, Makers=[["Maker"], ["Penguin"]], More=[["Name"], ["C"]]))
    assert [values(each, DCTERMS.title)[0].text for each in records] == ["A", "B", "C"]
    for expected in ('row 4: "B" stands apart', "is a footnote", 'sheet "Makers": it looks like a list'):
        assert expected in notes


def test_distinct_records_with_one_iri_do_not_merge_unannounced():
    merged = MergedRecords()
    for title in "AB":
        merged.add(*read(delimited([["id", "Name"], ["https://a.example/1", title]]))[0])
    assert ["https://a.example/1 identifies both" in each for each in merged.warnings] == [True]
