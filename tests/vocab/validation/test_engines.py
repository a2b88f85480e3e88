from hypothesis import given

from tests.helpers.profiles import pyshacl_results
from tests.helpers.strategies import profiles, records
from vocab.model import Severity
from vocab.rdf.namespaces import SH
from vocab.shacl.compiler import Compiler
from vocab.shacl.standalone import compile_shacl
from vocab.validation.validator import Validator


def summary(report):
    return sorted((each.record, each.severity, each.rule, each.message) for each in report.findings)


@given(profiles(), records(4))
def test_both_engines_give_the_same_findings(document, graph):
    fast, slow = (Validator(document, engine=engine).validate(graph) for engine in ("fast", "pyshacl"))
    assert summary(fast) == summary(slow)
    assert fast.checked == slow.checked


@given(profiles().filter(lambda document: not Compiler(document).untargeted()), records(1))
def test_exported_shacl_gives_the_same_verdict_in_plain_pyshacl(document, graph):
    report = Validator(document).validate(graph)
    severities = {severity for *_, severity in pyshacl_results(graph, compile_shacl(document).graph)}
    assert bool(report.count(Severity.ERROR)) == (SH.Violation in severities)
    assert bool(report.findings) == bool(severities)
