"""Writes a repaired graph back in the syntax of the file that it was read from."""

from __future__ import annotations

import json
import posixpath
import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any
from xml.sax.saxutils import escape

from vocab.decoding import decode_source
from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.rdf import schema_org
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import PREFIXES
from vocab.rdf.reading import ParsedRdf, read_rdf, stream_quads, triples_of
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Literal, Term, folded, is_iri, text_of
from vocab.rdf.turtle import ntriples
from vocab.rdf.writing import write_rdf
from vocab.repair.graphs import GraphRepair
from vocab.wording import NotRead

Parse = Callable[[Source], ParsedRdf]

_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"|<[^<>"\s]*+>')
_XML_TOKEN = re.compile(r'>[^<>]*+(?=</)|="[^"<]*+"')


class UnwritableError(ScartError):
    """Writing the file would lose a part of it. The text says which."""


def rewrite_rdf(source: Source, read: Graph, repair: GraphRepair, parse: Parse, notes: list[str]) -> bytes:
    """`read` is the graph that was repaired, and `parse` reads a file as that was read.

    Values are replaced where they stand, if the result then reads right. Otherwise it is written afresh.
    """
    parsed = parse(source)
    wanted = _as_the_file_spells(repair.graph, read, parsed.graph)
    with suppress(UnicodeError, InputError):
        patched = _patched(source, parsed.syntax, repair)
        if parse(replace(source, data=patched)).graph == wanted:
            return patched
    if lost := [note for note in parsed.notes if isinstance(note, NotRead)]:
        raise UnwritableError(
            f"a part of it would be lost ({lost[0].removeprefix(source.name).strip(': .')})"
        )
    text = decode_source(source, [])
    if parsed.syntax is Syntax.JSONLD and _names_a_graph(json.loads(text, strict=False), is_top=True):
        raise UnwritableError("the names of its graphs would be lost")
    local = _relative_to(source.base) if source.base and "file:" not in text else lambda term: term
    if parsed.syntax in (Syntax.TRIG, Syntax.NQUADS):
        if wanted is not repair.graph:
            raise UnwritableError("it spells schema.org's terms otherwise than the profile")
        data = _dataset(text, source.base, parsed, repair, local)
    else:
        prefixes = {
            name: iri for name, iri in (parsed.graph.prefixes or PREFIXES).items() if local(iri) == iri
        }
        graph = Graph((str(local(s)), str(local(p)), local(o)) for s, p, o in wanted)
        data = write_rdf(graph, Syntax.NTRIPLES if _is_ntriples(source, parsed) else parsed.syntax, prefixes)
    with suppress(InputError):
        if len(parse(replace(source, data=data, encoding=None)).graph) == len(wanted):
            notes.append(f"{source.name} was laid out afresh. Its statements are kept, but no comments.")
            return data
    raise UnwritableError(f"not all of its statements can be written as {parsed.syntax.title}")


def _is_ntriples(source: Source, parsed: ParsedRdf) -> bool:
    """N-Triples is Turtle too, and is read as that."""
    with suppress(InputError):
        return parsed.syntax is Syntax.TURTLE and bool(read_rdf(source, Syntax.NTRIPLES).graph)
    return False


def _as_the_file_spells(repaired: Graph, read: Graph, parsed: Graph) -> Graph:
    """Records are read with schema.org's terms in the namespace that the profile has."""
    if read == parsed:
        return repaired
    for namespace in schema_org.NAMESPACES:
        if schema_org.respelled(read, namespace) == parsed:
            return schema_org.respelled(repaired, namespace) or repaired
    raise UnwritableError("it has schema.org's terms in both of their namespaces")


def _patched(source: Source, syntax: Syntax, repair: GraphRepair) -> bytes:
    def tokens(term: Term) -> list[str]:
        text = text_of(term)
        if syntax is Syntax.RDFXML:
            return [f">{escape(text)}", f'="{escape(text, {chr(34): "&quot;"})}"']
        quoted = json.dumps(text, ensure_ascii=False)
        if syntax in (Syntax.JSONLD, Syntax.RDFJSON):
            return [json.dumps(text), quoted]
        return [quoted if isinstance(term, Literal) else f"<{text}>"]

    swaps = {
        before: after
        for (_, _, old), new in repair.replaced.items()
        if len(new) == 1
        for before, after in zip(tokens(old), tokens(new[0]), strict=True)
    }
    token = _XML_TOKEN if syntax is Syntax.RDFXML else _TOKEN
    return token.sub(lambda match: swaps.get(match[0], match[0]), source.data.decode()).encode()


def _names_a_graph(content: Any, *, is_top: bool = False) -> bool:
    if isinstance(content, dict):
        if "@graph" in content and not (is_top and content.keys() <= {"@context", "@graph"}):
            return True
        content = list(content.values())
    return content == "@graph" or (isinstance(content, list) and any(map(_names_a_graph, content)))


def _relative_to(base: str) -> Callable[[Term], Term]:
    """Reading made relative IRIs into paths on this computer, which must not get into the file."""

    def relative(term: Term) -> Term:
        if not is_iri(term) or not term.startswith("file:"):
            return term
        if term == base or term.startswith(f"{base}#"):
            return term.removeprefix(base)
        path = posixpath.relpath(term.removeprefix("file:"), posixpath.dirname(base.removeprefix("file:")))
        return f"{path}/" if term.endswith("/") else path

    return relative


def _dataset(
    text: str, base: str | None, parsed: ParsedRdf, repair: GraphRepair, local: Callable[[Term], Term]
) -> bytes:
    """Each statement stays in its graph, and a new one goes where its subject is first described."""
    quads = list(stream_quads(text, parsed.syntax, base, lenient=True))
    labels = defaultdict[str, str](Graph().new_blank)
    spelled = {(s, p, folded(o)): o for s, p, o in parsed.graph}
    graphs: dict[str, Graph] = defaultdict(Graph)
    homes: dict[str, str] = {}
    triples = list(triples_of(quads, blank=labels.__getitem__))
    for quad, (subject, predicate, value) in zip(quads, triples, strict=True):
        name = str(quad.graph_name)
        name = labels[name[2:]] if name[:2] == "_:" else f"<{local(name[1:-1])}>" if name[0] == "<" else ""
        homes.setdefault(subject, name)
        old = spelled.get((subject, predicate, folded(value)), value)
        graphs[name].update(
            (subject, predicate, e) for e in repair.replaced.get((subject, predicate, old), [old])
        )
    for triple in repair.added:
        graphs[homes.get(triple[0], "")].add(*triple)
    blocks = []
    for name, graph in graphs.items():
        lines = ntriples((str(local(s)), str(local(p)), local(o)) for s, p, o in graph)
        if name and parsed.syntax is Syntax.TRIG:
            lines = f"{name} {{\n{lines}}}\n"
        elif name:
            lines = lines.replace(" .\n", f" {name} .\n")
        blocks.append(lines)
    return "".join(blocks).encode()
