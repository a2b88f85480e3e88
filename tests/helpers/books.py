"""Small documents for the tests of comparing and deriving."""

from dataclasses import replace
from decimal import Decimal

from tests.helpers.strategies import EX, RECORD, VOCABULARY
from vocab.files import Source
from vocab.findings import Verdict
from vocab.model import Document, Profile, Shape, Text, Usage
from vocab.rdf.reading import read_rdf
from vocab.validation.validator import Validator

PROFILE, BOOK, PERSON = EX.profile, EX.book, EX.person


def usage(element=EX.title, shape=BOOK, name="", **rules):
    return Usage(iri=f"{shape}/{name or element.rpartition('/')[2]}", shape=shape, element=element, **rules)


def books(*items, shacl="", version=None, **shape):
    """A profile whose first shape is Book. `shacl` is Turtle for the document to keep."""
    profile = Profile(iri=PROFILE, label=Text.of("Books"), version=version)
    book = Shape(iri=BOOK, profile=PROFILE, order=Decimal(0), **shape)
    return Document(
        EX.document, EX.agency, [*VOCABULARY, profile, book, *items], turtle(shacl) if shacl else None
    )


def person(**fields):
    return replace(Shape(iri=PERSON, profile=PROFILE, order=Decimal(1)), **fields)


def turtle(text):
    prefixes = f"@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix : <{EX}> . @base <{EX}> ."
    return read_rdf(Source("a.ttl", f"{prefixes} {text}".encode())).graph


def newly_invalid(old, new, records):
    """The records that have an error under `new` and none under `old`."""
    before, after = Validator(old), Validator(new)

    def is_invalid(validator, graph):
        return validator.validate(graph, resource=RECORD).verdict is Verdict.INVALID

    return [graph for graph in records if not is_invalid(before, graph) and is_invalid(after, graph)]
