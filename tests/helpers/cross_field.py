"""A profile with one rule of each kind."""

from tests.helpers.profiles import EX, profile, usage
from vocab.model import CrossFieldRule, Text
from vocab.rdf.terms import Literal


def rule(names, *values, name=""):
    terms = (each if ":" in each else Literal(each) for each in values)
    return (CrossFieldRule.of((EX + each for each in names.split()), terms, name),)


def field(name, **fields):
    return usage(name, label=Text.of(name.capitalize()), **fields)


def theses(*changed):
    return profile(
        field("type"),
        field("supervisor", required_if=rule("type", "thesis", "report")),
        field("open"),
        field("embargo", forbidden_if=rule("open")),
        field("author", at_least_one_of=rule("editor", name="who")),
        field("editor"),
        field("isbn", exactly_one_of=rule("issn doi"), is_unique=True),
        field("issn"),
        field("doi"),
        field("start", not_after=rule("end")),
        field("end"),
        *changed,
        target_classes=(EX + "Book",),
    )
