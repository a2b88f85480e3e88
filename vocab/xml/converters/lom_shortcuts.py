"""The Dublin Core statements that LOM's nested groups amount to, and the groups that such statements need.

An author is a contribution with a role and a vCard in LOM, but a profile asks for `dcterms:creator`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, FOAF, RDFS, SKOS
from vocab.rdf.terms import Literal, Term, is_iri, text_of
from vocab.xml.converters.lom_mapping import LICENCE_MARK, LOM, OWN, standard_value
from vocab.xml.converters.terms import REFINES, link_or_text

_AUTHOR, _PUBLISHER, _UNKNOWN = (standard_value("Role", role) for role in ("author", "publisher", "unknown"))
_AGENTS: dict[Term | None, str] = {_AUTHOR: DCTERMS.creator, _PUBLISHER: DCTERMS.publisher}
_DATES: dict[Term | None, str] = {_AUTHOR: DCTERMS.created, _PUBLISHER: DCTERMS.issued}
_ROLES = {DCTERMS.creator: _AUTHOR, DCTERMS.publisher: _PUBLISHER, DCTERMS.contributor: _UNKNOWN}
_DATED = {DCTERMS.created: _AUTHOR, DCTERMS.issued: _PUBLISHER, DCTERMS.date: _UNKNOWN}
_SUBJECTS = (standard_value("Purpose", "idea"), standard_value("Purpose", "discipline"))
_KINDS = {DCTERMS.source: standard_value("Kind", "isbasedon")} | {
    DCTERMS[name]: standard_value("Kind", name.lower())
    for name in (
        *("isPartOf", "hasPart", "isVersionOf", "hasVersion", "isFormatOf", "hasFormat"),
        *("references", "isReferencedBy", "requires", "isRequiredBy"),
    )
}
_RELATIONS: dict[Term | None, str] = {kind: predicate for predicate, kind in _KINDS.items()}
_BROADER = {
    **{DC[name]: DCTERMS[name] for name in set(REFINES.values())},
    **dict.fromkeys((DCTERMS.spatial, DCTERMS.temporal), DCTERMS.coverage),
    **dict.fromkeys((DC.type, DCTERMS.type), LOM.learningResourceType),
    DCTERMS.abstract: DCTERMS.description,
}


def shortcuts(graph: Graph, resource: str) -> Iterator[tuple[str, Term]]:
    yield from ((DCTERMS.identifier, entry) for entry in _entries(graph, resource))
    for contribution in graph.objects(resource, LOM.contribute):
        role = graph.value(contribution, LOM.role)
        for vcard in graph.objects(contribution, LOM.entity):
            if name := _name_in(text_of(vcard)):
                yield _AGENTS.get(role, DCTERMS.contributor), Literal(name)
        for date in graph.objects(contribution, DCTERMS.date):
            yield _DATES.get(role, DCTERMS.date), date
    for relation in graph.objects(resource, OWN.relation):
        predicate = _RELATIONS.get(graph.value(relation, OWN.kind), DCTERMS.relation)
        yield from ((predicate, link_or_text(entry)) for entry in _entries(graph, relation))
    for classification in graph.objects(resource, LOM.classification):
        if graph.value(classification, LOM.purpose) in _SUBJECTS:
            for path in graph.objects(classification, OWN.taxonPath):
                for taxon in graph.members(graph.value(path, LOM.taxon))[-1:]:
                    code = graph.value(taxon, SKOS.notation)
                    if isinstance(code, Literal) and is_iri(subject := link_or_text(code)):
                        yield DCTERMS.subject, subject


def without_shortcuts(graph: Graph, resource: str) -> Graph:
    """A copy in which whatever Dublin Core says of `resource` is said in LOM's own way, and only once."""
    result = graph.copy()
    implied = set(shortcuts(graph, resource))
    for stated, values in graph.properties(resource).items():
        predicate = _BROADER.get(stated, stated)
        for value in values:
            result.remove(resource, stated, value)
            if (predicate, value) not in implied:
                result.add(resource, *_spelled_out(result, predicate, value))
    return result


def _spelled_out(graph: Graph, predicate: str, value: Term) -> tuple[str, Term]:
    if predicate in _ROLES:
        if name := _label(graph, value):
            vcard = Literal(_vcard(name))
            return LOM.contribute, graph.add_blank({LOM.role: _ROLES[predicate], LOM.entity: vcard})
    elif isinstance(value, str) and not is_iri(value):
        return predicate, value
    elif predicate in _DATED:
        return LOM.contribute, graph.add_blank({LOM.role: _DATED[predicate], DCTERMS.date: value})
    elif predicate == DCTERMS.identifier:
        return OWN.identifier, _identifier(graph, value)
    elif predicate in _KINDS or predicate == DCTERMS.relation:
        kind = {OWN.kind: _KINDS[predicate]} if predicate in _KINDS else {}
        return OWN.relation, graph.add_blank(kind | {OWN.identifier: _identifier(graph, value)})
    elif predicate == DCTERMS.subject and isinstance(value, str):
        taxa = graph.add_list([graph.add_blank({SKOS.notation: Literal(value)})])
        path = graph.add_blank({LOM.taxon: taxa})
        return LOM.classification, graph.add_blank({LOM.purpose: _SUBJECTS[0], OWN.taxonPath: path})
    elif predicate == DCTERMS.license:
        return DCTERMS.rights, Literal(value, LICENCE_MARK) if isinstance(value, str) else value
    return predicate, value


def _entries(graph: Graph, node: Term) -> Iterator[Literal]:
    for identifier in graph.objects(node, OWN.identifier):
        yield from (each for each in graph.objects(identifier, OWN.entry) if isinstance(each, Literal))


def _identifier(graph: Graph, value: Term) -> str:
    entry = Literal(text_of(value))
    catalog = {OWN.catalog: Literal("URI")} if is_iri(link_or_text(entry)) else {}
    return graph.add_blank(catalog | {OWN.entry: entry})


def _label(graph: Graph, value: Term) -> str:
    for predicate in (FOAF.name, SKOS.prefLabel, RDFS.label):
        if label := graph.value(value, predicate):
            return text_of(label)
    return text_of(value) if isinstance(value, Literal) or is_iri(value) else ""


def _name_in(vcard: str) -> str:
    r"""
    >>> _name_in("BEGIN:VCARD\nORG:Kew\nFN;CHARSET=UTF-8:Banks\\, Joseph\nEND:VCARD")
    'Banks, Joseph'
    """
    if "VCARD" not in vcard.upper():
        return vcard
    unfolded = re.sub(r"\n[ \t]", "", vcard)
    for key in ("FN", "N", "ORG"):
        if found := re.search(rf"^{key}(?:;[^:\n]*)?:(.+)$", unfolded, re.MULTILINE | re.IGNORECASE):
            parts = [found[1]] if key == "FN" else re.split(r"(?<!\\);", found[1])[:2]
            name = ", ".join(filter(None, map(str.strip, parts)))
            if name:
                return re.sub(r"\\(.)", lambda escape: "\n" if escape[1] in "nN" else escape[1], name)
    return ""


def _vcard(name: str) -> str:
    escaped = re.sub(r"[\\,;]", r"\\\g<0>", name).replace("\n", r"\n")
    return f"BEGIN:VCARD\nVERSION:3.0\nFN:{escaped}\nN:{escaped};;;;\nEND:VCARD"
