"""The W3C SHACL core tests, each imported as a profile and run through our validator."""

from collections import Counter
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from vocab.files import open_source
from vocab.formats.shacl import read_shacl
from vocab.model.mapping import SEVERITIES
from vocab.rdf.namespaces import SH, Namespace
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import is_blank, is_iri
from vocab.validation.validator import Validator

MF = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#")
SHT = Namespace("http://www.w3.org/ns/shacl-test#")
CASES = {
    "complex": 2,
    "misc": 5,
    "node": 32,
    "path": 13,
    "property": 38,
    "targets": 7,
    "validation-reports": 1,
}


def load(address):
    return read_rdf(open_source(url2pathname(urlsplit(address).path))).graph


def key(focus, path, value, component, severity):
    # We have three severities, and any other counts as an error.
    severity = severity if severity in SEVERITIES.values() else SH.Violation
    focus, value = ("blank" if is_blank(each) else each for each in (focus, value))
    return focus, path if is_iri(path) else None, value, component, severity


@pytest.mark.parametrize("folder", CASES)
def test_each_case_gives_exactly_the_expected_results(corpus, folder):
    ran, differences = 0, {}
    for path in sorted((corpus / "w3c-shacl" / "core" / folder).glob("*.ttl")):
        manifest = load(path.as_uri())
        for case in manifest.subjects(MF.action):
            action = manifest.value(case, MF.action)
            terms = (SH.focusNode, SH.resultPath, SH.value, SH.sourceConstraintComponent, SH.resultSeverity)
            expected = Counter(
                key(*(manifest.value(result, term) for term in terms))
                for result in manifest.objects(manifest.value(case, MF.result), SH.result)
            )
            document = read_shacl(load(manifest.value(action, SHT.shapesGraph)), path.name, [])
            report = Validator(document).validate(load(manifest.value(action, SHT.dataGraph)))
            found = Counter(
                key(each.node, each.property, each.value, each.component, SEVERITIES[each.severity])
                for each in report.findings
            )
            ran += 1
            assert all(each.message.strip() for each in report.findings)
            if found != expected:
                differences[path.name] = {"unexpected": found - expected, "missed": expected - found}
    assert differences == {}
    assert ran == CASES[folder]
