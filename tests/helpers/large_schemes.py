"""A made-up list of subject headings, with the kinds of statement that LCSH's SKOS file has."""

import random

from tests.benchmarks.server.records import words
from vocab.rdf.namespaces import RDF, SKOS, XSD

_CHANGES = "http://purl.org/vocab/changeset/schema#"


def heading(number):
    chance = random.Random(number)
    parts = (" ".join(words(chance, chance.randint(1, 3))).capitalize() for _ in range(chance.randint(1, 2)))
    return "--".join(parts)


def concept(scheme, number):
    """About 13 lines of N-Triples."""
    chance, node = random.Random(-number), f"<{scheme}/sh{number}>"
    said = [
        (RDF.type, f"<{SKOS.Concept}>"),
        (SKOS.inScheme, f"<{scheme}>"),
        (SKOS.prefLabel, f'"{heading(number)}"@en'),
        *((SKOS.altLabel, f'"{" ".join(words(chance, 3))}"@en') for _ in range(chance.randint(0, 2))),
        *((link, f"<{scheme}/sh{chance.randint(0, number)}>") for link in (SKOS.broader, SKOS.related)),
        (SKOS.closeMatch, f"<https://other.example.org/{number}>"),
        (SKOS.changeNote, f"_:c{number}"),
    ]
    change = [
        (RDF.type, f"<{_CHANGES}ChangeSet>"),
        (_CHANGES + "subjectOfChange", node),
        (_CHANGES + "creatorName", "<https://example.org/cataloguers>"),
        (_CHANGES + "createdDate", f'"{chance.randint(1986, 2025)}-02-11T00:00:00"^^<{XSD.dateTime}>'),
        (_CHANGES + "changeReason", '"new"'),
    ]
    return "".join(
        f"{subject} <{predicate}> {value} .\n"
        for subject, pairs in ((node, said), (f"_:c{number}", change))
        for predicate, value in pairs
    )
