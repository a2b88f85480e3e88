"""Gathers the details that are particular to each kind of term's page."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from markupsafe import Markup

from registry_server.catalogue import DetailedUse, Term, Version, agencies
from registry_server.catalogue.crosswalks import ProfileCrosswalks
from registry_server.routes.web import downloads
from registry_server.routes.web.page_request import PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.routes.web.specification import Specification, anchor_of
from registry_server.routes.web.term_links import TermLink, mentions
from vocab.formats.specification import phrases
from vocab.formats.specification.diagram import shape_diagram
from vocab.model import Agency, Class, Element, ElementSet, Item, Profile, Scheme, Shape, Usage, Value
from vocab.model.links import links_of
from vocab.rdf.namespaces import DCAM, DCTERMS, RDFS, SCHEMA
from vocab.rdf.terms import Term as RdfTerm
from vocab.rdf.terms import is_iri
from vocab.vocabularies import known_range

_MEMBERS_A_PAGE = 300
_DEEPEST_INDENT = 8
#: What vocabularies say of an element beyond the model.
_RELATIONS = {
    "Describes": (RDFS.domain, DCAM.domainIncludes, SCHEMA.domainIncludes),
    "Its values are": (RDFS.range, DCAM.rangeIncludes, SCHEMA.rangeIncludes),
    "Superseded by": (DCTERMS.isReplacedBy, SCHEMA.supersededBy),
}


@dataclass(frozen=True, slots=True)
class ShownTerm:
    term: Term
    #: The publication that it is shown from. None for a starter copy.
    version: Version | None
    #: That version's number, if links must keep to it rather than lead to the latest.
    pinned: int | None


def details(request: PageRequest, shown: ShownTerm) -> dict[str, Any]:
    catalogue, item = request.catalogue, shown.term.item
    uses = {"uses": catalogue.usages(item.iri, request.languages, item.kind)}
    match item:
        case Element():
            return uses | _family(request, item, "refines") | _element(request, shown, item)
        case Class():
            return uses | _family(request, item, "parents")
        case Value():
            return _family(request, item, "broader")
        case ElementSet():
            return uses | _element_set(request, shown)
        case Scheme():
            return uses | _scheme(request, shown, item)
        case Profile():
            return uses | _profile(request, shown, item)
        case Usage():
            return _usage(request, shown, item)
    assert isinstance(item, Agency)
    return _agency(request, item)


def how_often(use: DetailedUse) -> str:
    return phrases.how_often(Usage(iri=use.iri, min_occurs=use.min_occurs, max_occurs=use.max_occurs))


def _family(request: PageRequest, item: Item, field: str) -> dict[str, Any]:
    wholes = [iri for link, iri in links_of(item) if link.is_membership]
    return {
        "wholes": mentions(request, wholes, "scheme" if isinstance(item, Value) else "set"),
        "broader": mentions(request, getattr(item, field), item.kind),
        "narrower": request.catalogue.pointing_at([item.iri], field, type(item)),
    }


def _element(request: PageRequest, shown: ShownTerm, element: Element) -> dict[str, Any]:
    kept: Mapping[str, Collection[RdfTerm]] = (
        request.catalogue.document(shown.version).extra.properties(element.iri)
        if shown.version
        else {RDFS.range: known_range(element.iri)}
    )
    related = {
        heading: mentions(
            request, sorted({each for name in names for each in kept.get(name, ()) if is_iri(each)})
        )
        for heading, names in _RELATIONS.items()
    }
    return {
        "schemes": mentions(request, element.schemes, "scheme"),
        "related": related,
        "equivalents": _counterparts(request, element, "equivalents"),
        "neighbours": _counterparts(request, element, "related"),
    }


def _counterparts(request: PageRequest, element: Element, field: str) -> list[TermLink]:
    """Those that it names, and then those that name it."""
    naming = [term.item.iri for term in request.catalogue.pointing_at([element.iri], field, Element)]
    return mentions(request, dict.fromkeys([*getattr(element, field), *naming]), "element")


def _members(
    request: PageRequest, shown: ShownTerm, kind: type[Item], paging: Paging
) -> tuple[int, list[Term]]:
    is_indexed = isinstance(item := shown.term.item, Scheme) and item.index_digest
    if not (shown.version and shown.pinned) or (is_indexed and shown.version.is_latest):
        return request.catalogue.members(shown.term, kind, paging.size, paging.offset)
    whole, document = shown.term.item.iri, request.catalogue.document(shown.version)
    items = [
        item
        for item in document.own(kind)
        if any(link.is_membership and iri == whole for link, iri in links_of(item))
    ]
    then = replace(shown.term, short_name="", withdrawn_in=None, used_by=0)
    return len(items), [replace(then, item=item) for item in items[paging.offset :][: paging.size]]


def _element_set(request: PageRequest, shown: ShownTerm) -> dict[str, Any]:
    totals = {kind.kind: _members(request, shown, kind, Paging(1, 0))[0] for kind in (Element, Class)}
    of_classes = request.raw.query_params.get("show") == "class" or not totals["element"]
    kind: type[Item] = Class if of_classes and totals["class"] else Element
    paging = Paging.asked(request.raw, _MEMBERS_A_PAGE)
    total, members = _members(request, shown, kind, paging)
    return {"totals": totals, "shown": kind.kind, "members": members, "paging": paging.of(total)}


def _scheme(request: PageRequest, shown: ShownTerm, scheme: Scheme) -> dict[str, Any]:
    paging = Paging.asked(request.raw, _MEMBERS_A_PAGE)
    total, members = _members(request, shown, Value, paging)
    depths = _depths(members) if total == len(members) else {}
    by_iri = {member.item.iri: member for member in members}
    return {
        "rules": list(phrases.scheme_rules(scheme)),
        "members": [by_iri[iri] for iri in depths] or members,
        "depths": depths,
        "file": request.catalogue.file_of(scheme) if scheme.index_digest else None,
        "paging": paging.of(total),
        "elements": request.catalogue.pointing_at([scheme.iri], "schemes", Element),
    }


def _depths(members: Sequence[Term]) -> dict[str, int]:
    """Each value's depth in the hierarchy, in the order of an outline. A ring is cut where it is entered."""
    values = {member.item.iri: member.item for member in members if isinstance(member.item, Value)}
    narrower = defaultdict(list)
    for iri, value in values.items():
        narrower[next((each for each in value.broader if each in values), None)].append(iri)
    depths: dict[str, int] = {}
    waiting = [(iri, 0) for iri in reversed([*narrower[None], *values])]
    while waiting:
        iri, depth = waiting.pop()
        if iri not in depths:
            depths[iri] = min(depth, _DEEPEST_INDENT)
            waiting += [(each, depth + 1) for each in reversed(narrower[iri])]
    return depths


