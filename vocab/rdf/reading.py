"""The one reader of RDF. It goes by the content, keeps literals as typed and fetches nothing."""

from __future__ import annotations

import io
import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import IO, Any, cast

import pyoxigraph as ox

from vocab.decoding import decode_source
from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.rdf import json_input, large_turtle, other_formats, schema_org, triple_terms
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, XSD
from vocab.rdf.syntaxes import NO_LANGUAGE, Syntax, looks_like_json, looks_like_xml
from vocab.rdf.terms import Literal, Term, Triple, is_blank, is_language_tag
from vocab.wording import NotRead, listing, quoted

_FORMATS = {
    Syntax.TURTLE: ox.RdfFormat.TURTLE,
    Syntax.RDFXML: ox.RdfFormat.RDF_XML,
    Syntax.JSONLD: ox.RdfFormat.JSON_LD,
    Syntax.NTRIPLES: ox.RdfFormat.N_TRIPLES,
    Syntax.NQUADS: ox.RdfFormat.N_QUADS,
    Syntax.TRIG: ox.RdfFormat.TRIG,
}
_FORGIVABLE = re.compile(r"Invalid IRI (code point ' '|percent)|Invalid IRI code point '[^\x00-\x1f<>\"]'")
_POSITION = re.compile(r"^Parser error (at|between) line [^:]*: ")
_TAGS = [
    re.compile(before + r"([A-Za-z][\w-]*)")
    for before in ('"@', "'@", r"""lang\s*=\s*["']""", r'language"\s*:\s*"', r'"(?=\w+-[\w-]+"\s*:)')
]
_LOOK_ALIKE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\u2018\u2019\u201c-\u201e]")
_LOCALE = re.compile(r"""["']@([A-Za-z]{2,3})_([A-Za-z]+)""")
_NEEDS_RESPELLING = re.compile(r"""\s(?:xml:lang\s*=\s*(?:""|'')|(?:about|ID|resource|parseType|type)\s*=)""")
_XML_START = re.compile(rb"\s*<\?xml")


@dataclass(slots=True)
class ParsedRdf:
    """A file's triples, those of all its named graphs included, and what the user should hear about it."""

    graph: Graph
    syntax: Syntax
    notes: list[str] = field(default_factory=list)


def read_rdf(
    source: Source,
    syntax: Syntax | None = None,
    *,
    contexts: Mapping[str, Any] | None = None,
    load_context: Callable[[str], Any] = schema_org.context_at,
    limits: Limits = DEFAULT_LIMITS,
    cores: int = 1,
) -> ParsedRdf:
    """Read RDF in any syntax. `contexts` holds parsed local copies of JSON-LD contexts, by address.

    The key `*` stands for any address. Failing those, `load_context` gives a context, or None.

    >>> read_rdf(Source("a.ttl", b'<urn:a> <urn:b> "colour"@en-GB .')).graph
    Graph([('urn:a', 'urn:b', Literal(text='colour', language='en-GB', datatype=''))])
    """
    limits.check_size(len(source.data), source.name)
    if other := other_formats.by_signature(source.data):
        raise InputError(source.name, other)
    copies = contexts or {}
    notes: list[str] = []
    declared = None
    if _XML_START.match(source.data):
        from vocab.rdf.xml import declared_encoding

        declared = declared_encoding(source.data)
    reader = _Reader(source, decode_source(source, notes, declared).rstrip("\x1a"), limits, notes)
    try:
        if syntax is Syntax.RDFXML or (syntax is None and looks_like_xml(reader.text)):
            return reader.xml()
        if syntax in (Syntax.JSONLD, Syntax.RDFJSON) or (syntax is None and looks_like_json(reader.text)):
            return reader.json(syntax, lambda at: copies.get(at, copies.get("*")) or load_context(at))
        return reader.large_turtle(syntax, cores) or reader.turtle_family(syntax)
    except InputError as error:
        raise _naming_look_alikes(error, reader.text) from None


