import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers.profiles import HEADER, imported, turtle
from tests.helpers.repairs import as_source, repaired, repairer
from tests.helpers.table_files import delimited
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, XSD
from vocab.rdf.terms import Literal
from vocab.repair.graphs import repair_graph
from vocab.repair.plans import Plan
from vocab.repair.recipes import Action, Step
from vocab.repair.repairer import Repairer, added_findings
from vocab.repair.tables import RecordTable
from vocab.validation.batch import validate_source

TEXT = "http://purl.org/dc/dcmitype/Text"
REPAIRS = [
    ("Title", " Moby \u00a0Dick\u200b", "Moby Dick"),
    ("Title", "A  |  B", "A | B"),
    ("Subject", "a ||b|| a||", "a||b"),
    ("Subject", "a | b | a", "a | b"),
    ("Subject", r"a\|b  c|d", r"a\|b c||d"),
    ("Type", "BOOK|book", "Book"),
    ("Language", "Deutsch||ENG", "de||en"),
    ("Kind", "text", TEXT),
    ("Issued", "31/03/2024", "2024-03-31"),
    ("Issued", "March 2024", "2024-03"),
    ("Created", "3 Mar 2024", "2024-03-03"),
    ("Period", "ca. 1920", "1920~"),
    ("Stamp", "31.03.2024 14:30", "2024-03-31T14:30:00"),
    ("Seen", "2024-03-31", "31.03.2024"),
    ("ISBN", "ISBN 0-8044-2957-x", "080442957X"),
    ("DOI", "10.1000/182", "https://doi.org/10.1000/182"),
]
LEFT_ALONE = [
    ("Title", "A\n  indented\u00a0line"),
    ("Title", "3 March 2024"),
    ("Subject", "Maps|maps"),
    ("Subject", "a; b"),
    ("Issued", "01/02/2024"),
    ("Issued", "31/03/24"),
    ("Issued", "2001/02"),
    ("Issued", "1851"),
    ("Stamp", "2024-03-31"),
    ("Any date", "31/03/2024"),
    ("Type", "Bok"),
    ("Kind", "dcmitype:Text"),
    ("ISBN", "978-0-306-40615-7"),
    ("ISBN", "ISBN 978-0-306-40615-1"),
    ("Code", "ab  c"),
    ("Subject", " =1+1"),
]


@pytest.mark.parametrize(("field", "old", "new"), [*REPAIRS, *((f, each, each) for f, each in LEFT_ALONE)])
def test_what_is_certain_and_what_is_not(field, old, new):
    assert repaired(delimited([["id", field], ["1", old]])).data == delimited([["id", field], ["1", new]])


def test_numbered_columns_repeat_each_other_and_other_columns_of_a_field_do_not():
    headings = "Subject 1,Subject 2,dc.subject.other\n"
    assert repaired(headings + "a,a,a\n").data.decode() == headings + "a,,a\n"


def test_a_graph_gets_the_right_kind_of_term_and_keeps_its_languages():
    before = turtle(""":a dcterms:title " Emma"@en-GB ; dcterms:issued "2024-03-31", "1 May 2020"^^xsd:date ;
        dcterms:format "Text" ; dcterms:language "en", "English" ; :other " x " ;
        dcterms:subject "<b>a  b</b>"^^rdf:HTML ; dcterms:creator [ foaf:name "A  B" ] .""")
    after = turtle(f""":a dcterms:title "Emma"@en-GB ; dcterms:issued "2024-03-31"^^xsd:date, "2020-05-01"^^xsd:date ;
        dcterms:format <{TEXT}> ; dcterms:language "en" ; :other " x " ;
        dcterms:subject "<b>a  b</b>"^^rdf:HTML ; dcterms:creator [ foaf:name "A B" ] .""")  # noqa: E501
    untouched = before.copy()

    assert repair_graph(Plan(repairer()), before).graph == after
    assert before == untouched


