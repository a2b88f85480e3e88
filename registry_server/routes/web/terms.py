"""`/term?iri=`: any term, as a page or as RDF."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from registry_server.catalogue import Term, Version
from registry_server.catalogue.excerpts import PROFILE_KINDS, mark_withdrawn
from registry_server.errors import NotFoundError
from registry_server.http.negotiation import wanted_syntax
from registry_server.routes.web import downloads, term_details
from registry_server.routes.web.languages import language_name
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.specification import anchor_of
from registry_server.routes.web.term_details import ShownTerm
from registry_server.routes.web.term_links import mentions
from vocab.model import Document, Element, Group, Item, Maintained, Shape, Text, Usage, embedded_terms
from vocab.rdf.terms import label_from_iri
from vocab.wording import quoted

router = APIRouter()


@router.api_route("/term", methods=["GET", "HEAD"])
def term(
    request: CurrentPage,
    iri: str,
    kind: str = "",
    number: Annotated[int | None, Query(alias="version")] = None,
    format: str | None = None,
) -> Response:
    syntax = None if format else wanted_syntax(request.raw.headers.get("accept", ""), default=None)
    found = request.catalogue.find(iri)
    if not found:
        return _unregistered(request, iri, is_for_page=not (syntax or format))
    shown = _shown(request, next((each for each in found if each.item.kind == kind), found[0]), number)
    if format and shown.version and shown.term.item.kind == "profile":
        return downloads.export_version(request, shown.version, format, iri)
    if format:
        return downloads.export(_as_document(request, shown), format, shown.term.item.kind)
    if syntax:
        return downloads.as_rdf(_as_document(request, shown), syntax)
    item = shown.term.item
    if isinstance(item, Shape | Group):
        page = request.term_url(item.profile or "", version=shown.version.number if shown.version else None)
        return request.redirect(f"{page}#{anchor_of(iri)}")
    return _page(request, shown, [each.item.kind for each in found if each.item.kind != item.kind])


def _shown(request: PageRequest, term: Term, number: int | None) -> ShownTerm:
    """The term as it is now, or as the version with this number has it."""
    catalogue, item = request.catalogue, term.item
    version = catalogue.source_of(term, number)
    if number is None:
        return ShownTerm(term, version, version.number if version and term.withdrawn_in else None)
    then = catalogue.flattened(version).get(type(item), item.iri) if version else None
    if version and item.kind == "profile":
        then = catalogue.document(version).get(type(item), item.iri)
    if then is None or then.borrowed:
        raise NotFoundError(f"There is no version {number} of {quoted(item.iri, 200)}.")
    return ShownTerm(replace(term, item=then), version, number)


def _as_document(request: PageRequest, shown: ShownTerm) -> Document:
    catalogue, item, version = request.catalogue, shown.term.item, shown.version
    if version and item.kind == "profile":
        document = downloads.with_only(catalogue.document(version), item.iri).copy()
    elif version and shown.pinned:
        document = embedded_terms.excerpt(catalogue.flattened(version), [item.iri])
    else:
        document = catalogue.excerpt([item.iri])
        if version and item.kind not in PROFILE_KINDS:
            _add_kept_statements(document, request, version)
    if shown.term.withdrawn_in:
        mark_withdrawn(document, item.iri)
    return document


def _add_kept_statements(document: Document, request: PageRequest, version: Version) -> None:
    """What the agency's file says beyond the model, such as a range."""
    source = request.catalogue.document(version)
    own = [each.iri for each in document if (held := source.get(type(each), each.iri)) and not held.borrowed]
    document.extra.merge(source.extra.describe(*own))


def _page(request: PageRequest, shown: ShownTerm, other_kinds: list[str]) -> Response:
    term, item = shown.term, shown.term.item
    label, definition = item.label.best(request.languages) or label_from_iri(item.iri), item.definition
    if isinstance(item, Usage) and shown.version:
        document = request.catalogue.flattened(shown.version)
        label = document.label(item, request.languages)
        registered = [each.item for each in request.catalogue.find(item.element or "")]
        accounts = (item, document.get(Element, item.element), *registered)
        definition = next((each.definition for each in accounts if each and each.definition), definition)
    context: dict[str, Any] = {
        "term": term,
        "item": item,
        "label": label,
        "definition": None if definition.best(request.languages) == label else definition,
        "version": shown.version,
        "pinned": shown.pinned,
        "versions": request.catalogue.versions(term.schema_id) if isinstance(item, Maintained) else [],
        "agency": mentions(request, [term.agency], "agency")[0],
        "wholes": [],
        "other_kinds": other_kinds,
        "translations": _translations(item),
        "downloads": downloads.term_links(request),
        "how_often": term_details.how_often,
    }
    return request.render(f"web/terms/{item.kind}.html", **context | term_details.details(request, shown))


def _translations(item: Item) -> list[tuple[str, Text, Text]]:
    def only(text: Text, language: str) -> Text:
        return Text(each for each in text if each.language == language)

    languages = {*item.label.languages, *item.definition.languages}
    rows = [(language_name(each), only(item.label, each), only(item.definition, each)) for each in languages]
    return sorted(rows, key=lambda row: row[0]) if len(languages - {""}) > 1 else []


def _unregistered(request: PageRequest, iri: str, *, is_for_page: bool) -> Response:
    """Profiles may use a term whose own schema is not here, and a schema's IRI leads to its address."""
    if version := request.catalogue.latest(iri):
        return request.redirect(
            request.url(version.latest_path, format=request.raw.query_params.get("format"))
        )
    uses = [
        use
        for kind in ("element", "scheme", "class", "set", "profile")
        for use in request.catalogue.usages(iri, request.languages, kind)
    ]
    if not (uses and is_for_page):
        raise NotFoundError(f"No term is registered here as {quoted(iri, 200)}.")
    return request.render(
        "web/terms/unregistered.html",
        iri=iri,
        label=label_from_iri(iri),
        uses=uses,
        how_often=term_details.how_often,
    )
