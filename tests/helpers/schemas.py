"""Small schema documents that are fit to publish, each under an agency of its own."""

import secrets
from dataclasses import replace

from vocab.model import Agency, Document, Element, ElementSet, Profile, Scheme, Shape, Text, Usage, Value
from vocab.model.minting import slug
from vocab.rdf.terms import Literal


def text(words, language="en"):
    return words if isinstance(words, Text) else Text.of(words, language)


def new_agency(name="Test Library"):
    return Agency(iri=f"https://{secrets.token_hex(4)}.example.org/", label=text(name))


def element_set(agency, *elements, name="terms"):
    """Each element is a label, or an `Element` whose set and definition are filled in."""
    home = f"{agency.iri}{name}/"
    whole = ElementSet(
        iri=home, label=text(name), definition=text("A set."), agency=agency.iri, namespace=home
    )
    given = [Element(iri=home + slug(e), label=text(e)) if isinstance(e, str) else e for e in elements]
    members = [replace(e, element_set=home, definition=e.definition or text("An element.")) for e in given]
    return Document(home + "document", agency.iri, [agency, whole, *members])


def scheme(agency, *codes, name="codes"):
    home = f"{agency.iri}{name}/"
    whole = Scheme(iri=home, label=text(name), definition=text("A scheme."), agency=agency.iri)
    values = [Value(iri=home + c, label=text(c.title()), codes=(Literal(c),), schemes=(home,)) for c in codes]
    return Document(home + "document", agency.iri, [agency, whole, *values])


def profile(agency, *usages, title="Books"):
    """Each usage is an element's IRI, or a dict of a `Usage`'s fields. What they name is borrowed bare."""
    home = f"{agency.iri}{slug(title)[:20]}/"
    whole = Profile(iri=home + "profile", label=text(title), definition=text("A profile."), agency=agency.iri)
    shape = Shape(iri=home + "shape", label=text("Thing"), profile=whole.iri)
    document = Document(home + "document", agency.iri, [agency, whole, shape])
    for place, fields in enumerate({"element": each} if isinstance(each, str) else each for each in usages):
        usage = Usage(iri=f"{home}usage{place}", shape=shape.iri, **fields)
        document.put(usage, Element(iri=usage.element, borrowed=True))
        document.put(*(Scheme(iri=iri, borrowed=True) for iri in usage.schemes))
    return document


def main_iri(document):
    return next(item.iri for kind in (Profile, ElementSet, Scheme) for item in document.own(kind))