@pytest.mark.parametrize(
    ("rule", "values"), [("sh:minCount 2", ["a b", "a  b"]), ("sh:disjoint dcterms:title", ["x  y"])]
)
def test_a_record_forgoes_repairs_that_would_break_a_rule_on_several_values(rule, values):
    shapes = f""":S a sh:NodeShape ; sh:targetClass :Book ;
        sh:property [ sh:path dcterms:subject ; {rule} ], [ sh:path dcterms:title ] ."""
    by, listed = Repairer(imported(shapes)), ", ".join(f'"{each}"' for each in values)
    rdf = f""":a a :Book ; dcterms:title "x y" ; dcterms:subject {listed} .
        :b a :Book ; dcterms:subject "c  d", "e" ."""
    table = f"title,subject\nx y,{'|'.join(values)}\n,c  d|e\n"

    assert repaired(table, by=by).data.decode() == table.replace("c  d", "c d")
    assert repaired(rdf, name="a.ttl", by=by).data.decode() == HEADER + rdf.replace("c  d", "c d")


HEADINGS = [*dict.fromkeys(field for field, *_ in REPAIRS + LEFT_ALONE), "Author > Name", "Shelf"]
TEXTS = st.one_of(
    st.sampled_from([each for row in REPAIRS + LEFT_ALONE for each in row[1:]]),
    st.text(" ab|;,\\\n-=1\u00a0'\"", max_size=7),
)
CELLS = st.builds(str.join, st.sampled_from(["|", "||", " ", "; "]), st.lists(TEXTS, max_size=3))
ROWS = st.lists(st.fixed_dictionaries({}, optional=dict.fromkeys(HEADINGS, CELLS)), min_size=1, max_size=2)
RECIPE = [Step("*", ";", action=Action.SPLIT), Step("Subject", "a", "b || ab"), Step("Type", "", "map")]


def table_of(rows):
    lines = [[f"r{number}", *(row.get(each, "") for each in HEADINGS)] for number, row in enumerate(rows)]
    return [["id", *HEADINGS], *lines]


@settings(max_examples=60)
@given(ROWS)
def test_certain_repairs_add_no_finding_to_a_table_and_change_only_the_cells_that_they_name(rows):
    lines = table_of(rows)
    table = RecordTable(source := as_source(delimited(lines)), repairer())
    table.apply(edit := table.preview(table.plan()))

    before, after = (validate_source(repairer().validator, e) for e in (source, as_source(table.to_bytes())))
    assert added_findings(before.findings, after.findings) == []
    for key, cells in edit.cells.items():
        assert {lines[0][at] for at in cells} == {e.place for e in edit.corrections if e.row == key.row + 2}
        lines[key.row + 1] = [cells.get(at, cell) for at, cell in enumerate(lines[key.row + 1])]
    assert table.to_bytes() == delimited(lines)
    assert "Shelf" not in {each.place for each in edit.corrections}


@settings(max_examples=40)
@given(ROWS, st.sampled_from([[], RECIPE]))
def test_a_second_run_changes_nothing(rows, recipe):
    table = RecordTable(as_source(delimited(table_of(rows))), repairer())
    table.apply(table.preview(table.plan(recipe)))
    again = RecordTable(as_source(table.to_bytes()), repairer())
    assert again.preview(again.plan(recipe)).corrections == []


PROPERTIES = [each.field.properties[0] for each in repairer().fields.values()] + [DCTERMS.audience]
TERMS = st.one_of(
    st.builds(Literal, TEXTS, st.sampled_from(["", "en"])),
    st.builds(Literal, TEXTS, st.just(""), st.sampled_from([XSD.date, XSD.gYear])),
    st.sampled_from([TEXT, TEXT.lower(), "http://dx.doi.org/10.1000/182", "urn:b"]),
)


@settings(max_examples=80)
@given(
    st.lists(st.tuples(st.sampled_from(["urn:a", "urn:b"]), st.sampled_from(PROPERTIES), TERMS), max_size=10)
)
def test_certain_repairs_add_no_finding_to_a_graph_and_keep_its_other_statements(triples):
    graph, plan, validate = Graph(triples), Plan(repairer()), repairer().validator.validate
    repair = repair_graph(plan, graph, resource="urn:a")

    before, after = (validate(each, resource="urn:a").findings for each in (graph, repair.graph))
    assert added_findings(before, after) == []
    assert len(repair.replaced) == len(repair.corrections)
    assert all(each in repair.graph for each in graph if each not in repair.replaced)
    assert DCTERMS.audience not in {predicate for _, predicate, _ in repair.replaced}
    assert repair_graph(plan, repair.graph, resource="urn:a").corrections == []
