from dataclasses import replace

import pytest

from tests.helpers.profiles import imported
from tests.helpers.raw_shacl import reopened
from vocab.editing.shacl_text import set_shacl
from vocab.model import Shape, Usage
from vocab.shacl.import_flaws import forget_flaw
from vocab.validation.validator import Validator


def flawed(rule):
    return reopened(imported(f":S sh:targetClass :Book ; sh:property [ sh:path :code ; {rule} ] ."))


def not_run(document):
    return Validator(document).not_run


@pytest.mark.parametrize(
    ("rule", "mended"),
    [
        ('sh:pattern "[a"', 'sh:pattern "[a]"'),
        ('sh:pattern "^[a$"', 'sh:pattern "^[a]$"'),
        ('sh:minCount "1"', "sh:minCount 1"),
        ('sh:maxLength "x"', "sh:maxLength 4"),
        ('sh:class "Agent"', "sh:class foaf:Agent"),
        ('sh:in "a"', 'sh:in ("a")'),
        ('sh:sparql [ sh:select "SELECT" ]', 'sh:sparql [ sh:select "SELECT $this { $this a 1 }" ]'),
    ],
)
def test_a_flaw_is_told_until_its_own_rule_is_stated_again(rule, mended):
    document = flawed(rule)
    document.apply(set_shacl(document, document.own(Usage)[0], "<> sh:minLength 1 ."))
    assert len(not_run(document)) == 1
    undo = document.apply(set_shacl(document, document.own(Usage)[0], f"<> {mended} ."))
    assert not_run(reopened(document)) == []
    document.apply(undo)
    assert len(not_run(document)) == 1


def test_a_flaw_in_two_fields_stays_until_both_are_mended():
    document = flawed('sh:maxLength "x" ], [ sh:path :name ; sh:maxLength "x"')
    for usage in document.own(Usage):
        assert len(not_run(document)) == 1
        document.put(replace(usage, max_length=4))
    assert not_run(document) == []


def test_a_shapes_own_query_is_mended_in_its_text():
    document = imported(':S sh:targetClass :Book ; sh:sparql [ sh:select "SELECT $this { $this no:p 1 }" ] .')
    assert not_run(document)
    mended = '<> sh:sparql [ sh:select "SELECT $this { $this a 1 }" ] .'
    document.apply(set_shacl(document, document.own(Shape)[0], mended))
    assert not_run(document) == []


def test_only_the_flaw_that_a_problem_tells_of_is_forgotten():
    document = flawed('sh:maxLength "x" ; sh:minLength "y"')
    first, second = not_run(document)
    assert forget_flaw(document, "The profile has no title.") is None
    document.apply(forget_flaw(document, f"The profile has a rule that cannot run. {first}"))
    assert not_run(reopened(document)) == [second]
