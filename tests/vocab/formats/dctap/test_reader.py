import csv
import re
from pathlib import Path

import pytest
from hypothesis import given, reject
from hypothesis import strategies as st

from tests.helpers.table_files import WAYS, delimited, xlsx
from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.dctap.columns import Column
from vocab.formats.schemas import load_schema, load_schemas, read_schema, write_schema
from vocab.model import Element, NodeKind, Obligation, Profile, Scheme, Severity, Shape, Usage
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF, SCHEMA, XSD
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal, typed
from vocab.validation.validator import Validator

EXAMPLE = Path(__file__).parents[4] / "docs/examples/map-profile.csv"
EXAMPLE_ROWS = list(csv.reader(EXAMPLE.read_text().splitlines()))


def load(text):
    return read_schema(Source("p.csv", text.encode()))


def row(**cells):
    """The usage that one row gives, and the warnings about that row."""
    cells = {"propertyID": "dct:title"} | cells
    loaded = read_schema(Source("p.csv", delimited([cells, cells.values()])))
    [usage] = loaded.document.own(Usage)
    return usage, " ".join(note for note in loaded.notes if "row 2" in note)


def errors(table, turtle):
    prefixes = f"PREFIX dct: <{DCTERMS}> PREFIX foaf: <{FOAF}> PREFIX sdo: <{SCHEMA}> "
    graph = read_rdf(Source("r.ttl", f"{prefixes} <urn:x:r> {turtle} .".encode())).graph
    report = Validator(load(table).document).validate(graph)
    assert report.checked
    return report.count(Severity.ERROR)


@pytest.mark.parametrize("way", WAYS)
def test_the_same_document_however_the_table_was_saved(way):
    source = Source("elsewhere/map-profile.dat", WAYS[way](EXAMPLE_ROWS))
    assert write_schema(read_schema(source).document) == write_schema(load_schema(EXAMPLE).document)


@given(st.randoms(use_true_random=False), st.sampled_from([str.upper, str.lower, lambda h: f" {h} "]))
def test_headings_in_any_case_and_order_with_blank_rows(chance, respell):
    order = chance.sample(range(len(EXAMPLE_ROWS[2])), len(EXAMPLE_ROWS[2]))
    rows = [list(map(respell, EXAMPLE_ROWS[2])), *EXAMPLE_ROWS[3:]]
    rows = [[cells[index] for index in order] for cells in rows]
    rows.insert(chance.randrange(len(rows)), [])
    document = read_schema(Source("map-profile.csv", delimited(rows))).document
    assert document.own(Usage) == load_schema(EXAMPLE).document.own(Usage)


def test_what_a_table_lacks_is_derived_and_said():
    loaded = read_schema(Source("dir/localBooks.csv", b"propertyID\ndct:title\n"))
    [profile] = loaded.document.own(Profile)
    assert (profile.label.best(), profile.agency) == ("Local books", "urn:scart:agency:local-books")
    assert [re.search("agency|title or description", note)[0] for note in loaded.notes] == [
        "agency",
        "title or description",
    ]
    assert loaded.syntax is None


