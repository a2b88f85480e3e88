"""The example that `serve --demo` starts with: three agencies whose profiles share elements."""

from __future__ import annotations

from dataclasses import replace
from decimal import Decimal
from typing import Any

from registry_server.catalogue.service import Catalogue
from registry_server.store.access import ADMIN
from vocab.model import (
    Agency,
    Document,
    Element,
    ElementSet,
    Group,
    Item,
    NodeKind,
    Obligation,
    Profile,
    Scheme,
    Shape,
    Text,
    Usage,
    Value,
)
from vocab.model.embedded_terms import borrow
from vocab.model.links import links_of
from vocab.model.minting import slug
from vocab.rdf.namespaces import DCTERMS, FOAF, XSD
from vocab.rdf.terms import Literal

SCHOOLS, LIBRARY, MUSEUM = (f"https://{name}.example.org/" for name in ("schools", "library", "museum"))
LEARNING_RESOURCES = SCHOOLS + "learning-resources/profile"
READING_LISTS = LIBRARY + "reading-lists/profile"
MUSEUM_OBJECTS = MUSEUM + "objects/profile"

_TERMS, _LEARNERS = SCHOOLS + "terms/", SCHOOLS + "learners/"
_LANGUAGES = "http://id.loc.gov/vocabulary/iso639-1"
_AGENCIES = {SCHOOLS: "Northshire Schools Network", LIBRARY: "Harbour Town Library", MUSEUM: "Valley Museum"}
_MUST: dict[str, Any] = {"obligation": Obligation.MANDATORY}
_SHOULD: dict[str, Any] = {"obligation": Obligation.RECOMMENDED}


def add_demo(catalogue: Catalogue) -> bool:
    """Publish the example, unless it is there already, and say whether it was."""
    if catalogue.resolve(MUSEUM_OBJECTS):
        return False
    for document in (_vocabulary(), _learning(first=True), _learning(first=False), _reading(), _museum()):
        named = {iri for item in document for _, iri in links_of(item) if iri not in document}
        document.apply(borrow(document, catalogue.excerpt(sorted(named))))
        catalogue.publish(document, ADMIN)
    return True


def _text(english: str, german: str = "") -> Text:
    return Text.of(english, "en").with_text(german, "de")


def _document(iri: str, agency: str, *items: Item) -> Document:
    return Document(
        iri, agency, [Agency(iri=agency, label=_text(_AGENCIES[agency]), homepage=agency), *items]
    )


class _Profile:
    """Builds one profile, numbering its shapes, groups and usages in the order that they are added."""

    def __init__(self, iri: str, agency: str, title: Text, scope: str, version: str) -> None:
        self._iri, self._shape = iri, ""
        self._group: str | None = None
        self._stem = iri.removesuffix("profile")
        profile = Profile(iri=iri, label=title, definition=_text(scope), agency=agency, version=version)
        self.document = _document(self._stem + "document", agency, profile)

    def shape(self, label: str, *classes: str) -> None:
        shape = Shape(iri=self.iri_of(label), label=_text(label), profile=self._iri, target_classes=classes)
        self.document.put(replace(shape, order=self._next()))
        self._shape, self._group = shape.iri, None

    def group(self, label: Text) -> None:
        self._group = self.iri_of(label.best())
        self.document.put(Group(iri=self._group, label=label, profile=self._iri, order=self._next()))

    def use(self, element: str, label: str, german: str = "", **rules: Any) -> None:
        iri = f"{self._shape}/{slug(element.rpartition('/')[2])}"
        usage = Usage(iri=iri, label=_text(label, german), element=element, shape=self._shape, **rules)
        self.document.put(replace(usage, group=self._group, order=self._next()))

    def iri_of(self, label: str) -> str:
        return self._stem + slug(label)

    def _next(self) -> Decimal:
        return Decimal(sum(1 for _ in self.document))


