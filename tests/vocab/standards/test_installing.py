import re

import pytest

from tests.helpers.standards import (
    EU,
    PREFIXES,
    STAND_INS,
    pinned_to_stand_ins,
    scheme,
    serving,
    write_mirror,
)
from vocab.checking import check_document
from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.schemas import read_schema, read_schemas, write_schema
from vocab.forms.description import entry_form
from vocab.forms.values import term_for
from vocab.model import Profile, Severity
from vocab.model.field_rules import fields_of
from vocab.rdf.namespaces import XSD
from vocab.rdf.reading import read_rdf
from vocab.registry import Publication
from vocab.schemes.builtin import BUILT_IN
from vocab.standards.definitions import UnknownStandardError, all_standards, named
from vocab.standards.installing import install, is_installed
from vocab.standards.origin import Origin
from vocab.validation.validator import Validator


class Shelf(dict):
    """The least that a standard can be installed in."""

    def latest(self, iri):
        return self.get(iri)

    def publish(self, document):
        is_new = document.iri not in self or write_schema(self[document.iri]) != write_schema(document)
        self[document.iri] = document
        return Publication(url=document.iri, version_url=document.iri, version=1, created=is_new)


@pytest.fixture
def dcat_ap():
    with pinned_to_stand_ins():
        yield named("dcat-ap")


@pytest.fixture
def mirror(tmp_path):
    return write_mirror(tmp_path / "mirror")


def findings(document, said):
    record = (
        f'{PREFIXES} :d a dcat:Dataset ; dct:title "T" ; dct:description "D" ; dcat:keyword "k" ; {said} .'
    )
    report = Validator(document).validate(read_rdf(Source("r.ttl", record.encode())).graph)
    return [(each.severity, each.rule) for each in report.findings]


@pytest.mark.parametrize("standard", all_standards().values(), ids=all_standards())
def test_each_file_is_pinned_and_each_list_exists(standard):
    for file in standard.files:
        assert re.fullmatch("[0-9a-f]{40} [0-9a-f]{64}", f"{file.commit} {file.sha256}")
    assert set(standard.lists) <= {*standard.short_lists, *all_standards(), *BUILT_IN}


def test_a_mistyped_name_gets_a_suggestion():
    with pytest.raises(UnknownStandardError, match='Did you mean "bibframe"'):
        named("bibfram")


def test_a_profile_comes_with_its_lists_in_order_and_with_progress(dcat_ap, mirror):
    shelf, steps = Shelf(), []
    with serving(mirror) as url:
        added = install(dcat_ap, shelf, Origin(url), lambda *step: steps.append(step))
    assert [each.title for each in added] == [
        "EU data themes",
        "EU frequencies",
        "EU file types",
        "DCAT-AP 3",
    ]
    assert [step[:2] for step in steps] == [(done, 10) for done in range(10)]
    assert is_installed(dcat_ap, shelf)
    document = shelf[dcat_ap.schemas[0].iri]
    fields = entry_form(document, document.get(Profile, dcat_ap.profile)).shapes[0].fields
    assert [f.label for f in fields[:5]] == ["Title", "Description", "Publisher", "Contact point", "Theme"]
    assert [choice.label for choice in fields[4].choices] == ["Environment", "Transport"]
    assert (
        findings(document, f"dct:accrualPeriodicity <{EU}frequency/DAILY> ; dct:language <{EU}language/FIN>")
        == []
    )
    assert findings(document, "dcat:theme :own . :own a skos:Concept") == [(Severity.WARNING, "scheme")]
    assert (Severity.ERROR, "class") in findings(document, f"dcat:theme <{EU}data-theme/ENV>")


def test_what_the_registry_has_is_kept_and_used(dcat_ap, mirror):
    later = read_schema(
        Source("t.ttl", scheme(EU + "data-theme", "Themes", {"NEW": "New"}).encode())
    ).document
    shelf = Shelf({later.iri: later})
    assert len(install(dcat_ap, shelf, Origin(str(mirror)))) == 3
    assert shelf[later.iri] is later
    assert findings(shelf[dcat_ap.schemas[0].iri], f"dcat:theme <{EU}data-theme/NEW>") == []
    assert install(dcat_ap, shelf, Origin("no such folder")) == []
    assert install(dcat_ap, shelf, Origin(str(mirror)), again=True) == []


