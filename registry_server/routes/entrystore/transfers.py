"""Files on their way up and down, never whole in memory."""

from __future__ import annotations

import base64
import re
from email.message import Message
from tempfile import SpooledTemporaryFile
from typing import IO
from urllib.parse import quote

from fastapi import Response
from fastapi.responses import StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile

from registry_server.errors import BadRequestError, TooLargeError, UnavailableError
from registry_server.routes.entrystore.request import INERT, StoreRequest, json_answer, version_of
from registry_server.store.editing import files
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction
from vocab.limits import MEBIBYTE

#: Browsers show these without running anything. All others are sent as attachments.
_SHOWN = re.compile(
    r"(text/plain|image/(png|jpeg|gif|webp|avif)|(audio|video)/(mp4|mpeg|ogg|webm|wav))(;[^,]*)?\Z"
)
_RANGE = re.compile(r"bytes=([0-9]{0,18})-([0-9]{0,18})\Z")


def see_other(uri: str) -> Response:
    return Response(None, 303, {"location": quote(uri, safe="%/:?#[]@!$&'()*+,;="), "vary": "Accept"})


async def whole_body(request: StoreRequest) -> bytes:
    limit = request.store.settings.max_body_bytes
    body = bytearray()
    too_large = TooLargeError(f"The request is larger than the limit of {limit / MEBIBYTE:g} MiB.")
    if int(request.header("content-length") or 0) > limit:
        raise too_large
    async for chunk in request.raw.stream():
        body += chunk
        if len(body) > limit:
            raise too_large
    return bytes(body)


async def upload(request: StoreRequest, entry: Entry) -> Response:
    files.check_takes_file(entry)
    media_type = request.header("content-type")
    try:
        if media_type.lower().startswith("multipart/form-data"):
            async with request.raw.form(max_files=4, max_fields=20) as form:
                part = next((value for _, value in form.multi_items() if isinstance(value, UploadFile)), None)
                if part is None:
                    raise BadRequestError("The form has no file in it.")
                return await run_in_threadpool(
                    _store, request, entry, part.file, part.content_type, part.filename
                )
        files.check_size(request.store, int(request.header("content-length") or 0))
        with SpooledTemporaryFile(MEBIBYTE) as file:
            async for chunk in request.raw.stream():
                files.check_size(request.store, file.tell() + len(chunk))
                file.write(chunk)
            return await run_in_threadpool(_store, request, entry, file, media_type, _filename(request))
    except OSError as error:
        raise UnavailableError("The file could not be received. The server's disk may be full.") from error


def download(request: StoreRequest, tx: Transaction, entry: Entry) -> Response:
    size, status = entry.size or 0, 200
    start, stop = _range(request, entry) or (0, size)
    chunks = files.stream(tx, entry, start, stop)
    if size and start >= stop:
        return Response(None, 416, INERT | version_of(entry) | {"content-range": f"bytes */{size}"})
    media_type = entry.media_type or "application/octet-stream"
    shown = _SHOWN.match(media_type.lower()) and "download" not in request.query
    name = f"; filename*=UTF-8''{quote(entry.filename, safe='')}" if entry.filename else ""
    headers = INERT | version_of(entry)
    headers |= {
        "content-type": media_type,
        "content-length": str(stop - start),
        "content-disposition": ("inline" if shown else "attachment") + name,
        "accept-ranges": "bytes",
        "digest": "sha-256=" + base64.b64encode(bytes.fromhex(entry.digest or "")).decode(),
    }
    if shown:
        headers["content-security-policy"] += "; img-src 'self'; media-src 'self'; style-src 'unsafe-inline'"
    if (start, stop) != (0, size):
        status, headers["content-range"] = 206, f"bytes {start}-{stop - 1}/{size}"
    return StreamingResponse(() if request.raw.method == "HEAD" else chunks, status, headers)


def _store(
    request: StoreRequest, entry: Entry, file: IO[bytes], media_type: str | None, filename: str | None
) -> Response:
    condition = request.condition(entry, exists=bool(entry.blob))
    received = files.receive(request.store, file, request.query.get("mimeType") or media_type, filename)
    stored = request.write(lambda tx: files.attach(tx, entry, received, condition=condition))
    uploaded = {"success": "The file was uploaded", "format": stored.media_type}
    return json_answer(uploaded, None, 201, **version_of(stored))


def _filename(request: StoreRequest) -> str | None:
    message = Message()
    message["content-disposition"] = request.header("content-disposition")
    return message.get_filename()


def _range(request: StoreRequest, entry: Entry) -> tuple[int, int] | None:
    """One range of bytes. Several at once are answered with the whole file, as HTTP allows."""
    found, size = _RANGE.match(request.header("range")), entry.size or 0
    if (
        not found
        or not any(found.groups())
        or request.header("if-range") not in ("", *version_of(entry).values())
    ):
        return None
    if not found[1]:
        return max(size - int(found[2]), 0), size
    return min(int(found[1]), size), min(int(found[2]) + 1, size) if found[2] else size
