"""Made-up learning resources of 40 statements, a profile that they meet, and element sets to search."""

import random
from itertools import accumulate

from tests.helpers import schemas
from vocab.model import Agency, Element, NodeKind, Obligation
from vocab.rdf.namespaces import DCTERMS, RDF, XSD

SITE = "https://example.org/"
KIND = SITE + "LearningResource"
#: However many records there are, this many share each rare word.
SHARING = 5
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aiou"]


def _spelled(number):
    """A word of two syllables or more, another for each number."""
    number, word = number + len(_SYLLABLES), ""
    while number:
        number, digit = divmod(number, len(_SYLLABLES))
        word += _SYLLABLES[digit]
    return word


#: The commonest first. They are drawn by Zipf's law, as the words of a language are.
WORDS = [_spelled(number * 7) for number in range(50_000)]
_WEIGHTS = list(accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))


def words(chance, number):
    return chance.choices(WORDS, cum_weights=_WEIGHTS, k=number)


def rare_word(number):
    return "qu" + _spelled(number // SHARING)


def resource(number):
    return f"{SITE}item/{number}"


def _text(length, language=""):
    return lambda chance: f'"{" ".join(words(chance, length))}"{language}'


def _one_of(scheme, size):
    return lambda chance: f"<{SITE}{scheme}/{chance.randrange(size)}>"


def _date(chance):
    return (
        f'"{chance.randint(1990, 2025)}-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}"^^<{XSD.date}>'
    )


_IRI, _LITERAL, _DATE = (
    {"node_kind": NodeKind.IRI},
    {"node_kind": NodeKind.LITERAL},
    {"datatypes": (XSD.date,)},
)
#: Each property with how many values it has, how one is made, and the profile's rule for it.
_FIELDS = [
    ("description", 1, _text(40, "@en"), {"languages": ("en", "sv"), "unique_languages": True}),
    ("alternative", 1, _text(4, "@sv"), _LITERAL),
    ("subject", 6, _text(2, "@en"), _LITERAL),
    ("coverage", 4, _one_of("concept", 5000), _IRI),
    ("creator", 3, _text(2), _LITERAL),
    ("contributor", 3, _one_of("person", 20_000), _IRI),
    ("publisher", 1, _one_of("publisher", 300), _IRI),
    ("created", 1, _date, _DATE),
    ("issued", 1, _date, _DATE),
    ("modified", 1, _date, _DATE),
    ("language", 1, lambda chance: f'"{chance.choice(["en", "sv", "el", "de"])}"', {"pattern": "^[a-z]{2}$"}),
    ("format", 1, _one_of("format", 20), _IRI),
    (
        "extent",
        1,
        lambda chance: f'"{chance.randrange(900)}"^^<{XSD.integer}>',
        {"datatypes": (XSD.integer,)},
    ),
    ("license", 1, _one_of("licence", 8), _IRI),
    ("rights", 1, _text(6, "@en"), _LITERAL),
    ("audience", 3, _one_of("audience", 12), _IRI),
    ("educationLevel", 3, _one_of("level", 12), _IRI),
    ("type", 2, _one_of("type", 30), _IRI),
    ("relation", 3, _one_of("other", 1_000_000), _IRI),
]


def statements(seed, rare):
    """40 pairs of a property and a value, as N-Triples spells them. The title has the word `rare`."""
    chance = random.Random(seed)
    pairs = [f"<{RDF.type}> <{KIND}>", f'<{DCTERMS["title"]}> "{" ".join(words(chance, 4))} {rare}"@en']
    for name, number, make, _ in _FIELDS:
        values = {}
        while len(values) < number:
            values[make(chance)] = None
        pairs += [f"<{DCTERMS[name]}> {value}" for value in values]
    return pairs


def quads(number):
    """One record as N-Quads, in a graph that is named as its resource is."""
    node = f"<{resource(number)}>"
    return "".join(f"{node} {pair} {node} .\n" for pair in statements(number, rare_word(number)))


def profile():
    """20 mandatory usages."""
    rules = [("title", 1, None, _LITERAL), *_FIELDS]
    usages = (
        {"element": DCTERMS[name], "obligation": Obligation.MANDATORY, "max_occurs": number, **rule}
        for name, number, _, rule in rules
    )
    return schemas.profile(Agency(iri=SITE, label=schemas.text("Example")), *usages)


def element_set(number, size):
    """Labels have one to three words, and definitions twelve."""
    chance = random.Random(number)
    agency = Agency(iri=f"https://agency{number}.example.org/", label=schemas.text(f"Agency {number}"))
    elements = [
        Element(
            iri=f"{agency.iri}terms/{_spelled(place)}",
            label=schemas.text(" ".join(words(chance, chance.randint(1, 3)))),
            definition=schemas.text(" ".join(words(chance, 12))),
        )
        for place in range(size)
    ]
    return schemas.element_set(agency, *elements)
