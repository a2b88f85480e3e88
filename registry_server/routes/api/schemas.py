"""Publishing schemas, changing their status or agency, and reading their versions."""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Response

from registry_server.catalogue.versions import Status
from registry_server.errors import NotFoundError
from registry_server.http.authentication import OpenStore
from registry_server.routes.api.accounts import NEEDS_TOKEN, AgencyIri, SignedIn
from registry_server.routes.api.models import (
    FILE_BODY,
    RDF_ANSWER,
    Languages,
    Naming,
    OpenCatalogue,
    Previewed,
    Published,
    Reference,
    SchemaVersion,
    Uploads,
)
from vocab.formats.schemas import LoadedSchema, write_schema
from vocab.rdf.syntaxes import Syntax
from vocab.wording import quoted

router = APIRouter(tags=["Schemas"])


def _sent_schema(
    principal: SignedIn,
    store: OpenStore,
    catalogue: OpenCatalogue,
    sources: Uploads,
    naming: Naming,
) -> LoadedSchema:
    from registry_server.catalogue.uploads import as_named, read_upload

    return as_named(catalogue, read_upload(store, sources), naming, principal)


SentSchema = Annotated[LoadedSchema, Depends(_sent_schema)]


@router.post(
    "/schemas",
    status_code=201,
    responses={200: {"model": Published, "description": "This content was the latest version already."}},
    openapi_extra=FILE_BODY | NEEDS_TOKEN,
)
def publish(
    principal: SignedIn, catalogue: OpenCatalogue, loaded: SentSchema, response: Response
) -> Published:
    """Publish a schema, in any format that SCART reads and in one file or several, as its next version."""
    publication = catalogue.publish(loaded.document, principal)
    response.status_code = 201 if publication.created else 200
    response.headers["Location"] = publication.version_url
    return Published(**asdict(publication), notes=loaded.notes)


@router.post("/preview", openapi_extra=FILE_BODY | NEEDS_TOKEN)
def preview(
    principal: SignedIn, catalogue: OpenCatalogue, loaded: SentSchema, languages: Languages
) -> Previewed:
    """What publishing this would do, and why it would be refused. Nothing is stored."""
    from registry_server.catalogue import previews

    found = previews.preview(catalogue, loaded.document, principal, languages)
    return Previewed.of(found, loaded.notes)


@router.put("/status", openapi_extra=NEEDS_TOKEN)
def set_status(
    principal: SignedIn,
    catalogue: OpenCatalogue,
    schema: Reference,
    status: Status,
    successor: Annotated[str, Query(description="The address of the schema to use instead.")] = "",
    reason: Annotated[str, Query(description="Why, for its pages to say.")] = "",
) -> SchemaVersion:
    """Deprecate, withdraw or reinstate a schema. The entries that follow it go on as before."""
    from registry_server.catalogue import lifecycle

    latest = lifecycle.set_status(catalogue, principal, schema, status, successor=successor, reason=reason)
    return SchemaVersion.of(latest, catalogue, [])


@router.post("/transfer", openapi_extra=NEEDS_TOKEN)
def transfer(
    principal: SignedIn, catalogue: OpenCatalogue, schema: Reference, agency: AgencyIri
) -> list[SchemaVersion]:
    """Move a schema, with its translations, to another agency. For members of both."""
    from registry_server.catalogue import lifecycle

    return [
        SchemaVersion.of(each, catalogue, []) for each in lifecycle.move(catalogue, principal, schema, agency)
    ]


@router.get("/schemas")
def schemas(
    catalogue: OpenCatalogue,
    languages: Languages,
    agency: Annotated[str | None, Query(description="An agency's IRI.")] = None,
    limit: Annotated[int, Query(ge=0, le=1000, description="At most 1,000.")] = 100,
    offset: Annotated[int, Query(ge=0, le=1_000_000_000, description="How many to pass over.")] = 0,
) -> list[SchemaVersion]:
    """The latest version of each schema, the most recently published first."""
    return [SchemaVersion.of(each, catalogue, languages) for each in catalogue.schemas(agency, limit, offset)]


@router.get("/versions")
def versions(catalogue: OpenCatalogue, schema: Reference, languages: Languages) -> list[SchemaVersion]:
    """All the versions of a schema, the newest first."""
    found = catalogue.versions(catalogue.require(schema).schema_id)
    return [SchemaVersion.of(each, catalogue, languages) for each in found]


@router.get("/document", response_class=Response, responses=RDF_ANSWER)
def document(
    catalogue: OpenCatalogue, iri: Annotated[str, Query(description="The document's IRI.")]
) -> Response:
    """The latest version of a schema document."""
    version = catalogue.latest(iri)
    if version is None:
        raise NotFoundError(f"No schema has been published here as {quoted(iri, 200)}.")
    return Response(write_schema(catalogue.document(version)), media_type=Syntax.TURTLE.media_type)
