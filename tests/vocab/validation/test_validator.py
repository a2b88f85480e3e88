import sys
from dataclasses import replace

import pytest

from tests.helpers.profiles import BOOK, EX, LANGUAGES, PERSON, imported, profile, said, turtle, usage
from vocab.findings import Verdict
from vocab.model import Class, Element, NodeKind, Obligation, Scheme, Severity, Shape, Text
from vocab.rdf.namespaces import SKOS, XSD
from vocab.rdf.terms import Literal
from vocab.validation.validator import Validator

MANDATORY, RECOMMENDED = Obligation.MANDATORY, Obligation.RECOMMENDED
both_engines = pytest.mark.parametrize("engine", ["fast", "pyshacl"])
FIVE = Literal("5", datatype=XSD.integer)


@both_engines
@pytest.mark.parametrize(
    ("fields", "values", "rule", "message"),
    [
        ({"obligation": MANDATORY}, None, "missing", "Field is mandatory, and missing."),
        ({"obligation": RECOMMENDED}, None, "recommended", "Field is recommended, and missing."),
        ({"min_occurs": 2}, '"a"', "too-few", "Field needs at least 2 values, and has 1."),
        (
            {"max_occurs": 1},
            '"a", "b"',
            "too-many",
            'Field: only one value is allowed, and it has 2: "a" and "b".',
        ),
        (
            {"node_kind": NodeKind.IRI},
            '"a"',
            "node-kind",
            'Field: "a" is plain text, and must be a link (an IRI).',
        ),
        ({"datatypes": (XSD.date,)}, '"May"', "datatype", 'Field: "May" is plain text, and must be a date.'),
        (
            {"schemes": (LANGUAGES,)},
            '"engl"',
            "scheme",
            'Field: "engl" is not in ISO 639-1. Did you mean "en"?',
        ),
        ({"schemes": (LANGUAGES,)}, '"zzzz"', "scheme", 'Field: "zzzz" is not in ISO 639-1.'),
        (
            {"allowed_values": (Literal("map"), Literal("book"))},
            '"Bok"',
            "allowed-values",
            'Field: "Bok" is not allowed: it must be "map" or "book". Did you mean "book"?',
        ),
        (
            {"required_values": (Literal("a"),)},
            '"b"',
            "required-value",
            'Field: it must have "a". It has "b".',
        ),
        ({"languages": ("en",)}, '"a"@de-CH', "language", 'Field: "a" is in de-CH, and must be in en.'),
        ({"pattern": "[0-9]+"}, '"1a"', "pattern", 'Field: "1a" does not match the pattern "[0-9]+".'),
        ({"pattern": "[0-9]+"}, r'"1\n"', "pattern", r'Field: "1\n" does not match the pattern "[0-9]+".'),
        ({"max_length": 2}, '"abc"', "length", 'Field: "abc" must be at most 2 characters long.'),
        ({"max_inclusive": FIVE}, "007", "range", 'Field: "007" must be at most 5.'),
    ],
)
def test_each_rule_is_told_in_the_profiles_words(engine, fields, values, rule, message):
    record = f":b :field {values} ." if values else ':b :other "x" .'
    [finding] = Validator(profile(usage("field", **fields)), engine=engine).validate(turtle(record)).findings
    assert (finding.record, finding.property, finding.label) == (EX + "b", EX + "field", "Field")
    assert (finding.rule, finding.message) == (rule, message)


