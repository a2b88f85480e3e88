import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers.oai_sources import page, record
from vocab.errors import InputError
from vocab.files import Source, open_source
from vocab.rdf.namespaces import DC
from vocab.rdf.terms import Literal
from vocab.xml.oai.records import read_xml_records


def titles(records):
    return [each.graph.value(each.resource, DC.title).text for each in records if each.resource]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("oai/eur2003/00005.xml", 16),
        ("oai/eur2003/00006.xml", 1),
        ("oai/eur2004/00002.xml", 79),
        ("oai/zenodo/from-date.extracted.xml", 50),
        ("oai/zenodo/noRecordsMatch.extracted.xml", 0),
        ("oai/metis/deletedOaiRecord.xml", 0),
        ("oai/provenance/wi.xml", 1),
        ("ese/esbirky-03.xml", 100),
        ("lom/hs-oer-full-example-b.xml", 1),
    ],
)
def test_real_responses_give_each_living_record(corpus, name, expected):
    records = list(read_xml_records(open_source(corpus / "records" / name)))
    assert len([each for each in records if each.graph.properties(each.resource)]) == expected
    assert not any(each.problem for each in records)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("ese/malformed-example.xml", "line 6, column 20: this is not well-formed"),
        ("oai/provenance/esdn.xml", "line 100.*oaiProvenance"),
        ("oai/sickle/ListSets.xml", "ListSets, which holds no records"),
        ("oai/zenodo/bad-prefix.extracted.xml", "metadataPrefix does not exist"),
        ("oai/sickle/undefinedError.xml", "undefinedError"),
    ],
)
def test_a_file_without_readable_records_says_why(corpus, name, message):
    with pytest.raises(InputError, match=message):
        list(read_xml_records(open_source(corpus / "records" / name)))


@pytest.mark.parametrize(
    "data", [b"", b"title,creator\n", b"<dc:a> <dc:b> <dc:c> .", b"<!-- <lom> --><rdf:RDF/>", b"PK\x03\x04"]
)
def test_other_files_are_left_alone(data):
    assert read_xml_records(Source("other", data)) is None


@pytest.mark.parametrize("fault", [b"\x0b", b"R&D", b"<b>", b"\xe9"])
def test_one_broken_record_is_reported_and_its_neighbours_are_read(fault):
    data = page(record(1, "Åland"), record(2, "FAULT"), record(3, "Öresund øst")).replace(b"FAULT", fault)
    records = list(read_xml_records(Source("maps.xml", data)))
    assert titles(records) == ["Åland", "Öresund øst"]
    cause = "this is not well-formed" if fault.isascii() else "a byte in this record is not UTF-8"
    assert str(records[1].problem).startswith(f"maps.xml, record oai:maps.example:2, line 5: {cause}")


def test_a_response_that_was_cut_off_is_not_taken_for_a_whole_one():
    with pytest.raises(InputError, match="not well-formed"):
        list(read_xml_records(Source("maps.xml", page(record(1), record(2), token="more")[:-40])))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_encoding_does_not_matter(encoding):
    data = page(record(1, "Västerås")).decode().encode(encoding)
    assert titles(read_xml_records(Source("maps.xml", data))) == ["Västerås"]


def test_a_wrapper_may_hold_many_records_and_lend_them_its_language():
    one = '<record><title xmlns="http://purl.org/dc/elements/1.1/">Kart</title></record>'
    first, second = read_xml_records(
        Source("maps.xml", f'<records xml:lang="nb">{one * 2}</records>'.encode())
    )
    assert first.resource != second.resource
    assert second.graph.value(second.resource, DC.title) == Literal("Kart", "nb")


@given(st.integers(0, 900), st.integers(0, 30), st.binary(max_size=6))
def test_damage_anywhere_is_an_input_error_at_worst(start, length, inserted):
    data = page(record(1), record(2), token="a")
    try:
        records = list(read_xml_records(Source("x", data[:start] + inserted + data[start + length :])) or ())
    except InputError:
        return
    assert all(each.resource or each.problem or each.notes for each in records)
