"""API routes for the crosswalks of a published profile."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Query

from registry_server.catalogue.crosswalks import ProfileCrosswalks, PublishedCrosswalk
from registry_server.routes.api.accounts import NEEDS_TOKEN, SignedIn
from registry_server.routes.api.models import FILE_BODY, OpenCatalogue, Reference, Upload

router = APIRouter(tags=["Crosswalks"])


@router.get("/crosswalks")
def crosswalks(catalogue: OpenCatalogue, profile: Reference) -> list[PublishedCrosswalk]:
    """The crosswalks that are published for a profile."""
    return ProfileCrosswalks(catalogue, profile).all()


@router.post("/crosswalks", status_code=201, openapi_extra=FILE_BODY | NEEDS_TOKEN)
def publish_crosswalk(
    principal: SignedIn, catalogue: OpenCatalogue, profile: Reference, source: Upload
) -> PublishedCrosswalk:
    """Publish a crosswalk for a profile of your agency, in place of any that has the same file name."""
    return ProfileCrosswalks(catalogue, profile).publish(source, principal)


@router.delete("/crosswalks", status_code=204, openapi_extra=NEEDS_TOKEN)
def withdraw_crosswalk(
    principal: SignedIn,
    catalogue: OpenCatalogue,
    profile: Reference,
    name: Annotated[str, Query(description="The crosswalk's name.")],
) -> None:
    """Withdraw a crosswalk."""
    ProfileCrosswalks(catalogue, profile).withdraw(name, principal)
