import io
import random
import zipfile
from dataclasses import replace
from decimal import Decimal

import pytest

from tests.helpers.table_files import WAYS, xlsx
from vocab.errors import ScartError
from vocab.files import Source
from vocab.formats.dctap.write_back import write_back
from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import load_schema, read_schema, save_schema
from vocab.model import Change, Obligation, Profile, Scheme, Shape, Text, Usage, Value
from vocab.rdf.namespaces import DCTERMS, FOAF, XSD
from vocab.tables.reading import SUFFIXES, read_sheets

BOOKS = """\
shapeID;shapeLabel;propertyID;Ours;mandatory;repeatable;valueNodeType;valueShape
:book;Book;dct:title;MARC 245;Yes;No;Literal;
;;dct:creator;MARC 100;No;Yes;IRI;:author
;;dct:creator;MARC 720;No;Yes;Literal;

:author;Author;foaf:name;;Yes;No;;
"""
ORDINARY = """\
Field,Element,Obligation,Cardinality,Range,Vocabulary
Title,dct:title,Required,1,Text,
Subject,dct:subject,Optional,0..*,skos:Concept (IRI),LCSH
"""


class Editing:
    def __init__(self, data, name="p.csv"):
        loaded = read_schema(Source(name, data.encode() if isinstance(data, str) else data))
        self.document, self.table = loaded.document, loaded.table

    def find(self, label, kind=Usage):
        return next(each for each in self.document.own(kind) if self.document.label(each) == label)

    def change(self, name, kind=Usage, **fields):
        self.document.put(replace(self.find(name, kind), **fields))

    def remove(self, *items):
        self.document.apply(Change(remove=items))

    def add(self, shape, element, **fields):
        usage = Usage(iri=f"urn:x:{element}", shape=self.find(shape, Shape).iri, element=element, **fields)
        self.document.put(usage)

    def saved(self):
        data, losses = write_back(self.table, self.document)
        assert losses == []
        return data

    def text(self):
        return self.saved().decode()


def rows_of(data):
    return {sheet.name: [row.cells for row in sheet.rows] for sheet in read_sheets(Source("t", data), [])}


def test_an_edit_changes_its_own_cell_in_the_tables_own_words():
    books = Editing(BOOKS)
    books.change("Title", max_occurs=None)
    assert books.text() == BOOKS.replace("245;Yes;No", "245;Yes;Yes")
    ordinary = Editing(ORDINARY)
    ordinary.change("Subject", obligation=Obligation.MANDATORY, label=Text.of("Topic"))
    ordinary.change("Title", obligation=Obligation.RECOMMENDED, node_kind=None, datatypes=(XSD.string,))
    assert ordinary.text().splitlines()[1:] == [
        "Title,dct:title,Recommended,0..1,xsd:string,",
        "Topic,dct:subject,Required,1..*,skos:Concept (IRI),LCSH",
    ]


def test_a_new_field_takes_the_tables_prefix_and_a_new_rule_gets_a_column():
    books = Editing(BOOKS)
    books.add("Book", DCTERMS.extent, order=Decimal(9), max_length=9)
    lines = books.text().splitlines()
    assert lines[0].endswith("valueShape;maxLength")
    assert lines[4] == ";;dct:extent;;No;Yes;;;9"


def test_a_shapes_id_and_label_outlive_its_first_row():
    books = Editing(BOOKS)
    books.remove(books.find("Title"))
    assert books.text().splitlines()[1] == ":book;Book;dct:creator;MARC 100;No;Yes;IRI;:author"


def test_rows_move_with_their_unknown_cells():
    books = Editing(BOOKS)
    books.change("Title", shape=books.find("Author", Shape).iri, order=Decimal(5))
    assert books.text().splitlines()[-2:] == [
        ":author;Author;foaf:name;;Yes;No;;",
        ";;dct:title;MARC 245;Yes;No;Literal;",
    ]


