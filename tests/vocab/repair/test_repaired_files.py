import io
import json
from datetime import date

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.helpers.profiles import HEADER, turtle
from tests.helpers.repairs import as_source, repaired
from tests.helpers.table_files import ods_of, saved
from vocab.errors import InputError
from vocab.findings import Verdict
from vocab.rdf.reading import read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import canonical_triples, write_rdf

TITLE = "http://purl.org/dc/terms/title"
MARC = """<collection xmlns="http://www.loc.gov/MARC21/slim">{}</collection>"""
MARC_RECORD = """<record><leader>00000nam a2200000 a 4500</leader>
<datafield tag="245" ind1="0" ind2="0"><subfield code="a">{}</subfield></datafield>
<datafield tag="650" ind1=" " ind2="0"><subfield code="a">{}</subfield></datafield></record>"""


def test_delimited_text_keeps_its_encoding_separator_and_every_other_byte():
    text = 'Bücher\r\nShelf;Title;Type\r\n" ä  1 "; Märchen  für Kinder;"Map"\r\n\r\n007;Öl;book;\r\n'
    mended = text.replace(" Märchen  ", "Märchen ").replace("book", "Book")
    assert repaired(text.encode("cp1252")).data == mended.encode("cp1252")
    with pytest.raises(InputError, match="save the table as UTF-8 first"):
        repaired(text.encode("cp1252"), "Title,Öl,油")


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.csv", "Title, Type\nEmma, Book\n"), ("a.md", "| Title | Type |\n|--|--|\n| A  | Map |\n")],
)
def test_spaces_that_lay_a_file_out_are_not_stray(name, text):
    assert repaired(text, name=name).corrections == []


def test_a_row_whose_values_may_have_slipped_is_left():
    result = repaired("Title,Subject\nBees, wasps,Insects\n")
    assert (result.corrections, result.notes[0][-39:]) == ([], "more cells than there are headings: B2.")


def test_a_workbook_keeps_its_formatting_formulas_links_and_typed_cells():
    book = Workbook()
    sheet = book.active
    for row in [["Title", "Issued", "Subject", "Sum"], [" Emma", date(1999, 2, 1), 12, "=1+1"], ["a  b"], []]:
        sheet.append(row)
    sheet["A2"].font, sheet["B2"].number_format = Font(bold=True), "dd/mm/yyyy"
    sheet["A3"].hyperlink = "https://example.org/"
    sheet["A4"] = CellRichText("On  ", TextBlock(InlineFont(i=True), "Apis"))
    sheet["A5"] = "x"

    result = repaired(saved(book), "Subject,12,13\nTitle,x,=A1", name="a.xlsx")

    sheet = load_workbook(io.BytesIO(result.data)).active
    assert [cell.value for cell in sheet[2]] == ["Emma", sheet["B2"].value, 13, "=1+1"]
    assert (sheet["A2"].font.bold, sheet["B2"].is_date, sheet["A5"].data_type) == (True, True, "s")
    assert sheet["A3"].hyperlink.target == "https://example.org/"
    assert result.notes[0].endswith("a formula, a link or mixed formatting would be lost: A3 and A4.")


def test_a_formula_in_an_open_document_sheet_is_left():
    cells = [("", "Type"), (' table:formula="of:=B1"', "book"), ("", "map")]
    row = "<table:table-row><table:table-cell{}><text:p>{}</text:p></table:table-cell></table:table-row>"
    result = repaired(ods_of("".join(row.format(*each) for each in cells)), name="a.ods")
    assert ([each.row for each in result.corrections], result.notes[0][-3:]) == ([3], "A2.")


@pytest.mark.parametrize("syntax", Syntax)
@pytest.mark.parametrize("issued", ['"1815"^^xsd:gYear', '"1815"'])
def test_rdf_comes_back_in_its_syntax(syntax, issued):
    record = ':a dcterms:title "{}"@en-GB ; dcterms:issued {} ; dcterms:creator [ foaf:name "A & B" ] .'
    name = f"records{syntax.suffixes[0]}".replace(".ttl", ".n3").replace(".trig", ".n3")
    result = repaired(write_rdf(turtle(record.format("É  ma", issued)), syntax), name=name)

    graph = read_rdf(as_source(result.data, name), syntax).graph
    wanted = turtle(record.format("É ma", '"1815"^^xsd:gYear'))
    assert list(canonical_triples(graph)) == list(canonical_triples(wanted))
    assert bool(result.notes) == (issued == '"1815"')
    assert repaired(result.data, name=name).data == result.data


def test_comments_stay_where_values_can_be_replaced_in_place():
    text = '\n# Checked in May\n<#a>   dcterms:title "Emma " .'
    assert repaired(text, name="a.ttl").data.decode() == HEADER + text.replace("Emma ", "Emma")


def test_relative_iris_stay_relative():
    data = repaired('<#a> dcterms:issued "1815" ; :see <../b/>, <c.pdf> .', name="a.ttl").data.decode()
    assert "file:" not in data
    assert all(each in data for each in ("<#a>", "<../b/>", "<c.pdf>", "gYear"))


def test_statements_stay_in_their_named_graphs():
    text = ':g { :a dcterms:title "A"@en-GB ; dcterms:issued "1815" } '
    text += '_:h { :b dcterms:creator [ foaf:name "B" ] }'
    first, second = repaired(text, "Type,,Map", name="a.trig").data.decode().split("}\n")[:2]
    assert all(each in first for each in ("<https://example.org/g> {", '"A"@en-GB', "gYear", '"Map"'))
    assert all(each in second for each in (" {", '"B"', '"Map"'))


@pytest.mark.parametrize("more", [{"shelf": "A3"}, {"@graph": [{"@id": "urn:b", TITLE: "B"}]}])
def test_json_ld_that_would_lose_a_part_gets_a_list_of_corrections(more):
    content = {"@id": "urn:a", TITLE: "A", "http://purl.org/dc/terms/issued": "1815", **more}
    result = repaired(json.dumps(content), name="a.jsonld")
    assert (result.data, len(result.corrections)) == (None, 1)
    assert "would be lost" in result.why_unwritten


def test_a_duplicate_is_removed_from_a_graph_unless_something_refers_to_it():
    text = ':a dcterms:title "A" . :b dcterms:title "a" . :c dcterms:title "A." . '
    text += ':d dcterms:title "D"; :cites :c .'
    result = repaired(text, "Title,,,remove duplicates", name="a.ttl")
    assert [each[-1] for each in read_rdf(as_source(result.data, "a.n3")).graph.subjects()] == ["a", "c", "d"]
    assert result.notes[0] == 'The duplicate "A." was not removed, since something else refers to it.'


def test_a_format_that_is_not_written_gets_corrections_by_record_and_source_field():
    records = [MARC_RECORD.format(*each) for each in [("Emma", "Love"), ("Maps", "Mapz"), ("Emma", "Love")]]
    result = repaired(
        MARC.format("".join(records)),
        "Subject,Mapz,Maps\nType,Text,Book\nTitle,,,remove duplicates",
        name="a.xml",
    )

    assert (result.data, result.report.verdict, result.report.records) == (None, Verdict.VALID, 2)
    assert [(e.row, e.record_label, e.place[:3], e.new) for e in result.corrections if e.field != "Type"] == [
        (2, "Maps", "650", ("Maps",)),
        (3, "Emma", "", ()),
    ]
