import random
from dataclasses import replace

import pytest

from tests.helpers.cross_field import field, rule, theses
from tests.helpers.profiles import BOOK, EX, HEADER, LANGUAGES, PERSON, profile, pyshacl_results, said, turtle
from vocab.checking import check_document
from vocab.comparison.impact import impact_on_files
from vocab.findings import Verdict
from vocab.model import Obligation, Severity, Shape, Text
from vocab.rdf.namespaces import SH, XSD
from vocab.shacl.standalone import compile_shacl
from vocab.validation import batch
from vocab.validation.batch import validate_files
from vocab.validation.validator import Validator

ENGINES = pytest.mark.parametrize("engine", ["fast", "pyshacl"])
GOOD = ':b a :Book ; :author "A" ; :doi "d"'


@ENGINES
@pytest.mark.parametrize(
    ("record", "message"),
    [
        (GOOD, None),
        (GOOD + ' ; :type "article"', None),
        (
            GOOD + ' ; :type "Thesis"@en',
            'Supervisor: it is mandatory, because Type is "Thesis". Fill it in, or change Type.',
        ),
        (
            GOOD + ' ; :open true ; :embargo "2030"',
            'Embargo: "2030" is not allowed, because Open has a value. Remove it, or remove Open.',
        ),
        (':b a :Book ; :doi "d"', "Author: it is missing, and so is Editor. Give at least one of them."),
        (':b a :Book ; :editor "E"', "Isbn: it is missing, and so are Doi and Issn. Give one of them."),
        (
            GOOD + ' ; :issn "s"',
            "Isbn: it is in a choice of exactly one field, and the record has Doi and Issn. Keep only one.",
        ),
        (
            GOOD + ' ; :start "10" ; :end "9"',
            'Start: "10" is later or greater than End, which is "9". Correct one of them.',
        ),
        (GOOD + ' ; :start "2020-05-01"^^xsd:date ; :end "2020"^^xsd:gYear', None),
    ],
)
def test_a_finding_says_what_to_change(engine, record, message):
    assert said(theses(), record + " .", engine=engine) == ([f"error: {message}"] if message else [])


def test_values_with_no_order_are_not_passed_in_silence():
    (finding,) = said(theses(), GOOD + ' ; :start "spring" ; :end "2020" .')
    assert finding.startswith('warning: Start: "spring" could not be compared with End')


@pytest.mark.parametrize("stated", ["sv", "Swedish", f"{LANGUAGES}/sv"])
def test_a_listed_value_meets_a_condition_however_it_is_given(stated):
    document = profile(
        field("language", schemes=(LANGUAGES,)), field("title", required_if=rule("language", stated))
    )
    given = ('"sv"', f"<{LANGUAGES}/sv>", '"en"')
    assert [len(said(document, f":b :language {each} .")) for each in given] == [1, 1, 0]


@ENGINES
@pytest.mark.parametrize("nests_strictly", [False, True])
def test_rules_hold_in_nested_shapes(engine, nests_strictly):
    document = profile(
        field("author", value_shapes=(PERSON,), nests_strictly=nests_strictly),
        field("name", shape=PERSON, required_if=rule("orcid")),
        field("orcid", shape=PERSON, is_unique=True),
    )
    found = said(document, ':b :author [ :orcid "1" ] , [ :orcid "1" ; :name "N" ] .', engine=engine)
    assert sorted(("is mandatory" in each, "must be unique" in each) for each in found) == [
        (False, True),
        (True, False),
    ]


CHOICES = {
    "type": ['"thesis"', '"REPORT"@en', '"thesis!"', ":thesis"],
    "open": ["true"],
    **{name: ['"x"'] for name in ("supervisor", "embargo", "author", "editor", "issn", "doi")},
    "language": ['"sv"', '"en"', f"<{LANGUAGES}/sv>"],
    "count": ["2", "10"],
    "most": ["9", "2.0"],
    **dict.fromkeys(
        ("start", "end"),
        (
            '"2020"^^xsd:gYear',
            '"2020-05"',
            '"2020-05-02"^^xsd:date',
            '"2020-05-02T23:00:00-05:00"^^xsd:dateTime',
            '"2020-05-03T01:00:00Z"^^xsd:dateTime',
            '"900"',
            "1.5e3",
            '"soon"',
        ),
    ),
}


