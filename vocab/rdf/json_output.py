"""Writing JSON-LD (https://www.w3.org/TR/json-ld11/) and RDF/JSON (https://www.w3.org/TR/rdf-json/)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.outline import Description, Entry, outline
from vocab.rdf.prefixes import Prefixer
from vocab.rdf.terms import Literal, Triple, is_blank


def as_jsonld(graph: Graph, prefixes: Mapping[str, str]) -> dict[str, Any]:
    # An IRI such as <dc:title> would be read back as a prefixed name, so that prefix cannot be declared.
    schemes = {term.partition(":")[0] for triple in graph for term in triple if isinstance(term, str)}
    schemes |= {value.datatype.partition(":")[0] for _, _, value in graph if isinstance(value, Literal)}
    prefixer = Prefixer({prefix: iri for prefix, iri in prefixes.items() if prefix not in schemes})

    def short(iri: str) -> str:
        return prefixer.shorten(iri) or iri

    def node(description: Description) -> dict[str, Any]:
        result: dict[str, Any] = {"@id": description.name} if description.name else {}
        for predicate, entries in description.properties:
            types = (
                [short(entry) for entry in entries if isinstance(entry, str)] if predicate == RDF.type else []
            )
            key, values = (
                ("@type", types) if len(types) == len(entries) else (short(predicate), map(value, entries))
            )
            listed = list(values)
            result[key] = listed[0] if len(listed) == 1 else listed
        return result

    def value(entry: Entry) -> Any:
        if isinstance(entry, str):
            return {"@id": entry}
        if isinstance(entry, Description):
            return node(entry)
        if not isinstance(entry, Literal):
            return {"@list": [value(member) for member in entry]}
        if entry.language:
            return {"@value": entry.text, "@language": entry.language}
        return {"@value": entry.text, "@type": short(entry.datatype)} if entry.datatype else entry.text

    nodes = [node(description) for description in outline(graph)]
    return {"@context": dict(prefixer.used()), "@graph": nodes}


def as_rdf_json(triples: Iterable[Triple]) -> dict[str, dict[str, list[dict[str, str]]]]:
    result: dict[str, dict[str, list[dict[str, str]]]] = {}
    for subject, predicate, term in triples:
        if isinstance(term, str):
            value = {"type": "bnode" if is_blank(term) else "uri", "value": term}
        else:
            value = {"type": "literal", "value": term.text}
            if term.language:
                value["lang"] = term.language
            if term.datatype:
                value["datatype"] = term.datatype
        result.setdefault(subject, {}).setdefault(predicate, []).append(value)
    return result