def test_lines_above_the_headings_are_the_title_and_description():
    [profile] = load_schema(EXAMPLE).document.own(Profile)
    assert [profile.label.best(), profile.definition.best()] == [EXAMPLE_ROWS[0][0], EXAMPLE_ROWS[1][0]]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"mandatory": "x", "repeatable": "no"}, {"least": 1, "max_occurs": 1}),
        ({"mandatory": "", "repeatable": ""}, {"least": 0, "max_occurs": None}),
        ({"mandatory": "WAHR", "repeatable": "1"}, {"least": 1, "max_occurs": None}),
        ({"mandatory": "Recommended"}, {"obligation": Obligation.RECOMMENDED}),
        ({"minOccur": "2", "maxOccur": "5"}, {"least": 2, "max_occurs": 5}),
        ({"cardinality": "1..n"}, {"obligation": Obligation.MANDATORY, "max_occurs": None}),
        ({"severity": "sh:Warning"}, {"severity": Severity.WARNING}),
        ({"class": "foaf:Person; foaf:Group"}, {"classes": (FOAF.Group, FOAF.Person)}),
        ({"valueNodeType": "IRI ; BNODE"}, {"node_kind": NodeKind.BLANK_OR_IRI}),
        ({"valueDataType": "xsd:date|xs:gYear"}, {"datatypes": (XSD.date, XSD.gYear)}),
        ({"propertyID": f"<{DCTERMS.title}>, dct:alternative"}, {"alternatives": (DCTERMS.alternative,)}),
        ({"valueConstraint": "Smith, Jane"}, {"allowed_values": (Literal("Smith, Jane"),)}),
        ({"valueConstraint": "sdo:Book"}, {"allowed_values": (SCHEMA.Book,)}),
        ({"valueConstraint": "7", "valueDataType": "xsd:int"}, {"allowed_values": (typed("7", XSD.int),)}),
        (
            {"valueConstraint": "/^a{1,2}|b; c$/", "valueConstraintType": "Pattern"},
            {"pattern": "^a{1,2}|b; c$"},
        ),
        ({"valueConstraint": "@en", "valueConstraintType": "languageTag"}, {"languages": ("en",)}),
        ({"valueConstraint": "0", "valueConstraintType": "minLength"}, {"min_length": 0}),
        (
            {"valueConstraint": "6-18", "valueConstraintType": "range"},
            {"max_inclusive": typed("18", XSD.integer)},
        ),
    ],
)
def test_what_a_cell_means(cells, expected):
    usage, warnings = row(**cells)
    assert ({name: getattr(usage, name) for name in expected}, warnings) == (expected, "")


@pytest.mark.parametrize(
    ("cell", "values", "how"),
    [
        ("red | dark, warm blue", ["red", "dark, warm blue"], "pipes"),
        ("red; dark, warm blue", ["red", "dark, warm blue"], "semicolons"),
        ("red, dark blue", ["red", "dark blue"], "commas"),
        ("red blue", ["red", "blue"], "spaces"),
        ('red "dark, warm blue"', ["red", "dark, warm blue"], "spaces"),
        ("red\ndark blue", ["red", "dark blue"], "line breaks"),
    ],
)
def test_a_list_is_split_and_it_is_said_how(cell, values, how):
    usage, warnings = row(valueConstraint=cell, valueConstraintType="picklist")
    assert usage.allowed_values == tuple(map(Literal, values))
    assert f"split at {how}" in warnings


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"mandatory": "perhaps"}, '"perhaps"'),
        ({"maxOccur": "few"}, '"few"'),
        ({"severity": "dire"}, '"dire"'),
        ({"valueNodeType": "lteral"}, '"lteral"'),
        ({"valueDataType": "xsd:duratio"}, "Did you mean xsd:duration?"),
        ({"valueShape": "Author"}, '"Author"'),
        ({"valueConstraint": "[a-", "valueConstraintType": "pattern"}, '"[a-"'),
        ({"valueConstraint": "a", "valueConstraintType": "sparql"}, '"sparql"'),
        ({"valueConstraint": "low", "valueConstraintType": "minInclusive"}, '"low"'),
    ],
)
def test_one_odd_cell_is_a_warning_and_no_rule(cells, cause):
    usage, warnings = row(**cells)
    assert usage == row()[0]
    assert cause in warnings


def test_scattered_rows_of_a_shape_come_together():
    document = load(
        "shapeID,propertyID,closed\na,dct:title,\nb,foaf:name,yes\na,dct:date,\n,dct:type,\n"
    ).document
    found = [(each.closed, [u.element for u in document.usages_of(each.iri)]) for each in document.own(Shape)]
    assert found == [(False, [DCTERMS.title, DCTERMS.date, DCTERMS.type]), (True, [FOAF.name])]


