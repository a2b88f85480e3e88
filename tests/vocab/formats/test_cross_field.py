from dataclasses import replace

import pytest

from tests.helpers.cross_field import field, rule, theses
from tests.helpers.profiles import EX, LANGUAGES, PERSON, said
from vocab.files import Source
from vocab.formats import native
from vocab.formats.dctap.saving import write_table
from vocab.formats.dctap.write_back import write_back
from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import read_schema
from vocab.forms.description import describe_form
from vocab.model import CrossFieldRule, Obligation, Profile, Severity, Text, Usage
from vocab.model.cross_field import ShapeRules, rules_in
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import Literal
from vocab.validation.validator import Validator

TABLE = """\
propertyID,propertyLabel,requiredIf,Forbidden if,atLeastOneOf,exactlyOneOf,notAfter,unique,ours
dct:type,Type,,,,,,,a
dct:contributor,Supervisor,dct:type = thesis | report,,,,,,b
dct:creator,Author,,,who,,,,c
dct:publisher,Publisher,,,Who.,,,no,d
dct:identifier,Identifier,,,,id,,yes,e
dct:source,Source,,dct:identifier,,id,,,f
dct:created,Created,,,,,Issued,,g
dct:issued,Issued,,,,,,,h
"""


def read(text, name="p.csv"):
    return read_schema(Source(name, text.encode() if isinstance(text, str) else text))


def sentences(document):
    return {
        (document.label(each), sentence)
        for each in document.own(Usage)
        for sentence in ShapeRules.of(document, each.shape).guidance(each)
    }


def named(document, label):
    return next(each for each in document.own(Usage) if document.label(each) == label)


def test_a_table_states_each_kind_of_rule():
    assert sentences(read(TABLE).document) == {
        ("Supervisor", "Mandatory if Type is “report” or “thesis”."),
        ("Author", "At least one of Author and Publisher is needed."),
        ("Publisher", "At least one of Author and Publisher is needed."),
        ("Identifier", "Exactly one of Identifier and Source is needed."),
        ("Identifier", "Unique across the records."),
        ("Source", "Exactly one of Identifier and Source is needed."),
        ("Source", "Not allowed if Identifier has a value."),
        ("Created", "No later or greater than Issued."),
    }


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("dct:type", "Mandatory if Type has a value."),
        ("type=doctoral thesis", "Mandatory if Type is “doctoral thesis”."),
        ("dct:type = a, b or c", "Mandatory if Type is “a”, “b” or “c”."),
        ("dct:type = a; b", "Mandatory if Type is “a” or “b”."),
        ('dct:type = ""a | b""', "Mandatory if Type is “a | b”."),
        ("dct:type = dcmitype:Text", "Mandatory if Type is dcmitype:Text."),
        ("dct:type != a", "Condition (not checked): dct:type != a."),
        ("dct:type = a and Issued = b", "Condition (not checked): dct:type = a and Issued = b."),
        ("it is a thesis", "Condition (not checked): it is a thesis."),
    ],
)
def test_a_condition_is_understood_whole_or_marked_as_unchecked(cell, expected):
    document = read(TABLE.replace("dct:type = thesis | report", f'"{cell}"')).document
    assert [each for label, each in sentences(document) if label == "Supervisor"] == [expected]


def test_a_rule_that_is_not_understood_is_named_in_every_report():
    document = read(TABLE.replace("Who.", "whom").replace(",Issued,,g", ",the end,,g")).document
    not_run = " ".join(Validator(document).not_run)
    assert '"whom" under atLeastOneOf' in not_run
    assert 'notAfter "the end"' in not_run