def test_plain_pyshacl_gives_the_same_verdicts_on_the_export():
    numbers = (XSD.decimal, XSD.integer)
    document = theses(
        field("language", schemes=(LANGUAGES,)),
        field("editor", required_if=rule("language", "Swedish"), severity=Severity.WARNING),
        field("count", datatypes=numbers, not_after=rule("most")),
        field("most", datatypes=numbers),
    )
    chance = random.Random(3)
    records = turtle(
        "".join(
            f":b{number} a :Book ; "
            + "".join(
                f":{name} {chance.choice(each)} ; " for name, each in CHOICES.items() if chance.random() < 0.6
            )
            + "."
            for number in range(60)
        )
    )
    findings = [
        each for each in Validator(document).validate(records).findings if each.rule != "not-compared"
    ]
    theirs = pyshacl_results(records, compile_shacl(document).graph)
    assert len({each.rule for each in findings}) == 5
    assert sorted((each.record, each.severity is Severity.ERROR) for each in findings) == sorted(
        (focus, severity == SH.Violation) for focus, _, _, severity in theirs
    )


def book(name, isbn):
    return f':{name} a :Book ; :author "A" ; :isbn "{isbn}" . '


@pytest.mark.parametrize(
    ("records", "is_valid"),
    [
        (book("a", 1) + book("b", 1), False),
        (book("a", 1) + book("b", 2), True),
        (book("a", 1) + ':r a :Review ; :isbn "1" .', True),
    ],
)
def test_plain_pyshacl_agrees_on_unique_values(records, is_valid):
    assert (not said(theses(), records)) is is_valid
    assert (not pyshacl_results(turtle(records), compile_shacl(theses()).graph)) is is_valid


@pytest.mark.parametrize("cores", [1, 2])
def test_a_shared_value_is_found_across_files_and_processes(tmp_path, monkeypatch, cores):
    monkeypatch.setattr(batch, "_WORTH_PROCESSES", 2)
    for name, records in {"1": book("a", 1), "2": book("a", 1) + book("b", 2), "3": book("c", 1)}.items():
        (tmp_path / f"{name}.ttl").write_text(HEADER + records)
    (finding,) = validate_files(theses(), [tmp_path], cores=cores).findings
    assert (finding.record, finding.rule) == (EX + "c", "unique")
    assert f'"1" must be unique, and {EX}a in {tmp_path / "1.ttl"} has it too.' in finding.message


@pytest.mark.parametrize("cores", [1, 2])
def test_two_rows_are_two_records_even_with_one_identifier(tmp_path, monkeypatch, cores):
    monkeypatch.setattr(batch, "_WORTH_HELPERS", 1)
    (tmp_path / "t.csv").write_text("id,Author,Isbn\na,A,1\nb,A,2\na,A,1\nc,A,2\n")
    found = [
        each for each in validate_files(theses(), [tmp_path], cores=cores).findings if each.rule == "unique"
    ]
    assert [(each.row, each.column) for each in found] == [(4, "Isbn"), (5, "Isbn")]
    assert "row 3 has it too" in found[1].message


def test_a_new_demand_for_unique_values_has_its_impact(tmp_path):
    (tmp_path / "t.csv").write_text("Author,Isbn\nA,1\nA,1\n")
    loose, files = theses(field("isbn")), [str(tmp_path)]
    assert [each.row for each in impact_on_files(loose, theses(), files).findings] == [3]
    assert impact_on_files(theses(), theses(), files).already_invalid == 1


def test_a_record_that_is_checked_alone_says_what_that_leaves_open():
    report = Validator(theses()).validate(turtle(book("a", 1)), resource=EX + "a", shape=BOOK)
    assert report.not_run[-1] == "Isbn: it was not compared with other records, and must be unique."
    assert replace(report, strict=True).verdict is Verdict.INVALID


def test_only_a_condition_that_is_just_words_is_not_run():
    def not_run(**fields):
        worded = field("title", obligation=Obligation.CONDITIONAL, condition=Text.of("For theses"), **fields)
        return Validator(profile(worded, field("type"))).not_run

    assert not_run() == ["Title: its condition is in words, and is not checked."]
    assert not_run(required_if=rule("type", "thesis")) == []


def test_a_rule_that_cannot_work_is_a_problem_of_the_profile():
    document = theses(
        field("type", schemes=(LANGUAGES,)),
        field("supervisor", required_if=rule("type", "sv", "thesis"), obligation=Obligation.CONDITIONAL),
        field("start", not_after=rule("finish")),
    )
    document.put(replace(document.get(Shape, BOOK), label=Text.of("Book")))
    assert [each.message for each in check_document(document) if each.rule in ("idle-rule", "condition")] == [
        f'The usage "Start" has a rule on {EX}finish, which is no field of its shape.',
        'The usage "Supervisor" has a rule for when Type is “thesis”, which it cannot be.',
    ]
