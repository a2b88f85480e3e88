"""The pages that take a schema's files, preview them, and publish them or keep them as a draft."""

from __future__ import annotations

from io import BytesIO
from typing import Any

from fastapi import APIRouter, Response

from registry_server.catalogue import agencies, drafts, index, large_schemes, previews
from registry_server.catalogue.uploads import as_named, read_upload
from registry_server.errors import BadRequestError, NonconformingError, ServiceError
from registry_server.routes.web import downloads
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.uploads import size_limit, sources_in, status_of
from registry_server.store.editing import files
from vocab.errors import ScartError
from vocab.files import Source
from vocab.formats.exports import EXPORTS
from vocab.formats.large_schemes import MOST_COPIED
from vocab.model import Document, Profile
from vocab.registry import UploadMetadata

router = APIRouter()


@router.get("/publish")
def publish_form(request: CurrentPage) -> Response:
    request.require_sign_in()
    return _publish_page(request)


@router.post("/publish")
def publish(request: CurrentPage) -> Response:
    request.require_sign_in()
    catalogue, principal, action = request.catalogue, request.principal, request.field("action")
    store, naming = request.store, _naming(request)
    notes: list[str] = []
    kept: list[tuple[str, str]] = []
    try:
        sources, kept = _sent_files(request)
        with large_schemes.read_if_large(store, sources, naming, principal) as large:
            read = large.loaded if large else read_upload(store, sources)
            kept = kept or [
                (each.name, files.receive(store, BytesIO(each.data), None).blob) for each in sources
            ]
            loaded = read if large else as_named(catalogue, read, naming, principal)
            document, notes = loaded.document, loaded.notes
            if action == "preview":
                previewed = _previewed(request, document)
                return _publish_page(request, kept=kept, notes=notes, is_large=bool(large), **previewed)
            if action == "draft":
                if large:
                    raise BadRequestError(f"A scheme of over {MOST_COPIED:,} concepts cannot be a draft.")
                draft = drafts.save(catalogue, document, principal)
                return request.redirect(request.url(draft.path), "The draft is saved.")
            publication = (
                large_schemes.publish(store, large, principal)
                if large
                else catalogue.publish(document, principal)
            )
    except NonconformingError as error:
        return _publish_page(
            request, status=error.status, problems=error.report.findings, kept=kept, notes=notes
        )
    except ScartError as error:
        return _publish_page(request, status=status_of(error), problem=str(error), kept=kept, notes=notes)
    return _publish_page(
        request, publication=publication, title=document.title(request.languages), notes=notes
    )


@router.get("/drafts/{id}")
def show_draft(request: CurrentPage, id: int, format: str = "") -> Response:
    request.require_sign_in()
    draft, document = drafts.read(request.catalogue, id, request.principal)
    if format:
        response = downloads.export(document, format, f"draft-{id}")
        response.headers["Cache-Control"] = "private, no-store"
        return response
    links = [
        (each.title, request.url(draft.path, format=key))
        for key, each in EXPORTS.items()
        if document.own(Profile) or not each.needs_profile
    ]
    latest = request.catalogue.latest(draft.iri)
    return request.render(
        "web/draft.html", draft=draft, latest=latest, downloads=links, **_previewed(request, document)
    )


@router.post("/drafts/{id}")
def settle_draft(request: CurrentPage, id: int) -> Response:
    request.require_sign_in()
    try:
        if request.field("action") == "discard":
            with request.catalogue.write(request.principal) as tx:
                drafts.discard(tx, id)
            return request.redirect(request.url("/publish"), "The draft is discarded.")
        publication = drafts.publish(request.catalogue, id, request.principal, request.field("digest"))
    except ServiceError as error:
        return request.redirect(request.here, str(error), "error")
    page = request.url(request.store.addresses.relative(publication.url))
    return request.redirect(page, f"The draft is published as version {publication.version}.")


def _sent_files(request: PageRequest) -> tuple[list[Source], list[tuple[str, str]]]:
    """Those that were chosen just now; or else those of the preview, and the name and blob of each."""
    if sources := sources_in(request, "file"):
        return sources, []
    names, blobs = (map(str, request.form.getlist(field)) for field in ("kept_name", "kept_blob"))
    kept, room = list(zip(names, blobs, strict=False)), request.store.settings.max_body_bytes
    for name, blob in kept:
        sources.append(Source(name, files.unattached(request.store, blob)))
        if (room := room - len(sources[-1].data)) < 0:
            raise BadRequestError(f"The files are larger than the limit of {size_limit(request)}.")
    return sources, kept


def _naming(request: PageRequest) -> UploadMetadata:
    return UploadMetadata(
        title=request.field("title"),
        description=request.field("description"),
        agency=request.field("homepage") or request.field("agency"),
        agency_name=request.field("agency_name"),
        version_of=request.raw.query_params.get("version_of", ""),
    )


def _previewed(request: PageRequest, document: Document) -> dict[str, Any]:
    preview = previews.preview(request.catalogue, document, request.principal, request.languages)
    return {"preview": preview, "document": index.indexable(document)}


def _publish_page(request: PageRequest, **context: Any) -> Response:
    with request.catalogue.read(request.principal) as tx:
        own, waiting = agencies.open_to(tx), drafts.listed(tx)
    reference = request.raw.query_params.get("version_of")
    earlier = request.catalogue.require(reference) if reference else None
    blank: dict[str, Any] = {
        "publication": None,
        "preview": None,
        "is_large": False,
        "problems": [],
        "problem": "",
        "notes": [],
        "kept": [],
    }
    return request.render(
        "web/publish.html",
        agencies=own,
        drafts=waiting,
        earlier=earlier,
        limit=size_limit(request),
        **blank | context,
    )