def test_saving_changes_only_the_cells_of_the_edited_rules():
    loaded = read(TABLE)
    document = loaded.document.copy()
    assert write_back(loaded.table, document) == (TABLE.encode(), [])
    condition = CrossFieldRule.of([DCTERMS.type], [Literal("a; b")])
    choice = CrossFieldRule.of([DCTERMS.publisher, DCTERMS.contributor], name="who")
    document.put(
        replace(named(document, "Issued"), required_if=(condition,), is_unique=True),
        replace(named(document, "Author"), at_least_one_of=(choice,)),
    )
    data, losses = write_back(loaded.table, document)
    assert losses == []
    assert set(data.decode().splitlines()) - set(TABLE.splitlines()) == {
        "dct:contributor,Supervisor,dct:type = thesis | report,,who,,,,b",
        'dct:issued,Issued,"dct:type = ""a; b""",,,,,TRUE,h',
    }


@pytest.mark.parametrize(("export", "name"), [("dctap", "p.csv"), ("xlsx", "p.xlsx"), ("shacl", "p.ttl")])
def test_an_export_is_read_again_as_the_same_rules(export, name):
    document = theses(field("end", required_if=rule("start"), severity=Severity.WARNING))
    again = read(EXPORTS[export].write(document, []), name).document
    assert sentences(again) == sentences(document)
    assert len(again.own(Usage)) == len(document.own(Usage))


@pytest.mark.parametrize(("export", "name"), [("dctap", "p.csv"), ("shacl", "p.ttl")])
def test_a_condition_on_a_listed_value_outlives_its_scheme(export, name):
    document = theses(
        field("type", schemes=(LANGUAGES,)), field("supervisor", required_if=rule("type", f"{LANGUAGES}/sv"))
    )
    again = read(EXPORTS[export].write(document, []), name).document
    record = ':b a :Book ; :author "A" ; :doi "d" ; :type {} .'
    assert [len(said(again, record.format(each))) for each in ('"sv"', f"<{LANGUAGES}/sv>", '"en"')] == [
        1,
        1,
        0,
    ]


def test_a_new_table_loses_no_rule():
    losses = write_table(theses(), "p.csv", None).losses
    assert [each for each in losses if " if" in each or "one of" in each or "later" in each] == []


def test_exported_shacl_keeps_the_rules_of_nested_shapes():
    document = theses(
        field("editor", value_shapes=(PERSON,)),
        field("name", shape=PERSON, at_least_one_of=rule("orcid")),
        field("orcid", shape=PERSON),
    )
    again = read(EXPORTS["shacl"].write(document, []), "p.ttl").document
    record = ':b a :Book ; :doi "d" ; :editor [ :age 3 ] .'
    assert ["Give at least one" in each for each in said(again, record)] == [True]


def test_an_exported_rule_that_was_edited_is_enforced_as_edited():
    shacl = EXPORTS["shacl"].write(theses(), []).replace(b"report|thesis", b"essay")
    document = read(shacl, "p.ttl").document
    assert "required_if" not in [each.kind for each in rules_in(document.own(Usage))]
    record = ':b a :Book ; :author "A" ; :doi "d" ; :type "{}" .'
    assert [len(said(document, record.format(each))) for each in ("essay", "thesis")] == [1, 0]


def test_only_a_document_with_a_rule_needs_format_2():
    document = theses()
    ruled = [each for each in document.own(Usage) if rules_in([each])]
    plain = [field(each.element.removeprefix(EX)) for each in ruled]
    assert native.format_needed(native.to_graph(theses(*plain))) == 1
    for each in (*ruled, field("doi", is_unique=True)):
        assert native.format_needed(native.to_graph(theses(*plain, each))) == 2


def test_the_form_and_the_specification_state_the_rules():
    document = theses(field("end", obligation=Obligation.CONDITIONAL, condition=Text.of("If it is over.")))
    fields = {each.label: each for each in describe_form(document, document.own(Profile)[0]).shapes[0].fields}
    assert fields["Supervisor"].obligation is Obligation.CONDITIONAL
    assert fields["End"].rules == ("Condition (not checked): If it is over.",)
    assert {(label, each) for label in fields for each in fields[label].rules} == sentences(document)
    page = EXPORTS["html"].write(document, []).decode()
    assert [each for _, each in sentences(document) if each not in page] == []
