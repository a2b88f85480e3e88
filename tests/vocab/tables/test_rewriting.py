import io
import zipfile

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.comments import Comment
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

from tests.helpers.table_files import WAYS, delimited, ods_of, saved
from vocab.errors import InputError
from vocab.files import Source
from vocab.tables.reading import read_sheets
from vocab.tables.rewriting import SheetEdit, rewrite_table

ROWS = [["Title", "Pages"], ["Émile", "1"], ["Two\nlines", "2"], ["Gone", "3"], ["Last", "4"]]
MARKDOWN = "| Title | Pages |\n|---|--:|\n| Émile | 1 |\n| Two<br>lines | 2 |\n| Gone | 3 |\n| Last | 4 |"
AWKWARD = '=1+1; "a",  b | *c*\n<d>'


def cells_of(data):
    return [row.cells for sheet in read_sheets(Source("t", data), []) for row in sheet.rows]


@pytest.mark.parametrize("way", [*WAYS, "markdown"])
def test_cells_and_rows_are_changed_added_moved_and_removed(way):
    source = Source("t", WAYS[way](ROWS) if way in WAYS else MARKDOWN.encode())
    name, rows = next((sheet.name, list(sheet.rows)) for sheet in read_sheets(source, []))
    head, first, second, third, last = (row.number for row in rows)
    edit = SheetEdit(
        cells={head: {2: "Note"}, first: {2: AWKWARD}, last: {1: ""}},
        removed={third},
        below={first: [last], second: [{0: "New"}]},
    )
    assert cells_of(rewrite_table(source, {name: edit})) == [
        ["Title", "Pages", "Note"],
        ["Émile", "1", AWKWARD],
        ["Last"],
        ["Two\nlines", "2"],
        ["New"],
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_csv_file_keeps_every_other_byte(encoding):
    text = 'Titel;Seiten\n\n "Brücken" ; 12\nKarten;3'
    result = rewrite_table(Source("t.csv", text.encode(encoding)), {"": SheetEdit({3: {1: "zwölf"}})})
    assert result == text.replace(" 12", "zwölf").encode(encoding)


def test_a_letter_that_the_encoding_lacks_is_refused():
    with pytest.raises(InputError, match='line 2: its encoding, cp1252, has no "ő"'):
        rewrite_table(Source("t.csv", delimited(ROWS, encoding="cp1252")), {"": SheetEdit({2: {0: "Győr"}})})


def test_what_is_attached_to_a_workbooks_rows_follows_them():
    book = Workbook()
    sheet = book.active
    for row in [*ROWS, ["Sum", '=SUM(B2:B5)&"B5"']]:
        sheet.append(row)
    sheet["A5"].font, sheet["A5"].hyperlink = Font(bold=True), "https://example.org/"
    sheet["A5"].comment = Comment("Check", "A")
    sheet.merge_cells("C4:C5")
    sheet.add_table(Table(displayName="Books", ref="A1:B5"))
    book.create_sheet("Other")["A1"] = "=Sheet!A5&A5&Sheet!A2"
    edit = SheetEdit({1: {0: "Name"}}, removed={2}, below={5: [{0: "=A1"}]})
    book = load_workbook(io.BytesIO(rewrite_table(Source("t.xlsx", saved(book)), {"Sheet": edit})))
    sheet = book["Sheet"]
    assert (sheet["A4"].hyperlink.target, sheet["A4"].comment.text) == ("https://example.org/", "Check")
    assert (sheet["A5"].value, sheet["A5"].data_type, sheet["A5"].font.b) == ("=A1", "s", True)
    assert (str(sheet.merged_cells), sheet["B6"].value) == ("C3:C4", '=SUM(B2:B4)&"B5"')
    assert (sheet.tables["Books"].ref, sheet.tables["Books"].column_names[0]) == ("A1:B4", "Name")
    assert book["Other"]["A1"].value == "=Sheet!A4&A5&Sheet!#REF!"


def test_one_of_an_ods_files_repeated_cells_is_changed_alone():
    cell = '<table:table-cell table:style-name="red" table:number-columns-repeated="3"><text:p>x</text:p>'
    data = ods_of(
        f'<table:table-row table:number-rows-repeated="2">{cell}</table:table-cell></table:table-row>'
        '<table:table-row><table:table-cell table:formula="of:=SUM([.A1:.A2])"/></table:table-row>'
    )
    result = rewrite_table(Source("t.ods", data), {"Sheet1": SheetEdit({2: {1: "y"}}, below={1: [{0: "n"}]})})
    assert cells_of(result) == [["x", "x", "x"], ["n"], ["x", "y", "x"]]
    content = zipfile.ZipFile(io.BytesIO(result)).read("content.xml").decode()
    assert "[.A1:.A3]" in content
    assert content.count("<table:table-cell") == content.count('"red"') + 1
