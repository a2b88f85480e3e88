"""A profile with one field of each kind, and a record that says more than it asks for."""

from decimal import Decimal

from vocab.files import Source
from vocab.forms.description import describe_form
from vocab.model import (
    Agency,
    Document,
    Element,
    Group,
    NodeKind,
    Obligation,
    Profile,
    Scheme,
    Shape,
    Text,
    Usage,
    Value,
)
from vocab.rdf.namespaces import DCTERMS, FOAF, RDF, SH, XSD, Namespace
from vocab.rdf.reading import read_rdf
from vocab.rdf.terms import Literal

EX = Namespace("https://example.org/")

RECORD = b"""
@prefix : <https://example.org/> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:moby a :Book ;
    dcterms:title " Moby\\u00A0Dick "@en-GB ;
    dcterms:description "One line.\\r\\nAnother.\\n" , "\\nA tab\\tand a \\u0000." ;
    dcterms:issued "1851-10-18Z"^^xsd:date ;
    :pages "0635"^^xsd:integer ;
    dcterms:subject :topic-7, "whaling", "" ;
    dcterms:type :pamphlet ;
    dcterms:creator [ foaf:name "Herman Melville" ; foaf:nick "<b>Tawney</b>" ; foaf:knows :hawthorne ] ;
    :shelf "B 12" ; :weight 1.50E0 .
:hawthorne foaf:name "Nathaniel Hawthorne" ; foaf:knows :hawthorne .
:elsewhere :says "nothing about the book" .
"""


def record():
    return read_rdf(Source("moby.ttl", RECORD)).graph


def library(topics=40):
    def usage(name, element, shape=EX.book, **more):
        usages.append(
            Usage(
                iri=EX[f"use-{name}"],
                label=Text.of(name.capitalize(), "en"),
                element=element,
                shape=shape,
                order=Decimal(len(usages)),
                **more,
            )
        )

    usages = []
    mandatory = {"obligation": Obligation.MANDATORY}
    usage(
        "title",
        DCTERMS.title,
        datatypes=(RDF.langString,),
        definition=Text.of("As on the title page."),
        **mandatory,
    )
    usage("summary", DCTERMS.description)
    usage("author", DCTERMS.creator, value_shapes=(EX.person,), obligation=Obligation.RECOMMENDED)
    usage("subject", DCTERMS.subject, schemes=(EX.topics,))
    usage("issued", DCTERMS.issued, datatypes=(XSD.date,), max_occurs=1, group=EX.edition)
    usage("pages", EX.pages, datatypes=(XSD.integer,), max_occurs=1, group=EX.edition)
    usage("genre", DCTERMS.type, schemes=(EX.genres,), max_occurs=1, default=EX.novel, group=EX.edition)
    usage("name", FOAF.name, EX.person, max_occurs=1, node_kind=NodeKind.LITERAL, **mandatory)
    usage("knows", FOAF.knows, EX.person, value_shapes=(EX.person,))
    values = [
        Value(
            iri=EX[f"topic-{n}"], label=Text.of(f"Topic {n}"), codes=(Literal(f"T{n}"),), schemes=(EX.topics,)
        )
        for n in range(topics)
    ]
    whales = Text.of("Whales", "en").with_text("Cétacés", "fr")
    return Document(
        EX.library,
        str(EX),
        [
            Agency(iri=str(EX), label=Text.of("Example Library")),
            Profile(iri=EX.profile, label=Text.of("Books"), agency=str(EX)),
            Shape(
                iri=EX.book,
                label=Text.of("Book"),
                profile=EX.profile,
                target_classes=(EX.Book,),
                order=Decimal(1),
            ),
            Shape(iri=EX.person, label=Text.of("Person"), profile=EX.profile, order=Decimal(2)),
            Group(iri=EX.edition, label=Text.of("Edition"), profile=EX.profile),
            *(Element(iri=each.element, borrowed=True) for each in usages),
            Scheme(iri=EX.topics, label=Text.of("Topics"), agency=str(EX)),
            Scheme(iri=EX.genres, label=Text.of("Genres"), agency=str(EX)),
            Value(iri=EX.whales, label=whales, synonyms=Text.of("Leviathans"), schemes=(EX.topics,)),
            Value(iri=EX.novel, label=Text.of("Novel"), schemes=(EX.genres,)),
            Value(iri=EX.poetry, label=Text.of("Poetry"), schemes=(EX.genres,)),
            *usages,
            *values,
        ],
    )


def open_data():
    """In the manner of DCAT-AP: long, with shapes that only classes connect, and a date in kept SHACL."""

    def usage(label, element, shape=EX.dataset, **more):
        iri, order = f"{shape}-{label.lower().replace(' ', '-')}", Decimal(len(usages))
        usages.append(Usage(iri=iri, label=Text.of(label), element=element, shape=shape, order=order, **more))

    def shape(iri, label, order):
        classes = (EX[label],)
        return Shape(
            iri=iri, label=Text.of(label), profile=EX.data, target_classes=classes, order=Decimal(order)
        )

    usages = []
    for number in range(15):
        usage(
            f"Note {number}", EX[f"note{number}"], definition=Text.of("Whatever else there is to say. " * 8)
        )
    usage("Title", DCTERMS.title, obligation=Obligation.MANDATORY)
    usage("Download", EX.download, classes=(EX.Distribution,))
    usage("Standard", DCTERMS.conformsTo, classes=(DCTERMS.Standard,))
    usage("Released", DCTERMS.issued, node_kind=NodeKind.LITERAL)
    usage("Format", DCTERMS["format"], EX.distribution, obligation=Obligation.MANDATORY)
    document = Document(
        EX["open-data"],
        str(EX),
        [
            Agency(iri=str(EX), label=Text.of("Example Library")),
            Profile(iri=EX.data, label=Text.of("Open data"), agency=str(EX)),
            shape(EX.dataset, "Dataset", 1),
            shape(EX.distribution, "Distribution", 2),
            *(Element(iri=each.element, borrowed=True) for each in usages),
            *usages,
        ],
    )
    extra = document.extra
    either = [extra.add_blank({SH.datatype: each}) for each in (XSD.date, XSD.gYear)]
    extra.add(EX["dataset-released"], SH["or"], extra.add_list(either))
    return document


def form_of(document, languages=()):
    return describe_form(document, document.get(Profile, EX.profile), languages)