@both_engines
@pytest.mark.parametrize(
    ("text", "datatype", "is_right"),
    [
        ("2020-01-01T10:00:00", "date", False),
        ("2023-02-29", "date", False),
        ("abc", "gYear", False),
        ("1_000", "integer", False),
        (" 7", "integer", False),
        ("yes", "boolean", False),
        ("-0012-11-29", "date", True),
        ("12020-01-01", "date", True),
        ("2020-01-01+02:00", "date", True),
        ("2020-01-01T24:00:00", "dateTime", True),
        ("007", "integer", True),
        ("123456789012345678901234567890", "integer", True),
        ("0.12345678901234567890123456789", "decimal", True),
        ("INF", "double", True),
        ("-0044", "gYear", True),
        ("P1Y2M3DT4H", "duration", True),
    ],
)
def test_values_are_judged_as_typed_and_by_xsd(engine, text, datatype, is_right):
    validator = Validator(profile(usage("field", datatypes=(XSD[datatype],))), engine=engine)
    report = validator.validate(turtle(f':b :field "{text}"^^xsd:{datatype} .'))
    assert [each.value for each in report.findings] == (
        [] if is_right else [Literal(text, "", XSD[datatype])]
    )


@both_engines
@pytest.mark.parametrize(
    ("datatype", "bound", "right", "wrong"),
    [
        ("gYear", "1450", "1999", "0999"),
        ("gYear", "1450", "1450", "-1999"),
        ("gYearMonth", "1450-03", "1450-10", "1450-02"),
        ("date", "1450-01-01", "1450-01-01", "-0012-11-29"),
        ("decimal", "1.5", "10.0", "1.25"),
    ],
)
def test_bounds_compare_values_not_texts(engine, datatype, bound, right, wrong):
    document = profile(usage("field", min_inclusive=Literal(bound, datatype=XSD[datatype])))
    record = turtle(f':b :field "{right}"^^xsd:{datatype}, "{wrong}"^^xsd:{datatype} .')
    assert [each.value.text for each in Validator(document, engine=engine).validate(record).findings] == [
        wrong
    ]


@both_engines
@pytest.mark.parametrize(
    ("pattern", "right", "wrong"),
    [
        (r"\p{Lu}\p{Ll}+", "Åsa", "åsa"),
        ("(?!x).+", "ax", "xa"),
        ("a|b", "b", "ab"),
        ("[a-z-[aeiou]]+", "xz", "xa"),
    ],
)
def test_patterns_of_any_dialect_match_the_whole_value(engine, pattern, right, wrong):
    validator = Validator(profile(usage("field", pattern=pattern)), engine=engine)
    report = validator.validate(turtle(f':b :field "{right}", "{wrong}" .'))
    assert [each.value.text for each in report.findings] == [wrong]


@pytest.mark.parametrize(
    "bound", [Literal("1900", datatype=XSD.gYear), Literal("1900-12-31", datatype=XSD.date)]
)
def test_years_and_dates_meet_the_same_bound(bound):
    document = profile(usage("issued", datatypes=(XSD.date, XSD.gYear), max_inclusive=bound))
    values = '"1900"^^xsd:gYear, "-0044"^^xsd:gYear, "1900-05-01"^^xsd:date, "1901"^^xsd:gYear'
    assert said(document, f":b :issued {values} .") == [
        f'error: Issued: "1901" must be at most {bound.text}.'
    ]


def test_a_faulty_pattern_is_noted_and_the_rest_checked():
    report = Validator(profile(usage("field", pattern="(", max_occurs=0))).validate(turtle(':b :field "x" .'))
    assert [each.rule for each in report.findings] == ["too-many"]
    assert "is faulty" in report.notes[0]


def test_a_scheme_takes_its_codes_and_iris_or_what_another_schemes_rule_allows():
    digits = Scheme(iri=EX + "digits", label=Text.of("Digits"), pattern="[0-9]+")
    document = profile(digits, usage("field", schemes=(LANGUAGES, digits.iri)))
    assert said(document, f':b :field "en", <{LANGUAGES}/sv>, "12", "Swedish" .') == [
        'error: Field: "Swedish" is not in Digits or ISO 639-1. Did you mean "sv"?'
    ]


