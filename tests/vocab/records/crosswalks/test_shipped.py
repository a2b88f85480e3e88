import io
import json
import zipfile
from dataclasses import replace

import pytest

from tests.helpers.oai_sources import deleted, page
from tests.helpers.source_records import (
    check,
    faults,
    marc_record,
    marcxml,
    mods,
    notes,
    oai_record,
    profile_of,
    read,
    values,
)
from vocab.files import open_source
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal
from vocab.records.crosswalks.shipped import shipped
from vocab.records.inputs import RecordReader
from vocab.records.options import ReadOptions
from vocab.validation.batch import validate_files

BOOK = marc_record(
    "001 b7",
    "008 990802s1851    mau           000 0 eng  ",
    "035   $a(OCoLC)1",
    "100 1 $aMelville, Herman,$d1819-1891.",
    "245 10$aMoby Dick :$bor, The whale /$cHerman Melville.",
    "264  1$aNew York :$bHarper,$c1851.",
    "264  4$c©1850",
    "650  0$aWhaling$zPacific Ocean$xHistory.",
    "700 1 $aKent, R.,$eillustrator.",
    "700 1 $aBrontë, Anne,$eauthor.",
)
DIM = """<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">
<field mdschema="dc" element="title" lang="en_US">Emma</field>
<field mdschema="dc" element="contributor" qualifier="author">Austen</field>
<field mdschema="dc" element="contributor" qualifier="editor">Kinsley</field>
<field mdschema="dc" element="date" qualifier="accessioned">2020</field></dim>"""
DATACITE = """<resource xmlns="http://datacite.org/schema/kernel-3">
<identifier identifierType="DOI">10.5/x</identifier>
<titles><title>Emma</title></titles><publicationYear>1815</publicationYear></resource>"""


@pytest.mark.parametrize("data", [BOOK.as_marc(), marcxml(BOOK)], ids=["binary", "xml"])
def test_marc_reads_alike_in_both_forms(data):
    units = read(data)
    assert values(units) == [
        {
            "title": ["Moby Dick : or, The whale"],
            "creator": ["Melville, Herman, 1819-1891", "Brontë, Anne"],
            "contributor": ["Kent, R."],
            "publisher": ["Harper"],
            "issued": ["1851"],
            "dateCopyrighted": ["©1850"],
            "language": ["eng"],
            "type": ["Text"],
            "subject": ["Whaling--Pacific Ocean--History"],
        }
    ]
    assert notes(units).endswith("035 $a (1), 245 $c (1), 264 $a (1), 264 $c (1) and 700 $e (1).")
    assert units[0].origins[units[0].resource, DCTERMS.publisher, Literal("Harper")] == "264 $b"


def test_findings_name_the_place_in_marc():
    data = marc_record("008 990802s18uu    mau           000 0 ger  ").as_marc()
    assert {(each.label, each.place) for each in check(data).findings} == {
        ("Title", "245 $a$b$f$g$k$n$p$s"),
        ("Year", "008/07-10"),
        ("Language", "008/35-37"),
    }
    assert not check(BOOK.as_marc()).findings


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data.replace(b"Moby", b"Mo"), "not as long"),
        (lambda data: data.replace(b"Mo", b"\xff\xff"), "not in UTF-8"),
    ],
)
def test_a_damaged_marc_record_does_not_cost_its_neighbours(damage, cause):
    good = marc_record("245 10$aEmma").as_marc()
    units = read(good + damage(BOOK.as_marc()) + b"\r\n" + good + good[:30])
    assert [each.number for each in units if each.resource] == [1, 3]
    damaged, cut = faults(units)
    assert "record 2" in damaged
    assert cause in damaged
    assert cut == "records, record 4: this MARC record is cut short"


@pytest.mark.parametrize(("raw", "note"), [(b"Bront\xe8e", '"Brontë"'), ("Brontë".encode(), "")])
def test_marc_8_is_decoded_and_utf_8_is_known_under_its_name(raw, note):
    data = marc_record("245 10$aXXXXXXX").as_marc().replace(b"XXXXXXX", raw).replace(b"nam a", b"nam  ")
    units = read(data)
    assert values(units)[0]["title"] == ["Brontë"]
    assert note in notes(units)


def test_other_kinds_of_marc_are_not_taken_for_books():
    authority = marc_record("100 1 $aAusten", leader="00000nz  a2200000n  4500").as_marc()
    units = read(authority + marc_record("200 1 $aEmma").as_marc())
    assert not values(units)
    assert "1 record does not meet the condition" in notes(units)
    assert "UNIMARC" in faults(units)[0]


def test_mods_puts_names_titles_and_subjects_together():
    more = """<titleInfo type="alternative"><nonSort>The</nonSort><title>Whale</title>
    <subTitle>a tale</subTitle></titleInfo>
    <name><namePart type="given">Herman</namePart><namePart type="family">Melville</namePart>
    <role><roleTerm>Author</roleTerm></role></name><name><displayForm>R. Kent</displayForm></name>
    <subject><topic>Whaling</topic><geographic>Pacific</geographic></subject>
    <subject><geographic>Peru</geographic></subject>
    <originInfo><dateIssued point="start">1851</dateIssued><dateIssued point="end">1852</dateIssued>
    </originInfo>
    <extension><shelf type="old">4</shelf></extension>"""
    units = read(f"<modsCollection>{mods('Moby Dick', more)}</modsCollection>")
    assert values(units) == [
        {
            "title": ["Moby Dick"],
            "alternative": ["The Whale: a tale"],
            "creator": ["Melville, Herman"],
            "contributor": ["R. Kent"],
            "issued": ["1851/1852"],
            "subject": ["Whaling--Pacific"],
            "spatial": ["Peru"],
        }
    ]
    assert notes(units).endswith("1 value was not read: extension/shelf[@type='old'] (1).")


