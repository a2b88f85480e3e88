"""Warns of likely typos in SHACL. They are well-formed RDF, so a validator would ignore them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH, XSD, compact
from vocab.rdf.terms import is_iri, split_iri, text_of
from vocab.rdf.xsd import DATATYPES
from vocab.shacl.structure import all_shapes
from vocab.wording import listing, printable, quoted

#: Of a draft of SHACL, and told of as such.
OBSOLETE = (SH.shape, SH.predicate, SH.valueShape, SH.stem, SH.filterShape, SH.scopeClass)
_ON_SHAPES = (
    "and class closed datatype deactivated declare defaultValue description disjoint equals expression flags "
    "group hasValue ignoredProperties in js languageIn lessThan lessThanOrEquals maxCount maxExclusive "
    "maxInclusive maxLength message minCount minExclusive minInclusive minLength name node nodeKind not "
    "optional or order path pattern prefixes property qualifiedMaxCount qualifiedMinCount "
    "qualifiedValueShape qualifiedValueShapesDisjoint rule severity sparql target targetClass targetNode "
    "targetObjectsOf targetSubjectsOf uniqueLang values xone"
)
_PREDICATES = frozenset(SH[name] for name in _ON_SHAPES.split())
_SEVERITIES = (SH.Violation, SH.Warning, SH.Info)


def likely_typos(graph: Graph) -> Iterator[str]:
    shapes = all_shapes(graph)

    def values(predicate: str) -> list[str]:
        return sorted({each for shape in shapes for each in graph.objects(shape, predicate) if is_iri(each)})

    used = {predicate for shape in shapes for predicate in graph.properties(shape) if predicate in SH}
    for each in sorted(used - _PREDICATES - set(OBSOLETE)):
        yield f"{_name(each)} is no rule that SCART knows, and is not checked.{_hint(each, _PREDICATES)}"
    for each in values(SH.severity):
        if each in SH and each not in _SEVERITIES:
            yield f"{_name(each)} is no severity of SHACL, and counts as an error.{_hint(each, _SEVERITIES)}"
    for each in values(SH.datatype):
        if each in XSD and each not in DATATYPES and (hint := _hint(each, DATATYPES)):
            yield f"{_name(each)} is no datatype that SCART knows.{hint}"
    if empty := [_name(each) for each in values(SH.node) if not graph.properties(each)]:
        yield f"sh:node names {listing(empty, most=3)}, which the SHACL does not define, so any value passes."
    for shape in shapes:
        for target in graph.objects(shape, SH.targetClass):
            if not isinstance(target, str):
                yield f"The target class {quoted(text_of(target))} is quoted text, so nothing is of it."


def _name(iri: str) -> str:
    return printable(compact(iri))


def _hint(iri: str, known: Iterable[str]) -> str:
    names = {split_iri(each)[1].lower(): each for each in known}
    near = get_close_matches(split_iri(iri)[1].lower(), sorted(names), 1, 0.8)
    return f" Did you mean {compact(names[near[0]])}?" if near else ""
