import contextlib
import csv
import io
import subprocess
import sys
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

from tests.helpers.table_files import WAYS, delimited, ods, ods_of, saved, xlsx, zipped
from vocab.errors import InputError, LimitError
from vocab.files import Source, open_source
from vocab.limits import Limits
from vocab.tables.csv_writer import csv_bytes
from vocab.tables.reading import SUFFIXES, is_table, read_sheets
from vocab.tables.sheets import DateCell, Number
from vocab.tables.xlsx_writer import add_table, new_workbook, workbook_bytes

ROWS = [["Title", "Note"], ["Émile, ou De l’éducation", 'He said "no";\ntwice'], ["", "a|b"]]


def rows_of(data, notes=None, **options):
    sheets = read_sheets(Source("t", data), [] if notes is None else notes, **options)
    return [row for sheet in sheets for row in sheet.rows]


def cells_of(data, **options):
    return [row.cells for row in rows_of(data, **options)]


@pytest.mark.parametrize("way", WAYS)
def test_a_table_reads_the_same_however_it_was_saved(way):
    assert cells_of(WAYS[way](ROWS)) == ROWS


@pytest.mark.parametrize("way", WAYS)
def test_rows_keep_the_numbers_that_a_spreadsheet_shows(way):
    data = WAYS[way]([["", ""], ["a", "b\nc"], ["", " "], [" d ", "e"]])
    assert rows_of(data) == [(2, ["a", "b\nc"]), (4, ["d", "e"])]


def test_a_code_page_is_read_and_named():
    notes = []
    assert [row.cells for row in rows_of(delimited(ROWS, ";", "cp1252"), notes)] == ROWS
    assert "windows-1252" in notes[0]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Books, 2024\na;b;c\n1,5;2,5;3,5\n4,5;5,5;6,5\n", ["4,5", "5,5", "6,5"]),
        ("a\tb\tc\nIRI; bnode\tx\nIRI; bnode\ty\tz\n", ["IRI; bnode", "y", "z"]),
        ("Title\nEmma\nPersuasion\nWalden; or, Life in the Woods\n", ["Walden; or, Life in the Woods"]),
        ("```csv\na,b\nc,d\n```\n", ["c", "d"]),
        ('a , b\n"x, y" , "z"\n', ["x, y", "z"]),
        ('a\tb\n"Weird" songs\t12" single\n', ['"Weird" songs', '12" single']),
    ],
)
def test_the_separator_is_found(text, last):
    assert cells_of(text.encode())[-1] == last


def test_a_known_heading_settles_that_there_is_one_column():
    assert cells_of(b"Name\nAusten, Jane\nEliot, George\n", is_heading="Name".__eq__)[1] == ["Austen, Jane"]


@pytest.mark.parametrize("rest", ["c,d\n", 'c,"d"\n'])
def test_an_unclosed_quotation_mark_does_not_swallow_rows(rest):
    with pytest.raises(InputError, match=r"row 2: .*quotation mark"):
        cells_of(f'a,b\n1,"2\n{rest}'.encode(), is_heading="ab".__contains__)


@pytest.mark.parametrize(
    ("value", "shown", "expected"),
    [
        (0.1 + 0.2, "General", Number("0.3")),
        (9780141439587, "General", Number("9780141439587")),
        (1e-7, "General", Number("0.0000001")),
        (True, "General", "true"),
        (date(2024, 3, 1), "dd/mm/yyyy", DateCell("2024-03-01")),
        (date(2024, 3, 1), "mmm-yy", DateCell("2024-03")),
        (datetime(2024, 3, 1, 14, 30), "dd/mm/yyyy", DateCell("2024-03-01T14:30:00")),
        (time(14, 30), "h:mm", DateCell("14:30:00")),
        (timedelta(hours=26, minutes=5), "[h]:mm:ss", DateCell("PT26H5M0S")),
    ],
)
def test_typed_cells_of_a_workbook(value, shown, expected):
    book = Workbook()
    book.active.cell(1, 1, value).number_format = shown
    [[cell]] = cells_of(saved(book))
    assert (cell, type(cell)) == (expected, type(expected))


def test_a_formula_without_a_result_is_pointed_out():
    notes = []
    assert rows_of(xlsx([["a", "=1+1"]]), notes) == [(1, ["a"])]
    assert "formulas without a saved result" in notes[0]


