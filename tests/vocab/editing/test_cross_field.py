import re
from dataclasses import replace

import pytest

from tests.helpers.cross_field import field, rule, theses
from tests.helpers.profiles import BOOK, EX, PERSON, said
from vocab.comparison import compare
from vocab.derivation import Parent, derivation_problems, derive
from vocab.editing.copy import copy_usages
from vocab.editing.create import UsagePosition
from vocab.editing.cross_field import rules_of_shape, set_rule
from vocab.editing.delete import delete
from vocab.editing.drop import plan_drop
from vocab.editing.drop_plan import DraggedItem, DropTarget
from vocab.editing.links import plan_link
from vocab.formats.exports import EXPORTS
from vocab.model import Agency, Document, Obligation, Profile, Scheme, Shape, Text, Usage, Value
from vocab.model.cross_field import HeldRule


def stated(document, shape=BOOK):
    rules = rules_of_shape(document, shape)
    return set(map(rules.clause, rules.held))


def held(document, *names):
    return [document.get(Usage, f"{BOOK}/{name}") for name in names]


@pytest.mark.parametrize(
    ("name", "lost", "gained"),
    [
        ("type", "mandatory if", None),
        ("end", "no later", None),
        ("editor", "at least one", None),
        ("author", "at least one", None),
        ("doi", "exactly one", "exactly one of Isbn and Issn is needed"),
        ("isbn", "exactly one", "exactly one of Doi and Issn is needed"),
    ],
)
def test_deleting_a_field_takes_it_out_of_every_rule(name, lost, gained):
    document = theses()
    before = stated(document)
    undo = document.apply(delete(document, held(document, name)).change)
    assert stated(document) == {each for each in before if not each.startswith(lost)} | {gained} - {None}
    document.apply(undo)
    assert list(map(repr, document.own(Usage))) == list(map(repr, theses().own(Usage)))


def test_the_author_is_told_which_fields_lose_a_rule():
    document = theses()
    assert [each.iri for each in delete(document, held(document, "type")).dependants] == [
        f"{BOOK}/supervisor"
    ]


def test_a_copy_keeps_the_rules_whose_fields_come_with_it():
    document = theses()
    usages = held(document, "supervisor", "start", "end")
    document.apply(copy_usages(document, document, usages, UsagePosition(PERSON)))
    assert stated(document, PERSON) == {"no later or greater than End"}
    assert stated(document) == stated(theses())


@pytest.mark.parametrize(
    ("names", "shape", "lost"),
    [
        (["supervisor"], PERSON, "mandatory if Type"),
        (["isbn"], PERSON, "xactly one of"),
        (["start"], PERSON, "than End"),
        (["start", "end"], PERSON, None),
        (["supervisor"], BOOK, None),
    ],
)
def test_a_copy_names_the_rules_that_it_lacks(names, shape, lost):
    document = theses()
    dragged = [DraggedItem("usage", each.iri, "") for each in held(document, *names)]
    plan = plan_drop(document, dragged, DropTarget(document.get(Shape, shape)))
    caveat = plan.caveat(document, plan.make(document))
    assert lost in caveat.replace("Mandatory", "mandatory") if lost else not caveat


def test_a_move_leaves_no_rule_between_two_shapes():
    document = theses()
    dragged = [DraggedItem("usage", each.iri, "") for each in held(document, "type", "start", "end", "isbn")]
    plan = plan_drop(document, dragged, DropTarget(document.get(Shape, PERSON)), is_own=True)
    document.apply(plan.make(document))
    assert "out of the rules" in plan.description
    assert stated(document, PERSON) == {"no later or greater than End"}
    assert {each[:22] for each in stated(document)} == {
        "not allowed if Open ha",
        "at least one of Author",
        "exactly one of Doi and",
    }


def test_a_rule_follows_its_field_to_another_element():
    document = theses()
    plan = plan_link(
        document, held(document, "type")[0], "element", [DraggedItem("element", EX + "genre", "")]
    )
    document.apply(plan.make(document))
    assert held(document, "supervisor")[0].required_if == rule("genre", "thesis", "report")


def test_saying_when_a_field_is_mandatory_makes_it_conditional():
    usage = field("title", obligation=Obligation.MANDATORY)
    (edited,) = set_rule(HeldRule(usage, "required_if", *rule("type"))).put
    assert edited.shown_obligation is Obligation.CONDITIONAL


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (field("supervisor", required_if=rule("type", "thesis")), False),
        (field("supervisor", required_if=rule("type", "thesis", "report", "essay")), True),
        (field("supervisor", required_if=rule("type")), True),
        (field("supervisor"), False),
        (field("embargo", forbidden_if=rule("open", "true")), False),
        (field("author", at_least_one_of=rule("editor doi")), False),
        (field("author", exactly_one_of=rule("editor")), True),
        (field("isbn", at_least_one_of=rule("issn doi")), False),
        (field("end", not_after=rule("embargo")), True),
        (field("doi", is_unique=True), True),
        (field("degree", required_if=rule("type")), True),
    ],
)
def test_a_comparison_tells_whether_a_changed_rule_breaks_records(changed, breaks):
    differences = compare(theses(), theses(changed)).changes
    assert differences
    assert any(each.risk for each in differences) is breaks


def national(parent):
    document = Document(EX + "national", EX, [Agency(iri=EX)])
    document.apply(derive(document, Parent.within(parent), Text.of("National")))
    return document, rules_of_shape(document, document.shapes_of(document.own(Profile)[0].iri)[0].iri)


def test_a_national_list_meets_the_inherited_class_and_the_specification_says_what_is_added():
    document, rules = national(theses(field("open", classes=(EX + "Rights",))))
    document.put(
        Scheme(iri=EX + "levels", label=Text.of("Levels")),
        Value(iri=EX + "closed", label=Text.of("Closed"), schemes=(EX + "levels",)),
        replace(rules.fields[EX + "open"].main, schemes=(EX + "levels",)),
        replace(rules.fields[EX + "end"].main, required_if=rule("open", EX + "closed")),
    )
    assert said(document, ':b a :Book ; :author "A" ; :doi "d" ; :open :closed .') == [
        'error: End: it is mandatory, because Open is "Closed". Fill it in, or change Open.'
    ]
    added = EXPORTS["html"].write(document, []).decode().partition("<h2>Overview")[0]
    assert re.findall("<td>(.*?)</td>", added)[::2] == ["Mandatory if Open is “Closed”", "From Levels"]


def test_a_derived_profile_adds_rules_and_cannot_drop_them():
    document, rules = national(theses())
    document.apply(set_rule(HeldRule(rules.fields[EX + "end"].main, "required_if", *rule("start"))))
    assert derivation_problems(document) == []
    document.put(replace(rules.fields[EX + "supervisor"].main, required_if=rule("type", "thesis")))
    (problem,) = derivation_problems(document)
    assert (
        "Supervisor is mandatory if Type is “thesis” here, but mandatory if Type is “report” or"
        in problem.message
    )
    found = said(document, ':b a :Book ; :author "A" ; :doi "d" ; :type "report" ; :start "1" .')
    assert [each.split(":")[1] for each in found] == [" End", " Supervisor"]
