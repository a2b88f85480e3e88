"""API routes that check records against a published profile, and describe its entry form."""

from __future__ import annotations

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from registry_server.catalogue.crosswalks import ProfileCrosswalks
from registry_server.catalogue.named_lists import NamedLists
from registry_server.catalogue.profiles import published
from registry_server.errors import NotFoundError
from registry_server.http.authentication import OpenStore
from registry_server.routes.api.models import FILE_BODY, Languages, OpenCatalogue, Reference, Upload
from registry_server.store.conformance.uploaded_files import check_file
from vocab.forms.choices import ChoiceIndex
from vocab.forms.description import describe_form
from vocab.records.options import ReadOptions
from vocab.reports import ReportFormat, write_report
from vocab.wording import quoted

router = APIRouter(tags=["Records"])

_MEDIA_TYPES = {
    ReportFormat.JSON: "application/json",
    ReportFormat.TEXT: "text/plain",
    ReportFormat.CSV: "text/csv",
    ReportFormat.HTML: "text/html",
    ReportFormat.SHACL: "text/turtle",
    ReportFormat.XLSX: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@router.post(
    "/validate",
    response_class=Response,
    responses={200: {"content": {media_type: {} for media_type in _MEDIA_TYPES.values()}}},
    openapi_extra=FILE_BODY,
)
def validate(
    store: OpenStore,
    catalogue: OpenCatalogue,
    profile: Reference,
    source: Upload,
    format: ReportFormat = ReportFormat.JSON,
    crosswalk: Annotated[str, Query(description="The name of one that is published for the profile.")] = "",
) -> Response:
    """Check a file of records, as `scart validate` does. The status is 200 whatever the verdict."""
    found = published(catalogue, profile)
    chosen = ProfileCrosswalks(catalogue, profile).named(crosswalk) if crosswalk else None
    report = check_file(store, found.address, source, ReadOptions(crosswalk=chosen))
    body = write_report(report, format, catalogue.flattened(found.version))
    headers = {"Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'"}
    return Response(body, headers=headers, media_type=_MEDIA_TYPES[format])


@router.get("/forms")
def form(
    store: OpenStore, catalogue: OpenCatalogue, profile: Reference, languages: Languages
) -> dict[str, Any]:
    """The description from which a profile's entry form is drawn."""
    found = published(catalogue, profile)
    return describe_form(
        store.shared(NamedLists).document(found.version), found.profiles[0], languages
    ).as_json()


@router.get("/forms/choices")
def choices(
    store: OpenStore,
    catalogue: OpenCatalogue,
    profile: Reference,
    usage: Annotated[str, Query(description="The IRI of the field's usage.")],
    languages: Languages,
    q: Annotated[str, Query(max_length=500, description="What has been typed so far.")] = "",
) -> list[dict[str, Any]]:
    """The values of a field's encoding schemes that fit what has been typed."""
    found = published(catalogue, profile)
    document = store.shared(NamedLists).document(found.version)
    shapes = describe_form(document, found.profiles[0], languages).shapes
    field = next((field for shape in shapes for field in shape.fields if field.usage == usage), None)
    if field is None:
        raise NotFoundError(f"This profile's form has no field for {quoted(usage, 200)}.")
    index = ChoiceIndex(document, field.schemes, catalogue.lookup)
    return [choice.as_json() for choice in index.search(q, field, languages)]
