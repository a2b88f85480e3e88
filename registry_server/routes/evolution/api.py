"""Comparison, impact and moves, under `/api/`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from registry_server.http.authentication import OpenStore
from registry_server.routes.api.accounts import NEEDS_TOKEN, SignedIn
from registry_server.routes.api.models import FILE_BODY, Languages, OpenCatalogue, Reference, Refusal, Upload
from registry_server.services.evolution import entry_impact, move_entries, version_comparison

router = APIRouter(
    prefix="/api",
    tags=["Change"],
    responses={"4XX": {"model": Refusal, "description": "The request was refused, and nothing was changed."}},
)

Earlier = Annotated[str, Query(description="A URL here or an IRI. By default, the version before `new`.")]
Context = Annotated[str, Query(description="The id or name of a context.")]


class Move(BaseModel):
    context: str = Field(description="The id or name of a context that you administer.")
    new: str = Field(description="The version to move to: a URL here, or an IRI for the latest.")
    old: str = Field("", description="The version to move from. By default, every other one of that schema.")


@router.get("/compare")
def compare(
    store: OpenStore, catalogue: OpenCatalogue, new: Reference, languages: Languages, old: Earlier = ""
) -> dict[str, Any]:
    """What changed between two published versions or schemas, as `scart diff --json` gives it."""
    earlier, later = version_comparison.two_versions(catalogue, old, new)
    comparison = version_comparison.compare_with(store, earlier, catalogue.document(later), languages)
    return {"old": catalogue.url(earlier.path), "new": catalogue.url(later.path)} | comparison.as_json()


@router.get("/profiles-using")
def profiles_using(
    store: OpenStore,
    iri: Annotated[str, Query(description="The IRI of an element, class or scheme.")],
    languages: Languages,
) -> dict[str, Any]:
    """The published profiles that a change to a term would affect."""
    return {"profiles": [asdict(each) for each in version_comparison.profiles_using(store, iri, languages)]}


@router.get("/impact", openapi_extra=NEEDS_TOKEN)
def impact(
    principal: SignedIn,
    store: OpenStore,
    catalogue: OpenCatalogue,
    new: Reference,
    old: Earlier = "",
    context: Context = "",
) -> dict[str, Any]:
    """Which of the entries that follow `old`, and that you may read, would break under `new`."""
    earlier, later = version_comparison.two_versions(catalogue, old, new)
    return entry_impact.impact_on_entries(
        store, principal, [earlier], catalogue.document(later), context
    ).as_json()


@router.post("/impact", openapi_extra=FILE_BODY | NEEDS_TOKEN)
def impact_of_draft(
    principal: SignedIn,
    store: OpenStore,
    source: Upload,
    following: Annotated[str, Query(description="A published schema. By default, the file's own.")] = "",
) -> dict[str, Any]:
    """The same for a version that is not published, and the entries that follow any published one."""
    from registry_server.catalogue.uploads import read_upload

    document = read_upload(store, [source]).document
    return entry_impact.impact_of_draft(store, principal, document, following or document.iri).as_json()


@router.get("/moves", openapi_extra=NEEDS_TOKEN)
def standing(
    principal: SignedIn, store: OpenStore, catalogue: OpenCatalogue, context: Context
) -> dict[str, Any]:
    """Which versions a context's entries follow, and how far the last move has come."""
    found = move_entries.standing_of(store, principal, context)
    followed = [
        {
            "version_url": catalogue.url(each.version.path),
            "version": each.version.number,
            "latest": each.version.latest,
            "entries": each.entries,
            "with_errors": each.with_errors,
            "is_rule": each.is_rule,
        }
        for each in found.followed
    ]
    job = found.job and {
        "id": found.job.id,
        "state": found.job.state,
        "done": found.job.progress.get("done", 0),
        "total": found.job.progress.get("total"),
        "error": found.job.error,
    }
    return {"followed": followed, "job": job}


@router.post("/moves", status_code=202, openapi_extra=NEEDS_TOKEN)
def move(principal: SignedIn, store: OpenStore, catalogue: OpenCatalogue, asked: Move) -> dict[str, int]:
    """Move a context's entries and rules to another version. They are checked again in the background."""
    source = catalogue.require(asked.old) if asked.old else None
    return {"job": move_entries.move(store, principal, asked.context, catalogue.require(asked.new), source)}
