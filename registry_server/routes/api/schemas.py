"""Publishing schemas, and reading their versions."""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Query, Response

from registry_server.errors import NotFoundError
from registry_server.http.authentication import OpenStore
from registry_server.routes.api.accounts import NEEDS_TOKEN, SignedIn
from registry_server.routes.api.models import (
    FILE_BODY,
    RDF_ANSWER,
    Languages,
    OpenCatalogue,
    Published,
    Reference,
    SchemaVersion,
    Upload,
)
from vocab.formats.schemas import write_schema
from vocab.rdf.syntaxes import Syntax
from vocab.wording import quoted

router = APIRouter(tags=["Schemas"])


@router.post(
    "/schemas",
    status_code=201,
    responses={200: {"model": Published, "description": "This content was the latest version already."}},
    openapi_extra=FILE_BODY | NEEDS_TOKEN,
)
def publish(
    principal: SignedIn,
    store: OpenStore,
    catalogue: OpenCatalogue,
    source: Upload,
    response: Response,
    title: Annotated[str, Query(description="In place of the file's.")] = "",
    description: Annotated[str, Query(description="In place of the file's.")] = "",
    agency: Annotated[str, Query(description="An agency's IRI, in place of the file's.")] = "",
    agency_name: Annotated[str, Query(description="Founds that agency, if it is not registered.")] = "",
    version_of: Annotated[str, Query(description="The address of the schema that it continues.")] = "",
) -> Published:
    """Publish a schema, in any format that SCART reads, as its next version."""
    from registry_server.catalogue.uploads import UploadMetadata, read_upload

    naming = UploadMetadata(
        title=title, description=description, agency=agency, agency_name=agency_name, version_of=version_of
    )
    loaded = read_upload(catalogue, source, store.settings.limits, naming, principal)
    publication = catalogue.publish(loaded.document, principal)
    response.status_code = 201 if publication.created else 200
    response.headers["Location"] = publication.version_url
    return Published(**asdict(publication), notes=loaded.notes)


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
