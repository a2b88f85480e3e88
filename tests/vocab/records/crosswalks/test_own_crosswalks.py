import json
import pickle
from pathlib import Path

import pytest

from tests.helpers.oai_sources import page
from tests.helpers.source_records import (
    check,
    crosswalk,
    faults,
    marc_record,
    notes,
    oai_record,
    profile_of,
    read,
    values,
)
from vocab.errors import InputError
from vocab.files import Source
from vocab.findings import Verdict
from vocab.records.crosswalks.assignments import unmatched_columns, with_assignments
from vocab.records.options import ReadOptions

SHELF = """<s:shelf xmlns:s="urn:shelf" xmlns:x="http://www.w3.org/1999/xlink"><s:room>4</s:room>
<s:book x:href="https://example.org/1" kind="novel"><s:name>Emma</s:name>
<s:by role="author"><s:last>Austen</s:last></s:by><s:by role="editor"><s:last>Kinsley</s:last></s:by></s:book>
</s:shelf>"""
EVERYTHING = """source,propertyID,condition,constant,lookup
{},record,,,
{},dcterms:title,,,
{},dcterms:type,,,novel = Text
,dcterms:rights,,Free,
{},dcterms:creator,{},,
{},dcterms:creator > foaf:name,,,
"""
BOOK = {"name": "Emma", "kind": "Novel", "by": [{"role": "author", "last": "Austen"}, {"last": "Kinsley"}]}


@pytest.mark.parametrize(
    ("data", "paths", "left_out"),
    [
        (SHELF, ("//s:book", "s:name", "@kind", "by", "@role = author", "last"), "by/last (1)"),
        (
            json.dumps({"books": [BOOK]}),
            ("$.books[*]", "$.name", "kind", "by", "role = author", "last"),
            "by.last (1)",
        ),
        (
            marc_record(
                "245 10$aEmma /", "655  7$aNovel.", "700 1 $aAusten$4aut", "700 1 $aKinsley"
            ).as_marc(),
            ("record", "245a", "65X $a", "700", "$4 = aut", "$a"),
            "700 $a (1)",
        ),
        (
            "Name,Kind,Who,Role\nEmma,novel,Austen,author\n",
            ("row", "name", "Kind", "Who", "Role = author", "."),
            "",
        ),
    ],
    ids=["xml", "json", "marc", "table"],
)
def test_one_mechanism_serves_every_kind_of_source(data, paths, left_out):
    units = read(data, EVERYTHING.format(*paths), name="a.csv" if not left_out else "a")
    (found,) = values(units)
    found.pop("scart", None)
    assert {key: found[key] for key in ("title", "type", "rights", "creator")} == {
        "title": ["Emma"],
        "type": ["Text"],
        "rights": ["Free"],
        "creator": [{"name": ["Austen"]}],
    }
    assert left_out in notes(units)


@pytest.mark.parametrize(
    "selector",
    ["book", "/shelf/book", "//*[local-name()='book']", "book[name]", "book[@kind='novel']", "(//book)[1]"],
)
@pytest.mark.parametrize("wrap", [str, lambda text: page(oai_record(1, text))], ids=["bare", "oai"])
def test_any_xpath_selects_records(selector, wrap):
    units = read(wrap(SHELF), f"source,propertyID\n{selector},record\n@x:href,id\nname,dc:title")
    assert values(units) == [{"title": ["Emma"]}]
    assert units[0].resource == "https://example.org/1"
    assert "room (1)" in notes(units)


@pytest.mark.parametrize("path", ["../room", "/shelf/room", "string(ancestor::shelf/room)"])
def test_a_row_may_look_outside_its_record(path):
    assert values(read(SHELF, f"source,propertyID\nbook,record\n{path},dc:coverage")) == [{"coverage": ["4"]}]


