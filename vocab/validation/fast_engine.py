"""pyshifty as an engine.

Its native class is called directly: the wrapper would read each report through rdflib, which is slow and
rewrites literals.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

import pyoxigraph as ox
from shifty._shifty import PreparedValidator

from vocab.errors import EngineError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.reading import triples_of
from vocab.rdf.terms import Literal, Term, Triple, text_of
from vocab.rdf.turtle import ntriples_term

_ODD_IRI = "urn:scart:odd-iri:"
_NEEDS_ESCAPE = re.compile(r'["\\\n\r]').search
_PLAIN_IRI = re.compile(r"https?://[A-Za-z0-9.-]+(/[\w./~-]*)?(#[\w./~-]*)?|_:\w+", re.ASCII).fullmatch


class FastBackend:
    def __init__(self, shapes: Graph) -> None:
        self._odd_iris: dict[str, str] = {}
        try:
            self._validator = PreparedValidator(_Lines(self._odd_iris).of(shapes), None, "nt", None)
        except (ValueError, RuntimeError) as error:
            raise EngineError(f"The profile's SHACL cannot be run: {error}") from None

    def report(self, data: Iterable[Triple]) -> Graph:
        odd = dict(self._odd_iris)
        try:
            outcome = self._validator.validate_w3c(
                data=_Lines(odd).of(data),
                data_format="nt",
                graph_mode="data",
                run_infer=False,
                minimum_severity="info",
                sort_results=False,
            )
        except (ValueError, RuntimeError) as error:
            raise EngineError(f"The profile's SHACL cannot be run: {error}") from None
        if outcome.conforms:
            return Graph()
        triples = triples_of(ox.parse(outcome.report_turtle, ox.RdfFormat.TURTLE, lenient=True))
        return Graph((s, p, _restored(o, odd)) for s, p, o in triples) if odd else Graph(triples)


def can_run(shapes: Graph) -> bool:
    """Rust's patterns have no look-around or back-reference, and pyshifty fails such a one in silence."""
    return all(
        _compiles(text_of(pattern))
        for shape in shapes.subjects(SH.pattern)
        for pattern in shapes.objects(shape, SH.pattern)
    )


@lru_cache(maxsize=1024)
def _compiles(pattern: str) -> bool:
    matches_anything = Literal(f"({pattern})|")
    probe = Graph([("urn:x:s", SH.targetNode, Literal("x")), ("urn:x:s", SH.pattern, matches_anything)])
    try:
        return not FastBackend(probe).report([("urn:x:a", "urn:x:b", "urn:x:c")])
    except EngineError:
        return False


class _Lines(dict[str, str]):
    """Writes N-Triples, remembering each node's form. An IRI that pyshifty would refuse gets a stand-in."""

    def __init__(self, odd_iris: dict[str, str]) -> None:
        self._odd_iris = odd_iris

    def of(self, triples: Iterable[Triple]) -> bytes:
        lines = []
        for subject, predicate, value in triples:
            if isinstance(value, str):
                written = self[value]
            else:
                text, language, datatype = value
                written = ntriples_term(Literal(text)) if _NEEDS_ESCAPE(text) else f'"{text}"'
                if language:
                    written += "@" + self._language(language)
                elif datatype:
                    written += "^^" + self[datatype]
            lines.append(f"{self[subject]} {self[predicate]} {written} .\n")
        return "".join(lines).encode(errors="replace")

    def __missing__(self, node: str) -> str:
        name = node if _PLAIN_IRI(node) else self._acceptable(node)
        written = self[node] = name if name.startswith("_:") else f"<{name}>"
        return written

    def _acceptable(self, node: str) -> str:
        if node.startswith("_:"):
            name = "_:x" + node.encode().hex()
        elif _is_iri(node):
            return node
        else:
            # Escaping keeps most of the IRI as it is, for patterns to judge.
            name = re.sub(
                r"[^\w:/#?=&.~+,;@-]", lambda odd: f"%{odd[0].encode(errors='replace')[0]:02X}", node
            )
            if not _is_iri(name):
                name = _ODD_IRI + node.encode(errors="replace").hex()
        self._odd_iris[name] = node
        return name

    def _language(self, tag: str) -> str:
        if (written := self.get("@" + tag)) is None:
            try:
                ox.Literal("", language=tag)
                written = tag
            except ValueError:
                written = "x-" + tag
                self._odd_iris["@" + written.lower()] = tag
            self["@" + tag] = written
        return written


def _is_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


def _restored(term: Term, odd: dict[str, str]) -> Term:
    if isinstance(term, str):
        return odd.get(term, term)
    return Literal(
        term.text, odd.get("@" + term.language, term.language), odd.get(term.datatype, term.datatype)
    )