CONSTRAINED = "propertyID,valueNodeType,valueDataType,valueConstraint,valueConstraintType,mandatory\n"
NAME_OR_PERSON = (
    "shapeID,propertyID,valueNodeType,valueDataType,valueShape,mandatory\n"
    "book,dct:creator,,,,y\n,dct:creator,literal,xsd:string,,\n,dct:creator,IRI bnode,,person,\n"
    "person,foaf:name,literal,,,y\n"
)
STEM_OR_TEXT = CONSTRAINED + "dct:type,IRI,,http://a.example/,IRIstem,\ndct:type,literal,,,,\n"
BETWEEN = CONSTRAINED + "dct:extent,,xsd:integer,6,minInclusive,\ndct:extent,,xsd:integer,18,maxInclusive,\n"
TYPE_ONLY_NESTED = (
    "shapeID,propertyID,valueConstraint,valueShape,mandatory\n"
    "book,dct:title,,,y\n,dct:creator,,person,\nperson,rdf:type,foaf:Person,,y\n"
)
TYPES = CONSTRAINED + "rdf:type,IRI,,sdo:Book sdo:Map,,y\ndct:title,,,,,y\n"


@pytest.mark.parametrize(
    ("table", "turtle", "expected"),
    [
        (CONSTRAINED + "dct:date,,,[0-9]{4},pattern,", 'dct:date "1815"', 0),
        (CONSTRAINED + "dct:date,,,[0-9]{4},pattern,", 'dct:date "c. 1815"', 1),
        (CONSTRAINED + "dct:type,,rdf:langString,map|atlas,picklist,", 'dct:type "map"@en', 0),
        (CONSTRAINED + "dct:type,,rdf:langString,map|atlas,picklist,", 'dct:type "globe"@en', 1),
        (CONSTRAINED + "dct:title,literal,xsd:string,en fr,languageTag,", 'dct:title "Emma"@en', 0),
        (NAME_OR_PERSON, 'dct:creator "Austen", [ foaf:name "Eliot" ]', 0),
        (NAME_OR_PERSON, "dct:creator [ foaf:age 3 ]", 1),
        (NAME_OR_PERSON, "dct:creator 3", 1),
        (NAME_OR_PERSON, 'dct:title "Anonymous"', 1),
        (STEM_OR_TEXT, 'dct:type "map", <http://a.example/map>', 0),
        (STEM_OR_TEXT, "dct:type <http://b.example/map>", 1),
        (BETWEEN, "dct:extent 6, 18", 0),
        (BETWEEN, "dct:extent 5, 19", 2),
        (TYPES, 'a sdo:Map, sdo:Product ; dct:title "Wend"', 0),
        (TYPES, "a sdo:Book", 1),
        (TYPE_ONLY_NESTED, "dct:creator [ a foaf:Person ]", 1),
        (TYPE_ONLY_NESTED, 'dct:title "Emma" ; dct:creator [ a foaf:Group ]', 1),
    ],
)
def test_records_are_judged_as_the_table_means(table, turtle, expected):
    assert errors(table, turtle) == expected


def test_a_type_row_gives_the_target_class_and_allows_other_types():
    document = load("propertyID,valueConstraint,mandatory,repeatable\nrdf:type,sdo:Book,y,n\n").document
    [shape], [usage] = document.own(Shape), document.own(Usage)
    assert shape.target_classes == usage.required_values == (SCHEMA.Book,)
    assert (usage.element, usage.allowed_values, usage.max_occurs) == (RDF.type, (), None)


def test_a_name_without_a_namespace_becomes_an_element_of_the_profile():
    [element] = load("propertyID,note\nshelfMark,Where it stands.\n").document.own(Element)
    assert element.iri == element.element_set + "shelfMark"
    assert (element.label.best(), element.definition.best()) == ("Shelf mark", "Where it stands.")


