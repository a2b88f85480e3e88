"""What a report says it did not check, and how it counts records."""

import io
import json
from pathlib import Path

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from scart_desktop.commands.application import app
from tests.helpers.profiles import EX, HEADER, imported, profile, said, turtle, usage
from vocab.errors import ScartError
from vocab.findings import Report
from vocab.formats.schemas import load_schema
from vocab.model import Obligation
from vocab.reports import ReportFormat, write_report
from vocab.reports.grouping import outcome
from vocab.validation import batch
from vocab.validation.validator import Validator

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
TITLE = "sh:property [ sh:path :title ; sh:minCount 1 ]"
SHAPES = f":S sh:targetClass :Book ; {TITLE} ; sh:rule [ a sh:TripleRule ] ."
RECORDS = ':b a :Book ; :title "=1+1" ; :cites [ :note "no class" ] .'


def unreached(rule, records):
    document = imported(f":S sh:targetClass :Book ; sh:property [ {rule} ] .")
    found = Validator(document).validate(turtle(f":b a :Book . {records}")).not_reached
    return [(each.classes.removeprefix(EX), each.property.removeprefix(EX), each.count) for each in found]


@pytest.mark.parametrize(
    ("rule", "records", "expected"),
    [
        ("sh:path :p", ":b :p [ :title 1 ], [ :title 2 ] . :c a :Bok .", [("", "p", 2), ("Bok", "", 1)]),
        ("sh:path :p ; sh:class :C", ":b :p :x, :y . :x a :C . :y a :C ; :title 1 .", [("C", "p", 1)]),
        (f"sh:path :p ; sh:node [ {TITLE} ]", ":b :p [ :title 1 ; :q [ :title 2 ] ] .", [("", "q", 1)]),
        (f"sh:path :p ; sh:or ( [ sh:nodeKind sh:BlankNode ] [ {TITLE} ] )", ":b :p [ :title 1 ] .", []),
        (f"sh:path :p ; sh:node [ {TITLE} ; sh:deactivated true ]", ":b :p [ :title 1 ] .", [("", "p", 1)]),
        ("sh:path ( :p :title ) ; sh:minCount 1", ":b :p [ :title 1 ] .", []),
        ("sh:path :p", ":b :p ( 1 2 ) . :Novel rdfs:subClassOf :Book .", []),
    ],
)
def test_a_thing_is_not_reached_unless_a_shape_looks_into_it(rule, records, expected):
    assert unreached(rule, records) == expected


@pytest.mark.parametrize(
    "rule", ["sh:js []", "sh:expression []", "sh:mincount 1", "sh:node :Undefined", 'sh:minLength "two"']
)
def test_each_rule_that_is_not_run_is_told(rule):
    document = imported(f":S sh:targetClass :Book ; sh:property [ sh:path :title ; {rule} ] .")
    assert [rule.split()[0] in each for each in Validator(document).not_run] == [True]


def test_a_tables_constraint_that_was_not_understood_is_told_without_the_files_folder(tmp_path):
    (path := tmp_path / "p.csv").write_text(
        "propertyID,valueConstraint,valueConstraintType\ndct:title,(,pattern"
    )
    [told] = Validator(load_schema(path).document).not_run
    assert told.startswith("p.csv, row 2: the pattern")


@pytest.mark.parametrize("format", ReportFormat)
def test_every_format_tells_both_kinds(format):
    document = imported(SHAPES)
    written = write_report(Validator(document).validate(turtle(RECORDS)), format, document)
    if format == "xlsx":
        written = str(list(load_workbook(io.BytesIO(written))["Summary"].values)).encode()
    assert b"sh:rule" in written
    assert b"No shape applies to 1 value of https://example.org/cites with no class" in written


def test_gaps_add_up_over_files_and_come_back_from_json():
    validator, total = Validator(imported(SHAPES)), Report()
    for name in "abcd":
        total.extend(validator.validate(turtle(RECORDS), name))
    assert [(each.count, len(each.examples)) for each in total.not_reached] == [(4, 3)]
    assert outcome(total) == "Valid: no findings; 4 records checked. 1 rule not run and 4 things not reached."
    assert Report.from_json(json.loads(json.dumps(total.as_json()))).gaps == total.gaps


