"""Stored records, written as a table, edited, and read back as updates."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from tests.helpers.dspace_export import dspace_profile
from tests.helpers.library import EX, library, record
from tests.helpers.table_files import delimited
from vocab.errors import ScartError
from vocab.files import Source
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF, XSD
from vocab.rdf.terms import Literal
from vocab.records.options import DEFAULT_OPTIONS
from vocab.records.tables import read_table_records
from vocab.records.tables.round_trip import NO_HISTORY, History, SheetColumns, with_columns_followed
from vocab.records.tables.writing import StoredRecord, TableWriter, workbook_or_csv

LIBRARY, DSPACE = library(), dspace_profile()
WRITER = TableWriter(LIBRARY)


def read(data, document=LIBRARY, name="books.csv"):
    [found] = read_table_records(Source(name, data), document, [])
    layout, cells = found.source
    return found, SheetColumns(layout, keeps_others=True).row(found, cells)


def update(rows, stored, history=NO_HISTORY, document=LIBRARY):
    _, row = read(delimited(rows), document)
    return row.columns.update(row, stored, EX.moby, history)


def exported(graph, writer=WRITER, **edits):
    [(headings, row)] = writer.by_profile([StoredRecord(EX.moby, graph, 1)]).values()
    cells = dict(zip(headings, row, strict=True)) | edits
    return [list(cells), list(cells.values())]


def difference(before, after):
    return [t[1:] for t in before if t not in after], [t[1:] for t in after if t not in before]


@pytest.mark.parametrize("name", ["books.csv", "books.xlsx"])
@pytest.mark.parametrize("document", [LIBRARY, None], ids=["profile", "no profile"])
def test_an_untouched_export_changes_nothing(name, document):
    stored = record()
    tables = TableWriter(document).by_profile([StoredRecord(EX.moby, stored, 7)])
    found, row = read(workbook_or_csv(tables, as_workbook=name.endswith("x")), document, name)
    assert (found.resource, row.revision) == (EX.moby, 7)
    assert row.columns.update(row, stored, EX.moby).graph is stored


@pytest.mark.parametrize(
    ("edits", "gone", "come"),
    [
        (
            {"Pages": "640"},
            [(EX.pages, Literal("0635", "", XSD.integer))],
            [(EX.pages, Literal("640", "", XSD.integer))],
        ),
        (
            {"Subject": f"{EX['topic-7']}||Topic 2"},
            [(DCTERMS.subject, Literal("whaling"))],
            [(DCTERMS.subject, EX["topic-2"])],
        ),
        ({"Title (de)": "Der Wal"}, [], [(DCTERMS.title, Literal("Der Wal", "de"))]),
        (
            {"Author > Name": "Melville"},
            [(FOAF.name, Literal("Herman Melville"))],
            [(FOAF.name, Literal("Melville"))],
        ),
        ({"Author > Name": ""}, [(FOAF.name, Literal("Herman Melville"))], []),
        ({"Genre": ""}, [(DCTERMS.type, EX.pamphlet)], []),
    ],
)
def test_an_edited_cell_changes_its_own_values_and_nothing_else(edits, gone, come):
    stored = record()
    assert difference(stored, update(exported(stored, **edits), stored).graph) == (gone, come)


def test_a_nested_thing_comes_and_goes_with_its_cells():
    stored = record()
    added = update(exported(stored, **{"Author 2 > Name": "Ishmael"}), stored).graph
    assert dict(zip(*exported(added), strict=True))["Author 2 > Name"] == "Ishmael"
    assert update(exported(added, **{"Author 2 > Name": ""}), added).graph == stored


def test_a_column_leaves_other_languages_alone_and_order_counts():
    de, a, b = Literal("Wale", "de"), Literal("A"), Literal("B")
    stored = Graph((EX.moby, DCTERMS.description, each) for each in (a, b, de))
    graph = update([["id", "Summary"], [EX.moby, "B||A"]], stored).graph
    assert list(graph.objects(EX.moby, DCTERMS.description)) == [b, a, de]


def test_a_heading_without_a_language_corrects_the_only_value_in_its_language():
    stored = Graph([(EX.moby, DCTERMS.title, Literal("Mobi", "en"))])
    graph = update([["id", "Title"], [EX.moby, "Moby"]], stored, document=DSPACE).graph
    assert list(graph) == [(EX.moby, DCTERMS.title, Literal("Moby", "en"))]


def test_a_sheet_from_before_an_edit_does_not_take_it_back():
    base = record()
    now = update(exported(base, Pages="1", Genre=""), base).graph
    result = update(exported(base, Pages="2", Issued="1851-11-14"), now, History([base], is_certain=True))
    assert (result.conflicts, result.outdated) == (["Pages"], ["Genre"])
    assert [p for p, _ in difference(now, result.graph)[1]] == [DCTERMS.issued]


def test_columns_that_share_a_field_or_have_none_come_back_as_they_were():
    rows = [
        [
            "id",
            "collection",
            "dc.subject[en_US]",
            "dc.subject.lcsh[en_US]",
            "dc.title",
            "dc.type[]",
            "dc.type[en_US]",
        ],
        ["7", "1/2||1/3", "Peat||Soil", "Bogs  of Ireland", "Either | or", "", "Report"],
    ]
    found, row = read(delimited(rows), DSPACE)
    graph, writer = row.columns.added(row, found.graph, found.resource), TableWriter(DSPACE)
    assert writer.with_headings([StoredRecord(found.resource, graph, 1)], rows[0], DEFAULT_OPTIONS) == rows
    [old] = (each for each in graph if each[1] == DCTERMS.subject and "Bogs" in each[2].text)
    new = old[2]._replace(text="Bogs")
    graph = with_columns_followed(Graph((*t[:2], new) if t == old else t for t in graph), {old: [new]})
    table = writer.with_headings([StoredRecord(found.resource, graph, 1)], rows[0], DEFAULT_OPTIONS)
    assert table[1][2:4] == ["Peat||Soil", "Bogs"]


def test_no_cell_becomes_a_formula_or_is_cut_short():
    graph = Graph([(EX.moby, DCTERMS.description, Literal("=1+1"))])
    tables = WRITER.by_profile([StoredRecord(EX.moby, graph, 1)])
    assert "'=1+1" in list(csv.reader(io.StringIO(workbook_or_csv(tables, as_workbook=False).decode())))[1]
    cells = load_workbook(io.BytesIO(workbook_or_csv(tables, as_workbook=True))).active[2]
    assert [each.data_type for each in cells if each.value == "=1+1"] == ["s"]
    with pytest.raises(ScartError, match="too long for a cell"):
        workbook_or_csv({"Books": [["Title"], ["x" * 40_000]]}, as_workbook=True)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(
        st.builds(
            Literal, st.text("a|\\;,'=@\" \n\r\t\xa0é", max_size=6), st.sampled_from(["", "de", "en-GB"])
        ),
        max_size=4,
    )
)
def test_whatever_the_values_editing_another_cell_leaves_them_as_they_are(values):
    stored = Graph((EX.moby, DCTERMS.description, each) for each in values)
    [table] = WRITER.by_profile([StoredRecord(EX.moby, stored, 1)]).values()
    table[1][table[0].index("Pages")] = "3"
    _, row = read(workbook_or_csv({"Books": table}, as_workbook=False))
    graph = row.columns.update(row, stored, EX.moby).graph
    assert difference(stored, graph) == ([], [(EX.pages, Literal("3", "", XSD.integer))])
