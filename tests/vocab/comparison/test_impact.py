from tests.helpers.books import books, usage
from tests.helpers.strategies import EX
from vocab.comparison import compare
from vocab.comparison.impact import impact_on_files
from vocab.files import Source
from vocab.findings import Impact
from vocab.formats.schemas import load_schemas
from vocab.model import Obligation
from vocab.rdf.namespaces import DCTERMS

OLD = books(usage(max_occurs=1), usage(EX.maker))
NEW = books(usage(max_occurs=1), usage(EX.maker, obligation=Obligation.MANDATORY))


def test_only_records_that_had_no_error_count_as_broken(tmp_path):
    records = ':fine :title "a" ; :maker "m" . :broken :title "a" . :bad :title "a", "b" .'
    (tmp_path / "a.ttl").write_text(f"@prefix : <{EX}> . {records}")
    (tmp_path / "b.ttl").write_text(f"@prefix : <{EX}> . :a :b")
    impact = impact_on_files(OLD, NEW, [str(tmp_path)])
    assert [(each.record, each.label, each.rule) for each in impact.findings] == [
        (EX.broken, "Maker", "missing")
    ]
    assert impact.summary == "1 of 3 records would break. 1 other has errors already."
    assert ["b.ttl" in message for message in impact.unreadable] == [True]
    assert Impact.from_json(impact.as_json()).as_json() == impact.as_json()


def test_the_rows_of_a_table_are_told_apart():
    impact = impact_on_files(
        OLD, NEW, [Source("a.csv", b"Title,Maker\nEmma,Austen\nBeowulf,\nKim,Kipling\n")]
    )
    assert (impact.checked, [(each.row, each.column) for each in impact.findings]) == (3, [(3, "Maker")])


def test_dcat_ap_from_2_to_3(corpus):
    older, newer = corpus / "shacl/dcat-ap-2.1.1", corpus / "shacl/dcat-ap-3.0.1"
    old = load_schemas([older / f"dcat-ap_2.1.1_shacl_{part}.ttl" for part in ("shapes", "range")]).document
    new = load_schemas([newer / f"{part}.ttl" for part in ("shapes", "range")]).document
    changes = {(each.section, each.label, each.change): each.breaking for each in compare(old, new).changes}
    assert changes["Distribution", "Byte size", "a decimal number, now a whole number from 0 up"]
    assert changes["Catalog", "Creator", "repeatable, now at most 1 value"]
    assert not changes[
        "Checksum", "Algorithm", "including spdx:checksumAlgorithm_sha1, now with no required value"
    ]
    sections = list(compare(old, new).by_section())
    assert (sections[0], "" in sections) == ("Dataset", False)
    assert not any(section == "Agent" for section, _, _ in changes)
    record = f"""@prefix dcat: <http://www.w3.org/ns/dcat#> .
        <urn:x:a> a dcat:Distribution ; dcat:accessURL <urn:x:u> ; dcat:byteSize 5.0 ; <{DCTERMS.title}> "A" .
        <urn:x:u> a <http://www.w3.org/2000/01/rdf-schema#Resource> ."""
    impact = impact_on_files(old, new, [Source("a.ttl", record.encode())])
    assert [each.label for each in impact.findings] == ["Byte size"]
