import pytest

from tests.helpers.library import EX, form_of, library, record
from vocab.findings import Finding
from vocab.forms.draft import FieldValue, RecordDraft, records_in
from vocab.forms.field_findings import place, unwritable
from vocab.forms.fields import Field, Form, Section, ShapeForm
from vocab.forms.presentation import present
from vocab.model import Severity
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF
from vocab.rdf.terms import Literal

FORM = form_of(library())
BOOK, PERSON = FORM.shapes
AUTHOR = FORM.field(EX["use-author"])


@pytest.fixture
def draft():
    (found,) = records_in(record(), FORM)
    return found


def test_a_new_record_has_its_class_and_defaults():
    assert set(RecordDraft.new(BOOK, EX.x).graph) == {
        (EX.x, RDF.type, EX.Book),
        (EX.x, DCTERMS.type, EX.novel),
    }


def test_statements_outside_the_profile_are_found_at_any_depth(draft):
    assert {predicate for _, predicate, _ in draft.outside(FORM)} == {EX.shelf, EX.weight, FOAF.nick, EX.says}


def test_a_nameless_description_goes_with_its_last_mention_and_a_named_one_stays(draft):
    (author,) = draft.values(EX.moby, BOOK)[AUTHOR.usage]
    draft.graph.add(EX.elsewhere, EX.cites, author.term)
    draft.replace(EX.moby, [author], [])
    assert draft.name_of(author.term) == "Herman Melville"
    draft.graph.add(author.term, FOAF.knows, author.term)
    draft.replace(EX.elsewhere, [FieldValue(EX.cites, author.term)], [])
    assert set(draft.graph.subjects()) == {EX.moby, EX.hawthorne, EX.elsewhere}


@pytest.mark.parametrize("takes_blanks", [True, False])
def test_adding_and_removing_a_description_leaves_nothing(draft, takes_blanks):
    field = Field(usage="u", properties=(EX.by,), label="By", shapes=(EX.person,), takes_blanks=takes_blanks)
    added = draft.add_nested(EX.moby, field, PERSON)
    assert draft.shape_for(FORM, field, added.term) is PERSON
    draft.graph.add(added.term, FOAF.name, Literal("Ishmael"))
    draft.replace(EX.moby, [added], [])
    assert draft.graph == record()


def test_findings_are_placed_beside_nested_fields_and_counted_outside_them(draft):
    def finding(node, predicate):
        return Finding(
            record=EX.moby, node=node, property=predicate, severity=Severity.ERROR, rule="r", message="m"
        )

    deep, stray = finding(EX.hawthorne, FOAF.name), finding(EX.moby, EX.shelf)
    placed = place([deep, stray], draft, FORM)
    assert placed.beside == {(EX.hawthorne, EX["use-name"]): [deep]}
    assert placed.within == {EX.hawthorne: [deep], draft.graph.value(EX.moby, DCTERMS.creator): [deep]}
    assert placed.elsewhere == [stray]


def test_a_bad_language_tag_is_reported_unless_it_was_read_so(draft):
    draft.graph.add(EX.moby, DCTERMS.title, Literal("Wal", "de DE"))
    assert [finding.value.text for finding in unwritable(draft)] == ["Wal"]
    assert unwritable(draft, draft.graph) == []


def test_presentation_shows_filled_fields_then_other_profiles_then_the_raw_rest(draft):
    draft.graph.remove(EX.moby, DCTERMS.issued)
    shelf = Field(usage="u", properties=(EX.shelf,), label="Shelf mark")
    holdings = Form(EX.holdings, "Holdings", (ShapeForm(EX.copy, "Copy", (), (Section((), (shelf,)),)),))
    shown = present(draft, FORM, [FORM, holdings])

    def outline(blocks):
        return [(block.heading, [row.label for row in block.rows]) for block in blocks]

    assert outline(shown.own) == [
        ("", ["Title", "Summary", "Author", "Subject"]),
        ("Edition", ["Pages", "Genre"]),
    ]
    assert outline(shown.borrowed) == [("Holdings", ["Shelf mark"])]
    assert outline(shown.raw) == [("", ["Weight"]), ("nothing about the book", ["Says"])]
    assert [row.label for row in shown.own[0].rows[2].values[0].rows] == ["Name", "Knows", "Nick"]


def test_presentation_of_a_long_list_loses_no_member(draft):
    draft.graph.add(EX.moby, EX.chapters, draft.graph.add_list(Literal(f"c{n}") for n in range(2000)))

    def texts(rows):
        return [text for row in rows for value in row.values for text in (value.text, *texts(value.rows))]

    shown = {text for block in present(draft, None).raw for text in texts(block.rows)}
    assert shown >= {f"c{n}" for n in range(2000)}