def test_an_undeclared_prefix_is_a_warning_with_the_nearest():
    usage, warnings = row(propertyID="dcterm:title")
    assert usage.element == "urn:scart:undeclared:dcterm:title"
    assert '"dcterms:"' in warnings


def test_prefixes_from_a_sheet():
    data = xlsx(Namespaces=[["Prefix", "Namespace"], ["my:", "urn:my:"]], Profile=[["propertyID"], ["my:a"]])
    assert list(read_schema(Source("p.xlsx", data)).document.all(Element)) == ["urn:my:a"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("books_prefixes.tsv", "prefix\tnamespace\nmy\turn:my:\n"),
        ("namespaces.csv", "Vocabulary;Prefix;Namespace\nMine;my:;urn:my:\n"),
        ("dctap.yaml", 'other:\n  "my:": "urn:no:"\nprefixes:\n  "my:": "urn:my:"\n'),
    ],
)
def test_prefixes_from_the_file_beside_a_local_table(tmp_path, name, content):
    (table := tmp_path / "books.csv").write_text("propertyID\nmy:a\n")
    (tmp_path / name).write_text(content)
    if name != "dctap.yaml":
        (tmp_path / "maps_prefixes.csv").write_text("prefix,namespace\nmy,urn:no:\n")
    assert list(load_schema(table).document.all(Element)) == ["urn:my:a"]
    uploaded = read_schema(Source(str(table), table.read_bytes()))
    assert list(uploaded.document.all(Element)) == ["urn:scart:undeclared:my:a"]


def test_several_tables_name_each_others_shapes(tmp_path):
    tables = {
        "a.csv": "shapeID,propertyID,valueShape\nbook,my:by,person\n",
        "b.csv": "shapeID,propertyID\nperson,foaf:name\n",
        "c.csv": "prefix,namespace\nmy,urn:my:\n",
        "d.csv": "code,label\nen,English\n",
    }
    for name, content in tables.items():
        (tmp_path / name).write_text(content)
    document = load_schemas([tmp_path / name for name in tables]).document
    by, name = document.own(Usage)
    assert (by.element, by.value_shapes, len(document.own(Scheme))) == ("urn:my:by", (name.shape,), 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "p.csv: it is empty"),
        ("My profile\n\nshapeID,propertyLabel\nbook,Title\n", "p.csv, row 3: there is no propertyID column"),
        ("shapeID,propertyID\n", "p.csv, row 1: no row below"),
        ("propertyID\n@id\n", "p.csv, row 2: no propertyID names a property"),
        (
            "ID,Name,Description\n1,Emma,A novel\n",
            "p.csv, row 1: there is no propertyID column. For a profile, rename",
        ),
    ],
)
def test_what_is_no_profile_gets_its_row_and_cause(text, message):
    with pytest.raises(InputError, match=message):
        load(text)


WORDS = ["dct:title", "rdf:type", "a", "my:b", "IRI", "literal", "xsd:date", "y", "n", "0", "3", "picklist"]
WORDS += ["pattern", "IRIstem", "range", "(", '"', "<", ">", ":", "|", "@en", "^^", "http://", "é", "#", "²"]
CELLS = st.lists(st.sampled_from([*WORDS, " "]), max_size=3).map("".join)


@given(st.lists(st.sampled_from(Column), min_size=3, max_size=7, unique=True), st.data())
def test_any_cells_give_a_document_that_can_be_saved(columns, data):
    properties = st.sampled_from(["dct:title", "rdf:type"]) | CELLS
    rows = data.draw(st.lists(st.tuples(properties, *[CELLS] * len(columns)), min_size=1, max_size=4))
    source = Source("p.csv", delimited([["propertyID", *columns], *rows]))
    try:
        written = write_schema(read_schema(source).document)
    except InputError:
        reject()
    assert write_schema(read_schema(Source("p.ttl", written)).document) == written