def test_a_dataset_with_its_parts_is_one_record_and_a_catalogue_lists_several():
    document = imported(
        " ".join(f":{each}S sh:targetClass :{each} ; {TITLE} ." for each in ("Cat", "Set", "File"))
    )
    report = Validator(document).validate(
        turtle(
            """:f a :File ; :of :a . :c a :Cat ; :title 1 ; <http://www.w3.org/ns/dcat#dataset> :a, :b .
            :b a :Set ; :title 1 ; :cites :a ; :file [ a :File ], :g . :g a :File ; :of :b .
            :a a :Set ; :title 1 ; :file :f ."""
        )
    )
    assert (report.checked, outcome(report)) == (6, "Not valid: 3 errors in 2 records; 3 records checked.")


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_empty_text_is_pointed_out_and_changes_no_other_rule(engine):
    document = imported(f":S sh:targetClass :Book ; sh:property [ sh:path :in ; sh:node :T ] . :T {TITLE} .")
    assert said(document, ':b a :Book ; :in [ :title " " ] .', engine=engine) == [
        'warning: Title: " " is empty text, and the field is mandatory. Fill it in.'
    ]
    assert said(profile(usage("title", obligation=Obligation.RECOMMENDED)), ':b :title "" .') == []


def test_a_long_table_gives_the_same_report_on_two_cores(monkeypatch):
    document, files = load_schema(EXAMPLES / "map-profile.csv").document, [EXAMPLES / "map-records.csv"]
    alone = batch.validate_files(document, files)
    monkeypatch.setattr(batch, "_WORTH_HELPERS", 1)
    assert batch.validate_files(document, files, cores=2) == alone
    assert (alone.records, alone.checked) == (3, 7)


@pytest.fixture
def scart(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("shapes.ttl").write_text(HEADER + SHAPES)
    Path("records.ttl").write_text(HEADER + RECORDS)
    return lambda line: CliRunner().invoke(app, line, catch_exceptions=False)


def test_strict_makes_a_gap_a_failure_and_a_check_has_no_note_for_publishers(scart):
    plain, strict = (scart(f"validate -p shapes.ttl records.ttl {more}") for more in ("", "--strict"))
    assert (plain.exit_code, strict.exit_code) == (0, 1)
    assert (plain.output.count("sh:rule"), "derived" in plain.output) == (1, False)
    assert "derived" in scart("convert shapes.ttl -o document.ttl").output


def test_check_fails_shacl_that_cannot_run_and_only_warns_of_what_is_not_run(scart):
    assert scart("check shapes.ttl").exit_code == 0
    Path("shapes.ttl").write_text(f"{HEADER} {SHAPES} :S sh:node [ sh:path :title ] .")
    failed = scart("check shapes.ttl")
    assert (failed.exit_code, f"flaw at {EX}S: sh:node names" in failed.output) == (1, True)


def test_a_report_named_as_a_workbook_is_one_and_holds_no_formula(scart):
    Path("shapes.ttl").write_text(HEADER + SHAPES.replace("sh:minCount", "sh:maxLength"))
    scart("validate -p shapes.ttl records.ttl -o report.xlsx")
    headings, row = load_workbook("report.xlsx")["Findings"].rows
    value = row[[each.value for each in headings].index("Value")]
    assert (value.value, value.data_type) == ("=1+1", "s")
    with pytest.raises(ScartError, match=r"End the name in \.txt, \.json"):
        scart("validate -p shapes.ttl records.ttl -o report.pdf")


@pytest.mark.parametrize("engine", ["fast", "pyshacl"])
def test_a_property_shape_inside_another_reports_on_the_record(engine):
    inner = 'sh:property [ sh:path :name ; sh:name "Name" ; sh:minCount 1 ]'
    document = imported(f":S sh:targetClass :Book ; sh:property [ sh:path :author ; {inner} ] .")
    records = turtle(':a a :Book ; :author :x . :b a :Book ; :author :x, [ :name "N" ] .')
    found = Validator(document, engine=engine).validate(records).findings
    message = "Author > Name is mandatory, and missing."
    assert [(each.record, each.message) for each in found] == [(EX + "a", message), (EX + "b", message)]
