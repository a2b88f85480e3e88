import pytest

from vocab.decoding import decode
from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.records.inputs import RecordReader
from vocab.records.options import ReadOptions

WESTERN = ["Café", "£5", "it’s", "Åre", "naïve", "Brontë", "12°", "Müller\nPeña\nSøren\nFrançois\nJoão"]


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *(("cp1252", each) for each in WESTERN),
        ("cp1250", "Łódź"),
        ("cp1250", "Svatý Bartoloměj\nŘecko\nČesko"),
        ("cp1254", "Kırgızistan\nBirleşik Krallık"),
        ("cp1257", "Didžioji Britanija\nPietų Korėja"),
        ("cp1251", "Москва"),
        ("cp1253", "Αθήνα"),
        ("cp932", "吾輩は猫である\nノルウェイの森"),
        ("cp949", "대한민국의 역사"),
        ("gb18030", "中华人民共和国地图"),
        ("cp950", "臺灣的歷史與文化"),
        ("mac_roman", "Bibliothèque générale\nÉtudes françaises"),
    ],
)
def test_a_few_foreign_words_among_english_ones_give_the_code_page(encoding, words):
    text = f"Title;Year\nAtlas of Europe;1900\n{words};1901\nA guide to the world;1902\n"
    assert decode(text.encode(encoding), "a.csv", []) == text


def test_the_note_quotes_a_decoded_word():
    notes = []
    decode("Title\nMoscow\nМосква\n".encode("cp1251"), "a.csv", notes)
    assert 'read as windows-1251, which gives "Москва" in line 3' in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "Title,Year\nPeć,1900\n",
        '<urn:a> <urn:b> "Peć" .',
        '<?xml version="1.0" encoding="latin1"?><dc xmlns:d="http://purl.org/dc/elements/1.1/">'
        "<d:title>Peć</d:title></dc>",
    ],
)
def test_a_named_encoding_overrides_the_guess(text):
    units = list(
        RecordReader(options=ReadOptions(encoding="cp1250")).read(Source("a", text.encode("cp1250")))
    )
    assert "Peć" in [getattr(value, "text", "") for unit in units for *_, value in unit.graph]
    assert not [note for unit in units for note in unit.notes]


def test_a_named_code_page_does_not_garble_utf8():
    notes = []
    assert decode("Peć".encode(), "a.csv", notes, chosen="cp1250") == "Peć"
    assert notes == ["a.csv is UTF-8, and was read as that rather than as cp1250."]


def test_a_wrong_encoding_is_an_error():
    with pytest.raises(InputError, match="line 2: this is not ascii text"):
        decode(b"a\n\xe9", "a.csv", [], chosen="ascii")
    for name in ("klingon", "hex", "\0"):
        with pytest.raises(ScartError, match="is not known"):
            ReadOptions(encoding=name)
