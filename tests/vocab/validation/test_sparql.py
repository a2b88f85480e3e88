import pytest

from tests.helpers.profiles import EX, imported, said, turtle
from vocab.checking import check_document
from vocab.files import Source
from vocab.formats.schemas import read_schema, write_schema
from vocab.validation import sparql
from vocab.validation.validator import Validator

both_engines = pytest.mark.parametrize("engine", ["fast", "pyshacl"])
PREFIXES = f':prefixes sh:declare [ sh:prefix "ex" ; sh:namespace "{EX}"^^xsd:anyURI ] .'


def select(query, more=""):
    return f'[ sh:prefixes :prefixes ; sh:select """{query}""" ; {more} ]'


def saved(shacl):
    return read_schema(Source("saved.ttl", write_schema(imported(f"{PREFIXES} {shacl}")))).document


def with_query(query, more=""):
    return saved(f":S sh:targetClass :Map ; sh:sparql {select(query, more)} .")


@both_engines
@pytest.mark.parametrize(
    ("body", "right", "wrong"),
    [
        ("$this ex:p ?v FILTER (lang(?v) != 'cy')", '"a"@cy', '"a"@en'),
        ("FILTER NOT EXISTS { $this ex:p ?v FILTER (lang(?v) = 'cy') }", '"a"@cy, "b"', '"a"@en'),
        ("{ FILTER (false) } UNION { $this ex:p 2 }", "1", "2"),
        ("{ SELECT $this (COUNT(?v) AS ?n) { $this ex:p ?v } GROUP BY $this } FILTER (?n > 1)", "1", "1, 2"),
        ("BIND ($this AS ?that) ?that ex:p 2", "1", "2"),
        ("{ SELECT * { ?s ex:p ?v } } FILTER (?s = $this && lang(?v) = 'en-GB')", '"a"@en', '"a"@en-GB'),
        ("$this ex:p/ex:p+ 2", "[ :p 1 ]", "[ :p [ :p 2 ] ]"),
        ("$this ex:p ?v FILTER (str(?v) = '007')", "7", "007"),
        ("$this ex:p ?v FILTER (datatype(?v) != xsd:int)", '"7"^^xsd:int', "7"),
        ("$this ex:p ?v FILTER (?v < '0900'^^xsd:gYear)", '"10000"^^xsd:gYear', '"-1000"^^xsd:gYear'),
        ("$this ex:p ?v FILTER NOT EXISTS { FILTER regex(?v, '^\\\\\\\\w+$') }", '"C++"', '"a_b"'),
        ("$this ex:p ?v FILTER (replace(?v, '(A)', '$1$1', 'i') = 'aa')", '"b"', '"a"'),
        ("$this ex:p 'a'@en-gb # comes from ex:issued, not SERVICE <urn:x> {}\n", '"a"@en', '"a"@en-GB'),
    ],
)
def test_a_query_is_about_its_own_node_though_that_has_no_iri(engine, body, right, wrong):
    records = f'[] a :Map ; rdfs:label "right" ; :p {right} . [] a :Map ; rdfs:label "wrong" ; :p {wrong} .'
    report = Validator(with_query(f"SELECT $this {{ {body} }}"), engine=engine).validate(turtle(records))
    assert [(each.record_label, each.rule) for each in report.findings] == [("wrong", "query")]


@both_engines
def test_a_query_gives_the_field_the_value_and_its_own_words(engine):
    query = select(
        "SELECT $this ?value { $this $PATH ?value FILTER (?value > 1) }", 'sh:message "{?value} is big"'
    )
    document = saved(
        f":S sh:targetClass :Map ; sh:property [ sh:path ( :part :size ) ; sh:sparql {query} ] ."
    )
    assert said(document, ":m a :Map ; :part [ :size 1, 2 ] .", engine=engine) == [
        'error: Part > Size: "2" is refused by a query in the profile. The profile says: "2 is big"'
    ]


@both_engines
def test_a_query_can_ask_for_a_field_that_is_absent_and_can_be_negated(engine):
    absent = select("SELECT $this { FILTER NOT EXISTS { $this $PATH ?any } }")
    document = saved(
        f""":S sh:targetClass :Map ; sh:property [ sh:path :p ; sh:sparql {absent} ] ;
        sh:not [ sh:property [ sh:path :q ; sh:sparql {absent} ] ] ."""
    )
    report = Validator(document, engine=engine).validate(turtle(":a a :Map ; :p 1 . :b a :Map ; :q 1 ."))
    assert [(each.record[-1], each.rule) for each in report.findings] == [("b", "excluded"), ("b", "query")]


