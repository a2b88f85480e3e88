"""Strategies for profiles, edits to them and records, over a world small enough for them to meet."""

import random
from dataclasses import replace
from decimal import Decimal

from hypothesis import strategies as st

from vocab.model import (
    Class,
    Document,
    Element,
    NodeKind,
    Obligation,
    Profile,
    Scheme,
    Severity,
    Shape,
    Text,
    Usage,
    Value,
)
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, RDFS, XSD, Namespace
from vocab.rdf.terms import Literal

EX = Namespace("https://example.org/world/")
RECORD = EX["record/0"]
ELEMENTS = (EX.title, EX.subtitle, EX.maker)
CLASSES = (EX.Book, EX.Novel, EX.Person)
SHAPES = (EX["shape/0"], EX["shape/1"], EX["shape/2"])
SCHEMES = (EX.colours, EX.warmColours, EX.digits, EX.stemmed, EX.onlyALink)
DATATYPES = (XSD.string, RDF.langString, XSD.integer, XSD.date, RDFS.Literal)
NUMBERS = tuple(Literal(text, datatype=XSD.integer) for text in ("1", "5", "12"))
TERMS = (
    *map(Literal, ("red", "blue", "12", "a much longer text")),
    Literal("red", "en"),
    Literal("rood", "nl"),
    Literal("scarlet", "en-GB"),
    *NUMBERS,
    Literal("2024-03-31", datatype=XSD.date),
    EX["colour/red"],
    EX["colour/blue"],
    "https://elsewhere.example/thing",
)
VOCABULARY = (
    Element(iri=EX.title),
    Element(iri=EX.subtitle, refines=(EX.title,)),
    Element(iri=EX.maker),
    Class(iri=EX.Book),
    Class(iri=EX.Novel, parents=(EX.Book,)),
    Class(iri=EX.Person),
    Scheme(iri=EX.colours),
    Scheme(iri=EX.warmColours),
    Scheme(iri=EX.digits, pattern="[0-9]+"),
    Scheme(iri=EX.stemmed, stem=EX["colour/"]),
    Scheme(iri=EX.onlyALink),
    Value(iri=EX["colour/red"], schemes=(EX.colours, EX.warmColours), codes=(Literal("red"),)),
    Value(iri=EX["colour/blue"], schemes=(EX.colours,), label=Text.of("blue", "en")),
)


def _some(choices, most=2):
    return st.lists(st.sampled_from(choices), max_size=most, unique=True).map(tuple)


def _one(*choices):
    return st.sampled_from((*choices, None))


def _usage_fields(shapes):
    return {
        "obligation": st.sampled_from(Obligation),
        "min_occurs": _one(1, 2),
        "max_occurs": _one(1, 2, 0),
        "severity": st.sampled_from(Severity),
        "alternatives": _some(ELEMENTS, 1),
        "accepts_refinements": st.booleans(),
        "node_kind": _one(*NodeKind),
        "datatypes": _some(DATATYPES),
        "classes": _some(CLASSES),
        "schemes": _some(SCHEMES),
        "allowed_values": _some(TERMS, 3),
        "required_values": _some(TERMS, 1),
        "languages": _some(("en", "en-GB", "nl")),
        "unique_languages": st.booleans(),
        "pattern": _one("[a-z]+", "r.*", "[0-9]+"),
        "min_length": _one(2, 4),
        "max_length": _one(3, 8),
        "min_inclusive": _one(*NUMBERS),
        "max_inclusive": _one(*NUMBERS),
        "min_exclusive": _one(*NUMBERS),
        "max_exclusive": _one(*NUMBERS),
        "value_shapes": _some(shapes),
        "nests_strictly": st.booleans(),
    }


def _acyclic(usage):
    """SHACL leaves recursion undefined, so strict nesting only leads to later shapes."""
    if not usage.nests_strictly:
        return usage
    return replace(usage, value_shapes=tuple(iri for iri in usage.value_shapes if iri > usage.shape))


@st.composite
def usages(draw, iri, shape, shapes):
    fields = _usage_fields(shapes)
    names = draw(st.lists(st.sampled_from([*fields, "obligation", "value_shapes"]), max_size=3, unique=True))
    stated = {name: draw(fields[name]) for name in names}
    return _acyclic(Usage(iri=iri, shape=shape, element=draw(st.sampled_from(ELEMENTS)), **stated))