def test_copies_are_found_under_any_name_and_with_windows_line_ends(dcat_ap, tmp_path):
    for number, (name, data) in enumerate(STAND_INS.items()):
        if name == "range.ttl":
            (tmp_path / name).write_bytes(data.replace(b"\n", b"\r\n"))
        else:
            (tmp_path / f"download ({number})").write_bytes(data)
    assert len(install(dcat_ap, Shelf(), Origin(str(tmp_path)))) == 4


@pytest.mark.parametrize(
    ("content", "by_web", "cause"),
    [
        (b"<html>Sign in</html>", True, "checksum differs"),
        (None, True, "the server answered 404"),
        (b"# edited", False, r"no copy of range.ttl \(.*has other content\)\. Get that from https://"),
        (None, False, "no copy of range.ttl. Get that from https://"),
    ],
)
def test_one_wrong_file_stops_everything(dcat_ap, mirror, content, by_web, cause):
    [path], shelf = mirror.rglob("range.ttl"), Shelf()
    path.unlink()
    if content:
        path.write_bytes(content)
    with serving(mirror) as url, pytest.raises(InputError, match=cause):
        install(dcat_ap, shelf, Origin(url if by_web else str(mirror)))
    assert shelf == {}


@pytest.fixture(scope="module")
def published(corpus):
    shelf = Shelf()
    for standard in all_standards().values():
        install(standard, shelf, Origin(str(corpus.parent)))
    return shelf


def test_the_publishers_files_have_their_checksums_and_every_field_that_is_named(published):
    for standard in all_standards().values():
        assert is_installed(standard, published)
        document = published[standard.schemas[-1].iri]
        held = {
            (kind, field.main.element)
            for shape in document.shapes_of(standard.profile)
            for kind in shape.target_classes
            for field in fields_of(document, shape.iri)
        }
        wanted = {(kind, element) for kind, settings in standard.fields.items() for element in settings}
        # It shares the table of its successor, which has more fields.
        assert wanted <= held or standard.name == "dcat-ap-2"
    document = published[named("dcat-ap").schemas[0].iri]
    dataset = entry_form(document, document.own(Profile)[0]).shapes[0]
    [issued] = (field for field in dataset.fields if field.label == "Release date")
    assert term_for(issued, "2024-03-31").datatype == XSD.date
    problems = check_document(document)
    assert [each.message for each in problems if each.severity is Severity.ERROR] == []


@pytest.mark.parametrize(
    ("name", "records"),
    [
        ("dcat-ap-3", "corpus/shacl/dcat-ap-3.0.1/examples/*series-[fgilmos]*.ttl"),
        ("dcat-ap-2", "corpus/shacl/dcat-ap-2.1.1/examples/*.nt"),
        ("dcat-us", "samples/shacl/dcat-us-3/examples/*.ttl"),
    ],
)
def test_the_only_errors_are_the_publishers_own(published, corpus, name, records):
    [schema], origin = named(name).schemas, Origin(str(corpus.parent))
    plain = Validator(read_schemas([origin.read(file) for file in schema.files]).document)
    ours, paths = Validator(published[schema.iri]), sorted(corpus.parent.glob(records))
    assert paths
    for path in paths:
        graph = read_rdf(Source(path.name, path.read_bytes(), path.as_uri())).graph
        before, after = (
            {
                (f.node, f.property, f.value, f.rule)
                for f in each.validate(graph).findings
                if f.severity == "error"
            }
            for each in (plain, ours)
        )
        assert after <= before
        assert all(rule == "class" and value in ours.document for _, _, value, rule in before - after)


def test_dates_that_dcat_ap_gives_by_an_obsolete_rule_are_checked_as_warnings(published):
    document = published[named("dcat-ap").schemas[0].iri]
    usual = findings(document, "dcat:version '1'")
    for right in ('"2024-03-31"^^xsd:date', '"2024"^^xsd:gYear'):
        assert findings(document, f"dct:issued {right}") == usual
    wrong = findings(document, 'dct:issued "last spring" ; dct:modified "2024-02-30"^^xsd:date')
    assert sorted(wrong) == sorted(usual + [(Severity.WARNING, "datatype")] * 2)
    assert not [each for each in check_document(document) if "sh:shape" in each.message]
