"""Getting the bytes of a file or URL, and saving without losing what was there."""

from __future__ import annotations

import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

from vocab.download import download
from vocab.errors import InputError, ScartError
from vocab.limits import DEFAULT_LIMITS, Limits

_ACCEPT = "text/turtle, application/rdf+xml;q=0.9, application/ld+json;q=0.8, text/csv;q=0.5, */*;q=0.1"
_TIMEOUT_SECONDS = 30
_CHUNK = 1 << 16
_WORTH_STREAMING = 4 << 20


@dataclass(frozen=True, slots=True)
class Source:
    """Bytes to read, the name to call them by in messages, and the IRI that relative IRIs resolve against."""

    name: str
    data: bytes
    base: str | None = None
    media_type: str | None = None
    path: Path | None = None
    #: The character encoding, if the user named one.
    encoding: str | None = None
    #: Whether it came from an address that the user gave, rather than from a file or an upload.
    is_downloaded: bool = False
    #: Whether `data` is only the start of the file at `path`. Only `open_large` gives such a source.
    is_partial: bool = False

    @property
    def stem(self) -> str:
        """The name without folder or ending, so that a moved or re-saved file gives the same IRIs."""
        path = unquote(urlsplit(self.name).path) if is_url(self.name) else self.name.replace("\\", "/")
        return PurePosixPath(path).stem or "table"

    def chunks(self) -> Iterator[bytes]:
        if not self.is_partial or self.path is None:
            yield from (self.data[start : start + _CHUNK] for start in range(0, len(self.data), _CHUNK))
            return
        try:
            with self.path.open("rb") as file:
                yield from iter(lambda: file.read(_CHUNK), b"")
        except OSError as error:
            raise InputError(self.name, _reason(error)) from None

    def whole(self, limits: Limits = DEFAULT_LIMITS) -> Source:
        if not self.is_partial:
            return self
        return replace(self, data=open_source(self.name, limits).data, is_partial=False)


def is_url(location: str | Path) -> bool:
    return isinstance(location, str) and location.lower().startswith(("http://", "https://"))


def open_source(location: str | Path, limits: Limits = DEFAULT_LIMITS) -> Source:
    """Read the file or URL that a user named. Never call this on an address found inside a file."""
    if is_url(location):
        return _download(str(location), limits)
    path, name = Path(location), str(location)
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            limits.check_size(status.st_size, name)
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limits.size + 1)
    except OSError as error:
        raise InputError(name, _reason(error)) from None
    limits.check_size(len(data), name)
    return Source(name, data, path.absolute().as_uri(), path=path)


def open_large(location: str) -> Source | None:
    """The start of a file that is too large to hold for no reason. None for any other file, or for a URL."""
    path = Path(location)
    try:
        if is_url(location) or path.stat().st_size < _WORTH_STREAMING:
            return None
        with path.open("rb") as file:
            return Source(location, file.read(_CHUNK), path.absolute().as_uri(), path=path, is_partial=True)
    except (OSError, ValueError):
        return None


def write_atomically(path: Path, data: bytes) -> None:
    """Replace `path` so that a crash leaves the old content or the new, never a part."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise ScartError(f"{path} could not be saved: {_reason(error)}") from None


def _replace(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _reason(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "there is no such file or folder"
    if isinstance(error, IsADirectoryError):
        return "this is a folder, not a file"
    return (error.strerror or str(error)).lower()


def _download(url: str, limits: Limits) -> Source:
    reply = download(url, url, _TIMEOUT_SECONDS, _ACCEPT, limits)
    if reply.status >= 400:
        raise InputError(url, f"the server answered {reply.status} {reply.reason}")
    media_type = reply.headers.get("content-type", "").partition(";")[0].strip().lower()
    return Source(url, reply.data, reply.url, media_type or None, is_downloaded=True)