def _specification(request: PageRequest, shown: ShownTerm) -> Specification:
    assert shown.version is not None
    catalogue = request.catalogue
    return Specification(
        request, catalogue.document(shown.version), catalogue.flattened(shown.version), shown.pinned
    )


def _profile(request: PageRequest, shown: ShownTerm, profile: Profile) -> dict[str, Any]:
    assert shown.version is not None
    catalogue, version = request.catalogue, shown.version
    is_one_of_several = len(catalogue.document(version).own(Profile)) > 1
    path = version.path if shown.pinned else version.latest_path
    specification = _specification(request, shown)
    crosswalks = None if shown.term.withdrawn_in else ProfileCrosswalks(catalogue, profile.iri)

    def address_of(shape: Shape) -> str | None:
        if shape.profile == profile.iri:
            return f"#{anchor_of(shape.iri)}"
        link = specification.shape_link(shape.iri)
        return link.href if link else None

    return {
        "address": request.absolute(request.url(path, profile=profile.iri if is_one_of_several else None)),
        "shapes": specification.parts(profile.iri),
        # The diagram's writer escapes every text in it.
        "diagram": Markup(
            shape_diagram(catalogue.flattened(version), [profile], request.languages, address_of)
        ),
        "parents": mentions(request, [profile.parent]),
        "crosswalks": crosswalks.all() if crosswalks else [],
        "may_change_crosswalks": crosswalks and crosswalks.may_change(request.principal),
        "downloads": downloads.version_links(request, version, profile.iri),
    }


def _usage(request: PageRequest, shown: ShownTerm, usage: Usage) -> dict[str, Any]:
    assert shown.version is not None
    document, specification = request.catalogue.flattened(shown.version), _specification(request, shown)
    profile = document.profile_of(usage)
    uses = request.catalogue.usages(usage.element or "", request.languages)
    return {
        "rule": specification.rule(usage),
        "shape": specification.shape_link(usage.shape),
        "profile": profile and TermLink(profile.iri, document.label(profile, request.languages)),
        "uses": [use for use in uses if use.iri != usage.iri],
    }


def _agency(request: PageRequest, agency: Agency) -> dict[str, Any]:
    catalogue = request.catalogue
    with catalogue.read(request.principal) as tx:
        may_manage = agencies.may_publish(tx, agency.iri)
    return {
        "maintained": {
            kind: catalogue.search("", kinds=[kind], agency=agency.iri, languages=request.languages, limit=10)
            for kind in ("profile", "set", "scheme")
        },
        "schemas": catalogue.schemas(agency.iri),
        "may_manage": may_manage,
    }
