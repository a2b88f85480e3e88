import pytest

from tests.helpers.table_files import WAYS, xlsx
from vocab.checking import check_document
from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.code_lists import values_from_table, values_from_text
from vocab.formats.schemas import read_schema
from vocab.model import Document, Scheme, Severity, Text, Value
from vocab.rdf.terms import Literal

SCHEME = "urn:x:scheme"
ROWS = [
    ["Kinds of map"],
    ["Code", "Label (en)", "label_de", "Definition", "Parent", "Synonyms", "Checked by"],
    ["01", "Chart", "Karte", "For finding the way.", "", "", "Ada"],
    ["01.1", "Sea chart", "Seekarte", "", "01", "Nautical chart; Marine chart"],
    ["02", "Plan", "", "", "chart"],
]


def pasted(text, document=None):
    values = values_from_text(text, document or Document("urn:x"), SCHEME, [])
    return [("".join(code.text for code in value.codes), value.label.best()) for value in values]


@pytest.mark.parametrize("way", WAYS)
def test_a_spreadsheet_is_a_scheme(way):
    loaded = read_schema(Source("kinds.csv", WAYS[way](ROWS)))
    [scheme] = loaded.document.own(Scheme)
    chart, sea, plan = loaded.document.values_of(scheme.iri)
    assert scheme.label.best() == "Kinds of map"
    assert (chart.iri, chart.codes) == (f"{scheme.iri}/01", (Literal("01"),))
    assert chart.label == Text.of("Chart", "en").with_text("Karte", "de")
    assert sea.broader == plan.broader == (chart.iri,)
    assert [each.text for each in sea.synonyms] == ["Marine chart", "Nautical chart"]
    assert any('"Checked by"' in note for note in loaded.notes)


def test_each_sheet_is_a_scheme_that_can_be_published():
    data = xlsx(Colours=[["Label"], ["Red"]], Sizes=[["code", "en", "de"], ["S", "Small", "Klein"]])
    document = read_schema(Source("lists.xlsx", data)).document
    assert sorted(map(document.label, document.own(Scheme))) == ["Colours", "Sizes"]
    assert sorted(value.label.best(["de"]) for value in document.own(Value)) == ["Klein", "Red"]
    assert [each for each in check_document(document) if each.severity is Severity.ERROR] == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Norway\n\nKorea, Republic of\n", [("", "Norway"), ("", "Korea, Republic of")]),
        ("en\tEnglish\r\nid\tIndonesian", [("en", "English"), ("id", "Indonesian")]),
        ("English\ten\nFrench\tfr", [("en", "English"), ("fr", "French")]),
        ("KR, Korea, Republic of\nNO, Norway", [("KR", "Korea, Republic of"), ("NO", "Norway")]),
        ("en - English\nen-GB - British", [("en", "English"), ("en-GB", "British")]),
        ("Label;Code\nA;long", [("long", "A")]),
        ("Value\tLabel\n1\tOne", [("1", "One")]),
        ("Name\nAda", [("", "Ada")]),
        ("1\tName\n2\tDate\n3\tCode", [("1", "Name"), ("2", "Date"), ("3", "Code")]),
    ],
)
def test_pasted_text(text, expected):
    assert pasted(text) == expected


def test_codes_that_differ_only_in_case_or_punctuation_get_their_own_iris():
    values = values_from_text("C\tone\nc\ttwo\nC++\tthree\nC#\tfour\n+\tfive", Document("urn:x"), SCHEME, [])
    assert len({value.iri for value in values}) == 5


def test_a_value_that_is_there_keeps_its_iri_and_translations():
    held = Value(iri="urn:x:1", label=Text.of("Rot", "de"), codes=(Literal("r"),), schemes=(SCHEME,))
    [value] = values_from_text("r\tRed", Document("urn:x", items=[held]), SCHEME, [], "en")
    assert (value.iri, value.label) == (held.iri, held.label.with_text("Red", "en"))


def test_odd_rows_are_warnings():
    notes, data = [], b"code,label,broader,uri\na,A,,https://example.org/a\na,Again\nb,B,z\n"
    values = values_from_table(Source("c.csv", data), Document("urn:x"), SCHEME, notes)
    assert [value.iri for value in values] == ["https://example.org/a", f"{SCHEME}/b"]
    assert [note.partition(":")[0] for note in notes] == ["c.csv, row 3", "c.csv, row 4"]


@pytest.mark.parametrize("text", ["", " \n", "code,label\n"])
def test_nothing_to_read_is_an_error(text):
    with pytest.raises(InputError):
        pasted(text)
