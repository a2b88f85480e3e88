import pytest

from tests.helpers.profiles import EX, imported, said
from tests.helpers.raw_shacl import reopened
from vocab.editing.delete import delete
from vocab.editing.fields import EditError
from vocab.editing.further_rules import set_field_occurrence
from vocab.editing.shacl_text import check_shacl, set_shacl, shacl_text
from vocab.formats.schemas import write_schema
from vocab.model import Usage
from vocab.model.field_rules import fields_of

SHACL = """:S sh:targetClass :Book ; sh:property :code .
:code sh:path :code ; sh:node :Either ; rdfs:seeAlso :manual .
:Either sh:xone ( [ sh:pattern "a" ] [ sh:pattern "b" ] ) ."""


@pytest.fixture
def document():
    return imported(SHACL)


def test_a_rule_is_edited_with_the_named_shape_that_it_uses_and_can_be_undone(document):
    usage, before = document.own(Usage)[0], write_schema(document)
    text = shacl_text(document, usage)
    assert text.startswith("<>")
    assert said(document, ':b a :Book ; :code "c" .')
    undo = document.apply(set_shacl(document, usage, text.replace('"b"', '"c"')))
    assert not said(reopened(document), ':b a :Book ; :code "c" .')
    assert b"manual" in write_schema(document)
    assert b'"b"' not in write_schema(document)
    document.apply(undo)
    assert write_schema(document) == before


def test_what_a_field_can_state_moves_into_it(document):
    document.apply(set_shacl(document, document.own(Usage)[0], "<> sh:maxCount 1 ; sh:in (1 2) ."))
    [usage] = document.own(Usage)
    assert (usage.max_occurs, len(usage.allowed_values), shacl_text(document, usage)) == (1, 2, "")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("<>\n sh:class nope:A .", "Line 2"),
        ('<> sh:minLength "x" .', "sh:minLength is not well formed"),
        ("<> sh:severity sh:Warning .", "in its own field"),
        ("<> rdf:value 1 .", "no part of SHACL"),
        ("[] sh:class foaf:Agent .", "is not used"),
        (f"<> sh:node <{EX}S> . <{EX}S> sh:closed true .", "defined elsewhere"),
    ],
)
def test_faulty_text_is_refused(document, text, complaint):
    with pytest.raises(EditError, match=complaint):
        set_shacl(document, document.own(Usage)[0], text)


def test_a_misspelt_rule_is_a_warning(document):
    [warning] = check_shacl(document, document.own(Usage)[0], "<> sh:mincount 1 .").warnings
    assert warning.endswith("Did you mean sh:minCount?")


def test_further_rules_follow_their_field():
    document = imported(
        """:S sh:targetClass :Book ; sh:property [ sh:path :p ; sh:minCount 1 ],
        [ sh:path :p ; sh:maxCount 1 ; sh:severity sh:Warning ] ."""
    )
    document.apply(set_field_occurrence(fields_of(document, EX + "S")[0], "1-3"))
    [field] = fields_of(document, EX + "S")
    assert [each.max_occurs for each in field.rules] == [None, 3]
    document.apply(delete(document, [field.main]).change)
    assert not document.all(Usage)
