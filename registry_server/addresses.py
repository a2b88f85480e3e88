"""The URIs of entries and their parts, and the form in which they are stored without the base URL."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import NamedTuple

from pydantic_core import to_json

from vocab.rdf.graph import Graph
from vocab.rdf.json_output import as_rdf_json
from vocab.rdf.terms import Literal, Triple

CONTEXTS, PRINCIPALS = "_contexts", "_principals"
ID = re.compile(r"[A-Za-z0-9_-]{1,128}\Z")

# JSON never holds a raw control character, so this one can stand for the base URL without ambiguity.
SITE_MARK = "\x01"
_PLACE = re.compile(
    r"([\w-]{1,128})(?:/(entry|resource|metadata|cached-external-metadata|relations)/([\w-]{1,128}))?\Z",
    re.ASCII,
)


class EntryAddress(NamedTuple):
    context: str
    id: str
    #: "entry", "resource", "metadata", "cached-external-metadata" or "relations".
    part: str


class Addresses:
    """
    >>> addresses = Addresses("https://example.org/")
    >>> addresses.of("1", "metadata", "7")
    'https://example.org/store/1/metadata/7'
    >>> addresses.relative(_), addresses.locate(_)
    ('/store/1/metadata/7', EntryAddress(context='1', id='7', part='metadata'))
    """

    def __init__(self, site: str) -> None:
        self.site = site
        self.store = site + "store/"

    def of(self, context: str, part: str, id: str) -> str:
        if part == "resource" and context == CONTEXTS:
            return self.store + id
        return f"{self.store}{context}/{part}/{id}"

    def context(self, id: str) -> str:
        return self.store + id

    def principal(self, id: str) -> str:
        return f"{self.store}{PRINCIPALS}/resource/{id}"

    def locate(self, uri: str) -> EntryAddress | None:
        """Which entry a URI would belong to, if it is one of ours."""
        match = _PLACE.match(uri, len(self.store)) if uri.startswith(self.store) else None
        if match is None:
            return None
        return (
            EntryAddress(match[1], match[3], match[2])
            if match[2]
            else EntryAddress(CONTEXTS, match[1], "resource")
        )

    def relative(self, iri: str) -> str:
        """An IRI as it is stored in a column: from the slash on if it is ours, and otherwise unchanged."""
        return iri[len(self.site) - 1 :] if iri.startswith(self.site) else iri

    def absolute(self, stored: str) -> str:
        return self.site + stored[1:] if stored.startswith("/") else stored

    def pack(self, graph: Graph) -> str:
        """A graph as it is stored: RDF/JSON, with a mark in place of the base URL in IRIs."""
        text = rdf_json(graph)
        if self.site not in text:
            return text
        # These are the places where an IRI begins. Inside a literal, the quotation marks would be escaped.
        for before in ('{"', '],"', '},"', '"uri","value":"', '"datatype":"'):
            text = text.replace(before + self.site, before + SITE_MARK)
        return text

    def pack_json(self, value: object) -> str:
        """Any JSON as it is stored, with the same mark at the start of strings that are our URLs."""
        return compact_json(value).replace('"' + self.site, '"' + SITE_MARK)

    def expand(self, stored: str) -> str:
        """The JSON text of what was packed."""
        return stored.replace(SITE_MARK, self.site)

    def unpack(self, stored: str) -> Graph:
        return Graph(self.triples(stored))

    def triples(self, stored: str) -> list[Triple]:
        return [
            (
                subject,
                predicate,
                Literal(value["value"], value.get("lang", ""), value.get("datatype", ""))
                if value["type"] == "literal"
                else value["value"],
            )
            for subject, properties in json.loads(self.expand(stored)).items()
            for predicate, values in properties.items()
            for value in values
        ]


def rdf_json(triples: Iterable[Triple]) -> str:
    """As `compact_json` would spell it, in a quarter of the time."""
    return to_json(as_rdf_json(triples)).decode()


compact_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False).encode
