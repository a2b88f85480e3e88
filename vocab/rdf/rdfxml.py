"""Writing RDF/XML (https://www.w3.org/TR/rdf-syntax-grammar/)."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from vocab.errors import ScartError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.outline import Description, outline
from vocab.rdf.prefixes import Prefixer
from vocab.rdf.terms import Literal
from vocab.wording import quoted

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LETTERS = "A-Za-z_\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u3001-\ud7ff"
_LOCAL_NAME = re.compile(f"[{_LETTERS}][{_LETTERS}0-9.-]*$")
_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_IN_ATTRIBUTE = _IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


def write_rdfxml(graph: Graph, prefixes: Mapping[str, str]) -> str:
    prefixer = Prefixer(
        {"rdf": str(RDF)} | {prefix: iri for prefix, iri in prefixes.items() if prefix != "rdf"}
    )
    prefixer.declare(str(RDF))
    body = []
    # RDF/XML has no short form for a list of literals.
    for description in outline(graph, lists=False):
        name = _reference("about", description.name) if description.name else ""
        body += [
            f"  <rdf:Description{name}>",
            *_properties(description, prefixer, "    "),
            "  </rdf:Description>",
        ]
    declarations = "".join(f"\n   {_attribute(f'xmlns:{prefix}', iri)}" for prefix, iri in prefixer.used())
    return "\n".join(
        ['<?xml version="1.0" encoding="UTF-8"?>', f"<rdf:RDF{declarations}>", *body, "</rdf:RDF>\n"]
    )


def _properties(description: Description, prefixer: Prefixer, indent: str) -> Iterator[str]:
    for predicate, entries in description.properties:
        tag = prefixer.shorten(predicate) or _tag(predicate, prefixer)
        for entry in entries:
            if isinstance(entry, str):
                yield f"{indent}<{tag}{_reference('resource', entry)}/>"
            elif isinstance(entry, Literal):
                marks = _attribute("xml:lang", entry.language) + _attribute("rdf:datatype", entry.datatype)
                yield f"{indent}<{tag}{marks}>{_checked(entry.text).translate(_IN_TEXT)}</{tag}>"
            elif isinstance(entry, Description):
                yield f'{indent}<{tag} rdf:parseType="Resource">'
                yield from _properties(entry, prefixer, indent + "  ")
                yield f"{indent}</{tag}>"


def _tag(predicate: str, prefixer: Prefixer) -> str:
    local = _LOCAL_NAME.search(predicate)
    if local is None:
        raise ScartError(f"RDF/XML cannot name the property {predicate}. Use Turtle or JSON-LD.")
    return f"{prefixer.declare(predicate[: local.start()])}:{local[0]}"


def _reference(attribute: str, node: str) -> str:
    return (
        _attribute("rdf:nodeID", node[2:]) if node.startswith("_:") else _attribute(f"rdf:{attribute}", node)
    )


def _attribute(name: str, value: str) -> str:
    return f' {name}="{_checked(value).translate(_IN_ATTRIBUTE)}"' if value else ""


def _checked(text: str) -> str:
    if _NOT_IN_XML.search(text):
        raise ScartError(f"XML cannot hold the control character in {quoted(text)}. Use Turtle or JSON-LD.")
    return text