def test_ods_repeats_comments_and_typed_cells():
    data = ods_of(
        '<table:table-row table:number-rows-repeated="2">'
        '<table:table-cell table:number-columns-repeated="2"/>'
        "<table:table-cell><office:annotation><text:p>aside</text:p></office:annotation>"
        '<text:p>a<text:s text:c="2"/><text:span>b</text:span></text:p></table:table-cell>'
        '<table:table-cell office:value-type="float" office:value="1.5">'
        "<text:p>1,50</text:p></table:table-cell>"
        '<table:table-cell office:value-type="date" office:date-value="2024-03-01"/>'
        '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
        '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    )
    assert rows_of(data) == [(number, ["", "", "a  b", "1.5", "2024-03-01"]) for number in (1, 2)]


def test_ods_does_not_load_an_external_entity(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("secret")
    row = "<table:table-row><table:table-cell><text:p>a&x;</text:p></table:table-cell></table:table-row>"
    assert cells_of(ods_of(row, f'<!DOCTYPE d [<!ENTITY x SYSTEM "{secret.as_uri()}">]>')) == [["a"]]


def with_part(data, name, change):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        parts = {each: package.read(each) for each in package.namelist()}
    return zipped(parts | {name: change(parts[name])})


def repeated(rows, columns):
    return ods_of(
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}"><text:p>x</text:p></table:table-cell></table:table-row>'
    )


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: with_part(xlsx(ROWS), "xl/styles.xml", lambda part: part + b" " * (20 << 20)), "300 times"),
        (lambda: repeated(2_000_000, 1), "1,048,576 rows"),
        (lambda: repeated(1, 999_999_999), "16,384 columns"),
        (lambda: repeated(1_000_000, 16_000), "512 MiB"),
        (lambda: b"a,b\n" + b"x" * 200_000, "131,072 characters"),
    ],
)
def test_what_is_past_a_limit_is_refused(make, cause):
    with pytest.raises(LimitError, match=cause):
        cells_of(make())


def test_the_size_limit_is_on_the_unpacked_workbook():
    data = xlsx(ROWS)
    with pytest.raises(LimitError):
        cells_of(data, limits=Limits(size=len(data) + 1))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: xlsx(ROWS)[:-200], "damaged"),
        (lambda: with_part(xlsx(ROWS), "xl/worksheets/sheet1.xml", lambda part: part[:-60]), "damaged"),
        (lambda: with_part(ods(ROWS), "content.xml", lambda part: part[:-60]), "damaged"),
        (lambda: zipped({"a.txt": "a"}), "not an XLSX or ODS"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "old Excel file"),
        (lambda: b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "text"),
    ],
)
def test_what_cannot_be_read_gets_its_cause(make, cause):
    with pytest.raises(InputError, match=cause):
        cells_of(make())


@given(st.sampled_from(sorted(WAYS)), st.data())
def test_a_corrupted_file_is_read_or_refused(way, data):
    content = bytearray(WAYS[way](ROWS))
    for _ in range(3):
        content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    with contextlib.suppress(InputError):
        assert all(row.cells[-1] for row in rows_of(bytes(content)))


@pytest.mark.parametrize(
    ("name", "data", "expected"),
    [
        ("a.csv", b"Title\nEmma\n", True),
        ("a.ttl", b"Title;Year\nEmma;1815\n", True),
        ("-", "propertyID\ndct:title\n".encode("utf-16"), True),
        ("a.zip", xlsx(ROWS), True),
        ("a.csv", b"@prefix ex: <urn:x:> .\nex:a ex:b 1, 2 .\n", False),
        ("a.ttl", b'ex:a ex:b "c" ;\n  ex:d "e" ;\n  ex:f "g" .\n', False),
        ("a.zip", zipped({"a.csv": "a,b"}), False),
    ],
    ids=range(7),
)
def test_a_table_is_known_by_its_content(name, data, expected):
    assert is_table(Source(name, data)) is expected


def test_nothing_else_in_the_corpus_is_taken_for_a_table(corpus):
    files = [path for path in corpus.rglob("*") if path.is_file() and path.suffix != ".md"]
    assert [path for path in files if is_table(open_source(path)) != (path.suffix in SUFFIXES)] == []


def test_opening_a_schema_loads_no_spreadsheet_or_page_library_until_one_is_needed():
    code = "import sys, vocab.formats.schemas, vocab.formats.exports; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"openpyxl", "lxml", "jinja2", "pycountry"}.intersection(loaded.split())


TEXTS = st.text("=+-@'\" ,;\n1aé", min_size=1, max_size=6).map(str.strip).filter(bool)


@given(st.lists(st.lists(TEXTS, min_size=2, max_size=2), max_size=4))
def test_written_tables_read_back_and_hold_no_formula(body):
    rows = [["left", "right"], *body]
    data = csv_bytes(rows)
    assert cells_of(data, is_heading=rows[0].__contains__) == rows
    for row in csv.reader(io.StringIO(data.decode("utf-8-sig"))):
        assert all(cell[0] not in "=+-@" or cell[1:].isdigit() for cell in row)
    book = new_workbook()
    add_table(book, "Table", rows)
    data = workbook_bytes(book)
    assert cells_of(data) == rows
    assert {cell.data_type for row in load_workbook(io.BytesIO(data)).active for cell in row} == {"s"}


@pytest.mark.parametrize("rows", [1, 2, 11])
def test_cells_merged_over_rows_are_told_of(rows):
    book = Workbook()
    book.active.append(["Crime"])
    book.active.merge_cells(f"A1:B{rows}")
    cell = f'<table:table-cell table:number-rows-spanned="{rows}"><text:p>Crime</text:p></table:table-cell>'
    for data in (saved(book), ods_of(f"<table:table-row>{cell}</table:table-row>")):
        notes = []
        assert [row.cells for sheet in read_sheets(Source("t", data), notes) for row in sheet.rows] == [
            ["Crime"]
        ]
        assert ["read for its first row only" in note for note in notes] == [True] * (rows > 1)
