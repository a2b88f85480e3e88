import pytest

from tests.helpers.oai_sources import deleted, page, record
from tests.helpers.source_records import faults, marc_record, mods, notes, values
from vocab.files import Source
from vocab.records.inputs import RecordReader
from vocab.records.options import ReadOptions
from vocab.xml.streaming import XmlStream

NUMBER = 1500


def test_what_has_been_read_is_let_go():
    data = f"<a><b>{'<r><t>text</t></r>' * 30_000}</b><c>end</c></a>".encode()
    held, last = [], None
    for number, (element, wanted) in enumerate(
        XmlStream(Source("a", data), "a", []).outermost(lambda each: each.tag == "r")
    ):
        last = number, element.text, wanted
        held += [len(element.getparent())] if number % 1000 == 0 else []
    assert last == (30_000, "end", False)
    assert max(held) < 15_000


@pytest.fixture
def opened(tmp_path, monkeypatch):
    monkeypatch.setattr("vocab.files._WORTH_STREAMING", 0)

    def open_file(data, encoding=None):
        (tmp_path / "large").write_bytes(data)
        return list(RecordReader(options=ReadOptions(encoding)).open(str(tmp_path / "large")))

    return open_file


def titles(units):
    return [each["title"][0] for each in values(units)]


@pytest.mark.parametrize(
    "write",
    [
        lambda names: b"".join(marc_record(f"245 10$a{each}").as_marc() for each in names),
        lambda names: f"<modsCollection>{''.join(map(mods, names))}</modsCollection>".encode("utf-16"),
        lambda names: page(*(record(number, each) for number, each in enumerate(names))),
    ],
    ids=["marc", "mods", "oai"],
)
def test_a_large_file_is_read_past_its_start(opened, write):
    names = [f"Åland {number}" for number in range(NUMBER)]
    assert titles(opened(write(names))) == names


def test_a_large_response_loses_only_its_broken_record(opened):
    data = page(deleted("x"), *map(record, range(NUMBER)), token="more").replace(b"Map 1200<", b"R&D<")
    units = opened(data)
    assert titles(units) == [f"Map {number}" for number in range(NUMBER) if number != 1200]
    assert "oai:maps.example:1200" in faults(units)[0]
    assert "one page of a longer list" in notes(units)


def test_a_file_that_is_cut_short_gives_its_records_and_the_fault(opened):
    units = opened(f"<modsCollection>{mods('Emma') * NUMBER}<mods".encode())
    assert len(titles(units)) > NUMBER / 2
    assert "not well-formed" in faults(units)[0]


def test_large_rdf_is_read_whole(opened):
    things = "".join(f'<r:Description r:about="urn:a:{n}" r:value="{n}"/>' for n in range(3 * NUMBER))
    (unit,) = opened(
        f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#">{things}</r:RDF>'.encode()
    )
    assert len(unit.graph) == 3 * NUMBER


@pytest.mark.parametrize(
    ("word", "saved_as", "declared", "chosen"),
    [
        ("Łódź", "cp1250", "UTF-8", "windows-1250"),
        ("Łódź", "cp1250", "ISO-8859-1", "windows-1250"),
        ("Łódź", "cp1250", "windows-1250", None),
        ("Łódź", "utf-8", "UTF-8", "windows-1250"),
        ("Łódź", "utf-8-sig", "UTF-8", "windows-1250"),
        ("Москва", "cp1251", "UTF-8", None),
        ("Café", "mac_roman", "UTF-8", "mac_roman"),
        ("吾輩は猫である", "cp932", "UTF-8", "cp932"),
    ],
)
def test_a_large_file_is_decoded_as_a_small_one_is(opened, word, saved_as, declared, chosen):
    padding = f"<!--{' ' * 70_000}-->"
    text = (
        f'<?xml version="1.0" encoding="{declared}"?><modsCollection>{padding}{mods(word)}</modsCollection>'
    )
    assert titles(opened(text.encode(saved_as), chosen)) == [word]


def test_marc_that_is_unicode_is_not_read_in_a_chosen_code_page(opened):
    assert titles(opened(marc_record("245 10$aŁódź").as_marc(), "windows-1251")) == ["Łódź"]


def test_a_byte_that_does_not_fit_the_encoding_of_a_large_file_is_placed(opened):
    padding = "<!---->\n" * 50_000
    data = f"<modsCollection>{mods('Łódź') * 2}{padding}{mods('?')}</modsCollection>".encode()
    [fault] = faults(opened(data.replace(b"?", b"\xff")))
    assert "line 50001: this is not utf-8 text" in fault
