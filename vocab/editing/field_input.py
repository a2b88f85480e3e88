"""Parses what an author types into a field. Each parser raises `EditError` for bad input."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from vocab.editing.fields import EditError
from vocab.model import NodeKind, Usage
from vocab.rdf.namespaces import RDF, RDFS, XSD, compact
from vocab.rdf.terms import Literal, Term, is_absolute_iri, is_language_tag, sort_key, text_of, typed
from vocab.rdf.xsd import is_well_formed
from vocab.wording import quoted

_BOUND_TYPES = (XSD.integer, XSD.decimal, XSD.date, XSD.dateTime, XSD.time, XSD.duration, XSD.double)
_HOST = re.compile(r"[\w-]+(\.[\w-]+)+(/\S*)?")
_ADDRESS = re.compile(r"[a-z][a-z0-9+.-]*://|urn:|mailto:|info:", re.IGNORECASE)


def read_count(text: str) -> int | None:
    if not text.strip():
        return None
    if not re.fullmatch("[0-9]{1,9}", text.strip()):
        raise EditError(f"{quoted(text)} is not a whole number.")
    return int(text)


def read_iri(text: str, prefixes: Mapping[str, str] | None = None) -> str | None:
    """
    >>> read_iri("example.org"), read_iri("xsd:date", {"xsd": "urn:x:"})
    ('https://example.org/', 'urn:x:date')
    """
    text = text.strip().removeprefix("<").removesuffix(">")
    if not text:
        return None
    prefix, colon, name = text.partition(":")
    if colon and prefixes and prefix in prefixes:
        text = prefixes[prefix] + name
    elif _HOST.fullmatch(text):
        text = f"https://{text}{'' if '/' in text else '/'}"
    if not is_absolute_iri(text) or text.endswith("//") or not _parses(text):
        raise EditError(f"{quoted(text)} is not an address. Write it like https://example.org/name.")
    return text


def _parses(iri: str) -> bool:
    from pyoxigraph import NamedNode

    try:
        NamedNode(iri)
    except ValueError:
        return False
    return True


def read_iris(text: str, prefixes: Mapping[str, str] | None = None) -> tuple[str, ...]:
    return tuple(sorted({iri for word in text.split() if (iri := read_iri(word, prefixes))}))


def read_language(text: str) -> str:
    tag = text.strip().replace("_", "-")
    if tag and not (is_language_tag(tag) and len(tag.partition("-")[0]) in (2, 3)):
        raise EditError(f"{quoted(tag)} is not a language code. Write it like en, de or pt-BR.")
    return tag


def read_languages(text: str) -> tuple[str, ...]:
    return tuple(sorted({read_language(word) for word in re.findall(r"[^\s,;|]+", text)}))


def read_codes(text: str, held: Sequence[Literal] = ()) -> tuple[Literal, ...]:
    """Codes between bars. One that is there already keeps its datatype."""
    known = {code.text: code for code in held}
    codes = {known.get(word, Literal(word)) for word in map(str.strip, text.split("|")) if word}
    return tuple(sorted(codes, key=sort_key))


def read_bound(text: str, usage: Usage) -> Literal | None:
    """A number, date or time, of the usage's own datatype where that fits."""
    if not text.strip():
        return None
    for datatype in (*(each for each in usage.datatypes if each not in _TEXTUAL), *_BOUND_TYPES):
        if is_well_formed(bound := Literal(text.strip(), datatype=datatype)):
            return bound
    raise EditError(f"{quoted(text)} is not a number or a date. Write it like 10, 2.5 or 2024-03-31.")


_TEXTUAL = (XSD.string, RDF.langString, RDFS.Literal)


def show_term(term: Term, prefixes: Mapping[str, str]) -> str:
    return compact(term, prefixes) if isinstance(term, str) else text_of(term)


def read_terms(
    text: str, usage: Usage, prefixes: Mapping[str, str], held: Sequence[Term]
) -> tuple[Term, ...]:
    """One value a line, of the kind that the usage takes. A line that is unchanged keeps its exact term."""
    known: dict[str, list[Term]] = {}
    for term in held:
        known.setdefault(show_term(term, prefixes).strip(), []).append(term)
    lines = filter(None, map(str.strip, text.splitlines()))
    return tuple(
        dict.fromkeys(term for line in lines for term in known.get(line) or [_term(line, usage, prefixes)])
    )


def _term(text: str, usage: Usage, prefixes: Mapping[str, str]) -> Term:
    kind = usage.node_kind
    takes_text = kind is None or kind.admits(NodeKind.LITERAL)
    takes_links = not usage.datatypes and (kind is None or kind.admits(NodeKind.IRI))
    prefix, colon, _ = text.partition(":")
    looks_like_link = " " not in text and (_ADDRESS.match(text) or (colon and prefix in prefixes))
    if not takes_text or (takes_links and looks_like_link):
        return read_iri(text, prefixes) or text
    for datatype in usage.datatypes:
        if datatype == RDF.langString:
            return Literal(text, next(iter(usage.languages), "und"))
        if datatype != RDFS.Literal and is_well_formed(literal := typed(text, datatype)):
            return literal
    return Literal(text)