def test_a_scheme_that_is_only_a_link_is_reported_as_not_checked():
    document = profile(Scheme(iri=EX + "lcsh", label=Text.of("LCSH")), usage("field", schemes=(EX + "lcsh",)))
    report = Validator(document).validate(turtle(':b :field "x" .'))
    assert report.verdict is Verdict.VALID
    assert report.notes == [
        "Field: its values were not checked against LCSH, which gives no list and no rule."
    ]


AUTHOR = usage("author", value_shapes=(PERSON,))
NAME = usage("name", PERSON, label=Text.of("Family name"), obligation=RECOMMENDED, max_occurs=1)


@both_engines
def test_a_nested_warning_stays_a_warning_and_has_its_path(engine):
    report = Validator(profile(AUTHOR, NAME), engine=engine).validate(turtle(":b :author [ :age 3 ] ."))
    assert report.verdict is Verdict.VALID
    assert [(each.record, each.message) for each in report.findings] == [
        (EX + "b", "Author > Family name is recommended, and missing.")
    ]


def test_a_nested_finding_is_no_graver_than_the_usage_that_nests_it():
    document = profile(replace(AUTHOR, severity=Severity.WARNING), replace(NAME, obligation=MANDATORY))
    assert [each[:7] for each in said(document, ":b :author [ :age 3 ] .")] == ["warning"]


def test_of_several_shapes_the_nearest_gives_the_cause():
    body = Shape(iri=EX + "body", profile=EX + "profile")
    document = profile(
        body,
        replace(AUTHOR, value_shapes=(PERSON, body.iri)),
        replace(NAME, obligation=MANDATORY),
        usage("seat", body.iri, obligation=MANDATORY),
        usage("acronym", body.iri, obligation=MANDATORY),
    )
    assert said(document, ':b :author [ :seat "Bern" ; :acronym "UPU" ], [ :name "Lund" ] .') == []
    assert said(document, ':b :author [ :name "A", "B" ] .') == [
        'error: Author > Family name: only one value is allowed, and it has 2: "A" and "B".'
    ]


def test_cycles_and_long_chains_in_the_data_are_followed_once():
    document = profile(AUTHOR, NAME, usage("knows", PERSON, value_shapes=(PERSON,)))
    chain = "".join(f':p{n} :name "n" ; :knows :p{n + 1} . ' for n in range(3000))
    [finding] = said(document, f":b :author :p0 . {chain} :p3000 :knows :p0 .")
    assert finding.endswith("Knows > Family name is recommended, and missing.")


def test_an_instance_of_a_subclass_is_a_target():
    novel = Class(iri=EX + "Novel", parents=(EX + "Fiction",))
    fiction = Class(iri=EX + "Fiction", parents=(EX + "Book",))
    document = profile(novel, fiction, usage("title", obligation=MANDATORY), target_classes=(EX + "Book",))
    assert said(document, ":b a :Novel . :c a :Map .") == ["error: Title is mandatory, and missing."]


@pytest.mark.parametrize("accepts", [True, False])
def test_a_refinement_counts_only_where_the_usage_accepts_it(accepts):
    subtitle = Element(iri=EX + "subtitle", refines=(EX + "title",))
    document = profile(
        subtitle, usage("title", obligation=MANDATORY, accepts_refinements=accepts), closed=True
    )
    assert (said(document, ':b a :Book ; :subtitle "x" .') == []) is accepts


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        (':a :title "A" ; :author :p . :p :name "P" .', "a"),
        (':a :title "A" ; :cites :b . :b :title "B" .', "ab"),
        (':a a :Book ; :title "A" ; :by :p . :p a :Person ; :title "Dr" .', "a"),
        (':a :title "A" ; :author :p . :p :name "P" ; :wrote :a .', "a"),
        (':page foaf:primaryTopic :a . :a :title "A" .', "a"),
    ],
)
def test_with_no_target_class_the_first_shape_applies_at_top_level(records, expected):
    report = Validator(profile(usage("title"), usage("isbn", obligation=MANDATORY))).validate(turtle(records))
    assert [each.record for each in report.findings] == [EX + name for name in expected]
    assert report.checked == len(expected)


