"""The JSON that the API takes and gives, where `vocab.registry` has no class for it."""

from __future__ import annotations

from typing import Annotated, Any

from fastapi import Depends, Query, Request
from pydantic import BaseModel, Field
from starlette.datastructures import UploadFile

from registry_server.catalogue import Catalogue, DetailedUse, Version
from registry_server.errors import BadRequestError
from registry_server.http.authentication import store_of
from vocab.files import Source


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


class SchemaVersion(BaseModel):
    iri: str = Field(description="The schema document's IRI.")
    title: str
    agency: str
    version: int
    edition: str = Field(description="What its agency calls this version.")
    published: str
    url: str
    version_url: str
    entry: str = Field(description="The entry under /store/ that holds it.")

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
            entry=catalogue.url(version.entry_path),
        )


async def _catalogue(request: Request) -> Catalogue:
    return Catalogue.of(store_of(request))


async def _upload(
    request: Request, name: Annotated[str, Query(description="The file's name.")] = ""
) -> Source:
    """The body itself, or the one file of a multipart form."""
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type != "multipart/form-data":
        return Source(name or "upload", await request.body(), media_type=media_type or None)
    async with request.form() as form:
        files = [value for _, value in form.multi_items() if isinstance(value, UploadFile)]
        if len(files) != 1:
            raise BadRequestError("Send one file, or an archive of several.")
        return Source(name or files[0].filename or "upload", await files[0].read())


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