def test_a_finding_gives_the_xpath_and_the_line():
    (finding,) = check(mods("Emma", "\n<originInfo><dateIssued>soon</dateIssued></originInfo>")).findings
    assert finding.place == "originInfo/dateIssued, line 2"


def mets(record):
    return f"<mets><dmdSec><mdWrap><xmlData>{record}</xmlData></mdWrap></dmdSec><amdSec>{DIM}</amdSec></mets>"


@pytest.mark.parametrize("record", [mods("Emma"), marcxml(marc_record("245 10$aEmma")), DIM, DATACITE])
@pytest.mark.parametrize(
    "wrap",
    [
        lambda record: page(oai_record(1, record), deleted(2)),
        mets,
        lambda record: page(oai_record(1, mets(record))),
        lambda record: f"<response><records><record><data>{record}</data></record></records></response>",
    ],
    ids=["oai", "mets", "mets-in-oai", "sru"],
)
def test_each_format_is_read_inside_each_wrapper(record, wrap):
    units = read(wrap(record))
    assert [each["title"] for each in values(units)] == [["Emma"]]
    assert not faults(units)


def test_a_section_of_mets_that_cannot_be_read_is_reported():
    units = read('<mets><dmdSec><mdRef href="a.xml"/></dmdSec></mets>')
    assert "only refers to is not fetched" in faults(units)[0]


def test_dspace_fields_keep_their_own_names():
    units = read(DIM)
    assert values(units) == [{"title": ["Emma"], "creator": ["Austen"], "contributor": ["Kinsley"]}]
    assert units[0].graph.value(units[0].resource, DCTERMS.title) == Literal("Emma", "en-US")
    assert notes(units).endswith("dc.date.accessioned (1).")


def test_the_files_of_an_archived_item_are_one_record_and_their_notes_are_added_up(tmp_path):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for item in "ab":
            (tmp_path / item).mkdir()
            for schema, element in (("dc", "creator"), ("dcterms", "title"), ("local", "shelf")):
                name = "dublin_core.xml" if schema == "dc" else f"metadata_{schema}.xml"
                value = f'<dcvalue element="{element}">A</dcvalue>'
                text = f'<dublin_core schema="{schema}">{value}</dublin_core>'
                packed.writestr(f"{item}/{name}", text)
                (tmp_path / item / name).write_text(text)
    for report in (check(archive.getvalue(), name="items.zip"), validate_files(profile_of(), [tmp_path])):
        assert (report.checked, report.findings) == (2, [])
        assert report.notes[0].startswith("2 files: the crosswalk dspace")
        assert report.notes[0].endswith("local.shelf (2).")


@pytest.mark.parametrize(
    "wrap", [lambda one: one, lambda one: [one], lambda one: {"data": [{"attributes": one}]}]
)
def test_datacite_json_with_or_without_the_wrapping_of_its_api(wrap):
    one = {"doi": "10.5/x", "titles": [{"title": "Emma"}], "publicationYear": 1815}
    (unit,) = read(json.dumps(wrap(one)))
    assert unit.resource == "https://doi.org/10.5/x"
    assert values([unit]) == values(read(DATACITE))


def test_records_with_one_identifier_stay_apart():
    units = read(BOOK.as_marc() * 2)
    assert len({each.resource for each in units if each.resource}) == 2
    assert "1 record had the identifier of an earlier one" in notes(units)


SAMPLES = [
    ("marc.mrc", "marc", 20),
    ("marcxml.xml", "marc", 2),
    ("mods.xml", "mods", 1),
    ("datacite.xml", "datacite", 1),
    ("datacite.json", "datacite-json", 1),
    ("dspace-dim.xml", "dspace", 5),
    ("dspace-xoai.xml", "dspace", 1),
    ("dspace-saf.zip", "dspace", 1),
    ("pod-data.json", "data.json", 3),
]


@pytest.mark.parametrize(("name", "crosswalk", "number"), SAMPLES)
def test_real_files_read_the_same_through_a_copy_of_their_crosswalk(corpus, name, crosswalk, number):
    source = open_source(corpus.parent / "samples/records" / name)
    units = list(RecordReader().read(source))
    assert [bool(each["title"]) for each in values(units)] == [True] * number
    assert not faults(units)
    copied = RecordReader(options=ReadOptions(crosswalk=replace(shipped(crosswalk))))
    assert [each.graph for each in copied.read(source) if each.resource] == [
        each.graph for each in units if each.resource
    ]


def test_what_a_wrapper_holds_beside_a_record_is_told():
    dc = '<dc><title xmlns="http://purl.org/dc/elements/1.1/">Emma</title></dc>'
    units = read(page(oai_record(1, f"<item><payload>{dc}</payload><file><size>4</size></file></item>")))
    assert values(units) == [{"title": ["Emma"]}]
    assert notes(units).endswith("was not read: //size (1).")