def _vocabulary() -> Document:
    learners = (
        ("pupils", "Pupils", "Schulkinder", ""),
        ("primary", "Primary pupils", "Grundschulkinder", "pupils"),
        ("secondary", "Secondary pupils", "Jugendliche", "pupils"),
        ("adults", "Adult learners", "Erwachsene", ""),
        ("teachers", "Teachers", "Lehrkräfte", ""),
    )
    return _document(
        _TERMS + "document",
        SCHOOLS,
        ElementSet(
            iri=_TERMS,
            label=_text("Northshire teaching terms"),
            definition=_text("The few things that schools need to say and that Dublin Core does not."),
            agency=SCHOOLS,
            namespace=_TERMS,
            prefix="teach",
        ),
        Element(
            iri=_TERMS + "lessonLength",
            label=_text("Lesson length", "Unterrichtsdauer"),
            definition=_text("How many minutes a class needs to work through the resource."),
            element_set=_TERMS,
            refines=(DCTERMS.extent,),
        ),
        Scheme(
            iri=_LEARNERS,
            label=_text("Learner groups", "Lerngruppen"),
            definition=_text("Who a resource was made for, by stage of education."),
            agency=SCHOOLS,
        ),
        *(
            Value(
                iri=_LEARNERS + code,
                label=_text(english, german),
                codes=(Literal(code),),
                schemes=(_LEARNERS,),
                broader=(_LEARNERS + broader,) if broader else (),
                order=Decimal(place),
            )
            for place, (code, english, german, broader) in enumerate(learners)
        ),
    )


def _learning(*, first: bool) -> Document:
    title, scope = (
        _text("Learning resources", "Lernmaterialien"),
        "Worksheets, videos and lesson plans that teachers share.",
    )
    profile = _Profile(LEARNING_RESOURCES, SCHOOLS, title, scope, "1.0" if first else "1.1")
    profile.shape("Resource")
    profile.group(_text("What it is", "Worum es geht"))
    profile.use(DCTERMS.title, "Title", "Titel", **_MUST, unique_languages=True)
    profile.use(DCTERMS.description, "Summary", "Zusammenfassung", **_SHOULD)
    profile.use(DCTERMS.type, "Kind of resource", "Art", schemes=(DCTERMS.DCMIType,), max_occurs=1)
    profile.use(DCTERMS.language, "Language", "Sprache", schemes=(_LANGUAGES,), **({} if first else _SHOULD))
    profile.group(_text("In the classroom", "Im Unterricht"))
    meaning = _text("The learners that a teacher would give this to.")
    profile.use(DCTERMS.audience, "Made for", "Zielgruppe", definition=meaning, schemes=(_LEARNERS,), **_MUST)
    if not first:
        minutes = {"datatypes": (XSD.integer,), "min_inclusive": Literal("1", datatype=XSD.integer)}
        profile.use(_TERMS + "lessonLength", "Minutes needed", "Minuten", max_occurs=1, **minutes)
    profile.group(_text("Where it comes from", "Herkunft"))
    profile.use(DCTERMS.creator, "Author", "Verfasst von", value_shapes=(profile.iri_of("Person"),))
    profile.use(DCTERMS.created, "Date", "Datum", schemes=(DCTERMS.W3CDTF,), max_occurs=1)
    profile.use(DCTERMS.license, "Licence", "Lizenz", node_kind=NodeKind.IRI, max_occurs=1)
    profile.shape("Person")
    profile.use(FOAF.name, "Name", "Name", **_MUST, max_occurs=1)
    profile.use(FOAF.homepage, "Home page", "Webseite", node_kind=NodeKind.IRI)
    return profile.document


def _reading() -> Document:
    scope = "Books that the library recommends to its reading groups."
    profile = _Profile(READING_LISTS, LIBRARY, _text("Reading lists"), scope, "2")
    profile.shape("Book")
    profile.use(DCTERMS.title, "Title", **_MUST, max_occurs=1)
    profile.use(DCTERMS.creator, "Author", **_MUST)
    profile.use(DCTERMS.identifier, "ISBN", pattern="97[89][0-9]{10}", max_occurs=1)
    profile.use(DCTERMS.issued, "Year", datatypes=(XSD.gYear,), **_SHOULD, max_occurs=1)
    profile.use(DCTERMS.language, "Language", schemes=(_LANGUAGES,), **_MUST)
    profile.use(DCTERMS.audience, "Readership", schemes=(_LEARNERS,), **_SHOULD)
    return profile.document


def _museum() -> Document:
    scope = "Objects in the collection, as the public catalogue shows them."
    profile = _Profile(MUSEUM_OBJECTS, MUSEUM, _text("Museum objects"), scope, "0.9")
    profile.shape("Object")
    profile.use(DCTERMS.identifier, "Accession number", **_MUST, max_occurs=1, pattern=r"[0-9]{4}\.[0-9]+")
    profile.use(DCTERMS.title, "Object name", **_MUST)
    profile.use(DCTERMS.created, "Date made", schemes=(DCTERMS.W3CDTF,), max_occurs=1)
    profile.use(DCTERMS.spatial, "Country of origin", schemes=(DCTERMS.ISO3166,))
    profile.use(
        DCTERMS.audience, "Suits visitors", definition=_text("Who a guide would show this object to.")
    )
    return profile.document
