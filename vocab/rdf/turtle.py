"""Writing Turtle (https://www.w3.org/TR/turtle/), a value to a line, and N-Triples."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, XSD
from vocab.rdf.outline import Description, Entry, outline
from vocab.rdf.prefixes import Prefixer
from vocab.rdf.terms import Literal, Term, Triple

_INDENT = "    "
_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_NOT_IN_STRING = re.compile(r'[\x00-\x1f"\\\x7f\x85\u2028\u2029]')
_ESCAPES = {"\n": r"\n", "\r": r"\r", "\t": r"\t", '"': r"\"", "\\": r"\\"}
# Only canonical forms go bare, since some readers rewrite any other.
_BARE = {XSD.integer: re.compile(r"0|-?[1-9][0-9]*"), XSD.boolean: re.compile("true|false")}


def write_turtle(graph: Graph, prefixes: Mapping[str, str]) -> str:
    writer = _Writer(Prefixer(prefixes))
    blocks = [writer.block(description) for description in outline(graph)]
    header = "".join(f"@prefix {prefix}: {_iri(iri)} .\n" for prefix, iri in writer.prefixer.used())
    return "\n".join(filter(None, [header, *blocks]))


def ntriples_term(term: Term) -> str:
    if isinstance(term, str):
        return term if term.startswith("_:") else _iri(term)
    if term.language:
        return f"{_string(term.text)}@{term.language}"
    return f"{_string(term.text)}^^{_iri(term.datatype)}" if term.datatype else _string(term.text)


def ntriples(triples: Iterable[Triple]) -> str:
    """N-Triples in the order given and with the blank node labels given."""
    return "".join(f"{ntriples_term(s)} {_iri(p)} {ntriples_term(o)} .\n" for s, p, o in triples)


def _escape(match: re.Match[str]) -> str:
    return f"\\u{ord(match[0]):04X}"


def _iri(iri: str) -> str:
    return f"<{_NOT_IN_IRI.sub(_escape, iri)}>"


def _string(text: str) -> str:
    return '"' + _NOT_IN_STRING.sub(lambda match: _ESCAPES.get(match[0]) or _escape(match), text) + '"'


class _Writer:
    def __init__(self, prefixer: Prefixer) -> None:
        self.prefixer = prefixer

    def block(self, description: Description) -> str:
        name = self._entry(description.name, 0) if description.name else "[]"
        return f"{name}\n{self._properties(description, 1)} .\n"

    def _properties(self, description: Description, depth: int) -> str:
        lines = []
        for predicate, entries in description.properties:
            verb = "a" if predicate == RDF.type else self._entry(predicate, depth)
            values = f" ,\n{_INDENT * (depth + 1)}".join(self._entry(entry, depth) for entry in entries)
            lines.append(f"{_INDENT * depth}{verb} {values}")
        return " ;\n".join(lines)

    def _entry(self, entry: Entry, depth: int) -> str:
        if isinstance(entry, str):
            return self.prefixer.shorten(entry) or ntriples_term(entry)
        if isinstance(entry, Literal):
            if entry.datatype in _BARE and _BARE[entry.datatype].fullmatch(entry.text):
                return entry.text
            if entry.datatype:
                return f"{_string(entry.text)}^^{self._entry(entry.datatype, depth)}"
            return ntriples_term(entry)
        if isinstance(entry, Description):
            return (
                f"[\n{self._properties(entry, depth + 1)}\n{_INDENT * depth}]" if entry.properties else "[]"
            )
        members = "".join(f"{_INDENT * (depth + 1)}{self._entry(member, depth + 1)}\n" for member in entry)
        return f"(\n{members}{_INDENT * depth})"