def stream_quads(
    data: str | bytes | IO[bytes], syntax: Syntax, base: str | None = None, *, lenient: bool = False
) -> ox.QuadParser:
    """Parse statements as they are asked for, with no limit on their number. `triples_of` makes them ours.

    A fault is raised as a `SyntaxError`, and an over-long value as a `MemoryError`; see `parse_error`.
    """
    if syntax not in (Syntax.RDFXML, Syntax.JSONLD):
        data = triple_terms.without_triple_terms(data)
    return ox.parse(data, _FORMATS[syntax], base_iri=base, lenient=lenient)


def parse_error(name: str, error: SyntaxError | MemoryError, line: int | None = None) -> InputError:
    """What `stream_quads` raised, for a user. `line` is its place in the file, if only a part was parsed."""
    if isinstance(error, MemoryError):
        return LimitError(name, "one of its values is longer than the limit of 16 MiB")
    cause = _POSITION.sub("", error.msg)
    if cause.startswith(triple_terms.COMPLAINT):
        cause = f"there is a stray backslash or a triple term here; {triple_terms.UNSUPPORTED}"
    return InputError(name, cause, line or error.lineno, error.offset)


def triples_of(
    quads: Iterable[ox.Quad],
    spellings: Mapping[str, str] | None = None,
    blank: Callable[[str], str] = "_:".__add__,
) -> Iterator[Triple]:
    """Oxigraph's statements as ours. `spellings` gives language tags back the case that it took away.

    This is the innermost loop of reading, hence the local names and the bare tuple constructor.
    """
    string, named, literal, new = XSD.string, ox.NamedNode, ox.Literal, tuple.__new__
    for quad in quads:
        subject, value = quad.subject, quad.object
        term: Term
        if type(value) is literal:
            if language := value.language:
                term = new(Literal, (value.value, language if spellings is None else spellings[language], ""))
            else:
                datatype = value.datatype.value
                term = new(Literal, (value.value, "", "" if datatype == string else datatype))
        elif type(value) is named:
            term = value.value
        elif type(value) is ox.BlankNode:
            term = blank(value.value)
        else:
            raise SyntaxError(triple_terms.UNSUPPORTED)
        node = subject.value if type(subject) is named else blank(str(subject)[2:])
        yield node, quad.predicate.value, term


def check_nesting(graph: Graph, source: str, limits: Limits) -> None:
    """Refuse blank nodes that nest past the limit. The rest of a list lies no deeper than its start."""
    inner: dict[str, list[str]] = defaultdict(list)
    for node in filter(is_blank, graph.subjects()):
        for predicate, values in graph.properties(node).items():
            inner[node] += filter(is_blank, values) if predicate != RDF.rest else ()
    if len(inner) >= limits.nesting and (start := limits.too_deep(inner)):
        holder = next((node for node, _, value in graph if value == start and not is_blank(node)), "")
        cause = f"descriptions are nested past the limit of {limits.nesting} levels"
        raise LimitError(source, cause, place=holder and f"in {holder}")


def _naming_look_alikes(error: InputError, text: str) -> InputError:
    """Spaces and quotes from word processors, and language tags from DSpace, look right and are not."""
    if error.line and error.column:
        line = next(islice(io.StringIO(text), error.line - 1, None), "")
        if found := _LOOK_ALIKE.search(line, max(error.column - 3, 0), error.column + 1):
            cause = f"{error.cause}. There is a {unicodedata.name(found[0]).lower()} here; type a plain one"
            return InputError(error.source, cause, error.line, error.column)
        if found := _LOCALE.search(line, max(error.column - 8, 0), error.column + 8):
            cause = f"{error.cause}. Write the language as @{found[1]}-{found[2]}"
            return InputError(error.source, cause, error.line, error.column)
    return error


