"""Schemas and terms as files, for people who download them and for programs that ask for RDF."""

from __future__ import annotations

from fastapi import Response

from registry_server.catalogue import Version
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.routes.web.page_request import PageRequest
from vocab.formats.exports import EXPORTS
from vocab.formats.prof import describe_profile
from vocab.formats.schemas import write_schema
from vocab.model import Document, Profile, embedded_terms
from vocab.rdf.graph import Graph
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import write_rdf
from vocab.wording import listing, quoted

# What users wrote is never run as this site, whatever a browser makes of the file.
_HEADERS = {
    "Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
    "Access-Control-Allow-Origin": "*",
    "Vary": "Accept",
}


def as_rdf(document: Document, syntax: Syntax) -> Response:
    return Response(write_schema(document, syntax), headers=_HEADERS, media_type=syntax.media_type)


def as_file(data: bytes, name: str, media_type: str) -> Response:
    """`name` must be ASCII, without quotation marks."""
    headers = _HEADERS | {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(data, headers=headers, media_type=media_type)


def with_only(document: Document, profile: str | None) -> Document:
    """The document, less its other profiles if one is named."""
    own = [each.iri for each in document.own(Profile)]
    if profile is None or own == [profile]:
        return document
    if profile not in own:
        raise NotFoundError(f"This version has no profile {quoted(profile, 200)}.")
    return embedded_terms.excerpt(document, [profile])


def export(document: Document, format: str, name: str, profile: str | None = None) -> Response:
    chosen = EXPORTS.get(format)
    if chosen is None:
        raise BadRequestError(f"There is no format {quoted(format)}. There are {listing(EXPORTS, most=20)}.")
    return as_file(chosen.write(document, [], profile), name + chosen.suffix, chosen.media_type)


def export_version(request: PageRequest, version: Version, format: str, profile: str | None) -> Response:
    document = with_only(request.catalogue.document(version), profile)
    name = f"{version.slug}-{version.number}"
    if format != "prof" or not document.own(Profile):
        return export(document, format, name, profile)
    # Here, unlike in a file, the description can give the address of each resource.
    graph = Graph()
    for each in document.own(Profile):
        named = each.iri if len(request.catalogue.document(version).own(Profile)) > 1 else None

        def address_of(key: str, named: str | None = named) -> str:
            return request.absolute(request.url(version.path, format=key, profile=named))

        graph.merge(describe_profile(document, each, EXPORTS, address_of))
    return as_file(write_rdf(graph), name + EXPORTS[format].suffix, EXPORTS[format].media_type)


def version_links(
    request: PageRequest, version: Version, profile: str | None = None
) -> list[tuple[str, str]]:
    """The title and address of every format that this version can be had in."""
    profiles = request.catalogue.document(version).own(Profile)
    named = profile if len(profiles) > 1 else None
    return [
        (each.title, request.url(version.path, format=key, profile=named))
        for key, each in EXPORTS.items()
        if profiles or not each.needs_profile
    ]


def term_links(request: PageRequest) -> list[tuple[str, str]]:
    return [
        (each.title, request.here_with(format=key, page=None, show=None))
        for key, each in EXPORTS.items()
        if each.is_native
    ]
