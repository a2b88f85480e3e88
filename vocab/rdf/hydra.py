"""Paged collections (https://www.hydra-cg.com/spec/latest/core/#collections), as data portals give them."""

from __future__ import annotations

import re
from urllib.parse import urljoin

from vocab.errors import InputError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, Namespace
from vocab.rdf.terms import Term, is_blank, text_of
from vocab.wording import quoted

HYDRA = Namespace("http://www.w3.org/ns/hydra/core#")
#: The second is from a draft, which CKAN and those who harvest it still follow.
NEXT = (HYDRA.next, HYDRA.nextPage)
_DCAT = Namespace("http://www.w3.org/ns/dcat#")
_CATALOGUED = (_DCAT.Dataset, _DCAT.DatasetSeries, _DCAT.DataService)


def next_page(graph: Graph, url: str) -> str | None:
    """The address of the page after the one that came from `url`. Portals give it as an IRI or as text.

    >>> next_page(Graph([("_:view", HYDRA.next, "?page=2")]), "https://example.org/catalog")
    'https://example.org/catalog?page=2'
    """
    for link in _values(graph, url, *NEXT):
        try:
            return urljoin(url, link)
        except ValueError:
            raise InputError(url, f"its link to the next page, {quoted(link)}, is no address") from None
    return None


def total_items(graph: Graph, url: str) -> int | None:
    """How many members all the pages have together, if this one says."""
    numbers = _values(graph, url, HYDRA.totalItems)
    return next((int(each) for each in numbers if re.fullmatch("[0-9]{1,15}", each)), None)


def members(graph: Graph) -> set[Term]:
    """What a page lists: Hydra's members, or else the datasets and services of a DCAT catalogue."""
    listed = {each for node in graph.subjects(HYDRA.member) for each in graph.objects(node, HYDRA.member)}
    return listed or {node for each in _CATALOGUED for node in graph.subjects(RDF.type, each)}


def _values(graph: Graph, url: str, *predicates: str) -> list[str]:
    """What the page says of itself comes first, since it may describe other pages too."""
    return [
        text
        for predicate in predicates
        for subject in sorted(graph.subjects(predicate), key=lambda node: node != url)
        for value in graph.objects(subject, predicate)
        if not is_blank(value) and (text := text_of(value).strip())
    ]