def test_an_entrys_resource_is_the_record_even_if_nothing_is_said_of_it():
    validator = Validator(profile(usage("title", obligation=MANDATORY)))
    report = validator.validate(turtle(":other :x 1 ."), resource=EX + "entry")
    assert [each.record for each in report.findings] == [EX + "entry"]


def test_nothing_checked_is_its_own_verdict_and_says_why():
    document = profile(usage("title"), target_classes=("https://schema.org/Book",))
    report = Validator(document).validate(turtle(":b a <http://schema.org/Book> ."), "b.ttl")
    assert report.verdict is Verdict.NOTHING_CHECKED
    assert report.notes == [
        "Nothing was checked in b.ttl: the profile applies to things of the class schema:Book, "
        "and the records are of the class http://schema.org/Book."
    ]


def test_a_shape_that_applies_to_nothing_is_noted():
    assert 'Nothing is checked by "Person"' in Validator(profile(usage("title"), NAME)).notes[0]


def test_the_profiles_own_scheme_values_are_concepts():
    assert said(profile(usage("field", classes=(SKOS.Concept,))), f":b :field <{LANGUAGES}/en> .") == []


@both_engines
def test_a_background_vocabulary_is_looked_into_but_never_judged(engine):
    document = imported(
        """:S sh:targetClass :Book ; sh:property [ sh:path :theme ; sh:class skos:Concept ] .
        :T sh:targetClass skos:Concept ; sh:property [ sh:path skos:prefLabel ; sh:minCount 1 ] ."""
    )
    records, vocabulary = (
        ":b a :Book ; :theme :art .",
        ":art a :Theme . :Theme rdfs:subClassOf skos:Concept .",
    )
    assert "add its vocabulary" in said(document, records, engine=engine)[0]
    assert said(document, records, engine=engine, background=[turtle(vocabulary)]) == []


@both_engines
def test_imported_nesting_gives_the_innermost_cause(engine):
    document = imported(
        """:S sh:targetClass :Book ;
            sh:property [ sh:path :publisher ; sh:or ( :Body [ sh:nodeKind sh:Literal ] ) ] .
        :Body sh:property [ sh:path :address ;
            sh:node [ sh:property [ sh:path :town ; sh:minCount 1 ] ] ] ."""
    )
    [finding] = said(document, ':b a :Book ; :publisher [ :address [ :street "x" ] ] .', engine=engine)
    assert finding.endswith("Publisher > Address > Town is mandatory, and missing.")


@both_engines
def test_odd_iris_and_language_tags_come_back_as_they_were_typed(engine):
    validator = Validator(profile(usage("field", datatypes=(XSD.date,))), engine=engine)
    report = validator.validate(
        turtle('<https://example.org/a b> :field <https://example.org/%zz>, "x"@en-GB .')
    )
    assert {(each.record, each.value) for each in report.findings} == {
        (EX + "a b", EX + "%zz"),
        (EX + "a b", Literal("x", "en-GB")),
    }


def test_many_records_give_each_finding_once_and_in_order():
    steps = []
    records = turtle("".join(f':b{n} :title "T" ; :author [ :name "N" ] . ' for n in range(130)))
    validator = Validator(profile(usage("isbn", obligation=MANDATORY), usage("title"), AUTHOR, NAME))
    report = validator.validate(records, progress=lambda done, total: steps.append((done, total)))
    assert [each.record for each in report.findings] == [f"{EX}b{n}" for n in range(130)]
    assert (report.coverage[BOOK + "/title"], report.coverage[BOOK + "/isbn"]) == (130, 0)
    assert steps[-1] == (260, 260)


