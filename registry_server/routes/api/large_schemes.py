"""Publishing a scheme that is too large to hold in memory, and looking its values up."""

from __future__ import annotations

from collections.abc import AsyncIterator, Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Query, Request, Response

from registry_server.catalogue import large_schemes, previews
from registry_server.catalogue.large_schemes import LargeScheme
from registry_server.errors import NotFoundError, UnavailableError
from registry_server.http.authentication import OpenStore
from registry_server.routes.api.accounts import NEEDS_TOKEN, SignedIn
from registry_server.routes.api.models import (
    FILE_BODY,
    Languages,
    Naming,
    OpenCatalogue,
    Previewed,
    Published,
)
from vocab.model import Value
from vocab.schemes.lookup import MOST_NAMES, value_as_json
from vocab.wording import quoted

router = APIRouter(tags=["Large schemes"])

FileName = Annotated[str, Query(max_length=200, description="The file's name, such as subjects.nt.gz.")]
SchemeIri = Annotated[str, Query(description="The scheme's IRI.")]


async def _received(_: SignedIn, request: Request, name: FileName) -> AsyncIterator[Path]:
    with large_schemes.place_for(name) as path:
        try:
            with path.open("wb") as file:
                async for chunk in request.stream():
                    file.write(chunk)
        except OSError as error:
            raise UnavailableError(
                "The file could not be received. The server's disk may be full."
            ) from error
        yield path


def _sent_scheme(
    principal: SignedIn,
    store: OpenStore,
    name: FileName,
    naming: Naming,
    file: Annotated[Path, Depends(_received)],
) -> Iterator[LargeScheme]:
    with large_schemes.read(store, file, name, naming, principal) as large:
        yield large


SentScheme = Annotated[LargeScheme, Depends(_sent_scheme)]


@router.post("/large-schemes", status_code=201, openapi_extra=FILE_BODY | NEEDS_TOKEN)
def publish(principal: SignedIn, store: OpenStore, large: SentScheme, response: Response) -> Published:
    """Publish a SKOS file of any size. Its values are indexed, and profiles refer to them there."""
    publication = large_schemes.publish(store, large, principal)
    response.status_code = 201 if publication.created else 200
    response.headers["Location"] = publication.version_url
    return Published(**asdict(publication), notes=large.loaded.notes)


@router.post("/large-schemes/preview", openapi_extra=FILE_BODY | NEEDS_TOKEN)
def preview(
    principal: SignedIn, catalogue: OpenCatalogue, large: SentScheme, languages: Languages
) -> Previewed:
    """What publishing this would do. Nothing is stored."""
    found = previews.preview(catalogue, large.loaded.document, principal, languages)
    return Previewed.of(found, large.loaded.notes)


@router.get("/values")
def values_matching(
    catalogue: OpenCatalogue,
    scheme: SchemeIri,
    q: Annotated[str, Query(description="What has been typed so far.")] = "",
    limit: Annotated[int, Query(ge=1, le=1000)] = 20,
) -> list[dict[str, Any]]:
    """A scheme's values for type-ahead: a whole name first, then the labels that begin so, then the rest."""
    return _answer(scheme, catalogue.lookup.values_matching(scheme, q, limit))


@router.post("/values")
def values_named(
    catalogue: OpenCatalogue,
    scheme: Annotated[str, Body()],
    names: Annotated[list[str], Body(max_length=MOST_NAMES)],
) -> list[dict[str, Any]]:
    """A scheme's values that have one of these names as their IRI, code, label or synonym."""
    return _answer(scheme, catalogue.lookup.values_named(scheme, names))


def _answer(scheme: str, found: list[Value] | None) -> list[dict[str, Any]]:
    if found is None:
        raise NotFoundError(f"No values of {quoted(scheme, 200)} are indexed here.")
    return list(map(value_as_json, found))
