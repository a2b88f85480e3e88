"""Uploaded files. They are kept in the database in chunks, so that every server has them."""

from __future__ import annotations

import hashlib
import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from sqlalchemy import delete, exists, insert, select, update

from registry_server.database.tables.store import blob_chunks, blobs, entries, trash
from registry_server.errors import NotApplicableError, NotFoundError, TooLargeError
from registry_server.store.access import Right
from registry_server.store.editing import names, writing
from registry_server.store.entries.model import Entry, GraphType, Precondition, ResourceType
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.search import indexing, text_extraction
from registry_server.store.transaction import Store, Transaction
from vocab.limits import MEBIBYTE

CHUNK = MEBIBYTE
#: How long the bytes of a replaced or abandoned file stay, so that a download under way can finish.
_GRACE_MILLISECONDS = 3600 * 1000


@dataclass(frozen=True, slots=True)
class Upload:
    """Bytes that are in the database, and belong to no entry yet."""

    blob: str
    size: int
    digest: str
    media_type: str
    filename: str | None
    text: str


def receive(store: Store, file: IO[bytes], media_type: str | None, filename: str | None = None) -> Upload:
    """Store a seekable file, a chunk to a transaction. Check the right first, and `attach` it afterwards."""
    media_type = names.checked_media_type(media_type) or "application/octet-stream"
    size = file.seek(0, 2)
    check_size(store, size)
    file.seek(0)
    blob, digest = secrets.token_hex(16), hashlib.sha256()
    with store.write() as tx:
        tx.connection.execute(insert(blobs).values(id=blob, touched=tx.now))
    for number, data in enumerate(iter(lambda: file.read(CHUNK), b"")):
        digest.update(data)
        with store.write() as tx:
            tx.connection.execute(insert(blob_chunks).values(blob=blob, number=number, data=data))
            _touch(tx, blob)
    file.seek(0)
    text = text_extraction.text_of(store, file, size, media_type)
    return Upload(blob, size, digest.hexdigest(), media_type, names.checked_filename(filename), text)


def attach(
    tx: Transaction, entry: Entry, upload: Upload | None, *, condition: Precondition | None = None
) -> Entry:
    """Make an upload the entry's resource, or with None remove its file."""
    before = writing.opened(tx, entry, Right.WRITE_RESOURCE, condition)
    check_takes_file(before)
    if upload is None:
        after = before.but(blob=None, size=None, digest=None, media_type=None, filename=None)
    else:
        after = before.but(blob=upload.blob, size=upload.size, digest=upload.digest)
        after = after.but(media_type=upload.media_type, filename=upload.filename or before.filename)
    # The media type can bring another profile with it, but the metadata is not what is being written.
    after = writing.save_described(tx, before, after, ChangeKind.RESOURCE, condition, tolerate=True)
    indexing.index_resource(tx, after, upload.text if upload else "")
    if before.blob:
        _touch(tx, before.blob)
    return after


def stream(tx: Transaction, entry: Entry, start: int = 0, stop: int | None = None) -> Iterator[bytes]:
    """The file's bytes. The right is checked now; the iterator can be used after the transaction."""
    tx.require(Right.READ_RESOURCE, entry)
    if entry.blob is None or entry.size is None:
        raise NotFoundError("No file has been uploaded to this entry.")
    return _chunks(tx.store, entry.blob, start, entry.size if stop is None else stop)


def unattached(store: Store, blob: str) -> bytes:
    """The whole of a recent `Upload` that no entry has, for a form that takes more than one request."""
    is_taken = exists().where(entries.c.blob == blob) | exists().where(trash.c.blob == blob)
    query = select(blob_chunks.c.data).filter_by(blob=blob).where(~is_taken).order_by(blob_chunks.c.number)
    with store.read() as tx:
        data = b"".join(tx.connection.scalars(query)) if blob.isalnum() else b""
    if not data:
        raise NotFoundError("Files are kept here for an hour only. Choose them again.")
    return data


def sweep(store: Store) -> None:
    """Free the space of files that no entry, here or in the trash, has had for a while."""
    with store.read() as tx:
        unused = (
            blobs.c.touched < tx.now - _GRACE_MILLISECONDS,
            ~exists().where(entries.c.blob == blobs.c.id),
            ~exists().where(trash.c.blob == blobs.c.id),
        )
        found = tx.connection.scalars(select(blobs.c.id).where(*unused)).all()
    for blob in found:
        with store.write() as tx:
            tx.connection.execute(delete(blobs).where(blobs.c.id == blob, *unused))


def check_size(store: Store, size: int) -> None:
    if size > (limit := store.settings.max_upload_bytes):
        raise TooLargeError(f"The file is larger than the limit of {limit / MEBIBYTE:g} MiB.")


def check_takes_file(entry: Entry) -> None:
    if not entry.holds(GraphType.NONE) or entry.resource_type is ResourceType.NAMED:
        raise NotApplicableError("This kind of entry does not hold a file.")


def _touch(tx: Transaction, blob: str) -> None:
    tx.connection.execute(update(blobs).filter_by(id=blob).values(touched=tx.now))


def _chunks(store: Store, blob: str, start: int, stop: int) -> Iterator[bytes]:
    for number in range(start // CHUNK, -(-stop // CHUNK)):
        with store.read() as tx:
            data = tx.connection.scalar(select(blob_chunks.c.data).filter_by(blob=blob, number=number))
        if data is None:
            raise NotFoundError("The file was removed while it was being read.")
        yield data[max(start - number * CHUNK, 0) : stop - number * CHUNK]
