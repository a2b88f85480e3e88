"""What an import supplies where its file is silent: a name, an agency, and the terms it mentions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from vocab.files import Source, is_url
from vocab.formats.publishers import agency_from_address
from vocab.model import Agency, Class, Document, Element, ElementSet, Item, Profile, Scheme, Text
from vocab.model.links import links_of
from vocab.model.minting import child_iri, slug
from vocab.rdf.terms import label_from_iri
from vocab.wording import DefaultNote, listing, quoted


def title_of(source: Source) -> str:
    return label_from_iri("x:" + " ".join(source.stem.replace(":", " ").replace("#", " ").split()))


def derived_agency(source: Source, notes: list[str], name: str = "") -> Agency:
    """For a table: the site that serves it, or else a stand-in named after the file."""
    agency = agency_from_address(source.name if is_url(source.name) else slug(name or source.stem))
    if name:
        return replace(agency, label=Text.of(name))
    notes.append(
        DefaultNote(f'The table names no agency, so "{agency.label.best()}" ({agency.iri}) was derived.')
    )
    return agency


def document_for(agency: Agency, name: str) -> Document:
    return Document(child_iri(agency.iri, f"schemas/{slug(name) or 'table'}"), agency.iri, [agency])


def borrow_mentioned(document: Document) -> None:
    """Hold the bare IRI of each element, class and scheme that an item names and the document lacks."""
    for item in list(document):
        for link, iri in links_of(item):
            if link.target in (Element, Class, Scheme) and not document.get(link.target, iri):
                document.put(link.target(iri=iri, borrowed=True))


def derive_titles(document: Document, notes: list[str]) -> None:
    """Give the document's own profiles, sets and schemes any agency, title or description that they lack."""
    derived: dict[str, list[str]] = defaultdict(list)
    for item in (*document.own(Profile), *document.own(ElementSet), *document.own(Scheme)):
        title = document.label(item)
        for what, held in (("title", item.label), ("description", item.definition)):
            if not held:
                derived[what].append(title)
        document.put(
            replace(
                item,
                agency=item.agency or document.agency,
                label=item.label or Text.of(title),
                definition=item.definition or Text.of(f"{_KIND_NAMES[type(item)]} {quoted(title)}.", "en"),
            )
        )
    for what, titles in derived.items():
        notes.append(
            DefaultNote(
                f"The file gives no {what} for {listing(map(quoted, titles), most=3)}, so one was derived."
            )
        )


_KIND_NAMES: dict[type[Item], str] = {
    Profile: "The application profile",
    ElementSet: "The element set",
    Scheme: "The encoding scheme",
}


def unique(items: Iterable[str]) -> tuple[str, ...]:
    """A set as the model holds it."""
    return tuple(sorted(set(items)))
