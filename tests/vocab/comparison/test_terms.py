from dataclasses import replace

import pytest

from tests.helpers.books import books, usage
from tests.helpers.strategies import EX, VOCABULARY
from vocab.comparison import Risk, compare, profiles_using
from vocab.model import Class, Document, Element, Scheme, Text, Value
from vocab.rdf.terms import Literal

SAFE, MAY_BREAK, BREAKS = Risk
BLUE = VOCABULARY[-1]


def terms(*changed, without=()):
    return Document(EX.terms, items=[*(each for each in VOCABULARY if each.iri not in without), *changed])


@pytest.mark.parametrize(
    ("new", "words", "risk"),
    [
        (terms(without=[BLUE.iri]), "removed", BREAKS),
        (terms(Value(iri=EX.green, schemes=(EX.colours,))), "new value", SAFE),
        (terms(replace(BLUE, label=Text.of("navy", "en"))), 'can no longer be written "blue"', BREAKS),
        (terms(replace(BLUE, label=BLUE.label.with_text("blau", "de"))), "label changed in de", SAFE),
        (terms(replace(BLUE, iri=EX.azure), without=[BLUE.iri]), f"its IRI is now {EX.azure}", BREAKS),
        (
            terms(Value(iri=EX.x, schemes=(EX.onlyALink,), codes=(Literal("x"),))),
            "not checked, now a list of values",
            BREAKS,
        ),
        (terms(Scheme(iri=EX.digits)), 'matching "[0-9]+", now not checked', SAFE),
        (
            terms(Scheme(iri=EX.digits, pattern="[0-8]+")),
            'matching "[0-9]+", now matching "[0-8]+"',
            MAY_BREAK,
        ),
        (terms(Scheme(iri=EX.stemmed, stem=str(EX))), f"IRIs under {EX}colour/, now IRIs under {EX}", SAFE),
        (terms(without=[EX.maker]), "removed", MAY_BREAK),
        (terms(Element(iri=EX.pages)), "new element", SAFE),
        (
            terms(Element(iri=EX.maker, schemes=(EX.colours,))),
            "from no particular scheme, now from Colours",
            BREAKS,
        ),
        (terms(Element(iri=EX.subtitle)), "no longer refines Title", MAY_BREAK),
        (terms(Class(iri=EX.Person, parents=(EX.Book,))), "is now a kind of Book", MAY_BREAK),
        (
            terms(Element(iri=EX.maker, definition=Text.of("Who made it."))),
            'definition added: "Who made it."',
            SAFE,
        ),
    ],
)
def test_a_changed_term_is_worded_and_judged(new, words, risk):
    comparison = compare(terms(), new)
    assert (comparison.changes[0].change, comparison.changes[0].risk) == (words, risk)
    assert comparison.breaking == bool(risk)


def test_a_removed_value_names_the_profiles_that_use_its_scheme():
    def message(scheme):
        users = profiles_using([books(usage(schemes=(scheme,)))])
        return compare(terms(), terms(without=[BLUE.iri]), used_by=users).changes[0].message

    removed = "Colours > blue: removed. Breaks records that use it."
    assert (message(EX.colours), message(EX.warmColours)) == (
        f"{removed} Affects the profile Books.",
        removed,
    )


def test_the_own_terms_of_unrelated_profiles_are_not_taken_for_withdrawn():
    one, other = books(usage(), Element(iri=EX.pages)), books(usage())
    other.iri = EX.another
    assert compare(one, other).changes == ()
