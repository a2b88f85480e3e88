"""Restates the SHACL that a document holds in the model's own terms, with no change of verdict."""

from __future__ import annotations

from vocab.formats.shacl.exported_rules import adopt_exported_rules
from vocab.formats.shacl.idioms import IdiomReader
from vocab.formats.shacl.joining import join_shapes
from vocab.formats.shacl.usages import IriMinter, add_shape, adopt_property_shapes
from vocab.model import Document, Shape, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH
from vocab.rdf.terms import is_blank, is_iri


def restate(document: Document) -> None:
    """Property shapes become usages, constraints become their fields, and each class gets one shape."""
    graph, names = document.extra, IriMinter(document)
    parts = {value for _, _, value in graph if is_blank(value)}
    adopt_property_shapes(document, names)
    adopt_exported_rules(document)
    usages = [usage for usage in document.all(Usage).values() if not usage.borrowed]
    for usage in usages:
        for node in list(graph.objects(usage.iri, SH.node)):
            is_undefined = is_iri(node) and not graph.properties(node) and node not in document
            if is_undefined and (shape := document.get(Shape, usage.shape)):
                add_shape(document, str(node), shape)
    reader = IdiomReader(document, names)
    for usage in usages:
        document.put(*reader.absorb(usage))
    join_shapes(document)
    in_use = {triple[0] for triple in graph.describe(*(set(graph.subjects()) - parts))}
    document.extra = Graph(triple for triple in graph if triple[0] in in_use)