@pytest.mark.parametrize(
    ("statements", "stray"),
    [
        (":Published 1", EX + "Published"),
        (":publishd 1", EX + "publishd"),
        ("<urn:other:published> 1", "urn:other:published"),
        (":published 1 ; <urn:other:published> 1", None),
        (":publisher 1", None),
    ],
)
def test_a_property_that_only_resembles_the_profiles_is_noted(statements, stray):
    validator = Validator(profile(usage("published"), target_classes=(EX + "Book",)))
    note = f"The records use {stray}, which is not in the profile and was not checked."
    note += f" The profile has {EX}published."
    assert validator.validate(turtle(f":b a :Book ; {statements} .")).notes == ([note] if stray else [])


@both_engines
def test_a_value_outside_a_scheme_with_a_rule_is_told_once(engine):
    document = profile(usage("field", schemes=(EX + "s",)), Scheme(iri=EX + "s", stem="https://a.example/"))
    assert len(said(document, ':b :field "text" .', engine=engine)) == 1


@pytest.mark.parametrize(
    ("text", "link"), [("jo@a.example", "mailto:jo@a.example"), ("www.a.example", "https://www.a.example")]
)
def test_an_address_without_its_scheme_gets_a_suggestion(text, link):
    [message] = said(profile(usage("field", node_kind=NodeKind.IRI)), f':b :field "{text}" .')
    assert message.endswith(f'must be a link (an IRI). Did you mean "{link}"?')


@pytest.mark.parametrize(
    ("rule", "values", "message"),
    [
        (
            "sh:datatype xsd:nonNegativeInteger",
            "12",
            'Field: "12" is marked as xsd:integer, and must be marked as xsd:nonNegativeInteger.',
        ),
        (
            "sh:datatype xsd:gYear",
            '"1851"',
            'Field: "1851" is plain text, and must be a year. Mark it as xsd:gYear.',
        ),
        (
            "sh:closed true",
            "[ :age 3 ]",
            'Field > Age: the profile does not allow this field, which has "3".',
        ),
        ('sh:pattern "^[A-Z]", "[0-9]$"', '"Ab"', 'Field: "Ab" does not match the pattern "[0-9]$".'),
        (
            "sh:class skos:Concept",
            ":ANUAL",
            f'Field: {EX}ANUAL must be of the class Concept, and is not in v.ttl. Did you mean "{EX}ANNUAL"?',
        ),
    ],
)
def test_a_message_says_what_to_change(rule, values, message):
    document = imported(f":S sh:targetClass :Book ; sh:property [ sh:path :field ; {rule} ] .")
    given = {"background": [turtle(":ANNUAL a skos:Concept .")], "background_names": ["v.ttl"]}
    assert said(document, f":b a :Book ; :field {values} .", **given) == [f"error: {message}"]


@both_engines
def test_a_subclass_that_stands_beside_imported_shapes_counts(engine):
    document = imported(
        """:Map rdfs:subClassOf :Item .
        :S sh:targetClass :Item ; sh:property [ sh:path :in ; sh:class :Item ] ."""
    )
    report = Validator(document, engine=engine).validate(turtle(":a a :Map ; :in :a . :b a :Map ; :in :c ."))
    assert [each.record for each in report.findings] == [EX + "b"]


def test_recursive_shacl_is_followed_to_the_end_of_a_long_chain():
    document = imported(
        """:S sh:targetNode :p0 ;
        sh:property [ sh:path :knows ; sh:node :S ], [ sh:path :name ; sh:minCount 1 ] ."""
    )
    chain = "".join(f":p{n} :name 1 ; :knows :p{n + 1} . " for n in range(3000))
    assert [len(said(document, chain + end)) for end in (":p3000 :name 1 .", "")] == [0, 1]


def test_checked_records_are_freed_without_the_cycle_collector():
    validator = Validator(profile(usage("field", schemes=(LANGUAGES,))), background=[turtle(":b a :Thing .")])
    records = turtle(':a :field "en" .')
    holders = sys.getrefcount(records)
    assert validator.validate(records).checked == 1
    assert sys.getrefcount(records) == holders
