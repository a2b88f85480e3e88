"""Our graphs as rdflib's, for pySHACL and owlrl, with no literal rewritten on the way."""

from __future__ import annotations

import logging
from collections.abc import Iterable

import rdflib
from rdflib.term import Identifier, Node

from vocab.rdf.terms import Literal, Term, Triple

# rdflib logs a traceback for each ill-formed literal. Those are findings here, not faults.
logging.getLogger("rdflib.term").setLevel(logging.ERROR)


def to_rdflib_term(term: Term) -> Identifier:
    if isinstance(term, Literal):
        literal = rdflib.Literal(term.text, term.language or None, term.datatype or None, normalize=False)
        if str(literal) != term.text:
            # rdflib tidies the spaces of an xsd:token whatever it is told.
            literal = rdflib.Literal(term.text)
            literal._datatype = rdflib.URIRef(term.datatype)
        return literal
    return rdflib.BNode(term[2:]) if term.startswith("_:") else rdflib.URIRef(term)


def from_rdflib_term(term: Node) -> Term:
    if isinstance(term, rdflib.Literal):
        datatype = "" if term.datatype in (None, rdflib.XSD.string) else str(term.datatype)
        return Literal(str(term), term.language or "", datatype)
    return f"_:{term}" if isinstance(term, rdflib.BNode) else str(term)


def to_rdflib(triples: Iterable[Triple]) -> rdflib.Graph:
    graph = rdflib.Graph(bind_namespaces="core")
    for subject, predicate, value in triples:
        graph.add((to_rdflib_term(subject), rdflib.URIRef(predicate), to_rdflib_term(value)))
    return graph