class _LanguageTagSpellings(dict[str, str]):
    """How a text spells each language tag, looked up when the tag is first met."""

    def __init__(self, text: str) -> None:
        self[NO_LANGUAGE] = ""
        self._text = text
        self._typed: dict[str, str] = {}
        self._untried = list(_TAGS if looks_like_json(text) else _TAGS[:3])

    def __missing__(self, tag: str) -> str:
        if not is_language_tag(tag):
            raise SyntaxError(f'"{tag}" is not a language tag')
        while tag.lower() not in self._typed and self._untried:
            for spelling in dict.fromkeys(self._untried.pop(0).findall(self._text)):
                self._typed.setdefault(spelling.lower(), spelling)
        self[tag] = self._typed.get(tag.lower(), tag)
        return self[tag]


@dataclass(slots=True)
class _Reader:
    source: Source
    text: str
    limits: Limits
    notes: list[str]

    def large_turtle(self, syntax: Syntax | None, cores: int) -> ParsedRdf | None:
        if len(self.text) < large_turtle.LARGE or syntax not in (None, Syntax.TURTLE):
            return None
        graph, text = Graph(), cast(str, triple_terms.without_triple_terms(self.text))
        labels, spellings = defaultdict[str, str](graph.new_blank), _LanguageTagSpellings(self.text)
        try:
            large_turtle.read_into(
                graph, text, self.source.base, spellings, labels.__getitem__, self.limits.triples, cores
            )
        except large_turtle.TooManyStatementsError:
            raise self._too_many() from None
        except SyntaxError:
            # The ordinary way knows what to forgive, and how to say what is wrong.
            return None
        if len(labels) > self.limits.nesting:
            check_nesting(graph, self.source.name, self.limits)
        return ParsedRdf(graph, Syntax.TURTLE, self.notes)

    def turtle_family(self, syntax: Syntax | None) -> ParsedRdf:
        """Try Turtle and its relatives. If none fits, the one that read furthest knows the fault best."""
        errors = []
        for candidate in [syntax] if syntax else [Syntax.TURTLE, Syntax.TRIG, Syntax.NQUADS]:
            try:
                return self._parse(self.text, candidate)
            except SyntaxError as error:
                errors.append(self._error(error, candidate, error.lineno, error.offset))
        furthest = max(errors, key=lambda error: error.line or 0)
        signs = (triple_terms.UNSUPPORTED, triple_terms.COMPLAINT)
        if any(sign in error.cause for error in errors for sign in signs):
            raise triple_terms.refusal(self.text, self.source.name, self.limits) or furthest
        if Syntax.for_name(self.source.name) is Syntax.JSONLD and syntax is None:
            json_input.parse_json(self.text, self.source.name, self.limits)
        raise furthest

    def xml(self) -> ParsedRdf:
        from lxml import etree

        from vocab.rdf.xml import parse_xml, respell_for_oxigraph

        root = parse_xml(self.text, self.source.name)
        is_described = any(str(name).startswith(f"{{{RDF}}}") for name in root.attrib)
        other = None if is_described else other_formats.by_root(str(root.tag))
        if other or str(RDF) not in root.nsmap.values():
            raise InputError(self.source.name, other or other_formats.unknown_xml(str(root.tag)))
        if _NEEDS_RESPELLING.search(self.text):
            respell_for_oxigraph(root)
        data = etree.tostring(root, encoding="utf-8")
        try:
            return self._parse(data, Syntax.RDFXML)
        except SyntaxError as error:
            # Oxigraph gives no position in RDF/XML, so see how many elements it takes before it fails.
            tags = _TagByTag(data)
            try:
                for _ in ox.parse(tags, ox.RdfFormat.RDF_XML, base_iri=self.source.base):  # type: ignore[arg-type]
                    pass
            except SyntaxError:
                root = next(islice(root.iter(), max(tags.opened - 1, 0), None), root)
            raise self._error(error, Syntax.RDFXML, root.sourceline) from None

    def json(self, syntax: Syntax | None, context_at: Callable[[str], Any]) -> ParsedRdf:
        name = self.source.name
        repeated: list[str] = []
        content = json_input.parse_json(self.text, name, self.limits, repeated)
        if repeated:
            self.notes.append(
                NotRead(
                    f"{name}: of a key that stands twice in one object, only the last value was read: "
                    f"{listing(map(quoted, dict.fromkeys(repeated)))}. Put several values in [brackets]."
                )
            )
        if syntax is Syntax.RDFJSON or (syntax is None and json_input.is_rdf_json(content)):
            graph = Graph()
            self._fill(graph.merge, json_input.rdf_json_triples(content, name))
            check_nesting(graph, self.source.name, self.limits)
            return ParsedRdf(graph, Syntax.RDFJSON, self.notes)
        preparer = json_input.JsonLdPreparer(name, context_at)
        inlined = preparer.prepare(content)
        is_remote = re.search(r'"@(context|import)"\s*:\s*["\[]', self.text)
        changed = repeated or preparer.dropped or is_remote
        try:
            parsed = self._parse(json.dumps(inlined) if changed else self.text, Syntax.JSONLD)
        except SyntaxError as error:
            raise self._error(error, Syntax.JSONLD, None if changed else error.lineno) from None
        if strays := listing(map(quoted, preparer.dropped)):
            self.notes.append(
                NotRead(f"{name}: keys that have no meaning beside @value were not read: {strays}.")
            )
        if undefined := json_input.drop_undefined(parsed.graph):
            self.notes.append(
                NotRead(
                    f"{name}: keys that no @context defines were not read: {listing(map(quoted, undefined))}."
                )
            )
        if not parsed.graph and not re.search('"@(context|id|graph)"', self.text) and content:
            raise InputError(name, other_formats.plain_json(content))
        return parsed

    def _parse(self, data: str | bytes, syntax: Syntax, *, lenient: bool = False) -> ParsedRdf:
        try:
            # The strict JSON-LD parser drops a statement with a bad IRI in silence.
            forgiving = lenient or syntax is Syntax.JSONLD
            parser = stream_quads(data, syntax, self.source.base, lenient=forgiving)
            graph = Graph()
            labels = defaultdict[str, str](graph.new_blank)
            self._fill(graph.update, triples_of(parser, _LanguageTagSpellings(self.text), labels.__getitem__))
        except SyntaxError as error:
            if lenient or not _FORGIVABLE.search(error.msg):
                raise
            parsed = self._parse(data, syntax, lenient=True)
            flaw = InputError(self.source.name, _POSITION.sub("", error.msg), error.lineno)
            self.notes.append(f"{flaw}. IRIs with such characters were read as they stand.")
            return parsed
        except MemoryError as error:
            raise parse_error(self.source.name, error) from None
        if len(labels) > self.limits.nesting:
            check_nesting(graph, self.source.name, self.limits)
        graph.prefixes = dict(parser.prefixes)
        return ParsedRdf(graph, syntax, self.notes)

    def _fill(self, add: Callable[[Iterable[Triple]], object], triples: Iterator[Triple]) -> None:
        add(islice(triples, self.limits.triples))
        if next(triples, None):
            raise self._too_many()

    def _too_many(self) -> LimitError:
        return LimitError(
            self.source.name, f"it has more than the limit of {self.limits.triples:,} statements"
        )

    def _error(
        self, error: SyntaxError, syntax: Syntax, line: int | None, column: int | None = None
    ) -> InputError:
        cause = f"this is not valid {syntax.title}: {_POSITION.sub('', error.msg)}"
        return InputError(self.source.name, cause, line, column)


class _TagByTag(io.RawIOBase):
    """Hands over XML one tag at a time, counting the elements opened."""

    def __init__(self, data: bytes) -> None:
        self._data, self._at, self.opened = data, 0, 0

    def read(self, size: int = -1, /) -> bytes:
        end = self._data.find(b">", self._at) + 1 or len(self._data)
        chunk = self._data[self._at : min(end, self._at + size) if size > 0 else end]
        self._at += len(chunk)
        self.opened += chunk.count(b"<") - chunk.count(b"</")
        return chunk
