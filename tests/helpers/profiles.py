"""Small profiles and records for the tests of validation, and plain pySHACL as their oracle."""

from decimal import Decimal

import pyshacl
import rdflib

from vocab.files import Source
from vocab.formats.shacl import read_shacl
from vocab.model import Agency, Document, Profile, Scheme, Shape, Text, Usage, Value
from vocab.rdf.namespaces import PREFIXES, SH
from vocab.rdf.rdflib_bridge import from_rdflib_term, to_rdflib
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal
from vocab.validation.validator import Validator

EX = "https://example.org/"
BOOK, PERSON, LANGUAGES = EX + "book", EX + "person", EX + "languages"
HEADER = "".join(f"@prefix {prefix}: <{iri}> . " for prefix, iri in {**PREFIXES, "": EX}.items())


def turtle(text):
    return read_rdf(Source("test.ttl", (HEADER + text).encode())).graph


def usage(name, shape=BOOK, **fields):
    return Usage(**{"iri": f"{shape}/{name}", "shape": shape, "element": EX + name, **fields})


def profile(*items, **book_fields):
    """A profile with a book shape and a person shape. It borrows a scheme of two languages."""
    iri = EX + "profile"
    return Document(
        EX + "document",
        EX,
        [
            Agency(iri=EX, label=Text.of("Example Library")),
            Profile(iri=iri, label=Text.of("Books"), definition=Text.of("For books."), agency=EX),
            Shape(iri=BOOK, profile=iri, order=Decimal(1), **book_fields),
            Shape(iri=PERSON, profile=iri, order=Decimal(2)),
            Scheme(iri=LANGUAGES, label=Text.of("ISO 639-1"), borrowed=True),
            *(
                Value(
                    iri=f"{LANGUAGES}/{code}",
                    label=Text.of(name),
                    codes=(Literal(code),),
                    schemes=(LANGUAGES,),
                    borrowed=True,
                )
                for code, name in (("en", "English"), ("sv", "Swedish"))
            ),
            *items,
        ],
    )


def imported(shacl, notes=None):
    return read_shacl(turtle(shacl), "shapes.ttl", [] if notes is None else notes)


def said(document, records, **options):
    report = Validator(document, **options).validate(turtle(records))
    return [f"{finding.severity}: {finding.message}" for finding in report.findings]


def pyshacl_results(data, shapes):
    """Each result as (focus node, component, value, severity)."""
    _, report, _ = pyshacl.validate(to_rdflib(data), shacl_graph=to_rdflib(shapes), max_validation_depth=100)
    terms = (SH.focusNode, SH.sourceConstraintComponent, SH.value, SH.resultSeverity)
    return [
        tuple(
            None if (v := report.value(result, rdflib.URIRef(t))) is None else from_rdflib_term(v)
            for t in terms
        )
        for result in report.objects(None, rdflib.URIRef(SH.result))
    ]