@both_engines
@pytest.mark.parametrize(
    "validator",
    [
        'sh:validator [ sh:ask "ASK { FILTER STRSTARTS(?value, $startsWith) }" ]',
        "sh:propertyValidator "
        + select("SELECT $this ?value { $this $PATH ?value FILTER (!STRSTARTS(?value, $startsWith)) }"),
    ],
)
def test_a_component_is_run_whatever_subclass_it_is_of(engine, validator):
    document = saved(
        f""":Kind rdfs:subClassOf sh:ConstraintComponent .
        :Starts a :Kind ; sh:parameter [ sh:path :startsWith ], [ sh:path :unused ; sh:optional true ] ;
            sh:message "Begin with {{$startsWith}}" ; {validator} .
        :S sh:targetClass :Map ; sh:property [ sh:path :code ; :startsWith "A" ], [ sh:path :name ] ."""
    )
    assert said(document, ':m a :Map ; :code "A1", "B1" ; :name "x" .', engine=engine) == [
        'error: Code: "B1" is refused by the rule "Starts" in the profile. The profile says: "Begin with A"'
    ]


@both_engines
@pytest.mark.parametrize(
    "target", [select("SELECT ?this { ?this ex:level 2 }"), "[ a :AtLevel ; :wanted 2 ]"]
)
def test_a_query_selects_the_targets(engine, target):
    document = saved(
        f""":AtLevel a sh:SPARQLTargetType ; sh:parameter [ sh:path :wanted ] ;
            sh:select "SELECT ?this {{ ?this <{EX}level> $wanted }}" .
        :S sh:target {target} ; sh:property [ sh:path :rights ; sh:minCount 1 ] ."""
    )
    report = Validator(document, engine=engine).validate(turtle(":a :level 1 . :b :level 2 ."))
    assert ([each.record for each in report.findings], report.checked, report.not_run) == ([EX + "b"], 1, [])


@pytest.mark.parametrize(
    "target", [select("SELECT ?this { oops }"), select("SELECT ?x {}"), "[ a :Unknown ]", '"text"']
)
def test_a_target_that_cannot_run_selects_nothing_and_says_so(target):
    document = saved(f":S sh:target {target} ; sh:property [ sh:path :rights ; sh:minCount 1 ] .")
    report = Validator(document).validate(turtle(":a :rights 1 ."))
    assert report.verdict == "nothing-checked"
    assert [EX + "S" in each for each in report.not_run] == [True]


@both_engines
def test_a_deactivated_query_is_not_run(engine):
    assert said(with_query("SELECT $this {}", "sh:deactivated true"), ":m a :Map .", engine=engine) == []


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT $this { $this dct:replaces $this }", "uses the prefix dct:"),
        ("SELECT $this { $this ex:p }", "is not valid SPARQL, in its line 1"),
        ("ASK {}", "is not of the kind that sh:select takes"),
        ("SELECT $this { ?s ?p 1service#x\nsilent?v{} }", "SPARQL|another service"),
        ("SELECT $this { FILTER EXISTS { SERVICE <urn:x> {} } }", "may call another service"),
        ("SELECT $this { \\\\u0053ERVICE <urn:x> {} }", "may call another service"),
        ("SELECT $this FROM <urn:x> {}", "may call another service"),
        ("SELECT $this { GRAPH $shapesGraph { ?s ?p ?o } }", "named graph"),
        ("SELECT $this { $this ?p ?o MINUS { $this a ?o } }", "has MINUS"),
        ("SELECT $this { VALUES ?x { 1 } }", "has VALUES"),
        ("SELECT $this { { SELECT ?s { ?s ?p ?o } } }", "does not select $this"),
        ("SELECT $this { BIND (1 AS $this) }", "gives $this a value"),
        ("SELECT $this { FILTER ex:isBad($this) }", "calls the function"),
        ("SELECT $this { FILTER regex(str($this), '(') }", "has the faulty pattern"),
    ],
)
def test_a_query_that_cannot_run_fails_the_profile_and_is_named_in_every_report(query, cause):
    document = with_query(query)
    [told] = Validator(document).validate(turtle(":m a :Map .")).not_run
    assert any(each in told for each in cause.split("|"))
    assert EX + "S" in told
    assert [told in each.message for each in check_document(document) if each.rule == "cannot-run"] == [True]


@both_engines
def test_a_query_past_its_time_limit_is_a_finding(engine, monkeypatch):
    monkeypatch.setattr(sparql, "SECONDS", 0.02)
    document = with_query("SELECT $this { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER (?l = -1) }")
    assert said(document, f":m a :Map ; :p {', '.join(map(str, range(99)))} .", engine=engine) == [
        "error: It could not be checked: a query in the profile ran past its time limit."
    ]
