"""Parses untrusted XML: internal entities are expanded within libxml2's bounds, and nothing is fetched."""

from __future__ import annotations

import io
import re
from typing import IO, Any

from lxml import etree

from vocab.errors import InputError, LimitError
from vocab.limits import MEBIBYTE
from vocab.rdf.namespaces import RDF
from vocab.rdf.syntaxes import NO_LANGUAGE

_DEEPEST, _LONGEST = 256, 16 * MEBIBYTE
_TOO_DEEP = f"its elements are nested past the limit of {_DEEPEST} levels"
_TOO_LONG = "a value is longer than the limit of 10 MB for XML that declares entities or is streamed"
PARSER_OPTIONS: dict[str, Any] = {
    "resolve_entities": "internal",
    "no_network": True,
    "load_dtd": False,
    "remove_comments": True,
    "remove_pis": True,
}
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")
_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_MAY_BE_BARE = ("about", "ID", "resource", "parseType", "type")
_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")


def declared_encoding(data: bytes) -> str | None:
    match = _ENCODING.match(data)
    return match[1].decode() if match else None


def without_declaration(text: str) -> str:
    """Decoded text is no longer in the encoding that it declares."""
    return _DECLARATION.sub(r"\1", text)


def parse_xml(text: str, source: str) -> etree._Element:
    """Parse decoded text, without its comments and processing instructions."""
    try:
        return _parse(text, source, is_huge=False)
    except LimitError as error:
        if error.cause != _TOO_LONG or "<!ENTITY" in text:
            raise
    # Only with its bounds lifted does libxml2 take a value of 10 MB, so ours are checked here.
    root = _parse(text, source, is_huge=True)
    if root.xpath(f"boolean({'/*' * (_DEEPEST + 1)})"):
        raise LimitError(source, _TOO_DEEP)
    for element in root.iter():
        if any(len(each.encode()) > _LONGEST for each in (element.text or "", *map(str, element.values()))):
            raise LimitError(
                source, "one of its values is longer than the limit of 16 MiB", element.sourceline
            )
    return root


def _parse(text: str, source: str, *, is_huge: bool) -> etree._Element:
    parser: etree.XMLParser = etree.XMLParser(huge_tree=is_huge, **PARSER_OPTIONS)
    try:
        return etree.fromstring(without_declaration(text).encode(), parser)
    except etree.XMLSyntaxError as error:
        raise syntax_error(error, source) from None


def syntax_error(error: etree.XMLSyntaxError, source: str) -> InputError:
    cause = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
    line, column = error.lineno, (error.offset or 0) + 1
    if re.search("amplification|entity reference loop", cause, re.IGNORECASE):
        return LimitError(source, "its entities expand past the limit", line)
    if "xcessive depth" in cause:
        return LimitError(source, _TOO_DEEP, line)
    if re.search("XML_PARSE_HUGE|huge text node|length too long", cause):
        return LimitError(source, _TOO_LONG, line)
    return InputError(source, f"this is not well-formed XML: {cause}", line, column)


class BoundedRdfXml(io.RawIOBase):
    """Passes RDF/XML on to Oxigraph, which has no bounds of its own, and raises `LimitError` past ours."""

    def __init__(self, file: IO[bytes], source: str) -> None:
        self._file, self._source = file, source
        self._parser: Any = etree.XMLPullParser(("start",), tag=f"{{{RDF}}}RDF", **PARSER_OPTIONS)
        self._roots: list[etree._Element] = []

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._file.read(len(buffer))
        if self._parser:
            self._check(data)
        buffer[: len(data)] = data
        return len(data)

    def _check(self, data: bytes) -> None:
        try:
            self._parser.feed(data)
        except etree.XMLSyntaxError as error:
            if isinstance(refusal := syntax_error(error, self._source), LimitError):
                raise refusal from None
            # What else is wrong is for Oxigraph to forgive or to tell.
            self._parser = None
            return
        self._roots += (root for _, root in self._parser.read_events())
        for root in self._roots[:1]:
            del root[:-1]


def respell_for_oxigraph(root: etree._Element) -> None:
    """RDF/XML allows `xml:lang=""`, and `about` for `rdf:about` as in 1999. Oxigraph refuses both.

    See https://www.w3.org/TR/rdf-syntax-grammar/, sections 2.7 and 6.1.4.
    """
    elements = [root]
    for element in elements:
        if element.get(_LANG) == "":
            element.set(_LANG, NO_LANGUAGE)
        for name in _MAY_BE_BARE:
            if name in element.attrib:
                element.set(f"{{{RDF}}}{name}", element.attrib.pop(name))
        if element.get(f"{{{RDF}}}parseType", "Resource") in ("Resource", "Collection"):
            elements += element