def test_alternative_rows_stay_apart_and_get_one_limit():
    books = Editing(BOOKS)
    books.change("Creator", max_occurs=1)
    assert books.text().splitlines()[2:5] == [
        ";;dct:creator;MARC 100;No;No;IRI;:author",
        ";;dct:creator;MARC 720;No;No;Literal;",
        ";;dct:creator;;No;No;;",
    ]


def test_a_new_shape_can_be_nested_in_a_table_that_had_no_shapes():
    ordinary = Editing(ORDINARY)
    profile = ordinary.document.own(Profile)[0].iri
    ordinary.document.put(Shape(iri="urn:x:p", label=Text.of("Person"), profile=profile, order=Decimal(2)))
    ordinary.add("Person", FOAF.name)
    ordinary.add("Record", DCTERMS.creator, value_shapes=("urn:x:p",), order=Decimal(9))
    again = Editing(ordinary.saved())
    assert again.find("Creator").value_shapes == (again.find("Name").shape,)


def test_a_field_moves_to_another_sheet_with_its_unknown_cells():
    head = ["Element", "Obligation", "Ours"]
    book = Editing(
        xlsx(
            Map=[head, ["dct:title", "M", "a"], ["dct:date", "O", "b"]], Person=[head[:2], ["foaf:name", "M"]]
        )
    )
    book.change("Date", shape=book.find("Person", Shape).iri)
    assert rows_of(book.saved())["Person"] == [head, ["foaf:name", "M"], ["dct:date", "O", "b"]]


@pytest.mark.parametrize("way", WAYS)
def test_every_format_takes_an_edit(way):
    rows = [["Our books"], ["propertyID", "Größe"], ["dct:title", "x"]]
    table = Editing(WAYS[way](rows))
    table.change("Title", comment=Text.of("=1+1"))
    table.change("Our books", Profile, label=Text.of("Their books"))
    assert list(rows_of(table.saved()).values()) == [
        [["Their books"], [*rows[1], "note"], [*rows[2], "=1+1"]]
    ]


def test_what_a_table_cannot_hold_is_named_and_stops_the_save(tmp_path):
    path = tmp_path / "p.csv"
    path.write_text(BOOKS)
    document = load_schema(path).document
    title = next(each for each in document.own(Usage) if each.element == DCTERMS.title)
    document.put(
        replace(title, accepts_refinements=True, schemes=("urn:x:s",)),
        replace(document.own(Profile)[0], version="2"),
        Scheme(iri="urn:x:s", label=Text.of("Sizes")),
        Value(iri="urn:x:v", label=Text.of("Small"), schemes=("urn:x:s",)),
    )
    with pytest.raises(ScartError) as raised:
        save_schema(document, path)
    for lost in ("accepts refinements and encoding schemes", "version", '1 value of "Sizes"'):
        assert lost in str(raised.value)
    assert path.read_text() == BOOKS
    save_schema(document, path, allow_loss=True)
    assert "Small" in path.read_text()


def test_a_table_saved_under_another_name_is_that_table(tmp_path):
    (tmp_path / "a.csv").write_text(BOOKS)
    document = load_schema(tmp_path / "a.csv").document
    for name in ("b.csv", "b.xlsx"):
        save_schema(document, tmp_path / name)
    assert (tmp_path / "b.csv").read_text() == BOOKS
    assert rows_of((tmp_path / "b.xlsx").read_bytes())["Profile"] == rows_of(BOOKS.encode())[""]


def test_srap_keeps_its_rows_and_its_stems(corpus):
    data = (corpus / "dctap/srap/srap.csv").read_bytes()
    srap = Editing(data)
    srap.change("Role", label=Text.of("Part"))
    srap.change("Creator", obligation=Obligation.MANDATORY)
    saved = srap.saved()
    assert sum(bool(row[2]) for row in rows_of(saved)[""][1:]) == 69
    for written in (saved, EXPORTS["dctap"].write(srap.document, [])):
        assert written.count(b"vocabulary/relators/") == 2


