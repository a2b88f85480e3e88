"""Each constraint of SHACL Core on both sides of its boundary, in both engines."""

import pytest

from tests.helpers.profiles import EX, imported, profile, said, turtle, usage
from vocab.rdf import patterns
from vocab.rdf.terms import Literal
from vocab.validation.validator import Validator

pytestmark = pytest.mark.parametrize("engine", ["fast", "pyshacl"])
NAMED = "[ sh:property [ sh:path :name ; sh:minCount 1 ] ]"
NUMBER, SMALL = "[ sh:datatype xsd:integer ]", "[ sh:maxInclusive 5 ]"


def typed(datatype, *texts):
    return [f'"{text}"^^xsd:{datatype}' for text in texts]


# The rule, its component, the values of records that pass, and those of records that have one result.
BOUNDARIES = [
    ("sh:minCount 2", "MinCount", ["1, 2", "1, 2, 3"], ["1"]),
    ("sh:maxCount 2", "MaxCount", ["1, 2", "1"], ["1, 2, 3", "7, 07, 007"]),
    ("sh:minInclusive 5", "MinInclusive", ["5", "5.0", "5e0", "6"], ["4", "4.999999999999999999999", '"6"']),
    ("sh:minExclusive 5", "MinExclusive", ["6", "5.000000000000000000001"], ["5", "5.0", "4", ":a"]),
    ("sh:maxInclusive 5", "MaxInclusive", ["5", "-6"], ["6", *typed("double", "NaN", "INF"), "[]"]),
    ("sh:maxExclusive 5", "MaxExclusive", ["4", "4.9"], ["5", "6", *typed("date", "0001-01-01")]),
    ("sh:minLength 2", "MinLength", ['"ab"', "10", ":a"], ['"a"', '"😀"', "[]"]),
    ("sh:minLength 0", "MinLength", ['""'], ["[]"]),
    ("sh:maxLength 2", "MaxLength", ['"ab"', '"😀😀"'], ['"abc"', "007", "[]"]),
    ("sh:datatype xsd:byte", "Datatype", typed("byte", "127", "-128"), [*typed("byte", "128", "-129"), "1"]),
    ("sh:datatype xsd:token", "Datatype", typed("token", "a b"), typed("token", "a  b", " a")),
    ("sh:datatype xsd:string", "Datatype", ['"a"', *typed("string", "a")], ['"a"@en', "1", ":a"]),
    ("sh:datatype rdf:langString", "Datatype", ['"a"@en'], ['"a"']),
    ("sh:nodeKind sh:IRI", "NodeKind", [":a"], ["[]", '"a"']),
    ("sh:nodeKind sh:Literal", "NodeKind", ['"_:a"'], ["[]", ":a"]),
    ("sh:nodeKind sh:BlankNode", "NodeKind", ["[]"], [":a", '"_:a"']),
    ("sh:nodeKind sh:BlankNodeOrIRI", "NodeKind", ["[]", ":a"], ['"a"']),
    ("sh:nodeKind sh:IRIOrLiteral", "NodeKind", [":a", '"_:a"'], ["[]"]),
    ("sh:nodeKind sh:BlankNodeOrLiteral", "NodeKind", ["[]", '"a"'], [":a"]),
    ("sh:class :Map", "Class", ["[ a :Map ]", "[ a [ rdfs:subClassOf :Map ] ]"], ["[ a :Book ]", '"Map"']),
    ('sh:in ( 7 "a"@en-GB )', "In", ["7", '"a"@en-gb'], ["007", "7.0", '"7"', '"a"@en']),
    ("sh:hasValue 7", "HasValue", ["7", "7, 8"], ["8", "007"]),
    ('sh:languageIn ( "zh-Hans" )', "LanguageIn", ['"a"@zh-Hans-CN'], ['"a"@zh', '"a"@zh-Hansx', '"a"']),
    ('sh:languageIn ( "*" )', "LanguageIn", ['"a"@sv'], ['"a"', ":a"]),
    ("sh:uniqueLang true", "UniqueLang", ['"a"@en, "b"@en-GB, "c", "d"'], ['"a"@en, "b"@EN, "c"@en']),
    ('sh:pattern "b$"', "Pattern", ['"ab"', ":b"], ['"ba"', r'"b\n"', '"B"', "[]"]),
    ('sh:pattern "^b" ; sh:flags "im"', "Pattern", [r'"a\nB"'], ['"aB"']),
    ('sh:pattern "^a", "z$"', "Pattern", ['"az"'], ['"a"', '"z"']),
    ("sh:equals :other", "Equals", ["1, 2 ; :other 1, 2"], ["1, 2 ; :other 1", "1 ; :other 1, 2"]),
    ("sh:disjoint :other", "Disjoint", ["1 ; :other 2"], ["1, 2 ; :other 2, 3"]),
    ("sh:lessThan :other", "LessThan", ["1 ; :other 2", "1"], ["2 ; :other 2", '1 ; :other "2"']),
    ("sh:lessThanOrEquals :other", "LessThanOrEquals", ["2 ; :other 2, 3"], ["3 ; :other 2, 3"]),
    (f"sh:not {NUMBER}", "Not", ['"1"', *typed("integer", "1_000")], ["1"]),
    (f"sh:and ( {NUMBER} {SMALL} )", "And", ["5"], ["6", "1.5"]),
    (f"sh:or ( {NUMBER} {SMALL} )", "Or", ["5", "6", "1.5"], ["6.5"]),
    (f"sh:xone ( {NUMBER} {SMALL} )", "Xone", ["6", "1.5"], ["5", "6.5"]),
    (f"sh:node {NAMED}", "Node", ['[ :name "a" ]'], ["[]", '"a"']),
    ("sh:closed true ; sh:property [ sh:path :name ]", "Closed", ["[ :name 1 ]"], ["[ :age 1 ]", "[ a :A ]"]),
    (f"sh:qualifiedValueShape {SMALL} ; sh:qualifiedMinCount 2", "QualifiedMinCount", ["4, 5"], ["5, 6"]),
    (f"sh:qualifiedValueShape {SMALL} ; sh:qualifiedMaxCount 1", "QualifiedMaxCount", ["5, 6"], ["4, 5"]),
]