@st.composite
def profiles(draw):
    """A document with one profile of up to three shapes, and the terms that it uses."""
    document = Document(EX.document, EX.agency, [*VOCABULARY, Profile(iri=EX.profile)])
    shapes = SHAPES[: draw(st.integers(1, len(SHAPES)))]
    for place, shape in enumerate(shapes):
        targets, closed = draw(_some(CLASSES, 1)), draw(st.integers(0, 5)) == 5
        document.put(
            Shape(iri=shape, profile=EX.profile, target_classes=targets, closed=closed, order=Decimal(place))
        )
        document.put(*(draw(usages(f"{shape}/{n}", shape, shapes)) for n in range(draw(st.integers(1, 3)))))
    return document


@st.composite
def restated(draw, usage, shapes):
    """The usage with one field changed, most often one that it states."""
    fields, bare = _usage_fields(shapes), Usage(iri="")
    stated = [name for name in fields if getattr(usage, name) != getattr(bare, name)]
    name = draw(st.sampled_from(stated * 12 + list(fields)))
    return _acyclic(replace(usage, **{name: draw(fields[name])}))


@st.composite
def edits(draw, document):
    """A copy of a document from `profiles`, after one or two edits."""
    document = document.copy()
    for number in range(draw(st.integers(1, 2))):
        shapes = sorted(document.all(Shape))
        shape = document.get(Shape, draw(st.sampled_from(shapes)))
        usage = draw(st.sampled_from(document.own(Usage) or [None]))
        action = draw(
            st.sampled_from(["restate"] * 8 + ["add", "remove", "targets", "close", "order", "terms"])
        )
        if action == "add" or usage is None:
            document.put(draw(usages(f"{shape.iri}/new{number}", shape.iri, shapes)))
        elif action == "restate":
            document.put(draw(restated(usage, shapes)))
        elif action == "remove":
            document = Document(document.iri, document.agency, [each for each in document if each != usage])
        elif action == "targets":
            document.put(replace(shape, target_classes=draw(_some(CLASSES))))
        elif action == "close":
            document.put(replace(shape, closed=not shape.closed))
        elif action == "order":
            document.put(replace(shape, order=Decimal(-1 - number)))
        else:
            document.put(draw(st.sampled_from(_CHANGED_TERMS)))
    return document


_CHANGED_TERMS = (
    Element(iri=EX.subtitle),
    Element(iri=EX.maker, refines=(EX.title,)),
    Element(iri=EX.maker, schemes=(EX.colours,)),
    Class(iri=EX.Novel),
    Class(iri=EX.Person, parents=(EX.Book,)),
    Scheme(iri=EX.digits, pattern="[0-9]"),
    Scheme(iri=EX.digits),
    Scheme(iri=EX.stemmed, stem=str(EX)),
    Value(iri=EX["colour/blue"], schemes=(EX.colours, EX.warmColours), label=Text.of("blue", "en")),
    Value(iri=EX["colour/blue"], schemes=(EX.colours,), label=Text.of("navy", "en")),
    Value(iri=EX["colour/red"], schemes=(EX.colours,), codes=(Literal("red"),)),
    Value(iri=EX["colour/green"], schemes=(EX.onlyALink,), codes=(Literal("green"),)),
)


def records(count=1):
    """A graph of `count` records, `EX["record/0"]` and so on, that share no described node."""
    return st.integers(0, 1 << 32).map(lambda seed: _records(random.Random(seed), count))


def separate_records(count):
    """A list of `count` graphs, each of one record called `RECORD`."""
    chances = st.integers(0, 1 << 32).map(random.Random)
    return chances.map(lambda chance: [_records(chance, 1) for _ in range(count)])


def _records(chance, count):
    graph = Graph()
    for number in range(count):
        _describe(graph, EX[f"record/{number}"], chance, depth=0)
    return graph


def _describe(graph, node, chance, depth):
    if chance.random() < 0.8:
        graph.add(node, RDF.type, chance.choice(CLASSES))
    for element in ELEMENTS:
        for number in range(chance.choice((0, 0, 0, 1, 1, 2, 3))):
            if depth < 2 and chance.random() < 0.15:
                value = (
                    graph.new_blank()
                    if chance.random() < 0.5 or node.startswith("_:")
                    else f"{node}/{element[-2:]}{number}"
                )
                graph.add(node, element, value)
                _describe(graph, value, chance, depth + 1)
            else:
                graph.add(node, element, chance.choice(TERMS))
