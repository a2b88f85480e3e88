"""Drafts, which only the members of their agency can see."""

from __future__ import annotations

from dataclasses import asdict

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from registry_server.catalogue import Catalogue, drafts
from registry_server.routes.api.accounts import NEEDS_TOKEN, SignedIn
from registry_server.routes.api.models import FILE_BODY, RDF_ANSWER, Languages, OpenCatalogue, Published
from registry_server.routes.api.schemas import SentSchema
from registry_server.store.transaction import as_iso
from vocab.formats.schemas import write_schema
from vocab.rdf.syntaxes import Syntax

router = APIRouter(prefix="/drafts", tags=["Drafts"])


class Draft(BaseModel):
    id: int
    url: str = Field(description="Its page.")
    iri: str = Field(description="The schema document's IRI.")
    title: str
    agency: str
    author: str
    saved: str

    @classmethod
    def of(cls, draft: drafts.Draft, catalogue: Catalogue, languages: list[str]) -> Draft:
        shown = {
            "url": catalogue.url(draft.path),
            "title": draft.title.best(languages),
            "saved": as_iso(draft.saved),
        }
        return cls(id=draft.id, iri=draft.iri, agency=draft.agency, author=draft.author, **shown)


@router.post("", status_code=201, openapi_extra=FILE_BODY | NEEDS_TOKEN)
def save_draft(principal: SignedIn, catalogue: OpenCatalogue, loaded: SentSchema) -> Draft:
    """Keep a schema for its agency's members, in place of their earlier draft of it."""
    return Draft.of(drafts.save(catalogue, loaded.document, principal), catalogue, [])


@router.get("", openapi_extra=NEEDS_TOKEN)
def list_drafts(principal: SignedIn, catalogue: OpenCatalogue, languages: Languages) -> list[Draft]:
    """The drafts of your agencies, the latest first."""
    with catalogue.read(principal) as tx:
        return [Draft.of(each, catalogue, languages) for each in drafts.listed(tx)]


@router.get("/{id}", response_class=Response, responses=RDF_ANSWER, openapi_extra=NEEDS_TOKEN)
def read_draft(principal: SignedIn, catalogue: OpenCatalogue, id: int) -> Response:
    """A draft, as a schema document."""
    _, document = drafts.read(catalogue, id, principal)
    return Response(write_schema(document), media_type=Syntax.TURTLE.media_type)


@router.post("/{id}/publish", openapi_extra=NEEDS_TOKEN)
def publish_draft(principal: SignedIn, catalogue: OpenCatalogue, id: int) -> Published:
    """Publish a draft as its schema's next version."""
    return Published(**asdict(drafts.publish(catalogue, id, principal)), notes=[])


@router.delete("/{id}", status_code=204, openapi_extra=NEEDS_TOKEN)
def discard_draft(principal: SignedIn, catalogue: OpenCatalogue, id: int) -> None:
    """Discard a draft."""
    with catalogue.write(principal) as tx:
        drafts.discard(tx, id)