@pytest.mark.parametrize(("rule", "component", "right", "wrong"), BOUNDARIES, ids=[b[0] for b in BOUNDARIES])
def test_each_constraint_has_its_boundary_where_shacl_puts_it(engine, rule, component, right, wrong):
    document = imported(f":S sh:targetSubjectsOf :field ; sh:property [ sh:path :field ; {rule} ] .")
    cases = {"right": right, "wrong": wrong}
    records = " ".join(f":{kind}{n} :field {v} ." for kind in cases for n, v in enumerate(cases[kind]))
    findings = Validator(document, engine=engine).validate(turtle(records)).findings
    assert [(each.record, each.component.partition("#")[2]) for each in findings] == [
        (f"{EX}wrong{n}", f"{component}ConstraintComponent") for n in range(len(wrong))
    ]


@pytest.mark.parametrize(
    ("field", "passes"),
    [("min_inclusive", "bc"), ("min_exclusive", "c"), ("max_inclusive", "ab"), ("max_exclusive", "a")],
)
@pytest.mark.parametrize(
    ("datatype", "texts"),
    [
        ("integer", ("9", "10", "11")),
        ("gYear", ("1899", "1900", "1901")),
        ("gYear", ("-0045", "-0044", "0001")),
        ("gYearMonth", ("1899-12", "1900-01", "1900-02")),
        ("date", ("1999-12-31", "2000-01-01", "12000-01-01")),
    ],
)
def test_a_usages_bound_takes_or_leaves_the_bound_itself(engine, field, passes, datatype, texts):
    document = profile(
        usage("field", **{field: Literal(texts[1], "", f"http://www.w3.org/2001/XMLSchema#{datatype}")})
    )
    records = " ".join(
        f":{name} :field {value} ." for name, value in zip("abc", typed(datatype, *texts), strict=True)
    )
    findings = Validator(document, engine=engine).validate(turtle(records)).findings
    assert {each.record[-1] for each in findings} == set("abc") - set(passes)


@pytest.mark.parametrize("wrap", ["{}", "sh:not [ {} ]", "sh:or ( [ {} ] [ sh:nodeKind sh:IRI ] )"])
def test_a_pattern_past_its_time_limit_is_named_with_its_field_wherever_it_stands(engine, wrap, monkeypatch):
    monkeypatch.setattr(patterns, "SECONDS", 0.01)
    rule = wrap.format('sh:pattern "^(?!b)(a|aa)+$"')
    document = imported(f":S sh:targetSubjectsOf :title ; sh:property [ sh:path :title ; {rule} ] .")
    report = Validator(document, engine=engine).validate(turtle(f':b :title "{"a" * 90}!" .'))
    [finding] = [each for each in report.findings if each.rule == "undecided"]
    assert (finding.record, finding.label, report.verdict) == (EX + "b", "Title", "invalid")
    assert 'the pattern "(?!b)(a|aa)+" ran past its time limit' in finding.message


def test_a_ring_of_good_records_is_good(engine):
    document = imported(
        """:S sh:targetNode :a ;
        sh:property [ sh:path :knows ; sh:node :S ], [ sh:path :name ; sh:minCount 1 ] ."""
    )
    ring = ":a :name 1 ; :knows :b . :b :name 1 ; :knows :a"
    assert said(document, f"{ring} .", engine=engine) == []
    assert len(said(document, f"{ring}, :c .", engine=engine)) == 1
