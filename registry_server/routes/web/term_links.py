"""The label and link by which a page refers to a term."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from registry_server.routes.web.page_request import PageRequest
from vocab.rdf.namespaces import RDFS, compact
from vocab.rdf.terms import label_from_iri


@dataclass(frozen=True, slots=True)
class TermLink:
    iri: str
    label: str
    short_name: str = ""
    #: False for a term that the registry knows nothing about.
    has_page: bool = True


def mentions(request: PageRequest, iris: Iterable[str | None], kind: str = "") -> list[TermLink]:
    """By what the registry calls them now. `kind` decides where one IRI names two things."""
    wanted = [iri for iri in iris if iri]
    found = sorted(request.catalogue.find(*wanted), key=lambda term: term.item.kind != kind)
    known = {term.item.iri: term for term in reversed(found)}

    def mention(iri: str) -> TermLink:
        if iri == RDFS.Literal:
            return TermLink(iri, "Text", has_page=False)
        if (term := known.get(iri)) is None:
            return TermLink(iri, label_from_iri(iri), compact(iri), has_page=False)
        label = term.item.label.best(request.languages) or label_from_iri(iri)
        return TermLink(iri, label, term.short_name if term.item.kind in ("element", "class") else "")

    return list(map(mention, wanted))
