"""The JSON that the API takes and gives, where `vocab.registry` has no class for it."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Annotated, Any

from fastapi import Depends, Query, Request
from pydantic import BaseModel, Field
from starlette.datastructures import UploadFile

from registry_server.catalogue import Catalogue, DetailedUse, Version
from registry_server.catalogue.versions import Status
from registry_server.errors import BadRequestError
from registry_server.http.authentication import store_of
from vocab.files import Source
from vocab.registry import Preview, UploadMetadata


class Refusal(BaseModel):
    error: str = Field(description="What went wrong, in words fit to show.")
    findings: list[dict[str, Any]] = Field([], description="A refused schema's problems.")


class Usages(BaseModel):
    element: str
    total: int
    usages: list[DetailedUse]


class Published(BaseModel):
    url: str = Field(description="Always gives the latest version.")
    version_url: str = Field(description="Always gives this version.")
    version: int
    created: bool = Field(description="False if this content was the latest version already.")
    notes: list[str] = Field(description="What had to be derived or left out in reading the file.")


@dataclass(frozen=True, slots=True, kw_only=True)
class Previewed(Preview):
    notes: list[str]

    @classmethod
    def of(cls, preview: Preview, notes: list[str]) -> Previewed:
        return cls(**{each.name: getattr(preview, each.name) for each in fields(preview)}, notes=notes)


class SchemaVersion(BaseModel):
    iri: str = Field(description="The schema document's IRI.")
    title: str
    agency: str
    version: int
    edition: str = Field(description="What its agency calls this version.")
    published: str
    url: str
    version_url: str
    entry: str = Field(description="The entry under /store/ that holds it. Empty for a starter profile.")
    status: Status = Field(description="Of the schema as a whole.")
    successor: str | None = Field(description="The URL of the schema to use instead.")
    reason: str = Field(description="Why it is deprecated or withdrawn.")

    @classmethod
    def of(cls, version: Version, catalogue: Catalogue, languages: list[str]) -> SchemaVersion:
        return cls(
            iri=version.document_iri,
            title=version.title.best(languages),
            agency=version.agency,
            version=version.number,
            edition=version.edition,
            published=version.published.isoformat(timespec="seconds"),
            url=catalogue.url(version.latest_path),
            version_url=catalogue.url(version.path),
            entry=version.entry_path and catalogue.url(version.entry_path),
            status=version.status,
            successor=catalogue.url(version.successor) if version.successor else None,
            reason=version.reason,
        )


async def _catalogue(request: Request) -> Catalogue:
    return Catalogue.of(store_of(request))


async def _uploads(
    request: Request, name: Annotated[str, Query(description="The file's name.")] = ""
) -> list[Source]:
    """The body itself, or the files of a multipart form."""
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type != "multipart/form-data":
        return [Source(name or "upload", await request.body(), media_type=media_type or None)]
    async with request.form() as form:
        files = [value for _, value in form.multi_items() if isinstance(value, UploadFile)]
        name = "" if files[1:] else name
        return [Source(name or each.filename or "upload", await each.read()) for each in files]


Uploads = Annotated[list[Source], Depends(_uploads)]


async def _upload(sources: Uploads) -> Source:
    if len(sources) != 1:
        raise BadRequestError("Send one file, or an archive of several.")
    return sources[0]


async def _naming(
    title: Annotated[str, Query(description="In place of the file's.")] = "",
    description: Annotated[str, Query(description="In place of the file's.")] = "",
    agency: Annotated[str, Query(description="An agency's IRI, in place of the file's.")] = "",
    agency_name: Annotated[str, Query(description="Founds that agency, if it is not registered.")] = "",
    version_of: Annotated[str, Query(description="The address of the schema that it continues.")] = "",
) -> UploadMetadata:
    return UploadMetadata(
        title=title, description=description, agency=agency, agency_name=agency_name, version_of=version_of
    )


Naming = Annotated[UploadMetadata, Depends(_naming)]
OpenCatalogue = Annotated[Catalogue, Depends(_catalogue)]
Upload = Annotated[Source, Depends(_upload)]
Languages = Annotated[
    list[str], Query(alias="lang", default_factory=list, description="The languages to show, best first.")
]
Reference = Annotated[str, Query(description="Its URL here, of the latest version or of one; or its IRI.")]

#: For `openapi_extra`, on a route that takes an `Upload`.
FILE_BODY = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}
RDF_ANSWER: dict[int | str, dict[str, Any]] = {200: {"content": {"text/turtle": {}}}}