def test_health_ri_keeps_every_part_but_the_edited_sheet(corpus):
    data = (corpus.parent / "samples/tables/health-ri.xlsx").read_bytes()
    book = Editing(data)
    book.remove(book.find("code values"))
    book.change("health theme", obligation=Obligation.MANDATORY)
    old, new = (zipfile.ZipFile(io.BytesIO(each)) for each in (data, book.saved()))
    changed = {name for name in old.namelist() if old.read(name) != new.read(name)}
    assert changed == {"xl/workbook.xml", "xl/worksheets/sheet4.xml"}


def edit_at_random(editing, chance):
    usages, shapes = editing.document.own(Usage), editing.document.own(Shape)
    usage = chance.choice([each for each in usages if "#type" not in each.element] or usages)
    match chance.randrange(7):
        case 0 if len(usages) > 1:
            editing.remove(usage)
        case 1:
            editing.document.put(replace(usage, order=Decimal(chance.randrange(20)) + Decimal("0.5")))
        case 2:
            obligation = chance.choice([Obligation.MANDATORY, Obligation.RECOMMENDED, Obligation.OPTIONAL])
            editing.document.put(replace(usage, obligation=obligation, min_occurs=None, condition=Text()))
        case 3:
            editing.document.put(replace(usage, max_occurs=chance.choice([None, 1, 3]), min_occurs=None))
        case 4:
            editing.document.put(
                replace(usage, label=usage.label.with_text("Größe", "de"), comment=Text.of("a, b"))
            )
        case 5:
            editing.document.put(replace(usage, max_length=40))
        case _:
            iri = f"https://example.org/{chance.random()}"
            editing.document.put(Usage(iri=iri, shape=chance.choice(shapes).iri, element=iri, max_occurs=1))


def test_real_tables_come_back_unchanged_and_take_edits_whole(corpus):
    chance, tried = random.Random(1), 0
    for path in sorted(path for path in (corpus / "dctap").rglob("*") if path.suffix in SUFFIXES)[::2]:
        try:
            editing = Editing(path.read_bytes(), path.name)
        except ScartError:
            continue
        assert editing.saved() == path.read_bytes(), path
        for _ in range(8):
            edit_at_random(editing, chance)
        # Removing the row that nests a shape gives that shape the target of its rdf:type row.
        losses = write_back(editing.table, editing.document).losses
        assert [each for each in losses if not each.endswith(": target classes")] == [], path
        tried += 1
    assert tried > 15


PAGE = """\
## Map

| Element | Obligation | Range |
|---|---|---|
| `dct:title` | Required | Text |
| `dct:creator` | Required if known | Person |

## Person

| Element | Obligation |
|---|---|
| foaf:name | Required |
"""


@pytest.mark.parametrize("table", [BOOKS, PAGE])
def test_shapes_can_be_changed_and_fields_moved_between_them(table):
    for chance in map(random.Random, range(25)):
        editing = Editing(table, "p")
        for _ in range(4):
            edit_at_random(editing, chance)
            usage, shape = (chance.choice(editing.document.own(kind)) for kind in (Usage, Shape))
            changes = [
                replace(usage, shape=shape.iri),
                replace(usage, datatypes=(XSD.date,), node_kind=None, value_shapes=()),
                replace(shape, label=Text.of(f"New {chance.random()}"), closed=True),
                replace(shape, target_classes=(FOAF.Agent,)),
            ]
            editing.document.put(chance.choice(changes))
        assert write_back(editing.table, editing.document).losses == []


def test_the_shape_of_the_only_sheet_left_keeps_its_name():
    page = Editing(PAGE, "p.md")
    page.remove(page.find("Person", Shape), page.find("Name"), page.find("Creator"))
    assert Editing(page.saved(), "p.md").find("Map", Shape)