def test_without_a_record_row_the_file_is_the_record():
    assert values(read(SHELF, "source,propertyID\nbook/name,dc:title")) == [{"title": ["Emma"]}]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("magazine,record\nname,dc:title", 'finds no record at "magazine"'),
        ("book,record\ntitle,dc:title", "maps nothing in this record"),
        ("book,record\nname[,dc:title", 'mine.csv, row 3: "name[" is not XPath 1.0'),
        ("book,record\nname,mine:title", 'row 3: the prefix of "mine:title" is not known'),
    ],
)
def test_a_crosswalk_that_does_not_fit_never_gives_valid(rows, message):
    report = check(SHELF, f"source,propertyID\n{rows}", profile="propertyID\ndc:title")
    assert report.verdict is Verdict.INVALID
    assert message in report.findings[0].message


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2", "not a crosswalk"),
        ("source,propertyID,conditon\na,dc:title,b", 'row 1: a crosswalk has no column "conditon"'),
        ("source,propertyID\na,title", 'row 2: "title" is not an element'),
        ("source,propertyID\na,dc:title\nb,record", "row 3: only the first row"),
        ("source,propertyID,lookup\na,dc:title,b", 'has no "="'),
        ("source,propertyID\nconcat(a, b),dc:title", "more cells than there are headings"),
    ],
)
def test_a_faulty_crosswalk_is_refused_with_its_row(text, message):
    with pytest.raises(InputError, match=message):
        crosswalk(text)


def test_json_numbers_stay_as_written_and_a_prefix_can_be_declared():
    rows = "source,propertyID\nhttps://example.org/,prefix ex\n['a.b'],ex:size\nlist[1],dc:title"
    (unit,) = read('{"a.b": 41.090, "list": [null, "b"]}', rows)
    assert unit.graph.value(unit.resource, "https://example.org/size").text == "41.090"
    assert values([unit])[0]["title"] == ["b"]


def test_a_finding_aid_is_read_with_no_code(corpus):
    rows = (Path(__file__).parents[4] / "docs/examples/ead-crosswalk.csv").read_text()
    data = (corpus.parent / "samples/records/ead.xml").read_bytes()
    units = read(data, rows)
    collection, _, first, *_ = found = values(units)
    assert (len(found), faults(units)) == (data.count(b"<c ") + 1, [])
    assert collection["date"] == ["1816-1931"]
    assert collection["publisher"][0]["name"] == ["New York University Archives"]
    assert first["itemLocation"] == ["Box 1, folder 1"]
    assert "bioghist/p (1)" in notes(units)


def test_columns_that_a_crosswalk_does_not_name_are_matched_as_ever():
    table = "Titel,Year,Sprache,Regal\nEmma,soon,englisch|deutsch,4\n"
    rows = "source,propertyID,lookup\ntitel,dcterms:title\nSprache,dc:language,englisch = eng\nTypo,dc:type"
    report = check(table, rows, name="a.csv")
    assert [(each.row, each.column, each.value.text) for each in report.findings] == [
        (2, "Sprache", "deutsch"),
        (2, "Year", "soon"),
    ]
    assert report.notes[0].endswith("Regal (1).")
    assert 'a.csv has no column "Typo", which the crosswalk mine.csv names.' in report.notes


def test_unmatched_columns_are_assigned_and_the_assignment_is_a_crosswalk():
    source, document = Source("a.csv", b"Nr.,=Titel|x,Regal\n7,Emma,4\n"), profile_of()
    columns = unmatched_columns(source, document, None, ReadOptions())
    assert [each[:2] for each in columns] == [("Nr.", "7"), ("=Titel|x", "Emma"), ("Regal", "4")]
    first = with_assignments(None, {"=Titel|x": dict(columns[1].choices)["Title"], "Nr.": "id"})
    left = unmatched_columns(source, document, None, ReadOptions(crosswalk=pickle.loads(pickle.dumps(first))))
    assert [each.heading for each in left] == ["Regal"]
    saved = with_assignments(first, {"Regal": "ignore"}).data.decode()
    units = read(source.data, saved, "a.csv", document)
    assert (values(units), notes(units)) == ([{"title": ["Emma"]}], "")
    assert units[0].resource.endswith(":7")
    assert values(read(marc_record("245 10$aEmma").as_marc(), saved))[0]["title"] == ["Emma"]


def test_a_crosswalk_is_not_taken_for_a_profile():
    with pytest.raises(InputError, match="this is a crosswalk"):
        profile_of("source,propertyID,Remarks\nbook,record,\nname,dc:title,Checked")
