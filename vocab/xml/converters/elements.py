"""Names, text and languages of XML elements."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lxml import etree

from vocab.decoding import decode_source
from vocab.files import Source
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import Literal, is_language_tag
from vocab.rdf.xml import declared_encoding, parse_xml
from vocab.wording import NotRead, listing, quoted

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
SCHEMA_LOCATION = f"{{{XSI}}}schemaLocation"

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ROOT = re.compile(
    rb"[\xef\xbb\xbf\xfe\xff]*+(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+"
    rb"<(?:[\w.-]+:)?([\w.\x80-\xff-]+)[\s/>]",
    re.DOTALL,
)
#: The root elements of the files that the converters read.
RECORD_ROOTS = ("OAI-PMH", "record", "records", "metadata", "dc", "qualifieddc", "lom")


def root_name(data: bytes) -> str | None:
    """The root element's name, if this is XML. Only the start of `data` is looked at."""
    match = _ROOT.match(data[: 1 << 16].replace(b"\0", b""))
    return match[1].decode(errors="replace") if match else None


def decode_xml(source: Source, notes: list[str]) -> str:
    return decode_source(source, notes, declared_encoding(source.data)).rstrip("\x1a")


def read_xml(source: Source, notes: list[str]) -> etree._Element:
    return parse_xml(decode_xml(source, notes), source.name)


def split_tag(element: etree._Element) -> tuple[str, str]:
    """An element's namespace and local name."""
    namespace, _, name = str(element.tag).rpartition("}")
    return namespace[1:], name


def content(element: etree._Element | None) -> str:
    if element is None:
        return ""
    return ("".join(element.itertext()) if len(element) else element.text or "").strip()


def literal(element: etree._Element, notes: list[str]) -> Literal | None:
    """An element's text in the language that it has or inherits. None if it is empty."""
    text = content(element)
    if not text:
        return None
    typed = element.get("language")
    holder: etree._Element | None = element
    while typed is None and holder is not None:
        typed, holder = holder.get(XML_LANG), holder.getparent()
    language = (typed or "").strip().replace("_", "-")
    if language and not is_language_tag(language):
        note(notes, f"{quoted(language)} is not a language code, so text marked with it has no language.")
        language = ""
    return Literal(text, "" if language.lower() == "x-none" else language)


def xml_text(text: str) -> str:
    """`text` with a replacement mark for each character that XML cannot hold."""
    return _NOT_IN_XML.sub("\ufffd", text)


def note(notes: list[str], text: str) -> None:
    if text not in notes:
        notes.append(text)


def note_unread(notes: list[str], element: etree._Element, title: str) -> None:
    if content(element):
        parent = element.getparent()
        place = "" if parent is None else f" in <{split_tag(parent)[1]}>"
        note(notes, NotRead(f"<{split_tag(element)[1]}>{place} is not part of {title}, and was left out."))


def note_unwritten(notes: list[str], predicates: Iterable[str], title: str) -> None:
    if names := sorted({compact(predicate) for predicate in predicates}):
        notes.append(f"{title} has no place for {listing(names, 'or', most=20)}.")
